//! The labels of one search, chained by node.
//!
//! Only pairs of node and cursor that are reached get a label, and clearing takes time in proportion to those.

use std::ops::{Index, IndexMut};

use crate::base::index_type;
use crate::network::NodeId;

index_type!(LabelId);

struct Slot<T> {
    label: T,
    node: NodeId,
    /// The node's label before this one, counted from 1.
    older: u32,
}

pub struct Labels<T> {
    /// By node: its newest label, counted from 1.
    newest: Vec<u32>,
    slots: Vec<Slot<T>>,
}

impl<T> Default for Labels<T> {
    fn default() -> Self {
        Labels { newest: Vec::new(), slots: Vec::new() }
    }
}

impl<T> Labels<T> {
    pub fn reset(&mut self, nodes: usize) {
        self.slots.drain(..).for_each(|slot| self.newest[slot.node.index()] = 0);
        self.newest.resize(nodes.max(self.newest.len()), 0);
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub fn add(&mut self, node: NodeId, label: T) -> LabelId {
        let older = std::mem::replace(&mut self.newest[node.index()], self.slots.len() as u32 + 1);
        self.slots.push(Slot { label, node, older });
        LabelId::new(self.slots.len() - 1)
    }

    #[inline]
    pub fn node(&self, id: LabelId) -> NodeId {
        self.slots[id.index()].node
    }

    #[inline]
    pub fn find(&self, node: NodeId, mut matches: impl FnMut(&T) -> bool) -> Option<LabelId> {
        let mut next = self.newest[node.index()] as usize;
        while next != 0 && !matches(&self.slots[next - 1].label) {
            next = self.slots[next - 1].older as usize;
        }
        next.checked_sub(1).map(LabelId::new)
    }

    /// Unchains those of a node's labels that `keep` refuses. They can still be reached by their ids.
    pub fn retain(&mut self, node: NodeId, mut keep: impl FnMut(&mut T) -> bool) {
        let (mut newer, mut next) = (None, self.newest[node.index()] as usize);
        while let Some(index) = next.checked_sub(1) {
            let older = self.slots[index].older;
            match (keep(&mut self.slots[index].label), newer) {
                (true, _) => newer = Some(index),
                (false, Some(newer)) => self.slots[newer].older = older,
                (false, None) => self.newest[node.index()] = older,
            }
            next = older as usize;
        }
    }
}

impl<T> Index<LabelId> for Labels<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: LabelId) -> &T {
        &self.slots[id.index()].label
    }
}

impl<T> IndexMut<LabelId> for Labels<T> {
    #[inline]
    fn index_mut(&mut self, id: LabelId) -> &mut T {
        &mut self.slots[id.index()].label
    }
}
