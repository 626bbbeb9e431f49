//! Single trips, asked for in text.

use std::sync::{Arc, Mutex, PoisonError};

use crate::base::{Id, Time};
use crate::formats::results::itinerary::Itinerary;
use crate::formats::{Error, InputLog, ModeDefinition};
use crate::lang::{Compilation, Language, Modes};
use crate::network::View;
use crate::planner::{Conventions, Endpoint, Fleet, Mode, ModeRules, Planner, Problem, Request};
use crate::scenario::{Source, Supply};
use crate::search::{Engine, Kernel, Method, Scratch};

/// Places are named as the source names them.
#[derive(Clone, Copy, Debug)]
pub struct PathRequest<'a> {
    pub from: &'a str,
    pub to: &'a str,
    /// Without it, the car stands at the origin.
    pub car: Option<&'a str>,
    pub timing: Timing,
}

#[derive(Clone, Copy, Debug)]
pub enum Timing {
    Depart {
        at: Time,
        deadline: Option<Time>,
    },
    /// As late as is in time for this.
    Arrive(Time),
}

/// One language on one network.
pub struct TripRouter {
    supply: Supply,
    planner: Planner,
    mode: Mode,
    /// One for each thread that has asked so far.
    idle: Mutex<Vec<Scratch>>,
}

/// What `--mode` asks for: a mode of the source's own, or else a name, a code or an expression.
pub fn mode_named(
    text: &str,
    source: &dyn Source,
    modes: &Modes,
    log: &InputLog,
) -> Result<(Arc<Language>, ModeRules), Error> {
    if let Some(ModeDefinition::Ruled(language, rules)) = source.own_mode(text.trim(), modes)? {
        return Ok((language, rules));
    }
    let Compilation { language, warnings } = modes.compile("--mode", text)?;
    log.warn_of(&warnings);
    Ok((language, ModeRules::default()))
}

/// A language under a network's own defaults.
pub(super) fn mode_on(supply: &Supply, engine: &Engine, language: &Language, rules: ModeRules) -> Result<Mode, Error> {
    let mode = Mode::new(engine, language, supply.defaults_for(&language.name), rules).map_err(Error::new)?;
    if supply.graph.fifo_from > Time::ZERO && mode.choices().iter().any(|choice| !choice.alternative.terms.is_empty()) {
        return Err(Error::new("weights and limits need arcs that are FIFO, and this file's are not"));
    }
    Ok(mode)
}

/// A place as the source names it.
pub(super) fn find_place(supply: &Supply, planner: &Planner, text: &str) -> Result<Endpoint, Error> {
    let id = Id::from(text.trim());
    if id.number().is_some() && planner.location(&id).is_some() {
        return Ok(Endpoint::Location(id));
    }
    supply.places.find(planner.graph(), text.trim())
}

impl TripRouter {
    pub fn new(
        supply: &Supply,
        language: &Language,
        rules: ModeRules,
        method: Method,
        trips: u64,
        kernels: &[Arc<dyn Kernel>],
    ) -> Result<TripRouter, Error> {
        let mut engine = supply.engine(method, trips);
        for kernel in kernels {
            engine.add_kernel(kernel.clone());
        }
        let mode = mode_on(supply, &engine, language, rules)?;
        Ok(TripRouter {
            supply: supply.clone(),
            planner: Planner::new(engine, Conventions::PLAIN, Fleet::AtOrigin, supply.seed),
            mode,
            idle: Mutex::default(),
        })
    }

    /// Fails for a place that does not exist. A trip that cannot be made is a problem, not a failure.
    pub fn plan(&self, request: &PathRequest<'_>) -> Result<Result<Itinerary, Problem>, Error> {
        let graph = self.planner.graph();
        let from = self.find(request.from)?;
        let to = self.find(request.to)?;
        let car = match request.car {
            Some(car) => self.find(car)?,
            None => from.clone(),
        };
        let node = |endpoint: &Endpoint| if let Endpoint::Node(node) = endpoint { Some(*node) } else { None };
        let car = self.planner.parked_at(car);
        let driver = self.planner.lone_driver();
        let (depart, deadline, arrives_by) = match request.timing {
            Timing::Depart { at, deadline } => (at, deadline.unwrap_or(Time::NEVER), false),
            Timing::Arrive(by) => (by, by, true),
        };
        let trip = Request { from: &from, to: &to, depart, deadline, arrives_by, car: Ok(car), driver, searches: None };
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scratch = idle().pop().unwrap_or_default();
        let plan = self.planner.plan_by(&trip, &self.mode, &mut scratch);
        idle().push(scratch);
        Ok(plan.map(|journey| Itinerary::new(View::new(graph, &journey.extension), &journey, node(&from))))
    }

    fn find(&self, text: &str) -> Result<Endpoint, Error> {
        find_place(&self.supply, &self.planner, text)
    }
}
