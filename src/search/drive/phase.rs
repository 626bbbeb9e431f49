//! The walk to the car, and the drive to a lot.

use super::corridor::Corridor;
use super::destination::DestinationScratch;
use super::from_car::from_car;
use super::last_walk::LastWalkScratch;
use super::lot::{Lot, LotScratch};
use super::roads::{RoadScratch, RoadSearch};
use super::target::{Traced, Verdict};
use crate::base::{Duration, Letter};
use crate::lang::plan::{Fetch, Parking, Stage};
use crate::network::NodeId;
use crate::search::bounds::{Horizon, Potential, PotentialScratch, as_cost};
use crate::search::cch::{Direction, UNREACHABLE};
use crate::search::costs::Cost;
use crate::search::labels::{ByLayout, Field, Layout, Way, layouts};
use crate::search::query::Miss;
use crate::search::setup::Context;
use crate::search::walk::{Allowance, Errand, FootView, Goal, Pedestrian, Rest, Walker};

/// A car that is no farther than this is found without bounds.
const NEAR: Duration = Duration::from_seconds(120);

#[derive(Default)]
pub struct DriveScratch {
    pub(super) roads: ByLayout,
    pub(super) destination: DestinationScratch,
    pub(super) lot: LotScratch,
    pub(super) corridor: Corridor,
    pub(super) potential: PotentialScratch,
    pub(super) walker: Walker,
    pub(super) last_walk: LastWalkScratch,
    pub(super) settled: u64,
}

impl DriveScratch {
    pub fn take_settled(&mut self) -> u64 {
        std::mem::take(&mut self.settled) + std::mem::take(&mut self.walker.settled) + self.last_walk.take_settled()
    }
}

pub struct ParkAndRideLot {
    pub node: NodeId,
    /// No drive there costs less.
    pub least_drive: Cost,
}

#[derive(Default)]
pub struct LotArrivals {
    pub drives: Vec<Traced>,
    /// Whether the budget left out others.
    pub is_cut: bool,
}

/// One trip's car.
pub struct Motorist<'a> {
    pub(super) context: Context<'a>,
    pub(super) car: NodeId,
    pub(super) ways: FootView<'a>,
    pub(super) scratch: &'a mut DriveScratch,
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

    pub(super) fn pedestrian<'b>(context: Context<'b>, ways: &'b FootView<'b>) -> Pedestrian<'b> {
        let skeleton = &context.preprocessing.bounds.skeleton;
        let prices = &context.objective.prices;
        Pedestrian { ways, skeleton, prices, driver: context.query.driver }
    }

    pub(super) fn horizons(&self, starts: &[Way]) -> impl Iterator<Item = Horizon> + use<'a> {
        let depart = starts.iter().map(|start| start.time).min().unwrap_or_default();
        let skipped = if self.context.uses_horizons { 0 } else { usize::MAX };
        self.context.preprocessing.bounds.horizons.widening(self.context.graph(), depart, skipped)
    }

    /// The walks from the origin to the car that no other beats.
    pub fn fetch(&mut self, fetch: Fetch, ceiling: Cost) -> Result<Vec<Traced>, Miss> {
        let (context, query) = (self.context, self.context.query);
        let who = Motorist::pedestrian(context, &self.ways);
        let lead = context.lead(fetch.walking);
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
        let DriveScratch { walker, potential, .. } = &mut *self.scratch;
        let is_plain = self.ways.footways.go_by_time_alone(who.prices);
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
        Ok(walker.ends().map(|end| traced(end.walk, walker.edges(who, end.label))).collect())
    }

    /// Whether labels of a layout can tell these ways apart, and the drives that follow them.
    pub(super) fn suits<L: Layout>(&self, starts: &[Way]) -> bool {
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

    /// Those that the car may get to.
    pub fn lots(&mut self) -> Vec<ParkAndRideLot> {
        let (context, view) = (self.context, self.context.query.view);
        let skeleton = &context.preprocessing.bounds.skeleton;
        let streets = &view.graph.streets;
        let mut times = from_car(context, &context.gauges().road_time, &mut self.scratch.potential);
        let rate = context.objective.prices.rate_range(Letter::CAR).least;
        let least = |lot: &NodeId| {
            let roads = skeleton.incoming[lot.index()].iter().filter_map(|into| view.edge(into.edge).part());
            let from_tails = roads.map(|part| times.at_site(skeleton.junction(streets.tail(part.road))));
            let is_on_own_link = view.added_edges().any(|added| added.edge.to == *lot);
            let time = from_tails.chain(is_on_own_link.then_some(0)).min().filter(|time| *time < UNREACHABLE)?;
            Some(ParkAndRideLot { node: *lot, least_drive: Cost::of(Duration::from_ticks(time), rate) })
        };
        skeleton.park_and_ride.iter().filter_map(least).collect()
    }

    /// The ways into a lot that no other beats and that cost no more than `budget`.
    pub fn drive_to_lot<L: Layout>(
        &mut self,
        starts: &[Way],
        driving: Stage,
        lot: NodeId,
        budget: Cost,
    ) -> Result<LotArrivals, Miss> {
        if !self.suits::<L>(starts) {
            return self.drive_to_lot::<layouts::Cost>(starts, driving, lot, budget);
        }
        let context = self.context;
        let lead = self.context.lead(driving);
        let horizons = self.horizons(starts);
        let DriveScratch { roads, lot: scratch, settled, .. } = &mut *self.scratch;
        let roads = roads.get::<RoadScratch<L>>();
        for horizon in horizons {
            let mut target = Lot::new(context, lot, horizon, lead, budget, scratch);
            if let Verdict::Done =
                RoadSearch::new(context, starts, lead, &mut target, roads).run(self.car, usize::MAX, settled)?
            {
                let drives = target.arrivals.iter().map(|parked| roads.trace(parked)).collect();
                return Ok(LotArrivals { drives, is_cut: target.is_cut });
            }
        }
        Ok(LotArrivals::default())
    }
}
