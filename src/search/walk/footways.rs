//! The edges of walking or of cycling alone, compact and in both directions.

use crate::base::{Duration, Lazy, Letter, Rows, prefetch_run};
use crate::network::{Edge, EdgeId, EdgeKind, Graph, Layer, LinkId, Node, NodeId, PlaceKind, View};
use crate::search::cch::{Direction, Hop};
use crate::search::costs::Prices;
use crate::search::overlay::{CellSearch, Overlay, Role, VertexId};

/// What an arc leads to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Head {
    Junction,
    Stop,
    /// A lot with no way on but back. Only one who is bound for it need go there.
    DeadEnd,
    /// The same for a stop, where that costs no money.
    DeadEndStop,
    Other,
}

/// An edge, as seen from either of its ends.
#[derive(Clone, Copy, Debug)]
pub struct FootArc {
    pub to: NodeId,
    pub head: Head,
    pub edge: EdgeId,
    pub time: Duration,
    /// Of a span's time: that of the connector by which it leaves its link for a stop.
    pub off_link: Duration,
    /// As [`Graph::paced_length`] measures it.
    pub length: Duration,
    pub is_private: bool,
    pub has_hours: bool,
    pub surface: Surface,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Surface {
    Link(LinkId),
    Connector { cents: u32 },
}

pub struct Footways {
    pub letter: Letter,
    /// By direction, then by node.
    pub(super) arcs: [Rows<FootArc>; 2],
    /// By direction, then by vertex: the same, but each run on along its link for as long as there is no choice, with
    /// one more to each stop that it passes.
    pub(super) spans: [Rows<FootArc>; 2],
    /// Whether every arc is as long as its time says, so that the quickest way is the shortest.
    pub(super) is_evenly_paced: bool,
    pub has_fees: bool,
    hops: Lazy<Rows<Hop>>,
}

pub(super) fn arc(view: View<'_>, to: NodeId, id: EdgeId, edge: &Edge) -> Option<FootArc> {
    let (time, surface) = match edge.kind {
        EdgeKind::Foot { part, time } => (time, Surface::Link(part.road.link())),
        EdgeKind::Connector { time, cents, .. } => (time, Surface::Connector { cents }),
        _ => return None,
    };
    let head = match view.graph.node(to) {
        Node::Junction(_) => Head::Junction,
        Node::Place(place) | Node::Parked(place)
            if view.graph.places.get(place.index()).is_some_and(|at| at.kind == PlaceKind::Stop) =>
        {
            Head::Stop
        }
        _ => Head::Other,
    };
    let length = view.graph.paced_length(edge);
    Some(FootArc {
        to,
        head,
        edge: id,
        time,
        off_link: Duration::ZERO,
        length,
        is_private: edge.private,
        has_hours: edge.has_hours,
        surface,
    })
}

impl Footways {
    /// `letter` is `w` or `i`.
    pub fn new(graph: &Graph, overlay: &Overlay, letter: Letter) -> Footways {
        let view = View::plain(graph);
        let family = letter.family();
        let mut forward = Rows::default();
        let mut backward = Vec::new();
        for from in graph.nodes() {
            if !matches!(graph.node(from), Node::Road(_)) {
                for (id, edge) in view.edges(from).filter(|(_, edge)| family.contains(edge.letter)) {
                    if let Some(arc) = arc(view, edge.to, id, edge) {
                        forward.push(arc);
                    }
                    backward.extend(arc(view, from, id, edge).map(|arc| (edge.to.index(), arc)));
                }
            }
            forward.end_row();
        }
        let mut arcs = [forward, Rows::group(graph.node_count(), backward.iter().copied())];
        for arcs in &mut arcs {
            mark_dead_ends(graph, arcs);
        }
        let spans = arcs.each_ref().map(|arcs| spans(arcs, overlay));
        let all = arcs[0].items();
        Footways {
            letter,
            is_evenly_paced: all.iter().all(|arc| arc.length == arc.time),
            has_fees: all.iter().any(|arc| matches!(arc.surface, Surface::Connector { cents: 1.. })),
            arcs,
            spans,
            hops: Lazy::default(),
        }
    }

    /// Whether the quickest way of the shared tables is also the cheapest, and the shortest where that counts.
    pub fn go_by_time_alone(&self, prices: &Prices) -> bool {
        prices.are_walks_shared()
            && !(prices.weighs_money() && self.has_fees)
            && (self.is_evenly_paced || prices.max_length(self.letter).is_none())
    }

    pub fn layer(&self) -> Layer {
        if self.letter == Letter::BICYCLE { Layer::Bicycle } else { Layer::Walk }
    }

    /// Those of the graph, private ones too.
    #[inline]
    pub fn arcs(&self, node: NodeId, direction: Direction) -> &[FootArc] {
        let arcs = &self.arcs[direction as usize];
        if node.index() < arcs.len() { &arcs[node.index()] } else { &[] }
    }

    /// Starts to load the spans of a node that is a vertex, or else its arcs.
    #[inline(always)]
    pub fn prefetch(&self, node: NodeId, vertex: Option<VertexId>, direction: Direction) {
        prefetch_run(
            vertex.map_or_else(|| self.arcs(node, direction), |vertex| &self.spans[direction as usize][vertex.index()]),
        );
    }

    /// By vertex: the quickest public ways from it to the next ones, directly or through one cell.
    pub fn hops(&self, overlay: &Overlay) -> &Rows<Hop> {
        self.hops.get_or_init(|| self.find_hops(overlay))
    }

    fn find_hops(&self, overlay: &Overlay) -> Rows<Hop> {
        let mut hops = Rows::default();
        let mut search = CellSearch::default();
        for (from, &start) in overlay.vertices() {
            search.start(start);
            while let Some((entry, node)) = search.pop() {
                let arcs = if entry == 0 { &self.spans[0][from.index()] } else { self.arcs(node, Direction::Forward) };
                for arc in arcs.iter().filter(|arc| !arc.is_private) {
                    let is_vertex = arc.head == Head::Junction || overlay.vertex(arc.to).is_some();
                    if is_vertex || arc.head != Head::DeadEnd {
                        search.follow(entry, arc.edge, arc.to, arc.time.ticks(), !is_vertex);
                    }
                }
            }
            let hop = |node, weight| Some(Hop { from, to: overlay.vertex(node)?, weight });
            hops.push_row(search.reached[1..].iter().filter_map(|end| hop(end.node, end.distance)));
        }
        hops
    }
}

fn spans(arcs: &Rows<FootArc>, overlay: &Overlay) -> Rows<FootArc> {
    let then = |span: FootArc, arc: &FootArc| FootArc {
        to: arc.to,
        head: arc.head,
        time: span.time + arc.time,
        length: span.length + arc.length,
        ..span
    };
    let mut spans = Rows::default();
    for &node in overlay.vertex_nodes() {
        for first in &arcs[node.index()] {
            let mut span = *first;
            for arc in without_choice(arcs, overlay, node, first).skip(1) {
                let stops = arcs[span.to.index()].iter().filter(|side| side.head == Head::DeadEndStop);
                for side in stops {
                    spans.push(FootArc { off_link: side.time, ..then(span, side) });
                }
                span = then(span, arc);
            }
            spans.push(span);
        }
        spans.end_row();
    }
    spans
}

/// An arc from a node, and those of its link that must follow it through a cell.
pub(super) fn without_choice<'a>(
    arcs: &'a Rows<FootArc>,
    overlay: &'a Overlay,
    from: NodeId,
    first: &'a FootArc,
) -> impl Iterator<Item = &'a FootArc> {
    let next = move |&(from, arc): &(NodeId, &'a FootArc)| {
        let is_passed =
            arc.head == Head::Other && !arc.is_private && matches!(overlay.role(arc.to), Some(Role::Cell(_)));
        let Surface::Link(link) = is_passed.then_some(arc.surface)? else { return None };
        let leads_on = |next: &&FootArc| !matches!(next.head, Head::DeadEnd | Head::DeadEndStop) && next.to != from;
        let mut onward = arcs[arc.to.index()].iter().filter(leads_on);
        let only = onward.next().filter(|_| onward.next().is_none())?;
        (!only.is_private && only.surface == Surface::Link(link)).then_some((arc.to, only))
    };
    std::iter::successors(Some((from, first)), next).map(|(_, arc)| arc)
}

fn mark_dead_ends(graph: &Graph, arcs: &mut Rows<FootArc>) {
    let is_lot =
        |node| matches!(graph.node(node), Node::Place(lot) | Node::Parked(lot) if graph.places[lot.index()].is_lot());
    let mut ways_in = vec![0u8; graph.node_count()];
    for arc in arcs.items() {
        ways_in[arc.to.index()] = ways_in[arc.to.index()].saturating_add(1);
    }
    // A span is retraced to the first such arc for its stop, so no stop may have two.
    let is_only_way = |arcs: &Rows<FootArc>, from, to: NodeId| match &arcs[to.index()] {
        [] => ways_in[to.index()] == 1,
        [back] => back.to == from && arcs[back.to.index()].iter().filter(|arc| arc.to == to).count() == 1,
        _ => false,
    };
    for from in graph.nodes() {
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
