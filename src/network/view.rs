//! The graph as one trip sees it.

use super::driver::Driver;
use super::edge::{Edge, EdgeKind, Node, NodeId, Part};
use super::extension::{Extension, OpenZone};
use super::geometry::Point;
use super::graph::Graph;
use super::hours::{AT_JUNCTION_METRES, HeededHours};
use super::places::{Place, PlaceId};
use super::streets::{Junction, JunctionId, Movement};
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
    pub hours: HeededHours,
}

impl<'a> View<'a> {
    /// With all ways open at all hours.
    pub fn new(graph: &'a Graph, extension: &'a Extension) -> View<'a> {
        View { graph, extension, hours: HeededHours::default() }
    }

    /// The same, with nothing added.
    pub fn plain(graph: &'a Graph) -> View<'a> {
        static NOTHING: Extension = Extension::EMPTY;
        View::new(graph, &NOTHING)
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

    /// Whether a place is a zone's location or lot.
    pub fn is_of_a_zone(&self, place: PlaceId) -> bool {
        self.place(place).position.is_some_and(|at| self.graph.streets.is_stub(at.link))
    }

    /// The junction that a node belongs to, if any does.
    pub fn junction_at(&self, node: NodeId) -> Option<&'a Junction> {
        let streets = &self.graph.streets;
        self.junction_id_at(node).map(|junction| &streets.junctions[junction.index()])
    }

    /// The same, unless it is a stub.
    pub fn own_junction_at(&self, node: NodeId) -> Option<&'a Junction> {
        let streets = &self.graph.streets;
        let shown = streets.own_junctions().len() + streets.stubs.centroid_copies;
        streets.junctions[..shown].get(self.junction_id_at(node)?.index())
    }

    fn junction_id_at(&self, node: NodeId) -> Option<JunctionId> {
        match self.graph.node(node) {
            Node::Junction(junction) => Some(junction),
            Node::Road(road) => Some(self.graph.streets.tail(road)),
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
        let driver = driver.going_by(letter);
        match edge.private | edge.has_hours {
            false => self.graph.arrival(edge, entry, driver),
            true => self.restricted_arrival(edge, entry, driver),
        }
    }

    #[cold]
    fn restricted_arrival(&self, edge: &Edge, entry: Time, driver: Driver) -> Time {
        match edge.kind {
            _ if !self.is_open(edge) => Time::NEVER,
            EdgeKind::Drive { part, .. } if edge.has_hours && self.hours.by_car => {
                let exit = self.graph.arrival(edge, self.opening(edge, entry), driver);
                let turn = self.graph.road_at(edge.to).map(|to| Movement { from: part.road, to });
                turn.map_or(exit, |turn| self.graph.layers.hours.turn_opening(turn, exit))
            }
            _ => self.graph.arrival(edge, entry, driver),
        }
    }

    /// Whether this trip may ever take an edge that is private or has hours.
    #[cold]
    pub fn is_open(&self, edge: &Edge) -> bool {
        let is_closed_at = |time: Time| edge.has_hours && !edge.is_drive() && self.opening(edge, time) > time;
        (!edge.private || self.is_in_open_zone(edge)) && !self.hours.on_foot.is_some_and(is_closed_at)
    }

    fn is_in_open_zone(&self, edge: &Edge) -> bool {
        let zone = self.graph.zone_of(edge);
        zone.is_some_and(|zone| self.extension.zones.contains(&OpenZone { layer: edge.layer(), zone }))
    }

    /// Whether this trip counts as local on an edge that is [at times open only to such](Graph::is_ever_local).
    pub fn is_local_to(&self, edge: &Edge) -> bool {
        let Graph { streets, layers, .. } = self.graph;
        let ends = self.extension.snapped[edge.layer() as usize].iter().map(|end| end.position);
        edge.part().is_some_and(|part| layers.hours.admits(streets, part.road, edge.layer(), ends))
    }

    /// When an edge's road may be entered. One who is at its very end need not.
    fn opening(&self, edge: &Edge, time: Time) -> Time {
        let Graph { streets, layers, .. } = self.graph;
        let is_along = |part: &Part| part.share() == 1.0 || self.graph.metres(edge) >= AT_JUNCTION_METRES;
        let ends = self.extension.snapped[edge.layer() as usize].iter().map(|end| end.position);
        edge.part()
            .filter(is_along)
            .map_or(time, |part| layers.hours.opening(streets, part.road, edge.layer(), ends, time))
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
