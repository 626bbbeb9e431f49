//! Single trips, asked for in text.

use std::sync::{Arc, Mutex, PoisonError};

use crate::base::{Id, Time};
use crate::formats::Error;
use crate::formats::results::itinerary::Itinerary;
use crate::lang::Language;
use crate::network::{Driver, Node, View};
use crate::planner::{Conventions, Endpoint, Fleet, Mode, Parked, Planner, Problem, Request};
use crate::scenario::Supply;
use crate::search::{Kernel, Method, Scratch};

/// Places are named as the source names them.
#[derive(Clone, Copy, Debug)]
pub struct PathRequest<'a> {
    pub from: &'a str,
    pub to: &'a str,
    /// Without it, the car stands at the origin.
    pub car: Option<&'a str>,
    pub depart: Time,
    pub deadline: Option<Time>,
}

/// One language on one network.
pub struct TripRouter {
    supply: Supply,
    planner: Planner,
    mode: Mode,
    /// One for each thread that has asked so far.
    idle: Mutex<Vec<Scratch>>,
}

impl TripRouter {
    pub fn new(
        supply: &Supply,
        language: &Language,
        method: Method,
        trips: u64,
        kernels: &[Arc<dyn Kernel>],
    ) -> Result<TripRouter, Error> {
        let mut engine = supply.engine(method, trips);
        for kernel in kernels {
            engine.add_kernel(kernel.clone());
        }
        let mode = Mode::new(&engine, language, supply.defaults_for(&language.name)).map_err(Error::new)?;
        if supply.graph.fifo_from > Time::ZERO
            && mode.choices().iter().any(|choice| !choice.alternative.terms.is_empty())
        {
            return Err(Error::new("weights and limits need arcs that are FIFO, and this file's are not"));
        }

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
        let car = match node(&car).map(|node| graph.node(node)) {
            Some(Node::Place(lot)) if graph.places[lot.index()].is_lot() => Parked::In(lot),
            _ => Parked::Beside(car),
        };
        let driver = Driver { noise: self.planner.noise(&Id::Number(0), &Id::Number(0)), ..Driver::default() };
        let deadline = request.deadline.unwrap_or(Time::NEVER);
        let trip = Request { from: &from, to: &to, depart: request.depart, deadline, car: Ok(car), driver };

        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scratch = idle().pop().unwrap_or_default();
        let plan = self.planner.plan_trip(&trip, self.mode.choices(), &mut scratch);
        idle().push(scratch);
        Ok(plan.map(|journey| Itinerary::new(View::new(graph, &journey.extension), &journey, node(&from))))
    }

    fn find(&self, text: &str) -> Result<Endpoint, Error> {
        let id = Id::from(text.trim());
        if id.number().is_some() && self.planner.location(&id).is_some() {
            return Ok(Endpoint::Location(id));
        }
        self.supply.places.find(self.planner.graph(), text.trim())
    }
}
