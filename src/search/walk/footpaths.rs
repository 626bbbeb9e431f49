//! The walks of a trip with rides: to its first stop, from stop to stop, and from its last stop.
//!
//! A *footpath* is a way between two such ends that no other dominates. It does not depend on the time of day.

use super::detours::Detours;
use super::onward::{Band, Footpath, OnwardBound};
use super::pedestrian::Pedestrian;
use super::phase::{Target, WalkPhase, WalkScratch};
use super::portals::Portals;
use super::query::{Budget, Goal, LowerBound, WalkEnd, WalkQuery};
use super::rings::FootpathRings;
use super::walk_hierarchy::OracleScratch;
use super::walk_search::WalkSearch;
use crate::base::{Duration, Letter};
use crate::network::{EdgeId, NodeId};
use crate::search::cch::Direction;
use crate::search::costs::Cost;
use crate::search::labels::{EarlinessCost, Walk};
use crate::search::overlay::{StopId, Stops};
use crate::search::query::SearchError;

/// To sweep more stops than this takes longer than to measure the last walks one by one. The tests' towns are small.
const MANY_STOPS: usize = if cfg!(test) { 4 } else { 600 };

/// The quickest method that is exact for a trip.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FootpathMethod {
    /// The quickest way is the best in every respect.
    Quickest,
    /// Time, cost and length may disagree, but are the same for all travellers, and the length is limited.
    Bounded,
    /// Each footpath is searched for this trip alone.
    Personal,
}

pub struct Footpaths<'a> {
    pub(super) pedestrian: Pedestrian<'a>,
    pub(super) walk_phase: &'a WalkPhase<'a>,
    pub(super) stops: &'a Stops,
    pub(super) method: FootpathMethod,
    /// Of walks from one ride to the next.
    pub earliness: EarlinessCost,
    pub(super) quickest_rings: &'a FootpathRings,
    pub(super) bounded_rings: &'a FootpathRings,
    pub(super) portals: Portals,
    pub(super) detours: Detours,
    pub(super) walk_search: &'a mut WalkSearch,
    ends: &'a mut [WalkSearch; 2],
    /// By direction: where those last searched from, in this trip.
    searched: [Option<NodeId>; 2],
    /// Judged by those around the origin.
    sweeps_are_dear: bool,
    pub(super) scratch: &'a mut OracleScratch,
    pub(super) target: &'a mut Target,
}

/// Adds the footpaths that a query finds. Gives the least that any other may come to.
pub(super) fn walk_to_stops(
    pedestrian: Pedestrian<'_>,
    stops: &Stops,
    walk_search: &mut WalkSearch,
    walk_query: &WalkQuery,
    onward: &mut impl OnwardBound,
    found: &mut Vec<Footpath>,
) -> Result<Cost, SearchError> {
    walk_search.run(pedestrian, walk_query, |vertex| {
        Some(LowerBound { cost: onward.at_vertex(vertex)?, time: Duration::ZERO })
    })?;
    let footpath =
        |WalkEnd { node, walk, .. }| Some(Footpath { stop: stops.at_node(pedestrian.ways.view.graph, node)?, walk });
    found.extend(walk_search.ends().filter_map(footpath));
    Ok(walk_search.least_cut)
}

impl<'a> Footpaths<'a> {
    /// The first rings may serve all prices, and the second only these.
    pub fn new(
        walk_phase: &'a WalkPhase<'a>,
        earliness: EarlinessCost,
        dawdling_pays: bool,
        [quickest_rings, bounded_rings]: [&'a FootpathRings; 2],
        WalkScratch { walk_search, ends, oracle: scratch, target }: &'a mut WalkScratch,
    ) -> Footpaths<'a> {
        let pedestrian = walk_phase.pedestrian();
        let stops = walk_phase.stops;
        let portals = &walk_phase.private_ways.portals;
        let prices = pedestrian.prices;
        let may_learn_detours = !dawdling_pays && portals.is_empty();
        let method = match prices.max_length(Letter::WALK) {
            _ if prices.heeds_foot_hours() && !may_learn_detours => FootpathMethod::Personal,
            _ if pedestrian.ways.footways.go_by_time_alone(prices) => FootpathMethod::Quickest,
            Some(_) if prices.is_noiseless() && !prices.heeds_foot_hours() && portals.is_empty() => {
                FootpathMethod::Bounded
            }
            _ => FootpathMethod::Personal,
        };
        let portals = Portals::new(if method == FootpathMethod::Quickest { portals } else { &[] });
        Footpaths {
            pedestrian,
            walk_phase,
            stops,
            method,
            earliness,
            quickest_rings,
            bounded_rings,
            portals,
            detours: Detours::default(),
            walk_search,
            ends,
            searched: [None; 2],
            sweeps_are_dear: false,
            scratch,
            target,
        }
    }

    /// Makes ready for [`Footpaths::last_walk`], if that should stand in for the footpaths around the target, and says
    /// whether it does. It can where the quickest is the best, and may be of any length.
    pub fn aim_at(&mut self, target: NodeId) -> bool {
        let is_plain =
            self.method == FootpathMethod::Quickest && self.pedestrian.prices.max_length(Letter::WALK).is_none();
        if !is_plain || (!self.sweeps_are_dear && self.portals.is_empty()) {
            return false;
        }
        let oracle = self.walk_phase.oracle();
        if self.target.node.replace(target) != Some(target) {
            oracle.aim(target, Direction::Backward, Duration::FOREVER, &mut self.target.oracle);
        }
        self.portals.measure(target, Direction::Backward, oracle, &mut self.target.oracle);
        true
    }

    /// Says that the trip walks from this node to its first stop.
    pub fn set_out_from(&mut self, origin: NodeId) {
        if !self.portals.is_empty() {
            self.walk_phase.oracle().aim(origin, Direction::Forward, Duration::FOREVER, self.scratch);
            self.portals.measure(origin, Direction::Forward, self.walk_phase.oracle(), self.scratch);
        }
    }

    /// Whether no footpath is slower than two that meet at a stop on its way.
    #[inline]
    pub fn are_direct(&self) -> bool {
        self.detours.is_empty() || self.method == FootpathMethod::Personal
    }

    /// From a stop to the target.
    #[inline]
    pub fn last_walk(&mut self, stop: StopId) -> Option<Walk> {
        let mut time = self.walk_phase.oracle().time(self.stops.vertex(stop), &mut self.target.oracle)?;
        if !self.detours.is_empty() {
            time = self.detours.time([self.stops.node(stop), self.target.node?], time)?;
        }
        Some(self.pedestrian.even_pace().walk(time))
    }

    /// Adds those between a node and the stops that lie within a budget, with the `onward` bound from their stop.
    /// Gives the least that any other may come to.
    pub fn around(
        &mut self,
        node: NodeId,
        direction: Direction,
        budget: Budget,
        earliness: EarlinessCost,
        onward: &mut impl OnwardBound,
        found: &mut Vec<Footpath>,
    ) -> Result<Cost, SearchError> {
        let first = found.len();
        let mut beyond = if self.method == FootpathMethod::Quickest {
            let pace = self.pedestrian.even_pace();
            let limit = budget.length.min(budget.time);
            let affordable = budget.cost.buys(pace.rate);
            let oracle = self.walk_phase.oracle();
            let radius = limit.min(affordable);
            let keep = |stop, time| found.push(Footpath { stop, walk: pace.walk(time) });
            let few_stops = onward.few_stops(budget.cost);
            let has_more = match few_stops {
                Some(few) => oracle.measure(node, direction, radius, few.stops, self.scratch, keep),
                None => oracle.sweep(node, direction, radius, self.scratch, keep),
            };
            let ends = |stop| match direction {
                Direction::Forward => [node, self.stops.node(stop)],
                Direction::Backward => [self.stops.node(stop), node],
            };
            self.detours.correct(found, first, ends, limit, pace);
            let has_others = few_stops.is_some_and(|few| few.has_others);
            self.sweeps_are_dear |= few_stops.is_some() || found.len() - first > MANY_STOPS;
            if has_others || (has_more && affordable < limit) { budget.cost + Cost::LEAST } else { Cost::UNLIMITED }
        } else {
            self.searched[direction as usize] = Some(node);
            let walk_query = WalkQuery { direction, ..WalkQuery::new(node, Goal::Stops, budget, earliness) };
            walk_to_stops(self.pedestrian, self.stops, &mut self.ends[direction as usize], &walk_query, onward, found)?
        };
        let band = Band { least: Cost::ZERO, most: budget.cost, max_length: budget.length };
        found.extract_if(first.., |footpath| !band.holds(*footpath, onward, &mut beyond)).for_each(drop);
        Ok(beyond)
    }

    /// The edges of a footpath that was found under this `earliness`, with its time and no more than its length and
    /// cost. Fails with `NoPath` where it turns out to be closed, and then gives its true time to later searches.
    pub fn edges(
        &mut self,
        [start, end]: [NodeId; 2],
        footpath: Walk,
        earliness: EarlinessCost,
    ) -> Result<Vec<EdgeId>, SearchError> {
        if start == end {
            return Ok(Vec::new());
        }
        for ((walk_search, searched), [near, far]) in
            self.ends.iter().zip(self.searched).zip([[start, end], [end, start]])
        {
            if searched == Some(near)
                && let Some(end) = walk_search.ends().find(|end| end.node == far && end.walk == footpath)
            {
                return Ok(walk_search.edges(self.pedestrian, end.label));
            }
        }
        let (goal, earliness) = match (self.method, earliness) {
            (FootpathMethod::Quickest, _) => (Goal::Cheapest(end), EarlinessCost::WORTHLESS),
            (_, EarlinessCost::IRRELEVANT) => (Goal::EveryWayTo(end), EarlinessCost::WORTHLESS),
            _ => (Goal::EveryWayTo(end), earliness),
        };
        let may_be_closed = self.method == FootpathMethod::Quickest && self.pedestrian.prices.heeds_foot_hours();
        let exact = Budget { time: footpath.time, length: footpath.length, cost: footpath.cost };
        let walk_query = WalkQuery::new(start, goal, if may_be_closed { Budget::UNLIMITED } else { exact }, earliness);
        self.walk_phase.walk_to(end, &walk_query, self.walk_search, self.scratch, self.target)?;
        let time = self.walk_search.ends().next().map(|end| end.walk.time);
        if may_be_closed && time != Some(footpath.time) {
            self.detours.add([start, end], time);
            if self.detours.are_too_many() {
                self.method = FootpathMethod::Personal;
            }
            return Err(SearchError::NoPath);
        }
        let alike = self.walk_search.ends().filter(|end| end.walk.time == footpath.time);
        let cheapest = alike.min_by_key(|end| end.walk.cost).expect("a footpath that was found is found again");
        Ok(self.walk_search.edges(self.pedestrian, cheapest.label))
    }
}
