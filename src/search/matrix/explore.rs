//! Dijkstra's search over the few states around one zone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::stretch::{Stretch, Weight};

/// The caller takes the states in turn, and offers what follows each.
pub struct Explorer<S, W> {
    weigh: fn(&Stretch) -> W,
    best: FxHashMap<S, (W, Stretch)>,
    queue: BinaryHeap<Reverse<(W, S)>>,
}

impl<S: Copy + Ord + Hash, W: Weight> Explorer<S, W> {
    pub fn from(starts: impl IntoIterator<Item = S>, weigh: fn(&Stretch) -> W) -> Self {
        let mut explorer = Explorer { weigh, best: FxHashMap::default(), queue: BinaryHeap::new() };
        starts.into_iter().for_each(|start| explorer.offer(start, Stretch::default()));
        explorer
    }

    pub fn offer(&mut self, state: S, way: Stretch) {
        let weight = (self.weigh)(&way);
        if weight < self.best.get(&state).map_or(W::NONE, |(known, _)| *known) {
            self.best.insert(state, (weight, way));
            self.queue.push(Reverse((weight, state)));
        }
    }

    pub fn settle(&mut self) -> Option<(S, W, Stretch)> {
        loop {
            let Reverse((weight, state)) = self.queue.pop()?;
            let (best, way) = self.best[&state];
            if best == weight {
                return Some((state, weight, way));
            }
        }
    }
}
