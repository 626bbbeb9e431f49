//! One automaton with its weights and limits, made ready for one graph.

use std::sync::{Arc, OnceLock};

use super::bounds::Goals;
use super::costs::{Prices, Rates};
use super::kernels::{Compiled, Kernel};
use super::query::Query;
use super::setup::{Objective, Preprocessing};
use super::stages::{StageGraph, StageId};
use crate::base::{Letter, LetterSet, Time};
use crate::lang::plan::Plan;
use crate::lang::{Dfa, Term, Terms};
use crate::network::Graph;

pub struct Program {
    pub dfa: Arc<Dfa>,
    /// As the terms state them.
    pub prices: Prices,
    pub(super) stage_graph: StageGraph,
    plan: Option<Plan>,
    /// Those with its plan's phases, the last to be added first.
    pub(super) kernels: Vec<Arc<dyn Kernel>>,
    pub(super) objective: Objective,
    /// The earliest arrival, within no limits or transfer rules.
    pub(super) quickest: Objective,
    /// The earliest arrival within the limits, but those on waiting, where there is one on walking too.
    pub(super) patient: Option<Objective>,
    time_goals: OnceLock<Goals>,
}

impl Program {
    pub(super) fn new(graph: &Graph, dfa: &Arc<Dfa>, terms: &Terms, kernels: &[Compiled]) -> Program {
        let stage_graph = StageGraph::new(dfa, graph);
        let plan = Plan::of(dfa).filter(|_| !graph.is_plain());
        let outline = plan.as_ref().map(Plan::outline);
        let suited = kernels.iter().rev().filter(|known| Some(&known.outline) == outline.as_ref());
        Program {
            dfa: dfa.clone(),
            prices: Prices::new(terms, graph),
            kernels: suited.map(|known| known.kernel.clone()).collect(),
            objective: Objective::new(graph, &stage_graph, plan.as_ref(), terms, true),
            quickest: Objective::new(
                graph,
                &stage_graph,
                plan.as_ref(),
                &terms.without_costs().without_limits(),
                false,
            ),
            patient: terms.get(Term::MaxWait).and(terms.get(Term::MaxWalk)).map(|_| {
                let terms = terms.without_costs().without(Term::MaxWait).without(Term::NextRunOnly);
                Objective::new(graph, &stage_graph, plan.as_ref(), &terms, false)
            }),
            time_goals: OnceLock::new(),
            stage_graph,
            plan,
        }
    }

    /// The letters of the paths that it allows on its graph. `None` if it allows none.
    pub fn letters(&self) -> Option<LetterSet> {
        self.stage_graph.ahead(StageId::START).letters
    }

    /// Whether every path that it allows uses the traveller's own car.
    pub fn needs_car(&self) -> bool {
        self.letters().is_some() && self.stage_graph.ahead(StageId::START).without_car.is_none()
    }

    pub fn can_drive(&self) -> bool {
        self.letters().is_some_and(|letters| letters.contains(Letter::CAR))
    }

    /// Setting out after this, one misses the last run of a ride that it needs.
    pub fn last_chance(&self) -> Time {
        self.stage_graph.ahead(StageId::START).latest
    }

    /// Its plan, where that serves one of its objectives.
    pub(super) fn plan(&self, objective: &Objective) -> Option<&Plan> {
        self.plan.as_ref().filter(|_| objective.follows_plan)
    }

    /// The same for one trip. A walk that must leave a place and come back to it is no phase.
    pub(super) fn plan_for(&self, objective: &Objective, query: &Query<'_>) -> Option<&Plan> {
        self.plan(objective).filter(|_| query.from != query.to && Some(query.from) != query.car)
    }

    /// For the general search for the earliest arrival.
    pub(super) fn time_goals(&self, preprocessing: &Preprocessing) -> &Goals {
        self.time_goals
            .get_or_init(|| Goals::new(&preprocessing.metrics, &self.dfa, &self.stage_graph, &Rates::TIME, true))
    }
}
