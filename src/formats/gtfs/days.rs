//! The service days that bear on a run, and where each starts on the run's clock.
//!
//! A feed's times count from noon minus 12 hours in its own zone, so its days are not all 24 hours apart.

use jiff::civil::Date;
use jiff::tz::TimeZone;

use crate::base::{Duration, Time};

/// From three days before the date to two after it: a trip's times may run to 72:00, and zones differ by a day at most.
pub const DAYS: usize = 6;
/// The date's place among those.
pub const TODAY: usize = 3;
/// A later day's runs are taken if they start by then.
pub const LAST_START: Time = Time::from_seconds(28 * 3600);
const LONGEST_DAY_SECONDS: i64 = 72 * 3600;

/// Whether something runs on each.
pub type Days = [bool; DAYS];

#[derive(Clone, Copy)]
pub struct ServiceDay {
    pub date: Date,
    /// What to add to its times, in ticks. `None` where none of its runs can fall within the run's day.
    pub shift: Option<i64>,
}

/// `zones` are the run's, and the feed's.
pub fn service_days(date: Date, zones: Option<[&TimeZone; 2]>) -> [ServiceDay; DAYS] {
    let noon = |date: Date, zone: &TimeZone| Some(zone.to_timestamp(date.at(12, 0, 0, 0)).ok()?.as_second());
    std::array::from_fn(|day| {
        let later = day as i64 - TODAY as i64;
        let own_date = date.saturating_add(jiff::Span::new().days(later));
        let by_zones = zones.and_then(|[clock, own]| Some(noon(own_date, own)? - noon(date, clock)?));
        let seconds = by_zones.unwrap_or(later * i64::from(Duration::DAY.seconds()));
        let can_matter = day == TODAY || (-LONGEST_DAY_SECONDS < seconds && seconds <= LAST_START.seconds().into());
        ServiceDay { date: own_date, shift: can_matter.then(|| seconds * i64::from(Duration::from_seconds(1).ticks())) }
    })
}
