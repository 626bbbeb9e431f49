//! Lists of numbers and of times, such as `1, 4..7` and `7:00..9:00`.

use std::ops::RangeInclusive;

use crate::base::{Duration, Time, Window};
use crate::formats::error::Fault;
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Row};

#[derive(Clone)]
pub struct Ranges(pub Vec<RangeInclusive<i64>>);

/// The items of a list.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| character.is_whitespace() || ",;".contains(character)).filter(|item| !item.is_empty())
}

fn is_all(text: &str) -> bool {
    ["", "ALL", "ANY"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// `1..5`, `1-5` or one number.
pub fn range(text: &str) -> Option<RangeInclusive<i64>> {
    let dashed = || text.split_once('-').filter(|(first, _)| !first.is_empty());
    let (first, last) = text.split_once("..").or_else(dashed).unwrap_or((text, text));
    Some(value::integer(first.trim())?..=value::integer(last.trim())?).filter(|range| !range.is_empty())
}

impl Ranges {
    pub const WANTED: &str = "numbers or ranges, such as `1, 4..7`";

    pub fn all() -> Ranges {
        Ranges(vec![i64::MIN..=i64::MAX])
    }

    pub fn parse(text: &str) -> Option<Ranges> {
        if is_all(text) {
            return Some(Ranges::all());
        }
        range(text).map(|only| vec![only]).or_else(|| items(text).map(range).collect()).map(Ranges)
    }

    pub fn contains(&self, number: i64) -> bool {
        self.0.iter().any(|range| range.contains(&number))
    }
}

pub const WINDOWS_WANTED: &str = "ranges of times, such as `7:00..9:00`";

/// Each leaves out its end, unless that is its start.
pub fn windows(text: &str) -> Option<Vec<Window>> {
    if is_all(text) {
        return Some(vec![Window::ALWAYS]);
    }
    let window = |item: &str| {
        let (start, end) = item.split_once("..")?;
        let unit = TimeUnit::HoursOrSeconds;
        let (start, end) = (start_time(start.trim(), unit).ok()?, value::time(end.trim(), unit).ok()?);
        let window = Window { start, end: if end == start { start + Duration::from_seconds(1) } else { end } };
        (window.start < window.end).then_some(window)
    };
    window(text).map(|only| vec![only]).or_else(|| items(text).map(window).collect())
}

/// As [`value::time`], but `MIDNIGHT` starts the day.
pub fn start_time(text: &str, unit: TimeUnit) -> Result<Time, String> {
    if text.eq_ignore_ascii_case("MIDNIGHT") { Ok(Time::ZERO) } else { value::time(text, unit) }
}

/// The same for a cell.
pub fn start_in(row: &Row<'_>, column: Column, unit: TimeUnit) -> Result<Time, Fault> {
    if row.text(column).eq_ignore_ascii_case("MIDNIGHT") { Ok(Time::ZERO) } else { row.time(column, unit) }
}
