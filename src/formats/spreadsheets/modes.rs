//! The `mode` column: a name, a code or an expression.

use std::collections::BTreeMap;

use crate::base::Id;
use crate::formats::demand::{Demand, Survey};
use crate::formats::error::Fault;
use crate::formats::input_log::Intake;
use crate::formats::modes::{Meaning, language_in_cell};
use crate::lang::Modes;

/// A mode that means nothing is a fault of the first row that asks for it.
pub fn meanings(demand: &Demand, survey: &Survey, modes: &Modes, intake: &Intake) -> BTreeMap<Id, Meaning> {
    let mut meanings = BTreeMap::new();
    for (mode, line) in &survey.modes {
        let text = mode.to_string();
        let blame = |cause| Fault::at(&demand.name(), *line, format!("column mode: {cause}"));
        let meaning = match text.as_str() {
            "" => Err(blame("the cell is empty, and only a person's first activity needs no mode".to_owned())),
            "8" | "9" if modes.get(&text).is_none() => Ok(Meaning::Unrouted),
            _ => language_in_cell(modes, &text, intake, blame).map(Meaning::Language),
        };
        if let Some(meaning) = intake.keep(meaning) {
            meanings.insert(mode.clone(), meaning);
        }
    }
    meanings
}
