//! Locations, lots and stops, and the process links between them.

use std::sync::Arc;

use super::geometry::Point;
use super::streets::Position;
use super::vehicle::Classes;
use crate::base::{Duration, Id, index_type};

index_type!(PlaceId);

#[derive(Clone, Debug)]
pub struct Place {
    pub id: Id,
    pub name: Option<Arc<str>>,
    pub kind: PlaceKind,
    pub at: Point,
    /// A location splits its link for walkers and cyclists, and a lot can be driven to along it.
    pub position: Option<Position>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlaceKind {
    Location,
    Lot { park_and_ride: bool, classes: Classes },
    Stop,
}

impl Place {
    /// A park-and-ride lot that has yet to be put on a link.
    pub fn park_and_ride(id: Id, name: Option<Arc<str>>, at: Point) -> Place {
        Place { id, name, kind: PlaceKind::Lot { park_and_ride: true, classes: Classes::ALL }, at, position: None }
    }

    pub fn is_lot(&self) -> bool {
        matches!(self.kind, PlaceKind::Lot { .. })
    }

    pub fn is_park_and_ride(&self) -> bool {
        matches!(self.kind, PlaceKind::Lot { park_and_ride: true, .. })
    }
}

/// What it costs to leave a car in a lot.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LotPrice {
    /// In cents.
    pub hourly: u32,
    pub daily: u32,
    /// It takes no time, but weighs as much as this would.
    pub penalty: Duration,
}

impl LotPrice {
    #[inline]
    pub fn cents(self, stay: Duration) -> u32 {
        ((f64::from(self.hourly) * stay.fractional_seconds() / 3600.0 + 0.5) as u32).min(self.daily)
    }
}

/// Stops that go by one name.
#[derive(Clone, Debug, PartialEq)]
pub struct Station {
    pub id: Id,
    pub name: Option<Arc<str>>,
    pub at: Point,
    pub platforms: Vec<PlaceId>,
}

/// A process link: a one-way walk between two places.
#[derive(Clone, Copy, Debug)]
pub struct Connector {
    pub from: PlaceId,
    pub to: PlaceId,
    pub time: Duration,
    pub metres: f32,
    pub cents: u32,
    /// Whether a limit on walking goes by its time, and not by its length: it may be an escalator, or stairs.
    pub is_passage: bool,
}

impl Connector {
    /// A way within or between stations whose time is stated.
    pub fn passage(from: PlaceId, to: PlaceId, time: Duration, metres: f64) -> Connector {
        Connector { from, to, time, metres: metres as f32, cents: 0, is_passage: true }
    }

    /// A free walk between two places, at a speed in metres a second.
    pub fn both_ways(a: PlaceId, b: PlaceId, metres: f64, speed: f64) -> [Connector; 2] {
        let time = Duration::from_fractional_seconds(metres / speed);
        let there = Connector { from: a, to: b, time, metres: metres as f32, cents: 0, is_passage: false };
        [there, Connector { from: b, to: a, ..there }]
    }
}
