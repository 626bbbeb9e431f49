//! The target of a trip's last drive: the destination, on foot from some lot.

use super::from_car::least_from_car;
use super::last_walk::{LastWalk, LastWalkScratch, Outcome};
use super::target::{LotDrive, Parked, Target, Verdict, drives_into};
use crate::base::{Duration, Letter, LetterSet, Time};
use crate::lang::plan::{LastDrive, Parking};
use crate::network::{EdgeId, Node, NodeId, RoadId};
use crate::search::bounds::{Gauge, Horizon, Potential, PotentialScratch, as_cost};
use crate::search::cch::{Direction, SiteDistance, UNREACHABLE};
use crate::search::costs::{Cost, Rates};
use crate::search::labels::{Lead, Way};
use crate::search::overlay::{SiteId, Skeleton};
use crate::search::query::Miss;
use crate::search::setup::{Context, Road};
use crate::search::walk::{Allowance, Pedestrian, TracedWalk};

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
    gate_walks: &'a [Duration],
}

/// For all lots of the last junction that was asked about, if that is far from the end.
#[derive(Default)]
struct RoughBound {
    junction: Option<SiteId>,
    rest: Option<Cost>,
}

/// What a search from the car to the destination is for.
#[derive(Clone, Copy)]
pub struct DriveQuery<'a> {
    /// The ways to the car.
    pub starts: &'a [Way],
    pub drive: LastDrive,
    pub horizon: Horizon,
    pub lead: Lead,
    pub ceiling: Cost,
}

pub struct Destination<'a> {
    context: Context<'a>,
    who: Pedestrian<'a>,
    skeleton: &'a Skeleton,
    driving: Potential<'a>,
    /// Where the car may be left in any lot.
    walking: Option<AnyLot<'a>>,
    walk_rate: u32,
    rough: RoughBound,
    /// Those with a lot from which the destination may be reached without passing a site.
    near_roads: &'a [RoadId],
    ceiling: Cost,
    /// No way that is still driving when the bounds cease to hold costs less.
    valid_below: Cost,
    /// With it, the least cost of the distance can be added to that, when it is needed.
    distance: Option<&'a mut PotentialScratch>,
    pub best: Option<Arrival>,
}

/// The drives into the lots that lie one link from the destination: each with the time of that link.
fn last_drives<'a>(context: Context<'a>, who: Pedestrian<'a>) -> impl Iterator<Item = (LotDrive<'a>, Duration)> {
    let links = who.ways.arcs(context.query.to, Direction::Backward);
    let from_lots = links.filter(move |arc| matches!(context.graph().node(arc.to), Node::Parked(_)));
    from_lots.flat_map(move |arc| drives_into(context, arc.to).map(|drive| (drive, arc.time)))
}

fn towards_adjacent_lots<'a>(
    context: Context<'a>,
    who: Pedestrian<'a>,
    gauge: &'a Gauge,
    horizon: Horizon,
    scratch: &'a mut PotentialScratch,
) -> Potential<'a> {
    let graph = context.graph();
    let pace = who.even_pace();
    let seeds = last_drives(context, who).filter_map(|(LotDrive { road, edge }, walk)| {
        let distance =
            gauge.rates.weight(graph, edge)? + pace.walk(walk).cost.buys(Rates::UNIT).ticks().min(UNREACHABLE / 2);
        Some(SiteDistance { site: who.skeleton.junction(graph.streets.tail(road)), distance })
    });
    Potential::of_seeds(context.measure(gauge, horizon), Direction::Backward, seeds, scratch)
}

impl<'a> Destination<'a> {
    pub fn new(
        context: Context<'a>,
        who: Pedestrian<'a>,
        DriveQuery { starts, drive, horizon, ceiling, .. }: DriveQuery<'_>,
        walks: &'a mut LastWalkScratch,
        DestinationScratch { driving, walking, distance, near_roads }: &'a mut DestinationScratch,
    ) -> Destination<'a> {
        let query = context.query;
        let graph = context.graph();
        let gauges = context.gauges();
        let prices = who.prices;
        near_roads.clear();
        let (driving, walking) = if drive.parking == Parking::Anywhere {
            let driving = Potential::towards(context.measure(&gauges.drive, horizon), query.to, driving);
            let entries = driving.open_pockets().iter().flat_map(|pocket| &who.skeleton.entries[pocket.index()]);
            let nodes = entries.copied().chain(query.view.added_edges().map(|added| added.from));
            near_roads.extend(nodes.filter_map(|node| graph.road_at(node)));
            let walking = Potential::towards(context.measure(&gauges.walk, Horizon::ALWAYS), query.to, walking);
            let last_walk = LastWalk::new(who, query, walking, walks);
            (driving, Some(AnyLot { last_walk, gate_walks: context.preprocessing.gate_walks(graph) }))
        } else {
            near_roads.extend(last_drives(context, who).map(|(drive, _)| drive.road));
            (towards_adjacent_lots(context, who, &gauges.road_cost, horizon, driving), None)
        };
        let cost_by =
            |end: Time, rate: u32| starts.iter().map(move |start| start.cost + Cost::of(end - start.time, rate));
        let valid_below = match horizon.window.end {
            end if end > query.latest() => Cost::UNLIMITED,
            end => cost_by(end, prices.rate_range(Letter::CAR).least).min().unwrap_or_default(),
        };
        Destination {
            context,
            who,
            skeleton: who.skeleton,
            driving,
            walking,
            walk_rate: gauges.walk.rates.per_tick[Letter::WALK.index()],
            rough: RoughBound::default(),
            near_roads,
            ceiling,
            valid_below,
            distance: Some(distance).filter(|_| gauges.drive.rates.per_metre_driven > 0),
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
            let (context, gauges) = (self.context, self.context.gauges());
            let mut distance = match self.walking {
                Some(_) => Potential::towards(
                    context.measure(&gauges.drive_distance, Horizon::ALWAYS),
                    context.query.to,
                    scratch,
                ),
                None => towards_adjacent_lots(context, self.who, &gauges.road_distance, Horizon::ALWAYS, scratch),
            };
            self.valid_below = self.valid_below + least_from_car(self.context, &mut distance).unwrap_or_default();
        }
        cost < self.valid_below || self.valid_below == Cost::UNLIMITED
    }
}

impl Target for Destination<'_> {
    #[inline(always)]
    fn rest(&mut self, junction: SiteId) -> Option<Cost> {
        let rest = as_cost(self.driving.at_site(junction))?;
        let overdo = self.context.overdo;
        Some(if overdo > 0.0 { Cost((rest.0 as f64 * (1.0 + overdo)) as u64) } else { rest })
    }

    #[inline(always)]
    fn expect(&self, junction: SiteId) {
        if let Some(AnyLot { last_walk, .. }) = &self.walking {
            last_walk.expect(junction);
        }
    }

    #[inline]
    fn rules_out(&mut self, _: Way, _: SiteId) -> bool {
        false
    }

    #[inline(always)]
    fn rest_along(&mut self, road: &Road, tail: SiteId) -> Option<Cost> {
        if self.near_roads.contains(&road.id) {
            return Some(Cost::ZERO);
        }
        let AnyLot { last_walk, gate_walks } = self.walking.as_mut().filter(|_| road.has_lots)?;
        // A rough bound keeps far roads out of the way as well as a good one, and is the same for a whole junction.
        if self.rough.junction != Some(tail) {
            let rough = match (last_walk.rest_by_gauge(tail), gate_walks[tail.index()]) {
                (Some(rest), walk) if walk < Duration::FOREVER => rest - Cost::of(walk, self.walk_rate),
                _ => Cost::ZERO,
            };
            let is_far = as_cost(self.driving.at_site(tail)).is_some_and(|rest| rough > rest + rest);
            self.rough = RoughBound { junction: Some(tail), rest: is_far.then_some(rough) };
        }
        let gates = || self.skeleton.gates[road.id.index()].iter();
        self.rough.rest.or_else(|| gates().filter_map(|gate| last_walk.rest(*gate)).min())
    }

    fn rest_from(&mut self, lot: NodeId) -> Option<Cost> {
        let query = self.context.query;
        match &mut self.walking {
            Some(AnyLot { last_walk, .. }) => last_walk.rest_from(lot),
            None => {
                let mut onward = query.view.edges(lot).map(|(_, edge)| edge);
                onward.any(|edge| edge.to == query.to && LetterSet::WALK.contains(edge.letter)).then_some(Cost::ZERO)
            }
        }
    }

    fn park(&mut self, parked: Parked, key: Cost) -> Result<Option<Cost>, Miss> {
        let Way { time, cost, walked } = parked.way;
        let query = self.context.query;
        let length = self.who.prices.length_left(Letter::WALK, walked);
        let allowance = Allowance { cost: self.ceiling - cost, time: query.latest() - time, length };
        let found = match &mut self.walking {
            Some(AnyLot { last_walk, .. }) => match last_walk.search(parked.lot, key - cost, allowance)? {
                Outcome::Found(found) => Some(found),
                Outcome::AtLeast(rest) => return Ok(Some(cost + rest)),
                Outcome::None => None,
            },
            None => {
                let links = self.who.links_between(parked.lot, query.to).filter(|(walk, _)| allowance.covers(*walk));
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
    fn judge(&mut self, key: Option<Cost>) -> Verdict {
        match key.filter(|key| *key <= self.ceiling) {
            Some(key) if self.holds_at(key) => Verdict::GoOn,
            None if self.ceiling == Cost::UNLIMITED || self.holds_at(self.ceiling) => Verdict::Done,
            _ => Verdict::Widen,
        }
    }

    fn last_roads(&self) -> Option<&[RoadId]> {
        self.walking.is_none().then_some(self.near_roads)
    }
}
