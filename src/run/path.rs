//! Single trips, asked for in text.

use std::sync::{Arc, Mutex, PoisonError};

use crate::base::{Id, Time};
use crate::formats::Error;
use crate::formats::results::itinerary::Itinerary;
use crate::lang::Language;
use crate::network::{Driver, Node, View};
use crate::planner::{Customs, Fleet, Mode, Parked, Planner, Problem, Request, Spot};
use crate::scenario::Supply;
use crate::search::{Engine, Kernel, Scratch, Tuning};

/// Places are named as the source names them.
#[derive(Clone, Copy, Debug)]
pub struct Question<'a> {
    pub from: &'a str,
    pub to: &'a str,
    /// Without it, the car stands at the origin.
    pub car: Option<&'a str>,
    pub depart: Time,
    pub deadline: Option<Time>,
}

/// One language on one network.
pub struct Single {
    supply: Supply,
    planner: Planner,
    mode: Mode,
    /// One for each thread that has asked so far.
    idle: Mutex<Vec<Scratch>>,
}

impl Single {
    pub fn new(
        supply: &Supply,
        language: &Language,
        tuning: Tuning,
        kernels: &[Arc<dyn Kernel>],
    ) -> Result<Single, Error> {
        let mut engine = Engine::new(supply.graph.clone(), tuning);
        for kernel in kernels {
            engine.add_kernel(kernel.clone());
        }
        let mode = Mode::new(&engine, language, &supply.defaults).map_err(Error::new)?;
        if supply.graph.fifo_from > Time::ZERO
            && mode.choices().iter().any(|choice| !choice.alternative.terms.is_empty())
        {
            return Err(Error::new("weights and limits need arcs that are FIFO, and this file's are not"));
        }

        Ok(Single {
            supply: supply.clone(),
            planner: Planner::new(engine, Customs::PLAIN, Fleet::AtOrigin, supply.seed),
            mode,
            idle: Mutex::default(),
        })
    }

    /// Fails for a place that does not exist. A trip that cannot be made is a problem, not a failure.
    pub fn plan(&self, question: &Question<'_>) -> Result<Result<Itinerary, Problem>, Error> {
        let graph = self.planner.graph();
        let from = self.find(question.from)?;
        let to = self.find(question.to)?;
        let car = match question.car {
            Some(car) => self.find(car)?,
            None => from.clone(),
        };
        let node = |spot: &Spot| if let Spot::Node(node) = spot { Some(*node) } else { None };
        let car = match node(&car).map(|node| graph.node(node)) {
            Some(Node::Place(lot)) if graph.places[lot.index()].is_lot() => Parked::In(lot),
            _ => Parked::Beside(car),
        };
        let driver = Driver { noise: self.planner.noise(&Id::Number(0), &Id::Number(0)), ..Driver::default() };
        let deadline = question.deadline.unwrap_or(Time::NEVER);
        let request = Request { from: &from, to: &to, depart: question.depart, deadline, car: Ok(car), driver };

        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scratch = idle().pop().unwrap_or_default();
        let plan = self.planner.plan_trip(&request, self.mode.choices(), &mut scratch);
        idle().push(scratch);
        Ok(plan.map(|journey| Itinerary::new(View { graph, extension: &journey.extension }, &journey, node(&from))))
    }

    fn find(&self, text: &str) -> Result<Spot, Error> {
        let id = Id::from(text.trim());
        if id.number().is_some() && self.planner.location(&id).is_some() {
            return Ok(Spot::Location(id));
        }
        self.supply.places.find(self.planner.graph(), text.trim())
    }
}
