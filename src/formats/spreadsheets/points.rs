//! The places that trips name by id: `id,lat,lon`.

use rustc_hash::FxHashMap;

use super::columns::{Columns, note_renamed};
use super::coordinates::PointColumns;
use super::names::{GEOMETRY, LATITUDE, LONGITUDE, POINT_ID};
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::{Table, TextFile};
use crate::formats::table_file::TableFile;
use crate::network::Point;
use crate::planner::Endpoint;

const MAX_POINTS: usize = 20_000_000;

pub struct Points(FxHashMap<Id, ListedPoint>);

struct ListedPoint {
    at: Point,
    line: u64,
}

impl Points {
    pub fn endpoint(&self, id: Id) -> Endpoint {
        self.0.get(&id).map_or(Endpoint::Unlisted(id), |listed| Endpoint::Point(listed.at))
    }
}

pub fn read(file: &TableFile, log: &InputLog) -> Result<Points, Fault> {
    let mut table = Table::open_with_some_of(TextFile::of(file)?, &[POINT_ID, LATITUDE, LONGITUDE, GEOMETRY])?;
    let mut columns = Columns::of(&table);
    let id = columns.require(POINT_ID)?;
    let place = PointColumns::require(&mut columns)?;
    note_renamed(&columns.renamed, table.name(), log);
    let mut points = FxHashMap::<Id, ListedPoint>::default();
    table.for_each(log, |row| {
        let at = place.read(row)?;
        if points.len() == MAX_POINTS {
            return Err(row.fault(format!("the file is past the limit of {MAX_POINTS} points")));
        }
        match points.entry(row.id(id)?).or_insert(ListedPoint { at, line: row.line }) {
            ListedPoint { at: known, line } if *known != at => {
                Err(row.fault_in(id, format!("{} is also on line {line}, at another place", quoted(row.text(id)))))
            }
            _ => Ok(()),
        }
    });
    Ok(Points(points))
}
