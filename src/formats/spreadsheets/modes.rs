//! The `mode` column: a name, a code or an expression.

use std::collections::BTreeMap;

use crate::base::Id;
use crate::formats::demand::{Demand, DemandSummary};
use crate::formats::input_log::InputLog;
use crate::formats::modes::{ModeDefinition, language_in_cell};
use crate::lang::Modes;

/// A mode that means nothing is a fault of the first row that asks for it.
pub fn mode_definitions(
    demand: &Demand,
    summary: &DemandSummary,
    modes: &Modes,
    log: &InputLog,
) -> BTreeMap<Id, ModeDefinition> {
    let mut mode_definitions = BTreeMap::new();
    for (mode, place) in &summary.modes {
        let text = mode.to_string();
        let blame = |cause| demand.fault(*place, format!("column mode: {cause}"));
        let definition = match text.as_str() {
            "" => Err(blame("the cell is empty, and only a person's first activity needs no mode".to_owned())),
            "8" | "9" if modes.get(&text).is_none() => Ok(ModeDefinition::Unrouted),
            _ => language_in_cell(modes, &text, log, blame).map(ModeDefinition::Language),
        };
        if let Some(definition) = log.or_report(definition) {
            mode_definitions.insert(mode.clone(), definition);
        }
    }
    mode_definitions
}
