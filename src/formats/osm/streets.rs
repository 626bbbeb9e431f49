//! From ways to links, which end where ways meet, at barriers, at signals that take time, and at the extract's edge.

use super::extract::{Extract, OsmWay};
use super::nodes::NodeIndex;
use super::tags::{Barrier, Closures, WayRules};
use crate::base::{Duration, Id, Rows};
use crate::network::{
    Access, Classes, Junction, JunctionId, Layer, Link, LinkId, Point, RoadHours, RoadId, Space, Streets,
};

const SECONDS_PER_METRE_AT_1_KMH: f64 = 3.6;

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

/// A node of a way that the extract has.
#[derive(Clone, Copy)]
struct WayNode {
    index: NodeIndex,
    /// From the one before it.
    metres: f64,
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
    let found = Rows::on_all_threads(extract.ways.len(), |way, found| {
        let mut last = None;
        for id in &extract.way_nodes[extract.ways[way].nodes.clone()] {
            let node = nodes.find_near(*id, last);
            let metres =
                last.zip(node).map_or(0.0, |(last, node)| Space::Globe.metres(nodes.point(last), nodes.point(node)));
            found.push(node.map(|index| WayNode { index, metres }));
            last = node;
        }
    });
    let mut uses = vec![NodeUse::Unused; nodes.len()];
    for WayNode { index: node, .. } in found.items().iter().flatten() {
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
    for (way, nodes) in extract.ways.iter().zip(found.iter()) {
        builder.add_way(way, nodes);
    }

    builder.map
}

impl Builder<'_> {
    fn add_way(&mut self, way: &OsmWay, nodes: &[Option<WayNode>]) {
        self.map.cut_ways += usize::from(nodes.iter().any(Option::is_none));
        for known in nodes.split(Option::is_none) {
            let mut start = 0;
            for (place, node) in known.iter().flatten().enumerate() {
                if self.uses[node.index.index()] > NodeUse::Bend || place + 1 == known.len() {
                    self.add_stretch(way, &known[start..=place]);
                    start = place;
                }
            }
        }
    }

    fn add_stretch(&mut self, way: &OsmWay, stretch: &[Option<WayNode>]) {
        let [Some(first), between @ .., Some(last)] = stretch else { return };
        let (first, last, nodes) = (first.index, last.index, &self.extract.nodes);
        let ends = [first, last].map(|node| self.end(node));
        self.add_gate(way, first, ends[0], 0);
        let metres = stretch[1..].iter().flatten().map(|node| node.metres).sum();
        let added = self.add(link(way, ends, metres), between.iter().flatten().map(|node| nodes.point(node.index)));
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
        self.add_gate(way, last, ends[1], 1);
    }

    fn add(&mut self, link: Link, bends: impl IntoIterator<Item = Point>) -> LinkId {
        self.map.streets.bends.push_row(bends);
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
                .add(Link { access: [[Access::No; 2], pushing, [Access::No; 2]], is_pushed: [true; 2], ..own }, bends);
            let roads = beside.roads().into_iter().zip(walk);
            self.map.hours.extend(roads.filter_map(|(road, closures)| closures.on(road, Layer::Bicycle, true)));
        }
    }

    /// At a barrier, each link ends in a junction of its own.
    fn end(&mut self, node: NodeIndex) -> JunctionId {
        let (nodes, junctions) = (&self.extract.nodes, &mut self.map.streets.junctions);
        let mut new_junction = || {
            junctions.push(Junction { id: Id::Number(nodes.id(node)), at: nodes.point(node) });
            JunctionId::new(junctions.len() - 1)
        };
        let shared = *self.junctions[node.index()].get_or_insert_with(&mut new_junction);
        if self.uses[node.index()] == NodeUse::Barrier { new_junction() } else { shared }
    }

    /// A way meets a barrier through a link of no length, which admits only those whom the barrier does.
    fn add_gate(&mut self, way: &OsmWay, node: NodeIndex, own: JunctionId, side: usize) {
        let Some(shared) = self.junctions[node.index()].filter(|shared| *shared != own) else { return };
        let Barrier { passage, closures } = &self.extract.barriers[&self.extract.nodes.id(node)];
        let mut gate =
            Link { has_kerb: false, ..link(way, if side == 0 { [shared, own] } else { [own, shared] }, 0.0) };
        for (access, most) in gate.access.iter_mut().zip(passage) {
            *access = access.map(|access| access.min(*most));
        }
        for road in self.add(gate, []).roads() {
            let layers = Layer::ALL.into_iter().zip(closures);
            self.map
                .hours
                .extend(layers.filter_map(|(layer, closures)| closures.on(road, layer, layer != Layer::Street)));
        }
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
