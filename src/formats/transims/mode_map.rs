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
use crate::lang::{Alternative, Language, Modes};
use crate::planner::DriveEnd;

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
    for (code, place) in &summary.modes {
        let name = code.to_string();
        let bound = modes.get(&name).filter(|_| map.is_none() || modes.is_users(&name));
        let mapped = map.as_ref().and_then(|map| map.get(code));
        let definition = match (bound, mapped, code.number()) {
            (Some(language), _, Some(code)) if control.follows_router && is_built_in(language, &name) => {
                let Some(language) = routers_language(control, code, language) else { continue };
                ModeDefinition::Language(language)
            }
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
                control.log.report(demand.fault(*place, cause));
                continue;
            }
        };
        mode_definitions.insert(code.clone(), definition);
    }
    Ok(ModeCodes { mode_definitions, strings })
}

/// The Router leaves a car where it is, if the drive could end there.
pub fn optional_drives(control: &Control<'_>, modes: &Modes) -> Vec<(Id, DriveEnd)> {
    let ends = [2, 6, 10, 11, 12, 14]
        .map(|code| (code, DriveEnd::Destination))
        .into_iter()
        .chain([(5, DriveEnd::ParkAndRideLot), (13, DriveEnd::DropOff)]);
    let is_routers = |name: &str| {
        control.follows_router
            && control.text("MODE_MAP_FILE").is_none()
            && modes.get(name).is_some_and(|language| is_built_in(language, name))
    };
    ends.filter(|(code, _)| is_routers(&code.to_string())).map(|(code, end)| (Id::Number(code), end)).collect()
}

fn is_built_in(language: &Language, name: &str) -> bool {
    let same = |(ours, theirs): (&Alternative, &Alternative)| ours.dfa == theirs.dfa && ours.terms == theirs.terms;
    Modes::standard().get(name).is_some_and(|built_in| {
        language.alternatives.len() == built_in.alternatives.len()
            && language.alternatives.iter().zip(&built_in.alternatives).all(same)
    })
}

/// The Router parks only in the destination's own lots, and its kiss-and-ride traveller drives their own car. It has no
/// modes with rides where it has no transit.
fn routers_language(control: &Control<'_>, code: i64, built_in: &Arc<Language>) -> Option<Arc<Language>> {
    let tables =
        [&["NET_TRANSIT_ROUTE_TABLE", "TRANSIT_ROUTE_FILE"], &["NET_TRANSIT_SCHEDULE_TABLE", "TRANSIT_SCHEDULE_FILE"]];
    let has_transit = tables.iter().all(|keys| keys.iter().any(|key| control.text(key).is_some()));
    let text = match code {
        3..=6 | 13 | 14 if !has_transit => return None,
        2 | 10..=12 => "w+ c+ w",
        6 | 14 => "w+ (t+ w+)+ c+ w",
        13 => "w+ c+ w+ (t+ w+)+",
        _ => return Some(built_in.clone()),
    };
    Some(Modes::fixed(text))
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
