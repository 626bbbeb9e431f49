//! From a person's activities to their trip requests.

use super::demand::{Activity, Deadline, Person, Stay, TimeBounds, Trip};
use crate::base::{Draw, Duration, Id, Time};

/// What the dialects of input disagree on.
#[derive(Clone, Copy, Debug)]
pub struct Conventions {
    pub numbering: Numbering,
    pub time_constraints: TimeConstraints,
}

#[derive(Clone, Copy, Debug)]
pub enum Numbering {
    /// Trips alone, from 1.
    Trips,
    /// Activities and trips together, from this number.
    TogetherFrom(i64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeConstraints {
    /// The Route Planner chapter's rules. Departures are drawn, a trip may take as long as the bounds could allow,
    /// times outside the bounds are anomalies, and a trip with no plan ends the traveller's day.
    Drawn,
    /// A trip must end within this grace after its latest arrival.
    Strict(Duration),
    Ignored,
}

impl Conventions {
    /// Trips are numbered from 1, and have no deadlines.
    pub const PLAIN: Conventions =
        Conventions { numbering: Numbering::Trips, time_constraints: TimeConstraints::Ignored };

    /// For a trip that should end by `latest`, where it leaves at `earliest` or after.
    pub fn deadline(&self, earliest: Time, latest: Time) -> Deadline {
        match self.time_constraints {
            TimeConstraints::Drawn => Deadline::Within(latest - earliest),
            TimeConstraints::Strict(grace) => Deadline::By(latest + grace),
            TimeConstraints::Ignored => Deadline::None,
        }
    }

    /// `activities` are in order.
    pub fn person(&self, seed: u64, household: &Id, id: Id, mut activities: Vec<Activity>) -> Person {
        roll_past_midnight(&mut activities);
        let own = personal(Draw::from_seed(seed), household, &id);
        let stay = |(activity, index): (Activity, i64)| {
            let draw = own.with(activity.id.cast_unsigned());
            let leave = match self.time_constraints {
                TimeConstraints::Drawn => {
                    activity.end.at(activity.end.shape.map_or(draw.unit(), |shape| draw.beta(shape.alpha, shape.beta)))
                }
                _ => activity.end.middle(),
            };
            let number = match self.numbering {
                Numbering::Trips => index,
                Numbering::TogetherFrom(first) => first + 2 * index,
            };
            Stay { number, activity, leave }
        };
        let stays: Vec<Stay> = activities.into_iter().zip(0..).map(stay).collect();
        let trip = |pair: &[Stay]| {
            let before = &pair[0];
            let next = &pair[1].activity;
            Trip {
                number: before.number + 1,
                from: before.activity.endpoint.clone(),
                to: next.endpoint.clone(),
                depart: before.leave,
                due: next.start.middle(),
                deadline: self.deadline(before.activity.end.lower, next.start.upper),
                mode: next.mode.clone(),
                vehicle: next.vehicle.clone(),
                occupants: next.occupants,
                others: next.others.clone(),
            }
        };
        Person { id, trips: stays.windows(2).map(trip).collect(), stays }
    }
}

/// A clock starts again at midnight, so a time that lies hours before the one ahead of it is on the next day.
fn roll_past_midnight(activities: &mut [Activity]) {
    let is_far_before = |time: TimeBounds, ahead: Time| time.upper + Duration::from_seconds(12 * 3600) < ahead;
    // A first activity may have begun the evening before.
    if let Some(first) = activities.first_mut().filter(|first| is_far_before(first.end, first.start.lower)) {
        first.start = TimeBounds::exactly(Time::ZERO);
    }
    let mut ahead = Time::ZERO;
    for time in activities.iter_mut().flat_map(|activity| [&mut activity.start, &mut activity.end]) {
        if is_far_before(*time, ahead) {
            time.lower += Duration::DAY;
            time.upper += Duration::DAY;
        }
        ahead = time.lower;
    }
}

/// The root of all draws for one traveller.
pub fn personal(seed: Draw, household: &Id, person: &Id) -> Draw {
    seed.with(household.stable_hash()).with(person.stable_hash())
}
