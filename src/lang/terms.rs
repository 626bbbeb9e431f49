//! The weights and limits that `with { }` puts on a language.

use std::collections::BTreeMap;
use std::fmt;

use super::ast::{Quantity, Setting};
use super::diagnostic::Mistake;
use crate::base::{Duration, Letter, LetterSet, Time, closest};

/// One weight or limit. Values are in seconds and metres; a weight is the cost of a second, in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    /// The weight of moving by one mode.
    Weight(Letter),
    FirstWait,
    TransferWait,
    /// Seconds for each boarding.
    Boarding,
    /// Seconds for each boarding but the first.
    Transfer,
    /// Seconds for each cent spent.
    Cent,
    /// Seconds for each kilometre by car.
    Kilometre,
    /// Seconds for each such turn by car.
    LeftTurn,
    RightTurn,
    UTurn,
    /// How long before its run a rider must be at the stop.
    MinWait,
    /// The percentage by which a traveller misjudges the cost of each street.
    Noise,
    MaxWalk,
    MaxBicycle,
    MaxWait,
    MaxTransfers,
    /// 1 where the car must stand in a lot of the trip's own end, else 0.
    AdjacentParking,
}

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Weight,
    Time,
    Distance,
    Count,
    Percent,
    Parking,
}

/// Which terms a name sets.
enum Sets {
    Modes(LetterSet),
    Terms(&'static [Term]),
}

/// What a user may write before a colon.
struct TermName {
    name: &'static str,
    unit: Unit,
    sets: Sets,
}

const fn weight(name: &'static str, letters: LetterSet) -> TermName {
    TermName { name, unit: Unit::Weight, sets: Sets::Modes(letters) }
}

const fn named(name: &'static str, unit: Unit, terms: &'static [Term]) -> TermName {
    TermName { name, unit, sets: Sets::Terms(terms) }
}

/// Broad names come before narrow ones, and are applied in this order, so `ride: 2, bus: 3` means what it says.
const NAMES: [TermName; 29] = [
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
    named("wait", Unit::Weight, &[Term::FirstWait, Term::TransferWait]),
    named("first wait", Unit::Weight, &[Term::FirstWait]),
    named("transfer wait", Unit::Weight, &[Term::TransferWait]),
    named("per boarding", Unit::Time, &[Term::Boarding]),
    named("per transfer", Unit::Time, &[Term::Transfer]),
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
    named("parking", Unit::Parking, &[Term::AdjacentParking]),
];

impl Sets {
    fn terms(&self) -> Vec<Term> {
        match self {
            Sets::Modes(letters) => letters.into_iter().map(Term::Weight).collect(),
            Sets::Terms(terms) => terms.to_vec(),
        }
    }
}

/// The terms that were stated. An absent weight is 1, an absent penalty 0, and an absent limit none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Terms(BTreeMap<Term, f64>);

impl Terms {
    pub const MAX_WEIGHT: f64 = 1000.0;

    pub fn get(&self, term: Term) -> Option<f64> {
        self.0.get(&term).copied()
    }

    pub fn set(&mut self, term: Term, value: f64) {
        self.0.insert(term, value);
    }

    pub fn without(&self, term: Term) -> Terms {
        Terms(self.0.iter().filter(|(other, _)| **other != term).map(|(term, value)| (*term, *value)).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// These terms, and those of `defaults` where these are silent.
    pub fn over(&self, defaults: &Terms) -> Terms {
        Terms(defaults.0.iter().chain(&self.0).map(|(term, value)| (*term, *value)).collect())
    }

    /// Whether a path that the automaton accepts can still be refused.
    pub fn has_limits(&self) -> bool {
        self.0.range(Term::MaxWalk..).next().is_some()
    }

    /// Whether, among paths with only these letters, the earliest is also the cheapest.
    pub fn weigh_only_time(&self, letters: LetterSet) -> bool {
        let has_rides = letters.meets(LetterSet::TRANSIT);
        let has_drives = letters.meets(LetterSet::STREET);
        let waits = [Term::FirstWait, Term::TransferWait].into_iter().filter(|_| has_rides);
        let mut weights = letters.into_iter().map(Term::Weight).chain(waits).map(|term| self.get(term).unwrap_or(1.0));
        let first = weights.next();
        let adds_cost = |(term, value): (&Term, &f64)| match term {
            _ if *value == 0.0 => false,
            Term::Boarding | Term::Transfer => has_rides,
            Term::Kilometre | Term::LeftTurn | Term::RightTurn | Term::UTurn => has_drives,
            other => matches!(other, Term::Cent | Term::Noise),
        };
        weights.all(|weight| Some(weight) == first) && !self.0.iter().any(adds_cost)
    }

    /// Those that are no weight or penalty, but say which paths there are.
    pub fn without_costs(&self) -> Terms {
        let kept = self.0.iter().filter(|(term, _)| **term == Term::MinWait || **term >= Term::MaxWalk);
        Terms(kept.map(|(term, value)| (*term, *value)).collect())
    }

    pub fn without_limits(&self) -> Terms {
        Terms(self.0.range(..Term::MaxWalk).map(|(term, value)| (*term, *value)).collect())
    }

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
        for TermName { name, unit, sets } in &NAMES {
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
                Unit::Parking => format!("{name}: {}", if value == 0.0 { "anywhere" } else { "adjacent" }),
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
        (Unit::Parking, "adjacent", None) => return Ok(1.0),
        (Unit::Parking, "anywhere", None) => return Ok(0.0),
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
        Unit::Count => ("a whole number up to 100", 100.0),
        Unit::Percent => ("a percentage up to `100%`", 100.0),
        Unit::Parking => ("`adjacent` or `anywhere`", 1.0),
    };
    let value = quantity.number.zip(scale).map(|(number, scale)| number * scale);
    value
        .filter(|value| *value <= most)
        .ok_or_else(|| Mistake::new(quantity.span.clone(), format!("expected {wanted}")))
}
