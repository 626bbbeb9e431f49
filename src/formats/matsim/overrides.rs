//! `--set`, which names a parameter as MATSim's own `--config:` does.

use super::parameters::{Group, OLD_TELEPORT_NAMES, module_name};
use crate::base::closest;
use crate::formats::error::quoted;
use crate::formats::input_log::InputLog;

/// The parameters that are read, by their module or their kind of set.
const KNOWN: [(&str, &[&str]); 18] = [
    ("global", &["coordinateSystem", "randomSeed"]),
    ("network", &["inputNetworkFile", "inputCRS", "timeVariantNetwork", "inputChangeEventsFile"]),
    ("facilities", &["inputFacilitiesFile", "inputCRS"]),
    ("plans", &["inputPlansFile", "inputCRS", "activityDurationInterpretation"]),
    ("scenario", &["useTransit"]),
    ("transit", &["useTransit", "transitScheduleFile", "transitModes", "inputScheduleCRS"]),
    (
        "routing",
        &[
            "networkModes",
            "accessEgressType",
            "insertingAccessEgressWalk",
            "clearDefaultTeleportedModeParams",
            "beelineDistanceFactor",
        ],
    ),
    ("teleportedModeParameters", &["beelineDistanceFactor", "teleportedModeSpeed", "teleportedModeFreespeedFactor"]),
    (
        "transitRouter",
        &[
            "searchRadius",
            "extensionRadius",
            "maxBeelineWalkConnectionDistance",
            "additionalTransferTime",
            "directWalkFactor",
        ],
    ),
    ("scoring", &["performing", "waitingPt", "utilityOfLineSwitch", "travelingPt", "travelingWalk"]),
    ("scoringParameters", &["performing", "waitingPt", "utilityOfLineSwitch"]),
    ("modeParams", &["marginalUtilityOfTraveling_util_hr"]),
    ("travelTimeCalculator", &["travelTimeBinSize"]),
    ("qsim", &["flowCapacityFactor"]),
    ("hermes", &["flowCapacityFactor"]),
    ("controller", &["mobsim"]),
    ("controler", &["mobsim"]),
    ("routing", &OLD_TELEPORT_NAMES),
];

fn is_read(group: &Group, name: &str) -> bool {
    let known = KNOWN.iter().filter(|(kind, _)| *kind == group.kind).flat_map(|(_, names)| *names);
    known.into_iter().any(|known| *known == name || (known.ends_with('_') && name.starts_with(known)))
}

/// Splits at a mark that stands outside brackets.
fn split_outside(text: &str, mark: char) -> impl Iterator<Item = &str> {
    let mut is_inside = false;
    text.split(move |character| {
        is_inside = (is_inside || character == '[') && character != ']';
        character == mark && !is_inside
    })
}

/// Applies `MODULE.PARAMETER=VALUE`, with any sets between the two as `KIND[NAME=VALUE]`. Gives the key and the value.
pub fn apply(text: &str, modules: &mut Group, log: &InputLog) -> Result<(String, String), String> {
    let key = split_outside(text, '=').next().unwrap_or_default();
    let usage = || format!("expected MODULE.PARAMETER=VALUE, found {}", quoted(text));
    let value = text.get(key.len() + 1..).ok_or_else(usage)?.trim();
    let mut steps: Vec<&str> = split_outside(key.trim().trim_start_matches("config:"), '.').collect();
    let name = steps.pop().unwrap_or_default();
    if steps.is_empty() {
        let owners = KNOWN.iter().filter(|(kind, names)| names.contains(&name) && *kind != "scenario");
        steps = owners.map(|(module, _)| *module).filter(|kind| !kind.contains("Param")).collect();
        if steps.len() != 1 {
            return Err(usage());
        }
    }
    let mut group = modules.set_mut(module_name(steps[0]), None);
    for step in &steps[1..] {
        group = match step.strip_suffix(']').and_then(|step| step.split_once('[')) {
            Some((kind, selector)) => {
                let (name, value) = selector.split_once('=').ok_or_else(usage)?;
                if group.sets(kind).all(|set| set.text(name).unwrap_or("null") != value) {
                    log.note(format!("--set: the config has no {}, so it is added", quoted(step)));
                }
                group.set_mut(kind, Some((name, value)))
            }
            None if ["modeParams", "teleportedModeParameters"].contains(step) => {
                return Err(format!("{} needs a mode, as in `{step}[mode=walk]`", quoted(key)));
            }
            None => group.set_mut(step, None),
        };
    }
    if !is_read(group, name) && !group.has(name) {
        let known: Vec<String> =
            KNOWN.iter().flat_map(|(kind, names)| names.iter().map(move |name| format!("{kind}.{name}"))).collect();
        let near = closest(&format!("{}.{name}", group.kind), known.iter().map(String::as_str));
        let hint = near.map(|near| format!("; did you mean {}?", quoted(near))).unwrap_or_default();
        return Err(format!(
            "there is no parameter {} in the config, and none is read by that name{hint}",
            quoted(key)
        ));
    } else if !is_read(group, name) {
        log.warn(format!("--set: {} does not bear on routing", quoted(key)));
    }
    group.put(name, if value.is_empty() { "null" } else { value });
    Ok((key.trim().to_owned(), value.to_owned()))
}
