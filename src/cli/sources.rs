//! The arguments that say where a network comes from, and how to search it.

use std::path::PathBuf;

use clap::ValueEnum;
use jiff::civil::Date;

use super::demand::DemandArgs;
use crate::formats::gtfs::parse_date;
use crate::formats::{Error, InputLog};
use crate::scenario::sources::{MAX_SNAP, MAX_TRANSFER_WALK, SIGNAL_DELAY, SPEED, TNTP_WEIGHT};
use crate::scenario::{DemandOptions, Source, Sources};
use crate::search::Method;

const NOT_TNTP: [&str; 4] = ["control", "matsim", "gmns", "city"];

#[derive(clap::Args, Default)]
pub struct SourceArgs {
    /// A TRANSIMS control file, in the 1999 dialect or that of version 4
    #[arg(value_name = "CONTROL_FILE", group = "configured")]
    pub control: Option<PathBuf>,
    /// A MATSim config, in place of a control file
    #[arg(long, value_name = "CONFIG", conflicts_with_all = ["control", "city"], group = "configured")]
    pub matsim: Option<PathBuf>,
    /// Take the times of a MATSim scenario's links from a simulation's events
    #[arg(long, value_name = "FILE", requires = "matsim", conflicts_with_all = ["control", "city"])]
    pub events: Option<PathBuf>,
    /// A folder of GMNS tables, in place of a control file; --gtfs adds transit
    #[arg(long, value_name = "DIR", conflicts_with_all = ["configured", "set", "events", "osm", "speeds", "signal_delay"])]
    pub gmns: Option<PathBuf>,
    /// Let paths pass through the centroids of a GMNS network's zones
    #[arg(long, requires = "gmns", conflicts_with_all = ["configured", "osm"])]
    pub through_centroids: bool,
    /// A folder of TNTP files, in place of a control file: a test problem of static assignment
    #[arg(long, value_name = "DIR", conflicts_with_all = ["city", "gmns", "set", "events", "park_and_ride"], group = "configured")]
    pub tntp: Option<PathBuf>,
    /// The time that a unit of a TNTP link's toll is worth [default: 0]
    #[arg(long, value_name = "W", requires = "tntp", conflicts_with_all = NOT_TNTP, value_parser = |text: &str| TNTP_WEIGHT.parse(text))]
    pub toll_weight: Option<f64>,
    /// The time that a unit of a TNTP link's length is worth [default: 0]
    #[arg(long, value_name = "W", requires = "tntp", conflicts_with_all = NOT_TNTP, value_parser = |text: &str| TNTP_WEIGHT.parse(text))]
    pub distance_weight: Option<f64>,
    /// Take the times of links from the links.csv of an assignment. A control file names its own, as LINK_DELAY_FILE
    #[arg(long, value_name = "TABLE", conflicts_with_all = ["control", "events", "speeds"])]
    pub delays: Option<PathBuf>,
    /// Set a key of the control file, or MODULE.PARAMETER of the MATSim config; KEY= removes it
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Park-and-ride lots: more of them as id,lat,lon[,name], or a MATSim scenario's only ones as id,link[,name]
    #[arg(long, value_name = "TABLE", conflicts_with = "control")]
    pub park_and_ride: Option<PathBuf>,
    /// A file of mode names and codes
    #[arg(long, value_name = "FILE")]
    pub modes: Option<PathBuf>,
    #[command(flatten)]
    pub city: CityArgs,
}

#[derive(clap::Args, Default)]
#[command(next_help_heading = "A city, in place of a control file")]
#[group(id = "city", conflicts_with = "control")]
pub struct CityArgs {
    /// An OpenStreetMap extract: PBF, XML or JSON, packed or not
    #[arg(long, value_name = "FILE")]
    osm: Option<PathBuf>,
    /// A GTFS zip or folder; repeat it for several
    #[arg(long, value_name = "FEED")]
    gtfs: Vec<PathBuf>,
    /// The day whose timetables and conditional tags are used
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    date: Option<Date>,
    /// Cars' speeds by time of day, in km/h: way,start,end,speed[,direction]
    #[arg(long, value_name = "TABLE", requires = "osm")]
    speeds: Option<PathBuf>,
    /// In metres a second [default: 1.3]
    #[arg(long, value_name = "M/S", value_parser = |text: &str| SPEED.parse(text))]
    walk_speed: Option<f64>,
    /// In metres a second [default: 4]
    #[arg(long, value_name = "M/S", value_parser = |text: &str| SPEED.parse(text))]
    bicycle_speed: Option<f64>,
    /// How far a point or a stop may lie from a street [default: 1000]
    #[arg(long, value_name = "METRES", value_parser = |text: &str| MAX_SNAP.parse(text))]
    max_snap: Option<f64>,
    /// Where there are no streets, how far apart two stops may be for a walk between them [default: 200]
    #[arg(long, value_name = "METRES", value_parser = |text: &str| MAX_TRANSFER_WALK.parse(text))]
    max_transfer_walk: Option<f64>,
    /// How long each traffic signal holds a car [default: 0]
    #[arg(long, value_name = "SECONDS", requires = "osm", value_parser = |text: &str| SIGNAL_DELAY.parse(text))]
    signal_delay: Option<f64>,
}

/// The same for a job with no demand, which a plain arc file can serve too.
#[derive(clap::Args)]
pub struct NetworkArgs {
    /// A plain arc file: from,to,label,time[,slope][,start][,end]
    #[arg(long, value_name = "TABLE", conflicts_with_all = ["configured", "city", "gmns", "through_centroids", "events", "park_and_ride", "delays", "toll_weight", "distance_weight"])]
    arcs: Option<PathBuf>,
    #[command(flatten)]
    pub sources: SourceArgs,
}

impl NetworkArgs {
    pub fn open<'a>(&self, log: &'a InputLog) -> Result<Box<dyn Source + 'a>, Error> {
        Sources { arcs: self.arcs.clone(), ..self.sources.named() }.open(&DemandOptions::default(), log)
    }
}

impl SourceArgs {
    pub fn open<'a>(&self, demand: DemandArgs, log: &'a InputLog) -> Result<Box<dyn Source + 'a>, Error> {
        self.named().open(&demand.into(), log)
    }

    pub fn named(&self) -> Sources {
        let (city, table) = (&self.city, |path: &Option<PathBuf>| path.as_ref().map(Into::into));
        Sources {
            control: self.control.clone(),
            matsim: self.matsim.clone(),
            gmns: self.gmns.clone(),
            tntp: self.tntp.clone(),
            arcs: None,
            osm: city.osm.clone(),
            gtfs: city.gtfs.clone(),
            date: city.date.map(|date| date.to_string()),
            modes: self.modes.clone(),
            set: self.set.clone(),
            events: self.events.clone(),
            delays: table(&self.delays),
            speeds: table(&city.speeds),
            park_and_ride: table(&self.park_and_ride),
            through_centroids: self.through_centroids,
            walk_speed: city.walk_speed,
            bicycle_speed: city.bicycle_speed,
            max_snap: city.max_snap,
            max_transfer_walk: city.max_transfer_walk,
            signal_delay: city.signal_delay,
            toll_weight: self.toll_weight,
            distance_weight: self.distance_weight,
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Search {
    /// The tuned search, with generated code for the built-in languages
    #[default]
    Auto,
    /// The tuned search, from the automaton's table
    Table,
    /// Plain Dijkstra: slow, and simple enough to trust
    Reference,
}

impl From<Search> for Method {
    fn from(search: Search) -> Method {
        match search {
            Search::Auto => Method::Auto,
            Search::Table => Method::Table,
            Search::Reference => Method::Reference,
        }
    }
}
