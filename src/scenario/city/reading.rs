//! Reading a city's map and feeds.

use super::described::{CityReading, Described};
use super::feeds::Feeds;
use super::options::City;
use super::places::CityPlaces;
use super::{feeds, process_links, timed_transfers};
use crate::base::Duration;
use crate::formats::osm::{self, Map};
use crate::formats::spreadsheets::lots;
use crate::formats::{Fault, InputLog, TableFile};
use crate::network::{Capacities, Conditions, Description, Pace, Place, Space, Streets};

impl City {
    pub fn read(&self, log: &InputLog) -> Result<CityReading, Fault> {
        let before = log.inputs();
        let (described, capacities) = self.describe(true, log)?;
        let inputs = log.inputs().into_iter().filter(|input| !before.contains(input)).collect();
        Ok(CityReading { described, capacities: capacities.ok_or(Fault::KNOWN)?, inputs })
    }

    pub(super) fn describe(
        &self,
        wants_capacities: bool,
        log: &InputLog,
    ) -> Result<(Described, Option<Capacities>), Fault> {
        if let Some(CityReading { described, capacities, inputs }) = self.reading.as_deref() {
            inputs.iter().for_each(|input| log.note_input(&input.role, input.file.clone()));
            return Ok((described.clone(), wants_capacities.then(|| capacities.clone())));
        }
        self.osm.iter().for_each(|path| log.note_input("--osm", path));
        self.speeds.iter().for_each(|table| log.note_input("--speeds", table.clone()));
        let (map, feeds) = rayon::join(|| log.or_report(self.read_map(log)), || feeds::read(self, log));
        let (Some((map, conditions)), Some(mut feeds), false) = (map, feeds, log.has_faults()) else {
            return Err(Fault::KNOWN);
        };
        let capacities = wants_capacities.then(|| map.capacities());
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
        Ok((Described(description, places), capacities))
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

    fn read_lots(&self, log: &InputLog) -> Vec<Place> {
        let read = |table: &TableFile| {
            log.note_input("--park-and-ride", table.clone());
            log.or_report(lots::read(table, log))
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
        if let Some(table) = &self.speeds {
            conditions.delays = osm::speeds::read(table, &map.streets, log)?;
        }
        Ok((map, conditions))
    }
}
