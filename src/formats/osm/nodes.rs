//! Where an extract's nodes lie.

use rustc_hash::FxHashMap;

use crate::base::index_type;
use crate::network::Point;

/// OpenStreetMap's own precision.
const UNITS_PER_DEGREE: f64 = 1e7;
/// A node with no id gets one below this, which spells its place.
const NAMELESS: i64 = -(1 << 60);

const PAGE: usize = 32;

index_type!(
    /// A node's place in the order of ids.
    NodeIndex
);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NodePoint {
    id: i64,
    lon: i32,
    lat: i32,
}

#[derive(Default)]
pub struct Nodes {
    all: Vec<NodePoint>,
    /// The first id of each page. A search of these stays in the processor's cache.
    firsts: Vec<i64>,
}

impl NodePoint {
    fn new(id: i64, at: Point) -> NodePoint {
        let [lon, lat] = [at.x, at.y].map(|degrees| (degrees * UNITS_PER_DEGREE).round() as i32);
        NodePoint { id, lon, lat }
    }

    fn id_by_place(&self) -> i64 {
        i64::MIN
            + ((i64::from(self.lat) + (90.0 * UNITS_PER_DEGREE) as i64) << 32 | i64::from(self.lon.cast_unsigned()))
    }
}

impl Nodes {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn add(&mut self, id: i64, at: Point) {
        self.all.push(NodePoint::new(id, at));
    }

    /// For a point of a way's geometry. Gives an id that is the same for all at that place.
    pub fn add_nameless(&mut self, at: Point) -> i64 {
        let id = NodePoint::new(0, at).id_by_place();
        self.add(id, at);
        id
    }

    pub fn append(&mut self, mut other: Nodes) {
        self.all.append(&mut other.all);
    }

    /// All that follows needs this first.
    pub fn sort(&mut self) {
        self.all.sort_unstable();
        self.all.dedup_by_key(|node| node.id);
        self.firsts = self.all.iter().step_by(PAGE).map(|node| node.id).collect();
    }

    /// Gives each of some nodes that had no id that of a node at its place, if there is one.
    pub fn name_by_place<'a>(&self, ids: impl Iterator<Item = &'a mut i64>) {
        let (nameless, named) = self.all.split_at(self.all.partition_point(|node| node.id < NAMELESS));
        if !nameless.is_empty() {
            let names: FxHashMap<i64, i64> = named.iter().map(|node| (node.id_by_place(), node.id)).collect();
            ids.for_each(|id| *id = names.get(id).copied().unwrap_or(*id));
        }
    }

    /// `None` for a node beyond the extract's edge.
    pub fn find(&self, id: i64) -> Option<NodeIndex> {
        self.find_on(self.firsts.partition_point(|first| *first <= id).checked_sub(1)?, id)
    }

    /// The same, and quicker on the page of a `known` one, as many of a way's nodes are.
    pub fn find_near(&self, id: i64, known: Option<NodeIndex>) -> Option<NodeIndex> {
        known.and_then(|known| self.find_on(known.index() / PAGE, id)).or_else(|| self.find(id))
    }

    fn find_on(&self, page: usize, id: i64) -> Option<NodeIndex> {
        let on_page = &self.all[page * PAGE..self.all.len().min((page + 1) * PAGE)];
        let place = on_page.iter().filter(|node| node.id < id).count();
        on_page.get(place).is_some_and(|node| node.id == id).then(|| NodeIndex::new(page * PAGE + place))
    }

    pub fn id(&self, node: NodeIndex) -> i64 {
        self.all[node.index()].id
    }

    pub fn point(&self, node: NodeIndex) -> Point {
        let NodePoint { lon, lat, .. } = self.all[node.index()];
        Point { x: f64::from(lon) / UNITS_PER_DEGREE, y: f64::from(lat) / UNITS_PER_DEGREE }
    }
}
