//! What `modec check` looks for beyond the faults that reading finds: references that only planning would follow.

use std::collections::BTreeSet;

use super::islands::describe_network;
use crate::base::{Id, Letter};
use crate::formats::{DemandRow, Entry, Error, Fault, InputLog, RowPlace, quoted, trip_rows};
use crate::lang::Modes;
use crate::network::PlaceKind;
use crate::planner::{Endpoint, Fleet, Handling, Travel};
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
            for DemandRow { entry, place, .. } in &records {
                match entry {
                    Entry::Activity(activity) | Entry::LastActivity(activity) => {
                        self.check_endpoint(*place, "LOCATION", &activity.endpoint)
                    }
                    Entry::Record(_) => {}
                    Entry::Trip(trip) => {
                        self.check_endpoint(*place, "ORIGIN", &trip.from);
                        self.check_endpoint(*place, "DESTINATION", &trip.to);
                    }
                }
            }
            for trip in trip_rows(&records) {
                self.check_trip(trip);
            }
        }
        Ok(())
    }

    fn check_endpoint(&self, place: RowPlace, column: &str, endpoint: &Endpoint) {
        match (endpoint, &self.scenario.supply.graph.snap_index) {
            (Endpoint::Location(id), _) if !self.locations.contains(id) => {
                let kind =
                    if self.scenario.supply.graph.entrances.is_empty() { "activity location" } else { "zone or node" };
                self.report(place, format!("column {column}: there is no {kind} {id} in the network"));
            }
            (Endpoint::Unlisted(id), _) => {
                self.report(place, format!("there is no point {} in the file of points", quoted(&id.to_string())))
            }
            (Endpoint::Point(point), Some(snap_index)) => {
                if let Err(metres) = snap_index.snapped(&self.scenario.supply.graph.streets, *point) {
                    self.report(place, format!("the point {},{} is {metres:.0} m from the network", point.y, point.x));
                }
            }
            _ => {}
        }
    }

    fn check_trip(&self, &DemandRow { place, ref entry, .. }: &DemandRow) {
        let Some(Travel { mode, vehicle, handling: Handling::ByMode, .. }) = entry.travel() else { return };
        let Some(definition) = self.scenario.mode_definitions.get(mode) else {
            return self.report(place, format!("column MODE: mode {mode} has no language"));
        };
        if let (Some(id), fleet @ Fleet::Listed(_)) = (vehicle, &self.scenario.fleet)
            && definition.language().is_some_and(|language| language.letters().contains(Letter::CAR))
            && fleet.listed(id).is_none()
        {
            self.report(place, format!("column VEHICLE: there is no vehicle {id} in the vehicle file"));
        }
    }

    fn report(&self, place: RowPlace, cause: String) {
        self.log.report(self.scenario.demand.fault(place, cause));
    }
}
