//! Times and numbers as a flag gives them, whether on the command line or through the library.

use super::error::{Error, quoted};
use super::table::value::{self, TimeUnit};
use crate::base::{Duration, Time};

/// Blames a bad value on its flag.
pub fn argument<T>(flag: &str, value: Result<T, String>) -> Result<T, Error> {
    value.map_err(|cause| Error::new(format!("{flag}: {cause}")))
}

/// The same for text that may be missing.
pub fn optional_argument<T>(
    flag: &str,
    text: &Option<String>,
    parse: impl FnOnce(&str) -> Result<T, String>,
) -> Result<Option<T>, Error> {
    argument(flag, text.as_deref().map(parse).transpose())
}

/// The least and the most that a flag's number may be.
#[derive(Clone, Copy)]
pub struct Within(pub f64, pub f64);

impl Within {
    pub fn parse(self, text: &str) -> Result<f64, String> {
        self.hold(text.parse().unwrap_or(f64::NAN))
    }

    pub fn check(self, flag: &str, number: Option<f64>) -> Result<Option<f64>, Error> {
        argument(flag, number.map(|number| self.hold(number)).transpose())
    }

    fn hold(self, number: f64) -> Result<f64, String> {
        let Within(least, most) = self;
        (least..=most).contains(&number).then_some(number).ok_or(format!("expected a number from {least} to {most}"))
    }
}

/// A bare number is seconds.
pub fn parse_time(text: &str) -> Result<Time, String> {
    value::time(text.trim(), TimeUnit::Seconds)
}

/// `1h`, `45min`, `90s`, `1:30` or bare seconds.
pub fn parse_duration(text: &str) -> Result<Duration, String> {
    let units = [("min", TimeUnit::Minutes), ("h", TimeUnit::Hours), ("s", TimeUnit::Seconds)];
    let with_unit = units.into_iter().find_map(|(name, unit)| Some((text.trim().strip_suffix(name)?, unit)));
    let (number, unit) = with_unit.unwrap_or((text, TimeUnit::Seconds));
    let wanted = || format!("expected a length of time such as 1h, 45min or 90s, found {}", quoted(text));
    value::time(number.trim(), unit).map(|time| time - Time::ZERO).map_err(|_| wanted())
}

/// The same where a small bare number is more likely meant as minutes.
pub fn parse_long_duration(text: &str) -> Result<Duration, String> {
    if value::decimal(text.trim()).is_some_and(|seconds| (0.0..300.0).contains(&seconds)) {
        return Err(format!("{} could be minutes or seconds; write `min` or `s` after it", quoted(text)));
    }
    parse_duration(text)
}

pub fn parse_time_unit(text: &str) -> Result<TimeUnit, String> {
    let units = [("hours", TimeUnit::Hours), ("minutes", TimeUnit::Minutes), ("seconds", TimeUnit::Seconds)];
    value::meaning(text, &units).ok_or_else(|| format!("expected hours, minutes or seconds, found {}", quoted(text)))
}
