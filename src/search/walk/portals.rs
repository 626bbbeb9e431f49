//! The quickest ways between stops that pass one of a trip's [portals](super::private_ways::PrivateWays::portals).

use super::onward::{Footpath, OnwardBound};
use super::pedestrian::EvenPace;
use super::rings::WalkTime;
use super::walk_hierarchy::{OracleScratch, WalkOracle};
use crate::base::Duration;
use crate::network::NodeId;
use crate::search::cch::Direction;
use crate::search::costs::Cost;
use crate::search::overlay::StopId;

const FIRST_RADIUS: Duration = Duration::from_seconds(900);

/// The times between a portal and the stops in one direction, as far as they have been needed.
#[derive(Default)]
struct Times {
    /// In the order of the sweep.
    times: Vec<WalkTime>,
    /// The least time that a stop may have which is not among them.
    beyond: Duration,
}

struct Portal {
    node: NodeId,
    /// By direction: from it, and to it.
    times: [Times; 2],
    /// By direction: the time from the trip's origin to it, and from it to the rides' target. `FOREVER` if not known.
    ends: [Duration; 2],
}

/// One who has alighted and may walk to another stop.
#[derive(Clone, Copy)]
pub struct Transferrer {
    pub stop: StopId,
    /// The time since the trip began, where a walk from the origin that gets anywhere as soon makes theirs needless.
    pub under_way: Option<Duration>,
}

/// The walks from one stop that are asked for.
pub struct TransferQuery {
    pub from: Transferrer,
    /// The walk from the stop to the target takes this or more.
    pub to_target: Duration,
    /// What a walk may come to, with what follows it.
    pub most: Cost,
    /// The longest that is wanted now, and at all.
    pub radius: Duration,
    pub limit: Duration,
    pub pace: EvenPace,
}

#[derive(Default)]
pub struct Portals {
    portals: Vec<Portal>,
    /// By stop, and `FOREVER` between uses.
    best: Vec<Duration>,
}

impl Portal {
    fn within(
        &mut self,
        radius: Duration,
        direction: Direction,
        oracle: WalkOracle<'_>,
        scratch: &mut OracleScratch,
    ) -> &Times {
        let Times { times, beyond } = &mut self.times[direction as usize];
        if *beyond <= radius && *beyond < Duration::FOREVER {
            let radius = radius.max(FIRST_RADIUS).max(*beyond + *beyond + *beyond);
            times.clear();
            let has_more =
                oracle.sweep(self.node, direction, radius, scratch, |stop, time| times.push(WalkTime { time, stop }));
            *beyond = if has_more { radius + Duration::from_ticks(1) } else { Duration::FOREVER };
        }
        &self.times[direction as usize]
    }
}

impl Times {
    /// Or else no more than that.
    fn of(&self, stop: StopId, oracle: WalkOracle<'_>) -> Duration {
        let found = self.times.binary_search_by_key(&oracle.sweep_order(stop), |known| oracle.sweep_order(known.stop));
        found.map_or(self.beyond, |at| self.times[at].time)
    }
}

impl Portals {
    pub fn new(nodes: &[NodeId]) -> Portals {
        let portals =
            nodes.iter().map(|&node| Portal { node, times: Default::default(), ends: [Duration::FOREVER; 2] });
        Portals { portals: portals.collect(), best: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.portals.is_empty()
    }

    /// Notes each one's time from the origin, or backwards to the target. The oracle is aimed at that `end`.
    pub fn measure(&mut self, end: NodeId, direction: Direction, oracle: WalkOracle<'_>, scratch: &mut OracleScratch) {
        for portal in &mut self.portals {
            let time = oracle.overlay.vertex(portal.node).and_then(|vertex| oracle.time(vertex, scratch));
            portal.ends[direction as usize] =
                if portal.node == end { Duration::ZERO } else { time.unwrap_or(Duration::FOREVER) };
        }
    }

    /// Improves the public footpaths from a stop, within a radius, by the ways through those portals that can come to
    /// no more than `most` with what follows. Gives the least that any other way through one can come to.
    pub fn improve(
        &mut self,
        TransferQuery { from, to_target, most, radius, limit, pace }: TransferQuery,
        onward: &mut impl OnwardBound,
        oracle: WalkOracle<'_>,
        scratch: &mut OracleScratch,
        footpaths: &mut Vec<Footpath>,
    ) -> Cost {
        let best = &mut self.best;
        let mut beyond = Cost::UNLIMITED;
        let mut is_improving = false;
        let mut note = |time: Duration, to_go: Cost| {
            if time <= limit && time < Duration::FOREVER {
                beyond = beyond.min(Cost::of(time, pace.rate) + to_go);
            }
        };
        for portal in &mut self.portals {
            let vertex = oracle.overlay.vertex(portal.node);
            let [from_origin, onward_walk] = portal.ends;
            let mut before = to_target - onward_walk;
            let is_overtaken = |under_way| under_way + before >= from_origin && from_origin < Duration::FOREVER;
            if from.under_way.is_some_and(is_overtaken) {
                continue;
            }
            let Some(to_go) = vertex.map_or(Some(Cost::ZERO), |vertex| onward.at_vertex(vertex)) else { continue };
            let reach = radius.min((most - to_go).buys(pace.rate));
            if before <= reach && to_go <= most {
                before = portal.within(reach, Direction::Backward, oracle, scratch).of(from.stop, oracle);
            }
            if before > reach || before == Duration::FOREVER || to_go > most {
                note(before, to_go);
                continue;
            }
            if !std::mem::replace(&mut is_improving, true) {
                best.resize(oracle.stops.len(), Duration::FOREVER);
                for footpath in footpaths.iter() {
                    best[footpath.stop.index()] = footpath.walk.time;
                }
            }
            let after = portal.within(radius - before, Direction::Forward, oracle, scratch);
            let mut next_time = before + after.beyond;
            for &WalkTime { stop, time: after } in &after.times {
                let time = before + after;
                let known = &mut best[stop.index()];
                if time > radius {
                    next_time = next_time.min(time);
                } else if time < *known {
                    if *known == Duration::FOREVER {
                        footpaths.push(Footpath { stop, walk: pace.walk(time) });
                    }
                    *known = time;
                }
            }
            note(next_time, Cost::ZERO);
        }
        for footpath in footpaths.iter_mut().filter(|_| is_improving) {
            footpath.walk = pace.walk(std::mem::replace(&mut best[footpath.stop.index()], Duration::FOREVER));
        }
        beyond
    }

    /// Gives `visit` the ways to a stop through each portal.
    pub fn ways_to(
        &mut self,
        to: StopId,
        radius: Duration,
        oracle: WalkOracle<'_>,
        scratch: &mut OracleScratch,
        mut visit: impl FnMut(StopId, Duration),
    ) {
        for portal in &mut self.portals {
            let after = portal.within(radius, Direction::Forward, oracle, scratch).of(to, oracle);
            if after <= radius {
                for before in &portal.within(radius - after, Direction::Backward, oracle, scratch).times {
                    if before.time + after <= radius {
                        visit(before.stop, before.time + after);
                    }
                }
            }
        }
    }
}
