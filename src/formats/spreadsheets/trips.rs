//! Single trips: `id,from_lat,from_lon,to_lat,to_lon,depart,mode`, or with `origin` and `destination`.
//!
//! A row with no `depart` may have an `arrive`.

use std::sync::Arc;

use super::cells::{CellRules, is_missing};
use super::columns::Columns;
use super::names::{ARRIVE, DEPART, DESTINATION, MODE, ORIGIN, TRIP_ID};
use crate::base::Id;
use crate::formats::demand::Demand;
use crate::formats::demand_rows::{DemandRow, DemandTable, Entry, RowPlace};
use crate::formats::error::Fault;
use crate::formats::table::{Row, Table, TextFile};
use crate::formats::table_file::TableFile;
use crate::planner::{Deadline, Travel, Trip};

pub fn demand(file: &TableFile, cells: Arc<CellRules>) -> Demand {
    Demand::plain(file, Box::new(move |text_file| open_trips(text_file, cells.clone())), Some("id"))
}

fn open_trips(text_file: TextFile<'static>, cells: Arc<CellRules>) -> Result<DemandTable, Fault> {
    let table = Table::open_with_some_of(
        text_file,
        &[TRIP_ID, ORIGIN.lat, ORIGIN.lon, DESTINATION.lat, DESTINATION.lon, DEPART, MODE],
    )?;
    let mut columns = Columns::of(&table);
    let id = columns.require(TRIP_ID)?;
    let [from, to] = [cells.end_columns(&mut columns, &ORIGIN)?, cells.end_columns(&mut columns, &DESTINATION)?];
    let depart = if columns.has(ARRIVE) && !columns.has(DEPART) { None } else { Some(columns.require(DEPART)?) };
    let arrive = if depart.is_none() { columns.require(ARRIVE)? } else { table.column(ARRIVE) };
    let mode = columns.require(MODE)?;
    cells.keep(columns);
    let parse = move |row: &Row<'_>| {
        let given = depart.filter(|depart| !is_missing(row.text(*depart)) || is_missing(row.text(arrive)));
        let depart = cells.times.time(row, given.unwrap_or(arrive))?;
        let trip = Trip {
            number: 1,
            from: cells.endpoint(row, from)?,
            to: cells.endpoint(row, to)?,
            depart,
            due: depart,
            deadline: if given.is_some() { Deadline::None } else { Deadline::ArriveBy(depart) },
            travel: Travel::new(row.id(mode)?, None),
        };
        Ok(DemandRow {
            household: row.id(id)?,
            person: Id::Number(1),
            order: [0, 0],
            place: RowPlace::on_line(row.line),
            entry: Entry::Trip(trip),
        })
    };
    Ok(DemandTable { table, parse: Box::new(parse) })
}
