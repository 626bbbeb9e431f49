//! What a phase knows of the trip that it searches.

use super::objective::{Metrics, Objective};
use super::preprocessing::Preprocessing;
use crate::base::{Letter, Time};
use crate::lang::Dfa;
use crate::lang::plan::Stage;
use crate::network::Graph;
use crate::search::bounds::{Interval, Metric, PotentialSource};
use crate::search::labels::EarlinessCost;
use crate::search::query::Query;
use crate::search::stages::{StageGraph, StageId};
use crate::search::walk::WalkPhase;

/// All that a phase is told of its trip.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub query: &'a Query<'a>,
    pub dfa: &'a Dfa,
    pub stage_graph: &'a StageGraph,
    pub objective: &'a Objective,
    pub preprocessing: &'a Preprocessing,
    /// Whether the job is large enough to repay bounds for each part of the day.
    pub uses_intervals: bool,
    /// By how much a drive's bounds are inflated. Above 0 the search is not exact.
    pub overdo: f64,
    /// Whether any path will do. The bounds of rides are then inflated too.
    pub takes_any: bool,
    /// Whether a rule that only a line's next run is boarded counts. A search is far quicker without.
    pub heeds_next_run: bool,
    /// No path arrives sooner.
    pub soonest: Time,
    /// A phase gives up when it has more labels than this.
    pub max_labels: usize,
}

impl<'a> Context<'a> {
    pub fn graph(&self) -> &'a Graph {
        self.query.view.graph
    }

    pub fn metrics(&self) -> &'a Metrics {
        self.objective.metrics(self.preprocessing, self.stage_graph)
    }

    pub fn potential_source(&self, metric: &'a Metric, interval: Interval) -> PotentialSource<'a> {
        PotentialSource { bounds: &self.preprocessing.bounds, metric, view: self.query.view, interval }
    }

    /// `letter` is `w` or `i`.
    pub fn walk_phase(&self, letter: Letter) -> WalkPhase<'a> {
        let graph = self.graph();
        let preprocessing = self.preprocessing;
        WalkPhase::new(
            preprocessing.walk_tables(graph, letter),
            &preprocessing.bounds,
            preprocessing.stops(graph),
            self.query,
            &self.objective.prices,
        )
    }

    /// How the ways on foot from one start are compared in a stage.
    pub fn earliness(&self, stage: Stage) -> EarlinessCost {
        self.objective.dominance.earliness(StageId::of(stage), self.query.deadline)
    }
}
