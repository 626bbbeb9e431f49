//! The stubs that join zones to the network, and that keep paths from passing through centroids.
//!
//! A car goes from road to road, so it is enough that a centroid has no turns. Walkers and cyclists go from junction to
//! junction: their ways from a centroid start at one copy of it, and those to it end at another. For the same reason a zone
//! has one location to leave and another to arrive at.

use rustc_hash::FxHashMap;

use super::zones::Ends;
use crate::base::{Duration, Id, Rows};
use crate::network::{
    Access, Classes, Connector, Description, Junction, JunctionId, Layer, Link, LinkId, Place, PlaceId, PlaceKind,
    Point, Position, RoadHours, RoadId, Streets, Turn, TurnClass,
};

const FOOT_LAYERS: [Layer; 2] = [Layer::Walk, Layer::Bicycle];

/// For each zone: where its trips start, its lot, and where they end. They are added after all other places.
pub struct ZonePlaces(Vec<[Place; 3]>);

impl ZonePlaces {
    pub fn add_to(self, description: &mut Description) {
        for places in self.0 {
            let [exit, lot, entrance] = [0, 1, 2].map(|index| PlaceId::new(description.places.len() + index));
            description.places.extend(places);
            description.entrances.insert(exit, entrance);
            let walks =
                [(exit, lot), (lot, entrance)].map(|(from, to)| Connector::passage(from, to, Duration::ZERO, 0.0));
            description.connectors.extend(walks);
        }
    }
}

struct Builder<'a> {
    streets: &'a mut Streets,
    /// By centroid: its copies that ways on foot start from, and end at.
    copies: FxHashMap<JunctionId, [JunctionId; 2]>,
}

/// `description` has its turns, none of which is at a centroid.
pub fn add(ends: &Ends, description: &mut Description) -> ZonePlaces {
    let Description { streets, hours, turns, .. } = description;
    let mut builder = Builder { streets, copies: FxHashMap::default() };
    for &centroid in &ends.centroids {
        let Junction { id, at } = builder.streets.junctions[centroid.index()].clone();
        let copies = [(); 2].map(|()| builder.junction(&id, at));
        builder.copies.insert(centroid, copies);
    }
    builder.move_footways(hours);
    let first_stub = builder.streets.links.len();
    let places = ends.nodes.iter().map(|(id, nodes)| builder.zone(id, nodes)).collect();
    turns.get_or_insert_default().extend(stub_turns(streets, first_stub));
    ZonePlaces(places)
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

    /// The junction at which ways on foot start from a node (0), or end at it (1).
    fn on_foot(&self, node: JunctionId, side: usize) -> JunctionId {
        self.copies.get(&node).map_or(node, |copies| copies[side])
    }

    /// Each direction of a link at a centroid gets a link of its own for walkers and cyclists.
    fn move_footways(&mut self, hours: &mut [RoadHours]) {
        let mut moved = FxHashMap::default();
        for road in self.streets.roads() {
            let own = [self.streets.tail(road), self.streets.head(road)];
            let ends = [0, 1].map(|side| self.on_foot(own[side], side));
            if ends == own || FOOT_LAYERS.iter().all(|layer| self.streets.access(road, *layer) == Access::No) {
                continue;
            }
            let mut access = [[Access::No; 2]; 3];
            for layer in FOOT_LAYERS.map(|layer| layer as usize) {
                let old = &mut self.streets.links[road.link().index()].access[layer][road.direction()];
                access[layer][0] = std::mem::replace(old, Access::No);
            }
            let course = self.streets.course(road);
            let copy = Link { ends, access, has_kerb: false, ..self.streets.link(road).clone() };
            moved.insert(road, RoadId::of(self.link(copy, course[1..course.len() - 1].to_vec()), false));
        }
        for hours in hours {
            hours.road = moved.get(&hours.road).copied().unwrap_or(hours.road);
        }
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
        for &node in nodes {
            self.stub(id, [exit, self.on_foot(node, 0)], false);
            self.stub(id, [self.on_foot(node, 1), entrance], false);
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
