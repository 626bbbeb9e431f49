//! The part of a customisable contraction hierarchy (Dibbelt, Strasser and Wagner) that no weight affects.

use std::borrow::Cow;

use super::dissection;
use crate::base::Rows;
use crate::network::{EdgeKind, Graph, Point, View};
use crate::search::overlay::{Overlay, ThroughRoad, VertexId};

pub const NO_PARENT: u32 = u32::MAX;

/// Vertices are numbered by rank here: the order in which they are contracted.
pub struct Hierarchy {
    /// By vertex.
    ranks: Vec<u32>,
    /// By rank: its higher neighbours, in order. They all neighbour each other, and all are its ancestors.
    pub up: Rows<u32>,
    /// By rank: its lowest higher neighbour.
    pub parents: Vec<u32>,
    /// Only a small hierarchy keeps its [lower neighbours](Hierarchy::lower_neighbours).
    down: Option<Rows<LowerNeighbour>>,
}

#[derive(Clone, Copy)]
pub struct LowerNeighbour {
    pub low: u32,
    /// From there, as a place in [`Hierarchy::up`].
    pub arc: u32,
}

impl Hierarchy {
    pub fn new(overlay: &Overlay, graph: &Graph, with_rides: bool) -> Hierarchy {
        let neighbours = neighbours(overlay, graph, with_rides);
        let points: Vec<Point> = overlay.vertex_nodes().iter().map(|node| View::plain(graph).point(*node)).collect();
        let order = dissection::order(&neighbours, &points, &top_speeds(overlay, graph));
        drop(points);
        Hierarchy::in_order(&neighbours, &order)
    }

    /// Of any graph. `neighbours` is symmetric, and `order` has its vertices from the first to be contracted.
    pub fn in_order(neighbours: &Rows<u32>, order: &[u32]) -> Hierarchy {
        let mut ranks = vec![0; order.len()];
        for (vertex, rank) in order.iter().zip(0..) {
            ranks[*vertex as usize] = rank;
        }

        let mut up = Rows::<u32>::default();
        let mut parents = Vec::with_capacity(order.len());
        // Each rank's children are a list: its last, and the one before each.
        let [mut last_child, mut sibling] = [(); 2].map(|()| vec![NO_PARENT; order.len()]);
        let mut higher = Vec::new();
        for (rank, vertex) in order.iter().enumerate() {
            let mut child = last_child[rank];
            while child != NO_PARENT {
                higher.extend_from_slice(&up[child as usize][1..]);
                child = sibling[child as usize];
            }
            let own = neighbours[*vertex as usize].iter().map(|next| ranks[*next as usize]);
            higher.extend(own.filter(|next| *next as usize > rank));
            // The stable sort merges the runs that the children left.
            higher.sort();
            higher.dedup();
            parents.push(higher.first().copied().unwrap_or(NO_PARENT));
            if let Some(parent) = higher.first() {
                sibling[rank] = std::mem::replace(&mut last_child[*parent as usize], rank as u32);
            }
            up.push_row(higher.drain(..));
        }
        let down = (!is_large(up.len())).then(|| lower_neighbours(&up));
        Hierarchy { ranks, up, parents, down }
    }

    /// By rank. They take twice the room of [`Hierarchy::up`], and only a customisation reads them.
    pub fn lower_neighbours(&self) -> Cow<'_, Rows<LowerNeighbour>> {
        self.down.as_ref().map_or_else(|| Cow::Owned(lower_neighbours(&self.up)), Cow::Borrowed)
    }

    #[inline]
    pub fn rank(&self, vertex: VertexId) -> u32 {
        self.ranks[vertex.index()]
    }
}

/// Whether room counts for more than speed, in a hierarchy of so many vertices. The tests' towns are small.
pub fn is_large(vertices: usize) -> bool {
    vertices > if cfg!(test) { 32 } else { 1 << 18 }
}

fn lower_neighbours(up: &Rows<u32>) -> Rows<LowerNeighbour> {
    let arcs =
        (0..up.len()).flat_map(|low| up.range(low).map(move |arc| LowerNeighbour { low: low as u32, arc: arc as u32 }));
    Rows::group(up.len(), arcs.map(|lower| (up.items()[lower.arc as usize] as usize, lower)))
}

/// By vertex: that of its fastest road, in metres a tick.
fn top_speeds(overlay: &Overlay, graph: &Graph) -> Vec<f32> {
    let mut speeds = vec![0f32; overlay.vertex_nodes().len()];
    for ThroughRoad { road, from, to } in overlay.through_roads(graph) {
        let speed = graph.streets.link(road).metres as f32 / overlay.roads[road.index()].least.ticks().max(100) as f32;
        for end in [from, to] {
            speeds[end.index()] = speeds[end.index()].max(speed);
        }
    }
    speeds
}

/// Every pair of vertices that a hop can join.
fn neighbours(overlay: &Overlay, graph: &Graph, with_rides: bool) -> Rows<u32> {
    let mut pairs: Vec<(VertexId, VertexId)> = Vec::new();
    let mut add =
        |pair: (VertexId, VertexId)| pairs.extend((pair.0 != pair.1 && pairs.last() != Some(&pair)).then_some(pair));
    for (node, from) in graph.nodes().filter_map(|node| Some((node, overlay.vertex(node)?))) {
        let edges =
            graph.edges[node.index()].iter().filter(|edge| with_rides || !matches!(edge.kind, EdgeKind::Ride { .. }));
        for to in edges.filter_map(|edge| overlay.vertex(edge.to)) {
            add((from, to));
        }
    }
    for (entries, exits) in overlay.entries.iter().zip(overlay.exits.iter()) {
        for from in entries.iter().filter_map(|node| overlay.vertex(*node)) {
            for to in exits {
                add((from, *to));
            }
        }
    }
    let both_ways = pairs.iter().flat_map(|(a, b)| [(a.index(), b.index() as u32), (b.index(), a.index() as u32)]);
    let mut distinct = Rows::default();
    let mut row = Vec::new();
    for listed in Rows::group(overlay.vertex_nodes().len(), both_ways).iter() {
        row.extend_from_slice(listed);
        row.sort_unstable();
        row.dedup();
        distinct.push_row(row.drain(..));
    }
    distinct
}
