//! The walks of a trip with rides: to its first stop, from stop to stop, and from its last stop.
//!
//! A *stretch* is a way between two such ends that no other beats. It does not depend on the time of day.

use super::onward::{Band, Onward, Stretch};
use super::pedestrian::Pedestrian;
use super::phase::{Afoot, Target, WalkScratch};
use super::portals::Portals;
use super::query::{Allowance, Errand, Goal, Rest, WalkEnd};
use super::quickest::RulerScratch;
use super::rings::Rings;
use super::walker::Walker;
use crate::base::{Duration, Letter};
use crate::network::{EdgeId, NodeId};
use crate::search::cch::Direction;
use crate::search::costs::Cost;
use crate::search::labels::{Lead, Walk};
use crate::search::overlay::{StopId, Stops};
use crate::search::query::Miss;

/// To sweep more stops than this takes longer than to measure the last walks one by one. The tests' towns are small.
const MANY_STOPS: usize = if cfg!(test) { 4 } else { 600 };

/// The quickest method that is exact for a trip.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    /// The quickest way is the best in every respect.
    Quickest,
    /// Time, cost and length may disagree, but are the same for all travellers, and the length is limited.
    Bounded,
    /// Each stretch is searched for this trip alone.
    Personal,
}

pub struct Stretches<'a> {
    pub(super) who: Pedestrian<'a>,
    pub(super) afoot: &'a Afoot<'a>,
    pub(super) stops: &'a Stops,
    pub(super) method: Method,
    /// Of walks from one ride to the next.
    pub lead: Lead,
    pub(super) quickest_rings: &'a Rings,
    pub(super) bounded_rings: &'a Rings,
    pub(super) portals: Portals,
    pub(super) walker: &'a mut Walker,
    ends: &'a mut [Walker; 2],
    /// By direction: where those last searched from, in this trip.
    searched: [Option<NodeId>; 2],
    /// Judged by those around the origin.
    sweeps_are_dear: bool,
    pub(super) scratch: &'a mut RulerScratch,
    pub(super) target: &'a mut Target,
}

/// Adds the stretches that an errand finds. Gives the least that any other may come to.
pub(super) fn walk_to_stops(
    who: Pedestrian<'_>,
    stops: &Stops,
    walker: &mut Walker,
    errand: &Errand,
    onward: &mut impl Onward,
    found: &mut Vec<Stretch>,
) -> Result<Cost, Miss> {
    walker.run(who, errand, |site| Some(Rest { cost: onward.at_site(site)?, time: Duration::ZERO }))?;
    let stretch = |WalkEnd { node, walk, .. }| Some(Stretch { stop: stops.at_node(who.ways.view.graph, node)?, walk });
    found.extend(walker.ends().filter_map(stretch));
    Ok(walker.least_cut)
}

impl<'a> Stretches<'a> {
    /// The first rings may serve all prices, and the second only these.
    pub fn new(
        afoot: &'a Afoot<'a>,
        lead: Lead,
        [quickest_rings, bounded_rings]: [&'a Rings; 2],
        WalkScratch { walker, ends, ruler: scratch, target }: &'a mut WalkScratch,
    ) -> Stretches<'a> {
        let who = afoot.pedestrian();
        let stops = afoot.stops;
        let portals = &afoot.shortcuts.portals;
        let method = match who.prices.max_length(Letter::WALK) {
            _ if who.ways.footways.go_by_time_alone(who.prices) => Method::Quickest,
            Some(_) if who.prices.is_noiseless() && portals.is_empty() => Method::Bounded,
            _ => Method::Personal,
        };
        let portals = Portals::new(if method == Method::Quickest { portals } else { &[] });
        Stretches {
            who,
            afoot,
            stops,
            method,
            lead,
            quickest_rings,
            bounded_rings,
            portals,
            walker,
            ends,
            searched: [None; 2],
            sweeps_are_dear: false,
            scratch,
            target,
        }
    }

    /// Makes ready for [`Stretches::last_walk`], if that should stand in for the stretches around the target, and says
    /// whether it does. It can where the quickest is the best, and may be of any length.
    pub fn aim_at(&mut self, target: NodeId) -> bool {
        let is_plain = self.method == Method::Quickest && self.who.prices.max_length(Letter::WALK).is_none();
        if !is_plain || (!self.sweeps_are_dear && self.portals.is_empty()) {
            return false;
        }
        let ruler = self.afoot.ruler();
        if self.target.node.replace(target) != Some(target) {
            ruler.aim(target, Direction::Backward, Duration::FOREVER, &mut self.target.ruler);
        }
        self.portals.measure(target, Direction::Backward, ruler, &mut self.target.ruler);
        true
    }

    /// Says that the trip walks from this node to its first stop.
    pub fn set_out_from(&mut self, origin: NodeId) {
        if !self.portals.is_empty() {
            self.afoot.ruler().aim(origin, Direction::Forward, Duration::FOREVER, self.scratch);
            self.portals.measure(origin, Direction::Forward, self.afoot.ruler(), self.scratch);
        }
    }

    /// From a stop to the target.
    #[inline]
    pub fn last_walk(&mut self, stop: StopId) -> Option<Walk> {
        let time = self.afoot.ruler().time(self.stops.site(stop), &mut self.target.ruler)?;
        Some(self.who.even_pace().walk(time))
    }

    /// Adds those between a node and the stops that lie within an allowance, with the `onward` bound from their stop.
    /// Gives the least that any other may come to.
    pub fn around(
        &mut self,
        node: NodeId,
        direction: Direction,
        allowance: Allowance,
        lead: Lead,
        onward: &mut impl Onward,
        found: &mut Vec<Stretch>,
    ) -> Result<Cost, Miss> {
        let first = found.len();
        let mut beyond = if self.method == Method::Quickest {
            let pace = self.who.even_pace();
            let limit = allowance.length.min(allowance.time);
            let affordable = allowance.cost.buys(pace.rate);
            let ruler = self.afoot.ruler();
            let radius = limit.min(affordable);
            let keep = |stop, time| found.push(Stretch { stop, walk: pace.walk(time) });
            let few_stops = onward.few_stops(allowance.cost);
            let has_more = match few_stops {
                Some(few) => ruler.measure(node, direction, radius, few.stops, self.scratch, keep),
                None => ruler.sweep(node, direction, radius, self.scratch, keep),
            };
            let has_others = few_stops.is_some_and(|few| few.has_others);
            self.sweeps_are_dear |= few_stops.is_some() || found.len() - first > MANY_STOPS;
            if has_others || (has_more && affordable < limit) { allowance.cost + Cost::LEAST } else { Cost::UNLIMITED }
        } else {
            self.searched[direction as usize] = Some(node);
            let errand = Errand { direction, ..Errand::new(node, Goal::Stops, allowance, lead) };
            walk_to_stops(self.who, self.stops, &mut self.ends[direction as usize], &errand, onward, found)?
        };
        let band = Band { least: Cost::ZERO, most: allowance.cost, max_length: allowance.length };
        found.extract_if(first.., |stretch| !band.holds(*stretch, onward, &mut beyond)).for_each(drop);
        Ok(beyond)
    }

    /// The edges of a stretch that was found under this `lead`, with its time and no more than its length and cost.
    pub fn edges(&mut self, [start, end]: [NodeId; 2], stretch: Walk, lead: Lead) -> Result<Vec<EdgeId>, Miss> {
        if start == end {
            return Ok(Vec::new());
        }
        for ((walker, searched), [near, far]) in self.ends.iter().zip(self.searched).zip([[start, end], [end, start]]) {
            if searched == Some(near)
                && let Some(end) = walker.ends().find(|end| end.node == far && end.walk == stretch)
            {
                return Ok(walker.edges(self.who, end.label));
            }
        }
        let (goal, lead) = match (self.method, lead) {
            (Method::Quickest, _) => (Goal::Cheapest(end), Lead::WORTHLESS),
            (_, Lead::IRRELEVANT) => (Goal::EveryWayTo(end), Lead::WORTHLESS),
            _ => (Goal::EveryWayTo(end), lead),
        };
        let allowance = Allowance { time: stretch.time, length: stretch.length, cost: stretch.cost };
        self.afoot.walk_to(end, &Errand::new(start, goal, allowance, lead), self.walker, self.scratch, self.target)?;
        let alike = self.walker.ends().filter(|end| end.walk.time == stretch.time);
        let cheapest = alike.min_by_key(|end| end.walk.cost).expect("a stretch that was found is found again");
        Ok(self.walker.edges(self.who, cheapest.label))
    }
}
