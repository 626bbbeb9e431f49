//! What came of a traveller's trips.

use super::conventions::{Conventions, TimeConstraints};
use super::demand::{Person, Trip};
use super::journey::Journey;
use super::problem::Problem;
use crate::base::{Id, Time};

#[derive(Clone, Debug)]
pub struct Outcome {
    pub depart: Time,
    pub deadline: Time,
    pub is_passenger: bool,
    /// It then has a journey with no legs, which no output shows.
    pub is_omitted: bool,
    pub plan: Result<Journey, Problem>,
}

impl Outcome {
    /// Of a traveller who is nobody's passenger.
    pub fn new(depart: Time, deadline: Time, plan: Result<Journey, Problem>) -> Outcome {
        Outcome { depart, deadline, is_passenger: false, is_omitted: false, plan }
    }
}

/// One outcome for each of a person's trips.
#[derive(Clone, Debug, Default)]
pub struct PersonPlan {
    pub outcomes: Vec<Outcome>,
}

/// A traveller with their plans.
#[derive(Clone, Copy)]
pub struct TravellerDay<'a> {
    pub household: &'a Id,
    pub person: &'a Person,
    pub plan: &'a PersonPlan,
}

impl<'a> TravellerDay<'a> {
    /// Those that are not omitted.
    pub fn trips(self) -> impl Iterator<Item = (&'a Trip, &'a Outcome)> {
        self.person.trips.iter().zip(&self.plan.outcomes).filter(|(_, outcome)| !outcome.is_omitted)
    }
}

impl PersonPlan {
    /// When a stay starts and ends, if the traveller's day gets that far. The trip to it must have its outcome.
    pub fn stay_times(&self, person: &Person, index: usize, conventions: &Conventions) -> Option<[Time; 2]> {
        let stay = &person.stays[index];
        let earliest = stay.activity.start.lower;
        let is_drawn = conventions.time_constraints == TimeConstraints::Drawn;
        let arrival = match index.checked_sub(1).map(|trip| &self.outcomes[trip]) {
            Some(Outcome { plan: Ok(journey), .. }) => journey.arrive,
            Some(_) if is_drawn => return None,
            Some(failed) if conventions.skips_over_failures => failed.depart,
            None if conventions.schedule.is_some() && earliest > Time::ZERO => stay.activity.start.middle(),
            _ => earliest,
        };
        let [start, end] = match conventions.schedule {
            Some(schedule) => schedule.stay(&stay.activity, arrival),
            None if is_drawn => [arrival, stay.leave.max(arrival)],
            None => [arrival.max(earliest), stay.leave.max(arrival).max(earliest)],
        };
        let end = self.outcomes.get(index).map_or(end, |next| next.depart);
        Some([start.min(end), end])
    }
}
