//! Single trips, asked for in text.

use std::sync::{Arc, Mutex, PoisonError};

use super::error::Error;
use super::itinerary::Itinerary;
use super::scenario::Ground;
use crate::base::{Id, Time};
use crate::lang::Language;
use crate::network::{Driver, Node, View};
use crate::planner::{Customs, Fleet, Mode, Numbering, Parked, Planner, Problem, Punctuality, Request, Spot};
use crate::search::{Engine, Kernel, Scratch, Tuning};

/// Places are in the forms of [`Ground::spot`].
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
    ground: Ground,
    planner: Planner,
    mode: Mode,
    /// One for each thread that has asked so far.
    idle: Mutex<Vec<Scratch>>,
}

impl Single {
    pub fn new(
        ground: &Ground,
        language: &Language,
        tuning: Tuning,
        kernels: &[Arc<dyn Kernel>],
    ) -> Result<Single, Error> {
        let mut engine = Engine::new(ground.graph.clone(), tuning);
        kernels.iter().for_each(|kernel| engine.add_kernel(kernel.clone()));
        let mode = Mode::new(&engine, language, &ground.defaults).map_err(Error::new)?;
        if ground.graph.fifo_from > Time::ZERO
            && mode.choices().iter().any(|choice| !choice.alternative.terms.is_empty())
        {
            return Err(Error::new("weights and limits need arcs that are FIFO, and this file's are not"));
        }
        let customs = Customs { numbering: Numbering::Trips, punctuality: Punctuality::Ignored };
        Ok(Single {
            ground: ground.clone(),
            planner: Planner::new(engine, customs, Fleet::AtOrigin, ground.seed),
            mode,
            idle: Mutex::default(),
        })
    }

    /// Fails for a place that does not exist. A trip that cannot be made is a problem, not a failure.
    pub fn plan(&self, question: &Question<'_>) -> Result<Result<Itinerary, Problem>, Error> {
        let (graph, spot) = (self.planner.graph(), |text: &str| {
            let location =
                Some(Id::from(text.trim())).filter(|id| id.number().is_some() && self.planner.location(id).is_some());
            location.map_or_else(|| self.ground.spot(text), |id| Ok(Spot::Location(id)))
        });
        let (from, to) = (spot(question.from)?, spot(question.to)?);
        let car = question.car.map_or_else(|| Ok(from.clone()), spot)?;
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
}
