//! The graph as one trip sees it.

use super::description::{Place, PlaceId};
use super::edge::{Edge, EdgeKind, Node, NodeId};
use super::geometry::Point;
use super::graph::Graph;
use super::traffic::Driver;
use super::vehicle::VehicleClass;
use crate::base::{Letter, Time};

/// What one trip adds to the graph: the points where it starts and ends, and the private roads that this opens.
#[derive(Clone, Debug, Default)]
pub struct Extension {
    /// Numbered on from the graph's own.
    pub(super) places: Vec<Place>,
    pub(super) edges: Vec<(NodeId, Edge)>,
}

impl Extension {
    pub fn edges(&self) -> &[(NodeId, Edge)] {
        &self.edges
    }

    pub fn node_count(&self) -> usize {
        2 * self.places.len()
    }
}

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub graph: &'a Graph,
    pub extension: &'a Extension,
}

impl<'a> View<'a> {
    pub fn place(&self, place: PlaceId) -> &'a Place {
        let own = &self.graph.places;
        own.get(place.index()).unwrap_or_else(|| &self.extension.places[place.index() - own.len()])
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
    pub fn junction_at(&self, node: NodeId) -> Option<&'a super::Junction> {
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
    pub fn edges(&self, node: NodeId) -> impl Iterator<Item = &'a Edge> + use<'a> {
        let own = if node.index() < self.graph.node_count() { &self.graph.edges[node.index()] } else { &[] };
        own.iter().chain(self.extension.edges.iter().filter(move |(from, _)| *from == node).map(|(_, edge)| edge))
    }

    /// As [`Graph::arrival`], for an edge that is taken as `letter`.
    #[inline]
    pub fn arrival(&self, edge: &Edge, letter: Letter, entry: Time, mut driver: Driver) -> Time {
        if letter == Letter::DRIVEN {
            driver.class = VehicleClass::Pool2;
        }
        self.graph.arrival(edge, entry, driver)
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
