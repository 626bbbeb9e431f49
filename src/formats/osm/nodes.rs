//! Where an extract's nodes lie.

use rustc_hash::FxHashMap;

use crate::base::index_type;
use crate::network::Point;

/// OpenStreetMap's own precision.
const UNITS_PER_DEGREE: f64 = 1e7;
/// A node with no id gets one below this, which spells its place.
const NAMELESS: i64 = -(1 << 60);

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
pub struct Nodes(Vec<NodePoint>);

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
        self.0.len()
    }

    pub fn add(&mut self, id: i64, at: Point) {
        self.0.push(NodePoint::new(id, at));
    }

    /// For a point of a way's geometry. Gives an id that is the same for all at that place.
    pub fn add_nameless(&mut self, at: Point) -> i64 {
        let id = NodePoint::new(0, at).id_by_place();
        self.add(id, at);
        id
    }

    pub fn append(&mut self, mut other: Nodes) {
        self.0.append(&mut other.0);
    }

    /// All that follows needs this first.
    pub fn sort(&mut self) {
        self.0.sort_unstable();
        self.0.dedup_by_key(|node| node.id);
    }

    /// Gives each of some nodes that had no id that of a node at its place, if there is one.
    pub fn name_by_place<'a>(&self, ids: impl Iterator<Item = &'a mut i64>) {
        let (nameless, named) = self.0.split_at(self.0.partition_point(|node| node.id < NAMELESS));
        if !nameless.is_empty() {
            let names: FxHashMap<i64, i64> = named.iter().map(|node| (node.id_by_place(), node.id)).collect();
            ids.for_each(|id| *id = names.get(id).copied().unwrap_or(*id));
        }
    }

    /// `None` for a node beyond the extract's edge.
    pub fn find(&self, id: i64) -> Option<NodeIndex> {
        self.0.binary_search_by_key(&id, |known| known.id).ok().map(NodeIndex::new)
    }

    pub fn id(&self, node: NodeIndex) -> i64 {
        self.0[node.index()].id
    }

    pub fn point(&self, node: NodeIndex) -> Point {
        let NodePoint { lon, lat, .. } = self.0[node.index()];
        Point { x: f64::from(lon) / UNITS_PER_DEGREE, y: f64::from(lat) / UNITS_PER_DEGREE }
    }
}
