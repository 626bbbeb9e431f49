//! A priority queue for phases that make many entries which are never come to.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::entry::Entry;
use crate::search::costs::Cost;

pub struct Queue<E> {
    heap: BinaryHeap<Reverse<E>>,
    /// In no order, and out of the heap's way until the least of them is due.
    remote: Vec<E>,
    least_remote: Cost,
}

impl<E: Entry> Default for Queue<E> {
    fn default() -> Self {
        Queue { heap: BinaryHeap::new(), remote: Vec::new(), least_remote: Cost::UNLIMITED }
    }
}

impl<E: Entry> Queue<E> {
    pub fn clear(&mut self) {
        self.heap.clear();
        self.remote.clear();
        self.least_remote = Cost::UNLIMITED;
    }

    #[inline]
    pub fn push(&mut self, entry: E) {
        self.heap.push(Reverse(entry));
    }

    /// For an entry whose key is far above the least.
    #[inline]
    pub fn push_remote(&mut self, entry: E) {
        self.least_remote = self.least_remote.min(entry.key());
        self.remote.push(entry);
    }

    /// Entries above the `ceiling` may be dropped.
    #[inline]
    pub fn pop(&mut self, ceiling: Cost) -> Option<E> {
        if self.least_remote <= self.heap.peek().map_or(Cost::UNLIMITED, |Reverse(entry)| entry.key()) {
            self.heap.extend(self.remote.drain(..).filter(|entry| entry.key() <= ceiling).map(Reverse));
            self.least_remote = Cost::UNLIMITED;
        }
        self.heap.pop().map(|Reverse(entry)| entry)
    }
}
