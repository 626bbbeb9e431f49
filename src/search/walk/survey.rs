//! All footpaths between one node and the stops, each with its length and its fees.

use super::pedestrian::Pedestrian;
use super::query::{Budget, Goal, LowerBound, WalkQuery};
use super::walk_search::WalkSearch;
use crate::base::{Duration, Letter};
use crate::network::{EdgeId, EdgeKind, NodeId};
use crate::search::cch::Direction;
use crate::search::labels::{EarlinessCost, LabelId, Walk};
use crate::search::overlay::{StopId, Stops};
use crate::search::query::SearchError;

#[derive(Clone, Copy)]
pub struct MeasuredFootpath {
    pub walk: Walk,
    pub metres: f64,
    pub cents: u32,
    pub stop: StopId,
}

/// Its working memory.
#[derive(Default)]
pub struct Survey {
    search: WalkSearch,
    /// By label: its metres and cents.
    totals: Vec<Option<(f64, u32)>>,
    /// Labels whose totals wait for those before them, with what each adds.
    unknown: Vec<(LabelId, f64, u32)>,
    edges: Vec<EdgeId>,
}

impl Survey {
    /// Those within the limit on walking, the cheapest first.
    pub fn footpaths(
        &mut self,
        pedestrian: Pedestrian<'_>,
        stops: &Stops,
        node: NodeId,
        direction: Direction,
        earliness: EarlinessCost,
    ) -> Result<Vec<MeasuredFootpath>, SearchError> {
        let budget =
            Budget { length: pedestrian.prices.length_left(Letter::WALK, Duration::ZERO), ..Budget::UNLIMITED };
        let walk_query = WalkQuery { direction, ..WalkQuery::new(node, Goal::Stops, budget, earliness) };
        self.search.run(pedestrian, &walk_query, |_| Some(LowerBound::default()))?;
        self.totals.clear();
        let graph = pedestrian.ways.view.graph;
        let ends: Vec<_> = self.search.ends().filter_map(|end| Some((stops.at_node(graph, end.node)?, end))).collect();
        let mut footpaths = Vec::with_capacity(ends.len());
        for (stop, end) in ends {
            let (metres, cents) = self.total(pedestrian, end.label);
            footpaths.push(MeasuredFootpath { stop, walk: end.walk, metres, cents });
        }
        footpaths.sort_by_key(|footpath| footpath.walk.cost);
        Ok(footpaths)
    }

    fn total(&mut self, pedestrian: Pedestrian<'_>, mut label: LabelId) -> (f64, u32) {
        let view = pedestrian.ways.view;
        self.totals.resize(self.totals.len().max(label.index() + 1), None);
        let mut total = loop {
            if let Some(known) = self.totals[label.index()] {
                break known;
            }
            self.edges.clear();
            let Some(before) = self.search.last_edges(pedestrian, label, &mut self.edges) else { break (0.0, 0) };
            let edges = self.edges.iter().map(|edge| view.edge(*edge));
            let fees =
                edges.clone().map(|edge| if let EdgeKind::Connector { cents, .. } = edge.kind { cents } else { 0 });
            self.unknown.push((
                label,
                edges.map(|edge| view.graph.metres(edge)).sum(),
                fees.fold(0, u32::saturating_add),
            ));
            label = before;
        };
        while let Some((label, metres, cents)) = self.unknown.pop() {
            total = (total.0 + metres, total.1.saturating_add(cents));
            self.totals[label.index()] = Some(total);
        }
        total
    }
}
