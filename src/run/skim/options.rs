//! A skim's arguments, whether from the command line or through the library.

use std::collections::BTreeSet;

use super::job::{Period, SkimMode};
use super::record::Reach;
use crate::base::Duration;
use crate::formats::arguments::{argument, parse_duration, parse_long_duration, parse_time};
use crate::formats::{Error, InputLog, quoted};
use crate::lang::Modes;
use crate::run::path::mode_named;
use crate::scenario::Source;

/// A name as a skim's file has it.
pub fn tidy_name(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// What stands before any `=`, and what stands after it. Without one, the text is its own name.
fn named(text: &str) -> Result<(String, &str), String> {
    let (name, rest) = text.split_once('=').unwrap_or((text, text));
    if name.trim().is_empty() && text.contains('=') {
        return Err("expected a name before `=`".to_owned());
    }
    Ok((tidy_name(name), rest))
}

/// `[NAME=]EXPR`.
pub fn parse_mode(text: &str, source: &dyn Source, modes: &Modes, log: &InputLog) -> Result<SkimMode, Error> {
    let (name, expression) = argument("--mode", named(text))?;
    let (language, rules) = mode_named(expression, source, modes, log)?;
    Ok(SkimMode { name, language, rules })
}

/// Each of them must be given, and none twice.
pub fn check_names(modes: &[SkimMode], periods: &[Period]) -> Result<(), Error> {
    let check = |names: Vec<&String>| {
        let mut seen = BTreeSet::new();
        match names.iter().find(|name| !seen.insert(**name)) {
            Some(name) => Err(format!("{} is given twice", quoted(name))),
            None if names.is_empty() => Err("at least one is required".to_owned()),
            None => Ok(()),
        }
    };
    argument("--mode", check(modes.iter().map(|mode| &mode.name).collect()))?;
    argument("--depart", check(periods.iter().map(|period| &period.name).collect()))
}

/// `[PERIOD=]TIME`.
pub fn parse_period(text: &str) -> Result<Period, String> {
    let (name, time) = named(text)?;
    Ok(Period { name, depart: parse_time(time)? })
}

/// `COLUMN:TIME`.
pub fn parse_reach(text: &str) -> Result<Reach, String> {
    let (column, time) = text.split_once(':').ok_or("expected a column of the zones and a time, such as jobs:45min")?;
    Ok(Reach { column: column.trim().to_owned(), seconds: parse_long_duration(time)?.seconds() })
}

pub fn parse_window(text: &str) -> Result<Duration, String> {
    let window = parse_duration(text)?;
    let is_ambiguous = text.trim().parse::<f64>().is_ok_and(|seconds| seconds <= 60.0);
    if is_ambiguous || !(Duration::from_seconds(60)..=Duration::DAY).contains(&window) {
        return Err("expected from 1min to 24h; a bare number is seconds".to_owned());
    }
    Ok(window)
}

pub fn parse_percentile(text: &str) -> Result<f64, String> {
    // Between 0 and 1 it is more likely a share.
    let percent = text.parse().ok().filter(|number| *number == 0.0 || (1.0..=100.0).contains(number));
    percent.ok_or_else(|| "expected a percentage from 0 to 100, such as 85, and not a share of 1".to_owned())
}

pub fn parse_missing(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number: &f64| !number.is_infinite())
        .ok_or_else(|| "expected a finite number, or NaN".to_owned())
}
