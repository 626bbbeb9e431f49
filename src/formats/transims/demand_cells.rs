//! What the cells of activity and trip files mean, in any layout.

use super::ranges;
use crate::base::{Duration, Id, Time};
use crate::formats::error::Fault;
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Row};
use crate::planner::{Activity, Endpoint, Handling, TimeBounds, Travel};

/// Plan files number travellers from these, so they must be small enough to multiply.
pub fn check_member(id: i64) -> Result<Id, String> {
    if (0..=1_000_000_000_000).contains(&id) {
        Ok(Id::Number(id))
    } else {
        Err(format!("{id} is not an id from 0 to 10^12"))
    }
}

pub fn member(row: &Row<'_>, column: Column) -> Result<Id, Fault> {
    check_member(row.integer(column)?).map_err(|cause| row.fault_in(column, cause))
}

pub fn vehicle(id: i64) -> Option<Id> {
    (id > 0).then_some(Id::Number(id))
}

/// Codes 10 to 12 are car pools of 2, 3, and 4 or more.
pub fn occupants(mode: i64, passengers: usize) -> usize {
    (1 + passengers).max(if (10..=12).contains(&mode) { mode as usize - 8 } else { 1 })
}

/// The code that a trip file would have for an activity's mode and passengers.
pub fn trip_mode(travel: &Travel) -> i64 {
    match (number(&travel.mode), travel.occupants) {
        _ if travel.handling == Handling::Carried => 8,
        (2, occupants @ 2..) => 8 + occupants.min(4) as i64,
        (stated, _) => stated,
    }
}

/// A clock shows the same at the start of the day as at its end.
pub fn around_midnight(mut activity: Activity) -> Activity {
    let midnight = Time::ZERO + Duration::DAY;
    if activity.start.lower == midnight && activity.end.upper < midnight {
        activity.start = TimeBounds::exactly(Time::ZERO);
    } else if activity.end.upper == Time::ZERO && activity.start.lower > Time::ZERO {
        activity.end = TimeBounds::exactly(midnight);
    }
    activity
}

pub fn between(lower: Time, upper: Time) -> Result<TimeBounds, String> {
    let backwards = || format!("the lower bound {lower} is after the upper bound {upper}");
    (lower <= upper).then_some(TimeBounds { lower, upper, shape: None }).ok_or_else(backwards)
}

/// A time, a range `low-high`, or a pair of columns.
pub fn bounds(row: &Row<'_>, lower: Column, upper: Column, unit: TimeUnit) -> Result<TimeBounds, Fault> {
    let Some((low, high)) = row.text(lower).split_once(['-', '–']).filter(|(low, _)| !low.is_empty()) else {
        let low = ranges::start_in(row, lower, unit)?;
        return between(low, row.optional(upper, |row, upper| later_time(row, upper, unit, low))?.unwrap_or(low))
            .map_err(|cause| row.fault_in(upper, cause));
    };
    let time = |text: &str| ranges::start_time(&row.with_point(text.trim())?, unit);
    let high = |low| if low > Time::ZERO { value::time(&row.with_point(high.trim())?, unit) } else { time(high) };
    time(low).and_then(|low| between(low, high(low)?)).map_err(|cause| row.fault_in(lower, cause))
}

/// A time that follows another. `MIDNIGHT` then ends the day, unless the other starts it.
pub fn later_time(row: &Row<'_>, column: Column, unit: TimeUnit, before: Time) -> Result<Time, Fault> {
    if before > Time::ZERO { row.time(column, unit) } else { ranges::start_in(row, column, unit) }
}

pub fn number(id: &Id) -> i64 {
    id.number().unwrap_or(0)
}

pub fn location(endpoint: &Endpoint) -> i64 {
    if let Endpoint::Location(id) = endpoint { number(id) } else { 0 }
}
