//! Diaries: `household,person,type,lat,lon,start,end,mode[,vehicle]`.

use std::sync::Arc;

use super::cells::CellRules;
use super::columns::Columns;
use super::names::{END, HOUSEHOLD, MODE, PERSON, PLACE, START, VEHICLE};
use crate::base::{Duration, Time};
use crate::formats::demand::Demand;
use crate::formats::demand_rows::{DemandRow, DemandTable, Entry, RowPlace};
use crate::formats::error::Fault;
use crate::formats::table::{Row, Table, TextFile};
use crate::formats::table_file::TableFile;
use crate::planner::{Activity, TimeBounds, Travel};

pub fn demand(file: &TableFile, cells: Arc<CellRules>) -> Demand {
    Demand::plain(file, Box::new(move |text_file| open_activities(text_file, cells.clone())), None)
}

fn open_activities(text_file: TextFile<'static>, cells: Arc<CellRules>) -> Result<DemandTable, Fault> {
    let table = Table::open_with_some_of(text_file, &[HOUSEHOLD, PERSON, PLACE.lat, PLACE.lon, START, END, MODE])?;
    let mut columns = Columns::of(&table);
    let [household, person] = [columns.require(HOUSEHOLD)?, columns.require(PERSON)?];
    let place = cells.end_columns(&mut columns, &PLACE)?;
    let [start, end, mode] = [columns.require(START)?, columns.require(END)?, columns.require(MODE)?];
    let vehicle = table.column(VEHICLE);
    cells.keep(columns);
    let parse = move |row: &Row<'_>| {
        let time = |column| row.optional(column, |row, column| cells.times.time(row, column));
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
            endpoint: cells.endpoint(row, place)?,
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
