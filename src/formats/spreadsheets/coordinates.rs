//! Latitudes and longitudes.

use crate::formats::error::Fault;
use crate::formats::table::{Column, Names, Row};
use crate::network::Point;

pub const LATITUDE: Names = &["LAT", "LATITUDE"];

pub const LONGITUDE: Names = &["LON", "LONGITUDE", "LNG"];

/// A latitude past 90 is let through, so that a swapped pair is named as such when it is snapped.
pub fn point(row: &Row<'_>, [lat, lon]: [Column; 2]) -> Result<Point, Fault> {
    Ok(Point { y: row.number_in(lat, -180.0..=180.0)?, x: row.number_in(lon, -180.0..=180.0)? })
}
