//! The phases on foot and by bicycle. Neither depends on the time of day, so neither needs a label for each time.

mod footways;
mod portals;
mod quickest;
mod rings;
mod shortcuts;
mod stretches;
mod transfers;
mod walker;

use super::bounds::{Direction, Hierarchy};
use super::dominance::Lead;
use super::prices::{Cost, Prices};
use super::query::{Miss, Query};
use super::skeleton::Skeleton;
use super::stops::Stops;
use super::way::Walk;
use crate::base::Duration;
use crate::network::{Driver, EdgeId, NodeId};
pub use footways::{FootView, Footways};
pub use quickest::Quickest;
use quickest::{Ruler, RulerScratch};
pub use rings::Rings;
use shortcuts::Shortcuts;
pub use stretches::{Band, Nothing, Onward, Stretch, Stretches};
pub use walker::{Allowance, Errand, Goal, Pedestrian, Rest, Walker};

#[derive(Default)]
pub struct WalkScratch {
    pub walker: Walker,
    ruler: RulerScratch,
}

/// All that is precomputed for walking, or for cycling.
#[derive(Clone, Copy)]
pub struct Tables<'a> {
    pub skeleton: &'a Skeleton,
    pub hierarchy: &'a Hierarchy,
    pub stops: &'a Stops,
    pub footways: &'a Footways,
    pub quickest: &'a Quickest,
}

/// One trip on foot, or by bicycle.
pub struct Afoot<'a> {
    tables: Tables<'a>,
    ways: FootView<'a>,
    shortcuts: Shortcuts,
    prices: &'a Prices,
    driver: Driver,
}

impl<'a> Afoot<'a> {
    pub fn new(tables: Tables<'a>, query: &Query<'a>, prices: &'a Prices) -> Afoot<'a> {
        let ways = FootView::new(query.view, tables.footways);
        let shortcuts = Shortcuts::new(&ways, tables.skeleton, &tables.quickest.zones);
        Afoot { tables, ways, shortcuts, prices, driver: query.driver }
    }

    fn pedestrian(&self) -> Pedestrian<'_> {
        Pedestrian { ways: &self.ways, skeleton: self.tables.skeleton, prices: self.prices, driver: self.driver }
    }

    fn ruler(&self) -> Ruler<'_> {
        let Tables { skeleton, hierarchy, stops, quickest, .. } = self.tables;
        Ruler { ways: &self.ways, shortcuts: &self.shortcuts, skeleton, hierarchy, quickest, stops }
    }

    /// The best way from the origin to the destination that costs no more than `ceiling`.
    pub fn all_the_way(
        &self,
        query: &Query<'_>,
        ceiling: Cost,
        WalkScratch { walker, ruler }: &mut WalkScratch,
    ) -> Result<Option<(Walk, Vec<EdgeId>)>, Miss> {
        let length = self.prices.max_length(self.tables.footways.letter).unwrap_or(Duration::FOREVER);
        let time = self.ways.longest_time(length).min(query.latest() - query.depart);
        let allowance = Allowance { cost: ceiling, time, length };
        let errand = Errand::new(query.from, Goal::Cheapest(query.to), allowance, Lead::at_the_end(query.deadline));
        walk_to(self.pedestrian(), self.ruler(), query.to, &errand, (walker, ruler))?;
        Ok(walker.ends().next().map(|(end, _, walk)| (walk, walker.edges(end))))
    }
}

/// Runs an errand with the exact times to its target as bounds, so that it seldom leaves the quickest way.
fn walk_to(
    who: Pedestrian<'_>,
    ruler: Ruler<'_>,
    target: NodeId,
    errand: &Errand,
    (walker, scratch): (&mut Walker, &mut RulerScratch),
) -> Result<(), Miss> {
    let rate = who.even_pace().rate;
    ruler.aim(target, Direction::Backward, errand.allowance.time.min(errand.allowance.cost.buys(rate)), scratch);
    walker.run(who, errand, |site| ruler.time(site, scratch).map(|time| Rest { cost: Cost::of(time, rate), time }))
}
