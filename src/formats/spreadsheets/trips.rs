//! Single trips: `id,from_lat,from_lon,to_lat,to_lon,depart,mode`, or with `origin` and `destination`.

use std::path::Path;
use std::sync::Arc;

use super::cells::CellRules;
use super::columns::Columns;
use super::names::{DEPART, DESTINATION, MODE, ORIGIN, TRIP_ID};
use crate::base::Id;
use crate::formats::demand::Demand;
use crate::formats::demand_rows::{DemandRow, DemandTable, Entry, RowPlace};
use crate::formats::error::Fault;
use crate::formats::table::{Row, Table, TextFile};
use crate::planner::{Deadline, Travel, Trip};

pub fn demand(path: &Path, cells: Arc<CellRules>) -> Demand {
    Demand::plain(path, Box::new(move |text_file| open_trips(text_file, cells.clone())), Some("id"))
}

fn open_trips(text_file: TextFile<'static>, cells: Arc<CellRules>) -> Result<DemandTable, Fault> {
    let table = Table::open_with_some_of(
        text_file,
        &[TRIP_ID, ORIGIN.lat, ORIGIN.lon, DESTINATION.lat, DESTINATION.lon, DEPART, MODE],
    )?;
    let mut columns = Columns::of(&table);
    let id = columns.require(TRIP_ID)?;
    let [from, to] = [cells.end_columns(&mut columns, &ORIGIN)?, cells.end_columns(&mut columns, &DESTINATION)?];
    let [depart, mode] = [columns.require(DEPART)?, columns.require(MODE)?];
    cells.keep(columns);
    let parse = move |row: &Row<'_>| {
        let depart = cells.times.time(row, depart)?;
        let trip = Trip {
            number: 1,
            from: cells.endpoint(row, from)?,
            to: cells.endpoint(row, to)?,
            depart,
            due: depart,
            deadline: Deadline::None,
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
