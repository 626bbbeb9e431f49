//! The config's utilities, as the terms of transit.

use super::config::Config;
use super::parameters::{Group, Param};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::lang::Terms;

/// The utilities of the default subpopulation, in seconds aboard.
pub fn transit_terms(config: &Config, log: &InputLog) -> Result<String, Fault> {
    let module = config.module("scoring");
    let is_default = |set: &&Group| set.text("subpopulation").is_none_or(|name| name == "default");
    let sets = || module.sets("scoringParameters");
    let set = sets().find(is_default).or_else(|| {
        let set = sets().find(|set| set.text("subpopulation") == Some("person")).or(sets().next())?;
        let name = set.get("subpopulation")?;
        log.warn(name.fault(format!(
            "none is the default, so everyone's transit goes by the utilities of {}",
            quoted(&name.value)
        )));
        Some(set)
    });
    let groups = || [module].into_iter().chain(set);
    // What `--set` gave goes first, wherever it stands.
    let last_of = |params: Vec<&Param>| {
        let given = params.iter().rfind(|param| param.is_override()).or(params.last());
        given.map(|param| param.number(-1e6..=1e6)).transpose()
    };
    let utility = |name| last_of(groups().filter_map(|group| group.get(name)).collect());
    let of_mode = |mode, old_name| {
        let sets = groups().flat_map(|group| group.sets("modeParams")).filter(|set| set.text("mode") == Some(mode));
        let stated = sets.filter_map(|set| set.get("marginalUtilityOfTraveling_util_hr"));
        last_of(module.get(old_name).into_iter().chain(stated).collect()).map(|utility| utility.unwrap_or(-6.0))
    };
    let (performing, riding) = (utility("performing")?.unwrap_or(6.0), of_mode("pt", "travelingPt")?);
    let hour = performing - riding;
    let walk = (performing - of_mode("walk", "travelingWalk")?) / hour;
    let wait = (performing - utility("waitingPt")?.unwrap_or(riding)) / hour;
    let transfer = -utility("utilityOfLineSwitch")?.unwrap_or(-1.0) / hour * 3600.0;
    let is_weight = |weight| (0.0..=Terms::MAX_WEIGHT).contains(&weight);
    if !(hour > 0.0 && is_weight(walk) && is_weight(wait) && (0.0..=1e6).contains(&transfer)) {
        let cause = "by the module `scoring`, riding must cost something, and walking, waiting or a transfer may neither pay \
                     nor cost over 1000 times as much";
        return Err(Fault::in_file(&config.path.display().to_string(), cause));
    }
    let rounded = |number: f64| (number * 1000.0).round().abs() / 1000.0;
    Ok(format!("walk: {}, wait: {}, per transfer: {}s", rounded(walk), rounded(wait), rounded(transfer)))
}
