//! A config's parameters as typed values, and the modules and sets that hold them.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::xml::{Element, parse_flag, parse_time};
use crate::base::{Duration, Time};
use crate::formats::error::{Fault, quoted};
use crate::formats::table::value;

const OLD_MODULES: [(&str, &str); 2] = [("planscalcroute", "routing"), ("planCalcScore", "scoring")];

/// An old config has these in its module, the first two with a mode's name after them.
pub const OLD_TELEPORT_NAMES: [&str; 6] =
    ["teleportedModeSpeed_", "teleportedModeFreespeedFactor_", "walkSpeed", "bikeSpeed", "ptSpeed", "ptSpeedFactor"];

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
    pub kind: String,
    params: Vec<Param>,
    sets: Vec<Group>,
}

/// Its name of today.
pub fn module_name(name: &str) -> &str {
    value::meaning(name, &OLD_MODULES).unwrap_or(name)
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
        let number = self.value.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| self.expected(format!("a number from {} to {}", range.start(), range.end())))
    }
}

impl Group {
    pub const EMPTY: &Group = &Group { kind: String::new(), params: Vec::new(), sets: Vec::new() };

    pub fn has(&self, name: &str) -> bool {
        self.params.iter().any(|param| param.name == name)
    }

    /// As `--set` does.
    pub fn put(&mut self, name: &str, value: &str) {
        self.params.push(Param { name: name.to_owned(), value: value.to_owned(), place: None });
    }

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

    pub fn sets<'a>(&'a self, kind: &str) -> impl Iterator<Item = &'a Group> {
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
            let known: Vec<&str> = words.iter().map(|(word, _)| *word).collect();
            value::meaning(&param.value, words).ok_or_else(|| param.expected(format!("one of {}", known.join(", "))))
        };
        self.get(name).map(meaning).transpose()
    }

    pub fn list(&self, name: &str, usual: &str) -> Vec<String> {
        let text = self.get(name).map_or(usual, |param| &param.value);
        text.split(',').map(str::trim).filter(|item| !item.is_empty()).map(str::to_owned).collect()
    }

    pub fn add(&mut self, element: Element<'_>, file: &str) -> Result<(), Fault> {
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
    pub fn set_mut(&mut self, kind: &str, selector: Option<(&str, &str)>) -> &mut Group {
        let fits = |set: &Group| selector.is_none_or(|(name, value)| set.text(name).unwrap_or("null") == value);
        let found = self.sets.iter().position(|set| set.kind == kind && fits(set));
        let index = found.unwrap_or_else(|| {
            let params = selector.map(|(name, value)| Param { name: name.into(), value: value.into(), place: None });
            self.sets.push(Group { kind: kind.to_owned(), params: Vec::from_iter(params), sets: Vec::new() });
            self.sets.len() - 1
        });
        &mut self.sets[index]
    }
}
