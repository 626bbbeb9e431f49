//! The quickest walks, or bicycle rides, from each site to the next ones.

use super::cell_search::{PocketSearch, Reached};
use super::graph::{SiteId, Skeleton};
use crate::base::{Duration, Letter, Rows, index_type};
use crate::network::{EdgeId, EdgeKind, Graph, NodeId};

index_type!(JumpId);

#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub to: NodeId,
    pub site: SiteId,
    pub time: Duration,
    /// As [`Graph::paced_length`] measures it.
    pub length: Duration,
    pub cents: u32,
}

/// What the jumps from a site can stand for.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Cover {
    /// Nothing: the site is a lot, or private roads make its ways differ from trip to trip.
    Nothing,
    /// The quickest ways.
    Quickest,
    /// All ways that do not turn back, and so the cheapest and the shortest too.
    All,
}

#[derive(Default)]
pub struct Jumps {
    /// By site.
    jumps: Rows<Jump>,
    covers: Vec<Cover>,
    /// By jump, from its last edge to its first.
    edges: Rows<EdgeId>,
}

/// Searches from a site as far as the next ones.
fn search_from(start: NodeId, skeleton: &Skeleton, graph: &Graph, letter: Letter, search: &mut PocketSearch) -> Cover {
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
                is_plain &= !edge.private;
                search.follow(entry, EdgeId::new(id), edge.to, time.ticks(), skeleton.site(edge.to).is_none());
            }
        }
    }
    match (is_plain, search.has_choice) {
        (false, _) => Cover::Nothing,
        (true, true) => Cover::Quickest,
        (true, false) => Cover::All,
    }
}

impl Jumps {
    pub fn new(skeleton: &Skeleton, graph: &Graph, letter: Letter) -> Jumps {
        let mut all = Jumps::default();
        let mut search = PocketSearch::default();
        for &start in skeleton.site_nodes() {
            let cover = search_from(start, skeleton, graph, letter, &mut search);
            for end in &search.reached {
                if let Some(site) = skeleton.site(end.node).filter(|_| end.came.is_some()) {
                    all.add(graph, &search, end, site);
                }
            }
            all.jumps.end_row();
            all.covers.push(cover);
        }
        all
    }

    fn add(&mut self, graph: &Graph, search: &PocketSearch, end: &Reached, site: SiteId) {
        let time = Duration::from_ticks(end.distance);
        let mut jump = Jump { to: end.node, site, time, length: Duration::ZERO, cents: 0 };
        for step in std::iter::successors(end.came, |step| search.reached[step.entry].came) {
            let edge = &graph.edges.items()[step.edge.index()];
            jump.length += graph.paced_length(edge);
            if let EdgeKind::Connector { cents, .. } = edge.kind {
                jump.cents = jump.cents.saturating_add(cents);
            }
            self.edges.push(step.edge);
        }
        self.edges.end_row();
        self.jumps.push(jump);
    }

    #[inline]
    pub fn cover(&self, site: SiteId) -> Cover {
        self.covers[site.index()]
    }

    #[inline]
    pub fn from(&self, site: SiteId) -> impl Iterator<Item = (JumpId, &Jump)> {
        self.jumps.range(site.index()).map(JumpId::new).zip(&self.jumps[site.index()])
    }

    /// `FOREVER` where no jump joins them.
    pub fn time_between(&self, from: SiteId, to: SiteId) -> Duration {
        self.jumps[from.index()].iter().find(|jump| jump.site == to).map_or(Duration::FOREVER, |jump| jump.time)
    }

    /// From the last to the first.
    pub fn edges(&self, jump: JumpId) -> &[EdgeId] {
        &self.edges[jump.index()]
    }
}
