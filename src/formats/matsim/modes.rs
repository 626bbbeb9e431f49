//! What each mode means: what the config says, or else a language from a `.modes` file.

use std::collections::{BTreeMap, BTreeSet};

use super::config::Config;
use super::parameters::Group;
use super::teleported::{self, USUAL_BIKE, USUAL_WALK};
use super::utilities::transit_terms;
use crate::base::{Letter, LetterSet};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::modes::ModeDefinition;
use crate::lang::Modes;
use crate::network::{BeelineRules, Classes, VehicleClass};
use crate::planner::{ModeRules, Teleport};

pub const CAR: &str = "car";
pub const WALK: &str = "walk";
pub const BIKE: &str = "bike";
pub const PT: &str = "pt";
/// The first of these that keeps to links is what `k` stands for.
const PASSENGER_MODES: [&str; 3] = ["ride", "car_passenger", "taxi"];

/// For the network modes that are neither a car nor its passenger.
const SPARE_CLASSES: [VehicleClass; 7] = {
    use VehicleClass::*;
    [Pool3, Pool4, Truck, LightTruck, HeavyTruck, Taxi, Bus]
};
/// A car that meets no traffic, for the modes that take so many times as long as one.
pub const FREE_FLOW: VehicleClass = VehicleClass::Rail;

const DRIVE: &str = "w c+ w";

pub struct ModeTable {
    /// The car comes first, even if it is not among the network modes.
    vehicles: Vec<(String, VehicleClass)>,
    network_modes: Vec<String>,
    teleported: BTreeMap<String, Teleport>,
    /// Empty where there is no schedule.
    transit_modes: Vec<String>,
    transit_terms: String,
    direct_walk_factor: f64,
    pub beeline_rules: BeelineRules,
}

impl ModeTable {
    pub fn read(config: &Config, log: &InputLog) -> Result<ModeTable, Fault> {
        let (routing, transit, router) =
            (config.module("routing"), config.module("transit"), config.module("transitRouter"));
        let network_modes = routing.list("networkModes", CAR);
        let teleported = teleported::read(routing)?;
        let beeline = |mode: &str| {
            if let Some(Teleport::AtSpeed(beeline)) = teleported.get(mode) { Some(*beeline) } else { None }
        };
        let uses_transit =
            transit.flag("useTransit")?.or(config.module("scenario").flag("useTransit")?).unwrap_or(false);
        let metres = |name, usual| router.number(name, 0.0..=1e6).map(|metres| metres.unwrap_or(usual));
        let beeline_rules = BeelineRules {
            walk: beeline(WALK).or(beeline("non_network_walk")).unwrap_or(USUAL_WALK),
            bicycle: (!network_modes.iter().any(|mode| mode == BIKE)).then(|| beeline(BIKE).unwrap_or(USUAL_BIKE)),
            search_radius: metres("searchRadius", 1000.0)?,
            extension_radius: metres("extensionRadius", 200.0)?,
            walks_to_links: walks_to_links(routing, log)?,
        };
        let too_many = || {
            let cause = format!("past the limit of {} besides a car and its passenger", SPARE_CLASSES.len());
            routing.get("networkModes").map_or(Fault::KNOWN, |param| param.fault(cause))
        };
        Ok(ModeTable {
            vehicles: vehicles(&network_modes).ok_or_else(too_many)?,
            transit_modes: if uses_transit { transit.list("transitModes", PT) } else { Vec::new() },
            transit_terms: if uses_transit { transit_terms(config, log)? } else { String::new() },
            direct_walk_factor: router.number("directWalkFactor", 0.0..=f64::INFINITY)?.unwrap_or(1.0),
            network_modes,
            teleported,
            beeline_rules,
        })
    }

    pub fn uses_transit(&self) -> bool {
        !self.transit_modes.is_empty()
    }

    pub fn is_network_mode(&self, mode: &str) -> bool {
        self.network_modes.iter().any(|known| known == mode)
    }

    /// The mode whose links and times a mode's own drives take: itself, or else the car.
    pub fn vehicle_of<'a>(&self, mode: &'a str) -> &'a str {
        if self.is_network_mode(mode) { mode } else { CAR }
    }

    /// What a mode's own drives are shown as.
    pub fn letter_of_drives(&self, mode: &str) -> Letter {
        letter_of(self.vehicle_of(mode)).unwrap_or(Letter::CAR)
    }

    /// What the rides of a trip are written as. The simulation boards only those of a transit mode.
    pub fn ride_mode<'a>(&'a self, mode: &'a str) -> &'a str {
        let known = [PT, mode].into_iter().find(|mode| self.transit_modes.iter().any(|known| known == mode));
        known.or(self.transit_modes.first().map(String::as_str)).unwrap_or(PT)
    }

    /// What a lift is written as.
    pub fn passenger_mode(&self) -> &str {
        let own = self.vehicles.iter().find(|(_, class)| *class == VehicleClass::PASSENGER);
        own.map_or(PASSENGER_MODES[0], |(mode, _)| mode)
    }

    /// Each with its classes. Those that stand for no other mode are the car's.
    pub fn vehicles(&self) -> impl Iterator<Item = (&str, Classes)> {
        let others = self.vehicles[1..].iter().map(|(mode, class)| (mode.as_str(), Classes::of(&[*class])));
        let taken = others.clone().fold(Classes::NONE, |taken, (_, classes)| taken | classes);
        [(CAR, !taken)].into_iter().chain(others)
    }

    pub fn classes_of(&self, mode: &str) -> Classes {
        self.vehicles().find(|(known, _)| *known == mode).map_or(Classes::NONE, |(_, classes)| classes)
    }

    /// All that the config gives a meaning.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.transit_modes.iter().chain(&self.network_modes).chain(self.teleported.keys())
    }

    /// `None` for a mode that neither the config nor the user's file knows.
    pub fn definition(&self, mode: &str, modes: &Modes) -> Option<ModeDefinition> {
        let vehicle = self.vehicles.iter().find(|(known, _)| known == self.vehicle_of(mode));
        let class = vehicle.map_or(VehicleClass::Solo, |(_, class)| *class);
        let rules = ModeRules { class, letter: self.letter_of_drives(mode), teleport: None };
        if let Some(name) = modes.names().find(|name| modes.is_users(name) && is_name_for(name, mode)) {
            return Some(ModeDefinition::Ruled(modes.get(name)?.clone(), rules));
        }
        let letter = letter_of(mode).unwrap_or(Letter::of(b'o'));
        let (text, rules) = match self.teleported.get(mode).copied() {
            _ if self.transit_modes.iter().any(|known| known == mode) => self.transit(),
            _ if self.is_network_mode(mode) => (DRIVE.to_owned(), rules),
            teleport @ Some(Teleport::ByDrive(_)) => {
                (DRIVE.to_owned(), ModeRules { class: FREE_FLOW, letter, teleport })
            }
            teleport => (letter.to_string(), ModeRules { letter, teleport: Some(teleport?), ..rules }),
        };
        Some(ModeDefinition::Ruled(Modes::fixed(&text), rules))
    }

    fn transit(&self) -> (String, ModeRules) {
        let teleport = (self.direct_walk_factor != 1.0).then_some(Teleport::WalkInstead(self.direct_walk_factor));
        let rides = if teleport.is_some() { '+' } else { '*' };
        (format!("w+ (t+ w+){rides} with {{ {} }}", self.transit_terms), ModeRules { teleport, ..ModeRules::default() })
    }

    /// Whether a trip's vehicle must be where it was left. Otherwise there is one at the origin, as in MATSim.
    pub fn leaves_car_behind(definition: &ModeDefinition) -> bool {
        definition.language().is_some_and(|language| language.letters().meets(LetterSet::TRANSIT))
    }

    pub fn explain_unknown(&self, mode: &str) -> String {
        let known = Vec::from_iter(BTreeSet::from_iter(self.names()).into_iter().map(|name| quoted(name)));
        format!(
            "the mode {} is no network, teleported or transit mode of the config, which has {}; add it there, or give it a \
             language in a .modes file, under its name with a capital",
            quoted(mode),
            known.join(", ")
        )
    }
}

/// Letter case and marks apart, so that `CarPassenger` and `Car_passenger` both stand for `car_passenger`.
pub fn is_name_for(name: &str, mode: &str) -> bool {
    let plain = |text: &str| text.chars().filter(|character| character.is_alphanumeric()).collect::<String>();
    plain(name).eq_ignore_ascii_case(&plain(mode))
}

fn letter_of(mode: &str) -> Option<Letter> {
    match mode {
        CAR => Some(Letter::CAR),
        BIKE | "bicycle" => Some(Letter::BICYCLE),
        _ if mode.ends_with(WALK) => Some(Letter::WALK),
        _ => PASSENGER_MODES.contains(&mode).then_some(Letter::DRIVEN),
    }
}

fn vehicles(network_modes: &[String]) -> Option<Vec<(String, VehicleClass)>> {
    let passenger = PASSENGER_MODES.into_iter().find(|mode| network_modes.iter().any(|known| known == mode));
    let mut vehicles = vec![(CAR.to_owned(), VehicleClass::Solo)];
    vehicles.extend(passenger.map(|mode| (mode.to_owned(), VehicleClass::PASSENGER)));
    let mut spare = SPARE_CLASSES.into_iter();
    for mode in network_modes {
        if vehicles.iter().all(|(known, _)| known != mode) {
            vehicles.push((mode.clone(), spare.next()?));
        }
    }
    Some(vehicles)
}

fn walks_to_links(routing: &Group, log: &InputLog) -> Result<bool, Fault> {
    let kinds = [
        ("none", (false, false)),
        ("accessEgressModeToLink", (true, false)),
        ("walkConstantTimeToLink", (true, true)),
        ("accessEgressModeToLinkPlusTimeConstant", (true, true)),
    ];
    let kind = routing.keyword("accessEgressType", &kinds)?;
    if let Some(param) = routing.get("accessEgressType").filter(|_| matches!(kind, Some((_, true)))) {
        log.warn(param.fault("the links' constant times are not read; the walks to them go by their lengths"));
    }
    Ok(kind.map(|(walks, _)| walks).or(routing.flag("insertingAccessEgressWalk")?).unwrap_or(false))
}
