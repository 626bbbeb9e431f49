//! `calendar.txt` and `calendar_dates.txt`: which services run on the date, and on the days before it.

use std::ops::RangeInclusive;

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::archive::Archive;
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::{Column, Names, Row, value};

/// The date and the days before it. A trip's times may run to 72:00.
pub const DAYS: usize = 3;

/// Whether something runs on the date, on the day before, and so on.
pub type Days = [bool; DAYS];

pub struct Calendar {
    date: Date,
    services: FxHashMap<Box<str>, Days>,
    /// The first and the last date with any service.
    range: Option<RangeInclusive<Date>>,
}

/// `2014-10-28` or `20141028`.
pub fn parse_date(text: &str) -> Result<Date, String> {
    let has_dashes = text.len() == 10 && text.match_indices('-').map(|(at, _)| at).eq([4, 7]);
    let number = value::integer(&if has_dashes { text.replace('-', "") } else { text.to_owned() });
    let number = number.filter(|number| (10_000_101..=99_991_231).contains(number));
    let date = number
        .and_then(|number| Date::new((number / 10_000) as i16, (number / 100 % 100) as i8, (number % 100) as i8).ok());
    date.ok_or_else(|| format!("expected a date such as 2014-10-28, found {}", quoted(text)))
}

fn date_in(row: &Row<'_>, column: Column) -> Result<Date, Fault> {
    parse_date(row.id_text(column)).map_err(|_| row.expected(column, "a date such as 20141028"))
}

pub fn read(archive: &mut Archive, date: Option<Date>, log: &InputLog) -> Result<Calendar, Fault> {
    let mut calendar = Calendar { date: date.unwrap_or_default(), services: FxHashMap::default(), range: None };
    let has_weeks = calendar.read_weeks(archive, log)?;
    if !(calendar.read_exceptions(archive, log)? || has_weeks) {
        return Err(Fault::in_file(&archive.name, "the feed has neither calendar.txt nor calendar_dates.txt"));
    }
    let no_date = || Fault::in_file(&archive.name, format!("choose a day with --date; {}", calendar.describe_range()));
    date.ok_or_else(no_date)?;
    Ok(calendar)
}

impl Calendar {
    fn dates(&self) -> [Date; DAYS] {
        std::array::from_fn(|back| self.date.saturating_sub(jiff::Span::new().days(back as i64)))
    }

    fn cover(&mut self, first: Date, last: Date) {
        self.range = Some(match &self.range {
            Some(known) => first.min(*known.start())..=last.max(*known.end()),
            None => first..=last,
        });
    }

    fn read_weeks(&mut self, archive: &mut Archive, log: &InputLog) -> Result<bool, Fault> {
        let required: [Names; 10] = [
            &["SERVICE_ID"],
            &["START_DATE"],
            &["END_DATE"],
            &["MONDAY"],
            &["TUESDAY"],
            &["WEDNESDAY"],
            &["THURSDAY"],
            &["FRIDAY"],
            &["SATURDAY"],
            &["SUNDAY"],
        ];
        let Some((mut table, [service, start, end, weekdays @ ..])) = archive.optional("calendar.txt", required)?
        else {
            return Ok(false);
        };
        let dates = self.dates();
        table.for_each(log, |row| {
            let first = date_in(row, start)?;
            let last = date_in(row, end)?;
            let mut week = [false; 7];
            for (runs, column) in week.iter_mut().zip(weekdays) {
                *runs = row.code(column, 0..=1)? == Some(1);
            }
            let days = self.services.entry(row.id_text(service).into()).or_default();
            for (runs, date) in days.iter_mut().zip(dates) {
                *runs |= (first..=last).contains(&date) && week[date.weekday().to_monday_zero_offset() as usize];
            }
            if week.contains(&true) {
                self.cover(first, last);
            }
            Ok(())
        });
        Ok(true)
    }

    fn read_exceptions(&mut self, archive: &mut Archive, log: &InputLog) -> Result<bool, Fault> {
        let required: [Names; 3] = [&["SERVICE_ID"], &["DATE"], &["EXCEPTION_TYPE"]];
        let Some((mut table, [service, date, kind])) = archive.optional("calendar_dates.txt", required)? else {
            return Ok(false);
        };
        let dates = self.dates();
        table.for_each(log, |row| {
            let date = date_in(row, date)?;
            let is_added = row.code(kind, 1..=2)?.ok_or_else(|| row.expected(kind, "1 or 2"))? == 1;
            let days = self.services.entry(row.id_text(service).into()).or_default();
            if let Some(back) = dates.iter().position(|wanted| *wanted == date) {
                days[back] = is_added;
            }
            if is_added {
                self.cover(date, date);
            }
            Ok(())
        });
        Ok(true)
    }

    /// `None` for a service that neither file has.
    pub fn days(&self, service: &str) -> Option<Days> {
        self.services.get(service).copied()
    }

    fn describe_range(&self) -> String {
        let range = self.range.as_ref().map(|range| format!("the feed runs from {} to {}", range.start(), range.end()));
        range.unwrap_or_else(|| "the feed's calendar has no service on any date".to_owned())
    }

    /// `has_trips` counts the date's own, broken ones too. `has_runs` counts those left over from the night before.
    pub fn require_service(&self, feed: &str, has_trips: bool, has_runs: bool, log: &InputLog) -> Result<(), Fault> {
        let date = self.date;
        let weekday = self.date.strftime("%A");
        let range = self.describe_range();
        match (has_trips, has_runs) {
            (true, true) => {}
            (true, false) => return Err(Fault::in_file(feed, format!("every trip on {date} is broken"))),
            (false, true) => {
                log.warn(format!("{feed}: no service on {date} but the last trips of the night before; {range}"))
            }
            (false, false) => return Err(Fault::in_file(feed, format!("no service on {date}, a {weekday}; {range}"))),
        }
        Ok(())
    }
}
