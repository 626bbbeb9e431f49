//! What changes a street's time, as a reader states it.

use super::profile::Period;
use super::streets::RoadId;
use super::vehicle::Classes;
use crate::base::{Duration, Rows, Window};

/// All that makes a street's time depend on the hour, the vehicle or the traveller.
#[derive(Debug, Default)]
pub struct Conditions {
    /// Times that replace free flow.
    pub speeds: Vec<(RoadId, Classes, Period)>,
    /// Measured times, which replace those too. One row a road, or no rows; each in order and without overlap.
    pub delays: Rows<Period>,
    /// A road's measured time for those who turn into another road.
    pub turn_delays: Vec<(RoadId, RoadId, Period)>,
    pub closures: Vec<(RoadId, Rule)>,
    pub turn_rules: Vec<(RoadId, RoadId, Rule)>,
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
