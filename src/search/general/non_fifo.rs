//! The earliest arrival where entering an edge later can mean leaving it sooner, and nobody may wait.
//!
//! This is the time-expanded search of the Route Planner chapter's appendix: a node has a label for each time at which
//! it can be reached, and the deadline is the bound T. Two things keep it small. A backward pass gives each pair of
//! node and state a least time to the destination. And once all edges have become FIFO, one label a pair is enough.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Duration, Time};
use crate::lang::Dfa;
use crate::network::{EdgeId, NodeId};
use crate::search::query::{MAX_LABELS, Path, Query, SearchError};
use crate::search::stages::StageId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Pair {
    node: NodeId,
    stage: StageId,
}

struct Label {
    pair: Pair,
    time: Time,
    predecessor: Option<CameBy>,
}

#[derive(Clone, Copy)]
struct CameBy {
    label: usize,
    edge: EdgeId,
}

pub fn search(dfa: &Dfa, query: &Query<'_>, settled: &mut u64) -> Result<Path, SearchError> {
    let remaining = least_remaining(dfa, query);
    let start = Pair { node: query.from, stage: StageId::START };
    let mut labels = vec![Label { pair: start, time: query.depart, predecessor: None }];
    let mut queue = BinaryHeap::from([Reverse((query.depart, 0))]);
    let mut seen = FxHashSet::from_iter([(start, query.depart)]);
    let mut earliest_once_fifo: FxHashMap<Pair, Time> = FxHashMap::default();
    while let Some(Reverse((_, index))) = queue.pop() {
        let Label { pair: Pair { node, stage }, time, .. } = labels[index];
        *settled += 1;
        if node == query.to && stage.accepts(dfa) {
            let back =
                std::iter::successors(labels[index].predecessor, |predecessor| labels[predecessor.label].predecessor);
            let edges: Vec<_> = back.map(|CameBy { edge, .. }| (edge, query.view.edge(edge).letter)).collect();
            return Ok(query.path(edges.into_iter().rev(), Duration::ZERO));
        }
        for (id, edge) in query.view.edges(node) {
            let Some(pair) = stage.step(dfa, edge.letter).map(|stage| Pair { node: edge.to, stage }) else {
                continue;
            };
            let (Some(&to_go), Some(time)) = (remaining.get(&pair), query.arrival(edge, edge.letter, time)) else {
                continue;
            };
            let is_new = if time < query.view.graph.fifo_from {
                seen.insert((pair, time))
            } else {
                let earliest = earliest_once_fifo.entry(pair).or_insert(Time::NEVER);
                time < std::mem::replace(earliest, time.min(*earliest))
            };
            if is_new && time + to_go <= query.deadline {
                queue.push(Reverse((time + to_go, labels.len())));
                labels.push(Label { pair, time, predecessor: Some(CameBy { label: index, edge: id }) });
            }
        }
        if labels.len() > MAX_LABELS {
            return Err(SearchError::TooManyLabels);
        }
    }
    Err(SearchError::NoPath)
}

/// For each pair that lies on some accepted path, a least time from it to the destination.
fn least_remaining(dfa: &Dfa, query: &Query<'_>) -> FxHashMap<Pair, Duration> {
    let start = Pair { node: query.from, stage: StageId::START };
    let mut sources: FxHashMap<Pair, Vec<(Pair, Duration)>> = FxHashMap::from_iter([(start, Vec::new())]);
    let mut unexplored = vec![start];
    let mut queue = BinaryHeap::new();
    while let Some(pair @ Pair { node, stage }) = unexplored.pop() {
        if node == query.to && stage.accepts(dfa) {
            queue.push(Reverse((Duration::ZERO, pair)));
        }
        for (_, edge) in query.view.edges(node) {
            let Some(target) = stage.step(dfa, edge.letter).map(|stage| Pair { node: edge.to, stage }) else {
                continue;
            };
            if !sources.contains_key(&target) {
                unexplored.push(target);
            }
            sources.entry(target).or_default().push((pair, query.view.graph.least_time(edge)));
        }
    }
    let mut remaining = FxHashMap::default();
    while let Some(Reverse((to_go, pair))) = queue.pop() {
        if let Some(sources) = sources.remove(&pair) {
            remaining.insert(pair, to_go);
            queue.extend(sources.into_iter().map(|(source, time)| Reverse((to_go + time, source))));
        }
    }
    remaining
}
