//! Activity files in their three layouts, trip files, and the household list.

use rustc_hash::FxHashSet;

use super::control::{Control, uncommented};
use super::settings::{self, TimeFormat};
use crate::base::{Duration, Id, Time};
use crate::formats::demand::{Demand, Entry, Opener, Parser, Record};
use crate::formats::error::{Fault, quoted};
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Lines, Names, Row, Source, Table};
use crate::planner::{Activity, Customs, Deadline, Spot, Spread, Trip};

pub const HOUSEHOLD: Names = &["HHOLD", "HOUSEHOLD", "HHID", "HH_ID", "HH"];
pub const VEHICLE: Names = &["VEHICLE", "VEHID", "VEH_ID", "VEH"];
const PERSON: Names = &["PERSON", "PERID", "PER_ID", "MEMBER"];
const MODE: Names = &["MODE"];

pub fn demand(control: &Control<'_>, seed: u64) -> Result<Demand, Fault> {
    let (customs, unit) = (settings::customs(control), TimeFormat::of(control).unit());
    let (path, open, unique): (_, Opener, _) =
        match (control.input(&["ACTIVITY_FILE"])?, control.input(&["TRIP_FILE"])?) {
            (Some(path), None) => (path, Box::new(move |source| open_activities(source, unit)), "ACTIVITY"),
            (None, Some(path)) => (path, Box::new(move |source| open_trips(source, unit, customs)), "TRIP"),
            (None, None) => return Err(control.fault("ACTIVITY_FILE", "this key or TRIP_FILE is required")),
            (Some(_), Some(_)) => {
                return Err(
                    control.fault("TRIP_FILE", "give this or ACTIVITY_FILE, and route the other in a run of its own")
                );
            }
        };
    let selection = control.source(&["HOUSEHOLD_LIST"])?.map(|source| household_list(control, source)).transpose()?;
    Ok(Demand { path, open, unique: Some(unique), customs, seed, selection })
}

/// Ids, any number to a line, perhaps below a heading.
fn household_list(control: &Control<'_>, source: Source<'_>) -> Result<FxHashSet<Id>, Fault> {
    let (mut lines, mut households) = (Lines::new(source)?, FxHashSet::default());
    let name = lines.name.clone();
    while let Some((number, line)) = lines.next_line()? {
        let words = uncommented(line).split(|character: char| character.is_whitespace() || ",;\"".contains(character));
        let mut words = words.filter(|word| !word.is_empty()).peekable();
        if households.is_empty()
            && number < 10
            && words.peek().is_some_and(|word| word.starts_with(char::is_alphabetic))
        {
            continue;
        }
        for word in words {
            let id = value::integer(word)
                .ok_or_else(|| Fault::at(&name, number, format!("expected a household's id, found {}", quoted(word))));
            households.extend(control.intake.keep(id).map(Id::Number));
        }
    }
    Ok(households)
}

/// Plan files number travellers from these, so they must be small enough to multiply.
fn check_member(id: i64) -> Result<Id, String> {
    if (0..=1_000_000_000_000).contains(&id) {
        Ok(Id::Number(id))
    } else {
        Err(format!("{id} is not an id from 0 to 10^12"))
    }
}

fn member(row: &Row<'_>, column: Column) -> Result<Id, Fault> {
    check_member(row.integer(column)?).map_err(|cause| row.fault_in(column, cause))
}

fn vehicle(id: i64) -> Option<Id> {
    (id > 0).then_some(Id::Number(id))
}

/// Codes 10 to 12 are car pools of 2, 3, and 4 or more.
fn occupants(mode: i64, passengers: usize) -> usize {
    (1 + passengers).max(if (10..=12).contains(&mode) { mode as usize - 8 } else { 1 })
}

fn open_trips(source: Source<'static>, unit: TimeUnit, customs: Customs) -> Result<(Table<'static>, Parser), Fault> {
    let required = [HOUSEHOLD, PERSON, &["TRIP"], MODE, &["START", "START_TIME"], &["ORIGIN"], &["DESTINATION"]];
    let (table, [household, person, number, mode, start, origin, destination]) = Table::open(source, required)?;
    let [car, arrive] = [VEHICLE, &["ARRIVE", "END", "END_TIME"]].map(|names| table.column(names));
    let parse = move |row: &Row<'_>| {
        let (number, mode, depart) = (row.integer(number)?, row.integer(mode)?, row.time(start, unit)?);
        let due = row.optional(arrive, |row, arrive| row.time(arrive, unit))?;
        let trip = Trip {
            number,
            from: Spot::Location(Id::Number(row.integer(origin)?)),
            to: Spot::Location(Id::Number(row.integer(destination)?)),
            depart,
            due: due.unwrap_or(depart),
            deadline: due.map_or(Deadline::None, |due| customs.deadline(depart, due)),
            mode: Id::Number(mode),
            vehicle: row.optional(car, Row::integer)?.and_then(vehicle),
            occupants: occupants(mode, 0),
            others: Vec::new(),
        };
        Ok(Record {
            household: member(row, household)?,
            person: member(row, person)?,
            order: (number, 0),
            line: row.line,
            entry: Entry::Trip(trip),
        })
    };
    Ok((table, Box::new(parse)))
}

fn open_activities(source: Source<'static>, unit: TimeUnit) -> Result<(Table<'static>, Parser), Fault> {
    let required = [HOUSEHOLD, PERSON, &["ACTIVITY", "ACTNO", "ACT"]];
    let (mut table, [household, person, number]) =
        Table::open_or_assume(source, required, &["HHID", "PERID", "ACTNO"])?;
    // The names of Table 5.1 have spaces in them, so where spaces separate, only the order of the values tells.
    let is_chapter_header = table.column(&["ACTTYP"]).exists();
    if is_chapter_header {
        table.allow_long_rows();
    }
    if !table.column(MODE).exists() && !table.has_header() || (is_chapter_header && table.is_spaced()) {
        return Ok((table, Box::new(move |row| Fields::of(row)?.activity(unit))));
    }
    let [mode, location, start, end] = table.require([
        MODE,
        &["LOCATION", "LOC"],
        &["START_MIN", "START", "START_TIME", "ST_TIME"],
        &["END_MIN", "END", "END_TIME", "END_T"],
    ])?;
    let optional: [Names; 7] = [
        &["START_MAX"],
        &["END_MAX"],
        &["TIME_MIN", "DURATION_MIN", "DURATION", "DUR_TIM", "DUR_TIME"],
        &["TIME_MAX", "DURATION_MAX"],
        VEHICLE,
        &["PASSENGERS", "NUM_PASS"],
        &["OTHERSID", "OTHERS_ID", "OTHERS"],
    ];
    let [latest_start, latest_end, duration, longest, car, passengers, others] =
        optional.map(|names| table.column(names));
    let others_cells = if table.is_last(others) { usize::MAX } else { 1 };
    if table.is_last(others) {
        table.allow_long_rows();
    }
    let parse = move |row: &Row<'_>| {
        let (id, mode) = (row.integer(number)?, row.integer(mode)?);
        let listed = row.cells_from(others).take(others_cells).flat_map(|cell| cell.split([' ', ',', ';', '/']));
        let other = |word| {
            value::integer(word).map(Id::Number).ok_or_else(|| row.expected(others, "the ids of other travellers"))
        };
        let any_length = Spread { upper: Time::NEVER, ..Spread::default() };
        let activity = Activity {
            id,
            spot: Spot::Location(Id::Number(row.integer(location)?)),
            start: bounds(row, start, latest_start, unit)?,
            end: bounds(row, end, latest_end, unit)?,
            duration: row
                .optional(duration, |row, duration| bounds(row, duration, longest, unit))?
                .unwrap_or(any_length),
            mode: Id::Number(mode),
            vehicle: row.optional(car, Row::integer)?.and_then(vehicle),
            occupants: occupants(mode, row.optional(passengers, Row::count)?.unwrap_or(0)),
            others: listed.filter(|word| !["", "-"].contains(word)).map(other).collect::<Result<_, _>>()?,
        };
        let entry = Entry::Activity(around_midnight(activity));
        Ok(Record {
            household: member(row, household)?,
            person: member(row, person)?,
            order: (id, 0),
            line: row.line,
            entry,
        })
    };
    Ok((table, Box::new(parse)))
}

/// A clock shows the same at the start of the day as at its end.
fn around_midnight(mut activity: Activity) -> Activity {
    let midnight = Time::ZERO + Duration::DAY;
    if activity.start.lower == midnight && activity.end.upper < midnight {
        activity.start = Spread::exactly(Time::ZERO);
    } else if activity.end.upper == Time::ZERO && activity.start.lower > Time::ZERO {
        activity.end = Spread::exactly(midnight);
    }
    activity
}

fn spread(lower: Time, upper: Time) -> Result<Spread, String> {
    let backwards = || format!("the lower bound {lower} is after the upper bound {upper}");
    (lower <= upper).then_some(Spread { lower, upper, shape: None }).ok_or_else(backwards)
}

/// A time, a range `low-high`, or a pair of columns.
fn bounds(row: &Row<'_>, lower: Column, upper: Column, unit: TimeUnit) -> Result<Spread, Fault> {
    let Some((low, high)) = row.text(lower).split_once(['-', '–']).filter(|(low, _)| !low.is_empty()) else {
        let low = row.time(lower, unit)?;
        return spread(low, row.optional(upper, |row, upper| row.time(upper, unit))?.unwrap_or(low))
            .map_err(|cause| row.fault_in(upper, cause));
    };
    let time = |text: &str| value::time(&row.with_point(text.trim())?, unit);
    time(low).and_then(|low| spread(low, time(high)?)).map_err(|cause| row.fault_in(lower, cause))
}

/// The values of a 1999 row, which are told apart by their order.
struct Fields<'a> {
    row: &'a Row<'a>,
    values: std::iter::Peekable<std::vec::IntoIter<String>>,
}

impl<'a> Fields<'a> {
    fn of(row: &'a Row<'a>) -> Result<Fields<'a>, Fault> {
        let mut values: Vec<String> = Vec::new();
        for word in (0..row.len()).flat_map(|index| row.cell(index).split_whitespace()) {
            let word = row.with_point(word).map_err(|cause| row.fault(cause))?;
            match values.last_mut() {
                // A range may break after its dash, and a clock time before its half of the day.
                Some(last) if (last.len() > 1 && last.ends_with('-')) || word.starts_with(['A', 'P', 'a', 'p']) => {
                    last.push_str(&word)
                }
                _ => values.push(word.into_owned()),
            }
        }
        Ok(Fields { row, values: values.into_iter().peekable() })
    }

    fn next<T>(&mut self, name: &str, parse: impl FnOnce(&str) -> Result<T, String>) -> Result<T, Fault> {
        let text = self.values.next().ok_or_else(|| "the row ends before it".to_owned());
        text.and_then(|text| parse(&text)).map_err(|cause| self.row.fault(format!("column {name}: {cause}")))
    }

    fn integer(&mut self, name: &str) -> Result<i64, Fault> {
        self.next(name, whole_number)
    }

    fn list(&mut self, count_name: &str, name: &str) -> Result<Vec<Id>, Fault> {
        (0..self.integer(count_name)?).map(|_| self.integer(name).map(Id::Number)).collect()
    }

    /// `low-high`, or two bounds and two parameters of a beta distribution.
    fn spread(&mut self, name: &str, unit: TimeUnit) -> Result<Spread, Fault> {
        let range = |text: &str| {
            text.split_once('-').filter(|(low, _)| !low.is_empty()).map(|(low, high)| (low.to_owned(), high.to_owned()))
        };
        if let Some((low, high)) = self.values.peek().and_then(|text| range(text)) {
            return self.next(name, |_| spread(value::time(&low, unit)?, value::time(&high, unit)?));
        }
        let lower = self.next(name, |text| value::time(text, unit))?;
        let bounds = self.next(name, |text| spread(lower, value::time(text, unit)?))?;
        let parameter = |text: &str| {
            value::decimal(text).ok_or_else(|| format!("expected a beta parameter or -1, found {}", quoted(text)))
        };
        let (alpha, beta) = (self.next(name, parameter)?, self.next(name, parameter)?);
        Ok(Spread {
            shape: (alpha > 0.0 && beta > 0.0).then(|| (alpha.clamp(1e-3, 1e6), beta.clamp(1e-3, 1e6))),
            ..bounds
        })
    }

    fn activity(mut self, unit: TimeUnit) -> Result<Record, Fault> {
        let member = |text: &str| check_member(whole_number(text)?);
        let (household, person, id) = (self.next("HHID", member)?, self.next("PERID", member)?, self.integer("ACTNO")?);
        self.integer("ACTTYP")?;
        self.integer("PRIORITY")?;
        let (start, end, duration) =
            (self.spread("START", unit)?, self.spread("END", unit)?, self.spread("DURATION", unit)?);
        let (code, vehicle) = (self.integer("MODE")?, vehicle(self.integer("VEHID")?));
        // Of several candidate locations, the first is the one that was chosen.
        let location = self
            .list("N_LOC", "LOCATION")?
            .into_iter()
            .next()
            .ok_or_else(|| self.row.fault("column N_LOC: the activity has no location"))?;
        let others = self.list("N_OTHERS", "OTHERSID")?;
        let activity = around_midnight(Activity {
            id,
            spot: Spot::Location(location),
            start,
            end,
            duration,
            mode: Id::Number(code),
            vehicle,
            occupants: occupants(code, 0),
            others,
        });
        Ok(Record { household, person, order: (id, 0), line: self.row.line, entry: Entry::Activity(activity) })
    }
}

fn whole_number(text: &str) -> Result<i64, String> {
    value::integer(text).ok_or_else(|| format!("expected a whole number, found {}", quoted(text)))
}
