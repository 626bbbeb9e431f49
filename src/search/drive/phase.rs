//! The walk to the car, and the drive to a lot.

use super::corridor::Corridor;
use super::destination::DestinationScratch;
use super::from_car::from_car;
use super::last_walk::LastWalkScratch;
use super::lot::{Lot, LotScratch};
use super::roads::{RoadScratch, RoadSearch};
use super::target::{NextStep, Traced};
use crate::base::{Duration, Letter};
use crate::lang::plan::{Parking, Stage, WalkToCar};
use crate::network::NodeId;
use crate::search::bounds::{Interval, Potential, PotentialScratch, as_cost};
use crate::search::cch::{Direction, UNREACHABLE};
use crate::search::costs::Cost;
use crate::search::labels::{ByLayout, Field, Layout, Way, layouts};
use crate::search::query::SearchError;
use crate::search::setup::Context;
use crate::search::walk::{Budget, FootView, Goal, LowerBound, Pedestrian, WalkQuery, WalkSearch};

/// A car that is no farther than this is found without bounds.
const NEAR: Duration = Duration::from_seconds(120);

#[derive(Default)]
pub struct DriveScratch {
    pub(super) roads: ByLayout,
    pub(super) destination: DestinationScratch,
    pub(super) lot: LotScratch,
    pub(super) corridor: Corridor,
    pub(super) potential: PotentialScratch,
    pub(super) walk_search: WalkSearch,
    pub(super) last_walk: LastWalkScratch,
    pub(super) settled: u64,
}

impl DriveScratch {
    pub fn take_settled(&mut self) -> u64 {
        std::mem::take(&mut self.settled)
            + std::mem::take(&mut self.walk_search.settled)
            + self.last_walk.take_settled()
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
pub struct DrivePhase<'a> {
    pub(super) context: Context<'a>,
    pub(super) car: NodeId,
    pub(super) ways: FootView<'a>,
    pub(super) scratch: &'a mut DriveScratch,
}

impl<'a> DrivePhase<'a> {
    /// `None` where the traveller has no car.
    pub fn new(context: Context<'a>, scratch: &'a mut DriveScratch) -> Option<DrivePhase<'a>> {
        let ways = FootView::new(
            context.query.view,
            &context.preprocessing.walk_tables(context.graph(), Letter::WALK).footways,
            &context.preprocessing.bounds.overlay,
        );
        Some(DrivePhase { context, car: context.query.car?, ways, scratch })
    }

    pub(super) fn pedestrian<'b>(context: Context<'b>, ways: &'b FootView<'b>) -> Pedestrian<'b> {
        let overlay = &context.preprocessing.bounds.overlay;
        let prices = &context.objective.prices;
        Pedestrian { ways, overlay, prices, driver: context.query.driver }
    }

    pub(super) fn intervals(&self, starts: &[Way]) -> impl Iterator<Item = Interval> + use<'a> {
        let depart = starts.iter().map(|start| start.time).min().unwrap_or_default();
        let skipped = if self.context.uses_intervals { 0 } else { usize::MAX };
        self.context.preprocessing.bounds.intervals.widening(self.context.graph(), depart, skipped)
    }

    /// The walks from the origin to the car that no other dominates.
    pub fn walk_to_car(&mut self, to_car: WalkToCar, ceiling: Cost) -> Result<Vec<Traced>, SearchError> {
        let (context, query) = (self.context, self.context.query);
        let pedestrian = DrivePhase::pedestrian(context, &self.ways);
        let earliness = context.earliness(to_car.walking);
        let length = pedestrian.prices.length_left(Letter::WALK, Duration::ZERO);
        let budget = Budget { cost: ceiling, time: query.latest() - query.depart, length };
        let origin = Way::setting_out(query.depart);
        let traced = |walk, edges| Traced { start: 0, way: origin.then(walk), edges };
        let is_only_way_in = || self.ways.arcs(self.car, Direction::Backward).all(|arc| arc.to == query.from);
        if to_car.parking == Parking::Adjacent || is_only_way_in() {
            let mut found: Vec<Traced> = Vec::new();
            for (walk, edge) in pedestrian.links_between(query.from, self.car).filter(|(walk, _)| budget.covers(*walk))
            {
                if !found.iter().any(|known| known.way.dominates(origin.then(walk), earliness)) {
                    found.retain(|known| !origin.then(walk).dominates(known.way, earliness));
                    found.push(traced(walk, vec![edge]));
                }
            }
            return Ok(found);
        }
        let DriveScratch { walk_search, potential, .. } = &mut *self.scratch;
        let is_plain = self.ways.footways.go_by_time_alone(pedestrian.prices) && !pedestrian.prices.heeds_foot_hours();
        let goal = if is_plain { Goal::Cheapest(self.car) } else { Goal::EveryWayTo(self.car) };
        let walk_query = WalkQuery::new(query.from, goal, budget, earliness);
        let near = Budget { time: budget.time.min(if is_plain { NEAR } else { Duration::FOREVER }), ..budget };
        walk_search.run(pedestrian, &WalkQuery { budget: near, ..walk_query }, |_| Some(LowerBound::default()))?;
        if is_plain && walk_search.ends().next().is_none() {
            let source = context.potential_source(&context.metrics().walk, Interval::ALWAYS);
            let mut potential = Potential::towards(source, self.car, potential);
            walk_search.run(pedestrian, &walk_query, |vertex| {
                Some(LowerBound { cost: as_cost(potential.at_vertex(vertex))?, time: Duration::ZERO })
            })?;
        }
        Ok(walk_search.ends().map(|end| traced(end.walk, walk_search.edges(pedestrian, end.label))).collect())
    }

    /// Whether labels of a layout can tell these ways apart, and the drives that follow them.
    pub(super) fn suits<L: Layout>(&self, starts: &[Way]) -> bool {
        L::Cost::IS_KEPT || (starts.len() == 1 && self.context.objective.prices.drives_by_time_alone())
    }

    /// No way from the car to the destination costs less, at any time of day.
    pub fn least_to_destination(&mut self) -> Cost {
        let context = self.context;
        let source = context.potential_source(&context.metrics().drive, Interval::ALWAYS);
        let mut potential = Potential::towards(source, context.query.to, &mut self.scratch.potential);
        let drives = context.query.view.edges(self.car).filter(|(_, edge)| edge.is_drive());
        drives.map(|(_, edge)| potential.at_node(edge.to)).min().and_then(as_cost).unwrap_or_default()
    }

    /// Those that the car may get to, and that a ride may follow.
    pub fn lots(&mut self) -> Vec<ParkAndRideLot> {
        let (context, view) = (self.context, self.context.query.view);
        let overlay = &context.preprocessing.bounds.overlay;
        let streets = &view.graph.streets;
        let mut times = from_car(context, &context.metrics().road_time, &mut self.scratch.potential);
        let prices = &context.objective.prices;
        let rate = prices.rate_range(Letter::CAR).least;
        let least = |lot: &NodeId| {
            let roads = overlay.incoming[lot.index()].iter().filter_map(|into| view.edge(into.edge).part());
            let from_tails = roads.map(|part| times.at_vertex(overlay.junction(streets.tail(part.road))));
            let is_on_own_link = view.added_edges().any(|added| added.edge.to == *lot);
            let time = from_tails.chain(is_on_own_link.then_some(0)).min().filter(|time| *time < UNREACHABLE)?;
            let parking = prices.parking(context.query, *lot).cost;
            Some(ParkAndRideLot { node: *lot, least_drive: Cost::of(Duration::from_ticks(time), rate) + parking })
        };
        overlay.park_and_ride.iter().filter(|lot| prices.allows_lot(context.query, **lot)).filter_map(least).collect()
    }

    /// The ways into a lot that no other dominates and that cost no more than `budget`.
    pub fn drive_to_lot<L: Layout>(
        &mut self,
        starts: &[Way],
        driving: Stage,
        lot: NodeId,
        budget: Cost,
    ) -> Result<LotArrivals, SearchError> {
        if !self.suits::<L>(starts) {
            return self.drive_to_lot::<layouts::Cost>(starts, driving, lot, budget);
        }
        let context = self.context;
        let earliness = self.context.earliness(driving);
        let intervals = self.intervals(starts);
        let DriveScratch { roads, lot: scratch, settled, .. } = &mut *self.scratch;
        let roads = roads.get::<RoadScratch<L>>();
        for interval in intervals {
            let mut target = Lot::new(context, lot, interval, earliness, budget, scratch);
            if let NextStep::Done =
                RoadSearch::new(context, starts, earliness, &mut target, roads).run(self.car, usize::MAX, settled)?
            {
                let drives = target.arrivals.iter().map(|parked| roads.trace(parked)).collect();
                return Ok(LotArrivals { drives, is_cut: target.is_cut });
            }
        }
        Ok(LotArrivals::default())
    }
}
