//! What the dialects of input disagree on.

use std::sync::Arc;

use super::demand::{Activity, Deadline};
use crate::base::{Duration, Id, Time, Window};

#[derive(Clone, Debug)]
pub struct Conventions {
    pub numbering: Numbering,
    pub time_constraints: TimeConstraints,
    /// Whether a trip must end by the middle of the next activity's start bounds, and not by the latest start.
    pub is_due_midway: bool,
    /// Without it, an activity ends by its end bounds alone.
    pub schedule: Option<Schedule>,
    /// Whether a household's people are planned one after another. No car is then in use, one that the person before
    /// left elsewhere is back in its own lot, and a trip that follows no activity leaves when it says.
    pub plans_people_in_turn: bool,
    /// Whether any vehicle with passengers counts as a car pool, and not only a car.
    pub pools_any_vehicle: bool,
    /// Whether a move without a path has a deadline too.
    pub unrouted_can_be_late: bool,
    pub drives_must_pass_a_node: bool,
    /// Whether an arrival is cut to seconds before the next departure is worked out from it.
    pub counts_whole_seconds: bool,
    /// The modes that do without their drive, where the car already stands where it could end.
    pub optional_drives: Vec<(Id, DriveEnd)>,
    /// Whether a trip that fails takes its traveller and their car to its destination at once.
    pub skips_over_failures: bool,
    /// A trip that starts at any other time is omitted.
    pub departures: Option<Arc<[Window]>>,
}

/// Where a mode's drive ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DriveEnd {
    Destination,
    ParkAndRideLot,
    DropOff,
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

/// Activities last as long as their durations say.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// Whether one starts on arrival, and ends when it will, whatever its bounds.
    pub adjusts: bool,
    /// Whether one is cut short to end within its bounds. It is then left out of the plans.
    pub cuts: bool,
}

/// One that is cut short still lasts this long.
const SHORTEST_STAY: Duration = Duration::from_seconds(60);

impl Schedule {
    /// When an activity starts and ends.
    pub fn stay(self, activity: &Activity, arrival: Time) -> [Time; 2] {
        let start = if self.adjusts { arrival } else { arrival.max(activity.start.lower) };
        let end = start + activity.usual_duration();
        let least = if self.cuts { SHORTEST_STAY } else { activity.duration.lower - Time::ZERO };
        match end {
            _ if self.adjusts && !self.cuts => [start, end],
            _ if end > activity.end.upper => [start, activity.end.upper.max(start + least)],
            _ if self.cuts => [start, end],
            _ => [start, end.max(activity.end.lower)],
        }
    }
}

impl Conventions {
    /// Trips are numbered from 1, and have no deadlines.
    pub const PLAIN: Conventions = Conventions {
        numbering: Numbering::Trips,
        time_constraints: TimeConstraints::Ignored,
        is_due_midway: false,
        schedule: None,
        plans_people_in_turn: false,
        pools_any_vehicle: false,
        unrouted_can_be_late: false,
        drives_must_pass_a_node: false,
        counts_whole_seconds: false,
        optional_drives: Vec::new(),
        skips_over_failures: false,
        departures: None,
    };

    /// For a trip that should end by `latest`, where it leaves at `earliest` or after.
    pub fn deadline(&self, earliest: Time, latest: Time) -> Deadline {
        match self.time_constraints {
            TimeConstraints::Drawn => Deadline::Within(latest - earliest),
            TimeConstraints::Strict(grace) => Deadline::By(latest + grace),
            TimeConstraints::Ignored => Deadline::None,
        }
    }

    pub fn selects_time(&self, time: Time) -> bool {
        self.departures.as_ref().is_none_or(|windows| windows.iter().any(|window| window.contains(time)))
    }
}
