//! A planner, and what it keeps for all its trips.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::conventions::Conventions;
use super::day::personal;
use super::demand::{Endpoint, Handling, Trip};
use super::fleet::Fleet;
use super::mode::{IdleCarMode, Mode, ModeRules};
use super::request::Parked;
use crate::base::{Draw, Id, LetterSet};
use crate::lang::{Language, Terms};
use crate::network::{Congestion, Driver, Graph, Load, Node, NodeId, Place, PlaceId, PlaceKind, Point, VehicleClass};
use crate::search::{Engine, MainComponent, Program};

/// A location with what every trip asks of it, so that one read from memory gives it all.
#[derive(Clone, Copy)]
pub struct Location {
    pub(super) place: PlaceId,
    /// Where trips to it end.
    pub(super) entrance: PlaceId,
    pub(super) lot: Option<PlaceId>,
    pub(super) at: Point,
}

pub struct Planner {
    pub engine: Engine,
    pub conventions: Conventions,
    pub fleet: Fleet,
    /// By the text that asks for them.
    pub modes: FxHashMap<Id, Mode>,
    pub(super) idle_car_modes: FxHashMap<Id, IdleCarMode>,
    pub(super) seed: Draw,
    pub(super) locations: FxHashMap<Id, Location>,
    pub(super) shared_ride_programs: OnceLock<[Program; 2]>,
    pub(super) main_components: Mutex<FxHashMap<LetterSet, Arc<MainComponent>>>,
}

impl Planner {
    pub fn new(engine: Engine, conventions: Conventions, fleet: Fleet, seed: u64) -> Planner {
        let graph = engine.graph();
        let location = |(place, id): (&Place, PlaceId)| {
            let entrance = if graph.entrances.is_empty() { id } else { *graph.entrances.get(&id)? };
            Some((place.id.clone(), Location { place: id, entrance, lot: graph.lot_of(id), at: place.at }))
        };
        let places = graph.places.iter().zip((0..).map(PlaceId::new));
        Planner {
            locations: places.filter(|(place, _)| place.kind == PlaceKind::Location).filter_map(location).collect(),
            engine,
            conventions,
            fleet,
            modes: FxHashMap::default(),
            idle_car_modes: FxHashMap::default(),
            seed: Draw::from_seed(seed),
            shared_ride_programs: OnceLock::new(),
            main_components: Mutex::default(),
        }
    }

    /// `language` is `None` for a mode with no path. Fails where the `defaults` make an automaton too large.
    pub fn add_mode(
        &mut self,
        id: &Id,
        language: Option<&Language>,
        defaults: &Terms,
        rules: ModeRules,
    ) -> Result<(), String> {
        let mode =
            language.map_or(Ok(Mode::Unrouted), |language| Mode::new(&self.engine, language, defaults, rules))?;
        self.modes.insert(id.clone(), mode);
        language.map_or(Ok(()), |language| self.add_idle_car_mode(id, language, defaults))
    }

    /// Gives the roads the times of `loads`, as [`Congestion::delays`] and [`Engine::set_delays`] do.
    pub fn set_loads(&mut self, congestion: &Congestion, loads: impl Iterator<Item = Load>) {
        self.engine.set_delays(&congestion.delays(self.engine.graph(), loads));
        for mode in self.modes.values_mut().chain(self.idle_car_modes.values_mut().map(|idle| &mut idle.mode)) {
            mode.prepare_again(&self.engine);
        }
        self.shared_ride_programs = OnceLock::new();
        self.warm_up();
    }

    pub fn graph(&self) -> &Graph {
        self.engine.graph()
    }

    /// The root of a traveller's noise.
    pub fn noise(&self, household: &Id, person: &Id) -> Draw {
        personal(self.seed, household, person)
    }

    /// The traveller of a trip that belongs to no household.
    pub fn lone_driver(&self) -> Driver {
        Driver { noise: self.noise(&Id::Number(0), &Id::Number(0)), ..Driver::default() }
    }

    /// Where a car stands that is said to be at an endpoint.
    pub fn parked_at(&self, endpoint: Endpoint) -> Parked {
        match &endpoint {
            Endpoint::Node(node)
                if let Node::Place(lot) = self.graph().node(*node)
                    && self.graph().places[lot.index()].is_lot() =>
            {
                Parked::In(lot)
            }
            _ => Parked::Beside(endpoint),
        }
    }

    pub(super) fn can_drive(&self, trip: &Trip) -> bool {
        self.mode(trip).is_some_and(Mode::can_drive)
    }

    /// `None` where its code has no language.
    pub fn mode(&self, trip: &Trip) -> Option<&Mode> {
        if trip.travel.handling == Handling::ByMode { self.modes.get(&trip.travel.mode) } else { Some(&Mode::Unrouted) }
    }

    /// The lot of a location.
    pub(super) fn lot_of(&self, endpoint: &Endpoint) -> Option<PlaceId> {
        let Endpoint::Location(id) = endpoint else { return None };
        self.locations.get(id)?.lot
    }

    /// The class of a vehicle with so many people in it.
    pub(super) fn class(&self, vehicle: VehicleClass, occupants: usize) -> VehicleClass {
        if self.conventions.pools_any_vehicle && occupants > 1 { VehicleClass::Solo } else { vehicle }
            .carrying(occupants)
    }

    pub fn location(&self, id: &Id) -> Option<PlaceId> {
        self.locations.get(id).map(|location| location.place)
    }

    /// The nodes at which trips from a location start, and those to it end.
    pub fn nodes_of(&self, id: &Id) -> Option<[NodeId; 2]> {
        let location = self.locations.get(id)?;
        Some([location.place, location.entrance].map(|place| self.graph().id(Node::Place(place))))
    }

    /// Does on all threads the preprocessing that the modes will need.
    pub fn warm_up(&self) {
        let programs: Vec<&Program> =
            self.modes.values().flat_map(Mode::choices).map(|choice| &choice.program).collect();
        self.engine.warm_up(&programs);
    }
}
