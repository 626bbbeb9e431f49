//! What changes a street's time, as a reader states it.

use super::profile::Period;
use super::streets::{Movement, RoadId};
use super::vehicle::{Classes, VehicleClass};
use crate::base::{Duration, Rows, Time, Window};

/// All that makes a street's time depend on the hour, the vehicle or the traveller.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    /// Times that replace free flow.
    pub speeds: Vec<PostedTime>,
    /// Measured times, which replace those too. One row a road, or no rows; each in order and without overlap.
    pub delays: Rows<Period>,
    /// What stands in place of those for some vehicles.
    pub own_delays: Vec<OwnDelays>,
    /// The vehicles that congestion does not slow, once [delays](Delays) are set.
    pub uncongested: Classes,
    /// The times of vehicles with a lane of their own, which replace even those.
    pub own_lanes: Vec<PostedTime>,
    pub turn_delays: Vec<TurnDelay>,
    pub closures: Vec<Closure>,
    pub turn_rules: Vec<TurnRule>,
    /// The roads that end at traffic signals, and how long those hold a vehicle.
    pub signals: Vec<RoadId>,
    pub signal_delay: Duration,
    /// After how long the times of roads and turns repeat, if they do.
    pub cycle: Option<Duration>,
    /// How far, as a share, a traveller's time on a link may differ from everybody's.
    pub noise: f64,
}

/// What takes the place of [`Conditions::delays`] and [`Conditions::cycle`] in a graph that is built.
#[derive(Clone, Debug, Default)]
pub struct Delays {
    /// As far as it goes.
    pub by_road: Rows<Period>,
    pub cycle: Option<Duration>,
}

#[derive(Clone, Debug)]
pub struct OwnDelays {
    pub classes: Classes,
    /// As [`Conditions::delays`].
    pub delays: Rows<Period>,
}

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub window: Window,
    pub classes: Classes,
    /// `None` forbids.
    pub delay: Option<Duration>,
}

/// A road's time for some vehicles.
#[derive(Clone, Copy, Debug)]
pub struct PostedTime {
    pub road: RoadId,
    pub classes: Classes,
    pub period: Period,
}

/// What a turn adds to its road's time, by the moment at which a vehicle reaches it. It may be negative, so each
/// period's time is `offset` above it.
#[derive(Clone, Debug)]
pub struct TurnDelay {
    pub movement: Movement,
    /// In order and without overlap.
    pub periods: Vec<Period>,
    pub offset: Duration,
}

#[derive(Clone, Debug)]
pub struct Closure {
    pub road: RoadId,
    pub rule: Rule,
}

#[derive(Clone, Debug)]
pub struct TurnRule {
    pub movement: Movement,
    pub rule: Rule,
}

/// Roads that follow each other.
#[derive(Clone, Debug)]
pub struct Manoeuvre {
    /// At least two.
    pub roads: Vec<RoadId>,
    /// Whether one who is on the first must follow them all. Otherwise nobody may.
    pub is_required: bool,
    /// Without them, it always holds.
    pub hours: Option<Vec<Window>>,
    /// Those that it binds. One with hours binds all.
    pub classes: Classes,
}

/// The earliest moment at which a vehicle that comes at `time` is past some rules, by waiting where that is quicker.
pub(super) fn release(rules: &[Rule], time: Time, class: VehicleClass) -> Time {
    let mut best = Time::NEVER;
    let mut attempt = time;
    while attempt < best {
        let in_force = rules.iter().filter(|rule| rule.classes.contains(class) && rule.window.contains(attempt));
        let delay = in_force.clone().map(|rule| rule.delay.unwrap_or(Duration::FOREVER)).max();
        best = best.min(attempt + delay.unwrap_or(Duration::ZERO));
        attempt = in_force.map(|rule| rule.window.end).min().unwrap_or(Time::NEVER);
    }
    best
}
