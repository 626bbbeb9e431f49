//! The stubs that join zones to the network, and that keep paths from passing through centroids.
//!
//! A car goes from road to road, so it is enough that a centroid has no turns. Walkers and cyclists go from junction to
//! junction, so each of its neighbours leads to another copy of it. For the same reason a zone has one location to leave and
//! another to arrive at.

use std::collections::{BTreeMap, BTreeSet};

use super::description::Description;
use super::geometry::Point;
use super::hours::RoadHours;
use super::places::{Connector, Place, PlaceId, PlaceKind};
use super::streets::{Access, Junction, JunctionId, Layer, Link, LinkId, Position, RoadId, Streets, Turn};
use super::turn::TurnClass;
use super::vehicle::Classes;
use crate::base::{Duration, Id, Rows};

const FOOT_LAYERS: [Layer; 2] = [Layer::Walk, Layer::Bicycle];

/// The places at which a job's trips start and end.
#[derive(Default)]
pub struct ZoneEnds {
    pub nodes: BTreeMap<Id, Vec<JunctionId>>,
    /// No path passes through them.
    pub centroids: BTreeSet<JunctionId>,
    /// Whether a car may stand elsewhere than at its trip's origin.
    pub fetches_cars: bool,
}

/// For each zone: where its trips start, its lot, and where they end. They are added after all other places.
pub struct ZonePlaces(Vec<[Place; 3]>);

impl ZonePlaces {
    /// `fetches_cars` lets one who comes on foot drive on, or be picked up.
    pub fn add_to(self, description: &mut Description, fetches_cars: bool) {
        for places in self.0 {
            let [exit, lot, entrance] = [0, 1, 2].map(|index| PlaceId::new(description.places.len() + index));
            description.places.extend(places);
            description.entrances.insert(exit, entrance);
            let walks = [(exit, lot), (lot, entrance)].into_iter().chain(fetches_cars.then_some((entrance, lot)));
            description.connectors.extend(walks.map(|(from, to)| Connector::passage(from, to, Duration::ZERO, 0.0)));
        }
    }
}

struct Builder<'a> {
    streets: &'a mut Streets,
    ends: &'a ZoneEnds,
    /// By centroid and neighbour.
    copies: BTreeMap<[JunctionId; 2], JunctionId>,
}

impl ZoneEnds {
    /// `description` has its turns, none of which is at a centroid.
    pub fn add_stubs(&self, description: &mut Description) -> ZonePlaces {
        let Description { streets, hours, turns, .. } = description;
        let mut builder = Builder { streets, ends: self, copies: BTreeMap::new() };
        builder.move_footways(hours);
        let first_stub = builder.streets.links.len();
        let places = self.nodes.iter().map(|(id, nodes)| builder.zone(id, nodes)).collect();
        turns.get_or_insert_default().extend(stub_turns(streets, first_stub));
        ZonePlaces(places)
    }
}

impl Builder<'_> {
    fn junction(&mut self, id: &Id, at: Point) -> JunctionId {
        self.streets.junctions.push(Junction { id: id.clone(), at });
        self.streets.stubs.junctions += 1;
        JunctionId::new(self.streets.junctions.len() - 1)
    }

    fn link(&mut self, link: Link, bends: Vec<Point>) -> LinkId {
        self.streets.links.push(link);
        self.streets.bends.push_row(bends);
        self.streets.stubs.links += 1;
        LinkId::new(self.streets.links.len() - 1)
    }

    /// One way for walkers and cyclists, or both ways for cars.
    fn stub(&mut self, id: &Id, ends: [JunctionId; 2], is_for_cars: bool) -> LinkId {
        let (foot, street) = if is_for_cars {
            ([Access::No; 2], [Access::Yes; 2])
        } else {
            ([Access::Yes, Access::No], [Access::No; 2])
        };
        let link = Link {
            id: id.clone(),
            name: None,
            ends,
            bearings: None,
            metres: 0.0,
            access: [foot, foot, street],
            free_flow: [Duration::ZERO; 2],
            classes: Classes::ALL,
            has_kerb: false,
            is_pushed: [false; 2],
            is_ferry: false,
        };
        self.link(link, Vec::new())
    }

    /// The junctions that stand for a node on foot.
    fn on_foot(&self, node: JunctionId) -> Vec<JunctionId> {
        let copies =
            self.copies.range([node, JunctionId::default()]..).take_while(|([centroid, _], _)| *centroid == node);
        if self.ends.centroids.contains(&node) { copies.map(|(_, copy)| *copy).collect() } else { vec![node] }
    }

    /// Each link at a centroid gets a copy for walkers and cyclists.
    fn move_footways(&mut self, hours: &mut [RoadHours]) {
        let mut moved = BTreeMap::new();
        for link in (0..self.streets.links.len()).map(LinkId::new) {
            let original = &mut self.streets.links[link.index()];
            let [first, last] = original.ends;
            if !(self.ends.centroids.contains(&first) || self.ends.centroids.contains(&last)) {
                continue;
            }
            let mut copy = original.clone();
            copy.access[Layer::Street as usize] = [Access::No; 2];
            FOOT_LAYERS.into_iter().for_each(|layer| original.access[layer as usize] = [Access::No; 2]);
            copy.ends = [[first, last], [last, first]].map(|pair| self.copy_of(pair));
            moved.insert(link, self.link(copy, self.streets.bends[link.index()].to_vec()));
            self.streets.stubs.originals.push(link);
        }
        for hours in hours {
            hours.road = moved.get(&hours.road.link()).map_or(hours.road, |copy| copy.roads()[hours.road.direction()]);
        }
    }

    /// A node as it is reached on foot from a neighbour.
    fn copy_of(&mut self, pair @ [node, _]: [JunctionId; 2]) -> JunctionId {
        if self.ends.centroids.contains(&node) && !self.copies.contains_key(&pair) {
            let Junction { id, at } = self.streets.junctions[node.index()].clone();
            let copy = self.junction(&id, at);
            self.copies.insert(pair, copy);
            self.streets.stubs.centroid_copies += 1;
        }
        self.copies.get(&pair).copied().unwrap_or(node)
    }

    fn zone(&mut self, id: &Id, nodes: &[JunctionId]) -> [Place; 3] {
        let points = nodes.iter().map(|node| self.streets.junctions[node.index()].at).zip(1..);
        let at = points.fold(Point::default(), |mean, (point, count)| mean.towards(point, 1.0 / f64::from(count)));
        let [[start, exit], [entrance, end], [garage, gate]] =
            [(); 3].map(|()| [(); 2].map(|()| self.junction(id, at)));
        let links = [
            self.stub(id, [start, exit], false),
            self.stub(id, [garage, gate], true),
            self.stub(id, [entrance, end], false),
        ];
        self.stub(id, [exit, entrance], false);
        for &node in nodes {
            for junction in self.on_foot(node) {
                self.stub(id, [exit, junction], false);
                self.stub(id, [junction, entrance], false);
            }
            self.stub(id, [gate, node], true);
        }
        let kinds =
            [PlaceKind::Location, PlaceKind::Lot { park_and_ride: false, classes: Classes::ALL }, PlaceKind::Location];
        [0, 1, 2].map(|index| {
            let position = Some(Position { link: links[index], share: 0.5 });
            Place { id: id.clone(), name: None, kind: kinds[index], at, position }
        })
    }
}

/// A stub for cars runs away from its lot. From there one may turn into anything, and into its other direction from anything,
/// but nobody turns round within a zone.
fn stub_turns(streets: &Streets, first_stub: usize) -> Vec<Turn> {
    let leaving: Rows<RoadId> = streets.leaving(Layer::Street);
    let is_stub = |road: RoadId, direction| road.link().index() >= first_stub && road.direction() == direction;
    let is_allowed = |from: RoadId, to: RoadId| match streets.head(from).index() < streets.own_junctions().len() {
        true => is_stub(from, 0) || is_stub(to, 1),
        false => from.direction() == to.direction(),
    };
    let from_road = |&from: &RoadId| {
        let onward = leaving[streets.head(from).index()].iter().filter(move |to| is_allowed(from, **to));
        onward.map(move |&to| Turn { from, to, delay: Duration::ZERO, class: Some(TurnClass::Through) })
    };
    leaving.items().iter().flat_map(from_road).collect()
}
