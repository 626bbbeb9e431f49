//! A test problem of static assignment: zones, links with their equations, and a table of trips.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::places::PlaceNames;
use super::source::{Assignable, Flows, Scenario, Source, Supply};
use crate::base::LetterSet;
use crate::formats::spreadsheets::zones::{self, ListedZone, Naming, ZonePlace, ZoneTable};
use crate::formats::tntp::{ProblemFiles, TntpNetwork, TripTable, Weights};
use crate::formats::{Error, Fault, InputLog, TableFile, quoted, spreadsheets};
use crate::lang::Modes;
use crate::network::Graph;
use crate::planner::{Endpoint, Fleet};

pub struct TntpProblem {
    pub path: PathBuf,
    pub weights: Weights,
}

impl TntpProblem {
    fn read_network(&self, log: &InputLog) -> Result<TntpNetwork, Fault> {
        TntpNetwork::read(&ProblemFiles::find(&self.path)?, log)
    }

    fn build(&self, network: TntpNetwork) -> Supply {
        let zones = ZoneNumbers(network.zones);
        Supply { defaults: self.weights.terms(), ..Supply::new(Graph::build(network.describe()), zones) }
    }
}

impl Source for TntpProblem {
    fn supply(&self, log: &InputLog) -> Result<Supply, Fault> {
        Ok(self.build(self.read_network(log)?))
    }

    fn supply_with_zones(
        &self,
        listed: Option<&TableFile>,
        _: LetterSet,
        log: &InputLog,
    ) -> Result<(Supply, ZoneTable), Fault> {
        let network = self.read_network(log)?;
        let own = |zone: usize| ListedZone {
            id: zone.to_string().as_str().into(),
            place: ZonePlace::Name(zone.to_string()),
            line: 1,
        };
        let table = match listed {
            Some(table) => zones::read(table, Naming::Nodes { takes_points: false }, log)?,
            None => ZoneTable {
                name: network.file.clone(),
                zones: (1..=network.zones).map(own).collect(),
                amounts: Vec::new(),
            },
        };
        Ok((self.build(network), table))
    }

    fn has_demand(&self) -> bool {
        true
    }

    fn scenario(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        Ok(self.scenario_to_assign(modes, log)?.scenario)
    }

    fn scenario_to_assign(&self, modes: &Modes, log: &InputLog) -> Result<Assignable, Fault> {
        let files = ProblemFiles::find(&self.path)?;
        let network = TntpNetwork::read(&files, log)?;
        let table = TripTable::read(&files, network.zones, log)?;
        let (capacities, flows) =
            (network.capacities(), Flows { trips: table.trips(), charges: network.charges(self.weights) });
        let demand = table.demand();
        let summary = demand.summary(log)?;
        let mode_definitions = spreadsheets::mode_definitions(&demand, &summary, modes, log);
        let supply = self.build(network);
        let scenario = Scenario {
            supply,
            demand,
            summary,
            fleet: Fleet::AtOrigin,
            mode_definitions,
            outputs: None,
            updates: None,
        };
        Ok(Assignable { scenario, capacities, flows: Some(flows) })
    }

    fn settings(&self) -> BTreeMap<String, String> {
        let weights = [("--toll-weight", self.weights.toll), ("--distance-weight", self.weights.distance)];
        weights.into_iter().map(|(flag, weight)| (flag.to_owned(), weight.to_string())).collect()
    }
}

/// There are so many. Each is a location, which is found by its number before these are asked.
struct ZoneNumbers(usize);

impl PlaceNames for ZoneNumbers {
    fn find(&self, _: &Graph, text: &str) -> Result<Endpoint, Error> {
        Err(Error::new(format!("the network has no zone {}: they run from 1 to {}", quoted(text), self.0)))
    }
}
