//! Times on the command line.

use crate::base::{Duration, Time};
use crate::formats::quoted;
use crate::formats::table::value::{self, TimeUnit};
use crate::run::skim::Reach;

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

/// `COLUMN:TIME`.
pub fn parse_reach(text: &str) -> Result<Reach, String> {
    let (column, time) = text.split_once(':').ok_or("expected a column of the zones and a time, such as jobs:45min")?;
    if value::decimal(time.trim()).is_some_and(|seconds| seconds < 300.0) {
        return Err(format!("{} could be minutes or seconds; write `min` or `s` after it", quoted(time)));
    }
    Ok(Reach { column: column.trim().to_owned(), seconds: parse_duration(time)?.seconds() })
}
