//! How a plan file is laid out, as its keys or its `.def` file say.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use crate::formats::error::{Fault, quoted};
use crate::formats::table::{definition_beside, later_version, read_text, unsupported_version, value};
use crate::formats::transims::control::Control;
use crate::formats::transims::settings::Dialect;

#[derive(Clone, Copy)]
pub struct PlanLayout {
    pub is_binary: bool,
    /// A traveller's id is their household's times this, plus their own.
    pub scaling_factor: i64,
    /// Whether paths are lists of nodes, and not of links.
    pub lists_nodes: bool,
}

#[derive(Clone)]
pub struct OldPlanFile {
    pub path: PathBuf,
    pub layout: PlanLayout,
}

pub struct PlanLayouts {
    pub new: PlanLayout,
    /// The plans that the new ones are merged into. Their ids and their kind of path hold for the new ones too.
    pub old: Option<OldPlanFile>,
}

const SCALING_FACTORS: RangeInclusive<i64> = 1..=1_000_000;

impl PlanLayouts {
    pub fn read(control: &Control<'_>) -> Result<PlanLayouts, Fault> {
        let stated = PlanLayout {
            is_binary: false,
            scaling_factor: control.integer("TRAVELER_SCALING_FACTOR", SCALING_FACTORS).unwrap_or(100),
            lists_nodes: control.flag("NODE_LIST_PATHS").unwrap_or(true),
        };
        let old = match old_path(control)? {
            Some(path) => Some(OldPlanFile {
                layout: PlanLayout { is_binary: is_binary(control, "PLAN_FORMAT"), ..stated }.as_defined_for(&path)?,
                path,
            }),
            None => None,
        };
        let is_binary = is_binary(control, "NEW_PLAN_FORMAT") && Dialect::of(control) == Dialect::Version4;
        Ok(PlanLayouts { new: PlanLayout { is_binary, ..old.as_ref().map_or(stated, |old| old.layout) }, old })
    }
}

fn is_binary(control: &Control<'_>, key: &str) -> bool {
    let format = control.text(key).unwrap_or("VERSION3").to_uppercase();
    if !["VERSION3", "BINARY"].contains(&format.as_str()) {
        control.log.warn(control.fault(key, "plans are VERSION3 or BINARY, so this is taken as VERSION3"));
    }
    format == "BINARY"
}

/// `PLAN_FILE` is read only where some of the households are routed, or its plans are updated.
fn old_path(control: &Control<'_>) -> Result<Option<PathBuf>, Fault> {
    const UPDATE: &str = "UPDATE_PLAN_RECORDS";
    let has = |key| control.text(key).is_some();
    let updates = control.is_on(UPDATE);
    if updates && !(has("PLAN_FILE") && has("NEW_PLAN_FILE")) {
        return Err(control.fault(UPDATE, "an update needs PLAN_FILE and NEW_PLAN_FILE"));
    }
    if !has("PLAN_FILE") || Dialect::of(control) == Dialect::Chapter {
        return Ok(None);
    }
    if !(updates || has("HOUSEHOLD_LIST") || has("HOUSEHOLD_RECORD_FILE")) {
        if !control.follows_router {
            control.log.warn(
                control.fault(
                    "PLAN_FILE",
                    "this key is not honoured without HOUSEHOLD_LIST: all households are routed anew",
                ),
            );
        }
        return Ok(None);
    }
    if !has("NEW_PLAN_FILE") {
        return Err(control.fault("PLAN_FILE", "old plans need a NEW_PLAN_FILE to be merged into"));
    }
    if !updates && control.lacks("PLAN_FILE", "no old plans are merged into the new") {
        return Ok(None);
    }
    control.input(&["PLAN_FILE"])
}

impl PlanLayout {
    /// The text of a `.def` file.
    pub fn definition(self) -> String {
        let format = if self.is_binary { "BINARY" } else { "VERSION3" };
        let basis = if self.lists_nodes { "NODE_BASED" } else { "LINK_BASED" };
        format!("AECOM HEADER, {format}, {}, {basis}\n", self.scaling_factor)
    }

    /// With what the `.def` file of some plans says, if they have one.
    fn as_defined_for(mut self, plans: &Path) -> Result<PlanLayout, Fault> {
        let Some(path) = definition_beside(plans) else { return Ok(self) };
        let fault = |cause: String| Fault::at(&path.display().to_string(), 1, cause);
        let text = read_text(&path)?.to_uppercase();
        let mut words = text.lines().next().unwrap_or_default().split([',', ';', '\t']).map(str::trim);
        if let Some(version) = words.next().and_then(later_version) {
            return Err(fault(unsupported_version(version, "this line")));
        }
        for word in words.filter(|word| !word.is_empty()) {
            match (word, value::integer(word)) {
                ("VERSION3" | "BINARY", _) => self.is_binary = word == "BINARY",
                ("NODE_BASED" | "LINK_BASED", _) => self.lists_nodes = word == "NODE_BASED",
                (_, Some(factor)) if SCALING_FACTORS.contains(&factor) => self.scaling_factor = factor,
                (_, Some(0)) => {}
                _ => {
                    return Err(fault(format!(
                        "expected a plan file's format, scaling factor or kind of path, found {}",
                        quoted(word)
                    )));
                }
            }
        }
        Ok(self)
    }
}
