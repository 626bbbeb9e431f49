//! What the keys of a control file mean for the network and the planner.

use super::control::Control;
use super::ranges;
use crate::base::Duration;
use crate::formats::table::value::TimeUnit;
use crate::network::Pace;
use crate::planner::{Conventions, Numbering, Schedule, TimeConstraints};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Chapter,
    Version4,
}

impl Dialect {
    pub fn of(control: &Control<'_>) -> Dialect {
        if !control.follows_router && control.text("PLAN_FILE").is_some() && control.text("NEW_PLAN_FILE").is_none() {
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
    HalfDayClock,
    /// As in `ALL06:30`.
    Code,
}

impl TimeFormat {
    pub fn of(control: &Control<'_>) -> TimeFormat {
        let parse = |text: &str| match text.to_uppercase().as_str() {
            "SECONDS" => Some(TimeFormat::Seconds),
            "HOURS" => Some(TimeFormat::Hours),
            "24_HOUR_CLOCK" => Some(TimeFormat::Clock),
            "12_HOUR_CLOCK" => Some(TimeFormat::HalfDayClock),
            "TIME_CODE" => Some(TimeFormat::Code),
            _ => None,
        };
        control
            .parsed("TIME_OF_DAY_FORMAT", "HOURS, SECONDS, 24_HOUR_CLOCK, 12_HOUR_CLOCK or TIME_CODE", parse)
            .unwrap_or(if control.follows_router { TimeFormat::Clock } else { TimeFormat::Hours })
    }

    pub fn unit(self) -> TimeUnit {
        match self {
            TimeFormat::Seconds => TimeUnit::Seconds,
            TimeFormat::Hours => TimeUnit::Hours,
            _ => TimeUnit::HoursOrSeconds,
        }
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

/// `lists_nodes` says whether the plans' paths are lists of nodes.
pub fn conventions(control: &Control<'_>, lists_nodes: bool) -> Conventions {
    let minutes =
        (!control.is_lifted("END_TIME_CONSTRAINT")).then(|| control.number("END_TIME_CONSTRAINT", 0.0..=1440.0));
    let grace = Duration::from_fractional_seconds(60.0 * minutes.flatten().unwrap_or(0.0));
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
    let follows_router = control.follows_router;
    let schedule = Schedule {
        adjusts: control.is_on("ADJUST_ACTIVITY_SCHEDULE"),
        cuts: control.is_on("IGNORE_ACTIVITY_DURATIONS"),
    };
    Conventions {
        numbering: Numbering::TogetherFrom(i64::from(dialect == Dialect::Chapter)),
        time_constraints,
        is_due_midway: follows_router,
        counts_whole_seconds: false,
        schedule: (follows_router || schedule.adjusts || schedule.cuts).then_some(schedule),
        plans_people_in_turn: follows_router,
        pools_any_vehicle: follows_router,
        unrouted_can_be_late: follows_router,
        drives_must_pass_a_node: follows_router && lists_nodes,
        optional_drives: Vec::new(),
        skips_over_failures: dialect == Dialect::Version4 && control.is_on("IGNORE_ROUTING_PROBLEMS"),
        departures: control.parsed("ROUTE_AT_SPECIFIED_TIMES", ranges::WINDOWS_WANTED, ranges::windows).map(Into::into),
    }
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
