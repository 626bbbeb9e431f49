//! The streets on which a stage stays as it is, as a contraction hierarchy whose arcs know all their sums.
//!
//! Unlike the hierarchies of the bounds, it has a node for each road, so that turns count. It takes their order.

use crate::base::Rows;
use crate::network::NodeId;
use crate::search::bounds::Bounds;
use crate::search::cch::{Hierarchy, relax_triangles};
use crate::search::matrix::stretch::{Stretch, Weight};
use crate::search::overlay::VertexId;

const ABSENT: u32 = u32::MAX;

pub struct LayerEdge {
    pub from: NodeId,
    pub to: NodeId,
    pub stretch: Stretch,
}

/// An arc of the hierarchy, kept at its lower end.
#[derive(Clone, Copy)]
struct Shortcut<W> {
    high: u32,
    weight: W,
}

/// The arcs that the best ways need in one direction, by their lower ranks.
pub struct Shortcuts<W> {
    arcs: Rows<Shortcut<W>>,
    /// Beside those.
    stretches: Vec<Option<Stretch>>,
}

pub struct Layer<W> {
    /// By node of the graph.
    ranks: Vec<u32>,
    /// By rank.
    pub nodes: Vec<NodeId>,
    pub up: Shortcuts<W>,
    pub down: Shortcuts<W>,
}

impl<W: Weight> Layer<W> {
    pub fn new(
        edges: &[LayerEdge],
        node_count: usize,
        bounds: &Bounds,
        order: &Hierarchy,
        weigh: fn(&Stretch) -> W,
    ) -> Self {
        let mut ranks = vec![ABSENT; node_count];
        let mut nodes: Vec<NodeId> = edges.iter().flat_map(|edge| [edge.from, edge.to]).collect();
        nodes.retain(|node| std::mem::replace(&mut ranks[node.index()], 0) == ABSENT);
        nodes.sort_by_cached_key(|node| {
            (bounds.overlay.vertex(*node).map(|vertex: VertexId| order.rank(vertex)), *node)
        });
        for (node, rank) in nodes.iter().zip(0..) {
            ranks[node.index()] = rank;
        }
        let ends = |edge: &LayerEdge| [edge.from, edge.to].map(|node| ranks[node.index()]);
        let edges = edges.iter().filter(|edge| edge.from != edge.to);
        let pairs = edges.clone().map(ends).map(|[from, to]| (from.min(to) as usize, from.max(to)));
        let hierarchy = Hierarchy::in_order(&Rows::group(nodes.len(), pairs), &Vec::from_iter(0..nodes.len() as u32));
        let up = &hierarchy.up;
        let mut weights = vec![[W::NONE; 2]; up.items().len()];
        for edge in edges.clone() {
            let [from, to] = ends(edge);
            let low = from.min(to) as usize;
            let arc = up.range(low).start + up[low].partition_point(|high| *high < from.max(to));
            let weight = &mut weights[arc][usize::from(from > to)];
            *weight = weigh(&edge.stretch).min(*weight);
        }
        let exact = relax_triangles(&hierarchy, &mut weights, W::NONE);
        let [up, down] = [0, 1].map(|side| {
            let mut arcs = Rows::default();
            for low in 0..nodes.len() {
                let needed =
                    up.range(low).filter(|arc| weights[*arc][side] == exact[*arc][side] && exact[*arc][side] < W::NONE);
                arcs.push_row(needed.map(|arc| Shortcut { high: up.items()[arc], weight: exact[arc][side] }));
            }
            Shortcuts { stretches: vec![None; arcs.items().len()], arcs }
        });
        let mut layer = Layer { ranks: Vec::new(), nodes, up, down };
        for edge in edges {
            layer.explain(ends(edge), weigh(&edge.stretch), |_| edge.stretch);
        }
        layer.add_up_triangles();
        Layer { ranks, ..layer }
    }

    /// Gives the arc between two ranks its stretch, if it has this weight and no stretch yet.
    #[inline]
    fn explain(&mut self, [from, to]: [u32; 2], weight: W, stretch: impl FnOnce(&Self) -> Stretch) {
        let Some((side, arc)) = self.find(from, to) else { return };
        if side.arcs.items()[arc].weight == weight && side.stretches[arc].is_none() {
            let stretch = Some(stretch(self));
            (if from < to { &mut self.up } else { &mut self.down }).stretches[arc] = stretch;
        }
    }

    /// An arc that is no edge is two needed arcs through a lower rank, so the ranks are taken from the lowest.
    fn add_up_triangles(&mut self) {
        for low in 0..self.nodes.len() {
            for first in self.down.arcs.range(low) {
                for second in self.up.arcs.range(low) {
                    let (from, to) = (self.down.arcs.items()[first], self.up.arcs.items()[second]);
                    if from.high != to.high {
                        let sum = |layer: &Self| layer.down.stretch(first) + layer.up.stretch(second);
                        self.explain([from.high, to.high], from.weight + to.weight, sum);
                    }
                }
            }
        }
    }

    /// The arc between two ranks, by its side and its number there.
    #[inline]
    fn find(&self, from: u32, to: u32) -> Option<(&Shortcuts<W>, usize)> {
        let (low, high) = (from.min(to) as usize, from.max(to));
        let side = if from < to { &self.up } else { &self.down };
        let place = side.arcs[low].binary_search_by_key(&high, |arc| arc.high).ok()?;
        Some((side, side.arcs.range(low).start + place))
    }

    /// Of the arc between two ranks.
    pub fn weight(&self, from: u32, to: u32) -> Option<W> {
        self.find(from, to).map(|(side, arc)| side.arcs.items()[arc].weight)
    }

    pub fn rank(&self, node: NodeId) -> Option<usize> {
        self.ranks.get(node.index()).filter(|rank| **rank != ABSENT).map(|rank| *rank as usize)
    }
}

impl<W: Weight> Shortcuts<W> {
    /// Those at a rank, each as its higher end, its weight and its stretch.
    pub fn at(&self, low: usize) -> impl ExactSizeIterator<Item = (u32, W, Stretch)> {
        self.arcs.range(low).zip(&self.arcs[low]).map(|(index, arc)| (arc.high, arc.weight, self.stretch(index)))
    }

    fn stretch(&self, arc: usize) -> Stretch {
        self.stretches[arc].expect("a needed arc is an edge, or two needed arcs")
    }
}
