//! The target of a trip's last drive: the destination, on foot from some lot.

use super::from_car::least_from_car;
use super::last_walk::{LastWalk, LastWalkScratch, Outcome};
use super::target::{LotDrive, NextStep, Parked, Target, drives_into};
use crate::base::{Duration, Letter, LetterSet, Time};
use crate::lang::plan::{LastDrive, Parking};
use crate::network::{EdgeId, Node, NodeId, RoadId};
use crate::search::bounds::{Interval, Metric, Potential, PotentialScratch, as_cost};
use crate::search::cch::{Direction, UNREACHABLE, VertexDistance};
use crate::search::costs::{Cost, Rates};
use crate::search::labels::{EarlinessCost, Way};
use crate::search::overlay::{Overlay, VertexId};
use crate::search::query::SearchError;
use crate::search::setup::{Context, Road};
use crate::search::walk::{Budget, Pedestrian, TracedWalk};

#[derive(Default)]
pub struct DestinationScratch {
    driving: PotentialScratch,
    walking: PotentialScratch,
    distance: PotentialScratch,
    near_roads: Vec<RoadId>,
}

pub struct Arrival {
    pub parked: Parked,
    pub way: Way,
    pub walk: Vec<EdgeId>,
}

struct AnyLot<'a> {
    last_walk: LastWalk<'a>,
    /// By junction: how far its bounds can fall on the way to a lot.
    exit_walks: &'a [Duration],
}

/// For all lots of the last junction that was asked about, if that is far from the end.
#[derive(Default)]
struct RoughBound {
    junction: Option<VertexId>,
    to_go: Option<Cost>,
}

/// What a search from the car to the destination is for.
#[derive(Clone, Copy)]
pub struct DriveQuery<'a> {
    /// The ways to the car.
    pub starts: &'a [Way],
    pub drive: LastDrive,
    pub interval: Interval,
    pub earliness: EarlinessCost,
    pub ceiling: Cost,
}

pub struct Destination<'a> {
    context: Context<'a>,
    pedestrian: Pedestrian<'a>,
    overlay: &'a Overlay,
    driving: Potential<'a>,
    /// Where the car may be left in any lot.
    walking: Option<AnyLot<'a>>,
    walk_rate: u32,
    /// The least that it costs to leave the car.
    parking: Cost,
    rough: RoughBound,
    /// Those with a lot from which the destination may be reached without passing a vertex.
    near_roads: &'a [RoadId],
    ceiling: Cost,
    /// No way that is still driving when the bounds cease to hold costs less.
    valid_below: Cost,
    /// With it, the least cost of the distance can be added to that, when it is needed.
    distance: Option<&'a mut PotentialScratch>,
    pub best: Option<Arrival>,
}

/// The drives into the lots that lie one link from the destination: each with the time of that link.
fn last_drives<'a>(context: Context<'a>, pedestrian: Pedestrian<'a>) -> impl Iterator<Item = (LotDrive<'a>, Duration)> {
    let links = pedestrian.ways.arcs(context.query.to, Direction::Backward);
    let from_lots = links.filter(move |arc| matches!(context.graph().node(arc.to), Node::Parked(_)));
    from_lots.flat_map(move |arc| drives_into(context, arc.to).map(|drive| (drive, arc.time)))
}

fn towards_adjacent_lots<'a>(
    context: Context<'a>,
    pedestrian: Pedestrian<'a>,
    metric: &'a Metric,
    interval: Interval,
    scratch: &'a mut PotentialScratch,
) -> Potential<'a> {
    let graph = context.graph();
    let pace = pedestrian.even_pace();
    let seeds = last_drives(context, pedestrian).filter_map(|(LotDrive { road, edge }, walk)| {
        let distance =
            metric.rates.weight(graph, edge)? + pace.walk(walk).cost.buys(Rates::UNIT).ticks().min(UNREACHABLE / 2);
        Some(VertexDistance { vertex: pedestrian.overlay.junction(graph.streets.tail(road)), distance })
    });
    Potential::of_seeds(context.potential_source(metric, interval), Direction::Backward, seeds, scratch)
}

impl<'a> Destination<'a> {
    pub fn new(
        context: Context<'a>,
        pedestrian: Pedestrian<'a>,
        DriveQuery { starts, drive, interval, ceiling, .. }: DriveQuery<'_>,
        walks: &'a mut LastWalkScratch,
        DestinationScratch { driving, walking, distance, near_roads }: &'a mut DestinationScratch,
    ) -> Destination<'a> {
        let query = context.query;
        let graph = context.graph();
        let metrics = context.metrics();
        let prices = pedestrian.prices;
        near_roads.clear();
        let (driving, walking) = if drive.parking == Parking::Anywhere {
            let driving = Potential::towards(context.potential_source(&metrics.drive, interval), query.to, driving);
            let entries = driving.open_cells().iter().flat_map(|cell| &pedestrian.overlay.entries[cell.index()]);
            let nodes = entries.copied().chain(query.view.added_edges().map(|added| added.from));
            near_roads.extend(nodes.filter_map(|node| graph.road_at(node)));
            let walking =
                Potential::towards(context.potential_source(&metrics.walk, Interval::ALWAYS), query.to, walking);
            let last_walk = LastWalk::new(pedestrian, query, walking, walks);
            (driving, Some(AnyLot { last_walk, exit_walks: context.preprocessing.exit_walks(graph) }))
        } else {
            near_roads.extend(last_drives(context, pedestrian).map(|(drive, _)| drive.road));
            (towards_adjacent_lots(context, pedestrian, &metrics.road_cost, interval, driving), None)
        };
        let parking = match drive.parking {
            Parking::Anywhere => prices.least_parking(),
            Parking::Adjacent => last_drives(context, pedestrian)
                .map(|(drive, _)| prices.parking(query, drive.edge.to).cost)
                .min()
                .unwrap_or_default(),
        };
        let cost_by =
            |end: Time, rate: u32| starts.iter().map(move |start| start.cost + Cost::of(end - start.time, rate));
        let valid_below = match interval.window.end {
            end if end > query.latest() => Cost::UNLIMITED,
            end => cost_by(end, prices.rate_range(Letter::CAR).least).min().unwrap_or_default() + parking,
        };
        Destination {
            parking,
            context,
            pedestrian,
            overlay: pedestrian.overlay,
            driving,
            walking,
            walk_rate: metrics.walk.rates.per_tick[Letter::WALK.index()],
            rough: RoughBound::default(),
            near_roads,
            ceiling,
            valid_below,
            distance: Some(distance).filter(|_| metrics.drive.rates.per_metre_driven > 0),
            best: None,
        }
    }

    /// Keeps to them after they have ceased to hold, so the way that is found may not be the best.
    pub fn trust_bounds(&mut self) {
        self.valid_below = Cost::UNLIMITED;
    }

    /// Whether the bounds hold for all ways that cost no more.
    #[inline]
    fn holds_at(&mut self, cost: Cost) -> bool {
        if cost >= self.valid_below
            && let Some(scratch) = self.distance.take().filter(|_| self.valid_below != Cost::UNLIMITED)
        {
            let (context, metrics) = (self.context, self.context.metrics());
            let mut distance = match self.walking {
                Some(_) => Potential::towards(
                    context.potential_source(&metrics.drive_distance, Interval::ALWAYS),
                    context.query.to,
                    scratch,
                ),
                None => {
                    towards_adjacent_lots(context, self.pedestrian, &metrics.road_distance, Interval::ALWAYS, scratch)
                }
            };
            self.valid_below = self.valid_below + least_from_car(self.context, &mut distance).unwrap_or_default();
        }
        cost < self.valid_below || self.valid_below == Cost::UNLIMITED
    }
}

impl Target for Destination<'_> {
    #[inline(always)]
    fn to_go(&mut self, junction: VertexId) -> Option<Cost> {
        let to_go = as_cost(self.driving.at_vertex(junction))?;
        let overdo = self.context.overdo;
        Some(self.parking + if overdo > 0.0 { Cost((to_go.0 as f64 * (1.0 + overdo)) as u64) } else { to_go })
    }

    #[inline(always)]
    fn expect(&self, junction: VertexId) {
        if let Some(AnyLot { last_walk, .. }) = &self.walking {
            last_walk.expect(junction);
        }
    }

    #[inline]
    fn rules_out(&mut self, _: Way, _: VertexId) -> bool {
        false
    }

    #[inline(always)]
    fn bound_along(&mut self, road: &Road, tail: VertexId) -> Option<Cost> {
        if self.near_roads.contains(&road.id) {
            return Some(self.parking);
        }
        let AnyLot { last_walk, exit_walks } = self.walking.as_mut().filter(|_| road.has_lots)?;
        // A rough bound keeps far roads out of the way as well as a good one, and is the same for a whole junction.
        if self.rough.junction != Some(tail) {
            let rough = match (last_walk.bound_by_metric(tail), exit_walks[tail.index()]) {
                (Some(to_go), walk) if walk < Duration::FOREVER => to_go - Cost::of(walk, self.walk_rate),
                _ => Cost::ZERO,
            };
            let is_far = as_cost(self.driving.at_vertex(tail)).is_some_and(|to_go| rough > to_go + to_go);
            self.rough = RoughBound { junction: Some(tail), to_go: is_far.then_some(rough) };
        }
        let parking_exits = || self.overlay.parking_exits[road.id.index()].iter();
        let on_foot = self.rough.to_go.or_else(|| parking_exits().filter_map(|exit| last_walk.cost_to_go(*exit)).min());
        Some(self.parking + on_foot?)
    }

    fn bound_from(&mut self, lot: NodeId) -> Option<Cost> {
        let query = self.context.query;
        match &mut self.walking {
            Some(AnyLot { last_walk, .. }) => last_walk.bound_from(lot),
            None => {
                let mut onward = query.view.edges(lot).map(|(_, edge)| edge);
                onward.any(|edge| edge.to == query.to && LetterSet::WALK.contains(edge.letter)).then_some(Cost::ZERO)
            }
        }
    }

    fn park(&mut self, parked: Parked, key: Cost) -> Result<Option<Cost>, SearchError> {
        let Way { time, cost, walked } = parked.way;
        let query = self.context.query;
        let length = self.pedestrian.prices.length_left(Letter::WALK, walked);
        let budget = Budget { cost: self.ceiling - cost, time: query.latest() - time, length };
        let found = match &mut self.walking {
            Some(AnyLot { last_walk, .. }) => match last_walk.search(parked.lot, key - cost, budget)? {
                Outcome::Found(found) => Some(found),
                Outcome::AtLeast(to_go) => return Ok(Some(cost + to_go)),
                Outcome::None => None,
            },
            None => {
                let links =
                    self.pedestrian.links_between(parked.lot, query.to).filter(|(walk, _)| budget.covers(*walk));
                links
                    .min_by_key(|(walk, _)| (walk.cost, walk.time))
                    .map(|(walk, edge)| TracedWalk { walk, edges: vec![edge] })
            }
        };
        if let Some(TracedWalk { walk, edges }) = found {
            let way = parked.way.then(walk);
            // Of two lots at one spot, the destination's own has the fewer links to walk.
            let is_better =
                |best: &Arrival| (way.cost, way.time, edges.len()) < (best.way.cost, best.way.time, best.walk.len());
            if way.cost <= self.ceiling && self.best.as_ref().is_none_or(is_better) {
                self.ceiling = way.cost;
                self.best = Some(Arrival { parked, way, walk: edges });
            }
        }
        Ok(None)
    }

    #[inline]
    fn ceiling(&self) -> Cost {
        self.ceiling
    }

    #[inline]
    fn judge(&mut self, key: Option<Cost>) -> NextStep {
        match key.filter(|key| *key <= self.ceiling) {
            Some(key) if self.holds_at(key) => NextStep::GoOn,
            None if self.ceiling == Cost::UNLIMITED || self.holds_at(self.ceiling) => NextStep::Done,
            _ => NextStep::Widen,
        }
    }

    fn last_roads(&self) -> Option<&[RoadId]> {
        self.walking.is_none().then_some(self.near_roads)
    }
}
