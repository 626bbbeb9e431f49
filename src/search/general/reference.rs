//! Plain Dijkstra on the product graph. Every faster search is tested against this one: keep it simple.
//!
//! Of equally early paths it finds one with the fewest boardings. So a pair of node and stage is scanned again when
//! it is reached later, but with fewer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::base::{Duration, Time};
use crate::lang::Dfa;
use crate::network::{EdgeId, EdgeKind, NodeId};
use crate::search::query::{Path, Query, SearchError};
use crate::search::stages::StageId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct ProductNode {
    boardings: u16,
    node: NodeId,
    stage: StageId,
}

struct Label {
    time: Time,
    /// The vertex before, and the edge from there.
    predecessor: Option<(ProductNode, EdgeId)>,
}

pub fn search(dfa: &Dfa, query: &Query<'_>, min_wait: Duration, settled: &mut u64) -> Result<Path, SearchError> {
    let start = ProductNode { boardings: 0, node: query.from, stage: StageId::START };
    let mut labels = FxHashMap::from_iter([(start, Label { time: query.depart, predecessor: None })]);
    let mut queue = BinaryHeap::from([Reverse((query.depart, start))]);
    while let Some(Reverse((time, node_and_stage @ ProductNode { boardings, node, stage }))) = queue.pop() {
        let is_as_early = |boardings| {
            labels.get(&ProductNode { boardings, ..node_and_stage }).is_some_and(|known| known.time <= time)
        };
        if time > labels[&node_and_stage].time || (0..boardings).any(is_as_early) {
            continue;
        }
        *settled += 1;
        if node == query.to && stage.accepts(dfa) {
            let mut edges = Vec::new();
            let mut at = node_and_stage;
            while let Some((before, edge)) = labels[&at].predecessor {
                edges.push((edge, at.stage.letter_of(query.view.edge(edge))));
                at = before;
            }
            return Ok(query.path(edges.into_iter().rev(), min_wait));
        }
        for (id, edge) in query.view.edges(node) {
            let boardings = boardings + u16::from(matches!(edge.kind, EdgeKind::Ride { boarding: true, .. }));
            for stage in stage.moves(dfa, query, node, edge) {
                let arrival = query.soonest(edge, stage.letter_of(edge), time, min_wait);
                let next = ProductNode { boardings, node: edge.to, stage };
                let label = labels.entry(next).or_insert(Label { time: Time::NEVER, predecessor: None });
                if arrival < label.time && query.is_in_time(arrival) {
                    *label = Label { time: arrival, predecessor: Some((node_and_stage, id)) };
                    queue.push(Reverse((arrival, next)));
                }
            }
        }
    }
    Err(SearchError::NoPath)
}
