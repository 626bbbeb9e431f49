//! TRANSIMS files, in the 1999 dialect of the Route Planner chapter and in that of version 4.

mod activities;
mod control;
mod delays;
mod drivers;
mod fit;
mod index;
mod keys;
mod mode_map;
mod outputs;
mod places;
mod plans;
mod problems;
mod rules;
mod schedule;
mod settings;
mod streets;
mod transit;
mod uses;
mod vehicles;

use super::error::Fault;
use super::scenario::{Ground, Scenario};
use crate::lang::Modes;
use crate::network::{Conditions, Description, Graph};
pub use control::Control;
pub use outputs::Outputs;
use places::Places;
use streets::Roads;

/// The network alone.
pub fn ground(control: &Control<'_>) -> Result<Ground, Fault> {
    read_network(control, settings::seed(control), |_, _| Ok(())).map(|(ground, ())| ground)
}

pub fn scenario(control: &Control<'_>, modes: &Modes) -> Result<Scenario, Fault> {
    let (intake, seed) = (control.intake, settings::seed(control));
    let read_demand = || -> Result<_, Fault> {
        let demand = activities::demand(control, seed)?;
        let survey = demand.survey(intake)?;
        let meanings = mode_map::meanings(control, modes, &demand, &survey)?;
        Ok((demand, survey, meanings))
    };
    let read_vehicles =
        |roads: &Roads, places: &Places| Ok((vehicles::read(control, places)?, drivers::read(control, roads)?));
    let (network, demand) =
        rayon::join(|| intake.keep(read_network(control, seed, read_vehicles)), || intake.keep(read_demand()));
    let ((ground, (fleet, itineraries)), (demand, survey, (meanings, mode_strings))) =
        network.zip(demand).ok_or(Fault::KNOWN)?;
    let mut outputs = Outputs::new(control, &survey, mode_strings)?;
    if let Some(itineraries) = itineraries {
        outputs.drivers =
            Some(drivers::Drivers::new(itineraries, &ground.graph, outputs.highest_traveller(&survey), &fleet)?);
    }
    Ok(Scenario { ground, demand, survey, fleet, meanings, settings: control.values(), transims: Some(outputs) })
}

/// `also` reads the tables that refer to the network, while its ids are at hand.
fn read_network<T: Send>(
    control: &Control<'_>,
    seed: u64,
    also: impl FnOnce(&Roads, &Places) -> Result<T, Fault> + Send,
) -> Result<(Ground, T), Fault> {
    let (intake, pace, roads) = (control.intake, settings::pace(control), Roads::read(control)?);
    let read_conditions = || {
        let delays = intake.keep(delays::read(control, &roads)).unwrap_or_default();
        Conditions {
            delays: delays.links,
            turn_delays: delays.turns,
            speeds: intake.keep(rules::speeds(control, &roads)).unwrap_or_default(),
            closures: intake.keep(rules::closures(control, &roads)).unwrap_or_default(),
            turn_rules: intake.keep(rules::turn_rules(control, &roads)).unwrap_or_default(),
            noise: control.number("ROUTER_DELAY_NOISE", 0.0..=100.0).unwrap_or(0.0) / 100.0,
        }
    };
    let read_places = || {
        let mut places = Places::read(control, &roads);
        intake.keep(places.connect(control, &roads, pace.walk));
        let (transit, other) =
            rayon::join(|| intake.keep(transit::read(control, &places)), || intake.keep(also(&roads, &places)));
        (places, transit, other)
    };
    let ((conditions, turns), (places, transit, other)) =
        rayon::join(|| rayon::join(read_conditions, || intake.keep(roads.read_turns(control))), read_places);
    let (defaults, overdo) = (settings::terms(control), settings::overdo(control));
    let ((turns, transit), other) =
        turns.zip(transit).zip(other).filter(|_| !intake.has_faults()).ok_or(Fault::KNOWN)?;
    let Places { places, connectors, .. } = places;
    let description =
        Description { streets: roads.streets, places, connectors, turns, conditions, transit, pace, kerbs: None };
    Ok((Ground { defaults, seed, overdo, ..Ground::plain(Graph::build(description)) }, other))
}
