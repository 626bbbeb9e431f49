//! A scenario from an OpenStreetMap extract, GTFS feeds and a spreadsheet of diaries or trips.

mod diaries;
mod feeds;
mod joins;
mod lots;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::error::{Fault, Intake};
use super::gtfs::Date;
use super::osm::{self, Map};
use super::scenario::{Ground, Scenario};
use crate::lang::Modes;
use crate::network::{Conditions, Description, Graph, Pace, Space};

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

impl City {
    pub fn ground(&self, intake: &Intake) -> Result<Ground, Fault> {
        let files = [("--osm", &self.osm), ("--speeds", &self.speeds), ("--park-and-ride", &self.lots)];
        files.into_iter().for_each(|(flag, path)| path.iter().for_each(|path| intake.note_input(flag, path.clone())));
        let (map, feeds) = rayon::join(|| intake.keep(self.read_map(intake)), || feeds::read(self, intake));
        let ((Map { mut streets, turns, lots }, conditions), feeds) = map.zip(feeds).ok_or(Fault::KNOWN)?;
        if intake.has_faults() {
            return Err(Fault::KNOWN);
        }
        streets.space = Space::Globe;
        let mut description = Description {
            streets,
            places: feeds.stops,
            connectors: feeds.walks,
            turns: Some(turns),
            conditions,
            transit: feeds.transit,
            pace: Pace { walk: self.walk_speed, bicycle: self.bicycle_speed, ..Pace::default() },
            kerbs: None,
        };
        joins::join(&mut description, &feeds.directory, lots, self.max_snap, intake);
        Ok(Ground { stops: Arc::new(feeds.directory), ..Ground::plain(Graph::build(description)) })
    }

    fn read_map(&self, intake: &Intake) -> Result<(Map, Conditions), Fault> {
        let mut map = self.osm.as_deref().map(|path| osm::read(path, intake)).transpose()?.unwrap_or_default();
        map.lots
            .extend(self.lots.as_deref().and_then(|path| intake.keep(lots::read(path, intake))).into_iter().flatten());
        let delays = self.speeds.as_deref().map(|path| osm::speeds::read(path, &map.streets, intake)).transpose()?;
        Ok((map, Conditions { delays: delays.unwrap_or_default(), ..Conditions::default() }))
    }

    pub fn scenario(&self, modes: &Modes, intake: &Intake) -> Result<Scenario, Fault> {
        let (demand, fleet) = diaries::demand(self, intake)?;
        let (ground, survey) = rayon::join(|| intake.keep(self.ground(intake)), || intake.keep(demand.survey(intake)));
        let survey = survey.ok_or(Fault::KNOWN)?;
        let meanings = diaries::meanings(&demand, &survey, modes, intake);
        let settings = [
            ("--date", self.date.map(|date| date.to_string()).unwrap_or_default()),
            ("--gtfs", feeds::names(&self.gtfs).join(" ")),
            ("--walk-speed", self.walk_speed.to_string()),
            ("--bicycle-speed", self.bicycle_speed.to_string()),
            ("--max-snap", self.max_snap.to_string()),
        ];
        let settings = BTreeMap::from(settings.map(|(flag, value)| (flag.to_owned(), value)));
        Ok(Scenario { ground: ground.ok_or(Fault::KNOWN)?, demand, survey, fleet, meanings, settings, transims: None })
    }
}
