//! The graph as one trip sees it.

use super::driver::Driver;
use super::edge::{Edge, EdgeKind, Node, NodeId};
use super::extension::{Extension, OpenZone};
use super::geometry::Point;
use super::graph::Graph;
use super::places::{Place, PlaceId};
use super::streets::{Junction, Layer};
use crate::base::{Letter, Time, index_type};

index_type!(
    /// An edge of the graph, or after those, of an extension.
    EdgeId
);

#[derive(Clone, Copy)]
pub struct ExtensionEdge<'a> {
    pub from: NodeId,
    pub id: EdgeId,
    pub edge: &'a Edge,
}

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub graph: &'a Graph,
    pub extension: &'a Extension,
}

impl<'a> View<'a> {
    /// With nothing added.
    pub fn plain(graph: &'a Graph) -> View<'a> {
        static NOTHING: Extension = Extension::EMPTY;
        View { graph, extension: &NOTHING }
    }

    pub fn node_count(&self) -> usize {
        self.graph.node_count() + self.extension.node_count()
    }

    pub fn place(&self, place: PlaceId) -> &'a Place {
        let own = &self.graph.places;
        own.get(place.index()).unwrap_or_else(|| &self.extension.places[place.index() - own.len()])
    }

    pub fn is_lot(&self, node: NodeId) -> bool {
        self.place_at(node).is_some_and(|place| self.place(place).is_lot())
    }

    /// The place that a node belongs to, if any does.
    pub fn place_at(&self, node: NodeId) -> Option<PlaceId> {
        match self.graph.node(node) {
            Node::Place(place) | Node::Parked(place) => Some(place),
            Node::Waiting(call) | Node::Aboard(call) => Some(self.graph.timetable.call(call).stop),
            Node::Junction(_) | Node::Road(_) => None,
        }
    }

    /// The junction that a node belongs to, if any does.
    pub fn junction_at(&self, node: NodeId) -> Option<&'a Junction> {
        let streets = &self.graph.streets;
        match self.graph.node(node) {
            Node::Junction(junction) => Some(&streets.junctions[junction.index()]),
            Node::Road(road) => Some(&streets.junctions[streets.tail(road).index()]),
            _ => None,
        }
    }

    pub fn point(&self, node: NodeId) -> Point {
        let of_place = self.place_at(node).map(|place| self.place(place).at);
        of_place.or_else(|| Some(self.junction_at(node)?.at)).unwrap_or_default()
    }

    #[inline]
    pub fn edge(&self, id: EdgeId) -> &'a Edge {
        let own = self.graph.edges.items();
        own.get(id.index()).unwrap_or_else(|| &self.extension.edges[id.index() - own.len()].edge)
    }

    #[inline]
    pub fn edges(&self, node: NodeId) -> impl Iterator<Item = (EdgeId, &'a Edge)> + use<'a> {
        let all = self.graph.edges.items();
        let own = if node.index() < self.graph.node_count() { self.graph.edges.range(node.index()) } else { 0..0 };
        let added = self.added_edges().filter(move |added| added.from == node).map(|added| (added.id, added.edge));
        own.map(move |index| (EdgeId::new(index), &all[index])).chain(added)
    }

    /// The extension's edges.
    #[inline]
    pub fn added_edges(&self) -> impl Iterator<Item = ExtensionEdge<'a>> + use<'a> {
        let ids = (self.graph.edges.items().len()..).map(EdgeId::new);
        self.extension.edges.iter().zip(ids).map(|(added, id)| ExtensionEdge {
            from: added.from,
            id,
            edge: &added.edge,
        })
    }

    /// As [`Graph::arrival`], for an edge that this trip takes as `letter`.
    #[inline]
    pub fn arrival(&self, edge: &Edge, letter: Letter, entry: Time, driver: Driver) -> Time {
        if edge.private && !self.is_open(edge) {
            return Time::NEVER;
        }
        self.graph.arrival(edge, entry, driver.going_by(letter))
    }

    /// Whether this trip may take a private edge.
    #[cold]
    pub fn is_open(&self, private: &Edge) -> bool {
        let layer = match private.letter {
            Letter::CAR => Layer::Street,
            Letter::BICYCLE => Layer::Bicycle,
            _ => Layer::Walk,
        };
        let zone = private
            .part()
            .and_then(|part| self.graph.snap_index.as_ref()?.zone(self.graph.streets.original(part.road), layer));
        zone.is_some_and(|zone| self.extension.zones.contains(&OpenZone { layer, zone }))
    }

    /// The course of an edge, from end to end.
    pub fn course(&self, from: NodeId, edge: &Edge) -> Vec<Point> {
        let streets = &self.graph.streets;
        match edge.kind {
            EdgeKind::Foot { part, .. } | EdgeKind::Drive { part, .. } => {
                streets.space.cut(&streets.course(part.road), part.from.into(), part.to.into())
            }
            EdgeKind::Ride { call, .. } => self.graph.timetable.course(call, &self.graph.places),
            _ => vec![self.point(from), self.point(edge.to)],
        }
    }
}
