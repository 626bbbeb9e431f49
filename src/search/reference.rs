//! Plain Dijkstra on the product graph. Every faster search is tested against this one: keep it simple.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::query::{Miss, Path, Query};
use crate::base::Time;
use crate::lang::Dfa;
use crate::network::{EdgeId, NodeId};

type Pair = (NodeId, Cursor);

pub fn search(dfa: &Dfa, query: &Query<'_>, settled: &mut u64) -> Result<Path, Miss> {
    let start = (query.from, Cursor::START);
    let mut labels: FxHashMap<Pair, (Time, Option<(Pair, EdgeId)>)> =
        FxHashMap::from_iter([(start, (query.depart, None))]);
    let mut queue = BinaryHeap::from([Reverse((query.depart, start))]);
    while let Some(Reverse((time, pair @ (node, cursor)))) = queue.pop() {
        if time > labels[&pair].0 {
            continue;
        }
        *settled += 1;
        if node == query.to && cursor.accepts(dfa) {
            let (mut edges, mut at) = (Vec::new(), pair);
            while let Some((before, edge)) = labels[&at].1 {
                edges.push((edge, at.1.letter_of(query.view.edge(edge))));
                at = before;
            }
            return Ok(query.path(edges.into_iter().rev()));
        }
        for (id, edge) in query.view.edges(node) {
            for next in cursor.moves(dfa, query, node, edge) {
                let Some(arrival) = query.arrival(edge, next.letter_of(edge), time) else { continue };
                let label = labels.entry((edge.to, next)).or_insert((Time::NEVER, None));
                if arrival < label.0 {
                    *label = (arrival, Some((pair, id)));
                    queue.push(Reverse((arrival, (edge.to, next))));
                }
            }
        }
    }
    Err(Miss::NoPath)
}
