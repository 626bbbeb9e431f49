//! What changes a street's time, as a reader states it.

use super::profile::Period;
use super::streets::{Movement, RoadId};
use super::vehicle::Classes;
use crate::base::{Duration, Rows, Window};

/// All that makes a street's time depend on the hour, the vehicle or the traveller.
#[derive(Debug, Default)]
pub struct Conditions {
    /// Times that replace free flow.
    pub speeds: Vec<PostedTime>,
    /// Measured times, which replace those too. One row a road, or no rows; each in order and without overlap.
    pub delays: Rows<Period>,

    pub turn_delays: Vec<TurnDelay>,
    pub closures: Vec<Closure>,
    pub turn_rules: Vec<TurnRule>,
    /// How far, as a share, a traveller's time on a link may differ from everybody's.
    pub noise: f64,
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

/// A road's measured time for those who turn from it into another.
#[derive(Debug)]
pub struct TurnDelay {
    pub movement: Movement,
    pub period: Period,
}

#[derive(Debug)]
pub struct Closure {
    pub road: RoadId,
    pub rule: Rule,
}

#[derive(Debug)]
pub struct TurnRule {
    pub movement: Movement,
    pub rule: Rule,
}
