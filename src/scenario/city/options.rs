//! A city's files and settings.

use std::path::PathBuf;
use std::sync::Arc;

use jiff::civil::Date;

use super::described::CityReading;
use crate::base::Duration;
use crate::formats::TableFile;
use crate::formats::table::value::TimeUnit;

#[derive(Clone)]
pub struct City {
    pub osm: Option<PathBuf>,
    pub gtfs: Vec<PathBuf>,
    pub date: Option<Date>,
    pub speeds: Option<TableFile>,
    pub lots: Option<TableFile>,
    pub activities: Option<TableFile>,
    pub trips: Option<TableFile>,
    pub points: Option<TableFile>,
    /// Of the bare numbers in those tables, if the user has said.
    pub time_unit: Option<TimeUnit>,
    /// In metres a second.
    pub walk_speed: f64,
    pub bicycle_speed: f64,
    /// How far a point, a stop or a lot may lie from a street, in metres.
    pub max_snap: f64,
    /// Stops that no street is near are joined to those within so many metres.
    pub max_transfer_walk: f64,
    pub signal_delay: Duration,
    /// Of its map and its feeds, if they have been read already.
    pub reading: Option<Arc<CityReading>>,
}

impl Default for City {
    fn default() -> City {
        City {
            osm: None,
            gtfs: Vec::new(),
            date: None,
            speeds: None,
            lots: None,
            activities: None,
            trips: None,
            points: None,
            time_unit: None,
            walk_speed: 1.3,
            bicycle_speed: 4.0,
            max_snap: 1000.0,
            max_transfer_walk: 200.0,
            signal_delay: Duration::ZERO,
            reading: None,
        }
    }
}
