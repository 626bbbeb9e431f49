//! The order in which the trips of many households are planned: by mode, time of day and area.
//!
//! No plan depends on it, but searches that follow each other then read the same bounds and travel times, which stay
//! in the processor's cache.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::demand::{Endpoint, Household, Trip};
use super::household::{HouseholdDay, Ready};
use super::outcome::PersonPlan;
use super::recall::{DayRoutes, Recall};
use super::setup::Planner;
use crate::base::Time;
use crate::search::Scratch;

/// As often as the bounds for driving change.
const PERIOD_SECONDS: u32 = 1800;
const AREA_METRES: f64 = 500.0;

/// Trips that share it read much the same.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Locality {
    mode: u64,
    /// Of the day, for a mode that drives.
    period: u32,
    area: u64,
}

/// A household's next trip, in its place in the queue.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    round: u32,
    locality: Locality,
    household: usize,
    person: usize,
}

impl Planner {
    /// For each household, one plan for each person, in their order.
    pub fn plan_households(&self, households: &[Household], scratch: &mut Scratch) -> Vec<Vec<PersonPlan>> {
        let mut days: Vec<_> = households.iter().map(|household| HouseholdDay::new(self, household)).collect();
        self.plan_days(&mut days, scratch);
        days.into_iter().map(|day| day.plans).collect()
    }

    /// The same for households whose routes are remembered, with the routes that they then have.
    pub fn plan_again<'a>(
        &self,
        households: impl Iterator<Item = (&'a Household, &'a DayRoutes)>,
        recall: Recall,
        scratch: &mut Scratch,
    ) -> Vec<(Vec<PersonPlan>, DayRoutes)> {
        let day = |(household, routes)| {
            let mut day = HouseholdDay::new(self, household);
            day.earlier = Some((routes, recall));
            day
        };
        let mut days: Vec<_> = households.map(day).collect();
        self.plan_days(&mut days, scratch);
        days.into_iter().map(|day| (day.plans, DayRoutes::new(day.searches))).collect()
    }

    fn plan_days(&self, days: &mut [HouseholdDay<'_>], scratch: &mut Scratch) {
        let next = |day: &HouseholdDay<'_>, household: usize, now: Queued| {
            let Ready { at, person } = day.whose_turn()?;
            let locality = self.locality(day.next_trip(person), at);
            // A trip whose place has gone by waits for the next round.
            let round = now.round + u32::from(locality < now.locality);
            Some(Reverse(Queued { round, locality, household, person }))
        };
        let first_trips =
            days.iter().enumerate().filter_map(|(household, day)| next(day, household, Queued::default()));
        let mut queue: BinaryHeap<_> = first_trips.collect();
        while let Some(Reverse(now)) = queue.pop() {
            self.engine.cancellation.check();
            let day = &mut days[now.household];
            day.advance(now.person, scratch);
            queue.extend(next(day, now.household, now));
        }
    }

    fn locality(&self, trip: &Trip, ready: Time) -> Locality {
        let period = if self.can_drive(trip) { ready.seconds() / PERIOD_SECONDS } else { 0 };
        Locality { mode: trip.travel.mode.stable_hash(), period, area: self.area(trip).unwrap_or(0) }
    }

    /// A number that is much the same for trips that pass near each other: their middle, on a Z-order curve.
    fn area(&self, trip: &Trip) -> Option<u64> {
        let point = |endpoint: &Endpoint| match endpoint {
            Endpoint::Location(id) => Some(self.locations.get(id)?.at),
            Endpoint::Point(point) => Some(*point),
            Endpoint::Facility(facility) => Some(facility.at),
            Endpoint::Station(_) | Endpoint::Node(_) | Endpoint::Unlisted(_) => None,
        };
        let from = point(&trip.from)?;
        let middle = from.towards(point(&trip.to)?, 0.5);
        let [_, metres] = self.graph().streets.space.metres_per_unit(from);
        let [x, y] = [middle.x, middle.y].map(|units| ((units * metres / AREA_METRES) as i64).cast_unsigned());
        Some((0..16).fold(0, |code, bit| code | (x >> bit & 1) << (2 * bit) | (y >> bit & 1) << (2 * bit + 1)))
    }
}
