//! The `mode` column: a name, a code, an everyday word or an expression.

use std::collections::BTreeMap;

use crate::base::{Id, Letter};
use crate::formats::demand::{Demand, DemandSummary};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::modes::{ModeDefinition, language_in_cell};
use crate::lang::Modes;
use crate::planner::ModeRules;

/// Each with what it stands for, unless a `.modes` file defines it.
const EVERYDAY_WORDS: [(&[&str], &str); 9] = [
    (&["foot", "walking"], "Walk"),
    (&["bicycle", "cycle", "cycling"], "Bike"),
    (&["car", "driving"], "Drive"),
    (&["pt"], "Transit"),
    (&["bus"], "w+ ([by]+ w+)+"),
    (&["rail", "train"], "Transit & .* r .*"),
    (&["tram"], "Transit & .* [sl] .*"),
    (&["metro", "subway"], "Transit & .* p .*"),
    (&["ferry"], "Transit & .* f .*"),
];

fn everyday_meaning(text: &str, modes: &Modes) -> Option<&'static str> {
    let (_, meaning) =
        EVERYDAY_WORDS.iter().find(|(words, _)| words.iter().any(|word| word.eq_ignore_ascii_case(text)))?;
    (!modes.names().any(|name| name.eq_ignore_ascii_case(text))).then_some(meaning)
}

/// The same words, and names in another letter case, for `--mode`. As letters they would have no path on any streets.
pub fn everyday_mode(text: &str, modes: &Modes) -> Option<ModeDefinition> {
    let is_no_mode = |character| Letter::from_char(character).is_none_or(|letter| letter.noun() == "link");
    let name = || modes.names().find(|name| name.eq_ignore_ascii_case(text) && text.contains(is_no_mode));
    let meaning = everyday_meaning(text, modes).or_else(name).filter(|_| modes.get(text).is_none())?;
    Some(ModeDefinition::Ruled(modes.compile("--mode", meaning).ok()?.language, ModeRules::default()))
}

/// A mode that means nothing is a fault of the first row that asks for it.
pub fn mode_definitions(
    demand: &Demand,
    summary: &DemandSummary,
    modes: &Modes,
    log: &InputLog,
) -> BTreeMap<Id, ModeDefinition> {
    let mut mode_definitions = BTreeMap::new();
    let mut readings = Vec::new();
    for (mode, place) in &summary.modes {
        let text = mode.to_string();
        let blame = |cause| demand.fault(*place, format!("column mode: {cause}"));
        let meaning = everyday_meaning(&text, modes);
        readings.extend(meaning.map(|meaning| format!("{} as {meaning}", quoted(&text))));
        let definition = match text.as_str() {
            "" => Err(blame("the cell is empty, and only a person's first activity needs no mode".to_owned())),
            "8" | "9" if modes.get(&text).is_none() => Ok(ModeDefinition::Unrouted),
            _ => language_in_cell(modes, meaning.unwrap_or(&text), log, blame).map(ModeDefinition::Language),
        };
        if let Some(definition) = log.or_report(definition) {
            mode_definitions.insert(mode.clone(), definition);
        }
    }
    if !readings.is_empty() {
        log.note(Fault::in_file(&demand.name(), format!("modes are read so: {}", readings.join("; "))));
    }
    mode_definitions
}
