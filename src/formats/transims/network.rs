//! All tables of a network, read side by side.

use super::control::Control;
use super::drivers::{self, Itineraries};
use super::places::Places;
use super::streets::Roads;
use super::{delays, rules, settings, transit, vehicles};
use crate::formats::error::Fault;
use crate::lang::Terms;
use crate::network::{Conditions, Description, Pace, Transit};
use crate::planner::Fleet;

/// Whether to read the tables of vehicles too. They refer to the network's ids, which are not kept.
#[derive(Clone, Copy, PartialEq)]
pub enum WithVehicles {
    No,
    Yes,
}

pub struct NetworkTables {
    pub description: Description,
    /// The weights and limits that the control file states.
    pub defaults: Terms,
    pub overdo: f64,
    pub vehicles: VehicleTables,
}

pub struct VehicleTables {
    pub fleet: Fleet,
    /// Where plans for the drivers of transit vehicles are asked for.
    pub itineraries: Option<Itineraries>,
}

/// What lies along the links. A part that is `None` had a fault.
struct PlaceTables {
    places: Places,
    transit: Option<Transit>,
    vehicles: Option<VehicleTables>,
}

impl NetworkTables {
    pub fn read(control: &Control<'_>, with_vehicles: WithVehicles) -> Result<NetworkTables, Fault> {
        let intake = control.intake;
        let pace = settings::pace(control);
        let roads = Roads::read(control)?;
        let ((conditions, turns), PlaceTables { places, transit, vehicles }) = rayon::join(
            || rayon::join(|| read_conditions(control, &roads), || intake.keep(roads.read_turns(control))),
            || read_places(control, &roads, pace, with_vehicles),
        );
        let defaults = settings::terms(control);
        let overdo = settings::overdo(control);
        let (Some(turns), Some(transit), Some(vehicles), false) = (turns, transit, vehicles, intake.has_faults())
        else {
            return Err(Fault::KNOWN);
        };
        let Places { places, connectors, .. } = places;
        let description =
            Description { streets: roads.streets, places, connectors, turns, conditions, transit, pace, kerbs: None };
        Ok(NetworkTables { description, defaults, overdo, vehicles })
    }
}

fn read_conditions(control: &Control<'_>, roads: &Roads) -> Conditions {
    let intake = control.intake;
    let delays = intake.keep(delays::read(control, roads)).unwrap_or_default();
    Conditions {
        delays: delays.links,
        turn_delays: delays.turns,
        speeds: intake.keep(rules::speeds(control, roads)).unwrap_or_default(),
        closures: intake.keep(rules::closures(control, roads)).unwrap_or_default(),
        turn_rules: intake.keep(rules::turn_rules(control, roads)).unwrap_or_default(),
        noise: control.number("ROUTER_DELAY_NOISE", 0.0..=100.0).unwrap_or(0.0) / 100.0,
    }
}

fn read_places(control: &Control<'_>, roads: &Roads, pace: Pace, with_vehicles: WithVehicles) -> PlaceTables {
    let intake = control.intake;
    let mut places = Places::read(control, roads);
    intake.keep(places.connect(control, roads, pace.walk));
    let read_vehicles = || {
        if with_vehicles == WithVehicles::No {
            return Ok(VehicleTables { fleet: Fleet::AtOrigin, itineraries: None });
        }
        Ok(VehicleTables { fleet: vehicles::read(control, &places)?, itineraries: drivers::read(control, roads)? })
    };
    let (transit, vehicles) =
        rayon::join(|| intake.keep(transit::read(control, &places)), || intake.keep(read_vehicles()));
    PlaceTables { places, transit, vehicles }
}
