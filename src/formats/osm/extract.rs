//! What routing keeps of an extract's nodes, ways and relations, whichever format they came in.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::nodes::Nodes;
use super::tags::{Barrier, Reading, RestrictionKind, Tags, WayRules};
use crate::formats::skipped::Skipped;
use crate::network::{Place, Point};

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
    /// In [`Extract::way_nodes`]. None follows itself.
    pub nodes: Range<usize>,
    pub rules: WayRules,
}

pub struct Restriction {
    pub id: i64,
    pub kind: RestrictionKind,
    pub members: Arc<[Member]>,
}

struct TaggedLot {
    id: String,
    name: Option<Arc<str>>,
    nodes: Vec<i64>,
    ways: Vec<i64>,
}

/// A way that is no street, but may be a side of an area.
struct Outline {
    id: i64,
    /// As [`OsmWay::nodes`].
    nodes: Range<usize>,
}

#[derive(Default)]
pub struct Extract {
    date: Option<Date>,
    pub nodes: Nodes,
    /// These two are by node.
    pub barriers: FxHashMap<i64, Barrier>,
    pub signals: FxHashMap<i64, [bool; 2]>,
    pub ways: Vec<OsmWay>,
    pub way_nodes: Vec<i64>,
    pub restrictions: Vec<Restriction>,
    /// The tags that could not be honoured.
    pub skipped: Skipped,
    names: FxHashSet<Arc<str>>,
    lots: Vec<TaggedLot>,
    outlines: Vec<Outline>,
    /// The sides of squares and platforms that are relations, without their nodes.
    sides: Vec<OsmWay>,
}

impl Extract {
    /// Its conditional tags are read for the `date`.
    pub fn new(date: Option<Date>) -> Extract {
        Extract { date, ..Extract::default() }
    }

    pub fn add_node(&mut self, id: i64, at: Point, tags: Tags<'_>) {
        self.nodes.add(id, at);
        if !tags.0.is_empty() {
            let barrier = tags.barrier(&mut Reading::new(self.date, &mut self.skipped, "node", id));
            self.barriers.extend(barrier.map(|barrier| (id, barrier)));
            self.signals.extend(tags.signals().map(|directions| (id, directions)));
            if tags.is_park_and_ride() {
                self.add_lot(format!("node/{id}"), tags, vec![id], Vec::new());
            }
        }
    }

    pub fn add_way(&mut self, id: i64, nodes: impl Iterator<Item = i64>, tags: Tags<'_>) {
        if tags.is_park_and_ride() {
            self.add_lot(format!("way/{id}"), tags, Vec::new(), vec![id]);
        }
        let (start, mut last) = (self.way_nodes.len(), None);
        self.way_nodes.extend(nodes.filter(|node| last.replace(*node) != Some(*node)));
        let nodes = start..self.way_nodes.len();
        match tags.way_rules(&mut Reading::new(self.date, &mut self.skipped, "way", id)) {
            Some(rules) => self.ways.push(OsmWay { id, name: street_name(tags, &mut self.names), nodes, rules }),
            None => self.outlines.push(Outline { id, nodes }),
        }
    }

    pub fn add_relation(&mut self, id: i64, members: Vec<Member>, tags: Tags<'_>) {
        let mut reading = Reading::new(self.date, &mut self.skipped, "relation", id);
        let members: Arc<[Member]> = members.into();
        let of_kind = |kind| members.iter().filter(move |member| member.kind == kind);
        let kinds = tags.restrictions(&mut reading).into_iter();
        self.restrictions.extend(kinds.map(|kind| Restriction { id, kind, members: members.clone() }));
        if tags.is("type", &["multipolygon"])
            && let Some(rules) = tags.way_rules(&mut reading)
        {
            let name = street_name(tags, &mut self.names);
            let side = |way: &Member| OsmWay { id: way.id, name: name.clone(), nodes: 0..0, rules: rules.clone() };
            self.sides.extend(of_kind(Element::Way).map(side));
        }
        if tags.is_park_and_ride() {
            let outer = |kind| of_kind(kind).filter(|member| member.role != "inner").map(|member| member.id).collect();
            self.add_lot(format!("relation/{id}"), tags, outer(Element::Node), outer(Element::Way));
        }
    }

    fn add_lot(&mut self, id: String, tags: Tags<'_>, nodes: Vec<i64>, ways: Vec<i64>) {
        self.lots.push(TaggedLot { id, name: tags.get("name").map(Into::into), nodes, ways });
    }

    pub fn append(&mut self, mut other: Extract) {
        self.nodes.append(other.nodes);
        self.barriers.extend(other.barriers);
        self.signals.extend(other.signals);

        self.restrictions.append(&mut other.restrictions);
        self.skipped.append(other.skipped);
        self.lots.append(&mut other.lots);
        let shift = self.way_nodes.len();
        let of_ways = other.ways.iter_mut().map(|way| &mut way.nodes);
        for nodes in of_ways.chain(other.outlines.iter_mut().map(|outline| &mut outline.nodes)) {
            *nodes = nodes.start + shift..nodes.end + shift;
        }
        self.ways.append(&mut other.ways);
        self.outlines.append(&mut other.outlines);
        self.way_nodes.append(&mut other.way_nodes);
        self.sides.append(&mut other.sides);
    }

    /// Once all has been added: puts it in order of id, and follows relations to their ways. Joined extracts repeat the
    /// elements along their seam.
    pub fn complete(&mut self) {
        self.nodes.sort();
        self.nodes.name_by_place(self.way_nodes.iter_mut());
        self.outlines.sort_by_key(|outline| (outline.id, Reverse(outline.nodes.len())));
        self.outlines.dedup_by_key(|outline| outline.id);
        self.sort_ways();
        let mut sides = std::mem::take(&mut self.sides);
        // A side that is a street keeps its own rules.
        sides.retain(|side| self.street(side.id).is_none());
        for side in &mut sides {
            side.nodes = self.nodes_of(side.id);
        }
        self.ways.extend(sides.into_iter().filter(|side| !side.nodes.is_empty()));
        self.sort_ways();
        self.lots.sort_by(|a, b| a.id.cmp(&b.id));
        self.lots.dedup_by(|a, b| a.id == b.id);
    }

    fn sort_ways(&mut self) {
        let order = |way: &OsmWay| (way.id, Reverse(way.nodes.len()));
        if !self.ways.is_sorted_by_key(order) {
            self.ways.sort_by_cached_key(order);
        }
        self.ways.dedup_by_key(|way| way.id);
    }

    fn street(&self, id: i64) -> Option<&OsmWay> {
        Some(&self.ways[self.ways.binary_search_by_key(&id, |way| way.id).ok()?])
    }

    /// None, for a way that the extract lacks.
    fn nodes_of(&self, way: i64) -> Range<usize> {
        match (self.street(way), self.outlines.binary_search_by_key(&way, |outline| outline.id)) {
            (Some(street), _) => street.nodes.clone(),
            (None, Ok(outline)) => self.outlines[outline].nodes.clone(),
            (None, Err(_)) => 0..0,
        }
    }

    /// Each at the middle of its nodes.
    pub fn lots(&self, skipped: &mut Skipped) -> Vec<Place> {
        let mut places = Vec::new();
        for lot in &self.lots {
            match self.middle(lot) {
                Some(at) => places.push(Place::park_and_ride(lot.id.as_str().into(), lot.name.clone(), at)),
                None => skipped.add("no node in the extract", || lot.id.clone()),
            }
        }
        places
    }

    fn middle(&self, lot: &TaggedLot) -> Option<Point> {
        let mut nodes: Vec<i64> = lot
            .nodes
            .iter()
            .chain(lot.ways.iter().flat_map(|way| &self.way_nodes[self.nodes_of(*way)]))
            .copied()
            .collect();
        nodes.sort_unstable();
        nodes.dedup();
        let mut points = nodes.into_iter().filter_map(|node| Some(self.nodes.point(self.nodes.find(node)?)));
        let mut mean = points.next()?;
        for (point, count) in points.zip(2..) {
            mean = mean.towards(point, 1.0 / f64::from(count));
        }
        Some(mean)
    }
}

/// The ways of one street share it.
fn street_name(tags: Tags<'_>, known: &mut FxHashSet<Arc<str>>) -> Option<Arc<str>> {
    let name = tags.get("name").or(tags.get("ref"))?;
    if !known.contains(name) {
        known.insert(name.into());
    }
    known.get(name).cloned()
}
