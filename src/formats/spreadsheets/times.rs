//! The time columns of a user's table: clock times, bare numbers, and ISO 8601 date-times.

use std::sync::atomic::{AtomicU32, Ordering};

use jiff::civil::Date;
use jiff::fmt::temporal::{Pieces, PiecesOffset};
use jiff::tz::TimeZone;

use crate::base::Time;
use crate::formats::error::{Fault, quoted};
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Row};

/// Where no bare number is above these, they are more likely hours, or minutes, than seconds.
const MOST_HOURS: u32 = 48;
const MOST_MINUTES: u32 = MOST_HOURS * 60;
/// Spreadsheets count days from this.
const DAY_ZERO: Date = jiff::civil::date(1899, 12, 30);
const FLAG: &str = "--time-unit hours, minutes or seconds";

pub struct TimeReader {
    /// Without it, seconds.
    unit: Option<TimeUnit>,
    date: Option<Date>,
    clock: Option<TimeZone>,
    least_number: AtomicU32,
    greatest_number: AtomicU32,
}

impl TimeReader {
    pub fn new(unit: Option<TimeUnit>, date: Option<Date>, clock: Option<TimeZone>) -> TimeReader {
        TimeReader { unit, date, clock, least_number: AtomicU32::new(u32::MAX), greatest_number: AtomicU32::new(0) }
    }

    pub fn time(&self, row: &Row<'_>, column: Column) -> Result<Time, Fault> {
        let text = row.text(column);
        if text.get(..4).and_then(value::digits).is_some() && text[4..].starts_with('-') {
            return self.date_time(text).map_err(|cause| row.fault_in(column, format!("{} {cause}", quoted(text))));
        }
        let is_number = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
        match self.unit {
            Some(unit) if is_number => {
                let text = row.with_point(text).map_err(|cause| row.fault_in(column, cause))?;
                let seconds = value::seconds(&text, unit).filter(|seconds| *seconds <= Time::MAX_INPUT_SECONDS.into());
                let wanted = || row.expected(column, "a time within 30 days, in the unit that --time-unit gives");
                seconds.map(Time::from_fractional_seconds).ok_or_else(wanted)
            }
            Some(unit) => row.time(column, unit),
            None => {
                let time = row.time(column, TimeUnit::Seconds)?;
                row.clock_or_seconds(column).map_err(|_| {
                    row.fault_in(
                        column,
                        format!("{} is ambiguous: write a clock time such as 8:30, or give {FLAG}", quoted(text)),
                    )
                })?;
                if is_number {
                    self.least_number.fetch_min(time.seconds(), Ordering::Relaxed);
                    self.greatest_number.fetch_max(time.seconds(), Ordering::Relaxed);
                }
                Ok(time)
            }
        }
    }

    /// One with no offset is by the run's clock.
    fn date_time(&self, text: &str) -> Result<Time, String> {
        let pieces = Pieces::parse(text)
            .ok()
            .and_then(|pieces| Some((pieces.date().to_datetime(pieces.time()?), pieces.offset())));
        let (mut moment, offset) = pieces.ok_or("is no date and time such as 2024-03-05T08:30:00")?;
        let date = self.date.ok_or("has a date, so the run needs --date")?;
        let out_of_range = |error| format!("is out of range: {error}");
        let mut instant = self.clock.as_ref().and_then(|clock| clock.to_timestamp(moment).ok());
        if let Some(offset) = offset.as_ref().map(PiecesOffset::to_numeric_offset) {
            let clock = self
                .clock
                .as_ref()
                .ok_or("has an offset, but no feed gives the run's time zone; write the local time alone")?;
            moment = clock.to_datetime(*instant.insert(offset.to_timestamp(moment).map_err(out_of_range)?));
        }
        // As in a feed, times count from noon minus 12 hours.
        let noon = date.at(12, 0, 0, 0);
        let by_zone = instant.zip(self.clock.as_ref().and_then(|clock| clock.to_timestamp(noon).ok()));
        let since_noon = by_zone.map_or(moment.duration_since(noon), |(instant, noon)| instant.duration_since(noon));
        match (since_noon.as_secs_f64() + 12.0 * 3600.0).max(0.0) {
            _ if moment.date() < date => Err(format!("is before the run's date, {date}")),
            seconds if seconds > Time::MAX_INPUT_SECONDS.into() => {
                Err(format!("is more than 30 days after the run's date, {date}"))
            }
            seconds => Ok(Time::from_fractional_seconds(seconds)),
        }
    }

    /// Once all has been read.
    pub fn doubt(&self) -> Option<String> {
        let greatest = self.greatest_number.load(Ordering::Relaxed);
        let is_about_the_date = |number: u32| {
            self.date.is_some_and(|date| {
                (0..=1).contains(&(i64::from(number) - date.duration_since(DAY_ZERO).as_hours() / 24))
            })
        };
        if is_about_the_date(self.least_number.load(Ordering::Relaxed)) && is_about_the_date(greatest) {
            return Some(
                "its times are taken as seconds, but they may be a spreadsheet's dates; save them as text".to_owned(),
            );
        }
        let likely = match greatest {
            1..=MOST_HOURS => "hours",
            _ if (1..=MOST_MINUTES).contains(&greatest) => "minutes",
            _ => return None,
        };
        Some(format!(
            "its times are taken as seconds, but none is above {greatest}, so they may be {likely}; give {FLAG}"
        ))
    }
}
