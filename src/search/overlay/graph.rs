//! The graph reduced to what most trips need.
//!
//! Junctions and stops are *sites*; the nodes of a road belong to the site that it leaves, and those of a pattern to
//! their stops. Locations and lots hang together in small *pockets*, about one a link. Bounds are kept for sites only,
//! and a walk or a bicycle ride can *jump* from site to site over pockets that hold neither end of its trip.

use crate::base::{Duration, Groups, Rows, index_type, prefetch};
use crate::network::{Edge, EdgeId, Graph, JunctionId, Node, NodeId, PlaceKind, Point, RoadId, TurnClass};

index_type!(SiteId);
index_type!(PocketId);

/// Pockets are searched with lists, not heaps. The places of a larger one become sites.
const MAX_POCKET: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Site(SiteId),
    Pocket(PocketId),
}

/// What the search asks of a road before it drives it.
#[derive(Clone, Copy, Debug)]
pub struct RoadFacts {
    pub head: SiteId,
    pub least: Duration,
    /// How many of its edges are turns. The rest lead into lots.
    pub turns: u32,
    pub first_edge: u32,
    /// Whether it is public, and none of its turns takes time or has a rule.
    pub is_plain: bool,
    pub has_lots: bool,
    pub has_park_and_ride: bool,
}

#[derive(Clone, Copy)]
pub struct InEdge {
    pub from: NodeId,
    pub edge: EdgeId,
}

#[derive(Clone, Copy)]
pub struct TurnOnto {
    pub onto: RoadId,
    pub class: TurnClass,
}

/// A road that leads on to another, with the sites at its ends.
pub struct ThroughRoad {
    pub road: RoadId,
    pub from: SiteId,
    pub to: SiteId,
}

pub struct Skeleton {
    /// By node.
    roles: Vec<Role>,
    /// By site.
    pub points: Vec<Point>,
    site_nodes: Vec<NodeId>,
    /// By pocket: the nodes with an edge into it, and the sites that its edges lead to.
    pub entries: Rows<NodeId>,
    pub exits: Rows<SiteId>,
    /// By node of a pocket, or of a park-and-ride lot: the edges that lead to it.
    pub incoming: Rows<InEdge>,
    pub roads: Vec<RoadFacts>,
    /// By road: where its turns lead, in the order of its edges.
    pub onward: Rows<TurnOnto>,
    /// By road: the first sites that one can come to after parking along it.
    pub gates: Rows<SiteId>,
    pub park_and_ride: Vec<NodeId>,
}

impl Skeleton {
    pub fn new(graph: &Graph) -> Skeleton {
        let Partition { roles, site_nodes, pockets } = partition(graph);
        let mut incoming = Vec::new();
        let mut entries = Vec::new();
        let mut exits = Vec::new();
        for from in graph.nodes() {
            for (edge, &Edge { to, .. }) in
                graph.edges.range(from.index()).map(EdgeId::new).zip(&graph.edges[from.index()])
            {
                match (roles[from.index()], roles[to.index()]) {
                    (Role::Pocket(pocket), Role::Site(site)) if exits.last() != Some(&(pocket, site)) => {
                        exits.push((pocket, site))
                    }
                    (Role::Site(_), Role::Pocket(pocket)) if entries.last() != Some(&(pocket, from)) => {
                        entries.push((pocket, from))
                    }
                    _ => {}
                }
                if matches!(roles[to.index()], Role::Pocket(_)) || is_park_and_ride(graph, to) {
                    incoming.push((to, InEdge { from, edge }));
                }
            }
        }
        let mut skeleton = Skeleton {
            points: site_nodes.iter().map(|node| point(graph, *node)).collect(),
            entries: distinct_by_pocket(pockets, &entries),
            exits: distinct_by_pocket(pockets, &exits),
            incoming: Rows::group(graph.node_count(), incoming.iter().map(|(to, edge)| (to.index(), *edge))),
            park_and_ride: graph.nodes().filter(|node| is_park_and_ride(graph, *node)).collect(),
            roads: Vec::new(),
            onward: Rows::default(),
            gates: Rows::default(),
            roles,
            site_nodes,
        };
        let mut gates = Vec::new();
        for road in graph.streets.roads() {
            skeleton.add_road(graph, road, &mut gates);
        }
        skeleton
    }

    /// `gates` is an empty buffer.
    fn add_road(&mut self, graph: &Graph, road: RoadId, gates: &mut Vec<SiteId>) {
        let node = graph.id(Node::Road(road)).index();
        let edges = &graph.edges[node];
        let (turns, lots) = edges.split_at(edges.partition_point(|edge| graph.road_at(edge.to).is_some()));
        for lot in lots {
            match self.roles[lot.to.index()] {
                Role::Site(site) => gates.push(site),
                Role::Pocket(pocket) => gates.extend(&self.exits[pocket.index()]),
            }
        }
        gates.sort_unstable();
        gates.dedup();
        self.gates.push_row(gates.drain(..));
        self.onward.push_row(
            turns.iter().filter_map(|turn| Some(TurnOnto { onto: graph.road_at(turn.to)?, class: turn.turn_class })),
        );
        self.roads.push(RoadFacts {
            head: self.junction(graph.streets.head(road)),
            least: turns.first().map_or(Duration::ZERO, |turn| graph.least_time(turn)),
            turns: turns.len() as u32,
            first_edge: graph.edges.range(node).start as u32,
            is_plain: turns.iter().all(|turn| !turn.private && turn.kind == Edge::plain_drive(road).kind),
            has_lots: !lots.is_empty(),
            has_park_and_ride: lots.iter().any(|lot| is_park_and_ride(graph, lot.to)),
        });
    }

    pub fn site_nodes(&self) -> &[NodeId] {
        &self.site_nodes
    }

    pub fn junction(&self, junction: JunctionId) -> SiteId {
        SiteId::new(junction.index())
    }

    pub fn sites(&self) -> impl Iterator<Item = (SiteId, &NodeId)> {
        (0..).map(SiteId::new).zip(&self.site_nodes)
    }

    /// `None` for a node of an extension.
    #[inline]
    pub fn role(&self, node: NodeId) -> Option<Role> {
        self.roles.get(node.index()).copied()
    }

    #[inline(always)]
    pub fn prefetch_role(&self, node: NodeId) {
        prefetch(&self.roles, node.index());
    }

    #[inline]
    pub fn site(&self, node: NodeId) -> Option<SiteId> {
        match self.role(node)? {
            Role::Site(site) => Some(site),
            Role::Pocket(_) => None,
        }
    }

    /// The sites from which a node's pocket is entered, and to which it is left. None for a node that is in none.
    pub fn around_pocket(&self, node: NodeId) -> impl Iterator<Item = SiteId> {
        let pocket = if let Some(Role::Pocket(pocket)) = self.role(node) { Some(pocket) } else { None };
        pocket.into_iter().flat_map(|pocket| {
            let entries = self.entries[pocket.index()].iter().filter_map(|entry| self.site(*entry));
            entries.chain(self.exits[pocket.index()].iter().copied())
        })
    }

    pub fn through_roads(&self, graph: &Graph) -> impl Iterator<Item = ThroughRoad> {
        let open = graph.streets.roads().zip(&self.roads).filter(|(_, facts)| facts.turns > 0);
        open.map(|(road, facts)| ThroughRoad { road, from: self.junction(graph.streets.tail(road)), to: facts.head })
    }
}

fn is_park_and_ride(graph: &Graph, node: NodeId) -> bool {
    matches!(graph.node(node), Node::Parked(lot) if graph.places[lot.index()].is_park_and_ride())
}

struct Partition {
    roles: Vec<Role>,
    site_nodes: Vec<NodeId>,
    pockets: usize,
}

/// Junctions come first, so each has the site of its own number.
fn partition(graph: &Graph) -> Partition {
    let in_pocket = |node| match graph.node(node) {
        Node::Place(place) => graph.places[place.index()].kind != PlaceKind::Stop,
        other => matches!(other, Node::Parked(_)),
    };
    let in_pocket: Vec<bool> = graph.nodes().map(in_pocket).collect();
    let mut groups = Groups::new(graph.node_count());
    for from in (0..graph.node_count()).filter(|node| in_pocket[*node]) {
        let inside = graph.edges[from].iter().filter(|edge| in_pocket[edge.to.index()]);
        for edge in inside {
            groups.join(from, edge.to.index());
        }
    }
    let mut sizes = vec![0; graph.node_count()];
    for node in 0..graph.node_count() {
        sizes[groups.leader(node)] += 1;
    }

    let mut roles = Vec::<Role>::with_capacity(graph.node_count());
    let mut site_nodes = Vec::new();
    let mut pockets = 0;
    for node in graph.nodes() {
        let leader = groups.leader(node.index());
        let is_small = in_pocket[node.index()] && sizes[leader] <= MAX_POCKET;
        roles.push(match graph.node(node) {
            Node::Road(road) => roles[graph.streets.tail(road).index()],
            Node::Waiting(call) | Node::Aboard(call) => {
                roles[graph.id(Node::Place(graph.timetable.call(call).stop)).index()]
            }
            _ if is_small && leader < node.index() => roles[leader],
            _ if is_small => {
                pockets += 1;
                Role::Pocket(PocketId::new(pockets - 1))
            }
            _ => {
                site_nodes.push(node);
                Role::Site(SiteId::new(site_nodes.len() - 1))
            }
        });
    }
    Partition { roles, site_nodes, pockets }
}

fn point(graph: &Graph, node: NodeId) -> Point {
    match graph.node(node) {
        Node::Place(place) | Node::Parked(place) => graph.places[place.index()].at,
        _ => graph.streets.junctions[node.index()].at,
    }
}

fn distinct_by_pocket<T: Copy + PartialEq>(pockets: usize, pairs: &[(PocketId, T)]) -> Rows<T> {
    let mut distinct = Rows::default();
    for row in Rows::group(pockets, pairs.iter().map(|(pocket, item)| (pocket.index(), *item))).iter() {
        distinct
            .push_row(row.iter().enumerate().filter(|(at, item)| !row[..*at].contains(item)).map(|(_, item)| *item));
    }
    distinct
}
