//! The phases on foot and by bicycle. Neither depends on the time of day, so neither needs a label for each time.

mod foot_view;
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
pub use foot_view::FootView;
pub use footways::Footways;
pub use portals::Changer;
use quickest::{Quickest, Ruler, RulerScratch};
pub use rings::Rings;
use shortcuts::{PrivateZones, Shortcuts};
pub use stretches::{Band, Nothing, Onward, Stretch, Stretches};
pub use walker::{Allowance, Errand, Goal, Pedestrian, Rest, Walker};

/// So many labels take about as long as aiming the hierarchy at a target, so a near walk is first tried without it.
const LABELS_WITHOUT_BOUNDS: usize = 48;
const NEAR_METRES: f64 = 1500.0;

#[derive(Default)]
pub struct WalkScratch {
    walker: Walker,
    /// By direction: those that searched from a trip's ends, whose ways can then be read off.
    ends: [Walker; 2],
    ruler: RulerScratch,
    target: Target,
}

/// A ruler that stays aimed at one node for a whole trip on foot.
#[derive(Default)]
struct Target {
    node: Option<NodeId>,
    ruler: RulerScratch,
}

impl WalkScratch {
    pub fn begin_trip(&mut self) {
        self.target.node = None;
    }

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
        WalkScratch { walker, ruler, target, .. }: &mut WalkScratch,
    ) -> Result<Option<(Walk, Vec<EdgeId>)>, Miss> {
        let length = self.prices.length_left(self.tables.footways.letter, Duration::ZERO);
        let time = self.ways.longest_time(length).min(query.latest() - query.depart);
        let allowance = Allowance { cost: ceiling, time, length };
        let errand = Errand::new(query.from, Goal::Cheapest(query.to), allowance, Lead::at_the_end(query.deadline));
        self.walk_to(query.to, &errand, walker, (ruler, target))?;
        Ok(walker.ends().next().map(|(end, _, walk)| (walk, walker.edges(self.pedestrian(), end))))
    }

    /// A long walk has the exact times to its target as bounds, so that it seldom leaves the quickest way.
    fn walk_to(
        &self,
        target: NodeId,
        errand: &Errand,
        walker: &mut Walker,
        (scratch, known): (&mut RulerScratch, &mut Target),
    ) -> Result<(), Miss> {
        let (who, view) = (self.pedestrian(), self.ways.view);
        let is_aimed = known.node == Some(target) && self.tables.footways.letter == Letter::WALK;
        let is_near = || view.graph.streets.space.metres(view.point(errand.start), view.point(target)) < NEAR_METRES;
        let unbounded = Errand { max_labels: LABELS_WITHOUT_BOUNDS, ..*errand };
        if !is_aimed && is_near() && walker.run(who, &unbounded, |_| Some(Rest::default())).is_ok() {
            return Ok(());
        }
        let (ruler, rate) = (self.ruler(), who.even_pace().rate);
        let scratch = if is_aimed {
            &mut known.ruler
        } else {
            ruler.aim(
                target,
                Direction::Backward,
                errand.allowance.time.min(errand.allowance.cost.buys(rate)),
                scratch,
            );
            scratch
        };
        walker.run(who, errand, |site| ruler.time(site, scratch).map(|time| Rest { cost: Cost::of(time, rate), time }))
    }
}
