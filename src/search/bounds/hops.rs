//! The least weights from vertex to vertex, directly or through one cell. Turns are left out.

use crate::base::{LetterSet, Rows};
use crate::network::{Graph, NodeId};
use crate::search::cch::{Hop, WeightedArc};
use crate::search::costs::{MAX_WEIGHT, Rates};
use crate::search::overlay::{Overlay, VertexId};

const UNREACHED: u32 = u32::MAX;

/// The edges that the rates weigh, with their heads. A vertex's nodes all have its number, and other nodes come after
/// those.
fn arcs(rates: &Rates, overlay: &Overlay, graph: &Graph) -> Rows<WeightedArc> {
    let vertices = overlay.vertex_nodes().len();
    let number = |node: NodeId| overlay.vertex(node).map_or(vertices + node.index(), VertexId::index) as u32;
    // Only a walk leads out of a lot that one has driven into.
    let walks = rates.letters.meets(LetterSet::of("wi"));
    let mut arcs = Vec::new();
    for node in graph.nodes().filter(|node| walks || overlay.vertex(*node).is_some()) {
        let from = number(node);
        let is_road = graph.road_at(node).is_some();
        if is_road && !rates.letters.meets(LetterSet::STREET) {
            continue;
        }
        for edge in graph.edges[node.index()].iter().filter(|edge| !is_road || graph.road_at(edge.to).is_none()) {
            arcs.extend(rates.weight(graph, edge).map(|weight| (from, WeightedArc { weight, head: number(edge.to) })));
        }
    }
    Rows::group(vertices + graph.node_count(), arcs.iter().map(|(from, arc)| (*from as usize, *arc)))
}

pub fn hops(rates: &Rates, overlay: &Overlay, graph: &Graph) -> Vec<Hop> {
    let arcs = arcs(rates, overlay, graph);
    let vertices = overlay.vertex_nodes().len();
    let mut hops = Vec::new();
    let mut weights = vec![UNREACHED; arcs.len()];
    let mut reached = Vec::new();
    for from in 0..vertices {
        // Cells are so small that it is quicker to scan a node again than to keep them in order.
        let mut done = 0;
        reached.push(from);
        weights[from] = 0;
        while let Some(&node) = reached.get(done) {
            done += 1;
            if node != from && node < vertices {
                continue;
            }
            for &WeightedArc { weight, head } in &arcs[node] {
                let to = head as usize;
                let total = (weights[node] + weight).min(MAX_WEIGHT);
                if total < weights[to] {
                    weights[to] = total;
                    reached.push(to);
                }
            }
        }
        for node in reached.drain(..) {
            let weight = std::mem::replace(&mut weights[node], UNREACHED);
            if node < vertices && node != from && weight != UNREACHED {
                hops.push(Hop { from: VertexId::new(from), to: VertexId::new(node), weight });
            }
        }
    }
    hops
}
