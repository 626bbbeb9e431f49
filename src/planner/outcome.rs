//! What came of a traveller's trips.

use super::day::TimeConstraints;
use super::demand::Person;
use super::journey::Journey;
use super::problem::Problem;
use crate::base::{Id, Time};

#[derive(Clone, Debug)]
pub struct Outcome {
    pub depart: Time,
    pub deadline: Time,
    pub is_passenger: bool,
    pub plan: Result<Journey, Problem>,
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

impl PersonPlan {
    /// When a stay starts and ends, if the traveller's day gets that far.
    pub fn stay_times(&self, person: &Person, index: usize, time_constraints: TimeConstraints) -> Option<[Time; 2]> {
        let stay = &person.stays[index];
        let arrival = index.checked_sub(1).map(|trip| self.outcomes[trip].plan.as_ref().map(|journey| journey.arrive));
        let start = match (arrival, time_constraints) {
            (Some(Ok(arrive)), TimeConstraints::Drawn) => arrive,
            (Some(Err(_)), TimeConstraints::Drawn) => return None,
            (Some(Ok(arrive)), _) => arrive.max(stay.activity.start.lower),
            _ => stay.activity.start.lower,
        };
        let end = self.outcomes.get(index).map_or(stay.leave.max(start), |next| next.depart);
        Some([start.min(end), end])
    }
}
