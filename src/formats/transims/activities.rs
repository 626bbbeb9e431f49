//! Activity files in their three layouts, trip files, and the household list.

use rustc_hash::FxHashSet;

use super::chapter_row::Fields;
use super::control::{Control, uncommented};
use super::demand_cells::{around_midnight, bounds, member, occupants, vehicle};
use super::settings::{self, TimeFormat};
use crate::base::{Id, Time};
use crate::formats::demand::{Demand, DemandRow, DemandTable, Entry, Opener};
use crate::formats::error::{Fault, quoted};
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Lines, Names, Row, Table, TextFile};
use crate::planner::{Activity, Conventions, Deadline, Endpoint, TimeBounds, Trip};

pub const HOUSEHOLD: Names = &["HHOLD", "HOUSEHOLD", "HHID", "HH_ID", "HH"];
pub const VEHICLE: Names = &["VEHICLE", "VEHID", "VEH_ID", "VEH"];
const PERSON: Names = &["PERSON", "PERID", "PER_ID", "MEMBER"];
const MODE: Names = &["MODE"];

pub fn demand(control: &Control<'_>, seed: u64) -> Result<Demand, Fault> {
    let conventions = settings::conventions(control);
    let unit = TimeFormat::of(control).unit();
    let (path, open, unique): (_, Opener, _) =
        match (control.input(&["ACTIVITY_FILE"])?, control.input(&["TRIP_FILE"])?) {
            (Some(path), None) => (path, Box::new(move |text_file| open_activities(text_file, unit)), "ACTIVITY"),
            (None, Some(path)) => (path, Box::new(move |text_file| open_trips(text_file, unit, conventions)), "TRIP"),
            (None, None) => return Err(control.fault("ACTIVITY_FILE", "this key or TRIP_FILE is required")),
            (Some(_), Some(_)) => {
                return Err(
                    control.fault("TRIP_FILE", "give this or ACTIVITY_FILE, and route the other in a run of its own")
                );
            }
        };
    let selection =
        control.text_file(&["HOUSEHOLD_LIST"])?.map(|text_file| household_list(control, text_file)).transpose()?;
    Ok(Demand { path, open, unique: Some(unique), conventions, seed, selection })
}

/// Ids, any number to a line, perhaps below a heading.
fn household_list(control: &Control<'_>, text_file: TextFile<'_>) -> Result<FxHashSet<Id>, Fault> {
    let mut lines = Lines::new(text_file)?;
    let mut households = FxHashSet::default();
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
            households.extend(control.log.or_report(id).map(Id::Number));
        }
    }
    Ok(households)
}

fn open_trips(text_file: TextFile<'static>, unit: TimeUnit, conventions: Conventions) -> Result<DemandTable, Fault> {
    let required = [HOUSEHOLD, PERSON, &["TRIP"], MODE, &["START", "START_TIME"], &["ORIGIN"], &["DESTINATION"]];
    let (table, [household, person, number, mode, start, origin, destination]) = Table::open(text_file, required)?;
    let [car, arrive] = [VEHICLE, &["ARRIVE", "END", "END_TIME"]].map(|names| table.column(names));
    let parse = move |row: &Row<'_>| {
        let number = row.integer(number)?;
        let mode = row.integer(mode)?;
        let depart = row.time(start, unit)?;
        let due = row.optional(arrive, |row, arrive| row.time(arrive, unit))?;
        let trip = Trip {
            number,
            from: Endpoint::Location(Id::Number(row.integer(origin)?)),
            to: Endpoint::Location(Id::Number(row.integer(destination)?)),
            depart,
            due: due.unwrap_or(depart),
            deadline: due.map_or(Deadline::None, |due| conventions.deadline(depart, due)),
            mode: Id::Number(mode),
            vehicle: row.optional(car, Row::integer)?.and_then(vehicle),
            occupants: occupants(mode, 0),
            others: Vec::new(),
        };
        Ok(DemandRow {
            household: member(row, household)?,
            person: member(row, person)?,
            order: [number, 0],
            line: row.line,
            entry: Entry::Trip(trip),
        })
    };
    Ok(DemandTable { table, parse: Box::new(parse) })
}

fn open_activities(text_file: TextFile<'static>, unit: TimeUnit) -> Result<DemandTable, Fault> {
    let required = [HOUSEHOLD, PERSON, &["ACTIVITY", "ACTNO", "ACT"]];
    let (mut table, [household, person, number]) =
        Table::open_or_assume(text_file, required, &["HHID", "PERID", "ACTNO"])?;
    // The names of Table 5.1 have spaces in them, so where spaces separate, only the order of the values tells.
    let is_chapter_header = table.column(&["ACTTYP"]).exists();
    if is_chapter_header {
        table.allow_long_rows();
    }
    if !table.column(MODE).exists() && !table.has_header() || (is_chapter_header && table.is_spaced()) {
        return Ok(DemandTable { table, parse: Box::new(move |row| Fields::of(row)?.activity(unit)) });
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
        let any_length = TimeBounds { upper: Time::NEVER, ..TimeBounds::default() };
        let activity = Activity {
            id,
            endpoint: Endpoint::Location(Id::Number(row.integer(location)?)),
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
        Ok(DemandRow {
            household: member(row, household)?,
            person: member(row, person)?,
            order: [id, 0],
            line: row.line,
            entry,
        })
    };
    Ok(DemandTable { table, parse: Box::new(parse) })
}
