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
        let log = control.log;
        let pace = settings::pace(control);
        let roads = Roads::read(control)?;
        let ((conditions, turns), PlaceTables { places, transit, vehicles }) = rayon::join(
            || rayon::join(|| read_conditions(control, &roads), || log.or_report(roads.read_turns(control))),
            || read_places(control, &roads, pace, with_vehicles),
        );
        let defaults = settings::terms(control);
        let overdo = settings::overdo(control);
        let (Some(turns), Some(transit), Some(vehicles), false) = (turns, transit, vehicles, log.has_faults()) else {
            return Err(Fault::KNOWN);
        };
        let Places { places, connectors, .. } = places;
        let description = Description {
            streets: roads.streets,
            places,
            connectors,
            turns,
            conditions,
            transit,
            pace,
            snap_index: None,
        };
        Ok(NetworkTables { description, defaults, overdo, vehicles })
    }
}

fn read_conditions(control: &Control<'_>, roads: &Roads) -> Conditions {
    let log = control.log;
    let delays = log.or_report(delays::read(control, roads)).unwrap_or_default();
    Conditions {
        delays: delays.links,
        turn_delays: delays.turns,
        speeds: log.or_report(rules::speeds(control, roads)).unwrap_or_default(),
        closures: log.or_report(rules::closures(control, roads)).unwrap_or_default(),
        turn_rules: log.or_report(rules::turn_rules(control, roads)).unwrap_or_default(),
        noise: control.number("ROUTER_DELAY_NOISE", 0.0..=100.0).unwrap_or(0.0) / 100.0,
    }
}

fn read_places(control: &Control<'_>, roads: &Roads, pace: Pace, with_vehicles: WithVehicles) -> PlaceTables {
    let log = control.log;
    let mut places = Places::read(control, roads);
    log.or_report(places.connect(control, roads, pace.walk));
    let read_vehicles = || {
        if with_vehicles == WithVehicles::No {
            return Ok(VehicleTables { fleet: Fleet::AtOrigin, itineraries: None });
        }
        Ok(VehicleTables { fleet: vehicles::read(control, &places)?, itineraries: drivers::read(control, roads)? })
    };
    let (transit, vehicles) =
        rayon::join(|| log.or_report(transit::read(control, &places)), || log.or_report(read_vehicles()));
    PlaceTables { places, transit, vehicles }
}
