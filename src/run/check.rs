//! What `modec check` looks for beyond the faults that reading finds: references that only planning would follow.

use std::collections::BTreeSet;

use super::islands::describe_network;
use crate::base::{Id, Letter};
use crate::formats::{Entry, Error, Fault, Intake, Record, TripRow, trip_rows};
use crate::lang::Modes;
use crate::network::PlaceKind;
use crate::planner::{Fleet, Spot};
use crate::scenario::{Scenario, Source};

/// Gives lines on what the source holds, and on what is cut off. Faults that did not stop the reading stay in the log.
pub fn run(source: &dyn Source, modes: &Modes, intake: &Intake) -> Result<Vec<String>, Error> {
    if !source.has_demand() {
        return Ok(describe_network(&intake.conclude(source.supply(intake))?.graph));
    }
    let scenario = intake.conclude(source.scenario(modes, intake))?;
    intake.keep(References::new(&scenario, intake).check());
    let mut lines = vec![format!("{} households, {} trips", scenario.survey.households, scenario.survey.trips)];
    lines.extend(describe_network(&scenario.supply.graph));
    Ok(lines)
}

/// Reports the rows that name a location, vehicle or mode that does not exist, or a point that is off the network.
struct References<'a> {
    scenario: &'a Scenario,
    locations: BTreeSet<&'a Id>,
    intake: &'a Intake,
}

impl<'a> References<'a> {
    fn new(scenario: &'a Scenario, intake: &'a Intake) -> References<'a> {
        let locations = scenario.supply.graph.places.iter().filter(|place| place.kind == PlaceKind::Location);
        References { scenario, locations: locations.map(|place| &place.id).collect(), intake }
    }

    fn check(&self) -> Result<(), Fault> {
        for records in self.scenario.demand.selected(&self.scenario.survey)? {
            let records = records?;
            for Record { entry, line, .. } in &records {
                match entry {
                    Entry::Activity(activity) | Entry::LastActivity(activity) => {
                        self.check_spot(*line, "LOCATION", &activity.spot)
                    }
                    Entry::Trip(trip) => {
                        self.check_spot(*line, "ORIGIN", &trip.from);
                        self.check_spot(*line, "DESTINATION", &trip.to);
                    }
                }
            }
            for trip in trip_rows(&records) {
                self.check_trip(trip);
            }
        }
        Ok(())
    }

    fn check_spot(&self, line: u64, column: &str, spot: &Spot) {
        match (spot, &self.scenario.supply.graph.kerbs) {
            (Spot::Location(id), _) if !self.locations.contains(id) => {
                self.report(line, format!("column {column}: there is no activity location {id} in the network"));
            }
            (Spot::Point(point), Some(kerbs)) => {
                if let Err(metres) = kerbs.anchor(*point) {
                    self.report(line, format!("the point {},{} is {metres:.0} m from the network", point.y, point.x));
                }
            }
            _ => {}
        }
    }

    fn check_trip(&self, TripRow { line, mode, vehicle }: TripRow<'_>) {
        let Some(meaning) = self.scenario.meanings.get(mode) else {
            return self.report(line, format!("column MODE: mode {mode} has no language"));
        };
        if let (Some(id), Fleet::Listed(vehicles)) = (vehicle, &self.scenario.fleet)
            && meaning.language().is_some_and(|language| language.letters().contains(Letter::CAR))
            && vehicles.binary_search_by_key(&id.number(), |vehicle| Some(vehicle.id)).is_err()
        {
            self.report(line, format!("column VEHICLE: there is no vehicle {id} in the vehicle file"));
        }
    }

    fn report(&self, line: u64, cause: String) {
        self.intake.report(Fault::at(&self.scenario.demand.name(), line, cause));
    }
}
