//! What the keys of a control file mean for the network and the search.

use super::control::Control;
use crate::base::{Duration, LetterSet};
use crate::formats::table::value::TimeUnit;
use crate::lang::{Term, Terms};
use crate::network::Pace;
use crate::planner::{Conventions, Numbering, TimeConstraints};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Chapter,
    Version4,
}

impl Dialect {
    pub fn of(control: &Control<'_>) -> Dialect {
        if control.text("PLAN_FILE").is_some() && control.text("NEW_PLAN_FILE").is_none() {
            Dialect::Chapter
        } else {
            Dialect::Version4
        }
    }
}

/// How the activity, trip and problem files write times.
#[derive(Clone, Copy, PartialEq)]
pub enum TimeFormat {
    Seconds,
    Hours,
    Clock,
}

impl TimeFormat {
    pub fn of(control: &Control<'_>) -> TimeFormat {
        let parse = |text: &str| match text.to_uppercase().as_str() {
            "SECONDS" => Some(TimeFormat::Seconds),
            "HOURS" => Some(TimeFormat::Hours),
            "24_HOUR_CLOCK" | "12_HOUR_CLOCK" => Some(TimeFormat::Clock),
            _ => None,
        };
        control
            .parsed("TIME_OF_DAY_FORMAT", "HOURS, SECONDS, 24_HOUR_CLOCK or 12_HOUR_CLOCK", parse)
            .unwrap_or(TimeFormat::Hours)
    }

    pub fn unit(self) -> TimeUnit {
        if self == TimeFormat::Seconds { TimeUnit::Seconds } else { TimeUnit::Hours }
    }
}

pub fn pace(control: &Control<'_>) -> Pace {
    let usual = Pace::default();
    let is_chapter = Dialect::of(control) == Dialect::Chapter;
    let speed = |key, usual| control.number(key, 0.01..=100.0).unwrap_or(usual);
    let delay = |key, chapter| {
        Duration::from_fractional_seconds(control.number(key, 0.0..=86_400.0).unwrap_or(if is_chapter {
            chapter
        } else {
            0.0
        }))
    };
    Pace {
        walk: speed("WALK_SPEED", usual.walk),
        bicycle: speed("BICYCLE_SPEED", usual.bicycle),
        boarding: delay("ROUTER_GET_ON_TRANSIT_DELAY", 3.0),
        alighting: delay("ROUTER_GET_OFF_TRANSIT_DELAY", 4.0),
    }
}

pub fn conventions(control: &Control<'_>) -> Conventions {
    let grace =
        Duration::from_fractional_seconds(60.0 * control.number("END_TIME_CONSTRAINT", 0.0..=1440.0).unwrap_or(0.0));
    let dialect = Dialect::of(control);
    let time_constraints = match (dialect, control.flag("IGNORE_TIME_CONSTRAINTS")) {
        (Dialect::Version4, Some(true)) => TimeConstraints::Ignored,
        (Dialect::Version4, _) => TimeConstraints::Strict(grace),
        (Dialect::Chapter, ignores) => {
            let stray =
                [("IGNORE_TIME_CONSTRAINTS", ignores == Some(true)), ("END_TIME_CONSTRAINT", grace > Duration::ZERO)];
            for (key, _) in stray.into_iter().filter(|(_, is_set)| *is_set) {
                control.log.warn(control.fault(
                    key,
                    "this key is not honoured in the 1999 dialect, where the activities' bounds set the limits",
                ));
            }
            TimeConstraints::Drawn
        }
    };
    Conventions { numbering: Numbering::TogetherFrom(i64::from(dialect == Dialect::Chapter)), time_constraints }
}

pub fn seed(control: &Control<'_>) -> u64 {
    const KEY: &str = "RANDOM_NUMBER_SEED";
    match control.integer(KEY, 0..=i64::MAX) {
        Some(0) if control.is_spelt(KEY, "ROUTER_SEED") => {
            let seed = std::process::id();
            control
                .log
                .warn(control.fault(KEY, format!("0 takes the process id as the seed; set {seed} to repeat this run")));
            seed.into()
        }
        seed => seed.unwrap_or(0).cast_unsigned(),
    }
}

pub fn overdo(control: &Control<'_>) -> f64 {
    let overdo = control.number("ROUTER_OVERDO", 0.0..=100.0).unwrap_or(0.0);
    if overdo > 0.0 {
        let cause =
            format!("the search is inexact: a trip may take up to {} times as long as its quickest path", 1.0 + overdo);
        control.log.warn(control.fault("ROUTER_OVERDO", cause));
    }
    overdo
}

/// The impedance of a second at weight 1. Absent weights are equal to it.
pub fn cost_unit(control: &Control<'_>) -> f64 {
    control.number("VEHICLE_TIME_VALUE", 0.0..=1000.0).filter(|value| *value > 0.0).unwrap_or(10.0)
}

pub fn terms(control: &Control<'_>) -> Terms {
    let mut terms = Terms::default();
    let unit = cost_unit(control);
    let weights = |letters: LetterSet| letters.into_iter().map(Term::Weight).collect::<Vec<_>>();
    for (key, affected) in [
        ("WALK_TIME_VALUE", weights(LetterSet::WALK)),
        ("BICYCLE_TIME_VALUE", weights(LetterSet::of("i"))),
        ("VEHICLE_TIME_VALUE", weights(LetterSet::STREET | LetterSet::TRANSIT)),
        ("FIRST_WAIT_VALUE", vec![Term::FirstWait]),
        ("TRANSFER_WAIT_VALUE", vec![Term::TransferWait]),
    ] {
        let weight = control
            .number(key, 0.0..=Terms::MAX_WEIGHT * unit)
            .map(|value| value / unit)
            .filter(|weight| *weight != 1.0);
        if let Some(weight) = weight {
            for term in affected {
                terms.set(term, weight);
            }
        }
    }
    // For each of these, 0 asks for nothing.
    for (key, term, most, scale) in [
        ("DISTANCE_VALUE", Term::Kilometre, 1000.0, 1000.0 / unit),
        ("COST_VALUE", Term::Cent, 1000.0, 1.0 / unit),
        ("TRANSFER_PENALTY", Term::Transfer, 1e6, 1.0 / unit),
        ("LEFT_TURN_PENALTY", Term::LeftTurn, 1e6, 1.0 / unit),
        ("RIGHT_TURN_PENALTY", Term::RightTurn, 1e6, 1.0 / unit),
        ("U_TURN_PENALTY", Term::UTurn, 1e6, 1.0 / unit),
        ("MIN_WAIT_TIME", Term::MinWait, 86_400.0, 1.0),
        ("MAX_WALK_DISTANCE", Term::MaxWalk, 1e7, 1.0),
        ("MAX_BICYCLE_DISTANCE", Term::MaxBicycle, 1e7, 1.0),
        ("MAX_WAIT_TIME", Term::MaxWait, 1e4, 60.0),
        // TRANSIMS gives the whole width of the spread, half of which lies on each side.
        ("PERCENT_RANDOM_IMPEDANCE", Term::Noise, 100.0, 0.5),
    ] {
        let value = control.number(key, 0.0..=most).filter(|value| *value > 0.0);
        if let Some(value) = value {
            terms.set(term, value * scale);
        }
    }
    const TRANSFERS: &str = "MAX_NUMBER_OF_TRANSFERS";
    if control.text(TRANSFERS).is_some_and(|text| !text.eq_ignore_ascii_case("N/A"))
        && let Some(limit) = control.integer(TRANSFERS, 0..=100)
    {
        terms.set(Term::MaxTransfers, limit as f64);
    }
    if control.flag("LIMIT_PARKING_ACCESS") == Some(true) {
        terms.set(Term::AdjacentParking, 1.0);
    }
    terms
}
