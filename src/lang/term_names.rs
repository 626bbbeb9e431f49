//! Terms as they are written: their names and units.

use std::collections::BTreeMap;
use std::fmt;

use super::ast::{Quantity, Setting};
use super::diagnostic::Mistake;
use super::terms::{Term, Terms};
use crate::base::{Duration, Letter, LetterSet, StopKind, Time, closest};

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Weight,
    Time,
    Distance,
    Count,
    Percent,
    /// The word for 1, and that for 0.
    Choice([&'static str; 2]),
}

/// Which terms a name sets.
enum Sets {
    Modes(LetterSet, fn(Letter) -> Term),
    Terms(&'static [Term]),
}

/// What a user may write before a colon.
struct TermName {
    name: &'static str,
    unit: Unit,
    sets: Sets,
}

const fn weight(name: &'static str, letters: LetterSet) -> TermName {
    by_mode(name, Unit::Weight, letters, Term::Weight)
}

const fn by_mode(name: &'static str, unit: Unit, letters: LetterSet, term: fn(Letter) -> Term) -> TermName {
    TermName { name, unit, sets: Sets::Modes(letters, term) }
}

const fn named(name: &'static str, unit: Unit, terms: &'static [Term]) -> TermName {
    TermName { name, unit, sets: Sets::Terms(terms) }
}

/// Broad names come before narrow ones, and are applied in this order, so `ride: 2, bus: 3` means what it says.
const NAMES: &[TermName] = &[
    weight("walk", LetterSet::WALK),
    weight("bicycle", LetterSet::of("i")),
    weight("drive", LetterSet::STREET),
    weight("ride", LetterSet::TRANSIT),
    weight("rail", LetterSet::RAIL),
    weight("bus", LetterSet::of("b")),
    weight("trolleybus", LetterSet::of("y")),
    weight("tram", LetterSet::of("s")),
    weight("light rail", LetterSet::of("l")),
    weight("metro", LetterSet::of("p")),
    weight("regional rail", LetterSet::of("g")),
    weight("ferry", LetterSet::of("f")),
    by_mode("bus bias", Unit::Weight, LetterSet::of("b"), Term::Bias),
    by_mode("rail bias", Unit::Weight, LetterSet::RAIL, Term::Bias),
    by_mode("per bus ride", Unit::Time, LetterSet::of("b"), Term::RidePenalty),
    by_mode("rail bonus", Unit::Time, LetterSet::RAIL, Term::RideBonus),
    named("wait", Unit::Weight, &[Term::FirstWait, Term::TransferWait]),
    named("first wait", Unit::Weight, &[Term::FirstWait]),
    named("transfer wait", Unit::Weight, &[Term::TransferWait]),
    named("early", Unit::Weight, &[Term::Early]),
    named("per boarding", Unit::Time, &[Term::Boarding]),
    named("per transfer", Unit::Time, &[Term::Transfer]),
    named("per stop boarding", Unit::Time, &[Term::BoardingAt(StopKind::Stop)]),
    named(
        "per station boarding",
        Unit::Time,
        &[Term::BoardingAt(StopKind::Station), Term::BoardingAt(StopKind::Other)],
    ),
    named("boarding penalties", Unit::Weight, &[Term::BoardingPenalties]),
    named("per parking", Unit::Time, &[Term::Parking]),
    named("lot penalties", Unit::Weight, &[Term::LotPenalties]),
    named("per cent", Unit::Time, &[Term::Cent]),
    named("per km", Unit::Time, &[Term::Kilometre]),
    named("left turn", Unit::Time, &[Term::LeftTurn]),
    named("right turn", Unit::Time, &[Term::RightTurn]),
    named("u turn", Unit::Time, &[Term::UTurn]),
    named("min wait", Unit::Time, &[Term::MinWait]),
    named("noise", Unit::Percent, &[Term::Noise]),
    named("max walk", Unit::Distance, &[Term::MaxWalk]),
    named("max bicycle", Unit::Distance, &[Term::MaxBicycle]),
    named("max wait", Unit::Time, &[Term::MaxWait]),
    named("max transfers", Unit::Count, &[Term::MaxTransfers]),
    named("max drive share", Unit::Percent, &[Term::MaxDriveShare]),
    named("max detour", Unit::Weight, &[Term::MaxDetour]),
    named("max drop off", Unit::Distance, &[Term::MaxDropOff]),
    named(
        "drop off",
        Unit::Choice(["stations", "anywhere"]),
        &[Term::NoDropOffAt(StopKind::Stop), Term::NoDropOffAt(StopKind::Other)],
    ),
    named("runs", Unit::Choice(["next", "any"]), &[Term::NextRunOnly]),
    named("parking", Unit::Choice(["adjacent", "anywhere"]), &[Term::AdjacentParking]),
];

impl Sets {
    fn terms(&self) -> Vec<Term> {
        match self {
            Sets::Modes(letters, term) => letters.into_iter().map(term).collect(),
            Sets::Terms(terms) => terms.to_vec(),
        }
    }
}

impl Terms {
    pub(super) fn from_settings(settings: &[Setting]) -> Result<Terms, Mistake> {
        let mut stated = BTreeMap::new();
        for Setting { name, value } in settings {
            let Some(row) = NAMES.iter().position(|known| known.name == name.value) else {
                let names = NAMES.iter().map(|known| known.name);
                let help = match closest(&name.value, names.clone()) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("the terms are: {}", names.collect::<Vec<_>>().join(", ")),
                };
                return Err(Mistake::new(name.span.clone(), format!("unknown term `{}`", name.value)).help(help));
            };
            if stated.insert(row, measure(value, NAMES[row].unit)?).is_some() {
                return Err(Mistake::new(name.span.clone(), format!("`{}` is given twice", name.value)));
            }
        }
        let spread = |(row, value): (usize, f64)| NAMES[row].sets.terms().into_iter().map(move |term| (term, value));
        Ok(Terms(stated.into_iter().flat_map(spread).collect()))
    }
}

/// As they would be written between the braces.
impl fmt::Display for Terms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut said = Terms::default();
        let mut parts = Vec::new();
        for TermName { name, unit, sets } in NAMES {
            let terms = sets.terms();
            // No narrower name sets a family's own letter, so it keeps the value that the broad name gave.
            let own = terms
                .iter()
                .find(|term| matches!(term, Term::Weight(l) if l.family().into_iter().count() == terms.len()));
            let Some(value) = self.get(*own.unwrap_or(&terms[0])) else { continue };
            if terms.iter().any(|term| self.get(*term).is_none()) || terms.iter().all(|t| said.get(*t) == Some(value)) {
                continue;
            }
            for term in &terms {
                said.set(*term, value);
            }
            parts.push(match unit {
                Unit::Weight | Unit::Count => format!("{name}: {value}"),
                Unit::Time if value >= 60.0 && value % 60.0 == 0.0 => format!("{name}: {}min", value / 60.0),
                Unit::Time => format!("{name}: {value}s"),
                Unit::Distance => format!("{name}: {value}m"),
                Unit::Percent => format!("{name}: {value}%"),
                Unit::Choice(words) => format!("{name}: {}", words[usize::from(value == 0.0)]),
            });
        }
        f.write_str(&parts.join(", "))
    }
}

/// The margin after `within`.
pub(super) fn margin(quantity: &Quantity) -> Result<Duration, Mistake> {
    measure(quantity, Unit::Time).map(Duration::from_fractional_seconds)
}

fn measure(quantity: &Quantity, unit: Unit) -> Result<f64, Mistake> {
    let scale = match (unit, quantity.unit.as_str(), quantity.number) {
        (Unit::Choice([on, off]), word, number) => {
            let expected = || Mistake::new(quantity.span.clone(), format!("expected `{on}` or `{off}`"));
            return (number.is_none() && [on, off].contains(&word)).then(|| f64::from(word == on)).ok_or_else(expected);
        }
        (Unit::Weight, "", _) | (Unit::Percent, "%", _) | (Unit::Distance, "m", _) => Some(1.0),
        (Unit::Count, "", Some(number)) if number.fract() == 0.0 => Some(1.0),
        (Unit::Time, "s" | "sec" | "second" | "seconds", _) => Some(1.0),
        (Unit::Time, "min" | "minute" | "minutes", _) => Some(60.0),
        (Unit::Time, "h" | "hour" | "hours", _) => Some(3600.0),
        (Unit::Distance, "km", _) => Some(1000.0),
        (Unit::Distance, "mi", _) => Some(1609.344),
        _ => None,
    };
    let (wanted, most) = match unit {
        Unit::Weight => ("a weight up to 1000, such as `2` or `1.5`", Terms::MAX_WEIGHT),
        Unit::Time => ("a time up to 30 days, such as `30s`, `10min` or `1h`", f64::from(Time::MAX_INPUT_SECONDS)),
        Unit::Distance => ("a distance up to 10000km, such as `800m`, `2km` or `0.5mi`", 1e7),
        Unit::Count | Unit::Choice(_) => ("a whole number up to 100", 100.0),
        Unit::Percent => ("a percentage up to `100%`", 100.0),
    };
    let value = quantity.number.zip(scale).map(|(number, scale)| number * scale);
    value
        .filter(|value| *value <= most)
        .ok_or_else(|| Mistake::new(quantity.span.clone(), format!("expected {wanted}")))
}
