//! What a source gives.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::outputs::OwnOutputs;
use super::places::PlaceNames;
use crate::base::{Id, LetterSet};
use crate::formats::spreadsheets::everyday_mode;
use crate::formats::spreadsheets::zones::{self, Naming, ZoneTable};
use crate::formats::{Crs, Demand, DemandSummary, Fault, InputLog, ModeDefinition, TableFile};
use crate::lang::{Modes, Terms};
use crate::network::{Capacities, Count, Graph};
use crate::planner::Fleet;
use crate::search::{Engine, EngineOptions, Method};

/// Files of one kind, named but not yet read.
///
/// Its methods report each fault to the log and go on for as long as they can, so what they give is of use only if the
/// log has none. [`InputLog::finish`] sees to that.
pub trait Source: Sync {
    /// The network and its places.
    fn supply(&self, log: &InputLog) -> Result<Supply, Fault>;

    /// Whether it names anybody who travels.
    fn has_demand(&self) -> bool;

    /// The same with the demand, and with any outputs of its own. They are one call, since they are read side by side.
    fn scenario(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault>;

    /// As [`Source::supply`], but it may lack what no word of these letters can use.
    fn supply_for(&self, _: LetterSet, log: &InputLog) -> Result<Supply, Fault> {
        self.supply(log)
    }

    /// As [`Source::supply_for`], for trips that name only these `places`.
    fn supply_between(&self, _places: &[&str], letters: LetterSet, log: &InputLog) -> Result<Supply, Fault> {
        self.supply_for(letters, log)
    }

    /// As [`Source::supply_for`], with the zones of a skim: those of a table, or else the source's own.
    fn supply_with_zones(
        &self,
        zones: Option<&TableFile>,
        letters: LetterSet,
        log: &InputLog,
    ) -> Result<(Supply, ZoneTable), Fault> {
        let table =
            zones.ok_or_else(|| Fault::in_file("--zones", "it is required, since this network has no zones"))?;
        let supply = self.supply_for(letters, log)?;
        let naming = match &*supply.graph {
            Graph { snap_index: Some(_), .. } => Naming::Points,
            Graph { beelines: Some(_), .. } => Naming::Links,
            _ => Naming::Places,
        };
        Ok((supply, zones::read(table, naming, log)?))
    }

    /// A mode that the source's own files give a meaning. Where they have none, it may be a word such as `car`.
    fn own_mode(&self, name: &str, modes: &Modes) -> Result<Option<ModeDefinition>, Fault> {
        Ok(everyday_mode(name, modes))
    }

    /// As [`Source::scenario`], but its network may lack what none of its modes can use.
    fn scenario_to_route(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        self.scenario(modes, log)
    }

    /// As [`Source::scenario_to_route`], with what turns its volumes into times. It has no updates.
    fn scenario_to_assign(&self, modes: &Modes, log: &InputLog) -> Result<Assignable, Fault>;

    /// All that bears on the results, apart from the files.
    fn settings(&self) -> BTreeMap<String, String> {
        BTreeMap::new()
    }

    /// The same for an assignment.
    fn settings_to_assign(&self) -> BTreeMap<String, String> {
        self.settings()
    }

    /// The number of threads that its files ask for.
    fn threads(&self) -> Option<usize> {
        None
    }
}

/// A network, with what its files say about searching it. A clone shares it.
#[derive(Clone)]
pub struct Supply {
    pub graph: Arc<Graph>,
    pub places: Arc<dyn PlaceNames>,
    /// The weights and limits of languages that state none of their own.
    pub defaults: Terms,
    /// The same for the modes that have others, by code or name.
    pub mode_defaults: BTreeMap<String, Terms>,
    pub seed: u64,
    pub overdo: f64,
    /// Of a network on a plane, if its files name one.
    pub crs: Option<Crs>,
}

impl Supply {
    /// For files that say nothing about searching it.
    pub fn new(graph: Graph, places: impl PlaceNames + 'static) -> Supply {
        Supply {
            graph: Arc::new(graph),
            places: Arc::new(places),
            defaults: Terms::default(),
            mode_defaults: BTreeMap::new(),
            seed: 0,
            overdo: 0.0,
            crs: None,
        }
    }

    pub fn defaults_for(&self, mode: &str) -> &Terms {
        self.mode_defaults.get(mode).unwrap_or(&self.defaults)
    }

    /// `trips` is how many will be searched for, which tells how much preprocessing pays.
    pub fn engine(&self, method: Method, trips: u64) -> Engine {
        Engine::new(self.graph.clone(), EngineOptions { method, trips, overdo: self.overdo })
    }
}

pub struct Scenario {
    pub supply: Supply,
    pub demand: Demand,
    pub summary: DemandSummary,
    pub fleet: Fleet,
    /// For each mode that the demand asks for and that has one.
    pub mode_definitions: BTreeMap<Id, ModeDefinition>,
    pub outputs: Option<Box<dyn OwnOutputs>>,
    pub updates: Option<DelayUpdates>,
}

/// Link times are worked out again as a batch goes, from the drives that it has planned.
pub struct DelayUpdates {
    /// After so many.
    pub every: u64,
    pub capacities: Capacities,
    /// The traffic that is there before them.
    pub counts: Vec<Count>,
}

pub struct Assignable {
    pub scenario: Scenario,
    pub capacities: Capacities,
    pub flows: Option<Flows>,
}

/// What makes a scenario a static problem. Each household is then one drive from zone to zone, which stands for many.
pub struct Flows {
    /// By household.
    pub trips: Vec<f64>,
    /// By road: what it costs besides its time, in seconds.
    pub charges: Vec<f64>,
}
