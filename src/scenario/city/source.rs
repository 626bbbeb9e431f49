//! A city as a source.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::feeds::Feeds;
use super::options::City;
use super::places::CityPlaces;
use super::{feeds, process_links, timed_transfers};
use crate::base::{Duration, LetterSet};
use crate::formats::osm::{self, Map};
use crate::formats::spreadsheets::{self, CellRules, NetworkPlaces, TimeReader, activities, lots, points, trips};
use crate::formats::{Demand, Fault, InputLog, ModeDefinition};
use crate::lang::Modes;
use crate::network::{Conditions, Description, Graph, Pace, Place, Space, Streets};
use crate::planner::Fleet;
use crate::scenario::source::{Assignable, Scenario, Source, Supply};

struct Described(Description, CityPlaces);

impl Described {
    fn build(self, letters: LetterSet) -> Supply {
        let Described(mut description, places) = self;
        description.keep_only(letters);
        Supply::new(Graph::build(description), places)
    }
}

impl Source for City {
    fn supply(&self, log: &InputLog) -> Result<Supply, Fault> {
        self.supply_for(LetterSet::ALL, log)
    }

    fn supply_for(&self, letters: LetterSet, log: &InputLog) -> Result<Supply, Fault> {
        Ok(self.describe(|_| (), log)?.0.build(letters))
    }

    fn has_demand(&self) -> bool {
        self.activities.is_some() || self.trips.is_some()
    }

    fn scenario(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        Ok(self.read_scenario(modes, LetterSet::ALL, |_| (), log)?.0)
    }

    fn scenario_to_route(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        Ok(self.read_scenario(modes, LetterSet::NONE, |_| (), log)?.0)
    }

    fn scenario_to_assign(&self, modes: &Modes, log: &InputLog) -> Result<Assignable, Fault> {
        if self.osm.is_none() {
            return Err(Fault::in_file("--osm", "it is required, since an assignment needs roads"));
        }
        let (scenario, capacities) = self.read_scenario(modes, LetterSet::NONE, Map::capacities, log)?;
        Ok(Assignable { scenario, capacities, flows: None })
    }

    fn settings(&self) -> BTreeMap<String, String> {
        let settings = [
            ("--date", self.date.map(|date| date.to_string()).unwrap_or_default()),
            ("--gtfs", feeds::names(&self.gtfs).join(" ")),
            ("--walk-speed", self.walk_speed.to_string()),
            ("--bicycle-speed", self.bicycle_speed.to_string()),
            ("--max-snap", self.max_snap.to_string()),
        ];
        // These are recorded only where they are given, so that shards of earlier releases still agree.
        let usual = City::default();
        let given = [
            (self.max_transfer_walk != usual.max_transfer_walk)
                .then(|| ("--max-transfer-walk", self.max_transfer_walk.to_string())),
            (self.signal_delay != usual.signal_delay)
                .then(|| ("--signal-delay", self.signal_delay.fractional_seconds().to_string())),
            self.time_unit.map(|unit| ("--time-unit", format!("{unit:?}").to_lowercase())),
        ];
        settings.into_iter().chain(given.into_iter().flatten()).map(|(flag, value)| (flag.to_owned(), value)).collect()
    }
}

impl City {
    /// `survey` takes what else is wanted of the map.
    fn describe<T>(&self, survey: fn(&Map) -> T, log: &InputLog) -> Result<(Described, T), Fault> {
        for (flag, path) in [("--osm", &self.osm), ("--speeds", &self.speeds)] {
            if let Some(path) = path {
                log.note_input(flag, path.clone());
            }
        }
        let (map, feeds) = rayon::join(|| log.or_report(self.read_map(log)), || feeds::read(self, log));
        let (Some((map, conditions)), Some(mut feeds), false) = (map, feeds, log.has_faults()) else {
            return Err(Fault::KNOWN);
        };
        let surveyed = survey(&map);
        feeds.add_ferries(map.ferries);
        let mut description = Description {
            streets: Streets { space: Space::Globe, ..map.streets },
            turns: Some(map.turns),
            manoeuvres: map.manoeuvres,
            hours: map.hours,
            conditions,
            pace: self.pace(),
            ..Description::default()
        };
        let places = self.join(&mut description, feeds, map.lots, log);
        Ok((Described(description, places), surveyed))
    }

    pub fn pace(&self) -> Pace {
        Pace { walk: self.walk_speed, bicycle: self.bicycle_speed, ..Pace::default() }
    }

    /// Puts its feeds and its lots on other streets than a map's. Those lie on the globe, and have no places yet.
    pub fn add_transit(&self, description: &mut Description, log: &InputLog) -> Result<CityPlaces, Fault> {
        let lots = self.read_lots(log);
        Ok(self.join(description, feeds::read(self, log).filter(|_| !log.has_faults()).ok_or(Fault::KNOWN)?, lots, log))
    }

    fn join(&self, description: &mut Description, feeds: Feeds, lots: Vec<Place>, log: &InputLog) -> CityPlaces {
        (description.places, description.connectors, description.transit) = (feeds.stops, feeds.walks, feeds.transit);
        process_links::join(description, &feeds.directory, &feeds.sitings, lots, self, log);
        timed_transfers::add(description, feeds.timed_transfers);
        CityPlaces(feeds.directory)
    }

    /// Its table, not yet read. With `places`, that may name those of a network.
    pub fn demand(
        &self,
        places: Option<NetworkPlaces>,
        log: &InputLog,
    ) -> Result<(Arc<CellRules>, Demand, Fleet), Fault> {
        let cells = Arc::new(self.cell_rules(places, log)?);
        let (flag, path, demand, fleet) = match (&self.activities, &self.trips) {
            (Some(path), _) => ("--activities", path, activities::demand(path, cells.clone()), Fleet::AtHome),
            (_, Some(path)) => ("--trips", path, trips::demand(path, cells.clone()), Fleet::AtOrigin),
            (None, None) => return Err(Fault::in_file("--activities", "this or --trips is required")),
        };
        log.note_input(flag, path.clone());
        Ok((cells, demand, fleet))
    }

    /// The network is built for the modes in use, and for the `other` letters.
    fn read_scenario<T: Send>(
        &self,
        modes: &Modes,
        other: LetterSet,
        survey: fn(&Map) -> T,
        log: &InputLog,
    ) -> Result<(Scenario, T), Fault> {
        let (cells, demand, fleet) = self.demand(None, log)?;
        let (described, summary) =
            rayon::join(|| log.or_report(self.describe(survey, log)), || log.or_report(demand.summary(log)));
        let summary = summary.ok_or(Fault::KNOWN)?;
        cells.say_how_it_was_read(&demand.name(), log);
        let mode_definitions = spreadsheets::mode_definitions(&demand, &summary, modes, log);
        let languages = mode_definitions.values().filter_map(ModeDefinition::language);
        let letters = languages.fold(other, |letters, language| letters | language.letters());
        let (described, surveyed) = described.ok_or(Fault::KNOWN)?;
        let supply = described.build(letters);
        Ok((Scenario { supply, demand, summary, fleet, mode_definitions, outputs: None, updates: None }, surveyed))
    }

    fn read_lots(&self, log: &InputLog) -> Vec<Place> {
        let read = |path: &PathBuf| {
            log.note_input("--park-and-ride", path.clone());
            log.or_report(lots::read(path, log))
        };
        self.lots.as_ref().and_then(read).unwrap_or_default()
    }

    fn read_map(&self, log: &InputLog) -> Result<(Map, Conditions), Fault> {
        let mut map = match &self.osm {
            Some(path) => osm::read(path, self.date, self.signal_delay > Duration::ZERO, log)?,
            None => Map::default(),
        };
        map.lots.extend(self.read_lots(log));
        let signals = std::mem::take(&mut map.signals);
        let mut conditions = Conditions { signals, signal_delay: self.signal_delay, ..Conditions::default() };
        if let Some(path) = &self.speeds {
            conditions.delays = osm::speeds::read(path, &map.streets, log)?;
        }
        Ok((map, conditions))
    }

    fn cell_rules(&self, places: Option<NetworkPlaces>, log: &InputLog) -> Result<CellRules, Fault> {
        let read_points = |path: &PathBuf| {
            log.note_input("--points", path.clone());
            points::read(path, log)
        };
        let points = self.points.as_ref().map(read_points).transpose()?;
        Ok(CellRules::new(points, places, TimeReader::new(self.time_unit, self.date, feeds::clock(self, log))))
    }
}
