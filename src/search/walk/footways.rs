//! The edges of walking or of cycling alone, compact and in both directions.

use super::arcs::{ArcRange, FootArc, Head, Surface, arc, head};
use crate::base::{Letter, Rows, prefetch_run};
use crate::network::{EdgeId, Graph, Layer, Node, NodeId, View};
use crate::search::cch::{Direction, Hop};
use crate::search::costs::Prices;
use crate::search::overlay::{CellSearch, Overlay, Role, VertexId};

/// To compare more arcs than this would take long, and save little.
const MAX_MIRRORED: usize = 16;

pub struct Footways {
    pub letter: Letter,
    /// Most rows below are the same as another, and share its arcs.
    all: Vec<FootArc>,
    /// By direction, then by node.
    arcs: [Vec<ArcRange>; 2],
    /// By direction, then by vertex: the same, but each run on along its link for as long as there is no choice, with
    /// one more to each stop that it passes.
    spans: [Vec<ArcRange>; 2],
    /// Whether every arc is as long as its time says, so that the quickest way is the shortest.
    pub(super) is_evenly_paced: bool,
    pub has_fees: bool,
}

impl Footways {
    /// `letter` is `w` or `i`.
    pub fn new(graph: &Graph, overlay: &Overlay, letter: Letter) -> Footways {
        let view = View::plain(graph);
        let family = letter.family();
        let edges = |from: NodeId| view.edges(from).filter(move |(_, edge)| family.contains(edge.letter));
        let mut forward = Rows::default();
        for from in graph.foot_nodes() {
            forward.push_row(edges(from).filter_map(|(id, edge)| arc(view, edge.to, id, edge)));
        }
        let reversed = |from: NodeId| {
            let head = head(view, from);
            forward[from.index()].iter().map(move |arc| (arc.to.index(), FootArc { to: from, head, ..*arc }))
        };
        let mut backward = Rows::group(forward.len(), graph.foot_nodes().flat_map(reversed));
        mark_dead_ends(graph, &mut forward);
        mark_dead_ends(graph, &mut backward);
        let ranges: Vec<ArcRange> = (0..forward.len()).map(|node| ArcRange::of(forward.range(node))).collect();
        let all = forward.into_items();
        let mut footways = Footways {
            letter,
            is_evenly_paced: all.iter().all(|arc| arc.length == arc.time),
            has_fees: all.iter().any(|arc| matches!(arc.surface, Surface::Connector { cents: 1.. })),
            all,
            arcs: [ranges.clone(), ranges],
            spans: Default::default(),
        };
        footways.add_backward_arcs(backward);
        footways.spans = Direction::BOTH.map(|direction| footways.add_spans(overlay, direction));
        footways
    }

    fn add(&mut self, arcs: &[FootArc]) -> ArcRange {
        self.all.extend_from_slice(arcs);
        ArcRange::of(self.all.len() - arcs.len()..self.all.len())
    }

    /// Where a node's arcs are the same both ways, the forward ones serve for both.
    fn add_backward_arcs(&mut self, backward: Rows<FootArc>) {
        for (node, arcs) in backward.iter().enumerate() {
            let forward = self.arcs[0][node].within(&self.all);
            let covers =
                |ours: &[FootArc], theirs: &[FootArc]| theirs.iter().all(|arc| ours.iter().any(|own| own.mirrors(arc)));
            if arcs.len() > MAX_MIRRORED || !covers(arcs, forward) || !covers(forward, arcs) {
                self.arcs[1][node] = self.add(arcs);
            }
        }
    }

    fn add_spans(&mut self, overlay: &Overlay, direction: Direction) -> Vec<ArcRange> {
        let then = |span: FootArc, arc: &FootArc| FootArc {
            to: arc.to,
            head: arc.head,
            time: span.time + arc.time,
            length: span.length + arc.length,
            ..span
        };
        let mut spans = Vec::new();
        let of_vertex = |&node: &NodeId| {
            spans.clear();
            for first in self.arcs(node, direction) {
                let mut span = *first;
                for arc in self.without_choice(overlay, node, first, direction).skip(1) {
                    let stops = self.arcs(span.to, direction).iter().filter(|side| side.head == Head::DeadEndStop);
                    spans.extend(stops.map(|side| FootArc { off_link: side.time, ..then(span, side) }));
                    span = then(span, arc);
                }
                spans.push(span);
            }
            if spans == self.arcs(node, direction) {
                self.arcs[direction as usize][node.index()]
            } else {
                self.add(&spans)
            }
        };
        overlay.vertex_nodes().iter().map(of_vertex).collect()
    }

    /// An arc from a node, and those of its link that must follow it through a cell.
    pub(super) fn without_choice<'a>(
        &'a self,
        overlay: &'a Overlay,
        from: NodeId,
        first: &'a FootArc,
        direction: Direction,
    ) -> impl Iterator<Item = &'a FootArc> {
        let next = move |&(from, arc): &(NodeId, &'a FootArc)| {
            let is_passed =
                arc.head == Head::Other && arc.is_always_open() && matches!(overlay.role(arc.to), Some(Role::Cell(_)));
            let Surface::Link(link) = is_passed.then_some(arc.surface)? else { return None };
            let leads_on = |next: &&FootArc| !matches!(next.head, Head::DeadEnd | Head::DeadEndStop) && next.to != from;
            let mut onward = self.arcs(arc.to, direction).iter().filter(leads_on);
            let only = onward.next().filter(|_| onward.next().is_none())?;
            (only.is_always_open() && only.surface == Surface::Link(link)).then_some((arc.to, only))
        };
        std::iter::successors(Some((from, first)), next).map(|(_, arc)| arc)
    }

    /// The edge that is walked for an arc from a node. A forward arc that serves backwards has the opposite one.
    pub(super) fn walked_edge(&self, from: NodeId, arc: &FootArc, direction: Direction) -> EdgeId {
        if direction == Direction::Forward || self.arcs[0][from.index()] != self.arcs[1][from.index()] {
            return arc.edge;
        }
        let is_opposite = |back: &&FootArc| back.mirrors(&FootArc { to: from, head: back.head, ..*arc });
        self.arcs(arc.to, Direction::Forward)
            .iter()
            .find(is_opposite)
            .expect("each arc of such a node has an opposite")
            .edge
    }

    /// Whether the quickest way of the shared tables is also the cheapest, and the shortest where that counts.
    pub fn go_by_time_alone(&self, prices: &Prices) -> bool {
        prices.is_noiseless()
            && !(prices.weighs_money() && self.has_fees)
            && (self.is_evenly_paced || prices.max_length(self.letter).is_none())
    }

    pub fn layer(&self) -> Layer {
        if self.letter == Letter::BICYCLE { Layer::Bicycle } else { Layer::Walk }
    }

    /// Those of the graph, private ones too.
    #[inline]
    pub fn arcs(&self, node: NodeId, direction: Direction) -> &[FootArc] {
        self.arcs[direction as usize].get(node.index()).map_or(&[], |range| range.within(&self.all))
    }

    #[inline(always)]
    pub(super) fn spans(&self, vertex: VertexId, direction: Direction) -> &[FootArc] {
        self.spans[direction as usize][vertex.index()].within(&self.all)
    }

    /// Starts to load the spans of a node that is a vertex, or else its arcs.
    #[inline(always)]
    pub fn prefetch(&self, node: NodeId, vertex: Option<VertexId>, direction: Direction) {
        prefetch_run(vertex.map_or_else(|| self.arcs(node, direction), |vertex| self.spans(vertex, direction)));
    }

    /// By vertex: the quickest public ways from it to the next ones, directly or through one cell.
    pub fn hops(&self, overlay: &Overlay) -> impl Iterator<Item = Vec<Hop>> {
        let mut search = CellSearch::default();
        overlay.vertices().map(move |(from, &start)| {
            search.start(start);
            while let Some((entry, node)) = search.pop() {
                let arcs =
                    if entry == 0 { self.spans(from, Direction::Forward) } else { self.arcs(node, Direction::Forward) };
                for arc in arcs.iter().filter(|arc| !arc.is_private) {
                    let is_vertex = arc.head == Head::Junction || overlay.vertex(arc.to).is_some();
                    if is_vertex || arc.head != Head::DeadEnd {
                        search.follow(entry, arc.edge, arc.to, arc.time.ticks(), !is_vertex);
                    }
                }
            }
            let hop = |node, weight| Some(Hop { from, to: overlay.vertex(node)?, weight });
            search.reached[1..].iter().filter_map(|end| hop(end.node, end.distance)).collect()
        })
    }
}

fn mark_dead_ends(graph: &Graph, arcs: &mut Rows<FootArc>) {
    let is_lot =
        |node| matches!(graph.node(node), Node::Place(lot) | Node::Parked(lot) if graph.places[lot.index()].is_lot());
    let mut ways_in = vec![0u8; arcs.len()];
    for arc in arcs.items() {
        ways_in[arc.to.index()] = ways_in[arc.to.index()].saturating_add(1);
    }
    // A span is retraced to the first such arc for its stop, so no stop may have two.
    let is_only_way = |arcs: &Rows<FootArc>, from, to: NodeId| match &arcs[to.index()] {
        [] => ways_in[to.index()] == 1,
        [back] => back.to == from && arcs[back.to.index()].iter().filter(|arc| arc.to == to).count() == 1,
        _ => false,
    };
    for from in graph.foot_nodes() {
        for at in arcs.range(from.index()) {
            let FootArc { to, head, surface, .. } = arcs.items()[at];
            let may_be_lot = head == Head::Other && matches!(surface, Surface::Connector { .. });
            if may_be_lot && is_lot(to) && arcs[to.index()].iter().all(|onward| onward.to == from) {
                arcs.items_mut()[at].head = Head::DeadEnd;
            } else if head == Head::Stop && surface == (Surface::Connector { cents: 0 }) && is_only_way(arcs, from, to)
            {
                arcs.items_mut()[at].head = Head::DeadEndStop;
            }
        }
    }
}
