//! The user's park-and-ride lots: `id,lat,lon[,name]`.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::diaries::{LATITUDE, LONGITUDE, point};
use crate::formats::error::{Fault, Intake};
use crate::formats::input::{Row, Source, Table};
use crate::formats::osm::Lot;

pub fn read(path: &Path, intake: &Intake) -> Result<Vec<Lot>, Fault> {
    let (mut table, [id, lat, lon]) = Table::open(Source::file(path)?, [&["ID", "LOT"], LATITUDE, LONGITUDE])?;
    let (name, mut lots, mut lines) = (table.column(&["NAME"]), Vec::new(), FxHashMap::default());
    table.for_each(intake, |row| {
        if let Some(line) = lines.insert(row.id(id)?, row.line) {
            return Err(row.fault_in(id, format!("duplicate id; it is also on line {line}")));
        }
        lots.push(Lot {
            id: row.id(id)?,
            name: row.optional(name, Row::filled)?.map(Into::into),
            at: point(row, [lat, lon])?,
        });
        Ok(())
    });
    Ok(lots)
}
