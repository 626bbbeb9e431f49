//! What a control file says about the plan file, the problem file and messages.

use std::path::PathBuf;

use super::control::Control;
use super::mode_map::ModeStrings;
use super::settings::{self, Dialect, TimeFormat};
use super::vehicles;
use crate::base::Id;
use crate::formats::demand::DemandSummary;
use crate::formats::error::Fault;
use crate::formats::table::value;

/// The codes that a plan file may hold.
#[derive(Default)]
pub struct Filter {
    /// Whether `codes` are the only ones kept, and not the ones left out.
    is_inclusive: bool,
    codes: Vec<i64>,
}

impl Filter {
    fn read(control: &Control<'_>, [include, exclude]: [&str; 2], names: &[(&str, i64)]) -> Result<Filter, Fault> {
        let is_inclusive = control.text(include).is_some();
        if is_inclusive && control.text(exclude).is_some() {
            return Err(control.fault(exclude, format!("only one of this key and {include} can be given")));
        }
        let code = |word: &str| {
            value::integer(word).or_else(|| Some(names.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?.1))
        };
        let parse =
            |text: &str| text.split([' ', '\t', ',', ';', '/']).filter(|word| !word.is_empty()).map(code).collect();
        let wanted =
            format!("codes, or names among {}", names.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", "));
        Ok(Filter {
            is_inclusive,
            codes: control.parsed(if is_inclusive { include } else { exclude }, wanted, parse).unwrap_or_default(),
        })
    }

    pub fn keeps(&self, code: i64) -> bool {
        self.codes.contains(&code) == self.is_inclusive
    }
}

pub struct Outputs {
    pub plan_path: PathBuf,
    pub problem_path: PathBuf,
    /// Whether to say how the run goes, and how each trip came out.
    pub logs_progress: bool,
    pub(super) logs_trips: bool,
    pub(super) warns_of_anomalies: bool,
    pub(super) dialect: Dialect,
    pub(super) time_format: TimeFormat,
    scaling_factor: i64,
    pub(super) lists_nodes: bool,
    pub(super) details_walks: bool,
    /// Whether the wait for a vehicle is part of the ride, and not of the walk before.
    pub(super) waits_in_ride: bool,
    pub(super) cost_unit: f64,
    pub(super) modes: Filter,
    pub(super) vehicles: Filter,
    pub(super) mode_strings: ModeStrings,
}

impl Outputs {
    pub fn new(control: &Control<'_>, summary: &DemandSummary, mode_strings: ModeStrings) -> Result<Outputs, Fault> {
        const MODES: [(&str, i64); 8] = [
            ("CAR", 0),
            ("AUTO", 0),
            ("TRANSIT", 1),
            ("WALK", 2),
            ("PEDESTRIAN", 2),
            ("BICYCLE", 3),
            ("BIKE", 3),
            ("ACTIVITY", 4),
        ];
        let dialect = Dialect::of(control);
        let is_chapter = dialect == Dialect::Chapter;
        if !is_chapter && control.text("PLAN_FILE").is_some() {
            control.log.warn(control.fault(
                "PLAN_FILE",
                "this key is not honoured beside NEW_PLAN_FILE: the old plans are not merged into the new",
            ));
        }
        let scaling_factor = control.integer("TRAVELER_SCALING_FACTOR", 1..=1_000_000).unwrap_or(100);
        if !is_chapter && summary.highest_person >= scaling_factor {
            let cause = format!(
                "there is a person {}, so travellers' ids would collide; set a factor above that",
                summary.highest_person
            );
            return Err(control.fault("TRAVELER_SCALING_FACTOR", cause));
        }
        let plan_path =
            control.path("NEW_PLAN_FILE").or(control.path("PLAN_FILE")).unwrap_or_else(|| control.beside("Plan.txt"));
        let is_on = |key| control.integer_or_flag(key) > 0;
        Ok(Outputs {
            problem_path: control.path("NEW_PROBLEM_FILE").unwrap_or_else(|| plan_path.with_file_name("Problem.txt")),
            plan_path,
            logs_progress: is_on("LOG_ROUTING") || is_on("LOG_ROUTER_DETAIL"),
            logs_trips: is_on("LOG_ROUTER_DETAIL"),
            warns_of_anomalies: control.integer("ROUTER_MESSAGE_LEVEL", -2..=9).unwrap_or(1) >= 1,
            dialect,
            time_format: TimeFormat::of(control),
            scaling_factor,
            lists_nodes: control.flag("NODE_LIST_PATHS").unwrap_or(true),
            details_walks: control.flag("WALK_PATH_DETAILS").unwrap_or(is_chapter),
            waits_in_ride: control.flag("ADD_WAIT_TO_TRANSIT_LEG").unwrap_or(is_chapter),
            cost_unit: if is_chapter { 0.0 } else { settings::cost_unit(control) },
            modes: Filter::read(control, ["ROUTER_FILTER_INCLUDE_MODE", "ROUTER_FILTER_EXCLUDE_MODE"], &MODES)?,
            vehicles: Filter::read(
                control,
                ["ROUTER_FILTER_INCLUDE_VEHICLE", "ROUTER_FILTER_EXCLUDE_VEHICLE"],
                &vehicles::TYPES,
            )?,
            mode_strings,
        })
    }

    pub(super) fn traveller(&self, household: &Id, person: &Id) -> i64 {
        let [household, person] = [household, person].map(|id| id.number().unwrap_or(0));
        if self.dialect == Dialect::Chapter { person } else { household * self.scaling_factor + person }
    }

    pub fn highest_traveller(&self, summary: &DemandSummary) -> i64 {
        self.traveller(&Id::Number(summary.highest_household), &Id::Number(summary.highest_person))
    }

    /// The `.def` file of the plan file. The 1999 dialect has none.
    pub fn plan_definition(&self) -> Option<String> {
        let basis = if self.lists_nodes { "NODE_BASED" } else { "LINK_BASED" };
        (self.dialect == Dialect::Version4)
            .then(|| format!("AECOM HEADER, VERSION3, {}, {basis}\n", self.scaling_factor))
    }
}
