//! A graph with its preprocessing, and the choice of search for each query.

use std::sync::{Arc, OnceLock};

use super::bounds::{Bounds, Goals, GuideScratch, Rates};
use super::cheapest::{self, CheapestScratch};
use super::cursor::Cursor;
use super::dominance::Dominance;
use super::kernels;
use super::outlook::Outlook;
use super::prices::Prices;
use super::query::{Miss, Path, Query};
use super::tuned::{self, Specialised, TunedScratch, Work};
use super::{non_fifo, reference};
use crate::base::{Letter, LetterSet, Time};
use crate::lang::{Dfa, Terms};
use crate::network::Graph;

/// Preprocessing takes about as long as this many searches without it, unless the graph is so small that it is free.
const TRIPS_FOR_BOUNDS: u64 = 20;
const SMALL_GRAPH: usize = 20_000;
/// From this many trips, bounds for each part of the day repay their making.
const TRIPS_FOR_HORIZONS: u64 = 10_000;

/// Which search answers a query. All give the same arrivals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The tuned search, through a generated kernel where the language has one.
    #[default]
    Auto,
    /// The tuned search, always stepping through the automaton's table.
    Table,
    /// Plain Dijkstra on the product of automaton and graph.
    Reference,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    pub method: Method,
    /// The size of the whole job, which preprocessing is scaled to. Ties break alike for equal sizes.
    pub trips: u64,
    /// Above 0, bounds are inflated by this share, and the search is no longer exact.
    pub overdo: f64,
}

pub struct Engine {
    graph: Arc<Graph>,
    tuning: Tuning,
    bounds: OnceLock<Bounds>,
    kernels: Vec<Arc<dyn Specialised>>,
}

/// One automaton with its weights and limits, made ready for an engine.
pub struct Program {
    pub dfa: Arc<Dfa>,
    pub prices: Prices,
    pub(super) outlook: Outlook,
    kernel: Arc<dyn Specialised>,
    time_goals: OnceLock<Goals>,
    cost_goals: OnceLock<Goals>,
    dominance: OnceLock<Dominance>,
}

impl Program {
    /// The letters of the paths that it allows on its graph. `None` if it allows none.
    pub fn letters(&self) -> Option<LetterSet> {
        self.outlook.ahead(Cursor::START).letters
    }

    /// Whether every path that it allows uses the traveller's own car.
    pub fn needs_car(&self) -> bool {
        self.letters().is_some() && self.outlook.ahead(Cursor::START).without_car.is_none()
    }

    pub fn can_drive(&self) -> bool {
        self.letters().is_some_and(|letters| letters.contains(Letter::CAR))
    }

    /// Setting out after this, one misses the last run of a ride that it needs.
    pub fn last_chance(&self) -> Time {
        self.outlook.ahead(Cursor::START).latest
    }
}

/// One thread's working memory.
#[derive(Default)]
pub struct Scratch {
    tuned: TunedScratch,
    cheapest: CheapestScratch,
    guide: GuideScratch,
    /// Labels scanned by all searches so far.
    pub settled: u64,
    /// The time spent in [`Engine::search`] so far.
    pub elapsed: std::time::Duration,
}

impl Engine {
    pub fn new(graph: Arc<Graph>, tuning: Tuning) -> Engine {
        let kernels = if tuning.method == Method::Auto { kernels::built_in() } else { Vec::new() };
        Engine { graph, tuning, bounds: OnceLock::new(), kernels }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Programs that are prepared from now on use this kernel if it is their automaton.
    pub fn add_kernel(&mut self, kernel: Arc<dyn Specialised>) {
        self.kernels.push(kernel);
    }

    fn kernel_for(&self, dfa: &Dfa) -> Option<&Arc<dyn Specialised>> {
        self.kernels.iter().rfind(|kernel| kernels::is_same(&***kernel, dfa))
    }

    pub fn prepare(&self, dfa: &Arc<Dfa>, terms: &Terms) -> Program {
        Program {
            dfa: dfa.clone(),
            prices: Prices::new(terms, self.graph.pace()),
            outlook: Outlook::new(dfa, &self.graph),
            kernel: self.kernel_for(dfa).cloned().unwrap_or_else(|| dfa.clone()),
            time_goals: OnceLock::new(),
            cost_goals: OnceLock::new(),
            dominance: OnceLock::new(),
        }
    }

    fn bounds(&self) -> Option<&Bounds> {
        let applies = self.tuning.method != Method::Reference && !self.graph.is_plain();
        applies.then(|| self.bounds.get_or_init(|| Bounds::new(&self.graph)))
    }

    fn time_goals<'a>(&'a self, program: &'a Program) -> Option<(&'a Bounds, &'a Goals)> {
        let pays = self.tuning.trips >= TRIPS_FOR_BOUNDS || self.graph.node_count() <= SMALL_GRAPH;
        let bounds = pays.then(|| self.bounds()).flatten()?;
        Some((
            bounds,
            program.time_goals.get_or_init(|| Goals::new(bounds, &program.dfa, &program.outlook, &Rates::TIME, true)),
        ))
    }

    fn cost_goals<'a>(&'a self, program: &'a Program) -> Option<(&'a Bounds, &'a Goals)> {
        let bounds = self.bounds()?;
        let new = || Goals::new(bounds, &program.dfa, &program.outlook, &program.prices.least_rates(), false);
        Some((bounds, program.cost_goals.get_or_init(new)))
    }

    fn uses_horizons(&self) -> bool {
        self.tuning.trips >= TRIPS_FOR_HORIZONS && self.graph.traffic.has_profiles()
    }

    /// Does on all threads the preprocessing that these programs would otherwise do on first use.
    pub fn warm_up(&self, programs: &[&Program]) {
        let goals: Vec<_> = programs.iter().filter_map(|program| self.time_goals(program)).collect();
        let Some(&(bounds, _)) = goals.first() else { return };
        let letters = programs.iter().filter_map(|program| program.letters()).fold(LetterSet::NONE, |a, b| a | b);
        let goals: Vec<&Goals> = goals.into_iter().map(|(_, goals)| goals).collect();
        bounds.warm_up(
            &self.graph,
            &goals,
            self.uses_horizons(),
            letters & (LetterSet::from(Letter::WALK) | Letter::BICYCLE.into()),
        );
    }

    /// The earliest arrival, whatever it costs and whichever limit or transfer rule it breaks.
    pub fn earliest(&self, program: &Program, query: &Query<'_>, scratch: &mut Scratch) -> Result<Path, Miss> {
        let graph = &self.graph;
        if program.letters().is_none() || query.depart > query.deadline {
            return Err(Miss::NoPath);
        }
        if graph.fifo_from > query.depart {
            return non_fifo::search(&program.dfa, query, &mut scratch.settled);
        }
        let Some((bounds, goals)) = self.time_goals(program) else {
            return reference::search(&program.dfa, query, program.prices.min_wait, &mut scratch.settled);
        };
        let by_time_of_day = self.uses_horizons() && goals.has_streets();
        let skip_horizons = match program.letters() {
            _ if !by_time_of_day => usize::MAX,
            // Trips with a ride seldom end within the narrowest.
            Some(letters) if letters.meets(LetterSet::TRANSIT) => 1,
            _ => 0,
        };
        let setting = tuned::Setting {
            bounds,
            outlook: &program.outlook,
            goals,
            min_wait: program.prices.min_wait,
            skip_horizons,
            overdo: self.tuning.overdo,
        };
        let Scratch { tuned, guide, settled, .. } = scratch;
        program.kernel.search(setting, query, Work { tuned, guide, settled })
    }

    /// The cheapest path within the program's limits and the timetable's rules.
    pub fn search(&self, program: &Program, query: &Query<'_>, scratch: &mut Scratch) -> Result<Path, Miss> {
        let started = std::time::Instant::now();
        let answer = self.cheapest(program, query, scratch);
        scratch.elapsed += started.elapsed();
        answer
    }

    fn cheapest(&self, program: &Program, query: &Query<'_>, scratch: &mut Scratch) -> Result<Path, Miss> {
        let (earliest, prices) = (self.earliest(program, query, scratch)?, &program.prices);
        let is_cheapest = prices.is_time(program.letters().unwrap_or_default());
        if is_cheapest && !prices.has_limits() && !self.graph.timetable.has_transfer_rules() {
            return Ok(earliest);
        }
        let (tally, breach) = prices.total(&self.graph, query.driver, &earliest);
        if is_cheapest && breach.is_none() {
            return Ok(earliest);
        }
        let dominance = program.dominance.get_or_init(|| Dominance::new(&self.graph, &program.outlook, prices));
        let setting = cheapest::Setting {
            dfa: &program.dfa,
            outlook: &program.outlook,
            prices,
            dominance,
            bounds: self.cost_goals(program),
        };
        cheapest::search(&setting, query, tally.cost, (&mut scratch.cheapest, &mut scratch.guide), &mut scratch.settled)
    }
}
