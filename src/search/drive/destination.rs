//! The target of a trip's last drive: the destination, on foot from some lot.

use super::from_car::least_from_car;
use super::last_walk::{LastWalk, LastWalkScratch, Outcome};
use super::target::{Parked, Target, Verdict, drives_into};
use crate::base::{Duration, Letter, LetterSet, Time};
use crate::lang::plan::Parking;
use crate::network::{Edge, EdgeId, Node, NodeId, RoadId};
use crate::search::bounds::{Gauge, Horizon, Potential, PotentialScratch, as_cost};
use crate::search::cch::{Direction, UNREACHABLE};
use crate::search::costs::{Cost, Rates};
use crate::search::labels::Way;
use crate::search::overlay::{SiteId, Skeleton};
use crate::search::query::Miss;
use crate::search::setup::{Context, Road};
use crate::search::walk::{Allowance, Pedestrian};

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

pub struct Destination<'a> {
    context: Context<'a>,
    who: Pedestrian<'a>,
    skeleton: &'a Skeleton,
    driving: Potential<'a>,
    /// Where the car may be left in any lot: bounds on the walk from there, and by junction what they can fall on the way to a lot.
    walking: Option<(LastWalk<'a>, &'a [Duration])>,
    walk_rate: u32,
    /// The last junction whose lots were asked about, and a bound for them all if it is far from the end.
    rough: (Option<SiteId>, Option<Cost>),
    /// Those with a lot from which the destination may be reached without passing a site.
    near_roads: &'a [RoadId],
    ceiling: Cost,
    /// No way that is still driving when the bounds cease to hold costs less.
    valid_below: Cost,
    /// With it, the least cost of the distance can be added to that, when it is needed.
    distance: Option<&'a mut PotentialScratch>,
    pub best: Option<Arrival>,
}

/// The drives into the lots that lie one link from the destination: each with its road, and the time of that link.
fn last_drives<'a>(context: Context<'a>, who: Pedestrian<'a>) -> impl Iterator<Item = (RoadId, &'a Edge, Duration)> {
    let links = who.ways.arcs(context.query.to, Direction::Backward);
    let from_lots = links.filter(move |arc| matches!(context.graph().node(arc.to), Node::Parked(_)));
    from_lots.flat_map(move |arc| drives_into(context, arc.to).map(|(road, edge)| (road, edge, arc.time)))
}

fn towards_adjacent_lots<'a>(
    context: Context<'a>,
    who: Pedestrian<'a>,
    (gauge, horizon): (&'a Gauge, Horizon),
    scratch: &'a mut PotentialScratch,
) -> Potential<'a> {
    let (graph, pace) = (context.graph(), who.even_pace());
    let seeds = last_drives(context, who).filter_map(|(road, edge, walk)| {
        let beyond =
            gauge.rates.weight(graph, edge)? + pace.walk(walk).cost.buys(Rates::UNIT).ticks().min(UNREACHABLE / 2);
        Some((who.skeleton.junction(graph.streets.tail(road)), beyond))
    });
    Potential::of_seeds(context.measure(gauge, horizon), Direction::Backward, seeds, scratch)
}

impl<'a> Destination<'a> {
    pub fn new(
        context: Context<'a>,
        (who, walks): (Pedestrian<'a>, &'a mut LastWalkScratch),
        (parking, horizon): (Parking, Horizon),
        (starts, ceiling): (&[Way], Cost),
        DestinationScratch { driving, walking, distance, near_roads }: &'a mut DestinationScratch,
    ) -> Destination<'a> {
        let (query, graph, gauges, prices) = (context.query, context.graph(), context.gauges(), who.prices);
        near_roads.clear();
        let (driving, walking) = if parking == Parking::Anywhere {
            let driving = Potential::towards(context.measure(&gauges.drive, horizon), query.to, driving);
            let entries = driving.open_pockets().iter().flat_map(|pocket| &who.skeleton.entries[pocket.index()]);
            let nodes = entries.copied().chain(query.view.added_edges().map(|(from, ..)| from));
            near_roads.extend(nodes.filter_map(|node| graph.road_at(node)));
            let walking = Potential::towards(context.measure(&gauges.walk, Horizon::ALWAYS), query.to, walking);
            (driving, Some((LastWalk::new(who, query, walking, walks), context.preprocessing.gate_walks(graph))))
        } else {
            near_roads.extend(last_drives(context, who).map(|(road, ..)| road));
            (towards_adjacent_lots(context, who, (&gauges.road_cost, horizon), driving), None)
        };
        let cost_by =
            |end: Time, rate: u32| starts.iter().map(move |start| start.cost + Cost::of(end - start.time, rate));
        let valid_below = match horizon.window.end {
            end if end > query.latest() => Cost::UNLIMITED,
            end => cost_by(end, prices.rate_range(Letter::CAR)[0]).min().unwrap_or_default(),
        };
        Destination {
            context,
            who,
            skeleton: who.skeleton,
            driving,
            walking,
            walk_rate: gauges.walk.rates.per_tick[Letter::WALK.index()],
            rough: (None, None),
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
                None => towards_adjacent_lots(context, self.who, (&gauges.road_distance, Horizon::ALWAYS), scratch),
            };
            self.valid_below = self.valid_below + least_from_car(self.context, &mut distance).unwrap_or_default();
        }
        cost < self.valid_below || self.valid_below == Cost::UNLIMITED
    }
}

impl Target for Destination<'_> {
    #[inline(always)]
    fn rest(&mut self, junction: SiteId) -> Option<Cost> {
        let (rest, overdo) = (as_cost(self.driving.at_site(junction))?, self.context.overdo);
        Some(if overdo > 0.0 { Cost((rest.0 as f64 * (1.0 + overdo)) as u64) } else { rest })
    }

    #[inline(always)]
    fn expect(&self, junction: SiteId) {
        if let Some((last_walk, _)) = &self.walking {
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
        let (last_walk, gate_walks) = self.walking.as_mut().filter(|_| road.has_lots)?;
        // A rough bound keeps far roads out of the way as well as a good one, and is the same for a whole junction.
        if self.rough.0 != Some(tail) {
            let rough = match (last_walk.rest_by_gauge(tail), gate_walks[tail.index()]) {
                (Some(rest), walk) if walk < Duration::FOREVER => rest - Cost::of(walk, self.walk_rate),
                _ => Cost::ZERO,
            };
            let is_far = as_cost(self.driving.at_site(tail)).is_some_and(|rest| rough > rest + rest);
            self.rough = (Some(tail), is_far.then_some(rough));
        }
        let gates = || self.skeleton.gates[road.id.index()].iter();
        self.rough.1.or_else(|| gates().filter_map(|gate| last_walk.rest(*gate)).min())
    }

    fn rest_from(&mut self, lot: NodeId) -> Option<Cost> {
        let query = self.context.query;
        match &mut self.walking {
            Some((last_walk, _)) => last_walk.rest_from(lot),
            None => {
                let mut onward = query.view.edges(lot).map(|(_, edge)| edge);
                onward.any(|edge| edge.to == query.to && LetterSet::WALK.contains(edge.letter)).then_some(Cost::ZERO)
            }
        }
    }

    fn park(&mut self, parked: Parked, key: Cost) -> Result<Option<Cost>, Miss> {
        let (Way { time, cost, walked }, query) = (parked.way, self.context.query);
        let length = self.who.prices.length_left(Letter::WALK, walked);
        let allowance = Allowance { cost: self.ceiling - cost, time: query.latest() - time, length };
        let found = match &mut self.walking {
            Some((last_walk, _)) => match last_walk.search(parked.lot, key - cost, allowance)? {
                Outcome::Found(walk, edges) => Some((walk, edges)),
                Outcome::AtLeast(rest) => return Ok(Some(cost + rest)),
                Outcome::None => None,
            },
            None => {
                let links = self.who.links_between(parked.lot, query.to).filter(|(walk, _)| allowance.covers(*walk));
                links.min_by_key(|(walk, _)| (walk.cost, walk.time)).map(|(walk, edge)| (walk, vec![edge]))
            }
        };
        if let Some((walk, edges)) = found {
            let way = parked.way.then(walk);
            // Of two lots at one spot, the destination's own has the fewer links to walk.
            let is_better =
                |best: &Arrival| (way.cost, way.time, edges.len()) < (best.way.cost, best.way.time, best.walk.len());
            if way.cost <= self.ceiling && self.best.as_ref().is_none_or(is_better) {
                (self.ceiling, self.best) = (way.cost, Some(Arrival { parked, way, walk: edges }));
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
