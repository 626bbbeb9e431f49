//! What a trip between [facilities](super::beelines) adds to the graph.
//!
//! A facility has one node to leave by and another to arrive at, so that no way passes through it. A vehicle starts at the
//! head of its link, and ends as it enters the last one.

use super::beelines::{Beeline, Beelines, Facility, nearest_point};
use super::edge::{Edge, EdgeKind, Node, NodeId, Part};
use super::extension::{Attached, Extension};
use super::geometry::{Point, Space};
use super::graph::Graph;
use super::layers::OnLink;
use super::places::{PlaceId, PlaceKind};
use super::streets::{Layer, LinkId, Position, RoadId};
use super::turn::TurnId;
use super::vehicle::{Classes, VehicleClass};
use crate::base::{Duration, Letter, LetterSet};

/// What a trip may go by. Only the ways that it can use are added.
#[derive(Clone, Copy, Debug)]
pub struct Means {
    pub letters: LetterSet,
    /// Of its own vehicle.
    pub class: VehicleClass,
}

pub struct FacilityWays<'a> {
    graph: &'a Graph,
    beelines: &'a Beelines,
    means: Means,
    extension: &'a mut Extension,
}

impl<'a> FacilityWays<'a> {
    /// `None` on a network that has no facilities.
    pub fn new(graph: &'a Graph, means: Means, extension: &'a mut Extension) -> Option<FacilityWays<'a>> {
        Some(FacilityWays { graph, beelines: graph.beelines.as_ref()?, means, extension })
    }

    /// Adds the origin, and the lot of a car that stands at `car`.
    pub fn leave(&mut self, from: Facility, car: Option<Facility>) -> Attached {
        let location = self.add_location(from);
        let here = self.graph.id(Node::Place(location));
        self.join_stops(from.at, |stop| [here, self.graph.id(Node::Place(stop))]);
        let Means { letters, class } = self.means;
        let mut start = |facility: Facility, class| {
            let link = self.beelines.link_for(&self.graph.streets, facility, class)?;
            let (lot, at) = self.add_start(facility, link);
            let to = self.graph.id(Node::Place(lot));
            let straight = if facility == from { self.gap(facility, link) } else { Space::Plane.metres(from.at, at) };
            self.walk([here, to], straight);
            Some((lot, at))
        };
        if letters.contains(Letter::DRIVEN) {
            start(from, VehicleClass::PASSENGER);
        }
        let parked = car.filter(|_| letters.contains(Letter::CAR)).and_then(|car| start(car, class));
        // Nobody rides away from their car in order to come back to it.
        if let Some((lot, at)) = parked.filter(|_| letters.meets(LetterSet::TRANSIT) && car != Some(from)) {
            let walk = self.beelines.rules.walk;
            for near in self.beelines.stops_for(at, walk) {
                let ends = [self.graph.exit(near.stop), Node::Place(lot)].map(|node| self.graph.id(node));
                self.connect(ends, Letter::WALK, walk.time_to_stop(near.metres), walk.metres(near.metres));
            }
        }
        Attached { location, lot: parked.map(|(lot, _)| lot) }
    }

    /// Adds the destination, once the origin is there.
    pub fn reach(&mut self, to: Facility) -> PlaceId {
        let graph = self.graph;
        let origin = self.extension.points().first().copied().zip(self.extension.places.first().map(|place| place.at));
        let location = self.add_location(to);
        let here = graph.id(Node::Place(location));
        self.join_stops(to.at, |stop| [graph.id(graph.exit(stop)), here]);
        if let Some((origin, at)) = origin {
            let straight = Space::Plane.metres(at, to.at);
            for (letter, beeline) in self.beeline_modes() {
                self.connect([origin, here], letter, beeline.time(straight), beeline.metres(straight));
            }
        }
        let vehicles = [(Letter::CAR, self.means.class), (Letter::DRIVEN, VehicleClass::PASSENGER)];
        let vehicles = vehicles.into_iter().filter(|(letter, _)| self.means.letters.contains(*letter));
        let mut links: Vec<LinkId> =
            vehicles.filter_map(|(_, class)| self.beelines.link_for(&graph.streets, to, class)).collect();
        links.dedup();
        for link in links {
            let lot = self.add_end(to, link);
            self.walk([lot, here], self.gap(to, link));
        }
        location
    }

    /// Adds both ends with nothing but one way between them, and gives that with its start.
    pub fn teleport(&mut self, ends: [Facility; 2], letter: Letter, time: Duration, metres: f64) -> (NodeId, Edge) {
        let [from, to] = ends.map(|end| self.graph.id(Node::Place(self.add_location(end))));
        (from, self.connect([from, to], letter, time, metres))
    }

    fn beeline_modes(&self) -> impl Iterator<Item = (Letter, Beeline)> + use<> {
        let rules = self.beelines.rules;
        let letters = self.means.letters;
        let modes = [(Letter::WALK, Some(rules.walk)), (Letter::BICYCLE, rules.bicycle)];
        modes
            .into_iter()
            .filter_map(move |(letter, beeline)| Some((letter, beeline.filter(|_| letters.contains(letter))?)))
    }

    fn add_location(&mut self, facility: Facility) -> PlaceId {
        let link = self.beelines.link_of(&self.graph.streets, facility);
        let id = &self.graph.streets.links[link.index()].id;
        let location = self.extension.add_place(self.graph, id, PlaceKind::Location, facility.at);
        self.extension.points.push(self.graph.id(Node::Place(location)));
        location
    }

    /// `ends` gives those of the way to or from a stop.
    fn join_stops(&mut self, at: Point, ends: impl Fn(PlaceId) -> [NodeId; 2]) {
        if !self.means.letters.meets(LetterSet::TRANSIT) {
            return;
        }
        for (letter, beeline) in self.beeline_modes() {
            for near in self.beelines.stops_for(at, beeline) {
                self.connect(ends(near.stop), letter, beeline.time_to_stop(near.metres), beeline.metres(near.metres));
            }
        }
    }

    /// How many metres are walked between a facility and its vehicle's link.
    fn gap(&self, facility: Facility, link: LinkId) -> f64 {
        let streets = &self.graph.streets;
        let is_walked = self.beelines.rules.walks_to_links || link != self.beelines.link_of(streets, facility);
        if is_walked { Space::Plane.metres(facility.at, nearest_point(streets, link, facility.at)) } else { 0.0 }
    }

    fn add_lot(&mut self, facility: Facility, link: LinkId) -> (PlaceId, Point) {
        let at = nearest_point(&self.graph.streets, link, facility.at);
        let kind = PlaceKind::Lot { park_and_ride: false, classes: Classes::ALL };
        (self.extension.add_place(self.graph, &self.graph.streets.links[link.index()].id, kind, at), at)
    }

    fn add_start(&mut self, facility: Facility, link: LinkId) -> (PlaceId, Point) {
        let graph = self.graph;
        let (lot, at) = self.add_lot(facility, link);
        let turns = |road| graph.turns(road).iter().copied();
        let onward = graph.layers.edges_from_lot(&graph.streets, RoadId::of(link, false), 1.0, lot, turns);
        self.extension.add_edges(graph.id(Node::Place(lot)), onward);
        self.extension.snapped[Layer::Street as usize]
            .push(OnLink { place: lot, position: Position { link, share: 1.0 } });
        (lot, at)
    }

    /// Gives the node at which cars reach it. One that starts on its link is there already.
    fn add_end(&mut self, facility: Facility, link: LinkId) -> NodeId {
        let graph = self.graph;
        let (lot, _) = self.add_lot(facility, link);
        let (road, parked) = (RoadId::of(link, false), graph.id(Node::Parked(lot)));
        let drive = |share| {
            let part = Part { road, from: share, to: share };
            [Edge::new(parked, Letter::CAR, EdgeKind::Drive { part, turn: TurnId::default() })]
        };
        self.extension.add_edges(graph.id(Node::Road(road)), drive(0.0));
        let own = self.extension.snapped[Layer::Street as usize].iter().filter(|start| start.position.link == link);
        let of_graph = graph.layers.lot_entrances[link.index()].iter().map(|entrance| entrance.lot);
        for start in Vec::from_iter(own.map(|start| start.place).chain(of_graph)) {
            self.extension.add_edges(graph.id(Node::Place(start)), drive(1.0));
        }
        parked
    }

    fn walk(&mut self, ends: [NodeId; 2], straight: f64) {
        let walk = self.beelines.rules.walk;
        self.connect(ends, Letter::WALK, walk.time(straight), walk.metres(straight));
    }

    fn connect(&mut self, [from, to]: [NodeId; 2], letter: Letter, time: Duration, metres: f64) -> Edge {
        let edge =
            Edge::new(to, letter, EdgeKind::Connector { time, metres: metres as f32, cents: 0, is_passage: false });
        self.extension.add_edges(from, [edge]);
        edge
    }
}
