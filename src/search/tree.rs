//! The cheapest drives from one zone to all others, where each road has one cost at all hours: Dijkstra's search.
//!
//! Costs are real numbers here, since a static assignment is solved more closely than ticks could tell.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::network::{Edge, EdgeId, EdgeKind, Graph, NodeId};

#[derive(Clone, Copy)]
struct Reached {
    cost: f64,
    /// The node before, and the edge from there.
    by: Option<(NodeId, EdgeId)>,
}

#[derive(Default)]
pub struct Tree {
    /// By node.
    reached: Vec<Reached>,
    /// The bits of a number that is not negative are in its order.
    queue: BinaryHeap<Reverse<(u64, NodeId)>>,
}

impl Tree {
    /// Along drives and process links. `costs` is by road, and none is negative. Roads beyond it are free.
    pub fn grow(&mut self, graph: &Graph, origin: NodeId, costs: &[f64]) {
        self.reached.clear();
        self.reached.resize(graph.node_count(), Reached { cost: f64::INFINITY, by: None });
        self.reached[origin.index()].cost = 0.0;
        self.queue.push(Reverse((0, origin)));
        while let Some(Reverse((bits, node))) = self.queue.pop() {
            let so_far = f64::from_bits(bits);
            if so_far > self.reached[node.index()].cost {
                continue;
            }
            for (id, &Edge { to, kind, .. }) in graph.edges.range(node.index()).zip(&graph.edges[node.index()]) {
                let cost = match kind {
                    EdgeKind::Drive { part, .. } => so_far + costs.get(part.road.index()).unwrap_or(&0.0),
                    EdgeKind::Connector { .. } => so_far,
                    _ => continue,
                };
                if cost < self.reached[to.index()].cost {
                    self.reached[to.index()] = Reached { cost, by: Some((node, EdgeId::new(id))) };
                    self.queue.push(Reverse((cost.to_bits(), to)));
                }
            }
        }
    }

    /// `None` for a node that cannot be reached.
    pub fn cost(&self, node: NodeId) -> Option<f64> {
        Some(self.reached[node.index()].cost).filter(|cost| cost.is_finite())
    }

    pub fn path(&self, node: NodeId) -> Vec<EdgeId> {
        let steps = std::iter::successors(self.reached[node.index()].by, |(node, _)| self.reached[node.index()].by);
        let mut edges: Vec<EdgeId> = steps.map(|(_, edge)| edge).collect();
        edges.reverse();
        edges
    }
}
