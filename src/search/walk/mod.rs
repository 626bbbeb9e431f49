//! The phases on foot and by bicycle. Neither depends on the time of day, so neither needs a label for each time.

mod footways;
mod portals;
mod quickest;
mod rings;
mod shortcuts;
mod stretches;
mod transfers;
mod walker;

use super::bounds::{Bounds, Direction};
use super::dominance::Lead;
use super::prices::{Cost, Prices};
use super::query::{Miss, Query};
use super::stops::Stops;
use super::way::Walk;
use crate::base::{Duration, Letter, Shared};
use crate::network::{Driver, EdgeId, Graph, NodeId};
pub use footways::{FootView, Footways};
use quickest::{Quickest, Ruler, RulerScratch};
pub use rings::Rings;
use shortcuts::{PrivateZones, Shortcuts};
pub use stretches::{Band, Nothing, Onward, Stretch, Stretches};
pub use walker::{Allowance, Errand, Goal, Pedestrian, Rest, Walker};

/// So many labels take about as long as aiming the hierarchy at a target, so a walk is first tried without it.
const LABELS_WITHOUT_BOUNDS: usize = 48;

#[derive(Default)]
pub struct WalkScratch {
    walker: Walker,
    /// By direction: those that searched from a trip's ends, whose ways can then be read off.
    ends: [Walker; 2],
    ruler: RulerScratch,
}

impl WalkScratch {
    pub fn take_settled(&mut self) -> u64 {
        self.ends.iter_mut().chain([&mut self.walker]).map(|walker| std::mem::take(&mut walker.settled)).sum()
    }
}

/// All that is precomputed for walking, or for cycling.
pub struct Tables {
    pub footways: Footways,
    zones: PrivateZones,
    quickest: Shared<Quickest>,
}

impl Tables {
    /// `letter` is `w` or `i`.
    pub fn new(graph: &Graph, bounds: &Bounds, letter: Letter) -> Tables {
        let footways = Footways::new(graph, &bounds.skeleton, letter);
        Tables { zones: PrivateZones::new(graph, &bounds.skeleton, &footways), footways, quickest: Shared::default() }
    }

    pub fn quickest(&self, graph: &Graph, bounds: &Bounds) -> &Quickest {
        self.quickest.get_or_init(|| Quickest::new(&bounds.skeleton, bounds.hierarchy(graph, false), &self.footways))
    }
}

/// One trip on foot, or by bicycle.
pub struct Afoot<'a> {
    tables: &'a Tables,
    bounds: &'a Bounds,
    stops: &'a Stops,
    ways: FootView<'a>,
    shortcuts: Shortcuts,
    prices: &'a Prices,
    driver: Driver,
}

impl<'a> Afoot<'a> {
    pub fn new(
        (tables, bounds, stops): (&'a Tables, &'a Bounds, &'a Stops),
        query: &Query<'a>,
        prices: &'a Prices,
    ) -> Afoot<'a> {
        let ways = FootView::new(query.view, &tables.footways, &bounds.skeleton);
        let shortcuts = Shortcuts::new(&ways, &bounds.skeleton, &tables.zones);
        Afoot { tables, bounds, stops, ways, shortcuts, prices, driver: query.driver }
    }

    fn pedestrian(&self) -> Pedestrian<'_> {
        Pedestrian { ways: &self.ways, skeleton: &self.bounds.skeleton, prices: self.prices, driver: self.driver }
    }

    fn ruler(&self) -> Ruler<'_> {
        let (graph, Afoot { bounds, ways, shortcuts, stops, .. }) = (self.ways.view.graph, self);
        let (hierarchy, quickest) = (bounds.hierarchy(graph, false), self.tables.quickest(graph, bounds));
        Ruler { ways, shortcuts, skeleton: &bounds.skeleton, hierarchy, quickest, stops }
    }

    /// The best way from the origin to the destination that costs no more than `ceiling`.
    pub fn all_the_way(
        &self,
        query: &Query<'_>,
        ceiling: Cost,
        WalkScratch { walker, ruler, .. }: &mut WalkScratch,
    ) -> Result<Option<(Walk, Vec<EdgeId>)>, Miss> {
        let length = self.prices.length_left(self.tables.footways.letter, Duration::ZERO);
        let time = self.ways.longest_time(length).min(query.latest() - query.depart);
        let allowance = Allowance { cost: ceiling, time, length };
        let errand = Errand::new(query.from, Goal::Cheapest(query.to), allowance, Lead::at_the_end(query.deadline));
        self.walk_to(query.to, &errand, walker, ruler)?;
        Ok(walker.ends().next().map(|(end, _, walk)| (walk, walker.edges(self.pedestrian(), end))))
    }

    /// A long walk has the exact times to its target as bounds, so that it seldom leaves the quickest way.
    fn walk_to(
        &self,
        target: NodeId,
        errand: &Errand,
        walker: &mut Walker,
        scratch: &mut RulerScratch,
    ) -> Result<(), Miss> {
        let (who, max_labels) = (self.pedestrian(), LABELS_WITHOUT_BOUNDS);
        if walker.run(who, &Errand { max_labels, ..*errand }, |_| Some(Rest::default())).is_ok() {
            return Ok(());
        }
        let (ruler, rate) = (self.ruler(), who.even_pace().rate);
        ruler.aim(target, Direction::Backward, errand.allowance.time.min(errand.allowance.cost.buys(rate)), scratch);
        walker.run(who, errand, |site| ruler.time(site, scratch).map(|time| Rest { cost: Cost::of(time, rate), time }))
    }
}
