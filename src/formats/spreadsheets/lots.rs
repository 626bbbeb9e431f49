//! The user's park-and-ride lots: `id,lat,lon[,name]`.

use rustc_hash::FxHashMap;

use super::coordinates::point;
use super::names::{LATITUDE, LONGITUDE};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table::{Row, Table, TextFile};
use crate::formats::table_file::TableFile;
use crate::network::Place;

pub fn read(file: &TableFile, log: &InputLog) -> Result<Vec<Place>, Fault> {
    let (mut table, [id, lat, lon]) = Table::open(TextFile::of(file)?, [&["ID", "LOT"], LATITUDE, LONGITUDE])?;
    let name = table.column(&["NAME"]);
    let mut lots = Vec::new();
    let mut lines = FxHashMap::default();
    table.for_each(log, |row| {
        if let Some(line) = lines.insert(row.id(id)?, row.line) {
            return Err(row.fault_in(id, format!("duplicate id; it is also on line {line}")));
        }
        let name = row.optional(name, Row::filled)?.map(Into::into);
        lots.push(Place::park_and_ride(row.id(id)?, name, point(row, [lat, lon])?));
        Ok(())
    });
    Ok(lots)
}
