//! All tables of a network, read side by side.

use std::collections::BTreeMap;

use super::control::Control;
use super::delays::{self, Delays, Strays};
use super::drivers::{self, Itineraries};
use super::lanes::{self, LaneUse};
use super::places::Places;
use super::streets::Roads;
use super::{capacities, penalties, rules, settings, terms, transit, turns, vehicles};
use crate::formats::error::Fault;
use crate::lang::Terms;
use crate::network::{
    Capacities, CapacityChange, Classes, Conditions, Count, Description, LinkId, Pace, Toll, Transit,
};
use crate::planner::Fleet;

/// What is read besides the network. The tables of vehicles refer to its ids, which are not kept.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Network,
    Vehicles,
    /// And the capacities, with the volumes of the link delay file.
    ForUpdates,
    /// And the capacities, but no delays of turns, which equations cannot renew.
    ForAssignment,
}

pub struct NetworkTables {
    pub description: Description,
    /// The weights and limits that the control file states.
    pub defaults: Terms,
    /// The same for the modes that have more of their own.
    pub mode_defaults: BTreeMap<String, Terms>,
    pub overdo: f64,
    pub vehicles: VehicleTables,
    pub capacities: Option<Capacities>,
    pub counts: Vec<Count>,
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

/// What holds for the roads by time of day and vehicle.
struct RoadTables {
    conditions: Conditions,
    tolls: Vec<Toll>,
    admitted: Vec<(LinkId, Classes)>,
    strays: Strays,
    capacity_changes: Vec<CapacityChange>,
    counts: Vec<Count>,
}

impl NetworkTables {
    pub fn read(control: &Control<'_>, wanted: Wanted) -> Result<NetworkTables, Fault> {
        let log = control.log;
        let pace = settings::pace(control);
        let with_capacities = matches!(wanted, Wanted::ForUpdates | Wanted::ForAssignment);
        let roads = Roads::read(control, with_capacities)?;
        let ((road_tables, turns), PlaceTables { places, transit, vehicles }) = rayon::join(
            || {
                rayon::join(
                    || read_road_tables(control, &roads, wanted),
                    || log.or_report(turns::connectivity(control, &roads)),
                )
            },
            || read_places(control, &roads, pace, wanted),
        );
        let RoadTables { conditions, tolls, admitted, strays, capacity_changes, counts } = road_tables;
        strays.check(control, turns.as_ref().and_then(Option::as_deref));
        let defaults = terms::defaults(control);
        let mode_defaults = terms::mode_defaults(control, &defaults);
        let overdo = settings::overdo(control);
        let keys = with_capacities.then(|| capacities::with_keys(control, roads.capacities.clone(), capacity_changes));
        let (Some(turns), Some(transit), Some(vehicles), false) = (turns, transit, vehicles, log.has_faults()) else {
            return Err(Fault::KNOWN);
        };
        let Places { places, connectors, lot_prices, .. } = places;
        let Roads { mut streets, restricted, .. } = roads;
        for (link, classes) in admitted {
            streets.links[link.index()].classes = classes;
        }
        let description = Description {
            streets,
            places,
            connectors,
            turns,
            restricted,
            conditions,
            tolls,
            lot_prices,
            transit,
            pace,
            ..Description::default()
        };
        Ok(NetworkTables { description, defaults, mode_defaults, overdo, vehicles, capacities: keys, counts })
    }
}

fn read_road_tables(control: &Control<'_>, roads: &Roads, wanted: Wanted) -> RoadTables {
    let log = control.log;
    let Delays { links: delays, turns: mut turn_delays, cycle, strays, counts } =
        log.or_report(delays::read(control, roads, wanted == Wanted::ForUpdates)).unwrap_or_default();
    if wanted == Wanted::ForAssignment {
        turn_delays.clear();
    }
    let LaneUse { closures, own_lanes, admitted, capacity_changes } =
        log.or_report(lanes::read(control, roads)).unwrap_or_default();
    let conditions = Conditions {
        delays,
        own_lanes,
        turn_delays,
        closures,
        cycle,
        speeds: log.or_report(rules::speeds(control, roads)).unwrap_or_default(),
        turn_rules: log.or_report(turns::prohibitions(control, roads)).unwrap_or_default(),
        noise: control.number("ROUTER_DELAY_NOISE", 0.0..=100.0).unwrap_or(0.0) / 100.0,
        ..Conditions::default()
    };
    RoadTables {
        conditions,
        tolls: log.or_report(rules::tolls(control, roads)).unwrap_or_default(),
        admitted,
        strays,
        capacity_changes,
        counts,
    }
}

fn read_places(control: &Control<'_>, roads: &Roads, pace: Pace, wanted: Wanted) -> PlaceTables {
    let log = control.log;
    let mut places = Places::read(control, roads);
    log.or_report(places.connect(control, roads, pace.walk));
    log.or_report(penalties::read_parking(control, &mut places));
    let read_vehicles = || {
        if wanted == Wanted::Network {
            return Ok(VehicleTables { fleet: Fleet::AtOrigin, itineraries: None });
        }
        Ok(VehicleTables { fleet: vehicles::read(control, &places)?, itineraries: drivers::read(control, roads)? })
    };
    let (transit, vehicles) =
        rayon::join(|| log.or_report(transit::read(control, &places)), || log.or_report(read_vehicles()));
    PlaceTables { places, transit, vehicles }
}
