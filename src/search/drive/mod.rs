//! The phases of a trip by the traveller's own car: the walk to it, the drive, and the walk from its lot.
//!
//! Bounds are in the language's own cost, and are read from a hierarchy whose times are the least within a part of the
//! day. A search that may outlast its part starts again with a wider one.

mod corridor;
mod destination;
mod last_walk;
mod lot;
mod roads;
mod target;

use super::bounds::{Direction, Gauge, Horizon, Potential, PotentialScratch, as_cost};
use super::dominance::Lead;
use super::layout::{ByLayout, Field, Layout, of};
use super::objective::Context;
use super::prices::Cost;
use super::query::{Miss, Query};
use super::walk::{Allowance, Errand, FootView, Goal, Pedestrian, Rest, Walker};
use super::way::Way;
use crate::base::{Duration, Letter};
use crate::lang::plan::{Fetch, LastDrive, Parking, Stage};
use crate::network::{EdgeId, NodeId};
use corridor::{Corridor, Survey};
use destination::{Arrival, Destination, DestinationScratch};
use last_walk::LastWalkScratch;
use lot::{Lot, LotScratch};
use roads::{RoadScratch, RoadSearch};
use target::{Target, Verdict};

/// A car that is no farther than this is found without bounds.
const NEAR: Duration = Duration::from_seconds(120);
/// A [`Corridor`] takes about as long as so many labels. The tests' towns are too small to come to that.
const LABELS_BEFORE_CORRIDOR: usize = if cfg!(test) { 16 } else { 2000 };
/// By so much a rough search inflates its bounds.
const ROUGH_OVERDO: f64 = 0.1;

#[derive(Default)]
pub struct DriveScratch {
    roads: ByLayout,
    destination: DestinationScratch,
    lot: LotScratch,
    corridor: Corridor,
    potential: PotentialScratch,
    walker: Walker,
    last_walk: LastWalkScratch,
    settled: u64,
}

impl DriveScratch {
    pub fn take_settled(&mut self) -> u64 {
        std::mem::take(&mut self.settled) + std::mem::take(&mut self.walker.settled) + self.last_walk.take_settled()
    }
}

/// A way with its edges, and which of the ways that it might have gone on from it did.
pub struct Traced {
    pub start: usize,
    pub way: Way,
    pub edges: Vec<EdgeId>,
}

/// The least value of a potential at the ends of the car's link, and so on any drive that leaves the link.
fn least_from_car(context: Context<'_>, potential: &mut Potential<'_>) -> Option<Cost> {
    let skeleton = &context.preprocessing.bounds.skeleton;
    let roads =
        context.query.view.edges(context.query.car?).filter(|(_, edge)| context.graph().road_at(edge.to).is_some());
    as_cost(roads.filter_map(|(_, edge)| skeleton.site(edge.to)).map(|site| potential.at_site(site)).min()?)
}

/// The distances by a gauge of roads alone from the ends of the car's link, at any time of day.
fn from_car<'a>(context: Context<'a>, gauge: &'a Gauge, scratch: &'a mut PotentialScratch) -> Potential<'a> {
    let (view, skeleton) = (context.query.view, &context.preprocessing.bounds.skeleton);
    let drives = context.query.car.into_iter().flat_map(|car| view.edges(car)).filter(|(_, edge)| edge.is_drive());
    let ends = drives.filter_map(|(_, edge)| edge.part()).flat_map(|part| view.graph.streets.link(part.road).ends);
    let seeds = ends.map(|end| (skeleton.junction(end), 0));
    Potential::of_seeds(context.measure(gauge, Horizon::ALWAYS), Direction::Forward, seeds, scratch)
}

/// One search from the car to the destination.
#[derive(Clone, Copy)]
struct Leg<'a> {
    starts: &'a [Way],
    drive: LastDrive,
    horizon: Horizon,
    lead: Lead,
    ceiling: Cost,
}

#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    /// It asks to be refined once it has more labels than this.
    Plain {
        patience: usize,
    },
    /// For a good way, and not the best.
    Rough,
    InCorridor,
}

/// One trip's car.
pub struct Motorist<'a> {
    context: Context<'a>,
    car: NodeId,
    ways: FootView<'a>,
    scratch: &'a mut DriveScratch,
}

impl<'a> Motorist<'a> {
    /// `None` where the traveller has no car.
    pub fn new(context: Context<'a>, scratch: &'a mut DriveScratch) -> Option<Motorist<'a>> {
        let ways = FootView::new(
            context.query.view,
            &context.preprocessing.afoot(context.graph(), Letter::WALK).footways,
            &context.preprocessing.bounds.skeleton,
        );
        Some(Motorist { context, car: context.query.car?, ways, scratch })
    }

    fn pedestrian<'b>(context: Context<'b>, ways: &'b FootView<'b>) -> Pedestrian<'b> {
        let (skeleton, prices) = (&context.preprocessing.bounds.skeleton, &context.objective.prices);
        Pedestrian { ways, skeleton, prices, driver: context.query.driver }
    }

    fn horizons(&self, starts: &[Way]) -> impl Iterator<Item = Horizon> + use<'a> {
        let depart = starts.iter().map(|start| start.time).min().unwrap_or_default();
        let skipped = if self.context.uses_horizons { 0 } else { usize::MAX };
        self.context.preprocessing.bounds.horizons.widening(self.context.graph(), depart, skipped)
    }

    fn earlier_horizon(&self, starts: &[Way]) -> Option<Horizon> {
        let (Query { view, to, .. }, graph) = (*self.context.query, self.context.graph());
        let depart = starts.iter().map(|start| start.time).min().filter(|_| self.context.uses_horizons)?;
        let metres = graph.streets.space.metres(view.point(self.car), view.point(to));
        self.context.preprocessing.bounds.horizons.earlier(graph, depart, metres)
    }

    /// The walks from the origin to the car that no other beats.
    pub fn fetch(&mut self, fetch: Fetch, ceiling: Cost) -> Result<Vec<Traced>, Miss> {
        let (context, query) = (self.context, self.context.query);
        let (who, lead) = (Motorist::pedestrian(context, &self.ways), context.lead(fetch.walking));
        let length = who.prices.length_left(Letter::WALK, Duration::ZERO);
        let allowance = Allowance { cost: ceiling, time: query.latest() - query.depart, length };
        let origin = Way::setting_out(query.depart);
        let traced = |walk, edges| Traced { start: 0, way: origin.then(walk), edges };
        let is_only_way_in = || self.ways.arcs(self.car, Direction::Backward).all(|arc| arc.to == query.from);
        if fetch.parking == Parking::Adjacent || is_only_way_in() {
            let mut found: Vec<Traced> = Vec::new();
            for (walk, edge) in who.links_between(query.from, self.car).filter(|(walk, _)| allowance.covers(*walk)) {
                if !found.iter().any(|known| known.way.beats(origin.then(walk), lead)) {
                    found.retain(|known| !origin.then(walk).beats(known.way, lead));
                    found.push(traced(walk, vec![edge]));
                }
            }
            return Ok(found);
        }
        let (DriveScratch { walker, potential, .. }, is_plain) =
            (&mut *self.scratch, self.ways.footways.go_by_time_alone(who.prices));
        let goal = if is_plain { Goal::Cheapest(self.car) } else { Goal::EveryWayTo(self.car) };
        let errand = Errand::new(query.from, goal, allowance, lead);
        let near = Allowance { time: allowance.time.min(if is_plain { NEAR } else { Duration::FOREVER }), ..allowance };
        walker.run(who, &Errand { allowance: near, ..errand }, |_| Some(Rest::default()))?;
        if is_plain && walker.ends().next().is_none() {
            let measure = context.measure(&context.gauges().walk, Horizon::ALWAYS);
            let mut potential = Potential::towards(measure, self.car, potential);
            walker.run(who, &errand, |site| {
                Some(Rest { cost: as_cost(potential.at_site(site))?, time: Duration::ZERO })
            })?;
        }
        Ok(walker.ends().map(|(end, _, walk)| traced(walk, walker.edges(who, end))).collect())
    }

    /// Whether labels of a layout can tell these ways apart, and the drives that follow them.
    fn suits<L: Layout>(&self, starts: &[Way]) -> bool {
        L::Cost::IS_KEPT || (starts.len() == 1 && self.context.objective.prices.drives_by_time_alone())
    }

    /// The best way on from the car to the destination, if one costs no more than `ceiling`.
    pub fn drive_to_destination<L: Layout>(
        &mut self,
        starts: &[Way],
        drive: LastDrive,
        ceiling: Cost,
    ) -> Result<Option<Traced>, Miss> {
        if !self.suits::<L>(starts) {
            return self.drive_to_destination::<of::Cost>(starts, drive, ceiling);
        }
        let has_many_labels = !self.context.objective.prices.drives_by_time_alone() && self.context.overdo == 0.0;
        let patience = if has_many_labels { LABELS_BEFORE_CORRIDOR } else { usize::MAX };
        let (earlier, mut rough) = (self.earlier_horizon(starts), None);
        for horizon in earlier.into_iter().chain(self.horizons(starts)).filter(|_| !starts.is_empty()) {
            let leg = Leg { starts, drive, horizon, lead: self.context.lead(drive.driving), ceiling };
            let mut outcome = (Verdict::Refine, None);
            if rough.is_none() {
                outcome = self.attempt::<L>(leg, Attempt::Plain { patience })?;
                let is_long = outcome.0 == Verdict::Widen && Some(horizon) != earlier && patience < usize::MAX;
                if outcome.0 == Verdict::Refine || is_long {
                    rough = Some(self.rough_cost(leg)?);
                }
            }
            if let (Verdict::Refine, Some(rough)) = (&outcome.0, rough) {
                outcome = self.by_corridor(leg, rough)?;
            }
            if let (Verdict::Done, best) = outcome {
                return Ok(best);
            }
        }
        Ok(None)
    }

    fn attempt<L: Layout>(&mut self, leg: Leg<'_>, attempt: Attempt) -> Result<(Verdict, Option<Traced>), Miss> {
        let (mut context, Leg { starts, drive, horizon, lead, ceiling }) = (self.context, leg);
        if attempt == Attempt::Rough {
            context.overdo = ROUGH_OVERDO;
        }
        let DriveScratch { roads, destination, corridor, potential, last_walk, settled, .. } = &mut *self.scratch;
        let (who, roads) = (Motorist::pedestrian(context, &self.ways), roads.get::<RoadScratch<L>>());
        let mut target =
            Destination::new(context, (who, last_walk), (drive.parking, horizon), (starts, ceiling), destination);
        if attempt == Attempt::Rough {
            target.trust_bounds();
        }
        let mut search = if attempt == Attempt::InCorridor {
            if let Verdict::Widen = target.judge(None) {
                return Ok((Verdict::Widen, None));
            }
            let gauge = Some(&context.gauges().road_distance).filter(|gauge| gauge.rates.per_metre_driven > 0);
            let distance = gauge.map(|gauge| from_car(context, gauge, potential));
            *settled += corridor.cut(self.car, Survey { context, starts, target: &mut target, distance });
            RoadSearch::new(context, starts, lead, &mut target, roads).within(corridor)
        } else {
            RoadSearch::new(context, starts, lead, &mut target, roads)
        };
        let patience = if let Attempt::Plain { patience } = attempt { patience } else { usize::MAX };
        let verdict = search.run(self.car, patience, settled)?;
        let traced = |best: Arrival| {
            let (start, mut edges) = roads.trace(&best.parked);
            edges.extend(best.walk);
            Traced { start, way: best.way, edges }
        };
        Ok((verdict, target.best.map(traced)))
    }

    /// That of some way, or else the leg's ceiling. Its search keeps only the cheapest label of each road.
    fn rough_cost(&mut self, leg: Leg<'_>) -> Result<Cost, Miss> {
        let (_, rough) = self.attempt::<of::Cost>(Leg { lead: Lead::IRRELEVANT, ..leg }, Attempt::Rough)?;
        Ok(rough.map_or(leg.ceiling, |rough| rough.way.cost))
    }

    /// The first `ceiling` is a rough cost.
    fn by_corridor(&mut self, leg: Leg<'_>, mut ceiling: Cost) -> Result<(Verdict, Option<Traced>), Miss> {
        loop {
            match self.attempt::<of::Cost>(Leg { ceiling, ..leg }, Attempt::InCorridor)? {
                // That way may have been one that the rule against dawdling shuts out.
                (Verdict::Done, None) if ceiling < leg.ceiling => {
                    ceiling = (ceiling + Cost(ceiling.0 / 16) + Cost::LEAST).min(leg.ceiling);
                }
                outcome => return Ok(outcome),
            }
        }
    }

    /// No way from the car to the destination costs less, at any time of day.
    pub fn least_to_destination(&mut self) -> Cost {
        let context = self.context;
        let measure = context.measure(&context.gauges().drive, Horizon::ALWAYS);
        let mut potential = Potential::towards(measure, context.query.to, &mut self.scratch.potential);
        let drives = context.query.view.edges(self.car).filter(|(_, edge)| edge.is_drive());
        drives.map(|(_, edge)| potential.at_node(edge.to)).min().and_then(as_cost).unwrap_or_default()
    }

    /// The park-and-ride lots that the car may get to, each with a cost that no drive there comes under.
    pub fn lots(&mut self) -> Vec<(NodeId, Cost)> {
        let (context, view) = (self.context, self.context.query.view);
        let (skeleton, streets) = (&context.preprocessing.bounds.skeleton, &view.graph.streets);
        let mut times = from_car(context, &context.gauges().road_time, &mut self.scratch.potential);
        let rate = context.objective.prices.rate_range(Letter::CAR)[0];
        let least = |lot: &NodeId| {
            let tails = skeleton.incoming[lot.index()]
                .iter()
                .filter_map(|(_, edge)| Some(skeleton.junction(streets.tail(view.edge(*edge).part()?.road))));
            let added = view.added_edges().any(|(.., edge)| edge.to == *lot).then_some(0);
            let time =
                tails.map(|tail| times.at_site(tail)).chain(added).min().filter(|time| as_cost(*time).is_some())?;
            Some((*lot, Cost::of(Duration::from_ticks(time), rate)))
        };
        skeleton.park_and_ride.iter().filter_map(least).collect()
    }

    /// The ways into a lot that no other beats and that cost no more than `budget`, and whether it left out others.
    pub fn drive_to_lot<L: Layout>(
        &mut self,
        starts: &[Way],
        (driving, lot): (Stage, NodeId),
        budget: Cost,
    ) -> Result<(Vec<Traced>, bool), Miss> {
        if !self.suits::<L>(starts) {
            return self.drive_to_lot::<of::Cost>(starts, (driving, lot), budget);
        }
        let (context, lead, horizons) = (self.context, self.context.lead(driving), self.horizons(starts));
        let DriveScratch { roads, lot: scratch, settled, .. } = &mut *self.scratch;
        let roads = roads.get::<RoadScratch<L>>();
        for horizon in horizons {
            let mut target = Lot::new(context, (lot, horizon), (lead, budget), scratch);
            if let Verdict::Done =
                RoadSearch::new(context, starts, lead, &mut target, roads).run(self.car, usize::MAX, settled)?
            {
                let traced = target.arrivals.iter().map(|parked| {
                    let (start, edges) = roads.trace(parked);
                    Traced { start, way: parked.way, edges }
                });
                return Ok((traced.collect(), target.is_cut));
            }
        }
        Ok((Vec::new(), false))
    }
}
