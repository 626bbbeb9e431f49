//! `.modes` files, and the modes that the cells of a table ask for.

use std::path::Path;
use std::sync::Arc;

use super::error::{Error, Fault, quoted};
use super::input_log::InputLog;
use super::table::read_text;
use crate::base::Letter;
use crate::lang::{Compilation, Language, Modes};
use crate::planner::ModeRules;

/// The built-in modes with those of a user's file.
pub struct ModesFile {
    pub modes: Modes,
    /// Empty where there is no file.
    pub text: String,
}

impl ModesFile {
    pub fn read(path: Option<&Path>, log: &InputLog) -> Result<ModesFile, Error> {
        let Some(path) = path else { return Ok(ModesFile { modes: Modes::standard().clone(), text: String::new() }) };
        log.note_input("--modes", path.to_owned());
        let text = read_text(path)?;
        let modes = Modes::standard().extend(&path.display().to_string(), &text)?;
        log.warn_of(modes.warnings());
        Ok(ModesFile { modes, text })
    }
}

/// What a trip's mode stands for.
#[derive(Clone)]
pub enum ModeDefinition {
    Language(Arc<Language>),
    /// With more that its source says of it.
    Ruled(Arc<Language>, ModeRules),
    Unrouted,
}

impl ModeDefinition {
    pub fn language(&self) -> Option<&Language> {
        match self {
            ModeDefinition::Language(language) | ModeDefinition::Ruled(language, _) => Some(language),
            ModeDefinition::Unrouted => None,
        }
    }

    pub fn rules(&self) -> ModeRules {
        if let ModeDefinition::Ruled(_, rules) = self { *rules } else { ModeRules::default() }
    }
}

/// A name in any letter case, a code or an expression, as a cell of a table gives it.
pub fn language_in_cell(
    modes: &Modes,
    text: &str,
    log: &InputLog,
    blame: impl Fn(String) -> Fault,
) -> Result<Arc<Language>, Fault> {
    let name = modes.names().find(|name| modes.get(text).is_none() && name.eq_ignore_ascii_case(text));
    let is_no_mode = |character| Letter::from_char(character).is_some_and(|letter| letter.noun() == "link");
    if name.is_none() && text.bytes().all(|byte| byte.is_ascii_lowercase()) && text.contains(is_no_mode) {
        let names: Vec<&str> = modes.names().filter(|name| name.starts_with(char::is_alphabetic)).take(12).collect();
        return Err(blame(format!("{} is no expression, and no name such as {}", quoted(text), names.join(", "))));
    }
    let Compilation { language, warnings } = modes
        .compile("mode", name.unwrap_or(text))
        .map_err(|error| blame(format!("{}: {}", quoted(text), error.brief())))?;
    for warning in &warnings {
        log.warn(blame(warning.brief()));
    }
    Ok(language)
}
