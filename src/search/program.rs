//! One automaton with its weights and limits, made ready for one graph.

use std::sync::{Arc, OnceLock};

use super::bounds::Goals;
use super::costs::{Prices, Rates, Tally, Violation};
use super::kernels::{Compiled, Kernel};
use super::query::{Path, Query, Step};
use super::rare_rules::RareRules;
use super::setup::{Objective, Preprocessing};
use super::stages::{StageGraph, StageId};
use crate::base::{Letter, LetterSet, Time};
use crate::lang::plan::Plan;
use crate::lang::{Dfa, Term, Terms};
use crate::network::{Graph, View};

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
    terms: Terms,
    /// Whether all its rides must take a bicycle, and some lines take none.
    pub(super) needs_bicycle_aboard: bool,
    /// By set of rules.
    stricter: [OnceLock<Box<Program>>; RareRules::COUNT],
    /// By [`Variant`].
    variants: [OnceLock<Box<Program>>; 5],
}

/// A program under other terms, as the search for a departure needs it.
#[derive(Clone, Copy)]
pub(super) enum Variant {
    /// The first wait costs nothing.
    WaitsAtHome,
    /// And any run may be boarded, after any wait.
    WaitsAtWill,
    /// It has no costs.
    ByTime,
    /// Nor the rule that only the next run is boarded.
    ByAnyRun,
    /// Nor a limit on waiting.
    Patient,
}

impl Program {
    /// It heeds only these of the rare `rules`, though its `prices` heed all.
    pub(super) fn new(graph: &Graph, dfa: &Arc<Dfa>, terms: &Terms, rules: RareRules, kernels: &[Compiled]) -> Program {
        let stage_graph = StageGraph::new(dfa, graph);
        // No phase tells the next what has become of a bicycle.
        let plan = Plan::of(dfa).filter(|_| !graph.is_plain() && !rules.meets(RareRules::BICYCLES));
        let outline = plan.as_ref().map(Plan::outline);
        let suited = kernels.iter().rev().filter(|known| Some(&known.outline) == outline.as_ref());
        Program {
            dfa: dfa.clone(),
            prices: Prices::new(terms, graph),
            kernels: suited.map(|known| known.kernel.clone()).collect(),
            objective: Objective::new(graph, &stage_graph, plan.as_ref(), terms, rules, true),
            quickest: Objective::new(
                graph,
                &stage_graph,
                plan.as_ref(),
                &terms.without_costs().without_limits(),
                rules,
                false,
            ),
            patient: terms.get(Term::MaxWait).and(terms.get(Term::MaxWalk)).map(|_| {
                let terms = terms.without_costs().without(Term::MaxWait).without(Term::NextRunOnly);
                Objective::new(graph, &stage_graph, plan.as_ref(), &terms, rules, false)
            }),
            time_goals: OnceLock::new(),
            terms: terms.clone(),
            needs_bicycle_aboard: graph.timetable.bars_bicycles() && stage_graph.cycles_around_rides(dfa),
            stricter: Default::default(),
            variants: Default::default(),
            stage_graph,
            plan,
        }
    }

    /// The same under some rare rules.
    pub(super) fn heeding(&self, rules: RareRules, graph: &Graph, kernels: &[Compiled]) -> &Program {
        if rules == RareRules::NONE {
            return self;
        }
        self.stricter[rules.index()]
            .get_or_init(|| Box::new(Program::new(graph, &self.dfa, &self.terms, rules, kernels)))
    }

    pub(super) fn variant(&self, variant: Variant, prepare: impl FnOnce(&Terms) -> Program) -> &Program {
        self.variants[variant as usize].get_or_init(|| {
            let mut terms = self.terms.clone();
            terms.set(Term::FirstWait, 0.0);
            Box::new(prepare(&match variant {
                Variant::WaitsAtHome => terms,
                Variant::WaitsAtWill => terms.without(Term::NextRunOnly).without(Term::MaxWait),
                Variant::ByTime => terms.without_costs(),
                Variant::ByAnyRun => terms.without_costs().without(Term::NextRunOnly),
                Variant::Patient => terms.without_costs().without(Term::NextRunOnly).without(Term::MaxWait),
            }))
        })
    }

    /// The rare rules that a path breaks.
    pub fn broken_rules(&self, query: &Query<'_>, path: &Path) -> RareRules {
        let mut broken = RareRules::NONE;
        let strict = View { hours: RareRules::ALL.hours(query.depart), ..query.view };
        for Step { edge, letter, enter, leave, .. } in path.steps.iter().filter(|step| step.edge.has_hours) {
            if strict.arrival(edge, *letter, *enter, query.driver) > *leave {
                broken = broken.with(if edge.is_drive() { RareRules::DRIVING_HOURS } else { RareRules::FOOT_HOURS });
            }
        }
        let cycles = self.letters().is_some_and(|letters| letters.contains(Letter::BICYCLE));
        if (cycles && self.prices.follows_bicycle()) || self.prices.weighs_expiry() {
            let mut tally = Tally::default();
            for step in &path.steps {
                if self.prices.add(query, &mut tally, step) == Some(Violation::BicycleLeft) {
                    broken = broken.with(RareRules::BICYCLES);
                }
            }
            if self.prices.weighs_expiry() && tally.cents != self.objective.prices.total(query, path).0.cents {
                broken = broken.with(RareRules::EXPIRY);
            }
        }
        broken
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
