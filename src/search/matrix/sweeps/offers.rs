//! The labels that wait for a sweep or a round to come to them.

use std::ops::Range;

use crate::search::matrix::stretch::Weight;

/// So many labels share one flag. To set a byte takes no read, as a bit would.
pub const GROUP: usize = 8;

/// Those that have been offered to some numbered things, and not yet taken.
pub struct Offers<W: Weight> {
    pub labels: Vec<W::Tagged>,
    /// By group: whether it may have any.
    pub flags: Vec<u8>,
}

impl<W: Weight> Default for Offers<W> {
    fn default() -> Self {
        Offers { labels: Vec::new(), flags: Vec::new() }
    }
}

impl<W: Weight> Offers<W> {
    /// All must have been taken.
    pub fn resize(&mut self, count: usize) {
        self.labels.resize(count.next_multiple_of(GROUP), W::NO_LABEL);
        self.flags.resize(count.div_ceil(GROUP), 0);
    }

    #[inline]
    pub fn offer(&mut self, at: usize, weight: W, tag: u32) {
        let label = &mut self.labels[at];
        *label = weight.tagged(tag).min(*label);
        self.flags[at / GROUP] = 1;
    }

    #[inline]
    pub fn get(&self, at: usize) -> Option<(W, u32)> {
        let label = self.labels[at];
        (label != W::NO_LABEL).then(|| W::untagged(label))
    }

    #[inline]
    pub fn take(&mut self, at: usize) -> Option<(W, u32)> {
        self.get(at).inspect(|_| self.labels[at] = W::NO_LABEL)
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
