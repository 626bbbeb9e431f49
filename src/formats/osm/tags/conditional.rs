//! Conditional tags: `key:conditional = value @ condition; ...`.
//!
//! While its condition holds, such a value stands in for that of the plain key, and the last to hold wins. So the usual
//! order among keys, and the usual reading of them, serve for every hour.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use jiff::civil::Date;

use super::list::Tags;
use super::opening_hours::{self, HORIZON, UNREADABLE};
use super::schedule::{Reading, Schedule};
use crate::base::{Time, Window};
use crate::formats::table::value;

/// The words of the keys that bear on a walker, a cyclist or a car.
const KEY_WORDS: [&str; 11] = [
    "access",
    "foot",
    "bicycle",
    "vehicle",
    "motor_vehicle",
    "motorcar",
    "oneway",
    "restriction",
    "locked",
    "forward",
    "backward",
];
/// An ordinary car, in tonnes and metres.
const CAR: [(&str, f64); 8] = [
    ("weight", 1.5),
    ("weightrating", 2.0),
    ("axleload", 1.0),
    ("length", 4.5),
    ("width", 1.8),
    ("height", 1.6),
    ("wheels", 4.0),
    ("occupants", 1.0),
];
/// Weather, loads, purposes and users, none of which is taken to apply.
const NEVER: [&str; 22] = [
    "wet",
    "snow",
    "ice",
    "fog",
    "flood",
    "flooding",
    "hazmat",
    "trailer",
    "caravan",
    "delivery",
    "destination",
    "customers",
    "residents",
    "agricultural",
    "forestry",
    "disabled",
    "emergency",
    "permit",
    "permit_holder",
    "psv",
    "bus",
    "taxi",
];
const MAX_OVERRIDES: usize = 32;
/// `opening_hours` closes to all, whatever their own keys say.
const CLOSED: [(&str, &str); 4] = [("access", "no"), ("foot", "no"), ("bicycle", "no"), ("motorcar", "no")];

struct Override<'a> {
    tag: (&'a str, &'a str),
    windows: Vec<Window>,
}

impl<'a> Tags<'a> {
    /// What `read` makes of the tags that hold at each hour.
    pub fn schedule<T: PartialEq>(
        self,
        has_opening_hours: bool,
        reading: &mut Reading<'_>,
        read: impl Fn(Tags<'_>) -> T,
    ) -> Schedule<T> {
        let mut overrides = self.overrides(reading);
        if let Some(text) = self.get("opening_hours").filter(|_| has_opening_hours) {
            match opening_hours::windows(text, reading.date) {
                Ok(open) => overrides.extend(CLOSED.map(|tag| Override { tag, windows: outside(&open) })),
                Err(cause) => reading.skip(cause, "opening_hours"),
            }
        }
        if overrides.is_empty() {
            return Schedule::Always(read(self));
        }
        let ends = overrides.iter().flat_map(|each| &each.windows).flat_map(|window| [window.start, window.end]);
        let changes: BTreeSet<Time> = ends.chain([Time::ZERO]).filter(|time| *time < HORIZON).collect();
        let mut periods: Vec<(Window, T)> = Vec::new();
        for start in changes {
            let holding =
                overrides.iter().rev().filter(|each| each.windows.iter().any(|window| window.contains(start)));
            let tags: Vec<_> = holding.map(|each| each.tag).chain(self.0.iter().copied()).collect();
            let meaning = read(Tags(&tags));
            if periods.last().is_none_or(|(_, before)| *before != meaning) {
                if let Some((before, _)) = periods.last_mut() {
                    before.end = start;
                }
                periods.push((Window { start, end: Time::NEVER }, meaning));
            }
        }
        if periods.len() == 1 { Schedule::Always(periods.remove(0).1) } else { Schedule::Periods(periods) }
    }

    fn overrides(self, reading: &mut Reading<'_>) -> Vec<Override<'a>> {
        let mut overrides = Vec::new();
        for (whole_key, text) in self.0 {
            let Some(key) = whole_key.strip_suffix(":conditional") else { continue };
            if !key.split(':').all(|word| KEY_WORDS.contains(&word)) {
                continue;
            }
            for clause in clauses(text) {
                let parsed = clause.split_once('@').filter(|_| overrides.len() < MAX_OVERRIDES).ok_or(UNREADABLE);
                match parsed.and_then(|(value, condition)| Ok((value.trim(), when(condition, reading.date)?))) {
                    Ok((value, windows)) => overrides.push(Override { tag: (key, value), windows }),
                    Err(cause) => reading.skip(cause, whole_key),
                }
            }
        }
        overrides
    }
}

/// A semicolon ends a clause only where another follows, since opening hours and lists of values have them too.
fn clauses(text: &str) -> Vec<&str> {
    let mut clauses = Vec::new();
    let mut rest = text;
    while let Some((own, next)) = rest.find('@').and_then(|own| Some((own, own + 1 + rest[own + 1..].find('@')?))) {
        let after_condition =
            rest[own..next].rfind(')').and_then(|close| Some(close + rest[own + close..next].find(';')?));
        let Some(end) = after_condition.or(rest[own..next].rfind(';')).map(|end| own + end) else { break };
        clauses.push(&rest[..end]);
        rest = &rest[end + 1..];
    }
    clauses.push(rest);
    clauses
}

/// When a condition holds.
fn when(condition: &str, date: Option<Date>) -> Result<Vec<Window>, &'static str> {
    let condition = condition.to_lowercase().replace(['(', ')'], " ");
    let parts: Vec<_> = condition.split(" and ").map(|part| when_part(part.trim_matches([' ', ';']), date)).collect();
    if parts.iter().flatten().any(Vec::is_empty) {
        return Ok(Vec::new());
    }
    let mut failing = Vec::new();
    for part in parts {
        failing.extend(outside(&part?));
    }
    Ok(outside(&Window::union(failing.into_iter())))
}

fn when_part(part: &str, date: Option<Date>) -> Result<Vec<Window>, &'static str> {
    let holds = match part.find(['<', '>', '=']) {
        Some(at) => holds_for_a_car(part[..at].trim(), &part[at..]).ok_or(UNREADABLE)?,
        None if part.split([',', ';']).all(|word| NEVER.contains(&word.trim())) => false,
        None => return opening_hours::windows(part, date),
    };
    Ok(Vec::from_iter(holds.then_some(Window::ALWAYS)))
}

/// `comparison` is such as `>= 3.5 t`.
fn holds_for_a_car(property: &str, comparison: &str) -> Option<bool> {
    let property = property.strip_prefix("max").unwrap_or(property);
    let (_, own) = CAR.iter().find(|(name, _)| *name == property)?;
    let amount = comparison.trim_start_matches(['<', '>', '=']);
    let relation = &comparison[..comparison.len() - amount.len()];
    let bound = value::decimal(&amount.trim_end_matches(['t', 'm', ' ']).trim().replace(',', "."))?;
    Some(relation.contains(match own.total_cmp(&bound) {
        Ordering::Less => '<',
        Ordering::Equal => '=',
        Ordering::Greater => '>',
    }))
}

/// The moments that lie in none of some windows, which are in order.
fn outside(windows: &[Window]) -> Vec<Window> {
    let starts = [Time::ZERO].into_iter().chain(windows.iter().map(|window| window.end));
    let ends = windows.iter().map(|window| window.start).chain([Time::NEVER]);
    starts.zip(ends).map(|(start, end)| Window { start, end }).filter(|gap| gap.start < gap.end).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Skipped;

    /// The values of `access` on a Tuesday, each with the hour from which it holds.
    fn over_the_day(conditional: &str) -> String {
        let tags = [("access", "yes"), ("access:conditional", conditional)];
        let mut skipped = Skipped::default();
        let mut reading = Reading::new(Some(jiff::civil::date(2024, 3, 5)), &mut skipped, "way", 1);
        match Tags(&tags).schedule(false, &mut reading, |tags| tags.get("access").unwrap().to_owned()) {
            Schedule::Always(value) => value,
            Schedule::Periods(periods) => {
                let today = periods.iter().filter(|(window, _)| window.start.seconds() < 86_400);
                today.map(|(window, value)| format!("{} {value}", window.start)).collect::<Vec<_>>().join(", ")
            }
        }
    }

    #[test]
    fn the_last_clause_that_holds_wins() {
        for (conditional, wanted) in [
            ("no @ (Mo-Fr 07:00-09:00; Sa 08:00-12:00)", "0:00 yes, 7:00 no, 9:00 yes"),
            ("no @ (06:00-20:00); delivery @ (08:00-10:00)", "0:00 yes, 6:00 no, 8:00 delivery, 10:00 no, 20:00 yes"),
            ("no @ Mo 06:00-07:00; Tu 08:00-09:00; no @ Su", "0:00 yes, 8:00 no, 9:00 yes"),
            ("no @ (Su); delivery;customers @ (Mo-Sa)", "delivery;customers"),
            ("no @ (07:00-09:00 AND weight<3.5)", "0:00 yes, 7:00 no, 9:00 yes"),
            ("no @ (07:00-12:00) AND (10:00-14:00)", "0:00 yes, 10:00 no, 12:00 yes"),
            ("no @ (07:00-09:00 AND weight > 7.5 t)", "yes"),
            ("no @ (height<=2); yes @ disabled", "no"),
            ("no @ snow", "yes"),
            ("no @ (when the moon is full)", "yes"),
            ("no", "yes"),
            ("@@;@", "yes"),
        ] {
            assert_eq!(over_the_day(conditional), wanted, "{conditional}");
        }
    }
}
