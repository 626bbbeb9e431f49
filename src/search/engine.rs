//! A graph with its preprocessing, and the choice of search for each query.

use std::sync::{Arc, OnceLock};

use super::general::astar::{self, AStarScratch};
use super::general::pareto::{self, GoalBounds, ParetoScratch};
use super::general::{non_fifo, reference};
use super::kernels::{self, Compiled, Kernel};
use super::program::Program;
use super::query::{MAX_LABELS, Path, Query, SearchError, Step};
use super::rare_rules::RareRules;
use super::setup::{Context, Objective, Preprocessing};
use super::trip::{Trip, TripScratch};
use super::warm_up::warm_up;
use crate::base::{Cancellation, LetterSet, Time};
use crate::lang::plan::Plan;
use crate::lang::{Dfa, Terms};
use crate::network::{Delays, Driver, EdgeKind, Graph, StopEvent, View};

/// Preprocessing takes about as long as this many searches without it, unless the graph is so small that it is free.
const TRIPS_FOR_BOUNDS: u64 = 20;
const SMALL_GRAPH: usize = 20_000;
/// From this many trips, bounds for each part of the day repay their making.
const TRIPS_FOR_INTERVALS: u64 = 10_000;
/// A search that needs more labels than this may have no path, which a simpler search can tell sooner.
const LABELS_BEFORE_DOUBT: usize = 5000;
/// The same, where it is the limit on waiting that may stand in the way. The tests' towns are small.
const LABELS_BEFORE_LONG_WAITS: usize = if cfg!(test) { 12 } else { 30_000 };
/// By so much the bounds are inflated where any path will do.
const HASTY_OVERDO: f64 = 1.0;

/// Which search answers a query. All give the same arrivals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The language's plan, through a generated kernel where one has its phases.
    #[default]
    Auto,
    /// The same plan, always run from its tables, with a label that holds every criterion.
    Table,
    /// Plain Dijkstra on the product of automaton and graph.
    Reference,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct EngineOptions {
    pub method: Method,
    /// The size of the whole job, which preprocessing is scaled to. Ties break alike for equal sizes.
    pub trips: u64,
    /// Above 0, bounds are inflated by this share, and the search is no longer exact.
    pub overdo: f64,
}

pub struct Engine {
    graph: Arc<Graph>,
    engine_options: EngineOptions,
    preprocessing: OnceLock<Preprocessing>,
    kernels: Vec<Compiled>,
    /// Jobs check it before each trip, and matrices before each departure.
    pub cancellation: Cancellation,
}

/// One thread's working memory.
#[derive(Default)]
pub struct Scratch {
    trip: TripScratch,
    astar: AStarScratch,
    pareto: ParetoScratch,
    /// Labels scanned by all searches so far.
    pub settled: u64,
    /// The time that all trips so far have taken to search, their reasons included, and the longest of any one.
    pub elapsed: std::time::Duration,
    pub longest: std::time::Duration,
}

impl Engine {
    pub fn new(graph: Arc<Graph>, engine_options: EngineOptions) -> Engine {
        let kernels = if engine_options.method == Method::Auto { kernels::built_in().to_vec() } else { Vec::new() };
        Engine { graph, engine_options, preprocessing: OnceLock::new(), kernels, cancellation: Cancellation::default() }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Nothing else may share its graph. Programs must then be prepared again, and a scratch must be a new one.
    pub fn set_delays(&mut self, delays: &Delays) {
        let graph = Arc::get_mut(&mut self.graph).expect("an engine whose delays change has its graph to itself");
        match (graph.set_delays(delays), self.preprocessing.get_mut()) {
            (true, Some(preprocessing)) => preprocessing.forget_delays(graph),
            _ => self.preprocessing = OnceLock::new(),
        }
    }

    /// Programs that are prepared from now on use this kernel if it has their phases.
    pub fn add_kernel(&mut self, kernel: Arc<dyn Kernel>) {
        self.kernels.extend(Compiled::new(kernel));
    }

    pub fn prepare(&self, dfa: &Arc<Dfa>, terms: &Terms) -> Program {
        Program::new(&self.graph, dfa, terms, RareRules::NONE, &self.kernels)
    }

    /// A program that heeds every rare rule from the start.
    pub(super) fn strictest<'a>(&self, program: &'a Program) -> &'a Program {
        program.heeding(RareRules::ALL, &self.graph, &self.kernels)
    }

    pub(super) fn preprocessing(&self) -> Option<&Preprocessing> {
        let applies = self.engine_options.method != Method::Reference && !self.graph.is_plain();
        applies.then(|| self.preprocessing.get_or_init(|| Preprocessing::new(&self.graph)))
    }

    /// Whether preprocessing pays for a search that plain Dijkstra could also do.
    fn is_large_job(&self) -> bool {
        self.engine_options.trips >= TRIPS_FOR_BOUNDS || self.graph.node_count() <= SMALL_GRAPH
    }

    fn uses_intervals(&self) -> bool {
        self.engine_options.trips >= TRIPS_FOR_INTERVALS && self.graph.traffic.has_profiles()
    }

    /// Does on all threads the preprocessing that these programs would otherwise do on first use.
    pub fn warm_up(&self, programs: &[&Program]) {
        if self.is_large_job()
            && let Some(preprocessing) = self.preprocessing()
        {
            warm_up(&self.graph, preprocessing, programs, self.uses_intervals());
        }
    }

    /// The earliest arrival, whatever it costs and whichever limit, transfer rule or rare rule it breaks.
    pub fn earliest(&self, program: &Program, query: &Query<'_>, scratch: &mut Scratch) -> Result<Path, SearchError> {
        if program.letters().is_none() || query.depart > query.deadline {
            return Err(SearchError::NoPath);
        }
        if self.graph.fifo_from > query.depart {
            return non_fifo::search(&program.dfa, query, &mut scratch.settled);
        }
        let Some(preprocessing) = self.is_large_job().then(|| self.preprocessing()).flatten() else {
            return reference::search(&program.dfa, query, program.prices.min_wait, &mut scratch.settled);
        };
        // Beside weights, this search only explains the few trips that fail.
        let uses_intervals = self.uses_intervals() && program.objective.weighs_only_time;
        if let Some(plan) = program.plan_for(&program.quickest, query) {
            let context = Context { uses_intervals, ..self.context(program, &program.quickest, preprocessing, query) };
            return follow(program, plan, context, scratch);
        }
        let bounds = &preprocessing.bounds;
        let goals = program.time_goals(preprocessing);
        let skip_intervals = match program.letters() {
            _ if !(uses_intervals && goals.has_streets()) => usize::MAX,
            // Trips with a ride seldom end within the narrowest.
            Some(letters) if letters.meets(LetterSet::TRANSIT) => 1,
            _ => 0,
        };
        let dfa = &*program.dfa;
        let stage_graph = &program.stage_graph;
        let min_wait = program.prices.min_wait;
        let setup = astar::AStarSetup {
            dfa,
            bounds,
            stage_graph,
            goals,
            min_wait,
            skip_intervals,
            overdo: self.engine_options.overdo,
        };
        astar::search(setup, query, &mut scratch.astar, &mut scratch.settled)
    }

    /// The cheapest path within the program's limits and the timetable's rules.
    pub fn search(&self, program: &Program, query: &Query<'_>, scratch: &mut Scratch) -> Result<Path, SearchError> {
        self.search_under_all_rules(false, program, query, scratch)
    }

    /// Whether there is such a path, which is often far quicker to tell than which is the cheapest.
    pub fn has_path(&self, program: &Program, query: &Query<'_>, scratch: &mut Scratch) -> bool {
        self.search_under_all_rules(true, program, query, scratch).is_ok()
    }

    pub(super) fn search_under_all_rules(
        &self,
        takes_any: bool,
        program: &Program,
        query: &Query<'_>,
        scratch: &mut Scratch,
    ) -> Result<Path, SearchError> {
        let mut rules = RareRules::NONE;
        loop {
            let path = self.search_heeding(rules, takes_any, program, query, scratch)?;
            match rules.with(program.broken_rules(query, &path)) {
                more if more != rules => rules = more,
                _ => return Ok(path),
            }
        }
    }

    pub(super) fn search_heeding(
        &self,
        rules: RareRules,
        takes_any: bool,
        program: &Program,
        query: &Query<'_>,
        scratch: &mut Scratch,
    ) -> Result<Path, SearchError> {
        let driver = Driver { has_bicycle: program.needs_bicycle_aboard, ..query.driver };
        let query = &Query { view: View { hours: rules.hours(query.depart), ..query.view }, driver, ..*query };
        let program = program.heeding(rules, &self.graph, &self.kernels);
        let objective = &program.objective;
        let plan = program
            .plan_for(objective, query)
            .filter(|_| program.letters().is_some() && query.depart <= query.deadline);
        let planned = || {
            let plan = plan?;
            let preprocessing = self.preprocessing()?;
            let context = self.context(program, objective, preprocessing, query);
            Some((plan, if takes_any { Context { takes_any, overdo: HASTY_OVERDO, ..context } } else { context }))
        };
        // A phase of the general search takes long to find that there is no path, which the earliest arrival tells.
        let goes_first =
            (self.is_large_job() || !objective.weighs_only_time) && !plan.is_some_and(Plan::has_general_phase);
        if goes_first && let Some((plan, context)) = planned() {
            // Bounds in cost say little of time, so whether a deadline can be met is left to the earliest arrival.
            let may_be_late = query.deadline != Time::NEVER && !objective.weighs_only_time;
            if !may_be_late {
                return follow_within_limits(program, plan, context, scratch);
            }
            match follow(program, plan, Context { max_labels: LABELS_BEFORE_DOUBT, ..context }, scratch) {
                Err(SearchError::TooManyLabels) => {}
                answer => return answer,
            }
        }
        let earliest = self.earliest(program, query, scratch)?;
        if objective.weighs_only_time && !objective.prices.has_limits() && !objective.obeys_transfer_rules {
            return Ok(earliest);
        }
        let (tally, violation) = objective.prices.total(query, &earliest);
        if objective.weighs_only_time && violation.is_none() {
            return Ok(earliest);
        }
        if let Some((plan, context)) = planned() {
            return follow_within_limits(program, plan, context, scratch);
        }
        let (dfa, stage_graph) = (&*program.dfa, &program.stage_graph);
        let bounds =
            self.preprocessing().map(|preprocessing| GoalBounds::new(preprocessing, objective, dfa, stage_graph));
        let setup = pareto::ParetoSetup {
            dfa,
            stage_graph,
            prices: &objective.prices,
            dominance: &objective.dominance,
            bounds,
        };
        pareto::whole_trip(&setup, query, tally.cost, &mut scratch.pareto, &mut scratch.settled)
    }

    fn context<'a>(
        &self,
        program: &'a Program,
        objective: &'a Objective,
        preprocessing: &'a Preprocessing,
        query: &'a Query<'a>,
    ) -> Context<'a> {
        Context {
            query,
            dfa: &program.dfa,
            stage_graph: &program.stage_graph,
            objective,
            preprocessing,
            uses_intervals: self.uses_intervals(),
            overdo: self.engine_options.overdo,
            takes_any: false,
            heeds_next_run: false,
            soonest: Time::ZERO,
            max_labels: MAX_LABELS,
        }
    }
}

/// Where waits are limited and the only way is hours off, every way to pass the time would be tried in vain. So a hard
/// search starts again once it is known how soon one could arrive who waited as long as need be.
fn follow_within_limits(
    program: &Program,
    plan: &Plan,
    context: Context<'_>,
    scratch: &mut Scratch,
) -> Result<Path, SearchError> {
    let has_rides = program.letters().is_some_and(|letters| letters.meets(LetterSet::TRANSIT));
    let Some(patient) = program.patient.as_ref().filter(|patient| has_rides && patient.follows_plan) else {
        return follow(program, plan, context, scratch);
    };
    match follow(program, plan, Context { max_labels: LABELS_BEFORE_LONG_WAITS, ..context }, scratch) {
        Err(SearchError::TooManyLabels) => {}
        answer => return answer,
    }
    let exact = Context { objective: patient, uses_intervals: false, overdo: 0.0, takes_any: false, ..context };
    let soonest = follow(program, plan, exact, scratch)?.arrive();
    follow(program, plan, Context { soonest, ..context }, scratch)
}

/// The best of all paths seldom lets a run go by, so the rule against that is first left out.
fn follow(program: &Program, plan: &Plan, context: Context<'_>, scratch: &mut Scratch) -> Result<Path, SearchError> {
    let path = search_branches(program, plan, context, scratch)?;
    let timetable = &context.graph().timetable;
    let passes_a_run = |step: &Step| match step.edge.kind {
        EdgeKind::Ride { call, boarding: true } => {
            let boarded = StopEvent { call, run: timetable.run_arriving(call.next(), step.leave) };
            context.objective.prices.passes_a_run(timetable, boarded, step.enter)
        }
        _ => false,
    };
    if context.objective.prices.takes_next_run && path.steps.iter().any(passes_a_run) {
        return search_branches(program, plan, Context { heeds_next_run: true, ..context }, scratch);
    }
    Ok(path)
}

fn search_branches(
    program: &Program,
    plan: &Plan,
    context: Context<'_>,
    scratch: &mut Scratch,
) -> Result<Path, SearchError> {
    let mut trip = Trip::new(context, plan, &mut scratch.trip);
    for kernel in &program.kernels {
        kernel.search(&mut trip);
    }
    let answer = trip.finish();
    scratch.settled += scratch.trip.take_settled();
    answer
}
