//! Any source, with the link times that an assignment wrote.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::source::{Assignable, Scenario, Source, Supply};
use crate::base::LetterSet;
use crate::formats::results::links::read_delays;
use crate::formats::spreadsheets::zones::ZoneTable;
use crate::formats::{Fault, InputLog, ModeDefinition, TableFile};
use crate::lang::Modes;

pub struct WithDelays<'a> {
    pub source: Box<dyn Source + 'a>,
    pub table: TableFile,
}

impl WithDelays<'_> {
    fn delayed(&self, mut supply: Supply, log: &InputLog) -> Result<Supply, Fault> {
        log.note_input("--delays", self.table.clone());
        let delays = read_delays(&self.table, &supply.graph.streets, log)?;
        Arc::get_mut(&mut supply.graph).expect("a supply that has just been read is not shared").set_delays(&delays);
        Ok(supply)
    }

    fn delayed_scenario(&self, scenario: Scenario, log: &InputLog) -> Result<Scenario, Fault> {
        Ok(Scenario { supply: self.delayed(scenario.supply, log)?, ..scenario })
    }
}

impl Source for WithDelays<'_> {
    fn supply(&self, log: &InputLog) -> Result<Supply, Fault> {
        self.delayed(self.source.supply(log)?, log)
    }

    fn supply_for(&self, letters: LetterSet, log: &InputLog) -> Result<Supply, Fault> {
        self.delayed(self.source.supply_for(letters, log)?, log)
    }

    fn supply_between(&self, places: &[&str], letters: LetterSet, log: &InputLog) -> Result<Supply, Fault> {
        self.delayed(self.source.supply_between(places, letters, log)?, log)
    }

    fn supply_with_zones(
        &self,
        zones: Option<&TableFile>,
        letters: LetterSet,
        log: &InputLog,
    ) -> Result<(Supply, ZoneTable), Fault> {
        let (supply, zones) = self.source.supply_with_zones(zones, letters, log)?;
        Ok((self.delayed(supply, log)?, zones))
    }

    fn has_demand(&self) -> bool {
        self.source.has_demand()
    }

    fn scenario(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        self.delayed_scenario(self.source.scenario(modes, log)?, log)
    }

    fn scenario_to_route(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        self.delayed_scenario(self.source.scenario_to_route(modes, log)?, log)
    }

    fn scenario_to_assign(&self, modes: &Modes, log: &InputLog) -> Result<Assignable, Fault> {
        let assignable = self.source.scenario_to_assign(modes, log)?;
        Ok(Assignable { scenario: self.delayed_scenario(assignable.scenario, log)?, ..assignable })
    }

    fn own_mode(&self, name: &str, modes: &Modes) -> Result<Option<ModeDefinition>, Fault> {
        self.source.own_mode(name, modes)
    }

    fn settings(&self) -> BTreeMap<String, String> {
        self.source.settings()
    }

    fn threads(&self) -> Option<usize> {
        self.source.threads()
    }
}
