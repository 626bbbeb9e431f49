//! Reading a model.

use std::collections::BTreeMap;
use std::path::Path;

use super::plan_files::PlanFiles;
use crate::formats::transims::mode_map::{self, ModeCodes};
use crate::formats::transims::{
    Control, Drivers, NetworkTables, Outputs, PlanLayouts, VehicleTables, Wanted, settings, travellers, update_rate,
};
use crate::formats::{Demand, DemandSummary, Error, Fault, InputLog};
use crate::lang::Modes;
use crate::network::{Capacities, Count, Graph, Place, PlaceKind};
use crate::planner::Endpoint;
use crate::scenario::places::{PlaceNames, find_place, find_stop};
use crate::scenario::source::{Assignable, DelayUpdates, Scenario, Source, Supply};

pub struct TransimsModel<'a>(pub Control<'a>);

struct ReadNetwork {
    supply: Supply,
    vehicles: VehicleTables,
    capacities: Option<Capacities>,
    counts: Vec<Count>,
}

/// The activity or trip file, read once.
struct DemandTables {
    demand: Demand,
    summary: DemandSummary,
    codes: ModeCodes,
}

impl<'a> TransimsModel<'a> {
    /// Each of `overrides` is `KEY=VALUE`, or `KEY=` to remove a key.
    pub fn open(control_file: &Path, overrides: &[String], log: &'a InputLog) -> Result<TransimsModel<'a>, Fault> {
        Control::read(control_file, overrides, None, log).map(TransimsModel)
    }

    fn read_network(&self, seed: u64, wanted: Wanted) -> Result<ReadNetwork, Fault> {
        let NetworkTables { description, defaults, mode_defaults, overdo, vehicles, capacities, counts } =
            NetworkTables::read(&self.0, wanted)?;
        let supply =
            Supply { defaults, mode_defaults, seed, overdo, ..Supply::new(Graph::build(description), TableIds) };
        Ok(ReadNetwork { supply, vehicles, capacities, counts })
    }

    fn read_demand(
        &self,
        seed: u64,
        modes: &Modes,
        layouts: &PlanLayouts,
        places: &[Place],
    ) -> Result<DemandTables, Fault> {
        let demand = travellers::demand(&self.0, modes, places, layouts, seed)?;
        let summary = demand.summary(self.0.log)?;
        let codes = mode_map::mode_definitions(&self.0, modes, &demand, &summary)?;
        Ok(DemandTables { demand, summary, codes })
    }

    /// With the capacities and the counts, if they are wanted.
    fn read_scenario(
        &self,
        modes: &Modes,
        wanted: Wanted,
    ) -> Result<(Scenario, Option<Capacities>, Vec<Count>), Fault> {
        let log = self.0.log;
        let seed = settings::seed(&self.0);
        let layouts = PlanLayouts::read(&self.0)?;
        let read_network = || log.or_report(self.read_network(seed, wanted));
        let read_demand = |places: &[Place]| log.or_report(self.read_demand(seed, modes, &layouts, places));
        let (network, demand) = if travellers::are_specified(&self.0) {
            let network = read_network();
            let demand = network.as_ref().and_then(|network| read_demand(&network.supply.graph.places));
            (network, demand)
        } else {
            rayon::join(read_network, || read_demand(&[]))
        };
        let ReadNetwork { supply, vehicles: VehicleTables { fleet, itineraries }, capacities, counts } =
            network.ok_or(Fault::KNOWN)?;
        let DemandTables { demand, summary, codes } = demand.ok_or(Fault::KNOWN)?;
        let outputs = Outputs::new(&self.0, &layouts, &summary, codes.strings)?;
        let drivers = match itineraries {
            Some(itineraries) => {
                Some(Drivers::new(&itineraries, &supply.graph, outputs.highest_traveller(&summary), &fleet)?)
            }
            None => None,
        };
        let files = PlanFiles {
            outputs,
            drivers,
            old: layouts.old,
            update_terms: self.0.is_on("UPDATE_PLAN_RECORDS").then(|| supply.defaults.clone()),
            household_ids: summary.ascending_ids.clone(),
            households: summary.households,
        };
        let scenario = Scenario {
            supply,
            demand,
            summary,
            fleet,
            mode_definitions: codes.mode_definitions,
            outputs: Some(Box::new(files)),
            updates: None,
        };
        Ok((scenario, capacities, counts))
    }
}

impl Source for TransimsModel<'_> {
    fn supply(&self, _: &InputLog) -> Result<Supply, Fault> {
        Ok(self.read_network(settings::seed(&self.0), Wanted::Network)?.supply)
    }

    fn has_demand(&self) -> bool {
        travellers::exist(&self.0)
    }

    fn scenario(&self, modes: &Modes, _: &InputLog) -> Result<Scenario, Fault> {
        let rate = update_rate(&self.0);
        let (scenario, capacities, counts) =
            self.read_scenario(modes, if rate.is_some() { Wanted::ForUpdates } else { Wanted::Vehicles })?;
        let updates = rate.zip(capacities).map(|(every, capacities)| {
            // The periods are those of the link delay file.
            let period = counts.iter().map(|count| count.window.end - count.window.start).max();
            let period = period.map_or(capacities.period, |period| period.max(Capacities::LEAST_PERIOD));
            DelayUpdates { every, capacities: Capacities { period, ..capacities }, counts }
        });
        Ok(Scenario { updates, ..scenario })
    }

    fn scenario_to_assign(&self, modes: &Modes, log: &InputLog) -> Result<Assignable, Fault> {
        if update_rate(&self.0).is_some() {
            log.note(self.0.fault("LINK_DELAY_UPDATE_RATE", "not used, since an assignment has its own iterations"));
        }
        let (scenario, capacities, _) = self.read_scenario(modes, Wanted::ForAssignment)?;
        Ok(Assignable { scenario, capacities: capacities.ok_or(Fault::KNOWN)?, flows: None })
    }

    fn settings(&self) -> BTreeMap<String, String> {
        self.0.values(update_rate(&self.0).is_some())
    }

    fn settings_to_assign(&self) -> BTreeMap<String, String> {
        self.0.values(true)
    }

    fn threads(&self) -> Option<usize> {
        self.0.integer("ROUTER_NUMBER_THREADS", 0..=1024).map(|threads| threads.max(1) as usize)
    }
}

/// A location's id, `stop:ID` or `lot:ID`.
struct TableIds;

impl PlaceNames for TableIds {
    fn find(&self, graph: &Graph, text: &str) -> Result<Endpoint, Error> {
        match text.split_once(':') {
            Some(("stop", id)) => find_stop(graph, id),
            Some(("lot", id)) => find_place(graph, "parking lot", id, Place::is_lot),
            _ => find_place(graph, "activity location", text, |place| place.kind == PlaceKind::Location),
        }
    }
}
