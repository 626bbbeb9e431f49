//! Riding. A run is followed for as long as it stays the most promising label.

use std::cmp::Reverse;

use super::search::{Entry, Label, Search, Task, Via};
use crate::base::{Letter, Time};
use crate::network::{CallId, Edge, EdgeId, EdgeKind, Node};
use crate::search::labels::LabelId;
use crate::search::stages::StageId;

impl Search<'_> {
    pub(super) fn board(&mut self, id: LabelId, edge_id: EdgeId, edge: &Edge) {
        let timetable = &self.query.view.graph.timetable;
        let Label { stage, time, .. } = self.labels[id];
        let EdgeKind::Board { call, time: delay } = edge.kind else { return };
        if !self.query.driver.may_board(timetable.call(call).bars_bicycles) {
            return;
        }
        let Some(waiting) = stage.step(self.setup.dfa, Letter::WALK) else { return };
        let Some(aboard) = waiting.step(self.setup.dfa, timetable.call(call).letter) else { return };
        let run = timetable.first_run(call, time + delay + self.setup.min_wait);
        if let Some((reached, key)) = self.hop(call, run, aboard, id, Via::Boarding(edge_id)) {
            self.queue.push(Reverse(Entry::new(key, reached, Task::Scan)));
        }
    }

    /// Rides a run from one call to the next, and gives the label there with its key.
    #[inline]
    fn hop(&mut self, call: CallId, run: usize, stage: StageId, parent: LabelId, via: Via) -> Option<(LabelId, Time)> {
        let graph = self.query.view.graph;
        let node = graph.id(Node::Aboard(call.next()));
        let time = graph.timetable.arrivals(call.next()).get(run)?;
        let id = self.improve(node, stage, time, parent, via)?;
        self.labels[id].extra = run as u32;
        let bound = self.potential.at_node(stage, node, self.to_car(time));
        Some((id, self.key(time, bound)?))
    }

    pub(super) fn ride(&mut self, mut id: LabelId, mut call: CallId) {
        let graph = self.query.view.graph;
        loop {
            let Label { stage, time, extra: run, .. } = self.labels[id];
            let here = graph.timetable.call(call);
            // The way off comes first among a call's edges, and the way on last.
            let edges = graph.edges.range(self.labels.key(id).index());
            if here.can_alight
                && let Some(next) = stage.step(self.setup.dfa, Letter::WALK)
            {
                let edge = &graph.edges.items()[edges.start];
                self.reach(edge.to, next, time + graph.least_time(edge), id, Via::Edge(EdgeId::new(edges.start)));
            }
            let Some(next) = stage.step(self.setup.dfa, here.letter).filter(|_| here.has_next) else { return };
            let Some((reached, key)) = self.hop(call, run as usize, next, id, Via::Edge(EdgeId::new(edges.end - 1)))
            else {
                return;
            };
            if self.queue.peek().is_some_and(|Reverse(best)| best.key() < key) {
                return self.queue.push(Reverse(Entry::new(key, reached, Task::Scan)));
            }
            id = reached;
            call = call.next();
        }
    }
}
