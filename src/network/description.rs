//! The plain description of a network that every reader fills.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::geometry::{Point, Space};
use super::kerbs::Kerbs;
use super::profile::Period;
use super::turn::TurnClass;
use super::vehicle::Classes;
use crate::base::{Duration, Id, Letter, LetterSet, Rows, Time, Window, index_type};

index_type!(JunctionId);
index_type!(LinkId);
index_type!(PlaceId);
index_type!(LineId);
index_type!(
    /// One direction of a link.
    RoadId
);

impl RoadId {
    pub fn of(link: LinkId, backward: bool) -> RoadId {
        RoadId::new(link.index() * 2 + usize::from(backward))
    }

    pub fn link(self) -> LinkId {
        LinkId::new(self.index() / 2)
    }

    /// 0 from the link's first end to its second, and 1 back.
    pub fn direction(self) -> usize {
        self.index() % 2
    }

    pub fn reversed(self) -> RoadId {
        RoadId::new(self.index() ^ 1)
    }
}

impl LinkId {
    pub fn roads(self) -> [RoadId; 2] {
        [false, true].map(|backward| RoadId::of(self, backward))
    }
}

#[derive(Debug, Default)]
pub struct Description {
    pub streets: Streets,
    pub places: Vec<Place>,
    pub connectors: Vec<Connector>,
    /// The movements that vehicles may make. Without a list, all but U-turns.
    pub turns: Option<Vec<Turn>>,
    pub conditions: Conditions,
    pub transit: Transit,
    pub pace: Pace,
    /// For a network whose trips start and end at any point.
    pub kerbs: Option<Kerbs>,
}

/// How fast travellers move by themselves.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// Metres a second.
    pub walk: f64,
    pub bicycle: f64,
    pub boarding: Duration,
    pub alighting: Duration,
}

impl Pace {
    /// Of cycling for `i`, and else of walking.
    pub fn speed(self, letter: Letter) -> f64 {
        if letter == Letter::BICYCLE { self.bicycle } else { self.walk }
    }
}

impl Default for Pace {
    fn default() -> Pace {
        Pace { walk: 1.0, bicycle: 4.0, boarding: Duration::ZERO, alighting: Duration::ZERO }
    }
}

#[derive(Debug, Default)]
pub struct Streets {
    pub space: Space,
    pub junctions: Vec<Junction>,
    pub links: Vec<Link>,
}

impl Streets {
    pub fn link(&self, road: RoadId) -> &Link {
        &self.links[road.link().index()]
    }

    pub fn roads(&self) -> impl Iterator<Item = RoadId> + Clone + use<> {
        (0..self.links.len() * 2).map(RoadId::new)
    }

    pub fn tail(&self, road: RoadId) -> JunctionId {
        self.link(road).ends[road.direction()]
    }

    pub fn head(&self, road: RoadId) -> JunctionId {
        self.tail(road.reversed())
    }

    pub fn access(&self, road: RoadId, layer: Layer) -> Access {
        self.link(road).access[layer as usize][road.direction()]
    }

    /// The roads of a layer that leave each junction.
    pub fn leaving(&self, layer: Layer) -> Rows<RoadId> {
        let open = self.roads().filter(|road| self.access(*road, layer) != Access::No);
        Rows::group(self.junctions.len(), open.map(|road| (self.tail(road).index(), road)))
    }

    /// A road's course, in its direction.
    pub fn course(&self, road: RoadId) -> Vec<Point> {
        let link = self.link(road);
        let [a, b] = link.ends.map(|end| self.junctions[end.index()].at);
        let mut course = [&[a], &link.bends[..], &[b]].concat();
        if road.direction() == 1 {
            course.reverse();
        }
        course
    }

    pub fn point_at(&self, position: Position) -> Point {
        let share = f64::from(position.share);
        self.space.cut(&self.course(RoadId::of(position.link, false)), share, share)[0]
    }
}

#[derive(Clone, Debug)]
pub struct Junction {
    pub id: Id,
    pub at: Point,
}

/// The three ways to use a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Walk,
    Bicycle,
    Street,
}

impl Layer {
    pub const ALL: [Layer; 3] = [Layer::Walk, Layer::Bicycle, Layer::Street];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    No,
    /// Only for a trip that starts or ends among these roads.
    Private,
    Yes,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub id: Id,
    pub name: Option<Arc<str>>,
    pub ends: [JunctionId; 2],
    /// The points of its course between its ends.
    pub bends: Vec<Point>,
    /// Degrees from north at each end, heading from the first to the second. Without them, its course tells.
    pub bearings: Option<[f32; 2]>,
    pub metres: f64,
    /// By layer, then by direction.
    pub access: [[Access; 2]; 3],
    /// By direction.
    pub free_flow: [Duration; 2],
    pub classes: Classes,
    /// Whether a trip can start or end beside it, which it cannot on a motorway or in a tunnel.
    pub has_kerb: bool,
}

/// A spot on a link, as a share of its length from its first end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub link: LinkId,
    pub share: f32,
}

impl Position {
    /// The share of `road` that lies behind this spot.
    pub fn along(self, road: RoadId) -> f32 {
        if road.direction() == 0 { self.share } else { 1.0 - self.share }
    }
}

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
    pub fn is_lot(&self) -> bool {
        matches!(self.kind, PlaceKind::Lot { .. })
    }

    pub fn is_park_and_ride(&self) -> bool {
        matches!(self.kind, PlaceKind::Lot { park_and_ride: true, .. })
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    pub from: RoadId,
    pub to: RoadId,
    pub delay: Duration,
    /// Without it, the roads' bearings tell.
    pub class: Option<TurnClass>,
}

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

#[derive(Debug, Default)]
pub struct Transit {
    pub lines: Vec<Line>,
    /// The last that matches a ride applies.
    pub fares: Vec<Fare>,
    /// The first that matches a transfer applies.
    pub transfers: Vec<TransferRule>,
}

/// The runs of a route that make the same calls. They may overtake each other.
#[derive(Clone, Debug)]
pub struct Line {
    pub route: Id,
    /// The feed that it came from.
    pub source: Option<Arc<str>>,
    pub name: Option<Arc<str>>,
    pub letter: Letter,
    /// Only fares tell an express from a local.
    pub is_express: bool,
    pub calls: Vec<Call>,
    pub runs: Vec<Run>,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub stop: PlaceId,
    pub can_board: bool,
    pub can_alight: bool,
    pub zone: i64,
    /// The course from here to the next call, without its ends.
    pub bends: Vec<Point>,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub id: Id,
    /// Arrival and departure at each call. They never decrease.
    pub times: Vec<[Time; 2]>,
}

#[derive(Clone, Debug)]
pub struct Fare {
    pub from_zones: RangeInclusive<i64>,
    pub to_zones: RangeInclusive<i64>,
    pub modes: LetterSet,
    /// Whether it is for express lines alone, or for all others alone.
    pub express: Option<bool>,
    pub cents: u32,
}

/// What holds between alighting at one stop and next boarding at another, or the same, whichever way one walks.
#[derive(Clone, Debug)]
pub struct TransferRule {
    pub from: RideFilter,
    pub to: RideFilter,
    /// From the one vehicle's arrival to the other's departure. `None` forbids the transfer.
    pub minimum: Option<Duration>,
}

#[derive(Clone, Debug)]
pub struct RideFilter {
    pub stop: PlaceId,
    pub route: Option<Id>,
    pub run: Option<Id>,
}

impl RideFilter {
    /// Whether it tells the rides at its stop apart.
    pub fn names_a_ride(&self) -> bool {
        self.route.is_some() || self.run.is_some()
    }
}
