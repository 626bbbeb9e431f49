//! One trip on foot, or by bicycle.

use super::foot_view::FootView;
use super::pedestrian::Pedestrian;
use super::query::{Allowance, Errand, Goal, Rest, TracedWalk};
use super::quickest::{Ruler, RulerScratch};
use super::shortcuts::Shortcuts;
use super::tables::Tables;
use super::walker::Walker;
use crate::base::{Duration, Letter};
use crate::network::{Driver, NodeId};
use crate::search::bounds::Bounds;
use crate::search::cch::Direction;
use crate::search::costs::{Cost, Prices};
use crate::search::labels::Lead;
use crate::search::overlay::Stops;
use crate::search::query::{Miss, Query};

/// So many labels take about as long as aiming the hierarchy at a target, so a near walk is first tried without it.
const LABELS_WITHOUT_BOUNDS: usize = 48;
const NEAR_METRES: f64 = 1500.0;

#[derive(Default)]
pub struct WalkScratch {
    pub(super) walker: Walker,
    /// By direction: those that searched from a trip's ends, whose ways can then be read off.
    pub(super) ends: [Walker; 2],
    pub(super) ruler: RulerScratch,
    pub(super) target: Target,
}

/// A ruler that stays aimed at one node for a whole trip on foot.
#[derive(Default)]
pub struct Target {
    pub(super) node: Option<NodeId>,
    pub(super) ruler: RulerScratch,
}

impl WalkScratch {
    pub fn begin_trip(&mut self) {
        self.target.node = None;
    }

    pub fn take_settled(&mut self) -> u64 {
        self.ends.iter_mut().chain([&mut self.walker]).map(|walker| std::mem::take(&mut walker.settled)).sum()
    }
}

/// One trip on foot, or by bicycle.
pub struct Afoot<'a> {
    pub(super) tables: &'a Tables,
    pub(super) bounds: &'a Bounds,
    pub(super) stops: &'a Stops,
    pub(super) ways: FootView<'a>,
    pub(super) shortcuts: Shortcuts,
    pub(super) prices: &'a Prices,
    pub(super) driver: Driver,
}

impl<'a> Afoot<'a> {
    pub fn new(
        tables: &'a Tables,
        bounds: &'a Bounds,
        stops: &'a Stops,
        query: &Query<'a>,
        prices: &'a Prices,
    ) -> Afoot<'a> {
        let ways = FootView::new(query.view, &tables.footways, &bounds.skeleton);
        let shortcuts = Shortcuts::new(&ways, &bounds.skeleton, &tables.zones);
        Afoot { tables, bounds, stops, ways, shortcuts, prices, driver: query.driver }
    }

    pub(super) fn pedestrian(&self) -> Pedestrian<'_> {
        Pedestrian { ways: &self.ways, skeleton: &self.bounds.skeleton, prices: self.prices, driver: self.driver }
    }

    pub(super) fn ruler(&self) -> Ruler<'_> {
        let graph = self.ways.view.graph;
        let Afoot { bounds, ways, shortcuts, stops, .. } = self;
        let hierarchy = bounds.hierarchy(graph, false);
        let quickest = self.tables.quickest(graph, bounds);
        Ruler { ways, shortcuts, skeleton: &bounds.skeleton, hierarchy, quickest, stops }
    }

    /// The best way from the origin to the destination that costs no more than `ceiling`.
    pub fn all_the_way(
        &self,
        query: &Query<'_>,
        ceiling: Cost,
        WalkScratch { walker, ruler, target, .. }: &mut WalkScratch,
    ) -> Result<Option<TracedWalk>, Miss> {
        let length = self.prices.length_left(self.tables.footways.letter, Duration::ZERO);
        let time = self.ways.longest_time(length).min(query.latest() - query.depart);
        let allowance = Allowance { cost: ceiling, time, length };
        let errand = Errand::new(query.from, Goal::Cheapest(query.to), allowance, Lead::at_the_end(query.deadline));
        self.walk_to(query.to, &errand, walker, ruler, target)?;
        Ok(walker.ends().next().map(|end| walker.trace(self.pedestrian(), end)))
    }

    /// A long walk has the exact times to its target as bounds, so that it seldom leaves the quickest way.
    pub(super) fn walk_to(
        &self,
        target: NodeId,
        errand: &Errand,
        walker: &mut Walker,
        scratch: &mut RulerScratch,
        known: &mut Target,
    ) -> Result<(), Miss> {
        let who = self.pedestrian();
        let view = self.ways.view;
        let is_aimed = known.node == Some(target) && self.tables.footways.letter == Letter::WALK;
        let is_near = || view.graph.streets.space.metres(view.point(errand.start), view.point(target)) < NEAR_METRES;
        let unbounded = Errand { max_labels: LABELS_WITHOUT_BOUNDS, ..*errand };
        if !is_aimed && is_near() && walker.run(who, &unbounded, |_| Some(Rest::default())).is_ok() {
            return Ok(());
        }
        let ruler = self.ruler();
        let rate = who.even_pace().rate;
        let scratch = if is_aimed {
            &mut known.ruler
        } else {
            let radius = errand.allowance.time.min(errand.allowance.cost.buys(rate));
            ruler.aim(target, Direction::Backward, radius, scratch);
            scratch
        };
        walker.run(who, errand, |site| ruler.time(site, scratch).map(|time| Rest { cost: Cost::of(time, rate), time }))
    }
}
