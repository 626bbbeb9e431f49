//! The config's teleported modes.

use std::collections::BTreeMap;

use super::parameters::{Group, OLD_TELEPORT_NAMES, Param};
use crate::formats::error::Fault;
use crate::network::Beeline;
use crate::planner::Teleport;

const USUAL_DETOUR: f64 = 1.3;
pub const USUAL_WALK: Beeline = Beeline { speed: 3.0 / 3.6, detour: USUAL_DETOUR };
pub const USUAL_BIKE: Beeline = Beeline { speed: 15.0 / 3.6, detour: USUAL_DETOUR };

/// What one parameter says of one mode.
enum Setting {
    Speed,
    Factor,
    Detour,
}

/// In the order in which they apply.
fn settings(routing: &Group) -> Result<Vec<(&str, Setting, &Param)>, Fault> {
    let mut settings = Vec::new();
    for set in routing.sets("teleportedModeParameters") {
        let Some(mode) = set.get("mode") else { continue };
        let [speed, factor] = ["teleportedModeSpeed", "teleportedModeFreespeedFactor"].map(|name| set.get(name));
        let stated = [speed, factor].into_iter().flatten().filter(|param| !param.is_override()).count();
        if stated == 2 || (speed.or(factor).is_none() && !mode.is_override()) {
            return Err(mode.fault("it needs teleportedModeSpeed or teleportedModeFreespeedFactor, and not both"));
        }
        let all =
            [(Setting::Speed, speed), (Setting::Factor, factor), (Setting::Detour, set.get("beelineDistanceFactor"))];
        settings.extend(all.into_iter().filter_map(|(setting, param)| Some((mode.value.as_str(), setting, param?))));
    }
    for param in routing.params() {
        let [speed, factor, older @ ..] = OLD_TELEPORT_NAMES;
        let named = match (param.name.strip_prefix(speed), param.name.strip_prefix(factor)) {
            (Some(mode), _) => Some((mode, Setting::Speed)),
            (_, Some(mode)) => Some((mode, Setting::Factor)),
            _ => param
                .name
                .split_once("Speed")
                .filter(|_| older.contains(&param.name.as_str()))
                .map(|(mode, rest)| (mode, if rest.is_empty() { Setting::Speed } else { Setting::Factor })),
        };
        settings.extend(named.map(|(mode, setting)| (mode, setting, param)));
    }
    settings.sort_by_key(|(_, setting, param)| (matches!(setting, Setting::Detour), param.is_override()));
    Ok(settings)
}

/// The first that the file sets clears the usual ones. `--set` clears none.
pub fn read(routing: &Group) -> Result<BTreeMap<String, Teleport>, Fault> {
    let detours = 0.01..=100.0;
    let detour = routing.number("beelineDistanceFactor", detours.clone())?.unwrap_or(USUAL_DETOUR);
    let (settings, mut modes) = (settings(routing)?, BTreeMap::new());
    let has_own =
        routing.sets("teleportedModeParameters").any(|set| set.get("mode").is_some_and(|mode| !mode.is_override()))
            || settings.iter().any(|(.., param)| !param.is_override());
    if !has_own && routing.flag("clearDefaultTeleportedModeParams")? != Some(true) {
        let usual = [
            ("walk", Teleport::AtSpeed(Beeline { detour, ..USUAL_WALK })),
            ("bike", Teleport::AtSpeed(Beeline { detour, ..USUAL_BIKE })),
            ("ride", Teleport::ByDrive(1.0)),
            ("pt", Teleport::ByDrive(2.0)),
        ];
        modes.extend(usual.map(|(mode, teleport)| (mode.to_owned(), teleport)));
    }
    for (mode, setting, param) in settings {
        let teleport = match (setting, modes.get(mode)) {
            (Setting::Speed, _) => Teleport::AtSpeed(Beeline { speed: param.number(0.01..=1e12)?, detour }),
            (Setting::Factor, _) => Teleport::ByDrive(param.number(0.0..=1000.0)?),
            (Setting::Detour, Some(Teleport::AtSpeed(beeline))) => {
                Teleport::AtSpeed(Beeline { detour: param.number(detours.clone())?, ..*beeline })
            }
            (Setting::Detour, _) => continue,
        };
        modes.insert(mode.to_owned(), teleport);
    }
    Ok(modes)
}
