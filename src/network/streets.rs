//! Junctions, and the links between them.

use std::iter::once;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::geometry::{Point, Space};
use super::turn::TurnClass;
use super::vehicle::Classes;
use crate::base::{Duration, Id, Rows, index_type};

index_type!(JunctionId);
index_type!(LinkId);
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

#[derive(Clone, Debug, Default)]
pub struct Streets {
    pub space: Space,
    pub junctions: Vec<Junction>,
    pub links: Vec<Link>,
    /// By link, as far as it goes: the points of its course between its ends.
    pub bends: Rows<Point>,
    pub stubs: Stubs,
    /// Those whose twins end `links`, for [through traffic](super::restricted) or for [manoeuvres](super::manoeuvres).
    /// A reader leaves this empty, and the next.
    pub twinned: Vec<LinkId>,
    /// The twins on which drives from the lots of some roads start.
    pub start_twins: FxHashMap<RoadId, RoadId>,
}

/// How many of the last junctions and links only join zones to the others. Outputs show only the copies, as their originals.
#[derive(Clone, Debug, Default)]
pub struct Stubs {
    pub junctions: usize,
    pub links: usize,
    /// So many of the first of those junctions are copies of centroids, for walkers and cyclists.
    pub centroid_copies: usize,
    /// The first of those links are copies of these, for walkers and cyclists.
    pub originals: Vec<LinkId>,
}

impl Streets {
    pub fn link(&self, road: RoadId) -> &Link {
        &self.links[road.link().index()]
    }

    pub fn roads(&self) -> impl Iterator<Item = RoadId> + Clone + use<> {
        (0..self.links.len() * 2).map(RoadId::new)
    }

    /// Without the twins and the stubs.
    pub fn own_links(&self) -> &[Link] {
        &self.links[..self.links.len() - self.twinned.len() - self.stubs.links]
    }

    /// The link that a walk or a bicycle ride counts for.
    pub fn walked(&self, link: LinkId) -> LinkId {
        let stub = link.index().checked_sub(self.own_links().len());
        stub.and_then(|stub| self.stubs.originals.get(stub)).copied().unwrap_or(link)
    }

    /// Whether a link only joins a zone to the others.
    pub fn is_stub(&self, link: LinkId) -> bool {
        (self.own_links().len()..self.links.len() - self.twinned.len()).contains(&self.walked(link).index())
    }

    /// Without the stubs.
    pub fn own_junctions(&self) -> &[Junction] {
        &self.junctions[..self.junctions.len() - self.stubs.junctions]
    }

    /// The road that a twin stands for, or else the road itself.
    pub fn original(&self, road: RoadId) -> RoadId {
        let twin = road.link().index().checked_sub(self.links.len() - self.twinned.len());
        twin.map_or(road, |twin| self.twinned[twin].roads()[road.direction()])
    }

    /// That on which drives from its lots start, if it is not the road itself.
    pub fn twin(&self, road: RoadId) -> Option<RoadId> {
        self.start_twins.get(&road).copied()
    }

    /// The number of a road's link, negative from the second end to the first.
    pub fn signed_link(&self, road: RoadId) -> i64 {
        self.link(road).id.number().unwrap_or(0) * if road.direction() == 0 { 1 } else { -1 }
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

    /// From each road for vehicles into each that leaves its head, U-turns too.
    pub fn all_turns(&self) -> Vec<Turn> {
        let leaving = self.leaving(Layer::Street);
        let from_road = |&from: &RoadId| {
            leaving[self.head(from).index()].iter().map(move |&to| Turn {
                from,
                to,
                delay: Duration::ZERO,
                class: None,
            })
        };
        leaving.items().iter().flat_map(from_road).collect()
    }

    /// A road's course, in its direction.
    pub fn course(&self, road: RoadId) -> Vec<Point> {
        let points = self.points(road.link());
        if road.direction() == 0 { points.collect() } else { points.rev().collect() }
    }

    /// A link's course, from its first end to its second.
    pub fn points(&self, link: LinkId) -> impl DoubleEndedIterator<Item = Point> + Clone {
        let [first, last] = self.links[link.index()].ends.map(|end| self.junctions[end.index()].at);
        let original = self.original(RoadId::of(link, false)).link().index();
        let bends = if original < self.bends.len() { &self.bends[original] } else { &[] };
        once(first).chain(bends.iter().copied()).chain(once(last))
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
    /// By direction: whether a bicycle must be pushed.
    pub is_pushed: [bool; 2],
    /// A bicycle crosses it in a car's time. A walker's access only joins its banks: they cross by a timetable's line.
    pub is_ferry: bool,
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

/// From one road into another, at the junction between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Movement {
    pub from: RoadId,
    pub to: RoadId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    pub from: RoadId,
    pub to: RoadId,
    pub delay: Duration,
    /// Without it, the roads' bearings tell.
    pub class: Option<TurnClass>,
}
