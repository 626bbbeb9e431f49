//! From a label back to the steps that led to it.

use super::search::{Came, CheapestScratch, Label, Via};
use super::setup::Setting;
use crate::search::labels::{LabelId, Standing};
use crate::search::query::{Query, Step};

impl CheapestScratch {
    pub(super) fn standing(&self, id: LabelId) -> &Standing {
        &self.labels[id].standing
    }

    /// Of a label of the last search, with the seed that they start from.
    pub fn steps(&self, setting: &Setting<'_>, query: &Query<'_>, mut id: LabelId) -> (usize, Vec<Step>) {
        let (view, mut steps) = (query.view, Vec::new());
        loop {
            let Label { standing: Standing { cursor, time: mut leave, .. }, came, .. } = self.labels[id];
            let (parent, via) = match came {
                Came::Seed(seed) => {
                    steps.reverse();
                    return (seed, steps);
                }
                Came::From(parent, via) => (parent, via),
            };
            let edges = match (&via, setting.bounds) {
                (Via::Jump(letter, jump), Some((bounds, _))) => bounds.jumps(view.graph, *letter).edges(*jump),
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
