//! Bounds for one hard drive, road by road.
//!
//! The shared bounds know nothing of turns, of a traveller's noise, or of the minute at which a road is reached. On a
//! long drive that leaves room for many labels on every road. Given a ceiling, two simple searches give far closer
//! bounds. The first finds the junctions that a way within the ceiling can pass, and the earliest time at each. The
//! second runs backwards over their roads and turns, with each road's least time between then and the latest that is
//! of use.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::target::Target;
use crate::base::{Duration, Letter, Time, Window};
use crate::network::{Node, NodeId, TurnClass};
use crate::search::bounds::{Potential, as_cost};
use crate::search::costs::Cost;
use crate::search::labels::{LabelId, Labels, Way};
use crate::search::overlay::VertexId;
use crate::search::setup::{Context, RoadIndex, RoadTable};

/// A road's times are read period by period over no longer than this.
const SHORT_WINDOW: Duration = Duration::from_seconds(3600);

#[derive(Clone, Copy)]
struct JunctionLabel {
    earliest: Time,
    /// The least cost of the distance to it.
    distance: Cost,
}

struct Member {
    tail: VertexId,
    earliest: Time,
    /// The least cost of the distance to it.
    distance: Cost,
    /// The least cost from entering it.
    to_go: Cost,
}

#[derive(Default)]
pub struct Corridor {
    junctions: Labels<VertexId, JunctionLabel>,
    members: Labels<RoadIndex, Member>,
    /// By the junction that they lead to in time.
    arriving: Labels<VertexId, LabelId>,
    queue: BinaryHeap<Reverse<u128>>,
}

/// What a corridor is cut to.
pub struct CorridorQuery<'a, 'b, T> {
    pub context: Context<'a>,
    pub starts: &'b [Way],
    pub target: &'b mut T,
    /// From the car, where distance has a cost.
    pub distance: Option<Potential<'b>>,
}

impl<T: Target> CorridorQuery<'_, '_, T> {
    fn rate(&self) -> u32 {
        self.context.objective.prices.rate_range(Letter::CAR).least
    }

    /// Whether one who is somewhere at `time`, and has yet to pay `to_go` besides their time so far, can be wanted.
    #[inline]
    fn is_affordable(&self, time: Time, to_go: Cost) -> bool {
        let cost = |start: &Way| start.cost + Cost::of(time - start.time, self.rate()) + to_go;
        self.context.query.is_in_time(time) && self.starts.iter().any(|start| cost(start) <= self.target.ceiling())
    }

    /// The last such time.
    #[inline]
    fn latest(&self, to_go: Cost) -> Time {
        let latest = |start: &Way| start.time + (self.target.ceiling() - start.cost - to_go).buys(self.rate());
        self.starts.iter().map(latest).max().unwrap_or_default().min(self.context.query.deadline)
    }
}

impl Corridor {
    /// The least cost from entering a road, for the ways within the ceiling. `None` where none of them enters it.
    #[inline]
    pub fn to_go(&self, road: RoadIndex) -> Option<Cost> {
        self.members.of(road).next().map(|(_, member)| member.to_go).filter(|to_go| *to_go != Cost::UNLIMITED)
    }

    /// Gives the number of junctions and roads that it scanned.
    pub fn cut<T: Target>(&mut self, car: NodeId, mut corridor_query: CorridorQuery<'_, '_, T>) -> u64 {
        let table = corridor_query.context.preprocessing.roads(corridor_query.context.graph());
        self.members.reset(table.len());
        self.junctions.reset(corridor_query.context.graph().streets.junctions.len());
        self.arriving.reset(corridor_query.context.graph().streets.junctions.len());
        self.run_forwards(car, table, &mut corridor_query) + self.run_backwards(table, &mut corridor_query)
    }

    fn push(&mut self, key: u64, label: LabelId) {
        self.queue.push(Reverse(u128::from(key) << 32 | label.index() as u128));
    }

    fn pop(&mut self) -> Option<(u64, LabelId)> {
        self.queue.pop().map(|Reverse(entry)| ((entry >> 32) as u64, LabelId::new(entry as u32 as usize)))
    }

    fn run_forwards<T: Target>(
        &mut self,
        car: NodeId,
        table: &RoadTable,
        corridor_query: &mut CorridorQuery<'_, '_, T>,
    ) -> u64 {
        let query = corridor_query.context.query;
        let graph = corridor_query.context.graph();
        let mut scanned = 0;
        let depart = corridor_query.starts.iter().map(|start| start.time).min().unwrap_or_default();
        for (junction, time) in turns(corridor_query.context, car, depart) {
            self.reach(junction, time, corridor_query);
        }
        while let Some((ticks, id)) = self.pop() {
            let tail = self.junctions.key(id);
            let JunctionLabel { earliest, distance } = self.junctions[id];
            if ticks > earliest.ticks().into() {
                continue;
            }
            scanned += 1;
            let times = table.times(&graph.traffic, earliest);
            for (index, road) in table.leaving(tail).map(|index| (index, table.road(index))) {
                let member = self.members.add(index, Member { tail, earliest, distance, to_go: Cost::UNLIMITED });
                if !road.has_turns() {
                    continue;
                }
                let exit = if road.is_plain() {
                    times.exit(index, road, earliest, query)
                } else {
                    let exits = turns(corridor_query.context, graph.id(Node::Road(road.id)), earliest);
                    exits.map(|(_, exit)| exit).min().unwrap_or(Time::NEVER)
                };
                if self.reach(road.head, exit, corridor_query) {
                    self.arriving.add(road.head, member);
                }
            }
        }
        scanned
    }

    /// Says whether one who is at a junction at `time` can be wanted.
    #[inline]
    fn reach<T: Target>(
        &mut self,
        junction: VertexId,
        time: Time,
        corridor_query: &mut CorridorQuery<'_, '_, T>,
    ) -> bool {
        let Some(distance) = admit(junction, time, corridor_query) else { return false };
        let id = match self.junctions.find(junction, |_| true) {
            Some(id) if self.junctions[id].earliest <= time => return true,
            Some(id) => id,
            None => self.junctions.add(junction, JunctionLabel { earliest: time, distance }),
        };
        self.junctions[id].earliest = time;
        self.push(time.ticks().into(), id);
        true
    }

    fn run_backwards<T: Target>(&mut self, table: &RoadTable, corridor_query: &mut CorridorQuery<'_, '_, T>) -> u64 {
        let Context { query, objective, .. } = corridor_query.context;
        let mut scanned = 0;
        for id in (0..self.members.len()).map(LabelId::new) {
            if let Some(to_go) =
                corridor_query.target.bound_along(table.road(self.members.key(id)), self.members[id].tail)
            {
                self.lower(id, to_go, corridor_query);
            }
        }
        let arriving = std::mem::take(&mut self.arriving);
        while let Some((key, id)) = self.pop() {
            if Cost(key) > self.members[id].to_go {
                continue;
            }
            scanned += 1;
            for (_, &from) in arriving.of(self.members[id].tail) {
                let index = self.members.key(from);
                let Member { earliest, distance, to_go, .. } = &self.members[from];
                let road = table.road(index);
                // A turn's delay may stand in for its penalty, so none is counted where a road's turns differ.
                let class =
                    if road.is_plain() { road.turn_onto(self.members.key(id)) } else { Some(TurnClass::Through) };
                let Some(class) = class else { continue };
                let untimed = Cost(key) + objective.prices.turn(class) + objective.prices.distance(road.metres);
                let end = corridor_query.latest(*distance + untimed) + Duration::from_ticks(1);
                if untimed < *to_go && *earliest < end {
                    let time = least_time(corridor_query.context, table, index, Window { start: *earliest, end });
                    let rate = objective.prices.rate_on(road.id.link(), Letter::CAR, query.driver);
                    self.lower(from, untimed + Cost::of(time, rate), corridor_query);
                }
            }
        }
        self.arriving = arriving;
        scanned
    }

    #[inline]
    fn lower<T: Target>(&mut self, id: LabelId, to_go: Cost, corridor_query: &CorridorQuery<'_, '_, T>) {
        let member = &mut self.members[id];
        if to_go < member.to_go && corridor_query.is_affordable(member.earliest, member.distance + to_go) {
            member.to_go = to_go;
            self.push(to_go.0, id);
        }
    }
}

/// The junctions at which one who leaves a node at `time` can enter a road, and when.
fn turns(context: Context<'_>, node: NodeId, time: Time) -> impl Iterator<Item = (VertexId, Time)> {
    let view = context.query.view;
    let overlay = &context.preprocessing.bounds.overlay;
    let turns = view.edges(node).map(|(_, edge)| edge).filter(move |edge| view.graph.road_at(edge.to).is_some());
    turns.filter_map(move |turn| {
        Some((overlay.vertex(turn.to)?, view.arrival(turn, Letter::CAR, time, context.query.driver)))
    })
}

/// The least cost of the distance to a junction, if one who is there at `time` can be wanted.
#[inline]
fn admit<T: Target>(junction: VertexId, time: Time, corridor_query: &mut CorridorQuery<'_, '_, T>) -> Option<Cost> {
    let distance =
        corridor_query.distance.as_mut().map_or(Some(Cost::ZERO), |distance| as_cost(distance.at_vertex(junction)))?;
    let to_go = corridor_query.target.to_go(junction)?;
    corridor_query.is_affordable(time, distance + to_go).then_some(distance)
}

fn least_time(context: Context<'_>, table: &RoadTable, road: RoadIndex, window: Window) -> Duration {
    let traffic = &context.graph().traffic;
    let by_table = (window.end - window.start <= SHORT_WINDOW).then(|| table.least_time(traffic, road, window));
    by_table.flatten().unwrap_or_else(|| traffic.least(table.road(road).id, window))
}
