//! The bounds of one query of the general search: a potential for each goal of its language.

use super::goals::{GoalId, GoalTarget, Goals, StageGoals, ToCar};
use super::interval::Interval;
use super::potential::{Potential, PotentialScratch, PotentialSource};
use super::tables::Bounds;
use crate::network::{Node, NodeId};
use crate::search::cch::{Direction, UNREACHABLE, VertexDistance};
use crate::search::overlay::{InEdge, Overlay, Role, VertexId};
use crate::search::query::Query;
use crate::search::stages::StageId;

/// What a [`StagePotential`] keeps from one query to the next, so as not to allocate.
#[derive(Default)]
pub struct StagePotentialScratch {
    /// By goal.
    potentials: Vec<PotentialScratch>,
    /// By node, and as a list.
    is_marked: Vec<bool>,
    marked: Vec<NodeId>,
}

pub struct StagePotential<'a> {
    pub bounds: &'a Bounds,
    goals: &'a Goals,
    query: &'a Query<'a>,
    potentials: Vec<Potential<'a>>,
    is_marked: &'a [bool],
}

impl<'a> StagePotential<'a> {
    pub fn new(
        bounds: &'a Bounds,
        goals: &'a Goals,
        query: &'a Query<'a>,
        interval: Interval,
        scratch: &'a mut StagePotentialScratch,
    ) -> StagePotential<'a> {
        let overlay = &bounds.overlay;
        let view = query.view;
        scratch.mark_the_ends(overlay, query);
        scratch.potentials.resize_with(scratch.potentials.len().max(goals.goals.len()), PotentialScratch::default);
        let mut potentials: Vec<Potential<'a>> = Vec::with_capacity(goals.goals.len());
        for (goal, scratch) in goals.goals.iter().zip(&mut scratch.potentials) {
            let source = PotentialSource { bounds, metric: &goal.metric, view, interval };
            let potential = match (goal.target, query.car) {
                (GoalTarget::Destination, _) => Potential::towards(source, query.to, scratch),
                (GoalTarget::Car, Some(car)) => Potential::towards(source, car, scratch),
                (GoalTarget::Car, None) => {
                    Potential::of_seeds(source, Direction::Backward, std::iter::empty(), scratch)
                }
                (GoalTarget::ParkAndRide { then }, _) => {
                    let onward = overlay.park_and_ride.iter().map(|lot| (*lot, potentials[then].at_node(*lot)));
                    let seeds = onward.filter(|(_, onward)| *onward < UNREACHABLE).flat_map(|(lot, onward)| {
                        overlay.incoming[lot.index()].iter().filter_map(move |&InEdge { from, edge }| {
                            let distance = goal.metric.rates.weight(view.graph, view.edge(edge))? + onward;
                            Some(VertexDistance { vertex: overlay.vertex(from)?, distance })
                        })
                    });
                    Potential::of_seeds(source, Direction::Backward, seeds, scratch)
                }
            };
            potentials.push(potential);
        }
        StagePotential { bounds, goals, query, potentials, is_marked: &scratch.is_marked }
    }

    /// Whether a node of a vertex has an edge that matters to this trip alone, and so must have all its edges tried.
    #[inline]
    pub fn is_marked(&self, node: NodeId) -> bool {
        self.is_marked[node.index()]
    }

    #[inline]
    fn node_distance(&mut self, goal: GoalId, node: NodeId) -> u32 {
        let for_roads_only = matches!(self.goals.goals[goal].target, GoalTarget::ParkAndRide { .. });
        let is_bounded = !for_roads_only || matches!(self.query.view.graph.node(node), Node::Road(_));
        if is_bounded { self.potentials[goal].at_node(node) } else { 0 }
    }

    /// The least that remains from a vertex. Ways that would need more than `to_car` to fetch the car do not count.
    #[inline(always)]
    pub fn at_vertex(&mut self, stage: StageId, vertex: VertexId, to_car: u32) -> u32 {
        match self.goals.by_stage[stage.index()] {
            StageGoals { direct: Some(goal), to_car: None } => self.potentials[goal].at_vertex(vertex),
            _ => self.least(stage, to_car, |potential, goal| potential.potentials[goal].at_vertex(vertex)),
        }
    }

    /// The same from any node.
    #[inline]
    pub fn at_node(&mut self, stage: StageId, node: NodeId, to_car: u32) -> u32 {
        self.least(stage, to_car, |potential, goal| potential.node_distance(goal, node))
    }

    #[inline(always)]
    fn least(&mut self, stage: StageId, to_car: u32, mut distance: impl FnMut(&mut Self, GoalId) -> u32) -> u32 {
        let stage_goals = self.goals.by_stage[stage.index()];
        let direct = stage_goals.direct.map_or(UNREACHABLE, |goal| distance(self, goal));
        match stage_goals.to_car {
            Some(way) if to_car > 0 => {
                let via_car = if let ToCar::By(goal) = way { distance(self, goal) } else { 0 };
                if via_car < to_car { via_car.min(direct) } else { direct }
            }
            _ => direct,
        }
    }
}

impl StagePotentialScratch {
    /// Marks the ways into the cells that hold the destination, the car or a way into the extension.
    fn mark_the_ends(&mut self, overlay: &Overlay, query: &Query<'_>) {
        let StagePotentialScratch { is_marked, marked, .. } = self;
        for node in marked.drain(..) {
            is_marked[node.index()] = false;
        }
        is_marked.resize(query.view.graph.node_count(), false);
        for node in query.view.added_edges().map(|added| added.from).chain([query.to]).chain(query.car) {
            match overlay.role(node) {
                Some(Role::Vertex(_)) => marked.push(node),
                Some(Role::Cell(cell)) => marked.extend(&overlay.entries[cell.index()]),
                None => {}
            }
        }
        for node in marked {
            is_marked[node.index()] = true;
        }
    }
}
