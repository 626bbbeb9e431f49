//! The least weights from site to site, directly or through one pocket. Turns are left out.

use crate::base::{LetterSet, Rows};
use crate::network::{Graph, NodeId};
use crate::search::cch::{Hop, WeightedArc};
use crate::search::costs::{MAX_WEIGHT, Rates};
use crate::search::overlay::{SiteId, Skeleton};

const UNREACHED: u32 = u32::MAX;

/// The edges that the rates weigh, with their heads. A site's nodes all have its number, and other nodes come after those.
fn arcs(rates: &Rates, skeleton: &Skeleton, graph: &Graph) -> Rows<WeightedArc> {
    let sites = skeleton.site_nodes().len();
    let number = |node: NodeId| skeleton.site(node).map_or(sites + node.index(), SiteId::index) as u32;
    // Only a walk leads out of a lot that one has driven into.
    let walks = rates.letters.meets(LetterSet::of("wi"));
    let mut arcs = Vec::new();
    for node in graph.nodes().filter(|node| walks || skeleton.site(*node).is_some()) {
        let from = number(node);
        let is_road = graph.road_at(node).is_some();
        if is_road && !rates.letters.meets(LetterSet::STREET) {
            continue;
        }
        for edge in graph.edges[node.index()].iter().filter(|edge| !is_road || graph.road_at(edge.to).is_none()) {
            arcs.extend(rates.weight(graph, edge).map(|weight| (from, WeightedArc { weight, head: number(edge.to) })));
        }
    }
    Rows::group(sites + graph.node_count(), arcs.iter().map(|(from, arc)| (*from as usize, *arc)))
}

pub fn hops(rates: &Rates, skeleton: &Skeleton, graph: &Graph) -> Vec<Hop> {
    let arcs = arcs(rates, skeleton, graph);
    let sites = skeleton.site_nodes().len();
    let mut hops = Vec::new();
    let mut weights = vec![UNREACHED; arcs.len()];
    let mut reached = Vec::new();
    for from in 0..sites {
        // Pockets are so small that it is quicker to scan a node again than to keep them in order.
        let mut done = 0;
        reached.push(from);
        weights[from] = 0;
        while let Some(&node) = reached.get(done) {
            done += 1;
            if node != from && node < sites {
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
            if node < sites && node != from && weight != UNREACHED {
                hops.push(Hop { from: SiteId::new(from), to: SiteId::new(node), weight });
            }
        }
    }
    hops
}
