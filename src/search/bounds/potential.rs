//! One lower bound of one query: from anywhere to one target, by one gauge.

use super::gauge::Gauge;
use super::horizon::Horizon;
use super::landmarks::{Coordinates, Landmarks};
use super::tables::Bounds;
use crate::base::{Duration, prefetch, prefetch_run};
use crate::network::{EdgeId, ExtensionEdge, NodeId, View};
use crate::search::cch::{Cch, Direction, Distances, SiteDistance, UNREACHABLE};
use crate::search::costs::{Cost, Rates};
use crate::search::overlay::{InEdge, PocketId, PocketSearch, Role, SiteId, Skeleton};

/// What a potential keeps from one query to the next, so as not to allocate.
#[derive(Default)]
pub struct PotentialScratch {
    distances: Distances,
    seeds: Vec<SiteDistance>,
    exits: Vec<ExtensionExit>,
    search: PocketSearch,
    /// Those that hold the target, or a way into the extension.
    open_pockets: Vec<PocketId>,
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
    skeleton: &'a Skeleton,
    table: Table<'a>,
    scratch: &'a mut PotentialScratch,
}

/// What a potential is read from.
#[derive(Clone, Copy)]
pub struct Measure<'a> {
    pub bounds: &'a Bounds,
    pub gauge: &'a Gauge,
    pub view: View<'a>,
    pub horizon: Horizon,
}

/// A value of a potential as a cost. `None` where the target cannot be reached.
#[inline]
pub fn as_cost(bound: u32) -> Option<Cost> {
    (bound < UNREACHABLE).then(|| Cost::of(Duration::from_ticks(bound), Rates::UNIT))
}

impl<'a> Potential<'a> {
    pub fn towards(measure: Measure<'a>, target: NodeId, scratch: &'a mut PotentialScratch) -> Potential<'a> {
        let skeleton = &measure.bounds.skeleton;
        let view = measure.view;
        scratch.open_pockets.clear();
        for node in view.added_edges().map(|added| added.from).chain([target]) {
            if let Some(Role::Pocket(pocket)) = skeleton.role(node)
                && !scratch.open_pockets.contains(&pocket)
            {
                scratch.open_pockets.push(pocket);
            }
        }
        scratch.exits.clear();
        scratch.seed_around(measure, target);
        let mut potential = Potential { skeleton, table: scratch.aim(measure, Direction::Backward), scratch };
        // Each round allows for passing one more of the trip's own points.
        for _ in view.extension.points() {
            if !potential.seed_shortcuts(measure, target) {
                break;
            }
            potential.table = potential.scratch.aim(measure, Direction::Backward);
        }
        potential
    }

    /// To a target that lies so far beyond each of some sites, or forwards from a source that lies before them.
    /// Landmarks serve only the first.
    pub fn of_seeds(
        measure: Measure<'a>,
        direction: Direction,
        seeds: impl Iterator<Item = SiteDistance>,
        scratch: &'a mut PotentialScratch,
    ) -> Potential<'a> {
        scratch.open_pockets.clear();
        scratch.seeds.clear();
        scratch.seeds.extend(seeds);
        Potential { skeleton: &measure.bounds.skeleton, table: scratch.aim(measure, direction), scratch }
    }

    /// The straight walks to and from a point can make a way that the graph lacks. This seeds anew with those ways, and
    /// says whether any of them beats the potential.
    fn seed_shortcuts(&mut self, measure: Measure<'_>, target: NodeId) -> bool {
        let view = measure.view;
        let skeleton = self.skeleton;
        self.scratch.exits.clear();
        for ExtensionEdge { from, id, edge } in view.added_edges().filter(|added| skeleton.role(added.from).is_none()) {
            let onward = skeleton.role(edge.to).map_or(UNREACHABLE, |role| self.at_role(role));
            let weight = measure.gauge.rates.weight(view.graph, edge).filter(|_| onward < UNREACHABLE);
            self.scratch.exits.extend(weight.map(|weight| ExtensionExit { from, edge: id, distance: weight + onward }));
        }
        self.scratch.seed_around(measure, target);
        (0..self.scratch.seeds.len()).any(|seed| {
            let SiteDistance { site, distance } = self.scratch.seeds[seed];
            distance < self.at_site(site)
        })
    }

    #[inline(always)]
    pub fn at_site(&mut self, site: SiteId) -> u32 {
        match &self.table {
            Table::Landmarks(landmarks, target) => landmarks.bound(site, target),
            Table::Hierarchy(cch) => self.scratch.distances.at(*cch, site),
        }
    }

    /// Says that a site may soon be asked about.
    #[inline(always)]
    pub fn expect(&self, site: SiteId) {
        if let Table::Landmarks(landmarks, _) = &self.table {
            landmarks.prefetch(site);
        }
    }

    #[inline]
    pub fn at_node(&mut self, node: NodeId) -> u32 {
        match self.skeleton.role(node) {
            Some(Role::Pocket(pocket)) if self.scratch.open_pockets.contains(&pocket) => 0,
            role => role.map_or(0, |role| self.at_role(role)),
        }
    }

    /// As [`Potential::at_node`], for the ways that pass a site.
    pub fn beyond_pocket(&mut self, node: NodeId) -> u32 {
        self.skeleton.role(node).map_or(0, |role| self.at_role(role))
    }

    /// From a site, or from the best way out of a pocket.
    #[inline]
    fn at_role(&mut self, role: Role) -> u32 {
        match role {
            Role::Site(site) => self.at_site(site),
            Role::Pocket(pocket) => {
                self.skeleton.exits[pocket.index()].iter().map(|site| self.at_site(*site)).fold(UNREACHABLE, u32::min)
            }
        }
    }

    /// The pockets from which the target may be reached without passing a site.
    pub fn open_pockets(&self) -> &[PocketId] {
        &self.scratch.open_pockets
    }
}

impl PotentialScratch {
    fn aim<'a>(&mut self, Measure { bounds, gauge, view, horizon }: Measure<'a>, direction: Direction) -> Table<'a> {
        if gauge.has_vehicles() {
            let cch = Cch {
                hierarchy: gauge.hierarchy(bounds, view.graph),
                metric: gauge.metric(bounds, view.graph, horizon),
            };
            self.distances.aim(cch, direction, &self.seeds, UNREACHABLE);
            Table::Hierarchy(cch)
        } else {
            let landmarks = gauge.landmarks(bounds, view.graph);
            Table::Landmarks(landmarks, landmarks.target(&self.seeds))
        }
    }

    /// Searches backwards from a node, and from the known exits, as far as the first sites.
    fn seed_around(&mut self, Measure { bounds, gauge, view, .. }: Measure<'_>, target: NodeId) {
        let skeleton = &bounds.skeleton;
        let PotentialScratch { search, seeds, exits, .. } = self;
        search.start(target);
        if skeleton.site(target).is_some() {
            search.pop();
        }
        for exit in exits {
            search.follow(0, exit.edge, exit.from, exit.distance, true);
        }
        while let Some((entry, node)) = search.pop() {
            let own = skeleton.role(node).map_or(&[][..], |_| &skeleton.incoming[node.index()]);
            for InEdge { from, edge: id } in own {
                prefetch(view.graph.edges.items(), id.index());
                skeleton.prefetch_role(*from);
                prefetch_run(&skeleton.incoming[from.index()]);
            }
            let added = view.added_edges().filter(|added| added.edge.to == node);
            let added = added.map(|added| InEdge { from: added.from, edge: added.id });
            for InEdge { from, edge: id } in own.iter().copied().chain(added) {
                if let Some(weight) = gauge.rates.weight(view.graph, view.edge(id)) {
                    search.follow(entry, id, from, weight, skeleton.site(from).is_none());
                }
            }
        }
        seeds.clear();
        seeds.extend(
            search
                .reached
                .iter()
                .filter_map(|end| Some(SiteDistance { site: skeleton.site(end.node)?, distance: end.distance })),
        );
    }
}
