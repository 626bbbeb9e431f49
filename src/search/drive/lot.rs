//! The target of a drive that rides will follow: one lot, by every way that no other dominates.
//!
//! Time and distance each have a bound of their own, since a way may be wanted for either.

use super::target::{NextStep, Parked, Target, drives_into};
use crate::base::{Duration, Letter, Time};
use crate::network::{NodeId, RoadId};
use crate::search::bounds::{Interval, Potential, PotentialScratch, as_cost};
use crate::search::cch::UNREACHABLE;
use crate::search::costs::Cost;
use crate::search::labels::{EarlinessCost, Way};
use crate::search::overlay::VertexId;
use crate::search::query::SearchError;
use crate::search::setup::{Context, Road};

#[derive(Default)]
pub struct LotScratch {
    time: PotentialScratch,
    distance: PotentialScratch,
}

pub struct Lot<'a> {
    lot: NodeId,
    roads: Vec<RoadId>,
    time: Potential<'a>,
    distance: Option<Potential<'a>>,
    /// The least that a tick of driving costs.
    rate: u32,
    parking: Cost,
    earliness: EarlinessCost,
    budget: Cost,
    /// After this, the bounds on time do not hold.
    valid_until: Time,
    must_widen: bool,
    /// Whether the budget has left out a way.
    pub is_cut: bool,
    pub arrivals: Vec<Parked>,
}

impl<'a> Lot<'a> {
    pub fn new(
        context: Context<'a>,
        lot: NodeId,
        interval: Interval,
        earliness: EarlinessCost,
        budget: Cost,
        LotScratch { time, distance }: &'a mut LotScratch,
    ) -> Lot<'a> {
        let metrics = context.metrics();
        let by_distance = context.potential_source(&metrics.road_distance, Interval::ALWAYS);
        Lot {
            lot,
            roads: drives_into(context, lot).map(|drive| drive.road).collect(),
            time: Potential::towards(context.potential_source(&metrics.road_time, interval), lot, time),
            distance: (by_distance.metric.rates.per_metre_driven > 0)
                .then(|| Potential::towards(by_distance, lot, distance)),
            rate: context.objective.prices.rate_range(Letter::CAR).least,
            parking: context.objective.prices.parking(context.query, lot).cost,
            earliness,
            budget,
            valid_until: interval.window.end,
            must_widen: false,
            is_cut: false,
            arrivals: Vec::new(),
        }
    }

    #[inline]
    fn distance(&mut self, junction: VertexId) -> Option<Cost> {
        self.distance.as_mut().map_or(Some(Cost::ZERO), |distance| as_cost(distance.at_vertex(junction)))
    }

    #[inline]
    fn is_needless(&mut self, way: Way) -> bool {
        let is_dominated = self.arrivals.iter().any(|known| known.way.dominates(way, self.earliness));
        self.is_cut |= !is_dominated && way.cost > self.budget;
        is_dominated || way.cost > self.budget
    }
}

impl Target for Lot<'_> {
    #[inline]
    fn to_go(&mut self, junction: VertexId) -> Option<Cost> {
        let time = Some(self.time.at_vertex(junction)).filter(|time| *time < UNREACHABLE)?;
        Some(Cost::of(Duration::from_ticks(time), self.rate) + self.distance(junction)? + self.parking)
    }

    #[inline]
    fn rules_out(&mut self, way: Way, junction: VertexId) -> bool {
        let bound = way.time + Duration::from_ticks(self.time.at_vertex(junction));
        let time = bound.min(self.valid_until).max(way.time);
        let cost = way.cost
            + Cost::of(time - way.time, self.rate)
            + self.distance(junction).unwrap_or_default()
            + self.parking;
        let is_needless = self.is_needless(Way { time, cost, ..way });
        self.must_widen |= !is_needless && bound > self.valid_until;
        is_needless
    }

    #[inline]
    fn bound_along(&mut self, road: &Road, _: VertexId) -> Option<Cost> {
        self.roads.contains(&road.id).then_some(self.parking)
    }

    fn bound_from(&mut self, lot: NodeId) -> Option<Cost> {
        (lot == self.lot).then_some(Cost::ZERO)
    }

    fn park(&mut self, parked: Parked, _: Cost) -> Result<Option<Cost>, SearchError> {
        if !self.is_needless(parked.way) {
            self.arrivals.retain(|known| !parked.way.dominates(known.way, self.earliness));
            self.arrivals.push(parked);
        }
        Ok(None)
    }

    /// Its keys may be too high once the bounds have ceased to hold, so it rules ways out only one by one.
    fn ceiling(&self) -> Cost {
        Cost::UNLIMITED
    }

    #[inline]
    fn judge(&mut self, _: Option<Cost>) -> NextStep {
        if self.must_widen { NextStep::Widen } else { NextStep::GoOn }
    }

    fn last_roads(&self) -> Option<&[RoadId]> {
        Some(&self.roads)
    }
}
