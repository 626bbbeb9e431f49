//! What one trip adds to the graph: the points where it starts and ends, and the private roads that they open.
//!
//! The graph itself never changes, so one household's points cannot affect another's plans.

use super::connectivity::ZoneId;
use super::edge::{Edge, EdgeKind, Node, NodeId, Part};
use super::geometry::Point;
use super::graph::Graph;
use super::layers::{LotEntrance, OnLink, Waypoint};
use super::link_index::Snap;
use super::places::{Place, PlaceId, PlaceKind, Station};
use super::snap_index::{NearStop, SnappedPoint};
use super::streets::{Layer, Position};
use super::turn::TurnId;
use super::vehicle::Classes;
use crate::base::{Duration, Id, Letter, LetterSet};

#[derive(Clone, Debug, Default)]
pub struct Extension {
    /// Numbered on from the graph's own.
    pub(super) places: Vec<Place>,
    pub(super) edges: Vec<AddedEdge>,
    pub(super) zones: Vec<OpenZone>,
    /// By layer.
    pub(super) snapped: [Vec<OnLink>; 3],
    pub(super) points: Vec<NodeId>,
}

#[derive(Clone, Debug)]
pub(super) struct AddedEdge {
    pub from: NodeId,
    pub edge: Edge,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct OpenZone {
    pub layer: Layer,
    pub zone: ZoneId,
}

/// A spot on a road for walkers or cyclists: the node to leave it by, and the node to arrive at.
#[derive(Clone, Copy)]
struct FootSpot {
    out: NodeId,
    back: NodeId,
    share: f32,
}

/// The places that stand for a point.
#[derive(Clone, Copy, Debug)]
pub struct Attached {
    pub location: PlaceId,
    pub lot: Option<PlaceId>,
}

impl Extension {
    pub(super) const EMPTY: Extension = Extension {
        places: Vec::new(),
        edges: Vec::new(),
        zones: Vec::new(),
        snapped: [const { Vec::new() }; 3],
        points: Vec::new(),
    };

    pub fn node_count(&self) -> usize {
        2 * self.places.len()
    }

    /// The points and stations that have been added.
    pub fn points(&self) -> &[NodeId] {
        &self.points
    }

    /// The zones whose private roads are open in a layer.
    pub fn zones(&self, layer: Layer) -> impl Iterator<Item = ZoneId> {
        self.zones.iter().filter(move |open| open.layer == layer).map(|open| open.zone)
    }

    /// Adds a point under a name. The way between it and each layer is walked in a straight line.
    pub fn attach(&mut self, graph: &Graph, snapped: &SnappedPoint, name: &Id) -> Attached {
        let location = self.add_place(graph, name, PlaceKind::Location, snapped.at);
        let here = graph.id(Node::Place(location));
        let mut lot = None;
        self.points.push(here);
        for (layer, snap) in Layer::ALL.into_iter().zip(snapped.snaps) {
            let Some(Snap { position, at, metres }) = snap else { continue };
            let is_lot = layer == Layer::Street;
            let kind = if is_lot {
                PlaceKind::Lot { park_and_ride: false, classes: Classes::ALL }
            } else {
                PlaceKind::Location
            };
            let kerb = self.add_place(graph, name, kind, at);
            // One node to leave by and one to arrive at, so that the two parts of a link are no way along it.
            let (out, back) = (Node::Place(kerb), Node::Parked(kerb));
            // A cyclist wheels the bicycle to the kerb.
            for letter in LetterSet::of(if layer == Layer::Bicycle { "iw" } else { "w" }) {
                self.connect(graph, here, graph.id(out), letter, metres);
                self.connect(graph, graph.id(back), here, letter, metres);
            }
            if is_lot {
                self.join_street(graph, kerb, position);
                lot = Some(kerb);
            } else {
                self.join_foot(graph, layer, kerb, position);
            }
            self.snapped[layer as usize].push(OnLink { place: kerb, position });
            let zones =
                position.link.roads().into_iter().filter_map(|road| graph.snap_index.as_ref()?.zone(road, layer));
            self.zones.extend(zones.map(|zone| OpenZone { layer, zone }));
        }
        for &NearStop { stop, metres } in &snapped.stops {
            self.join_stop(graph, here, stop, metres);
        }
        Attached { location, lot }
    }

    /// Adds a place from which all of a station's platforms are no walk at all.
    pub fn attach_station(&mut self, graph: &Graph, station: &Station) -> PlaceId {
        let Station { id, name, at, platforms } = station.clone();
        self.places.push(Place { id, name, kind: PlaceKind::Stop, at, position: None });
        let place = PlaceId::new(graph.places.len() + self.places.len() - 1);
        self.points.push(graph.id(Node::Place(place)));
        for stop in platforms {
            self.join_stop(graph, graph.id(Node::Place(place)), stop, 0.0);
        }
        place
    }

    fn join_stop(&mut self, graph: &Graph, here: NodeId, stop: PlaceId, metres: f64) {
        self.connect(graph, here, graph.id(Node::Place(stop)), Letter::WALK, metres);
        self.connect(graph, graph.id(Node::Place(stop)), here, Letter::WALK, metres);
    }

    pub(super) fn add_place(&mut self, graph: &Graph, name: &Id, kind: PlaceKind, at: Point) -> PlaceId {
        self.places.push(Place { id: name.clone(), name: None, kind, at, position: None });
        PlaceId::new(graph.places.len() + self.places.len() - 1)
    }

    fn connect(&mut self, graph: &Graph, from: NodeId, to: NodeId, letter: Letter, metres: f64) {
        let time = Duration::from_fractional_seconds(metres / graph.layers.pace.walk);
        self.add_edges(
            from,
            [Edge::new(to, letter, EdgeKind::Connector { time, metres: metres as f32, cents: 0, is_passage: false })],
        );
    }

    /// The earlier points that a layer snapped to the same link.
    fn neighbours(&self, layer: Layer, position: Position) -> Vec<OnLink> {
        self.snapped[layer as usize].iter().copied().filter(|other| other.position.link == position.link).collect()
    }

    pub(super) fn add_edges(&mut self, from: NodeId, edges: impl IntoIterator<Item = Edge>) {
        self.edges.extend(edges.into_iter().map(|edge| AddedEdge { from, edge }));
    }

    fn join_foot(&mut self, graph: &Graph, layer: Layer, kerb: PlaceId, position: Position) {
        let others = self.neighbours(layer, position);
        for road in position.link.roads() {
            let of_point = |OnLink { place, position }| FootSpot {
                out: graph.id(Node::Place(place)),
                back: graph.id(Node::Parked(place)),
                share: position.along(road),
            };
            let of_graph = |Waypoint { node, share }| FootSpot { out: node, back: node, share };
            let here = of_point(OnLink { place: kerb, position });
            let mut chain = graph.layers.chain(&graph.streets, road);
            let behind = chain.clone().filter(|passed| passed.share <= here.share).last();
            let ahead = chain.find(|passed| passed.share >= here.share);
            for there in behind.into_iter().chain(ahead).map(of_graph).chain(others.iter().copied().map(of_point)) {
                for (tail, head) in [(there, here), (here, there)] {
                    if tail.share <= head.share {
                        let part = Part { road, from: tail.share, to: head.share };
                        self.add_edges(tail.out, graph.layers.foot_edge(&graph.streets, layer, part, head.back));
                    }
                }
            }
        }
    }

    fn join_street(&mut self, graph: &Graph, lot: PlaceId, position: Position) {
        let Graph { streets, layers, .. } = graph;
        let entrance = |OnLink { place, position }| LotEntrance { lot: place, position, gate: TurnId::default() };
        let own = entrance(OnLink { place: lot, position });
        let added: Vec<LotEntrance> = self.neighbours(Layer::Street, position).into_iter().map(entrance).collect();
        let here = graph.id(Node::Place(lot));
        for road in position.link.roads() {
            let share = position.along(road);
            self.add_edges(
                here,
                layers.edges_from_lot(streets, road, share, lot, |road| graph.turns(road).iter().copied()),
            );
            self.add_edges(here, added.iter().filter_map(|other| layers.edge_into(streets, road, share, *other)));
            for other in layers.lot_entrances[position.link.index()].iter().chain(&added) {
                let from_other = layers.edge_into(streets, road, other.position.along(road), own);
                self.add_edges(graph.id(Node::Place(other.lot)), from_other);
            }
            self.add_edges(graph.id(Node::Road(road)), layers.edge_into(streets, road, 0.0, own));
        }
    }
}
