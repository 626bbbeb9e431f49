//! What a phase knows of the trip that it searches.

use super::objective::{Gauges, Objective};
use super::preprocessing::Preprocessing;
use crate::base::{Letter, Time};
use crate::lang::Dfa;
use crate::lang::plan::Stage;
use crate::network::Graph;
use crate::search::bounds::{Gauge, Horizon, Measure};
use crate::search::labels::Lead;
use crate::search::query::Query;
use crate::search::stages::{Cursor, Outlook};
use crate::search::walk::Afoot;

/// All that a phase is told of its trip.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub query: &'a Query<'a>,
    pub dfa: &'a Dfa,
    pub outlook: &'a Outlook,
    pub objective: &'a Objective,
    pub preprocessing: &'a Preprocessing,
    /// Whether the job is large enough to repay bounds for each part of the day.
    pub uses_horizons: bool,
    /// By how much a drive's bounds are inflated. Above 0 the search is not exact.
    pub overdo: f64,
    /// Whether any path will do. The bounds of rides are then inflated too.
    pub takes_any: bool,
    /// No path arrives sooner.
    pub soonest: Time,
    /// A phase gives up when it has more labels than this.
    pub max_labels: usize,
}

impl<'a> Context<'a> {
    pub fn graph(&self) -> &'a Graph {
        self.query.view.graph
    }

    pub fn gauges(&self) -> &'a Gauges {
        self.objective.gauges(self.preprocessing, self.outlook)
    }

    pub fn measure(&self, gauge: &'a Gauge, horizon: Horizon) -> Measure<'a> {
        Measure { bounds: &self.preprocessing.bounds, gauge, view: self.query.view, horizon }
    }

    /// `letter` is `w` or `i`.
    pub fn afoot(&self, letter: Letter) -> Afoot<'a> {
        let graph = self.graph();
        let preprocessing = self.preprocessing;
        Afoot::new(
            preprocessing.afoot(graph, letter),
            &preprocessing.bounds,
            preprocessing.stops(graph),
            self.query,
            &self.objective.prices,
        )
    }

    /// How the ways of one stretch are compared in a stage.
    pub fn lead(&self, stage: Stage) -> Lead {
        self.objective.dominance.lead(Cursor::of(stage), self.query.deadline)
    }
}
