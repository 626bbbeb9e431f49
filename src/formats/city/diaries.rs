//! Spreadsheets of activities or of trips, with coordinates.

use std::collections::BTreeMap;

use super::City;
use crate::base::{Duration, Id, Time};
use crate::formats::demand::{Demand, Entry, Opener, Parser, Record, Survey};
use crate::formats::error::{Fault, Intake};
use crate::formats::input::{Column, Names, Row, Source, Table};
use crate::formats::scenario::{Meaning, language_in_cell};
use crate::lang::Modes;
use crate::network::Point;
use crate::planner::{Activity, Customs, Deadline, Fleet, Numbering, Punctuality, Spot, Spread, Trip};

pub const LATITUDE: Names = &["LAT", "LATITUDE"];
pub const LONGITUDE: Names = &["LON", "LONGITUDE", "LNG"];

pub fn demand(city: &City, intake: &Intake) -> Result<(Demand, Fleet), Fault> {
    let (flag, path, open, unique, fleet): (_, _, Opener, _, _) = match (&city.activities, &city.trips) {
        (Some(path), _) => ("--activities", path, Box::new(open_activities), None, Fleet::AtHome),
        (_, Some(path)) => ("--trips", path, Box::new(open_trips), Some("id"), Fleet::AtOrigin),
        (None, None) => return Err(Fault::in_file("--activities", "this or --trips is required")),
    };
    intake.note_input(flag, path.clone());
    let customs = Customs { numbering: Numbering::Trips, punctuality: Punctuality::Ignored };
    Ok((Demand { path: path.clone(), open, unique, customs, seed: 0, selection: None }, fleet))
}

/// A mode that means nothing is a fault of the first row that asks for it.
pub fn meanings(demand: &Demand, survey: &Survey, modes: &Modes, intake: &Intake) -> BTreeMap<Id, Meaning> {
    let meaning = |(mode, line): (&Id, &u64)| {
        let (text, blame) =
            (mode.to_string(), |cause| Fault::at(&demand.name(), *line, format!("column mode: {cause}")));
        let meaning = match text.as_str() {
            "" => Err(blame("the cell is empty, and only a person's first activity needs no mode".to_owned())),
            "8" | "9" if modes.get(&text).is_none() => Ok(Meaning::Unrouted),
            _ => language_in_cell(modes, &text, intake, blame).map(Meaning::Language),
        };
        Some((mode.clone(), intake.keep(meaning)?))
    };
    survey.modes.iter().filter_map(meaning).collect()
}

/// A latitude past 90 is let through, so that a swapped pair is named as such when it is snapped.
pub fn point(row: &Row<'_>, [lat, lon]: [Column; 2]) -> Result<Point, Fault> {
    Ok(Point { y: row.number_in(lat, -180.0..=180.0)?, x: row.number_in(lon, -180.0..=180.0)? })
}

fn open_trips(source: Source<'static>) -> Result<(Table<'static>, Parser), Fault> {
    let required: [Names; 7] =
        [&["ID"], &["FROM_LAT"], &["FROM_LON"], &["TO_LAT"], &["TO_LON"], &["DEPART"], &["MODE"]];
    let (table, [id, from_lat, from_lon, to_lat, to_lon, depart, mode]) = Table::open(source, required)?;
    let parse = move |row: &Row<'_>| {
        let depart = row.clock_or_seconds(depart)?;
        let trip = Trip {
            number: 1,
            from: Spot::Point(point(row, [from_lat, from_lon])?),
            to: Spot::Point(point(row, [to_lat, to_lon])?),
            depart,
            due: depart,
            deadline: Deadline::None,
            mode: row.id(mode)?,
            vehicle: None,
            occupants: 1,
            others: Vec::new(),
        };
        Ok(Record {
            household: row.id(id)?,
            person: Id::Number(1),
            order: (0, 0),
            line: row.line,
            entry: Entry::Trip(trip),
        })
    };
    Ok((table, Box::new(parse)))
}

fn open_activities(source: Source<'static>) -> Result<(Table<'static>, Parser), Fault> {
    let required: [Names; 7] = [&["HOUSEHOLD"], &["PERSON"], LATITUDE, LONGITUDE, &["START"], &["END"], &["MODE"]];
    let (table, [household, person, lat, lon, start, end, mode]) = Table::open(source, required)?;
    let vehicle = table.column(&["VEHICLE"]);
    let parse = move |row: &Row<'_>| {
        let time = |column| row.optional(column, Row::clock_or_seconds);
        let midnight = Time::ZERO + Duration::DAY;
        // A first activity needs no start, and a last one no end.
        let (from, until, order) = match (time(start)?, time(end)?) {
            (None, None) => return Err(row.fault_in(start, "an activity needs a start or an end")),
            (None, Some(until)) => (Time::ZERO, until, until),
            (Some(from), None) => (from, from, from),
            (Some(from), Some(Time::ZERO)) if from > Time::ZERO => (from, midnight.max(from), from),
            (Some(from), Some(until)) if from <= until => (from, until, from),
            (Some(from), Some(until)) => {
                let next_day = until + Duration::DAY;
                return Err(row.fault_in(
                    end,
                    format!("{until} is before the start at {from}; for the next day, write {next_day}"),
                ));
            }
        };
        let activity = Activity {
            id: 0,
            spot: Spot::Point(point(row, [lat, lon])?),
            start: Spread::exactly(from),
            end: Spread::exactly(until),
            duration: Spread::default(),
            mode: row.id_text(mode).into(),
            vehicle: row.optional(vehicle, Row::id)?,
            occupants: 1,
            others: Vec::new(),
        };
        let order = (order.ticks().into(), until.ticks().into());
        Ok(Record {
            household: row.id(household)?,
            person: row.id(person)?,
            order,
            line: row.line,
            entry: if row.text(end).is_empty() { Entry::LastActivity(activity) } else { Entry::Activity(activity) },
        })
    };
    Ok((table, Box::new(parse)))
}
