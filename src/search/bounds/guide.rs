//! The bounds of one query.

use super::gauge::{Horizon, Rates};
use super::goals::{Aim, Bearing, GoalId, Goals};
use super::hierarchy::Hierarchy;
use super::landmarks::{Coordinates, Landmarks};
use super::metric::{Distances, Metric};
use super::{Bounds, UNREACHABLE};
use crate::network::{EdgeId, Node, NodeId};
use crate::search::cursor::Cursor;
use crate::search::pocket::PocketSearch;
use crate::search::query::Query;
use crate::search::skeleton::{PocketId, Role, SiteId, Skeleton};

/// What a guide keeps from one query to the next, so as not to allocate.
#[derive(Default)]
pub struct GuideScratch {
    /// By goal.
    distances: Vec<Distances>,
    seeds: Vec<(SiteId, u32)>,
    /// The nodes and edges by which the extension is left, with what remains from there.
    exits: Vec<(NodeId, EdgeId, u32)>,
    search: PocketSearch,
    open_pockets: Vec<PocketId>,
    /// By node, and as a list.
    is_marked: Vec<bool>,
    marked: Vec<NodeId>,
}

enum Potential<'a> {
    Landmarks(&'a Landmarks, Coordinates),
    Hierarchy(&'a Hierarchy, &'a Metric),
}

pub struct Guide<'a> {
    pub skeleton: &'a Skeleton,
    goals: &'a Goals,
    query: &'a Query<'a>,
    potentials: Vec<Potential<'a>>,
    scratch: &'a mut GuideScratch,
}

impl<'a> Guide<'a> {
    pub fn new(
        bounds: &'a Bounds,
        goals: &'a Goals,
        query: &'a Query<'a>,
        horizon: Horizon,
        scratch: &'a mut GuideScratch,
    ) -> Guide<'a> {
        scratch.distances.resize_with(scratch.distances.len().max(goals.goals.len()), Distances::default);
        let mut guide = Guide {
            skeleton: &bounds.skeleton,
            goals,
            query,
            potentials: Vec::with_capacity(goals.goals.len()),
            scratch,
        };
        guide.open_the_ends();
        for (id, goal) in goals.goals.iter().enumerate() {
            guide.scratch.seeds.clear();
            guide.scratch.exits.clear();
            let target = match goal.aim {
                Aim::Destination => Some(query.to),
                Aim::Car => query.car,
                Aim::ParkAndRide { then } => {
                    guide.seed_lots(then, &goal.gauge.rates);
                    None
                }
            };
            target.into_iter().for_each(|target| guide.seed_around(target, &goal.gauge.rates));
            guide.aim(bounds, id, horizon);
            // Each round allows for passing one more of the trip's own points.
            for target in target.into_iter().cycle().take(query.view.extension.points().len()) {
                if !guide.seed_shortcuts(id, target) {
                    break;
                }
                guide.aim(bounds, id, horizon);
            }
        }
        guide
    }

    /// Turns a goal's potential to the seeds.
    fn aim(&mut self, bounds: &'a Bounds, goal: GoalId, horizon: Horizon) {
        let (graph, gauge) = (self.query.view.graph, &self.goals.goals[goal].gauge);
        self.potentials.truncate(goal);
        self.potentials.push(if gauge.has_vehicles() {
            let (hierarchy, metric) = (gauge.hierarchy(bounds, graph), gauge.metric(bounds, graph, horizon));
            self.scratch.distances[goal].aim(hierarchy, metric, &self.scratch.seeds);
            Potential::Hierarchy(hierarchy, metric)
        } else {
            let landmarks = gauge.landmarks(bounds, graph);
            Potential::Landmarks(landmarks, landmarks.target(&self.scratch.seeds))
        });
    }

    /// The straight walks to and from a point can make a way that the graph lacks. This seeds anew with those ways, and
    /// says whether any of them beats the potential.
    fn seed_shortcuts(&mut self, goal: GoalId, target: NodeId) -> bool {
        let (view, skeleton, rates) = (self.query.view, self.skeleton, &self.goals.goals[goal].gauge.rates);
        self.scratch.exits.clear();
        for (from, id, edge) in view.added_edges().filter(|(from, ..)| skeleton.role(*from).is_none()) {
            let onward = skeleton.role(edge.to).map_or(UNREACHABLE, |role| self.role_distance(goal, role));
            let weight = rates.weight(view.graph, edge).filter(|_| onward < UNREACHABLE);
            self.scratch.exits.extend(weight.map(|weight| (from, id, weight + onward)));
        }
        self.scratch.seeds.clear();
        self.seed_around(target, rates);
        (0..self.scratch.seeds.len()).any(|seed| {
            let (site, distance) = self.scratch.seeds[seed];
            distance < self.site_distance(goal, site)
        })
    }

    /// Opens the pockets that hold the destination, the car or a way into the extension, and marks the ways into them.
    fn open_the_ends(&mut self) {
        let (query, GuideScratch { open_pockets, is_marked, marked, .. }) = (self.query, &mut *self.scratch);
        marked.drain(..).for_each(|node| is_marked[node.index()] = false);
        is_marked.resize(query.view.graph.node_count(), false);
        open_pockets.clear();
        for node in query.view.added_edges().map(|(from, ..)| from).chain([query.to]).chain(query.car) {
            match self.skeleton.role(node) {
                Some(Role::Site(_)) => marked.push(node),
                Some(Role::Pocket(pocket)) if !open_pockets.contains(&pocket) => {
                    open_pockets.push(pocket);
                    marked.extend(&self.skeleton.entries[pocket.index()]);
                }
                _ => {}
            }
        }
        marked.iter().for_each(|node| is_marked[node.index()] = true);
    }

    /// Whether a node of a site has an edge that matters to this trip alone, and so must have all its edges tried.
    #[inline]
    pub fn is_marked(&self, node: NodeId) -> bool {
        self.scratch.is_marked[node.index()]
    }

    /// Searches backwards from a node, and from the known exits, as far as the first sites.
    fn seed_around(&mut self, target: NodeId, rates: &Rates) {
        let (view, skeleton, GuideScratch { search, seeds, exits, .. }) =
            (self.query.view, self.skeleton, &mut *self.scratch);
        search.start(target);
        if skeleton.site(target).is_some() {
            search.pop();
        }
        exits.iter().for_each(|&(node, edge, distance)| search.follow(0, edge, node, distance, true));
        while let Some((entry, node)) = search.pop() {
            let own = skeleton.role(node).map_or(&[][..], |_| &skeleton.incoming[node.index()]);
            let added = view.added_edges().filter(|(.., edge)| edge.to == node).map(|(from, id, _)| (from, id));
            for (from, id) in own.iter().copied().chain(added) {
                if let Some(weight) = rates.weight(view.graph, view.edge(id)) {
                    search.follow(entry, id, from, weight, skeleton.site(from).is_none());
                }
            }
        }
        seeds.extend(search.reached.iter().filter_map(|end| Some((skeleton.site(end.node)?, end.distance))));
    }

    fn seed_lots(&mut self, then: GoalId, rates: &Rates) {
        let (view, skeleton) = (self.query.view, self.skeleton);
        for &lot in &skeleton.park_and_ride {
            let onward = self.node_distance(then, lot);
            for &(from, edge) in skeleton.incoming[lot.index()].iter().filter(|_| onward < UNREACHABLE) {
                let seed = skeleton.site(from).zip(rates.weight(view.graph, view.edge(edge)));
                self.scratch.seeds.extend(seed.map(|(site, weight)| (site, weight + onward)));
            }
        }
    }

    #[inline(always)]
    fn site_distance(&mut self, goal: GoalId, site: SiteId) -> u32 {
        match &self.potentials[goal] {
            Potential::Landmarks(landmarks, target) => landmarks.bound(site, target),
            Potential::Hierarchy(hierarchy, metric) => self.scratch.distances[goal].from(hierarchy, metric, site),
        }
    }

    #[inline]
    fn node_distance(&mut self, goal: GoalId, node: NodeId) -> u32 {
        let skeleton = self.skeleton;
        let for_roads_only = matches!(self.goals.goals[goal].aim, Aim::ParkAndRide { .. });
        match skeleton.role(node) {
            _ if for_roads_only && !matches!(self.query.view.graph.node(node), Node::Road(_)) => 0,
            Some(Role::Pocket(pocket)) if self.scratch.open_pockets.contains(&pocket) => 0,
            role => role.map_or(0, |role| self.role_distance(goal, role)),
        }
    }

    /// From a site, or from the best way out of a pocket.
    #[inline]
    fn role_distance(&mut self, goal: GoalId, role: Role) -> u32 {
        match role {
            Role::Site(site) => self.site_distance(goal, site),
            Role::Pocket(pocket) => self.skeleton.exits[pocket.index()]
                .iter()
                .map(|site| self.site_distance(goal, *site))
                .fold(UNREACHABLE, u32::min),
        }
    }

    /// The least that remains from a site. Ways that would need more than `to_car` to fetch the car do not count.
    #[inline(always)]
    pub fn at_site(&mut self, cursor: Cursor, site: SiteId, to_car: u32) -> u32 {
        match self.goals.bearings[cursor.index()] {
            Bearing { direct: Some(goal), to_car: None } => self.site_distance(goal, site),
            _ => self.least(cursor, to_car, |guide, goal| guide.site_distance(goal, site)),
        }
    }

    /// The same from any node.
    #[inline]
    pub fn at_node(&mut self, cursor: Cursor, node: NodeId, to_car: u32) -> u32 {
        self.least(cursor, to_car, |guide, goal| guide.node_distance(goal, node))
    }

    #[inline(always)]
    fn least(&mut self, cursor: Cursor, to_car: u32, mut distance: impl FnMut(&mut Self, GoalId) -> u32) -> u32 {
        let bearing = self.goals.bearings[cursor.index()];
        let direct = bearing.direct.map_or(UNREACHABLE, |goal| distance(self, goal));
        match bearing.to_car {
            Some(goal) if to_car > 0 => {
                let fetch = goal.map_or(0, |goal| distance(self, goal));
                if fetch < to_car { fetch.min(direct) } else { direct }
            }
            _ => direct,
        }
    }
}
