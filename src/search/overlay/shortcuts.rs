//! The quickest walks, or bicycle rides, from each vertex to the next ones.

use super::cell_search::{CellSearch, Reached};
use super::graph::{Overlay, VertexId};
use crate::base::{Duration, Letter, Rows, index_type};
use crate::network::{EdgeId, EdgeKind, Graph, NodeId};

index_type!(ShortcutId);

#[derive(Clone, Copy, Debug)]
pub struct Shortcut {
    pub to: NodeId,
    pub vertex: VertexId,
    pub time: Duration,
    /// As [`Graph::paced_length`] measures it.
    pub length: Duration,
    pub cents: u32,
}

/// What the shortcuts from a vertex can stand for.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Cover {
    /// Nothing: the vertex is a lot, or private roads or hours make its ways differ from trip to trip.
    Nothing,
    /// The quickest ways.
    Quickest,
    /// All ways that do not turn back, and so the cheapest and the shortest too.
    All,
}

#[derive(Default)]
pub struct Shortcuts {
    /// By vertex.
    shortcuts: Rows<Shortcut>,
    covers: Vec<Cover>,
    /// By shortcut, from its last edge to its first.
    edges: Rows<EdgeId>,
}

/// Searches from a vertex as far as the next ones.
fn search_from(start: NodeId, overlay: &Overlay, graph: &Graph, letter: Letter, search: &mut CellSearch) -> Cover {
    let family = letter.family();
    let mut is_plain =
        graph.edges[start.index()].iter().all(|edge| !edge.is_drive() && edge.letter != Letter::LOT_EXIT);
    search.start(start);
    while let Some((entry, node)) = search.pop() {
        for id in graph.edges.range(node.index()) {
            let edge = &graph.edges.items()[id];
            if family.contains(edge.letter)
                && let EdgeKind::Foot { time, .. } | EdgeKind::Connector { time, .. } = edge.kind
            {
                is_plain &= !edge.private && !edge.has_hours;
                search.follow(entry, EdgeId::new(id), edge.to, time.ticks(), overlay.vertex(edge.to).is_none());
            }
        }
    }
    match (is_plain, search.has_choice) {
        (false, _) => Cover::Nothing,
        (true, true) => Cover::Quickest,
        (true, false) => Cover::All,
    }
}

impl Shortcuts {
    pub fn new(overlay: &Overlay, graph: &Graph, letter: Letter) -> Shortcuts {
        let mut all = Shortcuts::default();
        let mut search = CellSearch::default();
        for &start in overlay.vertex_nodes() {
            let cover = search_from(start, overlay, graph, letter, &mut search);
            for end in &search.reached {
                if let Some(vertex) = overlay.vertex(end.node).filter(|_| end.predecessor.is_some()) {
                    all.add(graph, &search, end, vertex);
                }
            }
            all.shortcuts.end_row();
            all.covers.push(cover);
        }
        all
    }

    fn add(&mut self, graph: &Graph, search: &CellSearch, end: &Reached, vertex: VertexId) {
        let time = Duration::from_ticks(end.distance);
        let mut shortcut = Shortcut { to: end.node, vertex, time, length: Duration::ZERO, cents: 0 };
        for step in std::iter::successors(end.predecessor, |step| search.reached[step.entry].predecessor) {
            let edge = &graph.edges.items()[step.edge.index()];
            shortcut.length += graph.paced_length(edge);
            if let EdgeKind::Connector { cents, .. } = edge.kind {
                shortcut.cents = shortcut.cents.saturating_add(cents);
            }
            self.edges.push(step.edge);
        }
        self.edges.end_row();
        self.shortcuts.push(shortcut);
    }

    #[inline]
    pub fn cover(&self, vertex: VertexId) -> Cover {
        self.covers[vertex.index()]
    }

    #[inline]
    pub fn from(&self, vertex: VertexId) -> impl Iterator<Item = (ShortcutId, &Shortcut)> {
        self.shortcuts.range(vertex.index()).map(ShortcutId::new).zip(&self.shortcuts[vertex.index()])
    }

    /// `FOREVER` where no shortcut joins them.
    pub fn time_between(&self, from: VertexId, to: VertexId) -> Duration {
        self.shortcuts[from.index()]
            .iter()
            .find(|shortcut| shortcut.vertex == to)
            .map_or(Duration::FOREVER, |shortcut| shortcut.time)
    }

    /// From the last to the first.
    pub fn edges(&self, shortcut: ShortcutId) -> &[EdgeId] {
        &self.edges[shortcut.index()]
    }
}
