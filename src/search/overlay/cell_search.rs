//! Dijkstra's search for the few nodes of a cell.

use crate::network::{EdgeId, NodeId};

#[derive(Clone, Copy, Debug)]
pub struct Reached {
    pub node: NodeId,
    pub distance: u32,
    pub predecessor: Option<ReachedFrom>,
    is_pending: bool,
}

/// The entry before one, and the edge from there.
#[derive(Clone, Copy, Debug)]
pub struct ReachedFrom {
    pub entry: usize,
    pub edge: EdgeId,
}

/// Its first entry is the start.
#[derive(Default)]
pub struct CellSearch {
    pub reached: Vec<Reached>,
    /// Whether some node could be reached in two ways that do not turn back.
    pub has_choice: bool,
}

impl CellSearch {
    pub fn start(&mut self, node: NodeId) {
        self.reached.clear();
        self.reached.push(Reached { node, distance: 0, predecessor: None, is_pending: true });
        self.has_choice = false;
    }

    /// The nearest entry that has yet to be scanned.
    #[inline]
    pub fn pop(&mut self) -> Option<(usize, NodeId)> {
        let pending = self.reached.iter_mut().enumerate().filter(|(_, entry)| entry.is_pending);
        let (index, entry) = pending.min_by_key(|(_, entry)| entry.distance)?;
        entry.is_pending = false;
        Some((index, entry.node))
    }

    /// Follows an edge from an entry. Its end is scanned in turn if the search `goes_on` there.
    #[inline]
    pub fn follow(&mut self, from: usize, edge: EdgeId, node: NodeId, length: u32, goes_on: bool) {
        let distance = self.reached[from].distance.saturating_add(length);
        let entry =
            Reached { node, distance, predecessor: Some(ReachedFrom { entry: from, edge }), is_pending: goes_on };
        let Some(known) = self.reached.iter().position(|known| known.node == node) else {
            return self.reached.push(entry);
        };
        self.has_choice |= known != 0 && self.reached[from].predecessor.is_none_or(|before| before.entry != known);
        if distance < self.reached[known].distance {
            self.reached[known] = entry;
        }
    }
}
