//! One trip on foot, or by bicycle.

use super::foot_view::FootView;
use super::pedestrian::Pedestrian;
use super::private_ways::PrivateWays;
use super::query::{Budget, Goal, LowerBound, TracedWalk, WalkQuery};
use super::tables::Tables;
use super::walk_hierarchy::{OracleScratch, WalkOracle};
use super::walk_search::WalkSearch;
use crate::base::{Duration, Letter};
use crate::network::{Driver, NodeId};
use crate::search::bounds::Bounds;
use crate::search::cch::Direction;
use crate::search::costs::{Cost, Prices};
use crate::search::labels::EarlinessCost;
use crate::search::overlay::Stops;
use crate::search::query::{Query, SearchError};

/// So many labels take about as long as aiming the hierarchy at a target, so a near walk is first tried without it.
const LABELS_WITHOUT_BOUNDS: usize = 48;
const NEAR_METRES: f64 = 1500.0;

#[derive(Default)]
pub struct WalkScratch {
    pub(super) walk_search: WalkSearch,
    /// By direction: those that searched from a trip's ends, whose ways can then be read off.
    pub(super) ends: [WalkSearch; 2],
    pub(super) oracle: OracleScratch,
    pub(super) target: Target,
}

/// An oracle that stays aimed at one node for a whole trip on foot.
#[derive(Default)]
pub struct Target {
    pub(super) node: Option<NodeId>,
    pub(super) oracle: OracleScratch,
}

impl WalkScratch {
    pub fn begin_trip(&mut self) {
        self.target.node = None;
    }

    pub fn take_settled(&mut self) -> u64 {
        self.ends
            .iter_mut()
            .chain([&mut self.walk_search])
            .map(|walk_search| std::mem::take(&mut walk_search.settled))
            .sum()
    }
}

/// One trip on foot, or by bicycle.
pub struct WalkPhase<'a> {
    pub(super) tables: &'a Tables,
    pub(super) bounds: &'a Bounds,
    pub(super) stops: &'a Stops,
    pub(super) ways: FootView<'a>,
    pub(super) private_ways: PrivateWays,
    pub(super) prices: &'a Prices,
    pub(super) driver: Driver,
}

impl<'a> WalkPhase<'a> {
    pub fn new(
        tables: &'a Tables,
        bounds: &'a Bounds,
        stops: &'a Stops,
        query: &Query<'a>,
        prices: &'a Prices,
    ) -> WalkPhase<'a> {
        let ways = FootView::new(query.view, &tables.footways, &bounds.overlay);
        let private_ways = PrivateWays::new(&ways, &bounds.overlay, &tables.zones);
        WalkPhase { tables, bounds, stops, ways, private_ways, prices, driver: query.driver }
    }

    pub(super) fn pedestrian(&self) -> Pedestrian<'_> {
        Pedestrian { ways: &self.ways, overlay: &self.bounds.overlay, prices: self.prices, driver: self.driver }
    }

    pub(super) fn oracle(&self) -> WalkOracle<'_> {
        let graph = self.ways.view.graph;
        let WalkPhase { bounds, ways, private_ways, stops, .. } = self;
        let hierarchy = bounds.hierarchy(graph, false);
        let walk_hierarchy = self.tables.walk_hierarchy(graph, bounds);
        WalkOracle { ways, private_ways, overlay: &bounds.overlay, hierarchy, walk_hierarchy, stops }
    }

    /// The best way from the origin to the destination that costs no more than `ceiling`.
    pub fn all_the_way(
        &self,
        query: &Query<'_>,
        ceiling: Cost,
        WalkScratch { walk_search, oracle, target, .. }: &mut WalkScratch,
    ) -> Result<Option<TracedWalk>, SearchError> {
        let length = self.prices.length_left(self.tables.footways.letter, Duration::ZERO);
        let time = self.ways.longest_time(length).min(query.latest() - query.depart);
        let budget = Budget { cost: ceiling, time, length };
        let walk_query =
            WalkQuery::new(query.from, Goal::Cheapest(query.to), budget, EarlinessCost::at_the_end(query.deadline));
        self.walk_to(query.to, &walk_query, walk_search, oracle, target)?;
        Ok(walk_search.ends().next().map(|end| walk_search.trace(self.pedestrian(), end)))
    }

    /// A long walk has the exact times to its target as bounds, so that it seldom leaves the quickest way.
    pub(super) fn walk_to(
        &self,
        target: NodeId,
        walk_query: &WalkQuery,
        walk_search: &mut WalkSearch,
        scratch: &mut OracleScratch,
        known: &mut Target,
    ) -> Result<(), SearchError> {
        let pedestrian = self.pedestrian();
        let view = self.ways.view;
        let is_aimed = known.node == Some(target) && self.tables.footways.letter == Letter::WALK;
        let is_near =
            || view.graph.streets.space.metres(view.point(walk_query.start), view.point(target)) < NEAR_METRES;
        let unbounded = WalkQuery { max_labels: LABELS_WITHOUT_BOUNDS, ..*walk_query };
        if !is_aimed && is_near() && walk_search.run(pedestrian, &unbounded, |_| Some(LowerBound::default())).is_ok() {
            return Ok(());
        }
        let oracle = self.oracle();
        let rate = pedestrian.even_pace().rate;
        let scratch = if is_aimed {
            &mut known.oracle
        } else {
            let radius = walk_query.budget.time.min(walk_query.budget.cost.buys(rate));
            oracle.aim(target, Direction::Backward, radius, scratch);
            scratch
        };
        walk_search.run(pedestrian, walk_query, |vertex| {
            oracle.time(vertex, scratch).map(|time| LowerBound { cost: Cost::of(time, rate), time })
        })
    }
}
