//! The graph reduced to what most trips need.
//!
//! Junctions and stops are *vertices*; the nodes of a road belong to the vertex that it leaves, and those of a pattern
//! to their stops. Locations and lots hang together in small *cells*, about one a link. Bounds are kept for vertices
//! only, and a walk or a bicycle ride can take a *shortcut* from vertex to vertex over cells that hold neither end of
//! its trip.

use crate::base::{Duration, LetterSet, Rows, UnionFind, index_type, prefetch};
use crate::network::{Edge, EdgeId, Graph, JunctionId, Node, NodeId, PlaceKind, RoadId};

index_type!(VertexId);
index_type!(CellId);

/// Cells are searched with lists, not heaps. The places of a larger one become vertices.
const MAX_CELL: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Vertex(VertexId),
    Cell(CellId),
}

/// A [`Role`] in half the room: its index, and in the lowest bit whether that is a cell's.
#[derive(Clone, Copy)]
struct PackedRole(u32);

impl PackedRole {
    fn new(role: Role) -> PackedRole {
        let packed = match role {
            Role::Vertex(vertex) => 2 * vertex.index(),
            Role::Cell(cell) => 2 * cell.index() + 1,
        };
        PackedRole(u32::try_from(packed).expect("a graph has fewer than 2^31 vertices and cells"))
    }

    #[inline]
    fn unpack(self) -> Role {
        let index = self.0 as usize / 2;
        if self.0.is_multiple_of(2) { Role::Vertex(VertexId::new(index)) } else { Role::Cell(CellId::new(index)) }
    }
}

/// What the search asks of a road before it drives it.
#[derive(Clone, Copy, Debug)]
pub struct RoadFacts {
    pub head: VertexId,
    pub least: Duration,
    /// How many of its edges are turns. The rest lead into lots.
    pub turns: u32,
    pub first_edge: u32,
    /// Whether it is public at all hours, and none of its turns takes time or has a rule.
    pub is_plain: bool,
    pub has_lots: bool,
    pub has_park_and_ride: bool,
}

#[derive(Clone, Copy)]
pub struct InEdge {
    pub from: NodeId,
    pub edge: EdgeId,
}

/// A road that leads on to another, with the vertices at its ends.
pub struct ThroughRoad {
    pub road: RoadId,
    pub from: VertexId,
    pub to: VertexId,
}

pub struct Overlay {
    /// By node.
    roles: Vec<PackedRole>,
    vertex_nodes: Vec<NodeId>,
    /// By cell: the nodes with an edge into it, and the vertices that its edges lead to.
    pub entries: Rows<NodeId>,
    pub exits: Rows<VertexId>,
    /// By node of a cell, or of a park-and-ride lot: the edges that lead to it.
    pub incoming: Rows<InEdge>,
    /// This and the next are empty where no car can drive.
    pub roads: Vec<RoadFacts>,
    /// By road: the first vertices that one can come to after parking along it.
    pub parking_exits: Rows<VertexId>,
    pub park_and_ride: Vec<NodeId>,
}

impl Overlay {
    pub fn new(graph: &Graph) -> Overlay {
        let Partition { roles, vertex_nodes, cells } = partition(graph);
        let mut incoming = Vec::new();
        let mut entries = Vec::new();
        let mut exits = Vec::new();
        for from in graph.nodes() {
            for (edge, &Edge { to, .. }) in
                graph.edges.range(from.index()).map(EdgeId::new).zip(&graph.edges[from.index()])
            {
                let head = roles[to.index()].unpack();
                match (roles[from.index()].unpack(), head) {
                    (Role::Cell(cell), Role::Vertex(vertex)) if exits.last() != Some(&(cell, vertex)) => {
                        exits.push((cell, vertex))
                    }
                    (Role::Vertex(_), Role::Cell(cell)) if entries.last() != Some(&(cell, from)) => {
                        entries.push((cell, from))
                    }
                    _ => {}
                }
                if matches!(head, Role::Cell(_)) || is_park_and_ride(graph, to) {
                    incoming.push((to, InEdge { from, edge }));
                }
            }
        }
        let mut overlay = Overlay {
            entries: distinct_by_cell(cells, &entries),
            exits: distinct_by_cell(cells, &exits),
            incoming: Rows::group(graph.node_count(), incoming.iter().map(|(to, edge)| (to.index(), *edge))),
            park_and_ride: graph.nodes().filter(|node| is_park_and_ride(graph, *node)).collect(),
            roads: Vec::new(),
            parking_exits: Rows::default(),
            roles,
            vertex_nodes,
        };
        let mut parking_exits = Vec::new();
        for road in graph.streets.roads().filter(|_| graph.letters.meets(LetterSet::STREET)) {
            overlay.add_road(graph, road, &mut parking_exits);
        }
        overlay
    }

    /// `parking_exits` is an empty buffer.
    fn add_road(&mut self, graph: &Graph, road: RoadId, parking_exits: &mut Vec<VertexId>) {
        let node = graph.id(Node::Road(road)).index();
        let (turns, lots) = graph.edges[node].split_at(graph.turns(road).len());
        for lot in lots {
            match self.roles[lot.to.index()].unpack() {
                Role::Vertex(vertex) => parking_exits.push(vertex),
                Role::Cell(cell) => parking_exits.extend(&self.exits[cell.index()]),
            }
        }
        parking_exits.sort_unstable();
        parking_exits.dedup();
        self.parking_exits.push_row(parking_exits.drain(..));

        self.roads.push(RoadFacts {
            head: self.junction(graph.streets.head(road)),
            least: turns.first().map_or(Duration::ZERO, |turn| graph.least_time(turn)),
            turns: turns.len() as u32,
            first_edge: graph.edges.range(node).start as u32,
            is_plain: turns
                .iter()
                .all(|turn| !turn.private && !turn.has_hours && turn.kind == Edge::plain_drive(road).kind),
            has_lots: !lots.is_empty(),
            has_park_and_ride: lots.iter().any(|lot| is_park_and_ride(graph, lot.to)),
        });
    }

    pub fn vertex_nodes(&self) -> &[NodeId] {
        &self.vertex_nodes
    }

    pub fn junction(&self, junction: JunctionId) -> VertexId {
        VertexId::new(junction.index())
    }

    pub fn vertices(&self) -> impl Iterator<Item = (VertexId, &NodeId)> {
        (0..).map(VertexId::new).zip(&self.vertex_nodes)
    }

    /// `None` for a node of an extension.
    #[inline]
    pub fn role(&self, node: NodeId) -> Option<Role> {
        self.roles.get(node.index()).map(|role| role.unpack())
    }

    #[inline(always)]
    pub fn prefetch_role(&self, node: NodeId) {
        prefetch(&self.roles, node.index());
    }

    #[inline]
    pub fn vertex(&self, node: NodeId) -> Option<VertexId> {
        match self.role(node)? {
            Role::Vertex(vertex) => Some(vertex),
            Role::Cell(_) => None,
        }
    }

    /// The vertices from which a node's cell is entered, and to which it is left. None for a node that is in none.
    pub fn around_cell(&self, node: NodeId) -> impl Iterator<Item = VertexId> {
        let cell = if let Some(Role::Cell(cell)) = self.role(node) { Some(cell) } else { None };
        cell.into_iter().flat_map(|cell| {
            let entries = self.entries[cell.index()].iter().filter_map(|entry| self.vertex(*entry));
            entries.chain(self.exits[cell.index()].iter().copied())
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
    roles: Vec<PackedRole>,
    vertex_nodes: Vec<NodeId>,
    cells: usize,
}

/// Junctions come first, so each has the vertex of its own number.
fn partition(graph: &Graph) -> Partition {
    let in_cell = |node| match graph.node(node) {
        Node::Place(place) => graph.places[place.index()].kind != PlaceKind::Stop,
        Node::Parked(place) => !graph.timetable.has_own_exit(place),
        _ => false,
    };
    let in_cell: Vec<bool> = graph.nodes().map(in_cell).collect();
    let mut groups = UnionFind::new(graph.node_count());
    for from in (0..graph.node_count()).filter(|node| in_cell[*node]) {
        let inside = graph.edges[from].iter().filter(|edge| in_cell[edge.to.index()]);
        for edge in inside {
            groups.join(from, edge.to.index());
        }
    }
    let mut sizes = vec![0u32; graph.node_count()];
    for node in 0..graph.node_count() {
        sizes[groups.find(node)] += 1;
    }

    let mut roles = Vec::<PackedRole>::with_capacity(graph.node_count());
    let mut vertex_nodes = Vec::new();
    let mut cells = 0;
    for node in graph.nodes() {
        let find = groups.find(node.index());
        let is_small = in_cell[node.index()] && sizes[find] as usize <= MAX_CELL;
        roles.push(match graph.node(node) {
            Node::Road(road) => roles[graph.streets.tail(road).index()],
            Node::Waiting(call) | Node::Aboard(call) => {
                roles[graph.id(Node::Place(graph.timetable.call(call).stop)).index()]
            }
            _ if is_small && find < node.index() => roles[find],
            _ if is_small => {
                cells += 1;
                PackedRole::new(Role::Cell(CellId::new(cells - 1)))
            }
            _ => {
                vertex_nodes.push(node);
                PackedRole::new(Role::Vertex(VertexId::new(vertex_nodes.len() - 1)))
            }
        });
    }
    Partition { roles, vertex_nodes, cells }
}

fn distinct_by_cell<T: Copy + PartialEq>(cells: usize, pairs: &[(CellId, T)]) -> Rows<T> {
    let mut distinct = Rows::default();
    for row in Rows::group(cells, pairs.iter().map(|(cell, item)| (cell.index(), *item))).iter() {
        distinct
            .push_row(row.iter().enumerate().filter(|(at, item)| !row[..*at].contains(item)).map(|(_, item)| *item));
    }
    distinct
}
