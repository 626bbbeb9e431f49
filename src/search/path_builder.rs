//! A path as it is put together from its phases.

use super::costs::Cost;
use super::query::{Path, Query, Step};
use crate::base::Time;
use crate::network::{CallId, Edge, EdgeId, EdgeKind, Node, NodeId};

/// A whole path, with its cost.
pub struct PricedPath {
    pub cost: Cost,
    pub path: Path,
}

impl PricedPath {
    /// The cheaper, then the earlier, then that with fewer boardings, then the first.
    pub fn best(first: Option<PricedPath>, second: Option<PricedPath>) -> Option<PricedPath> {
        first.into_iter().chain(second).min_by_key(|found| (found.cost, found.path.arrive(), found.path.boardings()))
    }
}

pub struct PathBuilder<'a> {
    query: &'a Query<'a>,
    pub path: Path,
}

impl<'a> PathBuilder<'a> {
    pub fn new(query: &'a Query<'a>) -> PathBuilder<'a> {
        PathBuilder { query, path: Path { depart: query.depart, steps: Vec::new() } }
    }

    pub fn at(&self) -> NodeId {
        self.path.steps.last().map_or(self.query.from, |step| step.edge.to)
    }

    fn push(&mut self, edge: &Edge, leave: Time) {
        self.path.steps.push(Step {
            from: self.at(),
            edge: *edge,
            letter: edge.letter,
            enter: self.path.arrive(),
            leave,
        });
    }

    fn take(&mut self, edge: &Edge) {
        self.push(edge, self.query.view.arrival(edge, edge.letter, self.path.arrive(), self.query.driver));
    }

    /// Takes each edge as soon as it can, and by its own letter.
    pub fn follow(&mut self, edges: &[EdgeId]) {
        let view = self.query.view;
        let time = self.path.arrive();
        // Each edge's time waits for the one before it, so all that they read is asked for first.
        for edge in edges.iter().map(|edge| view.edge(*edge)) {
            if let EdgeKind::Drive { part, .. } = edge.kind {
                view.graph.traffic.prefetch(part.road, time);
            }
        }
        self.path.steps.reserve(edges.len());
        for edge in edges {
            self.take(view.edge(*edge));
        }
    }

    /// From the stop of one call to that of a later one.
    pub fn ride(&mut self, first: CallId, run: usize, last: CallId) {
        let graph = self.query.view.graph;
        let edge_to = |from: NodeId, to: Node| {
            let to = graph.id(to);
            graph.edges[from.index()].iter().find(|edge| edge.to == to).expect("a run calls where it was ridden")
        };
        self.take(edge_to(self.at(), Node::Waiting(first)));
        for call in (first.index() + 1..=last.index()).map(CallId::new) {
            self.push(edge_to(self.at(), Node::Aboard(call)), graph.timetable.arrivals(call).at(run));
        }
        let alighting = edge_to(self.at(), graph.exit(graph.timetable.call(last).stop));
        debug_assert!(matches!(alighting.kind, EdgeKind::Alight { .. }));
        self.take(alighting);
    }
}
