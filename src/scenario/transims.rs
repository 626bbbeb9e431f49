//! A TRANSIMS model: a control file, and the tables that it names.

use std::path::{Path, PathBuf};

use super::outputs::{Content, OwnFile, OwnOutputs};
use super::places::{PlaceNames, find_place, find_stop};
use super::source::{Scenario, Source, Supply};
use crate::formats::transims::mode_map::{self, ModeCodes};
use crate::formats::transims::{
    Control, Drivers, NetworkTables, Outputs, VehicleTables, WithVehicles, activities, settings,
};
use crate::formats::{Demand, DemandSummary, Error, Fault, InputLog};
use crate::lang::Modes;
use crate::network::{Graph, Place, PlaceKind};
use crate::planner::{Endpoint, Planner, TravellerDay};

pub struct TransimsModel<'a>(Control<'a>);

/// The activity or trip file, read once.
struct DemandTables {
    demand: Demand,
    summary: DemandSummary,
    codes: ModeCodes,
}

impl<'a> TransimsModel<'a> {
    /// Each of `overrides` is `KEY=VALUE`, or `KEY=` to remove a key.
    pub fn open(control_file: &Path, overrides: &[String], log: &'a InputLog) -> Result<TransimsModel<'a>, Fault> {
        Control::read(control_file, overrides, log).map(TransimsModel)
    }

    fn read_network(&self, seed: u64, with_vehicles: WithVehicles) -> Result<(Supply, VehicleTables), Fault> {
        let NetworkTables { description, defaults, overdo, vehicles } = NetworkTables::read(&self.0, with_vehicles)?;
        Ok((Supply { defaults, seed, overdo, ..Supply::new(Graph::build(description), TableIds) }, vehicles))
    }

    fn read_demand(&self, seed: u64, modes: &Modes, log: &InputLog) -> Result<DemandTables, Fault> {
        let demand = activities::demand(&self.0, seed)?;
        let summary = demand.summary(log)?;
        let codes = mode_map::mode_definitions(&self.0, modes, &demand, &summary)?;
        Ok(DemandTables { demand, summary, codes })
    }
}

impl Source for TransimsModel<'_> {
    fn supply(&self, _: &InputLog) -> Result<Supply, Fault> {
        let (supply, _) = self.read_network(settings::seed(&self.0), WithVehicles::No)?;
        Ok(supply)
    }

    fn has_demand(&self) -> bool {
        self.0.text("ACTIVITY_FILE").or(self.0.text("TRIP_FILE")).is_some()
    }

    fn scenario(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        let seed = settings::seed(&self.0);
        let (network, demand) = rayon::join(
            || log.or_report(self.read_network(seed, WithVehicles::Yes)),
            || log.or_report(self.read_demand(seed, modes, log)),
        );
        let (supply, VehicleTables { fleet, itineraries }) = network.ok_or(Fault::KNOWN)?;
        let DemandTables { demand, summary, codes } = demand.ok_or(Fault::KNOWN)?;
        let outputs = Outputs::new(&self.0, &summary, codes.strings)?;
        let drivers = match itineraries {
            Some(itineraries) => {
                Some(Drivers::new(&itineraries, &supply.graph, outputs.highest_traveller(&summary), &fleet)?)
            }
            None => None,
        };
        Ok(Scenario {
            supply,
            demand,
            summary,
            fleet,
            mode_definitions: codes.mode_definitions,
            settings: self.0.values(),
            outputs: Some(Box::new(PlanFiles { outputs, drivers })),
        })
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

/// The plan file and the problem file.
struct PlanFiles {
    outputs: Outputs,
    drivers: Option<Drivers>,
}

const PLANS: usize = 0;
const PROBLEMS: usize = 1;

impl OwnOutputs for PlanFiles {
    fn files(&self) -> Vec<OwnFile> {
        let Outputs { plan_path, problem_path, .. } = &self.outputs;
        let blocks = |path: &PathBuf, header| OwnFile { path: path.clone(), content: Content::Blocks { header } };
        let beside =
            |path: &PathBuf, text| OwnFile { path: path.with_added_extension("def"), content: Content::Fixed(text) };
        let mut files = vec![blocks(plan_path, String::new()), blocks(problem_path, self.outputs.problem_header())];
        files.extend(self.outputs.plan_definition().map(|text| beside(plan_path, text)));
        files.extend(self.outputs.problem_definition().map(|text| beside(problem_path, text)));
        files
    }

    fn logs_progress(&self) -> bool {
        self.outputs.logs_progress
    }

    fn write_traveller(
        &self,
        planner: &Planner,
        day: TravellerDay<'_>,
        blocks: &mut [Vec<u8>],
        messages: &mut Vec<u8>,
    ) {
        self.outputs.write_plans(planner, day, &mut blocks[PLANS]);
        self.outputs.write_problems(day, &mut blocks[PROBLEMS], messages);
    }

    fn write_last(&self, graph: &Graph, blocks: &mut [Vec<u8>]) {
        if let Some(drivers) = &self.drivers {
            drivers.write(&self.outputs, graph, &mut blocks[PLANS]);
        }
    }
}
