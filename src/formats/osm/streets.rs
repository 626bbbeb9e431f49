//! From ways to links, which end where ways meet, at barriers, at signals that take time, and at the extract's edge.

use rayon::prelude::*;

use super::extract::{Extract, OsmWay};
use super::nodes::NodeIndex;
use super::tags::{Barrier, Closures, WayRules};
use crate::base::{Duration, Id, Rows};
use crate::network::{
    Access, Classes, Junction, JunctionId, Layer, Link, LinkId, Point, RoadHours, RoadId, Space, Streets,
};

const SECONDS_PER_METRE_AT_1_KMH: f64 = 3.6;
/// Ways are looked up on all threads, so many at a time.
const WAYS_AT_ONCE: usize = 1 << 12;

#[derive(Default)]
pub struct StreetMap {
    pub streets: Streets,
    pub hours: Vec<RoadHours>,
    /// The roads that end at traffic signals.
    pub signals: Vec<RoadId>,
    /// The ways that name a node which the extract lacks.
    pub cut_ways: usize,
}

/// What a node is to the links that pass it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum NodeUse {
    Unused,
    Bend,
    Junction,
    Signals,
    Barrier,
}

struct Builder<'a> {
    extract: &'a Extract,
    /// These two are by node.
    uses: Vec<NodeUse>,
    junctions: Vec<Option<JunctionId>>,
    heeds_signals: bool,
    map: StreetMap,
}

pub fn driving_time(metres: f64, kilometres_an_hour: f64) -> Duration {
    Duration::from_fractional_seconds(metres * SECONDS_PER_METRE_AT_1_KMH / kilometres_an_hour)
}

/// The links come in order of their ways' ids.
pub fn build(extract: &Extract, heeds_signals: bool) -> StreetMap {
    let nodes = &extract.nodes;
    let look_up = |ways: &[OsmWay]| {
        let mut found = Rows::default();
        for way in ways {
            found.push_row(way.nodes.iter().map(|id| nodes.find(*id)));
        }
        found
    };
    let found: Vec<Rows<Option<NodeIndex>>> = extract.ways.par_chunks(WAYS_AT_ONCE).map(look_up).collect();
    let mut uses = vec![NodeUse::Unused; nodes.len()];
    for node in found.iter().flat_map(Rows::items).flatten() {
        uses[node.index()] = if uses[node.index()] == NodeUse::Unused { NodeUse::Bend } else { NodeUse::Junction };
    }
    let signals = extract.signals.keys().filter(|_| heeds_signals).map(|id| (id, NodeUse::Signals));
    for (id, special) in signals.chain(extract.barriers.keys().map(|id| (id, NodeUse::Barrier))) {
        if let Some(node) = nodes.find(*id) {
            uses[node.index()] = special;
        }
    }
    let map = StreetMap { streets: Streets { space: Space::Globe, ..Streets::default() }, ..StreetMap::default() };
    let mut builder = Builder { extract, uses, junctions: vec![None; nodes.len()], heeds_signals, map };
    for (way, nodes) in extract.ways.iter().zip(found.iter().flat_map(Rows::iter)) {
        builder.add_way(way, nodes);
    }

    builder.map
}

impl Builder<'_> {
    fn add_way(&mut self, way: &OsmWay, nodes: &[Option<NodeIndex>]) {
        let mut stretch: Vec<NodeIndex> = Vec::with_capacity(nodes.len());
        self.map.cut_ways += usize::from(nodes.contains(&None));
        for &node in nodes {
            stretch.extend(node);
            if node.is_none_or(|node| self.uses[node.index()] > NodeUse::Bend) {
                self.add_stretch(way, &stretch);
                stretch.clear();
                stretch.extend(node);
            }
        }
        self.add_stretch(way, &stretch);
    }

    fn add_stretch(&mut self, way: &OsmWay, stretch: &[NodeIndex]) {
        let &[first, .., last] = stretch else { return };
        let ends = [self.end(way, first, 0), self.end(way, last, 1)];
        let course: Vec<Point> = stretch.iter().map(|node| self.extract.nodes.point(*node)).collect();
        let added = self.add(link(way, ends, Space::Globe.length(&course)), &course[1..course.len() - 1]);
        for (road, head) in added.roads().into_iter().zip([last, first]) {
            let signals = || self.extract.signals.get(&self.extract.nodes.id(head));
            if self.heeds_signals
                && self.uses[head.index()] >= NodeUse::Signals
                && signals().is_some_and(|at| at[road.direction()])
            {
                self.map.signals.push(road);
            }
        }
        if let Some(closures) = &way.rules.closures {
            self.add_hours(added, &way.rules, closures);
        }
    }

    fn add(&mut self, link: Link, bends: &[Point]) -> LinkId {
        self.map.streets.bends.push_row(bends.iter().copied());
        self.map.streets.links.push(link);
        LinkId::new(self.map.streets.links.len() - 1)
    }

    fn add_hours(&mut self, link: LinkId, rules: &WayRules, [walk, ride, drive]: &[[Closures; 2]; 3]) {
        let own = self.map.streets.links[link.index()].clone();
        for (way, road) in link.roads().into_iter().enumerate() {
            let cycle = if own.is_pushed[way] { &walk[way] } else { &ride[way] };
            self.map.hours.extend(walk[way].on(road, Layer::Walk, true));
            self.map.hours.extend(cycle.on(road, Layer::Bicycle, own.is_pushed[way]));
            self.map.hours.extend(drive[way].on(road, Layer::Street, false));
        }
        // For the hours at which it may not be ridden, a second link is for pushing.
        let pushing = [0, 1].map(|way| {
            if ride[way].is_empty() || !rules.takes_bicycles {
                Access::No
            } else {
                rules.access[Layer::Walk as usize][way]
            }
        });
        if pushing != [Access::No; 2] {
            let bends = self.map.streets.bends[link.index()].to_vec();
            let beside = self
                .add(Link { access: [[Access::No; 2], pushing, [Access::No; 2]], is_pushed: [true; 2], ..own }, &bends);
            let roads = beside.roads().into_iter().zip(walk);
            self.map.hours.extend(roads.filter_map(|(road, closures)| closures.on(road, Layer::Bicycle, true)));
        }
    }

    /// A way meets a barrier through a link of no length, which admits only those whom the barrier does.
    fn end(&mut self, way: &OsmWay, node: NodeIndex, side: usize) -> JunctionId {
        let (id, at) = (self.extract.nodes.id(node), self.extract.nodes.point(node));
        let junctions = &mut self.map.streets.junctions;
        let mut new_junction = || {
            junctions.push(Junction { id: Id::Number(id), at });
            JunctionId::new(junctions.len() - 1)
        };
        let shared = *self.junctions[node.index()].get_or_insert_with(&mut new_junction);
        if self.uses[node.index()] != NodeUse::Barrier {
            return shared;
        }
        let Barrier { passage, closures } = &self.extract.barriers[&id];
        let own = new_junction();
        let mut gate =
            Link { has_kerb: false, ..link(way, if side == 0 { [shared, own] } else { [own, shared] }, 0.0) };
        for (access, most) in gate.access.iter_mut().zip(passage) {
            *access = access.map(|access| access.min(*most));
        }
        for road in self.add(gate, &[]).roads() {
            let layers = Layer::ALL.into_iter().zip(closures);
            self.map
                .hours
                .extend(layers.filter_map(|(layer, closures)| closures.on(road, layer, layer != Layer::Street)));
        }
        own
    }
}

fn link(OsmWay { id, name, rules, .. }: &OsmWay, ends: [JunctionId; 2], metres: f64) -> Link {
    let [walk, ride, drive] = rules.access;
    let is_pushed = [0, 1].map(|way| rules.takes_bicycles && ride[way] == Access::No && walk[way] != Access::No);
    Link {
        id: Id::Number(*id),
        name: name.clone(),
        ends,

        bearings: None,
        metres,
        access: [walk, [0, 1].map(|way| if is_pushed[way] { walk[way] } else { ride[way] }), drive],
        free_flow: rules.speed.map(|speed| driving_time(metres, speed)),
        classes: Classes::ALL,
        has_kerb: rules.has_kerb,
        is_pushed,
        is_ferry: rules.ferry.is_some(),
    }
}

/// The links of a way.
pub fn links_of(streets: &Streets, way: i64) -> std::ops::Range<usize> {
    let before = |id: i64| streets.links.partition_point(|link| link.id < Id::Number(id));
    before(way)..before(way.saturating_add(1))
}
