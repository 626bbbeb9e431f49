//! `config.xml`: modules of parameters and of parameter sets, under their names of today or their old ones.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::xml::{Element, XmlFile, parse_flag, parse_time};
use crate::base::{Duration, Time, closest};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::{find_on_disk, value};

const OLD_MODULES: [(&str, &str); 2] = [("planscalcroute", "routing"), ("planCalcScore", "scoring")];

/// The parameters that are read, by their module or their kind of set.
const KNOWN: [(&str, &[&str]); 14] = [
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
    ("routing", &OLD_TELEPORT_PREFIXES),
];

/// An old config has these in its module, with a mode's name after each.
pub const OLD_TELEPORT_PREFIXES: [&str; 2] = ["teleportedModeSpeed_", "teleportedModeFreespeedFactor_"];

#[derive(Clone)]
pub struct Param {
    pub name: String,
    pub value: String,
    /// `None` for one that `--set` gave.
    place: Option<(String, u64)>,
}

/// A module, or a parameter set.
#[derive(Clone, Default)]
pub struct Group {
    kind: String,
    params: Vec<Param>,
    sets: Vec<Group>,
}

pub struct Config {
    pub path: PathBuf,
    /// Its sets are the modules.
    modules: Group,
    /// What `--set` gave.
    pub overrides: BTreeMap<String, String>,
}

fn module_name(name: &str) -> &str {
    OLD_MODULES.iter().find(|(old, _)| old.eq_ignore_ascii_case(name)).map_or(name, |(_, new)| new)
}

impl Param {
    pub fn is_override(&self) -> bool {
        self.place.is_none()
    }

    pub fn fault(&self, cause: impl Display) -> Fault {
        let cause = format!("{}: {cause}", self.name);
        match &self.place {
            Some((file, line)) => Fault::at(file, *line, cause),
            None => Fault::in_file("--set", cause),
        }
    }

    pub fn expected(&self, wanted: impl Display) -> Fault {
        self.fault(format!("expected {wanted}, found {}", quoted(&self.value)))
    }

    pub fn number(&self, range: RangeInclusive<f64>) -> Result<f64, Fault> {
        let number = value::decimal(&self.value).filter(|number| range.contains(number));
        number.ok_or_else(|| self.expected(format!("a number from {} to {}", range.start(), range.end())))
    }
}

impl Group {
    /// The last of that name, unless its value is `null`.
    pub fn get(&self, name: &str) -> Option<&Param> {
        self.params.iter().rfind(|param| param.name == name).filter(|param| param.value != "null")
    }

    pub fn params(&self) -> impl Iterator<Item = &Param> {
        self.params.iter().filter(|param| self.get(&param.name).is_some_and(|last| std::ptr::eq(last, *param)))
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.get(name).map(|param| param.value.as_str()).filter(|text| !text.is_empty())
    }

    pub fn sets(&self, kind: &str) -> impl Iterator<Item = &Group> {
        self.sets.iter().filter(move |set| set.kind == kind)
    }

    pub fn number(&self, name: &str, range: RangeInclusive<f64>) -> Result<Option<f64>, Fault> {
        self.get(name).map(|param| param.number(range)).transpose()
    }

    pub fn duration(&self, name: &str) -> Result<Option<Duration>, Fault> {
        let parse = |param: &Param| parse_time(&param.value).ok_or_else(|| param.expected("a number of seconds"));
        Ok(self.get(name).map(parse).transpose()?.map(|time| time - Time::ZERO))
    }

    pub fn flag(&self, name: &str) -> Result<Option<bool>, Fault> {
        self.get(name).map(|param| parse_flag(&param.value).ok_or_else(|| param.expected("true or false"))).transpose()
    }

    /// The meaning of a word, in any letter case.
    pub fn keyword<T: Copy>(&self, name: &str, words: &[(&str, T)]) -> Result<Option<T>, Fault> {
        let meaning = |param: &Param| {
            let found = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(&param.value));
            let known: Vec<&str> = words.iter().map(|(word, _)| *word).collect();
            found.map(|(_, meaning)| *meaning).ok_or_else(|| param.expected(format!("one of {}", known.join(", "))))
        };
        self.get(name).map(meaning).transpose()
    }

    pub fn list(&self, name: &str, usual: &str) -> Vec<String> {
        let text = self.get(name).map_or(usual, |param| &param.value);
        text.split(',').map(str::trim).filter(|item| !item.is_empty()).map(str::to_owned).collect()
    }

    fn add(&mut self, element: Element<'_>, file: &str) -> Result<(), Fault> {
        for param in element.all("param") {
            let (name, value) = (param.require("name")?.to_owned(), param.require("value")?.trim().to_owned());
            self.params.push(Param { name, value, place: Some((file.to_owned(), param.line())) });
        }
        for element in element.all("parameterset") {
            let mut set = Group { kind: element.require("type")?.to_owned(), ..Group::default() };
            set.add(element, file)?;
            self.sets.push(set);
        }
        Ok(())
    }

    /// The set of a kind that has a parameter's value, or else the first of that kind. One is added if need be.
    fn set_mut(&mut self, kind: &str, selector: Option<(&str, &str)>) -> &mut Group {
        let fits = |set: &Group| selector.is_none_or(|(name, value)| set.text(name).unwrap_or("null") == value);
        let found = self.sets.iter().position(|set| set.kind == kind && fits(set));
        let index = found.unwrap_or_else(|| {
            let params = selector.map(|(name, value)| Param { name: name.into(), value: value.into(), place: None });
            self.sets.push(Group { kind: kind.to_owned(), params: Vec::from_iter(params), sets: Vec::new() });
            self.sets.len() - 1
        });
        &mut self.sets[index]
    }

    fn is_read(&self, name: &str) -> bool {
        let known = KNOWN.iter().filter(|(kind, _)| *kind == self.kind).flat_map(|(_, names)| *names);
        known.into_iter().any(|known| *known == name || (known.ends_with('_') && name.starts_with(known)))
    }
}

/// Splits at a mark that stands outside brackets.
fn split_outside(text: &str, mark: char) -> impl Iterator<Item = &str> {
    let mut is_inside = false;
    text.split(move |character| {
        is_inside = (is_inside || character == '[') && character != ']';
        character == mark && !is_inside
    })
}

impl Config {
    /// Each of `overrides` is `MODULE.PARAMETER=VALUE`, with any sets between the two as `KIND[NAME=VALUE]`.
    pub fn read(path: &Path, overrides: &[String], log: &InputLog) -> Result<Config, Fault> {
        log.note_input("--matsim", path.to_owned());
        let mut config = Config { path: path.to_owned(), modules: Group::default(), overrides: BTreeMap::new() };
        XmlFile::open(path, &["config"])?.for_each(&[], log, |module| match module.name() {
            "module" => config
                .modules
                .set_mut(module_name(module.require("name")?), None)
                .add(module, &path.display().to_string()),
            _ => Ok(()),
        })?;
        for text in overrides {
            config.set(text, log).map_err(|cause| Fault::in_file("--set", cause))?;
        }
        Ok(config)
    }

    fn set(&mut self, text: &str, log: &InputLog) -> Result<(), String> {
        let key = split_outside(text, '=').next().unwrap_or_default();
        let usage = || format!("expected MODULE.PARAMETER=VALUE, found {}", quoted(text));
        let value = text.get(key.len() + 1..).ok_or_else(usage)?.trim();
        let mut steps: Vec<&str> = split_outside(key.trim().trim_start_matches("config:"), '.').collect();
        let name = steps.pop().unwrap_or_default();
        if steps.is_empty() {
            let modules = KNOWN.iter().filter(|(kind, names)| names.contains(&name) && *kind != "scenario");
            steps = modules.map(|(module, _)| *module).filter(|kind| !kind.contains("Param")).collect();
            if steps.len() != 1 {
                return Err(usage());
            }
        }
        let mut group = self.modules.set_mut(module_name(steps[0]), None);
        for step in &steps[1..] {
            group = match step.strip_suffix(']').and_then(|step| step.split_once('[')) {
                Some((kind, selector)) => group.set_mut(kind, Some(selector.split_once('=').ok_or_else(usage)?)),
                None => group.set_mut(step, None),
            };
        }
        if !group.is_read(name) && group.params.iter().all(|param| param.name != name) {
            let known: Vec<String> =
                KNOWN.iter().flat_map(|(kind, names)| names.iter().map(move |name| format!("{kind}.{name}"))).collect();
            let near = closest(&format!("{}.{name}", group.kind), known.iter().map(String::as_str));
            let hint = near.map(|near| format!("; did you mean {}?", quoted(near))).unwrap_or_default();
            return Err(format!(
                "there is no parameter {} in the config, and none is read by that name{hint}",
                quoted(key)
            ));
        } else if !group.is_read(name) {
            log.warn(format!("--set: {} does not bear on routing", quoted(key)));
        }
        let stated = if value.is_empty() { "null" } else { value };
        group.params.push(Param { name: name.to_owned(), value: stated.to_owned(), place: None });
        self.overrides.insert(key.trim().to_owned(), value.to_owned());
        Ok(())
    }

    /// It is empty if the config has none.
    pub fn module(&self, name: &str) -> &Group {
        static EMPTY: Group = Group { kind: String::new(), params: Vec::new(), sets: Vec::new() };
        self.modules.sets.iter().find(|module| module.kind == name).unwrap_or(&EMPTY)
    }

    /// The file that a parameter names, from the config's folder.
    pub fn file(&self, module: &str, name: &str, log: &InputLog) -> Result<Option<PathBuf>, Fault> {
        let Some(param) = self.module(module).get(name).filter(|param| !param.value.is_empty()) else {
            return Ok(None);
        };
        if param.value.contains("://") {
            return Err(param.fault("modec fetches nothing; download the file, and give its path with --set"));
        }
        let path = self.path.with_file_name("").join(param.value.replace('\\', "/"));
        let found = find_on_disk(&path).ok_or_else(|| param.fault(format!("there is no file {}", path.display())))?;
        log.note_input(name, found.clone());
        Ok(Some(found))
    }

    /// The same for one that must be named.
    pub fn required_file(&self, module: &str, name: &str, log: &InputLog) -> Result<PathBuf, Fault> {
        let missing =
            || Fault::in_file(&self.path.display().to_string(), format!("the module `{module}` has no `{name}`"));
        self.file(module, name, log)?.ok_or_else(missing)
    }
}
