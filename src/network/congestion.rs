//! The time of each road in each period, by the volume that enters it then.

use rustc_hash::FxHashMap;

use super::capacities::{Capacities, Capacity, CapacityChange};
use super::conditions::Delays;
use super::equation::Equation;
use super::graph::Graph;
use super::profile::{Period, interpolate};
use super::streets::{Access, Layer, RoadId};
use super::vehicle::VehicleClass;
use crate::base::{Duration, Rows, Time, Window};

/// A road in a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub road: RoadId,
    pub period: u32,
}

/// The traffic of a slot.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    pub slot: Slot,
    pub volume: f64,
    pub seconds: f64,
}

/// The volume-delay function of a slot.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    pub free_flow: f64,
    /// Vehicles in the period.
    pub capacity: f64,
    metres: f64,
    equation: Equation,
}

impl Curve {
    #[inline]
    pub fn seconds(&self, volume: f64) -> f64 {
        self.equation.seconds(self.free_flow, self.metres, volume / self.capacity)
    }
}

/// What differs from a road's usual curve at some hours.
#[derive(Default)]
struct Changes {
    capacities: Vec<CapacityChange>,
    times: Vec<Period>,
}

pub struct Congestion {
    /// By road.
    curves: Vec<Curve>,
    changes: FxHashMap<RoadId, Changes>,
    period: Duration,
    pub scale: f64,
    are_whole: bool,
    interpolates: bool,
    span: Window,
}

impl Congestion {
    pub fn new(graph: &Graph, capacities: Capacities) -> Congestion {
        let Capacities { roads, changes: stated, period, scale, are_whole, interpolates, span } = capacities;
        let mut changes = FxHashMap::<RoadId, Changes>::default();
        for change in stated {
            changes.entry(change.road).or_default().capacities.push(change);
        }
        let mut curves = Vec::with_capacity(roads.len());
        for (road, Capacity { per_hour, equation, free_flow }) in graph.streets.roads().zip(roads) {
            let link = graph.streets.link(road);
            let capacity = per_hour * period.fractional_seconds() / 3600.0;
            curves.push(Curve {
                free_flow: free_flow.unwrap_or(link.free_flow[road.direction()].fractional_seconds()),
                capacity: if are_whole { capacity.round() } else { capacity },
                metres: link.metres,
                equation,
            });
            for posted in graph.traffic.speeds(road).iter().filter(|posted| posted.classes.contains(VehicleClass::Solo))
            {
                changes.entry(road).or_default().times.push(posted.period);
            }
        }
        Congestion { curves, changes, period, scale, are_whole, interpolates, span: span.unwrap_or(Window::ALWAYS) }
    }

    /// Of the roads that have a curve. They come first.
    pub fn road_count(&self) -> usize {
        self.curves.len()
    }

    /// Those of them that vehicles may use.
    pub fn open_roads(&self, graph: &Graph) -> impl Iterator<Item = RoadId> {
        let streets = &graph.streets;
        streets.roads().take(self.curves.len()).filter(|road| streets.access(*road, Layer::Street) != Access::No)
    }

    pub fn period(&self) -> Duration {
        self.period
    }

    /// The slot of one who enters a road at a moment, and when its period ends for them.
    #[inline]
    pub fn slot(&self, road: RoadId, entry: Time) -> (Slot, Time) {
        let within =
            if entry < self.span.end { entry } else { Time::from_ticks(entry.ticks() % self.span.end.ticks()) };
        let period = within.ticks() / self.period.ticks();
        (Slot { road, period }, entry + (self.window(period).end - within))
    }

    #[inline]
    pub fn window(&self, period: u32) -> Window {
        let start = Time::from_ticks(period * self.period.ticks());
        Window { start, end: (start + self.period).min(self.span.end) }
    }

    /// By the capacity and the speed that hold in the middle of its period.
    #[inline]
    pub fn curve(&self, Slot { road, period }: Slot) -> Curve {
        let mut curve = self.curves[road.index()];
        if let Some(Changes { capacities, times }) = self.changes.get(&road) {
            let middle = self.window(period).start + Duration::from_ticks(self.period.ticks() / 2);
            // A road with no lane left is closed by its rules. Those who wait for it are not slowed again.
            if let Some(change) = capacities.iter().rfind(|change| change.window.contains(middle) && change.share > 0.0)
            {
                curve.capacity *= change.share;
            }
            if let Some(posted) = times.iter().rfind(|posted| posted.window.contains(middle)) {
                curve.free_flow = posted.time.fractional_seconds();
            }
        }
        if self.are_whole {
            curve.capacity = curve.capacity.round().max(1.0);
            if let Equation::Bpr { c, .. } = &mut curve.equation {
                *c = c.max(1.0 / curve.capacity);
            }
        }
        curve
    }

    /// Under so many plans. It is free flow under none, and at most a day.
    #[inline]
    pub fn time(&self, slot: Slot, plans: u32) -> Duration {
        let curve = self.curve(slot);
        let is_slowed = plans > 0 && self.window(slot.period).end > self.span.start;
        let seconds = if is_slowed { curve.seconds(f64::from(plans) * self.scale) } else { curve.free_flow };
        Duration::from_fractional_seconds(seconds).min(Duration::DAY)
    }

    /// `loads` are in the order of their roads, and then of their periods.
    pub fn delays(&self, graph: &Graph, loads: impl Iterator<Item = Load>) -> Delays {
        let (mut loads, mut by_road, mut flat) = (loads.peekable(), Rows::default(), Vec::new());
        for road in graph.streets.roads().take(self.curves.len()) {
            flat.clear();
            while let Some(Load { slot, seconds, .. }) = loads.next_if(|load| load.slot.road == road) {
                let Window { start, end } = self.window(slot.period);
                let (window, time) = (
                    Window { start: start.max(self.span.start), end },
                    Duration::from_fractional_seconds(seconds).min(Duration::DAY),
                );
                flat.extend((window.start < end && time > Duration::ZERO).then(|| Period::constant(window, time)));
            }
            if self.interpolates {
                flat = interpolate(&flat, graph.streets.link(road).free_flow[road.direction()]);
            }
            by_road.push_row(flat.iter().copied());
        }
        Delays { by_road, cycle: (self.span != Window::ALWAYS).then(|| self.span.end - Time::ZERO) }
    }
}
