//! The labels that wait for a sweep or a round to come to them.

use super::slots::{SlotArc, WORD};
use super::trail::Mark;
use crate::search::matrix::stretch::Weight;

/// The labels that have been offered to some numbered things, and not yet taken.
pub struct Offers<W: Weight> {
    pub labels: Vec<W::Tagged>,
    /// As bits: those that may have one.
    pub pending: Vec<u64>,
}

impl<W: Weight> Default for Offers<W> {
    fn default() -> Self {
        Offers { labels: Vec::new(), pending: Vec::new() }
    }
}

impl<W: Weight> Offers<W> {
    /// All must have been taken.
    pub fn resize(&mut self, count: usize) {
        self.labels.resize(count, W::NO_LABEL);
        self.pending.resize(count.div_ceil(WORD), 0);
    }

    #[inline]
    pub fn offer(&mut self, at: usize, weight: W, mark: Mark) {
        let label = &mut self.labels[at];
        *label = weight.tagged(mark).min(*label);
        self.pending[at / WORD] |= 1 << (at % WORD);
    }

    #[inline]
    pub fn offer_all(&mut self, arcs: &[SlotArc<W>], weight: W, mark: Mark) {
        for arc in arcs {
            self.offer(arc.head as usize, weight + arc.weight, mark);
        }
    }

    #[inline]
    pub fn take(&mut self, at: usize) -> (W, Mark) {
        self.pending[at / WORD] &= !(1 << (at % WORD));
        W::untagged(std::mem::replace(&mut self.labels[at], W::NO_LABEL))
    }

    #[inline]
    pub fn is_pending(&self, at: usize) -> bool {
        self.pending[at / WORD] >> (at % WORD) & 1 == 1
    }

    /// The lowest that is pending in a word.
    #[inline]
    pub fn first_in(&self, word: usize) -> Option<usize> {
        let bits = self.pending[word];
        (bits != 0).then(|| WORD * word + bits.trailing_zeros() as usize)
    }
}

