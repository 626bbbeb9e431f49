//! The phases of a trip by the traveller's own car: the walk to it, the drive, and the walk from its lot.
//!
//! Bounds are in the language's own cost, and are read from a hierarchy whose times are the least within a part of the
//! day. A search that may outlast its part starts again with a wider one.

mod attempts;
mod corridor;
mod destination;
mod last_walk;
mod lot;
mod roads;
mod target;

use super::bounds::{Direction, Gauge, Horizon, Potential, PotentialScratch, as_cost};
use super::layout::{ByLayout, Field, Layout, of};
use super::objective::Context;
use super::prices::Cost;
use super::query::Miss;
use super::walk::{Allowance, Errand, FootView, Goal, Pedestrian, Rest, Walker};
use super::way::Way;
use crate::base::{Duration, Letter};
use crate::lang::plan::{Fetch, Parking, Stage};
use crate::network::{EdgeId, NodeId};
use corridor::Corridor;
use destination::DestinationScratch;
use last_walk::LastWalkScratch;
use lot::{Lot, LotScratch};
use roads::{RoadScratch, RoadSearch};
use target::Verdict;

/// A car that is no farther than this is found without bounds.
const NEAR: Duration = Duration::from_seconds(120);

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
