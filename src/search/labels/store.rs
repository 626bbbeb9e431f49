//! The labels of one search, chained by node, road, stop or run.
//!
//! Only what is reached gets a label, and clearing takes time in proportion to those.

use std::ops::{Index, IndexMut};

use crate::base::{index_type, prefetch};

index_type!(LabelId);

struct Slot<K, T> {
    label: T,
    key: K,
    /// The key's label before this one, counted from 1.
    older: u32,
}

pub struct Labels<K, T> {
    /// By key: its newest label, counted from 1.
    newest: Vec<u32>,
    slots: Vec<Slot<K, T>>,
}

impl<K, T> Default for Labels<K, T> {
    fn default() -> Self {
        Labels { newest: Vec::new(), slots: Vec::new() }
    }
}

impl<K: Copy + Into<usize>, T> Labels<K, T> {
    pub fn reset(&mut self, keys: usize) {
        for slot in self.slots.drain(..) {
            self.newest[slot.key.into()] = 0;
        }
        if keys > self.newest.len() {
            // Fresh zeros take no memory until they are used. There is room to spare for the nodes that trips add.
            self.newest = vec![0; keys + keys / 64];
        }
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub fn add(&mut self, key: K, label: T) -> LabelId {
        let older = std::mem::replace(&mut self.newest[key.into()], self.slots.len() as u32 + 1);
        self.slots.push(Slot { label, key, older });
        LabelId::new(self.slots.len() - 1)
    }

    /// One that can be reached only by its id.
    pub fn add_unchained(&mut self, key: K, label: T) -> LabelId {
        self.slots.push(Slot { label, key, older: 0 });
        LabelId::new(self.slots.len() - 1)
    }

    #[inline]
    pub fn key(&self, id: LabelId) -> K {
        self.slots[id.index()].key
    }

    #[inline(always)]
    pub fn prefetch(&self, key: K) {
        prefetch(&self.newest, key.into());
    }

    /// Those of a key, the newest first but for those that were [found again](Labels::find_again).
    #[inline]
    pub fn of(&self, key: K) -> impl Iterator<Item = (LabelId, &T)> {
        let newest = (self.newest[key.into()] as usize).checked_sub(1);
        let chain = std::iter::successors(newest, |index| (self.slots[*index].older as usize).checked_sub(1));
        chain.map(|index| (LabelId::new(index), &self.slots[index].label))
    }

    #[inline]
    pub fn find(&self, key: K, mut matches: impl FnMut(&T) -> bool) -> Option<LabelId> {
        self.of(key).find(|(_, label)| matches(label)).map(|(id, _)| id)
    }

    /// As [`Labels::find`], and moves that label to the front. One that dominates a new label is likely to beat the
    /// next.
    #[inline]
    pub fn find_again(&mut self, key: K, mut matches: impl FnMut(&T) -> bool) -> Option<LabelId> {
        let first = self.newest[key.into()];
        let mut newer = None;
        let mut index = (first as usize).checked_sub(1)?;
        while !matches(&self.slots[index].label) {
            newer = Some(index);
            index = (self.slots[index].older as usize).checked_sub(1)?;
        }
        if let Some(newer) = newer {
            self.slots[newer].older = std::mem::replace(&mut self.slots[index].older, first);
            self.newest[key.into()] = index as u32 + 1;
        }
        Some(LabelId::new(index))
    }

    /// Unchains those of a key's labels that `keep` refuses. They can still be reached by their ids.
    #[inline]
    pub fn retain(&mut self, key: K, mut keep: impl FnMut(&mut T) -> bool) {
        let mut newer = None;
        let mut next = self.newest[key.into()] as usize;
        while let Some(index) = next.checked_sub(1) {
            let older = self.slots[index].older;
            match (keep(&mut self.slots[index].label), newer) {
                (true, _) => newer = Some(index),
                (false, Some(newer)) => self.slots[newer].older = older,
                (false, None) => self.newest[key.into()] = older,
            }
            next = older as usize;
        }
    }
}

impl<K, T> Index<LabelId> for Labels<K, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: LabelId) -> &T {
        &self.slots[id.index()].label
    }
}

impl<K, T> IndexMut<LabelId> for Labels<K, T> {
    #[inline]
    fn index_mut(&mut self, id: LabelId) -> &mut T {
        &mut self.slots[id.index()].label
    }
}
