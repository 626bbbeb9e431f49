//! Activity files in their three layouts, and trip files.

use super::chapter_row::Fields;
use super::control::Control;
use super::demand_cells::{around_midnight, bounds, later_time, member, occupants, vehicle};
use super::ranges;
use super::settings::TimeFormat;
use crate::base::{Id, Time};
use crate::formats::demand_rows::{DemandRow, DemandSource, DemandTable, Entry, Opener, RowPlace};
use crate::formats::error::Fault;
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Names, Row, Table, TextFile};
use crate::planner::{Activity, Conventions, Deadline, Endpoint, TimeBounds, Travel, Trip};

pub const HOUSEHOLD: Names = &["HHOLD", "HOUSEHOLD", "HHID", "HH_ID", "HH"];
pub const VEHICLE: Names = &["VEHICLE", "VEHID", "VEH_ID", "VEH"];
pub const PERSON: Names = &["PERSON", "PERID", "PER_ID", "MEMBER", "PER"];
const MODE: Names = &["MODE", "MOD"];

/// The trip file, and then the activity file.
pub fn sources(control: &Control<'_>, conventions: &Conventions) -> Result<Vec<DemandSource>, Fault> {
    let unit = TimeFormat::of(control).unit();
    let follows_router = control.follows_router;
    let conventions = conventions.clone();
    // The Router takes rows as they come, whatever their ids.
    let source = |table, open: Opener, id| {
        let source = DemandSource::file(table, open, Some(id));
        if follows_router { source.in_line_order() } else { source }
    };
    let open = move |text_file| open_trips(text_file, unit, conventions.clone(), follows_router);
    let trips = control.demand_table("TRIP_FILE")?.map(|table| source(table, Box::new(open), "TRIP"));
    let open = move |text_file| open_activities(text_file, unit);
    let activities = control.demand_table("ACTIVITY_FILE")?.map(|table| source(table, Box::new(open), "ACTIVITY"));

    Ok(trips.into_iter().chain(activities).collect())
}

/// A cell that is no number has no purpose that a key could name.
fn purpose(row: &Row<'_>, column: Column) -> i64 {
    value::integer(row.text(column)).unwrap_or(0)
}

fn open_trips(
    text_file: TextFile<'static>,
    unit: TimeUnit,
    conventions: Conventions,
    follows_router: bool,
) -> Result<DemandTable, Fault> {
    let required = [
        HOUSEHOLD,
        &["TRIP", "TRP"],
        MODE,
        &["START", "START_TIME", "STARTTIME", "DEPART"],
        &["ORIGIN", "ORG"],
        &["DESTINATION", "DES"],
    ];
    let (table, [household, number, mode, start, origin, destination]) = Table::open(text_file, required)?;
    let [person] = if follows_router { [table.column(PERSON)] } else { table.require([PERSON])? };
    let [car, arrive, aim] =
        [VEHICLE, &["ARRIVE", "END", "END_TIME", "ENDTIME"], &["PURPOSE", "PUR"]].map(|names| table.column(names));
    let parse = move |row: &Row<'_>| {
        let number = row.integer(number)?;
        let mode = row.integer(mode)?;
        let depart = ranges::start_in(row, start, unit)?;
        let due = row.optional(arrive, |row, arrive| {
            later_time(row, arrive, unit, if follows_router { Time::ZERO } else { depart })
        })?;
        let trip = Trip {
            number,
            from: Endpoint::Location(Id::Number(row.integer(origin)?)),
            to: Endpoint::Location(Id::Number(row.integer(destination)?)),
            depart,
            due: due.unwrap_or(depart),
            deadline: due.map_or(Deadline::None, |due| conventions.deadline(depart, due)),
            travel: Travel {
                occupants: occupants(mode, 0),
                purpose: purpose(row, aim),
                ..Travel::new(Id::Number(mode), row.optional(car, Row::integer)?.and_then(vehicle))
            },
        };
        Ok(DemandRow {
            household: member(row, household)?,
            person: if person.exists() { member(row, person)? } else { Id::Number(0) },
            order: [number, 0],
            place: RowPlace::on_line(row.line),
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
        &["START_MIN", "START", "START_TIME", "STARTTIME", "ST_TIME"],
        &["END_MIN", "END", "END_TIME", "ENDTIME", "END_T"],
    ])?;
    let optional: [Names; 8] = [
        &["START_MAX"],
        &["END_MAX"],
        &["TIME_MIN", "DURATION_MIN", "DURATION", "DUR_TIM", "DUR_TIME"],
        &["TIME_MAX", "DURATION_MAX"],
        &["VEHICLE", "VEHID", "VEH_ID", "VEH", "DRIVER"],
        &["PASSENGERS", "NUM_PASS"],
        &["PURPOSE", "TYPE", "ACTTYP"],
        &["OTHERSID", "OTHERS_ID", "OTHERS"],
    ];
    let [latest_start, latest_end, duration, longest, car, passengers, aim, others] =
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
            travel: Travel {
                occupants: occupants(mode, row.optional(passengers, Row::count)?.unwrap_or(0)),
                others: listed.filter(|word| !["", "-"].contains(word)).map(other).collect::<Result<_, _>>()?,
                purpose: purpose(row, aim),
                ..Travel::new(Id::Number(mode), row.optional(car, Row::integer)?.and_then(vehicle))
            },
            is_omitted: false,
        };
        let entry = Entry::Activity(around_midnight(activity));
        Ok(DemandRow {
            household: member(row, household)?,
            person: member(row, person)?,
            order: [id, 0],
            place: RowPlace::on_line(row.line),
            entry,
        })
    };
    Ok(DemandTable { table, parse: Box::new(parse) })
}
