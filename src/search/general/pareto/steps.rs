//! From a label back to the steps that led to it.

use super::search::{Label, ParetoScratch, Predecessor, Via};
use super::setup::{GoalBounds, ParetoSetup};
use crate::search::labels::{LabelId, LabelState, Way};
use crate::search::query::{Query, Step};

pub struct TracedSteps {
    /// The one that they start from.
    pub seed: usize,
    /// How they end.
    pub way: Way,
    pub steps: Vec<Step>,
}

impl ParetoScratch {
    pub(super) fn label_state(&self, id: LabelId) -> &LabelState {
        &self.labels[id].label_state
    }

    /// For a label of the last search.
    pub fn trace(&self, setup: &ParetoSetup<'_>, query: &Query<'_>, mut id: LabelId) -> TracedSteps {
        let way = self.label_state(id).way();
        let view = query.view;
        let mut steps = Vec::new();
        loop {
            let Label { label_state: LabelState { stage, time: mut leave, .. }, predecessor, .. } = self.labels[id];
            let (parent, via) = match predecessor {
                Predecessor::Seed(seed) => {
                    steps.reverse();
                    return TracedSteps { seed, way, steps };
                }
                Predecessor::From(parent, via) => (parent, via),
            };
            let edges = match (&via, setup.bounds) {
                (Via::Shortcut(letter, shortcut), Some(GoalBounds { bounds, .. })) => {
                    bounds.shortcuts(view.graph, *letter).edges(*shortcut)
                }
                (Via::Edge(edge), _) => std::slice::from_ref(edge),
                (Via::Boarding(edges), _) => &edges[..],
                (Via::Shortcut(..), None) => unreachable!("only a search with bounds jumps"),
            };
            for (index, edge) in edges.iter().map(|edge| view.edge(*edge)).enumerate() {
                // All edges but a label's last take a fixed time.
                let before = edges[index + 1..].iter().map(|edge| view.edge(*edge));
                let from = before.clone().next().map_or(self.labels.key(parent), |before| before.to);
                let enter = before.fold(self.label_state(parent).time, |time, edge| time + view.graph.least_time(edge));
                steps.push(Step { from, edge: *edge, letter: stage.letter_of(edge), enter, leave });
                leave = enter;
            }
            id = parent;
        }
    }
}
