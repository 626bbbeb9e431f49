//! All tables of a network, read side by side.

use std::collections::BTreeMap;

use super::control::Control;
use super::delays::{self, Delays, Strays};
use super::drivers::{self, Itineraries};
use super::lanes::{self, LaneUse};
use super::places::Places;
use super::streets::Roads;
use super::{penalties, rules, settings, terms, transit, turns, vehicles};
use crate::formats::error::Fault;
use crate::lang::Terms;
use crate::network::{Classes, Conditions, Description, LinkId, Pace, Toll, Transit};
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
    /// The same for the modes that have more of their own.
    pub mode_defaults: BTreeMap<String, Terms>,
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

/// What holds for the roads by time of day and vehicle.
struct RoadTables {
    conditions: Conditions,
    tolls: Vec<Toll>,
    admitted: Vec<(LinkId, Classes)>,
    strays: Strays,
}

impl NetworkTables {
    pub fn read(control: &Control<'_>, with_vehicles: WithVehicles) -> Result<NetworkTables, Fault> {
        let log = control.log;
        let pace = settings::pace(control);
        let roads = Roads::read(control)?;
        let ((road_tables, turns), PlaceTables { places, transit, vehicles }) = rayon::join(
            || {
                rayon::join(
                    || read_road_tables(control, &roads),
                    || log.or_report(turns::connectivity(control, &roads)),
                )
            },
            || read_places(control, &roads, pace, with_vehicles),
        );
        let RoadTables { conditions, tolls, admitted, strays } = road_tables;
        strays.check(control, turns.as_ref().and_then(Option::as_deref));
        let defaults = terms::defaults(control);
        let mode_defaults = terms::mode_defaults(control, &defaults);
        let overdo = settings::overdo(control);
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
        Ok(NetworkTables { description, defaults, mode_defaults, overdo, vehicles })
    }
}

fn read_road_tables(control: &Control<'_>, roads: &Roads) -> RoadTables {
    let log = control.log;
    let Delays { links: delays, turns: turn_delays, cycle, strays } =
        log.or_report(delays::read(control, roads)).unwrap_or_default();
    let LaneUse { closures, own_lanes, admitted } = log.or_report(lanes::read(control, roads)).unwrap_or_default();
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
    RoadTables { conditions, tolls: log.or_report(rules::tolls(control, roads)).unwrap_or_default(), admitted, strays }
}

fn read_places(control: &Control<'_>, roads: &Roads, pace: Pace, with_vehicles: WithVehicles) -> PlaceTables {
    let log = control.log;
    let mut places = Places::read(control, roads);
    log.or_report(places.connect(control, roads, pace.walk));
    log.or_report(penalties::read_parking(control, &mut places));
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
