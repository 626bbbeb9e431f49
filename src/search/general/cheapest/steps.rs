//! From a label back to the steps that led to it.

use super::search::{Came, CheapestScratch, Label, Via};
use super::setup::{GoalBounds, Setting};
use crate::search::labels::{LabelId, Standing, Way};
use crate::search::query::{Query, Step};

pub struct TracedSteps {
    /// The one that they start from.
    pub seed: usize,
    /// How they end.
    pub way: Way,
    pub steps: Vec<Step>,
}

impl CheapestScratch {
    pub(super) fn standing(&self, id: LabelId) -> &Standing {
        &self.labels[id].standing
    }

    /// For a label of the last search.
    pub fn trace(&self, setting: &Setting<'_>, query: &Query<'_>, mut id: LabelId) -> TracedSteps {
        let way = self.standing(id).way();
        let view = query.view;
        let mut steps = Vec::new();
        loop {
            let Label { standing: Standing { cursor, time: mut leave, .. }, came, .. } = self.labels[id];
            let (parent, via) = match came {
                Came::Seed(seed) => {
                    steps.reverse();
                    return TracedSteps { seed, way, steps };
                }
                Came::From(parent, via) => (parent, via),
            };
            let edges = match (&via, setting.bounds) {
                (Via::Jump(letter, jump), Some(GoalBounds { bounds, .. })) => {
                    bounds.jumps(view.graph, *letter).edges(*jump)
                }
                (Via::Edge(edge), _) => std::slice::from_ref(edge),
                (Via::Boarding(edges), _) => &edges[..],
                (Via::Jump(..), None) => unreachable!("only a search with bounds jumps"),
            };
            for (index, edge) in edges.iter().map(|edge| view.edge(*edge)).enumerate() {
                // All edges but a label's last take a fixed time.
                let before = edges[index + 1..].iter().map(|edge| view.edge(*edge));
                let from = before.clone().next().map_or(self.labels.key(parent), |before| before.to);
                let enter = before.fold(self.standing(parent).time, |time, edge| time + view.graph.least_time(edge));
                steps.push(Step { from, edge: *edge, letter: cursor.letter_of(edge), enter, leave });
                leave = enter;
            }
            id = parent;
        }
    }
}
