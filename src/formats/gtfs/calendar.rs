//! `calendar.txt` and `calendar_dates.txt`: which services run on the date, and on the days around it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::agency;
use super::archive::Archive;
use super::days::{DAYS, Days, ServiceDay, TODAY, service_days};
use super::ids::other_spellings;
use super::request::Request;
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::{Column, Names, Row, value};

pub struct Calendar {
    pub days: [ServiceDay; DAYS],
    services: FxHashMap<Box<str>, Days>,
    /// The first and the last date with any service.
    range: Option<RangeInclusive<Date>>,
}

/// Whether a service is added or removed on each day.
type Exceptions = [Option<bool>; DAYS];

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

pub fn read(archive: &mut Archive, request: &Request<'_>, log: &InputLog) -> Result<Calendar, Fault> {
    let zone = agency::time_zone(archive, log);
    let days = service_days(request.date.unwrap_or_default(), request.clock.zip(zone.as_ref()).map(Into::into));
    let mut calendar = Calendar { days, services: FxHashMap::default(), range: None };
    let has_weeks = calendar.read_weeks(archive, log)?;
    match calendar.read_exceptions(archive, log)? {
        Some(exceptions) => calendar.apply(&exceptions, archive),
        None if has_weeks => {}
        None => return Err(Fault::in_file(&archive.name, "the feed has neither calendar.txt nor calendar_dates.txt")),
    }
    let no_date = || Fault::in_file(&archive.name, format!("choose a day with --date; {}", calendar.describe_range()));
    request.date.ok_or_else(no_date)?;
    Ok(calendar)
}

/// As `trips.txt` spells them.
fn services_of_trips(archive: &mut Archive) -> FxHashSet<String> {
    let mut services = FxHashSet::default();
    if let Ok((mut table, [service])) = archive.required("trips.txt", [&["SERVICE_ID"]]) {
        while let Some(row) = table.next_row() {
            services.extend(row.ok().map(|row| row.text(service).to_owned()));
        }
    }
    services
}

impl Calendar {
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
        let dates = self.days.map(|day| day.date);
        table.for_each(log, |row| {
            let first = date_in(row, start)?;
            let last = date_in(row, end)?;
            let mut week = [false; 7];
            for (runs, column) in week.iter_mut().zip(weekdays) {
                *runs = row.code(column, 0..=1)? == Some(1);
            }
            let days = self.services.entry(row.text(service).into()).or_default();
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

    fn read_exceptions(
        &mut self,
        archive: &mut Archive,
        log: &InputLog,
    ) -> Result<Option<BTreeMap<String, Exceptions>>, Fault> {
        let required: [Names; 3] = [&["SERVICE_ID"], &["DATE"], &["EXCEPTION_TYPE"]];
        let Some((mut table, [service, date, kind])) = archive.optional("calendar_dates.txt", required)? else {
            return Ok(None);
        };
        let mut by_service = BTreeMap::<String, Exceptions>::new();
        table.for_each(log, |row| {
            let date = date_in(row, date)?;
            let is_added = row.code(kind, 1..=2)?.ok_or_else(|| row.expected(kind, "1 or 2"))? == 1;
            let exceptions = by_service.entry(row.text(service).to_owned()).or_default();
            if let Some(day) = self.days.iter().position(|day| day.date == date) {
                exceptions[day] = Some(is_added);
            }
            if is_added {
                self.cover(date, date);
            }
            Ok(())
        });
        Ok(Some(by_service))
    }

    /// Two spellings of an id are one service, unless any one table has both.
    fn apply(&mut self, by_service: &BTreeMap<String, Exceptions>, archive: &mut Archive) {
        let mut of_trips = None;
        for (service, exceptions) in by_service {
            let is_the_same = |other: &String| {
                self.services.contains_key(&**other)
                    && !self.services.contains_key(&**service)
                    && !by_service.contains_key(other)
                    && {
                        let of_trips: &FxHashSet<String> = of_trips.get_or_insert_with(|| services_of_trips(archive));
                        !(of_trips.contains(service) && of_trips.contains(other))
                    }
            };
            let id = other_spellings(service).find(is_the_same).unwrap_or_else(|| service.clone());
            for (runs, exception) in self.services.entry(id.into()).or_default().iter_mut().zip(exceptions) {
                *runs = exception.unwrap_or(*runs);
            }
        }
    }

    /// `None` for a service that neither file has.
    pub fn days(&self, service: &str) -> Option<Days> {
        let by_other_spelling = || other_spellings(service).find_map(|other| self.services.get(&*other));
        let runs = self.services.get(service).or_else(by_other_spelling)?;
        Some(std::array::from_fn(|day| runs[day] && self.days[day].shift.is_some()))
    }

    fn describe_range(&self) -> String {
        let range = self.range.as_ref().map(|range| format!("the feed runs from {} to {}", range.start(), range.end()));
        range.unwrap_or_else(|| "the feed's calendar has no service on any date".to_owned())
    }

    /// For a feed with no trips of the date's own.
    pub fn describe_idle_day(&self, has_earlier_runs: bool) -> String {
        let date = self.days[TODAY].date;
        let range = self.describe_range();
        match has_earlier_runs {
            true => format!("no service on {date} but the last trips of the night before; {range}"),
            false => format!("no service on {date}, a {}; {range}", date.strftime("%A")),
        }
    }
}
