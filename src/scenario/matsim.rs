//! A MATSim scenario: a config, the files that it names, and the plans that are written for it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::outputs::{Content, OwnFile, OwnOutputs};
use super::places::{PlaceNames, unknown};
use super::source::{Assignable, Scenario, Source, Supply};
use crate::base::{Id, Letter, LetterSet};
use crate::formats::matsim::{Config, Directory, ModeTable, NetworkFiles, PlansWriter, Population, is_name_for};
use crate::formats::{Demand, DemandSummary, Error, Fault, InputLog, ModeDefinition, TableFile, quoted};
use crate::lang::Modes;
use crate::network::{Classes, Facility, Graph, PlaceKind, VehicleClass};
use crate::planner::{Endpoint, Fleet, Planner, TravellerDay};

pub struct MatsimScenario {
    config: Config,
    modes: Arc<ModeTable>,
    /// A simulation's, for the times of links.
    pub events: Option<PathBuf>,
    /// The user's table of park-and-ride lots.
    pub lots: Option<TableFile>,
}

/// Whether a word of these letters may change between a car and transit.
fn needs_lots(letters: LetterSet) -> bool {
    letters.meets(LetterSet::STREET) && letters.meets(LetterSet::TRANSIT)
}

impl MatsimScenario {
    /// Each of `overrides` is `MODULE.PARAMETER=VALUE`.
    pub fn open(config: &Path, overrides: &[String], log: &InputLog) -> Result<MatsimScenario, Fault> {
        let config = Config::read(config, overrides, log)?;
        Ok(MatsimScenario { modes: Arc::new(ModeTable::read(&config, log)?), config, events: None, lots: None })
    }

    fn read_network(&self, log: &InputLog) -> Result<NetworkFiles, Fault> {
        self.lots.iter().for_each(|table| log.note_input("--park-and-ride", table.clone()));
        NetworkFiles::read(&self.config, &self.modes, self.lots.as_ref(), log)
    }

    /// `vehicles` are those that will be routed.
    fn build(
        &self,
        mut files: NetworkFiles,
        vehicles: Classes,
        has_lots: bool,
        log: &InputLog,
    ) -> Result<Supply, Fault> {
        if let Some(path) = &self.events {
            log.note_input("--events", path.clone());
            files.add_events(path, &self.config, &self.modes, vehicles, log)?;
        }
        files.spare_from_congestion(&self.modes, vehicles);
        let directory = files.directory.clone();
        let graph = Graph::build(files.describe(&self.config, &self.modes, has_lots)?);
        let seed = self.config.module("global").text("randomSeed").map_or(0, |seed| Id::from(seed).stable_hash());
        Ok(Supply { seed, crs: directory.crs(), ..Supply::new(graph, LinkNames(directory)) })
    }

    fn read_scenario(&self, files: NetworkFiles, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        let population = Population::open(&self.config, files.directory.clone(), self.modes.clone(), modes, log)?;
        let demand = population.clone().demand();
        let summary = demand.summary(log)?;
        let mode_definitions = self.definitions(&demand, &summary, modes, log);
        let writer = PlansWriter::new(population).filter(|_| !log.has_faults()).ok_or(Fault::KNOWN)?;

        let letters =
            || mode_definitions.values().filter_map(ModeDefinition::language).map(|language| language.letters());
        let mut vehicles: Vec<VehicleClass> = mode_definitions.values().map(|mode| mode.rules().class).collect();
        vehicles.extend(letters().any(|letters| letters.contains(Letter::DRIVEN)).then_some(VehicleClass::PASSENGER));
        let supply = self.build(files, Classes::of(&vehicles), letters().any(needs_lots), log)?;
        for (mode, definition) in &mode_definitions {
            let class = definition.rules().class;
            if self.modes.is_network_mode(&mode.to_string())
                && !supply.graph.streets.links.iter().any(|link| link.classes.contains(class))
            {
                log.warn(
                    demand.fault(
                        summary.modes[mode],
                        format!("no link is open to the mode {}", quoted(&mode.to_string())),
                    ),
                );
            }
        }
        Ok(Scenario {
            supply,
            demand,
            summary,
            fleet: Fleet::AtHome,
            mode_definitions,
            outputs: Some(Box::new(writer)),
            updates: None,
        })
    }

    /// A mode that means nothing is a fault of the first leg that has it.
    fn definitions(
        &self,
        demand: &Demand,
        summary: &DemandSummary,
        modes: &Modes,
        log: &InputLog,
    ) -> BTreeMap<Id, ModeDefinition> {
        let mut definitions = BTreeMap::new();
        for (mode, place) in &summary.modes {
            match self.modes.definition(&mode.to_string(), modes) {
                Some(definition) => _ = definitions.insert(mode.clone(), definition),
                None => log.report(demand.fault(*place, self.modes.explain_unknown(&mode.to_string()))),
            }
        }
        let is_mode = |name: &str| {
            let listed = summary.modes.keys().map(Id::to_string).chain(self.modes.names().cloned());
            listed.into_iter().any(|mode| is_name_for(name, &mode))
        };
        let texts = || modes.own().flat_map(|language| &language.alternatives).map(|alternative| &alternative.text);
        let is_used = |name: &str| Modes::standard().get(name).is_some() || texts().any(|text| text.contains(name));
        for name in modes.own().map(|language| &language.name).filter(|name| modes.is_users(name)) {
            if !is_mode(name) && !is_used(name) {
                log.warn(format!(
                    "--modes: {} is not used: it is no mode's name, as `Pt` is that of `pt`",
                    quoted(name)
                ));
            }
        }
        definitions
    }
}

impl Source for MatsimScenario {
    fn supply(&self, log: &InputLog) -> Result<Supply, Fault> {
        self.supply_for(LetterSet::ALL, log)
    }

    fn supply_for(&self, letters: LetterSet, log: &InputLog) -> Result<Supply, Fault> {
        self.build(self.read_network(log)?, Classes::ALL, needs_lots(letters), log)
    }

    fn has_demand(&self) -> bool {
        self.config.module("plans").text("inputPlansFile").is_some()
    }

    fn scenario(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        self.read_scenario(self.read_network(log)?, modes, log)
    }

    fn scenario_to_assign(&self, modes: &Modes, log: &InputLog) -> Result<Assignable, Fault> {
        let mut files = self.read_network(log)?;
        let capacities = files.take_capacities(&self.config, log)?;
        Ok(Assignable { scenario: self.read_scenario(files, modes, log)?, capacities, flows: None })
    }

    fn own_mode(&self, name: &str, modes: &Modes) -> Result<Option<ModeDefinition>, Fault> {
        // `Bike` is the config's `bike`, but `Drive` and `Transit` stay the built-in ones.
        let of_config = self
            .modes
            .names()
            .find(|mode| *mode == name || (name.starts_with(char::is_uppercase) && is_name_for(name, mode)));
        let is_word = name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
        let is_no_letter = |character| Letter::from_char(character).is_none_or(|letter| letter.noun() == "link");
        let definition = of_config
            .map(String::as_str)
            .or(is_word.then_some(name))
            .and_then(|mode| self.modes.definition(mode, modes));
        match definition {
            None if is_word && (name == "pt" || name.contains(is_no_letter)) => {
                Err(Fault::in_file("--mode", self.modes.explain_unknown(name)))
            }
            definition => Ok(definition),
        }
    }

    fn settings(&self) -> BTreeMap<String, String> {
        self.config.overrides.clone()
    }
}

impl OwnOutputs for PlansWriter {
    fn files(&self) -> Vec<OwnFile> {
        let [header, footer] = self.header_and_footer();
        vec![OwnFile { path: PlansWriter::NAME.into(), content: Content::GzippedBlocks { header, footer } }]
    }

    fn write_traveller(
        &self,
        planner: &Planner,
        day: TravellerDay<'_>,
        blocks: &mut [Vec<u8>],
        _: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        self.write(planner, day, &mut blocks[0])
    }
}

/// A link's id, or `stop:ID`.
struct LinkNames(Arc<Directory>);

impl PlaceNames for LinkNames {
    fn find(&self, graph: &Graph, text: &str) -> Result<Endpoint, Error> {
        let stops = graph.places.iter().take_while(|place| place.kind == PlaceKind::Stop);
        match (self.0.link(text), text.strip_prefix("stop:").map(Id::from)) {
            (Some(facility), _) => Ok(Endpoint::Facility(facility)),
            (None, Some(id)) => match stops.clone().position(|stop| stop.id == id) {
                Some(stop) => {
                    Ok(Endpoint::Facility(Facility { at: graph.places[stop].at, link: self.0.stop_link(stop) }))
                }
                None => Err(unknown("stop", &id, stops.map(|stop| &stop.id))),
            },
            (None, None) => Err(unknown("link", &text.into(), graph.streets.own_links().iter().map(|link| &link.id))),
        }
    }
}
