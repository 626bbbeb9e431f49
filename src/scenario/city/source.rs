//! A city as a source.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::feeds;
use super::options::City;
use crate::base::LetterSet;
use crate::formats::spreadsheets::{self, CellRules, NetworkPlaces, TimeReader, activities, points, trips};
use crate::formats::{Demand, Fault, InputLog, ModeDefinition, TableFile};
use crate::lang::Modes;
use crate::network::Capacities;
use crate::planner::Fleet;
use crate::scenario::source::{Assignable, Scenario, Source, Supply};

impl Source for City {
    fn supply(&self, log: &InputLog) -> Result<Supply, Fault> {
        self.supply_for(LetterSet::ALL, log)
    }

    fn supply_for(&self, letters: LetterSet, log: &InputLog) -> Result<Supply, Fault> {
        Ok(self.describe(false, log)?.0.build(letters))
    }

    fn has_demand(&self) -> bool {
        self.activities.is_some() || self.trips.is_some()
    }

    fn scenario(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        Ok(self.read_scenario(modes, LetterSet::ALL, false, log)?.0)
    }

    fn scenario_to_route(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        Ok(self.read_scenario(modes, LetterSet::NONE, false, log)?.0)
    }

    fn scenario_to_assign(&self, modes: &Modes, log: &InputLog) -> Result<Assignable, Fault> {
        if self.osm.is_none() {
            return Err(Fault::in_file("--osm", "it is required, since an assignment needs roads"));
        }
        let (scenario, capacities) = self.read_scenario(modes, LetterSet::NONE, true, log)?;
        Ok(Assignable { scenario, capacities: capacities.ok_or(Fault::KNOWN)?, flows: None })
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
    /// Its table, not yet read. With `places`, that may name those of a network.
    pub fn demand(
        &self,
        places: Option<NetworkPlaces>,
        log: &InputLog,
    ) -> Result<(Arc<CellRules>, Demand, Fleet), Fault> {
        let cells = Arc::new(self.cell_rules(places, log)?);
        let (flag, table, demand, fleet) = match (&self.activities, &self.trips) {
            (Some(table), _) => ("--activities", table, activities::demand(table, cells.clone()), Fleet::AtHome),
            (_, Some(table)) => ("--trips", table, trips::demand(table, cells.clone()), Fleet::AtOrigin),
            (None, None) => return Err(Fault::in_file("--activities", "this or --trips is required")),
        };
        log.note_input(flag, table.clone());
        Ok((cells, demand, fleet))
    }

    /// The network is built for the modes in use, and for the `other` letters.
    fn read_scenario(
        &self,
        modes: &Modes,
        other: LetterSet,
        wants_capacities: bool,
        log: &InputLog,
    ) -> Result<(Scenario, Option<Capacities>), Fault> {
        let (cells, demand, fleet) = self.demand(None, log)?;
        let (described, summary) =
            rayon::join(|| log.or_report(self.describe(wants_capacities, log)), || log.or_report(demand.summary(log)));
        let summary = summary.ok_or(Fault::KNOWN)?;
        cells.say_how_it_was_read(&demand.name(), log);
        let mode_definitions = spreadsheets::mode_definitions(&demand, &summary, modes, log);
        let languages = mode_definitions.values().filter_map(ModeDefinition::language);
        let letters = languages.fold(other, |letters, language| letters | language.letters());
        let (described, capacities) = described.ok_or(Fault::KNOWN)?;
        let supply = described.build(letters);
        Ok((Scenario { supply, demand, summary, fleet, mode_definitions, outputs: None, updates: None }, capacities))
    }

    fn cell_rules(&self, places: Option<NetworkPlaces>, log: &InputLog) -> Result<CellRules, Fault> {
        let read_points = |table: &TableFile| {
            log.note_input("--points", table.clone());
            points::read(table, log)
        };
        let points = self.points.as_ref().map(read_points).transpose()?;
        Ok(CellRules::new(points, places, TimeReader::new(self.time_unit, self.date, feeds::clock(self, log))))
    }
}
