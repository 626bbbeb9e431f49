//! A city as a source.

use std::collections::BTreeMap;

use super::options::City;
use super::places::CityPlaces;
use super::{feeds, process_links};
use crate::formats::osm::{self, Map};
use crate::formats::spreadsheets::{self, activities, lots, trips};
use crate::formats::{Fault, InputLog};
use crate::lang::Modes;
use crate::network::{Conditions, Description, Graph, Pace, Space, Streets};
use crate::planner::Fleet;
use crate::scenario::source::{Scenario, Source, Supply};

impl Source for City {
    fn supply(&self, log: &InputLog) -> Result<Supply, Fault> {
        for (flag, path) in [("--osm", &self.osm), ("--speeds", &self.speeds), ("--park-and-ride", &self.lots)] {
            if let Some(path) = path {
                log.note_input(flag, path.clone());
            }
        }
        let (map, feeds) = rayon::join(|| log.or_report(self.read_map(log)), || feeds::read(self, log));
        let (Some((map, conditions)), Some(feeds), false) = (map, feeds, log.has_faults()) else {
            return Err(Fault::KNOWN);
        };
        let mut description = Description {
            streets: Streets { space: Space::Globe, ..map.streets },
            places: feeds.stops,
            connectors: feeds.walks,
            turns: Some(map.turns),
            conditions,
            transit: feeds.transit,
            pace: Pace { walk: self.walk_speed, bicycle: self.bicycle_speed, ..Pace::default() },
            snap_index: None,
            restricted: Vec::new(),
            tolls: Vec::new(),
            lot_prices: Vec::new(),
        };
        process_links::join(&mut description, &feeds.directory, map.lots, self.max_snap, log);
        Ok(Supply::new(Graph::build(description), CityPlaces(feeds.directory)))
    }

    fn has_demand(&self) -> bool {
        self.activities.is_some() || self.trips.is_some()
    }

    fn scenario(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        let (flag, path, demand, fleet) = match (&self.activities, &self.trips) {
            (Some(path), _) => ("--activities", path, activities::demand(path), Fleet::AtHome),
            (_, Some(path)) => ("--trips", path, trips::demand(path), Fleet::AtOrigin),
            (None, None) => return Err(Fault::in_file("--activities", "this or --trips is required")),
        };
        log.note_input(flag, path.clone());
        let (supply, summary) = rayon::join(|| log.or_report(self.supply(log)), || log.or_report(demand.summary(log)));
        let summary = summary.ok_or(Fault::KNOWN)?;
        let mode_definitions = spreadsheets::mode_definitions(&demand, &summary, modes, log);
        let supply = supply.ok_or(Fault::KNOWN)?;
        Ok(Scenario { supply, demand, summary, fleet, mode_definitions, settings: self.settings(), outputs: None })
    }
}

impl City {
    fn read_map(&self, log: &InputLog) -> Result<(Map, Conditions), Fault> {
        let mut map = match &self.osm {
            Some(path) => osm::read(path, log)?,
            None => Map::default(),
        };
        if let Some(path) = &self.lots {
            map.lots.extend(log.or_report(lots::read(path, log)).unwrap_or_default());
        }
        let mut conditions = Conditions::default();
        if let Some(path) = &self.speeds {
            conditions.delays = osm::speeds::read(path, &map.streets, log)?;
        }
        Ok((map, conditions))
    }

    fn settings(&self) -> BTreeMap<String, String> {
        let settings = [
            ("--date", self.date.map(|date| date.to_string()).unwrap_or_default()),
            ("--gtfs", feeds::names(&self.gtfs).join(" ")),
            ("--walk-speed", self.walk_speed.to_string()),
            ("--bicycle-speed", self.bicycle_speed.to_string()),
            ("--max-snap", self.max_snap.to_string()),
        ];
        settings.into_iter().map(|(flag, value)| (flag.to_owned(), value)).collect()
    }
}
