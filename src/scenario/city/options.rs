//! A city's files and settings.

use std::path::PathBuf;

use jiff::civil::Date;

#[derive(Clone, Debug)]
pub struct City {
    pub osm: Option<PathBuf>,
    pub gtfs: Vec<PathBuf>,
    pub date: Option<Date>,
    pub speeds: Option<PathBuf>,
    pub lots: Option<PathBuf>,
    pub activities: Option<PathBuf>,
    pub trips: Option<PathBuf>,
    /// In metres a second.
    pub walk_speed: f64,
    pub bicycle_speed: f64,
    /// How far a point, a stop or a lot may lie from a street, in metres.
    pub max_snap: f64,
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
            walk_speed: 1.3,
            bicycle_speed: 4.0,
            max_snap: 1000.0,
        }
    }
}
