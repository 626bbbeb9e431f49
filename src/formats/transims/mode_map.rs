//! What mode codes mean: by the user's `.modes` file, else by the mode map file, else as in version 4.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::control::{Control, first_word, uncommented};
use super::settings::Dialect;
use crate::base::Id;
use crate::formats::demand::{Demand, DemandSummary};
use crate::formats::error::{Fault, quoted};
use crate::formats::modes::{ModeDefinition, language_in_cell};
use crate::formats::table::{read_text, value};
use crate::lang::{Language, Modes};

/// Each code's string in the mode map, as a problem record shows it.
pub type ModeStrings = BTreeMap<Id, String>;

/// Those that the demand asks for.
pub struct ModeCodes {
    pub mode_definitions: BTreeMap<Id, ModeDefinition>,
    pub strings: ModeStrings,
}

struct Mapping {
    line: u64,
    text: String,
    language: Option<Arc<Language>>,
}

pub fn mode_definitions(
    control: &Control<'_>,
    modes: &Modes,
    demand: &Demand,
    summary: &DemandSummary,
) -> Result<ModeCodes, Fault> {
    let map = read(control, modes)?;
    let mut mode_definitions = BTreeMap::new();
    let mut strings = ModeStrings::new();
    for (code, line) in &summary.modes {
        let name = code.to_string();
        let bound = modes.get(&name).filter(|_| map.is_none() || modes.is_users(&name));
        let mapped = map.as_ref().and_then(|map| map.get(code));
        let definition = match (bound, mapped, code.number()) {
            (Some(language), ..) => ModeDefinition::Language(language.clone()),
            (_, Some(Mapping { language: Some(language), text, .. }), _) => {
                strings.insert(code.clone(), text.split_whitespace().collect());
                ModeDefinition::Language(language.clone())
            }
            (_, Some(_), _) => continue,
            (.., Some(8 | 9)) if map.is_none() => ModeDefinition::Unrouted,
            // Version 4 has a problem record for it.
            _ if Dialect::of(control) == Dialect::Version4 => continue,
            _ => {
                let cause = format!("column MODE: mode {code} is in neither the mode map file nor a .modes file");
                control.log.report(Fault::at(&demand.name(), *line, cause));
                continue;
            }
        };
        mode_definitions.insert(code.clone(), definition);
    }
    Ok(ModeCodes { mode_definitions, strings })
}

fn read(control: &Control<'_>, modes: &Modes) -> Result<Option<BTreeMap<Id, Mapping>>, Fault> {
    let Some(path) = control.input(&["MODE_MAP_FILE"])? else { return Ok(None) };
    let name = path.display().to_string();
    let mut map = BTreeMap::<Id, Mapping>::new();
    for (line, number) in read_text(&path)?.lines().zip(1..) {
        let blame = |cause: String| Fault::at(&name, number, cause);
        let (code, text) = first_word(uncommented(line));
        let Some(code) = value::integer(code).map(Id::Number) else {
            let is_heading = code.is_empty() || map.is_empty();
            if !is_heading {
                control.log.report(blame(format!("expected a mode code, found {}", quoted(code))));
            }
            continue;
        };
        let is_one_case =
            text.bytes().all(|byte| byte.is_ascii_lowercase()) || text.bytes().all(|byte| byte.is_ascii_uppercase());
        let is_classic = is_one_case && !text.is_empty() && !modes.names().any(|name| name.eq_ignore_ascii_case(text));
        let expression = if is_classic { format!("\"{}\"", text.to_lowercase()) } else { text.to_owned() };
        let language = control.log.or_report(language_in_cell(modes, &expression, control.log, blame));
        if let Some(earlier) =
            map.insert(code.clone(), Mapping { line: number, text: expression.trim_matches('"').to_owned(), language })
        {
            control.log.report(blame(format!("duplicate mode {code}; it is also on line {}", earlier.line)));
        }
    }
    Ok(Some(map))
}
