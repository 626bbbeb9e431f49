//! The bounds of one query of the general search: a potential for each goal of its language.

use super::goals::{Aim, Bearing, GoalId, Goals, ToCar};
use super::horizon::Horizon;
use super::potential::{Measure, Potential, PotentialScratch};
use super::tables::Bounds;
use crate::network::{Node, NodeId};
use crate::search::cch::{Direction, SiteDistance, UNREACHABLE};
use crate::search::overlay::{InEdge, Role, SiteId, Skeleton};
use crate::search::query::Query;
use crate::search::stages::Cursor;

/// What a guide keeps from one query to the next, so as not to allocate.
#[derive(Default)]
pub struct GuideScratch {
    /// By goal.
    potentials: Vec<PotentialScratch>,
    /// By node, and as a list.
    is_marked: Vec<bool>,
    marked: Vec<NodeId>,
}

pub struct Guide<'a> {
    pub bounds: &'a Bounds,
    goals: &'a Goals,
    query: &'a Query<'a>,
    potentials: Vec<Potential<'a>>,
    is_marked: &'a [bool],
}

impl<'a> Guide<'a> {
    pub fn new(
        bounds: &'a Bounds,
        goals: &'a Goals,
        query: &'a Query<'a>,
        horizon: Horizon,
        scratch: &'a mut GuideScratch,
    ) -> Guide<'a> {
        let skeleton = &bounds.skeleton;
        let view = query.view;
        scratch.mark_the_ends(skeleton, query);
        scratch.potentials.resize_with(scratch.potentials.len().max(goals.goals.len()), PotentialScratch::default);
        let mut potentials: Vec<Potential<'a>> = Vec::with_capacity(goals.goals.len());
        for (goal, scratch) in goals.goals.iter().zip(&mut scratch.potentials) {
            let measure = Measure { bounds, gauge: &goal.gauge, view, horizon };
            let potential = match (goal.aim, query.car) {
                (Aim::Destination, _) => Potential::towards(measure, query.to, scratch),
                (Aim::Car, Some(car)) => Potential::towards(measure, car, scratch),
                (Aim::Car, None) => Potential::of_seeds(measure, Direction::Backward, std::iter::empty(), scratch),
                (Aim::ParkAndRide { then }, _) => {
                    let onward = skeleton.park_and_ride.iter().map(|lot| (*lot, potentials[then].at_node(*lot)));
                    let seeds = onward.filter(|(_, onward)| *onward < UNREACHABLE).flat_map(|(lot, onward)| {
                        skeleton.incoming[lot.index()].iter().filter_map(move |&InEdge { from, edge }| {
                            let distance = goal.gauge.rates.weight(view.graph, view.edge(edge))? + onward;
                            Some(SiteDistance { site: skeleton.site(from)?, distance })
                        })
                    });
                    Potential::of_seeds(measure, Direction::Backward, seeds, scratch)
                }
            };
            potentials.push(potential);
        }
        Guide { bounds, goals, query, potentials, is_marked: &scratch.is_marked }
    }

    /// Whether a node of a site has an edge that matters to this trip alone, and so must have all its edges tried.
    #[inline]
    pub fn is_marked(&self, node: NodeId) -> bool {
        self.is_marked[node.index()]
    }

    #[inline]
    fn node_distance(&mut self, goal: GoalId, node: NodeId) -> u32 {
        let for_roads_only = matches!(self.goals.goals[goal].aim, Aim::ParkAndRide { .. });
        let is_bounded = !for_roads_only || matches!(self.query.view.graph.node(node), Node::Road(_));
        if is_bounded { self.potentials[goal].at_node(node) } else { 0 }
    }

    /// The least that remains from a site. Ways that would need more than `to_car` to fetch the car do not count.
    #[inline(always)]
    pub fn at_site(&mut self, cursor: Cursor, site: SiteId, to_car: u32) -> u32 {
        match self.goals.bearings[cursor.index()] {
            Bearing { direct: Some(goal), to_car: None } => self.potentials[goal].at_site(site),
            _ => self.least(cursor, to_car, |guide, goal| guide.potentials[goal].at_site(site)),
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
            Some(way) if to_car > 0 => {
                let fetch = if let ToCar::By(goal) = way { distance(self, goal) } else { 0 };
                if fetch < to_car { fetch.min(direct) } else { direct }
            }
            _ => direct,
        }
    }
}

impl GuideScratch {
    /// Marks the ways into the pockets that hold the destination, the car or a way into the extension.
    fn mark_the_ends(&mut self, skeleton: &Skeleton, query: &Query<'_>) {
        let GuideScratch { is_marked, marked, .. } = self;
        for node in marked.drain(..) {
            is_marked[node.index()] = false;
        }
        is_marked.resize(query.view.graph.node_count(), false);
        for node in query.view.added_edges().map(|added| added.from).chain([query.to]).chain(query.car) {
            match skeleton.role(node) {
                Some(Role::Site(_)) => marked.push(node),
                Some(Role::Pocket(pocket)) => marked.extend(&skeleton.entries[pocket.index()]),
                None => {}
            }
        }
        for node in marked {
            is_marked[node.index()] = true;
        }
    }
}
