//! The labels that wait for a sweep or a round to come to them.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::slots::{GROUP, SlotArc};
use super::trail::{Course, Mark};
use crate::search::matrix::stretch::Weight;

/// Those that have been offered to some numbered things, and not yet taken.
pub struct Offers<W: Weight> {
    /// Each a weight with its mark, and the millimetres since that.
    pub labels: Vec<(W::Tagged, u64)>,
    /// By group: whether it may have any. To set a byte takes no read, as a bit would.
    pub flags: Vec<u8>,
}

impl<W: Weight> Default for Offers<W> {
    fn default() -> Self {
        Offers { labels: Vec::new(), flags: Vec::new() }
    }
}

/// Keeps the lighter of two labels, without a branch.
#[inline(always)]
fn keep_lighter<T: Copy + Ord>(known: &mut (T, u64), new: (T, u64)) {
    let is_lighter = new.0 < known.0;
    *known = (select_unpredictable(is_lighter, new.0, known.0), select_unpredictable(is_lighter, new.1, known.1));
}

impl<W: Weight> Offers<W> {
    /// All must have been taken. The tables' lengths are powers of two, so that a mask can stand in for the check of an index.
    pub fn resize(&mut self, count: usize) {
        self.labels.resize(count.max(GROUP).next_power_of_two(), (W::NO_LABEL, 0));
        self.flags.resize(self.labels.len() / GROUP, 0);
    }

    #[inline]
    pub fn offer(&mut self, at: usize, weight: W, mark: Mark) {
        keep_lighter(&mut self.labels[at], (weight.tagged(mark), 0));
        self.flags[at / GROUP] = 1;
    }

    /// Offers a label to the heads of plain arcs.
    #[inline(always)]
    pub fn spread(&mut self, weight: W, course: Course, arcs: &[SlotArc<W>]) {
        let (label_mask, flag_mask) = (self.labels.len() - 1, self.flags.len() - 1);
        let (labels, flags) = (&mut self.labels[..=label_mask], &mut self.flags[..=flag_mask]);
        for arc in arcs {
            let label = ((weight + arc.weight).tagged(course.from), course.millimetres + u64::from(arc.content));
            keep_lighter(&mut labels[arc.head as usize & label_mask], label);
            flags[(arc.head as usize / GROUP) & flag_mask] = 1;
        }
    }

    /// Above [`Weight::NONE`] where there is no label.
    #[inline]
    pub fn weight(&self, at: usize) -> W {
        W::untagged(self.labels[at].0).0
    }

    #[inline]
    pub fn get(&self, at: usize) -> Option<(W, Course)> {
        let (label, millimetres) = self.labels[at];
        let (weight, from) = W::untagged(label);
        (label != W::NO_LABEL).then_some((weight, Course { from, millimetres }))
    }

    #[inline]
    pub fn take(&mut self, at: usize) -> Option<(W, Course)> {
        self.get(at).inspect(|_| self.labels[at].0 = W::NO_LABEL)
    }

    /// The first of some groups that is flagged.
    #[inline]
    pub fn first(&self, groups: Range<usize>) -> Option<usize> {
        match self.flags[groups.clone()] {
            [1, ..] => Some(groups.start),
            ref flags => memchr::memchr(1, flags).map(|at| groups.start + at),
        }
    }

    #[inline]
    pub fn last(&self, groups: Range<usize>) -> Option<usize> {
        match self.flags[groups.clone()] {
            [.., 1] => Some(groups.end - 1),
            ref flags => memchr::memrchr(1, flags).map(|at| groups.start + at),
        }
    }
}
