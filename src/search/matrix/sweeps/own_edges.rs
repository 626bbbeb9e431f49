//! The edges that one search has besides the shared ones, and its labels along them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::trail::Mark;
use crate::network::{Edge, NodeId};
use crate::search::matrix::streets::State;
use crate::search::matrix::stretch::{Stretch, Weight};
use crate::search::matrix::zone::{OwnEdge, leaving};
use crate::search::query::Query;

/// A short cut, to a slot.
pub struct Jump<W> {
    pub to: usize,
    pub weight: W,
    pub stretch: Box<Stretch>,
}

pub struct OwnEdges<'a, W> {
    /// Its view has them.
    pub query: Query<'a>,
    /// The slots from which any start, in order.
    pub entries: &'a [usize],
    /// Each list is in the order of the nodes that its edges leave.
    pub lists: [&'a [OwnEdge]; 3],
    /// In a trial, by the slots that they leave: the destination's short cuts, where they stand for its edges.
    pub jumps: &'a [(usize, Vec<Jump<W>>)],
    /// Where they do not: the slot of the destination, which is the query's.
    pub sink: Option<usize>,
}

impl<W> OwnEdges<'_, W> {
    pub fn jumps_from(&self, slot: usize) -> &[Jump<W>] {
        self.jumps.binary_search_by_key(&slot, |(from, _)| *from).map_or(&[], |at| &self.jumps[at].1)
    }

    pub fn leaving(&self, node: NodeId) -> impl Iterator<Item = &Edge> {
        self.lists.iter().flat_map(move |edges| leaving(edges, node))
    }
}

/// Dijkstra's search along them, within one crossing.
#[derive(Default)]
pub struct OwnSearch<W> {
    queue: BinaryHeap<Reverse<(W, State, Mark)>>,
    weights: FxHashMap<State, W>,
}

impl<W: Weight> OwnSearch<W> {
    pub fn clear(&mut self) {
        self.weights.clear();
    }

    pub fn weight(&self, state: State) -> Option<W> {
        self.weights.get(&state).copied()
    }

    pub fn push(&mut self, state: State, weight: W, mark: Mark) {
        self.weights.insert(state, weight);
        self.queue.push(Reverse((weight, state, mark)));
    }

    pub fn pop(&mut self) -> Option<(State, W, Mark)> {
        loop {
            let Reverse((weight, state, mark)) = self.queue.pop()?;
            if self.weight(state) == Some(weight) {
                return Some((state, weight, mark));
            }
        }
    }
}
