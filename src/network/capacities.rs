//! How much traffic the roads carry, as a reader states it.

use super::equation::Equation;
use super::streets::RoadId;
use crate::base::{Duration, Window};

#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    /// Vehicles an hour, over all lanes. It is above 0, and infinite for a road that never slows.
    pub per_hour: f64,
    pub equation: Equation,
    /// In seconds, where the equation must start from another time than the link's own, which is in ticks.
    pub free_flow: Option<f64>,
}

impl Capacity {
    pub const UNLIMITED: Capacity = Capacity::of(f64::INFINITY, Equation::TEXTBOOK);

    pub const fn of(per_hour: f64, equation: Equation) -> Capacity {
        Capacity { per_hour, equation, free_flow: None }
    }
}

/// At some hours, a road has this share of its usual capacity.
#[derive(Clone, Copy, Debug)]
pub struct CapacityChange {
    pub road: RoadId,
    pub window: Window,
    pub share: f64,
}

/// Traffic that has been measured on a road.
pub struct Count {
    pub road: RoadId,
    pub window: Window,
    pub volume: f32,
    pub time: Duration,
}

#[derive(Clone, Debug)]
pub struct Capacities {
    /// By road, without the stubs and the twins.
    pub roads: Vec<Capacity>,
    pub changes: Vec<CapacityChange>,
    /// Vehicles are counted in periods of this length, from midnight.
    pub period: Duration,
    /// The vehicles that one plan stands for.
    pub scale: f64,
    /// Whether a period's capacity is a whole number of vehicles.
    pub are_whole: bool,
    /// Whether times run in lines between the middles of periods.
    pub interpolates: bool,
    /// The span in which there are delays, if later times wrap round at its end.
    pub span: Option<Window>,
}

impl Capacities {
    pub const USUAL_PERIOD: Duration = Duration::from_seconds(900);
    pub const LEAST_PERIOD: Duration = Duration::from_seconds(60);

    pub fn new(roads: Vec<Capacity>) -> Capacities {
        Capacities {
            roads,
            changes: Vec::new(),
            period: Capacities::USUAL_PERIOD,
            scale: 1.0,
            are_whole: false,
            interpolates: false,
            span: None,
        }
    }
}
