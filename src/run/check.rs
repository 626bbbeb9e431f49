//! What `modec check` looks for beyond the faults that reading finds: references that only planning would follow.

use std::collections::BTreeSet;

use super::islands::describe_network;
use crate::base::{Id, Letter};
use crate::formats::{DemandRow, Entry, Error, Fault, InputLog, TripRow, trip_rows};
use crate::lang::Modes;
use crate::network::PlaceKind;
use crate::planner::{Endpoint, Fleet};
use crate::scenario::{Scenario, Source};

/// Gives lines on what the source holds, and on what is cut off. Faults that did not stop the reading stay in the log.
pub fn run(source: &dyn Source, modes: &Modes, log: &InputLog) -> Result<Vec<String>, Error> {
    if !source.has_demand() {
        return Ok(describe_network(&log.finish(source.supply(log))?.graph));
    }
    let scenario = log.finish(source.scenario(modes, log))?;
    log.or_report(References::new(&scenario, log).check());
    let mut lines = vec![format!("{} households, {} trips", scenario.summary.households, scenario.summary.trips)];
    lines.extend(describe_network(&scenario.supply.graph));
    Ok(lines)
}

/// Reports the rows that name a location, vehicle or mode that does not exist, or a point that is off the network.
struct References<'a> {
    scenario: &'a Scenario,
    locations: BTreeSet<&'a Id>,
    log: &'a InputLog,
}

impl<'a> References<'a> {
    fn new(scenario: &'a Scenario, log: &'a InputLog) -> References<'a> {
        let locations = scenario.supply.graph.places.iter().filter(|place| place.kind == PlaceKind::Location);
        References { scenario, locations: locations.map(|place| &place.id).collect(), log }
    }

    fn check(&self) -> Result<(), Fault> {
        for records in self.scenario.demand.selected(&self.scenario.summary)? {
            let records = records?;
            for DemandRow { entry, line, .. } in &records {
                match entry {
                    Entry::Activity(activity) | Entry::LastActivity(activity) => {
                        self.check_endpoint(*line, "LOCATION", &activity.endpoint)
                    }
                    Entry::Trip(trip) => {
                        self.check_endpoint(*line, "ORIGIN", &trip.from);
                        self.check_endpoint(*line, "DESTINATION", &trip.to);
                    }
                }
            }
            for trip in trip_rows(&records) {
                self.check_trip(trip);
            }
        }
        Ok(())
    }

    fn check_endpoint(&self, line: u64, column: &str, endpoint: &Endpoint) {
        match (endpoint, &self.scenario.supply.graph.snap_index) {
            (Endpoint::Location(id), _) if !self.locations.contains(id) => {
                self.report(line, format!("column {column}: there is no activity location {id} in the network"));
            }
            (Endpoint::Point(point), Some(snap_index)) => {
                if let Err(metres) = snap_index.snapped(*point) {
                    self.report(line, format!("the point {},{} is {metres:.0} m from the network", point.y, point.x));
                }
            }
            _ => {}
        }
    }

    fn check_trip(&self, TripRow { line, mode, vehicle }: TripRow<'_>) {
        let Some(definition) = self.scenario.mode_definitions.get(mode) else {
            return self.report(line, format!("column MODE: mode {mode} has no language"));
        };
        if let (Some(id), Fleet::Listed(vehicles)) = (vehicle, &self.scenario.fleet)
            && definition.language().is_some_and(|language| language.letters().contains(Letter::CAR))
            && vehicles.binary_search_by_key(&id.number(), |vehicle| Some(vehicle.id)).is_err()
        {
            self.report(line, format!("column VEHICLE: there is no vehicle {id} in the vehicle file"));
        }
    }

    fn report(&self, line: u64, cause: String) {
        self.log.report(Fault::at(&self.scenario.demand.name(), line, cause));
    }
}
