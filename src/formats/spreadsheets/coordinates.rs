//! Latitudes and longitudes.

use super::columns::Columns;
use super::names::{GEOMETRY, LATITUDE, LONGITUDE};
use crate::formats::error::Fault;
use crate::formats::table::{Column, Row, value};
use crate::network::Point;

/// A latitude past 90 is let through, so that a swapped pair is named as such when it is snapped.
pub fn point(row: &Row<'_>, [lat, lon]: [Column; 2]) -> Result<Point, Fault> {
    Ok(Point { y: row.number_in(lat, -180.0..=180.0)?, x: row.number_in(lon, -180.0..=180.0)? })
}

/// `POINT (LON LAT)`, as GeoPandas writes it.
fn well_known_point(row: &Row<'_>, column: Column) -> Result<Point, Fault> {
    let text = row.text(column).to_uppercase();
    let inside = text.strip_prefix("POINT").and_then(|rest| rest.trim().strip_prefix('(')?.strip_suffix(')'));
    let degrees = |text: &str| value::decimal(text).filter(|degrees| degrees.abs() <= 180.0);
    match inside.unwrap_or_default().split_whitespace().map(degrees).collect::<Vec<_>>()[..] {
        [Some(x), Some(y)] => Ok(Point { x, y }),
        _ => Err(row.expected(column, "POINT (LON LAT), in degrees")),
    }
}

/// Where a table has its points.
#[derive(Clone, Copy)]
pub enum PointColumns {
    Degrees([Column; 2]),
    Geometry(Column),
}

impl PointColumns {
    pub fn require(columns: &mut Columns<'_, '_>) -> Result<PointColumns, Fault> {
        if columns.has(GEOMETRY) && !columns.has(LATITUDE) {
            return columns.require(GEOMETRY).map(PointColumns::Geometry);
        }
        Ok(PointColumns::Degrees([columns.require(LATITUDE)?, columns.require(LONGITUDE)?]))
    }

    pub fn read(self, row: &Row<'_>) -> Result<Point, Fault> {
        match self {
            PointColumns::Degrees(columns) => point(row, columns),
            PointColumns::Geometry(column) => well_known_point(row, column),
        }
    }
}
