//! Single trips: `id,from_lat,from_lon,to_lat,to_lon,depart,mode`.

use std::path::Path;

use super::coordinates::point;
use crate::base::Id;
use crate::formats::demand::Demand;
use crate::formats::demand_rows::{DemandRow, DemandTable, Entry, RowPlace};
use crate::formats::error::Fault;
use crate::formats::table::{Names, Row, Table, TextFile};
use crate::planner::{Deadline, Endpoint, Travel, Trip};

pub fn demand(path: &Path) -> Demand {
    Demand::plain(path, Box::new(open_trips), Some("id"))
}

fn open_trips(text_file: TextFile<'static>) -> Result<DemandTable, Fault> {
    let required: [Names; 7] =
        [&["ID"], &["FROM_LAT"], &["FROM_LON"], &["TO_LAT"], &["TO_LON"], &["DEPART"], &["MODE"]];
    let (table, [id, from_lat, from_lon, to_lat, to_lon, depart, mode]) = Table::open(text_file, required)?;
    let parse = move |row: &Row<'_>| {
        let depart = row.clock_or_seconds(depart)?;
        let trip = Trip {
            number: 1,
            from: Endpoint::Point(point(row, [from_lat, from_lon])?),
            to: Endpoint::Point(point(row, [to_lat, to_lon])?),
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
