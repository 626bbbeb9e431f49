//! Diaries: `household,person,type,lat,lon,start,end,mode[,vehicle]`.

use std::path::Path;

use super::coordinates::{LATITUDE, LONGITUDE, point};
use crate::base::{Duration, Time};
use crate::formats::demand::Demand;
use crate::formats::demand_rows::{DemandRow, DemandTable, Entry, RowPlace};
use crate::formats::error::Fault;
use crate::formats::table::{Names, Row, Table, TextFile};
use crate::planner::{Activity, Endpoint, TimeBounds, Travel};

pub fn demand(path: &Path) -> Demand {
    Demand::plain(path, Box::new(open_activities), None)
}

fn open_activities(text_file: TextFile<'static>) -> Result<DemandTable, Fault> {
    let required: [Names; 7] = [&["HOUSEHOLD"], &["PERSON"], LATITUDE, LONGITUDE, &["START"], &["END"], &["MODE"]];
    let (table, [household, person, lat, lon, start, end, mode]) = Table::open(text_file, required)?;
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
            endpoint: Endpoint::Point(point(row, [lat, lon])?),
            start: TimeBounds::exactly(from),
            end: TimeBounds::exactly(until),
            duration: TimeBounds::default(),
            travel: Travel::new(row.id_text(mode).into(), row.optional(vehicle, Row::id)?),
            is_omitted: false,
        };
        let order = [order.ticks().into(), until.ticks().into()];
        Ok(DemandRow {
            household: row.id(household)?,
            person: row.id(person)?,
            order,
            place: RowPlace::on_line(row.line),
            entry: if row.text(end).is_empty() { Entry::LastActivity(activity) } else { Entry::Activity(activity) },
        })
    };
    Ok(DemandTable { table, parse: Box::new(parse) })
}
