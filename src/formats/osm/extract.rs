//! What routing keeps of an extract's nodes, ways and relations, whichever format they came in.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::tags::{Passage, Tags, WayRules};
use crate::network::{Place, Point};

/// OpenStreetMap's own precision.
const UNITS_PER_DEGREE: f64 = 1e7;

#[derive(Clone, Copy, PartialEq)]
pub enum Element {
    Node,
    Way,
    Relation,
}

pub struct Member {
    pub kind: Element,
    pub id: i64,
    pub role: String,
}

pub struct OsmWay {
    pub id: i64,
    pub name: Option<Arc<str>>,
    pub nodes: Vec<i64>,
    pub rules: WayRules,
}

pub struct Restriction {
    pub id: i64,
    /// Such as `no_left_turn`. `None` where it holds only under some condition.
    pub kind: Option<String>,
    pub members: Vec<Member>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NodePoint {
    id: i64,
    lon: i32,
    lat: i32,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct WayStart {
    way: i64,
    node: i64,
}

struct TaggedLot {
    id: String,
    name: Option<Arc<str>>,
    nodes: Vec<i64>,
    ways: Vec<i64>,
}

#[derive(Default)]
pub struct Extract {
    nodes: Vec<NodePoint>,
    /// By node.
    pub barriers: FxHashMap<i64, Passage>,
    pub ways: Vec<OsmWay>,
    pub restrictions: Vec<Restriction>,
    lots: Vec<TaggedLot>,
    /// The first node of every way, which is enough to place a lot that is drawn as a relation.
    way_starts: Vec<WayStart>,
}

impl Extract {
    pub fn add_node(&mut self, id: i64, at: Point, tags: Tags<'_>) {
        let [lon, lat] = [at.x, at.y].map(|degrees| (degrees * UNITS_PER_DEGREE).round() as i32);
        self.nodes.push(NodePoint { id, lon, lat });
        if !tags.0.is_empty() {
            self.barriers.extend(tags.barrier().map(|passage| (id, passage)));
            if tags.is_park_and_ride() {
                self.add_lot(format!("node/{id}"), tags, vec![id], Vec::new());
            }
        }
    }

    pub fn add_way(&mut self, id: i64, nodes: impl Iterator<Item = i64>, tags: Tags<'_>) {
        let mut nodes: Vec<i64> = nodes.collect();
        nodes.dedup();
        self.way_starts.extend(nodes.first().map(|&node| WayStart { way: id, node }));
        if tags.is_park_and_ride() {
            self.add_lot(format!("way/{id}"), tags, nodes.clone(), Vec::new());
        }
        if let Some(rules) = tags.way_rules() {
            self.ways.push(OsmWay { id, name: tags.get("name").or(tags.get("ref")).map(Into::into), nodes, rules });
        }
    }

    pub fn add_relation(&mut self, id: i64, members: Vec<Member>, tags: Tags<'_>) {
        let of_kind = |kind| members.iter().filter(|member| member.kind == kind).map(|member| member.id).collect();
        if tags.is_park_and_ride() {
            self.add_lot(format!("relation/{id}"), tags, of_kind(Element::Node), of_kind(Element::Way));
        }
        if let Some(kind) = tags.restriction() {
            self.restrictions.push(Restriction { id, kind: kind.map(str::to_owned), members });
        }
    }

    fn add_lot(&mut self, id: String, tags: Tags<'_>, nodes: Vec<i64>, ways: Vec<i64>) {
        self.lots.push(TaggedLot { id, name: tags.get("name").map(Into::into), nodes, ways });
    }

    pub fn append(&mut self, mut other: Extract) {
        self.nodes.append(&mut other.nodes);
        self.barriers.extend(other.barriers);
        self.ways.append(&mut other.ways);
        self.restrictions.append(&mut other.restrictions);
        self.lots.append(&mut other.lots);
        self.way_starts.append(&mut other.way_starts);
    }

    /// Puts all in order of id, once it has all been added. Joined extracts repeat the elements along their seam.
    pub fn sort(&mut self) {
        self.nodes.sort_unstable();
        self.nodes.dedup_by_key(|node| node.id);
        self.way_starts.sort_unstable();
        self.ways.sort_by_key(|way| (way.id, std::cmp::Reverse(way.nodes.len())));
        self.ways.dedup_by_key(|way| way.id);
        self.lots.sort_by(|a, b| a.id.cmp(&b.id));
        self.lots.dedup_by(|a, b| a.id == b.id);
    }

    /// `None` for a node beyond the extract's edge.
    pub fn point(&self, node: i64) -> Option<Point> {
        let NodePoint { lon, lat, .. } = self.nodes[self.nodes.binary_search_by_key(&node, |known| known.id).ok()?];
        Some(Point { x: f64::from(lon) / UNITS_PER_DEGREE, y: f64::from(lat) / UNITS_PER_DEGREE })
    }

    /// Each at the middle of its nodes.
    pub fn lots(&self) -> Vec<Place> {
        let place =
            |lot: &TaggedLot| Some(Place::park_and_ride(lot.id.as_str().into(), lot.name.clone(), self.middle(lot)?));
        self.lots.iter().filter_map(place).collect()
    }

    fn middle(&self, lot: &TaggedLot) -> Option<Point> {
        let first_node =
            |way: &i64| Some(self.way_starts[self.way_starts.binary_search_by_key(way, |start| start.way).ok()?].node);
        let mut nodes: Vec<i64> = lot.nodes.iter().copied().chain(lot.ways.iter().filter_map(first_node)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let mut points = nodes.into_iter().filter_map(|node| self.point(node));
        let mut mean = points.next()?;
        for (point, count) in points.zip(2..) {
            mean = mean.towards(point, 1.0 / f64::from(count));
        }
        Some(mean)
    }
}
