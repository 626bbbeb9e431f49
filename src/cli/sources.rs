//! The arguments that say where a network comes from, and how to search it.

use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use jiff::civil::Date;

use super::demand::DemandArgs;
use crate::base::Duration;
use crate::formats::gtfs::parse_date;
use crate::formats::tntp::Weights;
use crate::formats::{Error, InputLog, ModeDefinition};
use crate::lang::{Compilation, Language, Modes};
use crate::planner::ModeRules;
use crate::scenario::{ArcFile, City, GmnsModel, MatsimScenario, Source, TntpProblem, TransimsModel, WithDelays};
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
    #[arg(long, value_name = "W", requires = "tntp", conflicts_with_all = NOT_TNTP, value_parser = |text: &str| number_within(text, 0.0, 1000.0))]
    pub toll_weight: Option<f64>,
    /// The time that a unit of a TNTP link's length is worth [default: 0]
    #[arg(long, value_name = "W", requires = "tntp", conflicts_with_all = NOT_TNTP, value_parser = |text: &str| number_within(text, 0.0, 1000.0))]
    pub distance_weight: Option<f64>,
    /// Take the times of links from the links.csv of an assignment. A control file names its own, as LINK_DELAY_FILE
    #[arg(long, value_name = "CSV", conflicts_with_all = ["control", "events", "speeds"])]
    pub delays: Option<PathBuf>,
    /// Set a key of the control file, or MODULE.PARAMETER of the MATSim config; KEY= removes it
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Park-and-ride lots: more of them as id,lat,lon[,name], or a MATSim scenario's only ones as id,link[,name]
    #[arg(long, value_name = "CSV", conflicts_with = "control")]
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
    #[arg(long, value_name = "CSV", requires = "osm")]
    speeds: Option<PathBuf>,
    /// In metres a second [default: 1.3]
    #[arg(long, value_name = "M/S", value_parser = |text: &str| number_within(text, 0.1, 30.0))]
    walk_speed: Option<f64>,
    /// In metres a second [default: 4]
    #[arg(long, value_name = "M/S", value_parser = |text: &str| number_within(text, 0.1, 30.0))]
    bicycle_speed: Option<f64>,
    /// How far a point or a stop may lie from a street [default: 1000]
    #[arg(long, value_name = "METRES", value_parser = |text: &str| number_within(text, 1.0, 20_000.0))]
    max_snap: Option<f64>,
    /// Where there are no streets, how far apart two stops may be for a walk between them [default: 200]
    #[arg(long, value_name = "METRES", value_parser = |text: &str| number_within(text, 0.0, 20_000.0))]
    max_transfer_walk: Option<f64>,
    /// How long each traffic signal holds a car [default: 0]
    #[arg(long, value_name = "SECONDS", requires = "osm", value_parser = |text: &str| number_within(text, 0.0, 600.0))]
    signal_delay: Option<f64>,
}

/// The same for a job with no demand, which a plain arc file can serve too.
#[derive(clap::Args)]
pub struct NetworkArgs {
    /// A plain arc file: from,to,label,time[,slope][,start][,end]
    #[arg(long, value_name = "CSV", conflicts_with_all = ["configured", "city", "gmns", "through_centroids", "events", "park_and_ride", "delays", "toll_weight", "distance_weight"])]
    arcs: Option<PathBuf>,
    #[command(flatten)]
    pub sources: SourceArgs,
}

impl NetworkArgs {
    pub fn open<'a>(&self, log: &'a InputLog) -> Result<Box<dyn Source + 'a>, Error> {
        match &self.arcs {
            Some(path) => Ok(Box::new(ArcFile(path.clone()))),
            None => self.sources.open(DemandArgs::default(), log),
        }
    }
}

pub fn number_within(text: &str, least: f64, most: f64) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| format!("expected a number from {least} to {most}"))
}

impl SourceArgs {
    pub fn open<'a>(&self, demand: DemandArgs, log: &'a InputLog) -> Result<Box<dyn Source + 'a>, Error> {
        let source = self.open_without_delays(demand, log)?;
        Ok(match self.delays.clone() {
            Some(path) => Box::new(WithDelays { source, path }),
            None => source,
        })
    }

    fn open_without_delays<'a>(&self, demand: DemandArgs, log: &'a InputLog) -> Result<Box<dyn Source + 'a>, Error> {
        if let Some(path) = self.tntp.clone() {
            let weights =
                Weights { toll: self.toll_weight.unwrap_or(0.0), distance: self.distance_weight.unwrap_or(0.0) };
            return Ok(Box::new(TntpProblem { path, weights }));
        }
        if let Some(control) = &self.control {
            return Ok(Box::new(TransimsModel::open(control, &self.set, log)?));
        }
        if let Some(config) = &self.matsim {
            let mut scenario = log.finish(MatsimScenario::open(config, &self.set, log))?;
            (scenario.events, scenario.lots) = (self.events.clone(), self.park_and_ride.clone());
            return Ok(Box::new(scenario));
        }
        if let Some(folder) = self.gmns.clone() {
            let (flows, city) = (demand.flows()?, self.city.with(demand, self.park_and_ride.clone()));
            return Ok(Box::new(GmnsModel { folder, city, flows, passes_through_centroids: self.through_centroids }));
        }
        if self.park_and_ride.is_some() && self.city.osm.is_none() {
            return Err(Error::new("--park-and-ride needs streets: give --osm, --matsim or --gmns"));
        }
        if !self.set.is_empty() {
            log.warn("--set is for a control file or a MATSim config, and does nothing here");
        }
        if self.city.osm.is_some() || !self.city.gtfs.is_empty() {
            return Ok(Box::new(self.city.with(demand, self.park_and_ride.clone())));
        }
        Err(Error::new("no network was given: name a control file, or give --osm, --gtfs, --matsim, --gmns or --tntp"))
    }
}

/// What `--mode` asks for: a mode of the source's own, or else a name, a code or an expression.
pub fn mode_named(
    text: &str,
    source: &dyn Source,
    modes: &Modes,
    log: &InputLog,
) -> Result<(Arc<Language>, ModeRules), Error> {
    if let Some(ModeDefinition::Ruled(language, rules)) = source.own_mode(text.trim(), modes)? {
        return Ok((language, rules));
    }
    let Compilation { language, warnings } = modes.compile("--mode", text)?;
    log.warn_of(&warnings);
    Ok((language, ModeRules::default()))
}

impl CityArgs {
    fn with(&self, demand: DemandArgs, lots: Option<PathBuf>) -> City {
        let usual = City::default();
        City {
            osm: self.osm.clone(),
            gtfs: self.gtfs.clone(),
            date: self.date,
            speeds: self.speeds.clone(),
            lots,
            activities: demand.activities,
            trips: demand.trips,
            points: demand.points,
            time_unit: demand.time_unit.map(Into::into),
            walk_speed: self.walk_speed.unwrap_or(usual.walk_speed),
            bicycle_speed: self.bicycle_speed.unwrap_or(usual.bicycle_speed),
            max_snap: self.max_snap.unwrap_or(usual.max_snap),
            max_transfer_walk: self.max_transfer_walk.unwrap_or(usual.max_transfer_walk),
            signal_delay: self.signal_delay.map_or(usual.signal_delay, Duration::from_fractional_seconds),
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
