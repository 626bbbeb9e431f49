//! The files and settings that a user names, whatever their kind.

use std::path::PathBuf;

use crate::formats::TableFile;
use crate::formats::arguments::Within;

pub const SPEED: Within = Within(0.1, 30.0);
pub const MAX_SNAP: Within = Within(1.0, 20_000.0);
pub const MAX_TRANSFER_WALK: Within = Within(0.0, 20_000.0);
pub const SIGNAL_DELAY: Within = Within(0.0, 600.0);
pub const TNTP_WEIGHT: Within = Within(0.0, 1000.0);

/// Where a network comes from. Each field is the flag of `modec path` that has its name, and has that flag's default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sources {
    /// A TRANSIMS control file.
    pub control: Option<PathBuf>,
    /// A MATSim config.
    pub matsim: Option<PathBuf>,
    /// A folder of GMNS tables.
    pub gmns: Option<PathBuf>,
    /// A folder of TNTP files.
    pub tntp: Option<PathBuf>,
    /// A plain arc file.
    pub arcs: Option<PathBuf>,
    /// An OpenStreetMap extract.
    pub osm: Option<PathBuf>,
    /// GTFS feeds, alone or beside `osm` or `gmns`.
    pub gtfs: Vec<PathBuf>,
    /// The day whose timetables and conditional tags are used, as `2024-03-05`.
    pub date: Option<String>,
    /// A file of mode names and codes.
    pub modes: Option<PathBuf>,
    /// Each is `KEY=VALUE` for a control file, or `MODULE.PARAMETER=VALUE` for a MATSim config.
    pub set: Vec<String>,
    /// A MATSim simulation's events, for the times of links.
    pub events: Option<PathBuf>,
    /// The `links.csv` of an assignment, for the same.
    pub delays: Option<TableFile>,
    /// Cars' speeds on a map's ways: `way,start,end,speed[,direction]`.
    pub speeds: Option<TableFile>,
    /// Park-and-ride lots: `id,lat,lon[,name]`, or for MATSim `id,link[,name]`.
    pub park_and_ride: Option<TableFile>,
    /// Whether paths may pass through the centroids of a GMNS network's zones.
    pub through_centroids: bool,
    /// In metres a second.
    pub walk_speed: Option<f64>,
    /// In metres a second.
    pub bicycle_speed: Option<f64>,
    /// How far a point or a stop may lie from a street, in metres.
    pub max_snap: Option<f64>,
    /// Where there are no streets, how far apart two stops may be for a walk between them, in metres.
    pub max_transfer_walk: Option<f64>,
    /// How long each traffic signal holds a car, in seconds.
    pub signal_delay: Option<f64>,
    /// The time that a unit of a TNTP link's toll is worth.
    pub toll_weight: Option<f64>,
    /// The time that a unit of a TNTP link's length is worth.
    pub distance_weight: Option<f64>,
}
