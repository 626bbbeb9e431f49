//! The arcs of walking and cycling, and the table that holds them.

use std::ops::Range;

use crate::base::Duration;
use crate::network::{Edge, EdgeId, EdgeKind, LinkId, Node, NodeId, PlaceKind, View};

/// What an arc leads to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Head {
    Junction,
    Stop,
    /// A lot with no way on but back. Only one who is bound for it need go there.
    DeadEnd,
    /// The same for a stop, where that costs no money.
    DeadEndStop,
    Other,
}

/// An edge, as seen from either of its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FootArc {
    pub to: NodeId,
    pub head: Head,
    pub edge: EdgeId,
    pub time: Duration,
    /// Of a span's time: that of the connector by which it leaves its link for a stop.
    pub off_link: Duration,
    /// As [`Graph::paced_length`] measures it.
    pub length: Duration,
    pub is_private: bool,
    pub has_hours: bool,
    pub surface: Surface,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Surface {
    Link(LinkId),
    Connector { cents: u32 },
}

pub(super) fn arc(view: View<'_>, to: NodeId, id: EdgeId, edge: &Edge) -> Option<FootArc> {
    let (time, surface) = match edge.kind {
        EdgeKind::Foot { part, time } => (time, Surface::Link(part.road.link())),
        EdgeKind::Connector { time, cents, .. } => (time, Surface::Connector { cents }),
        _ => return None,
    };
    let length = view.graph.paced_length(edge);
    Some(FootArc {
        to,
        head: head(view, to),
        edge: id,
        time,
        off_link: Duration::ZERO,
        length,
        is_private: edge.private,
        has_hours: edge.has_hours,
        surface,
    })
}

/// Before dead ends are known.
pub(super) fn head(view: View<'_>, to: NodeId) -> Head {
    match view.graph.node(to) {
        Node::Junction(_) => Head::Junction,
        Node::Place(place) | Node::Parked(place)
            if view.graph.places.get(place.index()).is_some_and(|at| at.kind == PlaceKind::Stop) =>
        {
            Head::Stop
        }
        _ => Head::Other,
    }
}

impl FootArc {
    /// To every trip.
    #[inline]
    pub(super) fn is_always_open(&self) -> bool {
        !(self.is_private | self.has_hours)
    }

    /// Whether it is the other but for its edge, as the two directions of a two-way street are.
    pub(super) fn mirrors(&self, other: &FootArc) -> bool {
        !self.has_hours && FootArc { edge: other.edge, ..*self } == *other
    }
}

/// Where some arcs lie among all.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct ArcRange {
    start: u32,
    end: u32,
}

impl ArcRange {
    pub fn of(range: Range<usize>) -> ArcRange {
        let [start, end] =
            [range.start, range.end].map(|at| u32::try_from(at).expect("a table has fewer than 2^32 items"));
        ArcRange { start, end }
    }

    #[inline(always)]
    pub fn within(self, all: &[FootArc]) -> &[FootArc] {
        &all[self.start as usize..self.end as usize]
    }
}
