//! From a person's activities to their trip requests.

use super::conventions::{Conventions, Numbering, TimeConstraints};
use super::demand::{Activity, Person, Stay, TimeBounds, Trip};
use crate::base::{Draw, Duration, Id, Time};

impl Conventions {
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
                deadline: self.deadline(
                    before.activity.end.lower,
                    if self.is_due_midway { next.start.middle() } else { next.start.upper },
                ),
                travel: next.travel.clone(),
            }
        };
        Person { id, trips: stays.windows(2).map(trip).collect(), stays, record: None }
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
