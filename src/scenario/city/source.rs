//! A city as a source.

use std::collections::BTreeMap;

use super::options::City;
use super::places::CityPlaces;
use super::{feeds, process_links};
use crate::formats::osm::{self, Map};
use crate::formats::spreadsheets::{self, activities, lots, trips};
use crate::formats::{Fault, Intake};
use crate::lang::Modes;
use crate::network::{Conditions, Description, Graph, Pace, Space, Streets};
use crate::planner::Fleet;
use crate::scenario::source::{Scenario, Source, Supply};

impl Source for City {
    fn supply(&self, intake: &Intake) -> Result<Supply, Fault> {
        for (flag, path) in [("--osm", &self.osm), ("--speeds", &self.speeds), ("--park-and-ride", &self.lots)] {
            if let Some(path) = path {
                intake.note_input(flag, path.clone());
            }
        }
        let (map, feeds) = rayon::join(|| intake.keep(self.read_map(intake)), || feeds::read(self, intake));
        let (Some((map, conditions)), Some(feeds), false) = (map, feeds, intake.has_faults()) else {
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
            kerbs: None,
        };
        process_links::join(&mut description, &feeds.directory, map.lots, self.max_snap, intake);
        Ok(Supply::new(Graph::build(description), CityPlaces(feeds.directory)))
    }

    fn has_demand(&self) -> bool {
        self.activities.is_some() || self.trips.is_some()
    }

    fn scenario(&self, modes: &Modes, intake: &Intake) -> Result<Scenario, Fault> {
        let (flag, demand, fleet) = match (&self.activities, &self.trips) {
            (Some(path), _) => ("--activities", activities::demand(path), Fleet::AtHome),
            (_, Some(path)) => ("--trips", trips::demand(path), Fleet::AtOrigin),
            (None, None) => return Err(Fault::in_file("--activities", "this or --trips is required")),
        };
        intake.note_input(flag, demand.path.clone());
        let (supply, survey) = rayon::join(|| intake.keep(self.supply(intake)), || intake.keep(demand.survey(intake)));
        let survey = survey.ok_or(Fault::KNOWN)?;
        let meanings = spreadsheets::meanings(&demand, &survey, modes, intake);
        let supply = supply.ok_or(Fault::KNOWN)?;
        Ok(Scenario { supply, demand, survey, fleet, meanings, settings: self.settings(), outputs: None })
    }
}

impl City {
    fn read_map(&self, intake: &Intake) -> Result<(Map, Conditions), Fault> {
        let mut map = match &self.osm {
            Some(path) => osm::read(path, intake)?,
            None => Map::default(),
        };
        if let Some(path) = &self.lots {
            map.lots.extend(intake.keep(lots::read(path, intake)).unwrap_or_default());
        }
        let mut conditions = Conditions::default();
        if let Some(path) = &self.speeds {
            conditions.delays = osm::speeds::read(path, &map.streets, intake)?;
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
