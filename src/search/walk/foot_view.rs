//! The footways as one trip sees them: with its own points, and the private roads that those open.

use super::arcs::{FootArc, Head, arc};
use super::footways::Footways;
use crate::base::Duration;
use crate::network::{EdgeId, ExtensionEdge, NodeId, View};
use crate::search::cch::Direction;
use crate::search::overlay::{Overlay, VertexId};

struct AddedArc {
    from: NodeId,
    arc: FootArc,
}

pub struct FootView<'a> {
    pub view: View<'a>,
    pub footways: &'a Footways,
    /// By direction: the extension's arcs, in the order of the nodes that they leave.
    added: [Vec<AddedArc>; 2],
    /// Those around the cells that the extension joins, whose spans would pass it by.
    marked: Vec<VertexId>,
}

impl<'a> FootView<'a> {
    pub fn new(view: View<'a>, footways: &'a Footways, overlay: &Overlay) -> FootView<'a> {
        let mut added = [Vec::new(), Vec::new()];
        let family = footways.letter.family();
        for ExtensionEdge { from, id, edge } in view.added_edges().filter(|added| family.contains(added.edge.letter)) {
            added[0].extend(arc(view, edge.to, id, edge).map(|arc| AddedArc { from, arc }));
            added[1].extend(arc(view, from, id, edge).map(|arc| AddedArc { from: edge.to, arc }));
        }
        for arcs in &mut added {
            arcs.sort_by_key(|added| added.from);
        }
        let marked = added.iter().flatten().flat_map(|added| overlay.around_cell(added.from)).collect();
        FootView { view, footways, added, marked }
    }

    #[inline]
    pub fn added(&self, node: NodeId, direction: Direction) -> impl Iterator<Item = &FootArc> {
        let added = &self.added[direction as usize];
        let own = added[added.partition_point(|added| added.from < node)..].iter();
        own.take_while(move |added| added.from == node).map(|added| &added.arc)
    }

    #[inline]
    pub fn may_take(&self, arc: &FootArc) -> bool {
        arc.is_always_open() || self.view.is_open(self.view.edge(arc.edge))
    }

    /// Those that this trip may take.
    #[inline]
    pub fn arcs(&self, node: NodeId, direction: Direction) -> impl Iterator<Item = &FootArc> {
        let all = self.footways.arcs(node, direction).iter().chain(self.added(node, direction));
        all.filter(|arc| self.may_take(arc))
    }

    /// The same, in a loop that compiles tighter. Given the node's `vertex`, it passes over the cells that it can.
    #[inline(always)]
    pub fn for_each_arc(
        &self,
        node: NodeId,
        vertex: Option<VertexId>,
        direction: Direction,
        mut visit: impl FnMut(&FootArc),
    ) {
        let own = match vertex.filter(|vertex| !self.marked.contains(vertex)) {
            Some(vertex) => self.footways.spans(vertex, direction),
            None => self.footways.arcs(node, direction),
        };
        let added = &self.added[direction as usize];
        let first = if added.is_empty() { 0 } else { added.partition_point(|added| added.from < node) };
        let count = added[first..].iter().take_while(|added| added.from == node).count();
        for at in 0..own.len() + count {
            let arc = own.get(at).unwrap_or_else(|| &added[first + at - own.len()].arc);
            if self.may_take(arc) {
                visit(arc);
            }
        }
    }

    /// Adds the edges of the arc or span that led from one node to another by a `first` edge.
    pub fn add_edges(
        &self,
        overlay: &Overlay,
        [from, to]: [NodeId; 2],
        first: EdgeId,
        direction: Direction,
        edges: &mut Vec<EdgeId>,
    ) {
        let footways = self.footways;
        let Some(first) = footways.arcs(from, direction).iter().find(|arc| arc.edge == first) else {
            return edges.push(first);
        };
        let mut at = from;
        for arc in footways.without_choice(overlay, from, first, direction) {
            edges.push(footways.walked_edge(at, arc, direction));
            at = arc.to;
            if at == to {
                return;
            }
            if let Some(side) =
                footways.arcs(at, direction).iter().find(|side| side.to == to && side.head == Head::DeadEndStop)
            {
                return edges.push(footways.walked_edge(at, side, direction));
            }
        }
    }

    /// No way takes longer than this if it is no longer than `length`.
    pub fn longest_time(&self, length: Duration) -> Duration {
        let surplus = self.added[0].iter().map(|added| added.arc.time - added.arc.length);
        if self.footways.is_evenly_paced { surplus.fold(length, |sum, more| sum + more) } else { Duration::FOREVER }
    }
}
