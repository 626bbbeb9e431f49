//! The Route Planner chapter's four anomalies (section 5.6.4), read off a person's plan.

use super::conventions::Conventions;
use super::demand::Person;
use super::outcome::PersonPlan;
use super::problem::Cause;
use crate::base::Time;

/// By its code in a problem record.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ActivityTime {
    Start = 0,
    End = 1,
    Duration = 2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anomaly {
    NoPath,
    /// In whole seconds.
    InvalidTime {
        which: ActivityTime,
        lower: u32,
        upper: u32,
        actual: u32,
    },
    InvalidSharedRide,
    InvalidSharedRideTime {
        arrive: Time,
        latest_start: Time,
        stop: Time,
    },
}

/// In order, each with the index of the stay that it concerns. For a trip's problem, that is the stay it leads to.
pub fn anomalies(person: &Person, plan: &PersonPlan, conventions: &Conventions) -> Vec<(usize, Anomaly)> {
    let mut found = Vec::new();
    for index in 0..=person.trips.len() {
        let trip = index.checked_sub(1).map(|trip| &plan.outcomes[trip]);
        match trip.and_then(|trip| trip.plan.as_ref().err()) {
            Some(problem) if problem.cause == Cause::Skipped => break,
            Some(problem) if problem.cause == Cause::SharedRide => found.push((index, Anomaly::InvalidSharedRide)),
            Some(_) => found.push((index, Anomaly::NoPath)),
            None => {}
        }
        let Some(stay) = person.stays.get(index) else { continue };
        let Some([start, end]) = plan.stay_times(person, index, conventions) else { break };
        let activity = &stay.activity;
        if trip.is_some_and(|trip| trip.is_passenger) && start.seconds() > activity.start.upper.seconds() {
            found.push((
                index,
                Anomaly::InvalidSharedRideTime { arrive: start, latest_start: activity.start.upper, stop: stay.leave },
            ));
            continue;
        }
        for (which, bounds, actual) in [
            (ActivityTime::Start, activity.start, start.seconds()),
            (ActivityTime::End, activity.end, end.seconds()),
            (ActivityTime::Duration, activity.duration, end.seconds() - start.seconds()),
        ] {
            let (lower, upper) = (bounds.lower.seconds(), bounds.upper.seconds());
            if !(lower..=upper).contains(&actual) {
                found.push((index, Anomaly::InvalidTime { which, lower, upper, actual }));
            }
        }
    }
    found
}
