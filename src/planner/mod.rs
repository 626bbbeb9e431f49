//! From a household's day to its plans: trip requests, cars, shared rides, legs, problems and anomalies.
//!
//! Households are independent. A household's plans depend on its own rows, the network and the seed alone, so they are
//! the same on any thread and in any shard.

mod anomaly;
pub mod batch;
mod cars;
mod day;
mod demand;
mod diagnosis;
mod household;
mod journey;
mod lifts;
mod mode;
mod problem;
mod shared_ride;
mod trip;

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::base::{Draw, Id, LetterSet};
use crate::network::{Graph, PlaceId, PlaceKind, Point};
use crate::search::{Engine, Mainland, Program};
pub use anomaly::{Anomaly, anomalies};
pub use cars::{Fleet, Vehicle};
pub use day::{Activity, Customs, Numbering, Punctuality, Spread};
pub use demand::{Deadline, Household, Person, Spot, Trip};
pub use household::{Outcome, PersonPlan};
pub use journey::{Journey, Leg, Stage};
pub use mode::Mode;
pub use problem::{Cause, Problem};
pub use trip::{Parked, Request};

/// A location with what every trip asks of it, so that one read from memory gives it all.
#[derive(Clone, Copy)]
struct Location {
    place: PlaceId,
    lot: Option<PlaceId>,
    at: Point,
}

pub struct Planner {
    pub engine: Engine,
    pub customs: Customs,
    pub fleet: Fleet,
    /// By the text that asks for them.
    pub modes: FxHashMap<Id, Mode>,
    seed: Draw,
    locations: FxHashMap<Id, Location>,
    shared_ride_programs: OnceLock<[Program; 2]>,
    mainlands: Mutex<FxHashMap<LetterSet, Arc<Mainland>>>,
}

impl Planner {
    pub fn new(engine: Engine, customs: Customs, fleet: Fleet, seed: u64) -> Planner {
        let places = engine.graph().places.iter().enumerate();
        let locations = places.filter(|(_, place)| place.kind == PlaceKind::Location);
        let location = |place, at| Location { place, lot: engine.graph().lot_of(place), at };
        Planner {
            locations: locations
                .map(|(index, place)| (place.id.clone(), location(PlaceId::new(index), place.at)))
                .collect(),
            engine,
            customs,
            fleet,
            modes: FxHashMap::default(),
            seed: Draw::from_seed(seed),
            shared_ride_programs: OnceLock::new(),
            mainlands: Mutex::default(),
        }
    }

    pub fn graph(&self) -> &Graph {
        self.engine.graph()
    }

    /// The root of a traveller's noise.
    pub fn noise(&self, household: &Id, person: &Id) -> Draw {
        day::personal(self.seed, household, person)
    }

    pub fn location(&self, id: &Id) -> Option<PlaceId> {
        self.locations.get(id).map(|location| location.place)
    }

    /// Does on all threads the preprocessing that the modes will need.
    pub fn warm_up(&self) {
        let programs: Vec<&Program> =
            self.modes.values().flat_map(Mode::choices).map(|choice| &choice.program).collect();
        self.engine.warm_up(&programs);
    }
}
