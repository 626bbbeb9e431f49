//! The nodes and edges of the graph.

use super::places::PlaceId;
use super::streets::{JunctionId, Layer, RoadId};
use super::timetable::CallId;
use super::turn::{TurnClass, TurnId};
use crate::base::{Duration, Letter, index_type};

index_type!(NodeId);

/// What a node stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    Junction(JunctionId),
    /// A location, a stop, or a lot as walkers reach it and cars leave it.
    Place(PlaceId),
    /// A lot as cars reach it, or the kerb of a trip's own point as anyone does. Also a stop as riders reach it, where
    /// they must leave it to board again.
    Parked(PlaceId),
    /// In a vehicle, about to enter a road.
    Road(RoadId),
    Waiting(CallId),
    /// Aboard, as the vehicle arrives.
    Aboard(CallId),
}

/// A stretch of a road, between two shares of its length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Part {
    pub road: RoadId,
    pub from: f32,
    pub to: f32,
}

impl Part {
    #[inline]
    pub fn share(self) -> f64 {
        f64::from(self.to) - f64::from(self.from)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub to: NodeId,
    /// A drive bears `c`, and can be taken as `k` as well.
    pub letter: Letter,
    /// Open only to trips that start or end in its road's zone.
    pub private: bool,
    /// Whether its road or its turn is closed at certain [hours](super::hours).
    pub has_hours: bool,
    /// Of the turn that a drive ends with.
    pub turn_class: TurnClass,
    pub kind: EdgeKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EdgeKind {
    /// Along a link, on foot or by bicycle.
    Foot {
        part: Part,
        time: Duration,
    },
    Connector {
        time: Duration,
        metres: f32,
        cents: u32,
        /// As [`Connector::is_passage`](super::Connector::is_passage).
        is_passage: bool,
    },
    /// Along a link, and then round a turn or into a lot.
    Drive {
        part: Part,
        turn: TurnId,
    },
    Board {
        call: CallId,
        time: Duration,
    },
    /// From a call to the next. One who is `boarding` waits for a run first.
    Ride {
        call: CallId,
        boarding: bool,
    },
    Alight {
        call: CallId,
        time: Duration,
    },
    /// An arc of a plain arc file.
    Function {
        index: u32,
    },
}

impl Edge {
    pub fn new(to: NodeId, letter: Letter, kind: EdgeKind) -> Edge {
        Edge { to, letter, private: false, has_hours: false, turn_class: TurnClass::Through, kind }
    }

    /// Along the whole of a public road, with no turn at its end. It serves to ask for the road's time.
    #[inline]
    pub fn plain_drive(road: RoadId) -> Edge {
        let kind = EdgeKind::Drive { part: Part { road, from: 0.0, to: 1.0 }, turn: TurnId::default() };
        Edge::new(NodeId::default(), Letter::CAR, kind)
    }

    /// The stretch of link that it covers, if it runs along one.
    pub fn part(&self) -> Option<Part> {
        match self.kind {
            EdgeKind::Foot { part, .. } | EdgeKind::Drive { part, .. } => Some(part),
            _ => None,
        }
    }

    /// Of an edge that runs along a link.
    pub fn layer(&self) -> Layer {
        match self.letter {
            Letter::CAR => Layer::Street,
            Letter::BICYCLE => Layer::Bicycle,
            _ => Layer::Walk,
        }
    }

    #[inline]
    pub fn is_drive(&self) -> bool {
        matches!(self.kind, EdgeKind::Drive { .. })
    }
}
