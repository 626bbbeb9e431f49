//! What routing keeps of an extract's nodes, ways and relations, whichever format they came in.

use std::sync::Arc;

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

pub struct Way {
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

struct TaggedLot {
    id: String,
    name: Option<Arc<str>>,
    nodes: Vec<i64>,
    ways: Vec<i64>,
}

#[derive(Default)]
pub struct Extract {
    /// Each with its longitude and latitude.
    nodes: Vec<(i64, [i32; 2])>,
    pub barriers: Vec<(i64, Passage)>,
    pub ways: Vec<Way>,
    pub restrictions: Vec<Restriction>,
    lots: Vec<TaggedLot>,
    /// The first node of every way, which is enough to place a lot that is drawn as a relation.
    way_starts: Vec<(i64, i64)>,
}

impl Extract {
    pub fn add_node(&mut self, id: i64, at: Point, tags: Tags<'_>) {
        self.nodes.push((id, [at.x, at.y].map(|degrees| (degrees * UNITS_PER_DEGREE).round() as i32)));
        if !tags.0.is_empty() {
            self.barriers.extend(tags.barrier().map(|passage| (id, passage)));
            self.add_lot(tags, || (format!("node/{id}"), vec![id], Vec::new()));
        }
    }

    pub fn add_way(&mut self, id: i64, nodes: impl Iterator<Item = i64>, tags: Tags<'_>) {
        let mut nodes: Vec<i64> = nodes.collect();
        nodes.dedup();
        self.way_starts.extend(nodes.first().map(|first| (id, *first)));
        self.add_lot(tags, || (format!("way/{id}"), nodes.clone(), Vec::new()));
        if let Some(rules) = tags.way_rules() {
            self.ways.push(Way { id, name: tags.get("name").or(tags.get("ref")).map(Into::into), nodes, rules });
        }
    }

    pub fn add_relation(&mut self, id: i64, members: Vec<Member>, tags: Tags<'_>) {
        let of_kind = |kind| members.iter().filter(|member| member.kind == kind).map(|member| member.id).collect();
        self.add_lot(tags, || (format!("relation/{id}"), of_kind(Element::Node), of_kind(Element::Way)));
        if let Some(kind) = tags.restriction() {
            self.restrictions.push(Restriction { id, kind: kind.map(str::to_owned), members });
        }
    }

    fn add_lot(&mut self, tags: Tags<'_>, parts: impl FnOnce() -> (String, Vec<i64>, Vec<i64>)) {
        if tags.is_park_and_ride() {
            let (id, nodes, ways) = parts();
            self.lots.push(TaggedLot { id, name: tags.get("name").map(Into::into), nodes, ways });
        }
    }

    pub fn append(&mut self, mut other: Extract) {
        self.nodes.append(&mut other.nodes);
        self.barriers.append(&mut other.barriers);
        self.ways.append(&mut other.ways);
        self.restrictions.append(&mut other.restrictions);
        self.lots.append(&mut other.lots);
        self.way_starts.append(&mut other.way_starts);
    }

    /// Puts all in order of id, once it has all been added. Joined extracts repeat the elements along their seam.
    pub fn sort(&mut self) {
        self.nodes.sort_unstable();
        self.nodes.dedup_by_key(|(id, _)| *id);
        self.way_starts.sort_unstable();
        self.ways.sort_by_key(|way| (way.id, std::cmp::Reverse(way.nodes.len())));
        self.ways.dedup_by_key(|way| way.id);
        self.lots.sort_by(|a, b| a.id.cmp(&b.id));
        self.lots.dedup_by(|a, b| a.id == b.id);
    }

    /// `None` for a node beyond the extract's edge.
    pub fn point(&self, node: i64) -> Option<Point> {
        let [x, y] = self.nodes[self.nodes.binary_search_by_key(&node, |(id, _)| *id).ok()?].1;
        Some(Point { x: f64::from(x) / UNITS_PER_DEGREE, y: f64::from(y) / UNITS_PER_DEGREE })
    }

    /// Each at the middle of its nodes.
    pub fn lots(&self) -> Vec<Place> {
        let start = |way: &i64| Some(self.way_starts[self.way_starts.binary_search_by_key(way, |(id, _)| *id).ok()?].1);
        let lot = |lot: &TaggedLot| {
            let mut nodes: Vec<i64> = lot.nodes.iter().copied().chain(lot.ways.iter().filter_map(start)).collect();
            nodes.sort_unstable();
            nodes.dedup();
            let points = nodes.into_iter().filter_map(|node| self.point(node)).zip(1..);
            let (at, _) =
                points.reduce(|(mean, _), (next, count)| (mean.towards(next, 1.0 / f64::from(count)), count))?;
            Some(Place::park_and_ride(lot.id.as_str().into(), lot.name.clone(), at))
        };
        self.lots.iter().filter_map(lot).collect()
    }
}
