//! One lower bound of one query: from anywhere to one target, by one metric.

use super::interval::Interval;
use super::landmarks::{Coordinates, Landmarks};
use super::metric::Metric;
use super::tables::Bounds;
use crate::base::{Duration, prefetch, prefetch_run};
use crate::network::{EdgeId, ExtensionEdge, NodeId, View};
use crate::search::cch::{Cch, Direction, Distances, UNREACHABLE, VertexDistance};
use crate::search::costs::{Cost, Rates};
use crate::search::overlay::{CellId, CellSearch, InEdge, Overlay, Role, VertexId};

/// What a potential keeps from one query to the next, so as not to allocate.
#[derive(Default)]
pub struct PotentialScratch {
    distances: Distances,
    seeds: Vec<VertexDistance>,
    exits: Vec<ExtensionExit>,
    search: CellSearch,
    /// Those that hold the target, or a way into the extension.
    open_cells: Vec<CellId>,
}

/// An edge by which the extension is left.
struct ExtensionExit {
    from: NodeId,
    edge: EdgeId,
    /// From its start to the target.
    distance: u32,
}

enum Table<'a> {
    Landmarks(&'a Landmarks, Coordinates),
    Hierarchy(Cch<'a>),
}

/// Its values are ticks at weight 1.
pub struct Potential<'a> {
    overlay: &'a Overlay,
    table: Table<'a>,
    scratch: &'a mut PotentialScratch,
}

/// What a potential is read from.
#[derive(Clone, Copy)]
pub struct PotentialSource<'a> {
    pub bounds: &'a Bounds,
    pub metric: &'a Metric,
    pub view: View<'a>,
    pub interval: Interval,
}

/// A value of a potential as a cost. `None` where the target cannot be reached.
#[inline]
pub fn as_cost(bound: u32) -> Option<Cost> {
    (bound < UNREACHABLE).then(|| Cost::of(Duration::from_ticks(bound), Rates::UNIT))
}

impl<'a> Potential<'a> {
    pub fn towards(source: PotentialSource<'a>, target: NodeId, scratch: &'a mut PotentialScratch) -> Potential<'a> {
        let overlay = &source.bounds.overlay;
        let view = source.view;
        scratch.open_cells.clear();
        for node in view.added_edges().map(|added| added.from).chain([target]) {
            if let Some(Role::Cell(cell)) = overlay.role(node)
                && !scratch.open_cells.contains(&cell)
            {
                scratch.open_cells.push(cell);
            }
        }
        scratch.exits.clear();
        scratch.seed_around(source, target);
        let mut potential = Potential { overlay, table: scratch.aim(source, Direction::Backward), scratch };
        // Each round allows for passing one more of the trip's own points.
        for _ in view.extension.points() {
            if !potential.seed_private_ways(source, target) {
                break;
            }
            potential.table = potential.scratch.aim(source, Direction::Backward);
        }
        potential
    }

    /// To a target that lies so far beyond each of some vertices, or forwards from a source that lies before them.
    /// Landmarks serve only the first.
    pub fn of_seeds(
        source: PotentialSource<'a>,
        direction: Direction,
        seeds: impl Iterator<Item = VertexDistance>,
        scratch: &'a mut PotentialScratch,
    ) -> Potential<'a> {
        scratch.open_cells.clear();
        scratch.seeds.clear();
        scratch.seeds.extend(seeds);
        Potential { overlay: &source.bounds.overlay, table: scratch.aim(source, direction), scratch }
    }

    /// The straight walks to and from a point can make a way that the graph lacks. This seeds anew with those ways, and
    /// says whether any of them is below the potential.
    fn seed_private_ways(&mut self, source: PotentialSource<'_>, target: NodeId) -> bool {
        let view = source.view;
        let overlay = self.overlay;
        self.scratch.exits.clear();
        for ExtensionEdge { from, id, edge } in view.added_edges().filter(|added| overlay.role(added.from).is_none()) {
            let onward = overlay.role(edge.to).map_or(UNREACHABLE, |role| self.at_role(role));
            let weight = source.metric.rates.weight(view.graph, edge).filter(|_| onward < UNREACHABLE);
            self.scratch.exits.extend(weight.map(|weight| ExtensionExit { from, edge: id, distance: weight + onward }));
        }
        self.scratch.seed_around(source, target);
        (0..self.scratch.seeds.len()).any(|seed| {
            let VertexDistance { vertex, distance } = self.scratch.seeds[seed];
            distance < self.at_vertex(vertex)
        })
    }

    #[inline(always)]
    pub fn at_vertex(&mut self, vertex: VertexId) -> u32 {
        match &self.table {
            Table::Landmarks(landmarks, target) => landmarks.bound(vertex, target),
            Table::Hierarchy(cch) => self.scratch.distances.at(*cch, vertex),
        }
    }

    /// Says that a vertex may soon be asked about.
    #[inline(always)]
    pub fn expect(&self, vertex: VertexId) {
        if let Table::Landmarks(landmarks, _) = &self.table {
            landmarks.prefetch(vertex);
        }
    }

    #[inline]
    pub fn at_node(&mut self, node: NodeId) -> u32 {
        match self.overlay.role(node) {
            Some(Role::Cell(cell)) if self.scratch.open_cells.contains(&cell) => 0,
            role => role.map_or(0, |role| self.at_role(role)),
        }
    }

    /// As [`Potential::at_node`], for the ways that pass a vertex.
    pub fn beyond_cell(&mut self, node: NodeId) -> u32 {
        self.overlay.role(node).map_or(0, |role| self.at_role(role))
    }

    /// From a vertex, or from the best way out of a cell.
    #[inline]
    fn at_role(&mut self, role: Role) -> u32 {
        match role {
            Role::Vertex(vertex) => self.at_vertex(vertex),
            Role::Cell(cell) => self.overlay.exits[cell.index()]
                .iter()
                .map(|vertex| self.at_vertex(*vertex))
                .fold(UNREACHABLE, u32::min),
        }
    }

    /// The cells from which the target may be reached without passing a vertex.
    pub fn open_cells(&self) -> &[CellId] {
        &self.scratch.open_cells
    }
}

impl PotentialScratch {
    fn aim<'a>(
        &mut self,
        PotentialSource { bounds, metric, view, interval }: PotentialSource<'a>,
        direction: Direction,
    ) -> Table<'a> {
        if metric.has_vehicles() {
            let cch = Cch {
                hierarchy: metric.hierarchy(bounds, view.graph),
                metric: metric.customised(bounds, view.graph, interval),
            };
            self.distances.aim(cch, direction, &self.seeds, UNREACHABLE);
            Table::Hierarchy(cch)
        } else {
            let landmarks = metric.landmarks(bounds, view.graph);
            Table::Landmarks(landmarks, landmarks.target(&self.seeds))
        }
    }

    /// Searches backwards from a node, and from the known exits, as far as the first vertices.
    fn seed_around(&mut self, PotentialSource { bounds, metric, view, .. }: PotentialSource<'_>, target: NodeId) {
        let overlay = &bounds.overlay;
        let PotentialScratch { search, seeds, exits, .. } = self;
        search.start(target);
        if overlay.vertex(target).is_some() {
            search.pop();
        }
        for exit in exits {
            search.follow(0, exit.edge, exit.from, exit.distance, true);
        }
        while let Some((entry, node)) = search.pop() {
            let own = overlay.role(node).map_or(&[][..], |_| &overlay.incoming[node.index()]);
            for InEdge { from, edge: id } in own {
                prefetch(view.graph.edges.items(), id.index());
                overlay.prefetch_role(*from);
                prefetch_run(&overlay.incoming[from.index()]);
            }
            let added = view.added_edges().filter(|added| added.edge.to == node);
            let added = added.map(|added| InEdge { from: added.from, edge: added.id });
            for InEdge { from, edge: id } in own.iter().copied().chain(added) {
                if let Some(weight) = metric.rates.weight(view.graph, view.edge(id)) {
                    search.follow(entry, id, from, weight, overlay.vertex(from).is_none());
                }
            }
        }
        seeds.clear();
        seeds.extend(
            search
                .reached
                .iter()
                .filter_map(|end| Some(VertexDistance { vertex: overlay.vertex(end.node)?, distance: end.distance })),
        );
    }
}
