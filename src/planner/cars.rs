//! A household's cars through the day.

use std::sync::Arc;

use super::demand::{Household, Trip};
use super::journey::{Journey, Seat};
use super::problem::{Cause, Problem};
use super::request::Parked;
use crate::base::{Id, Time};
use crate::network::{PlaceId, VehicleClass};

#[derive(Clone, Copy, Debug)]
pub struct Vehicle {
    pub id: i64,
    pub lot: PlaceId,
    pub type_code: u16,
    pub class: VehicleClass,
}

/// Where cars come from.
#[derive(Clone, Debug)]
pub enum Fleet {
    /// From a vehicle file, in order of id.
    Listed(Arc<Vec<Vehicle>>),
    /// Each that a household names starts at its first activity. A trip that names none takes the car that its
    /// traveller last drove, or else one more.
    AtHome,
    /// Every trip finds one at its origin.
    AtOrigin,
}

#[derive(Clone, Debug)]
pub struct Car {
    id: Option<Id>,
    type_code: u16,
    pub class: VehicleClass,
    pub parked: Parked,
    last_use: Option<CarUse>,
}

#[derive(Clone, Debug)]
struct CarUse {
    driver: Id,
    until: Time,
}

impl Car {
    pub fn seat(&self, passengers: Option<Vec<Id>>) -> Seat {
        Seat { vehicle: self.id.clone(), vehicle_type: self.type_code.into(), passengers }
    }
}

/// The cars that a household has used so far.
pub struct HouseholdCars<'a> {
    fleet: &'a Fleet,
    household: &'a Household,
    moved: Vec<Car>,
}

impl<'a> HouseholdCars<'a> {
    pub fn new(fleet: &'a Fleet, household: &'a Household) -> HouseholdCars<'a> {
        HouseholdCars { fleet, household, moved: Vec::new() }
    }

    /// The car of a trip that starts at `depart`, or why it has none.
    pub fn car_for(&self, trip: &Trip, person: &Id, depart: Time) -> Result<Car, Problem> {
        let unused =
            |parked| Car { id: trip.vehicle.clone(), type_code: 1, class: VehicleClass::Solo, parked, last_use: None };
        let takes_last = trip.vehicle.is_none() && matches!(self.fleet, Fleet::AtHome);
        let last_driven = self
            .moved
            .iter()
            .rfind(|car| takes_last && car.last_use.as_ref().is_some_and(|last| last.driver == *person));
        let car = match (self.fleet, last_driven.or_else(|| self.moved.iter().find(|car| car.id == trip.vehicle))) {
            (Fleet::AtOrigin, _) => unused(Parked::Beside(trip.from.clone())),
            (_, Some(moved)) => moved.clone(),
            (Fleet::AtHome, None) => {
                let first = self.household.people.iter().filter_map(|person| person.stays.first());
                let home = first
                    .min_by_key(|stay| stay.activity.start.lower)
                    .map_or(&trip.from, |stay| &stay.activity.endpoint);
                unused(Parked::Beside(home.clone()))
            }
            (Fleet::Listed(vehicles), None) => {
                let id = trip.vehicle.as_ref().ok_or_else(|| {
                    Problem::new(Cause::NoVehicle, "the mode needs a car, but the trip names no vehicle")
                })?;
                let found = id.number().and_then(|id| vehicles.binary_search_by_key(&id, |vehicle| vehicle.id).ok());
                let vehicle = vehicles[found.ok_or_else(|| {
                    Problem::new(Cause::NoVehicle, format!("vehicle {id} is not in the vehicle file"))
                })?];
                Car { type_code: vehicle.type_code, class: vehicle.class, ..unused(Parked::In(vehicle.lot)) }
            }
        };
        match &car.last_use {
            Some(CarUse { driver, until }) if depart < *until => {
                Err(Problem::new(Cause::CarInUse, format!("the car is in use by person {driver} until {until}")))
            }
            _ => Ok(car),
        }
    }

    /// Notes where a journey left a car, and seats the traveller at its wheel.
    pub fn record(&mut self, car: Car, driver: &Id, journey: &mut Journey) {
        let Some(parked) = journey.parked.clone() else { return };
        let mut until = journey.depart;
        for leg in journey.car_legs() {
            leg.seat.get_or_insert_with(|| car.seat(Some(Vec::new())));
            until = leg.arrive;
        }
        self.moved.retain(|other| other.id != car.id);
        self.moved.push(Car { parked, last_use: Some(CarUse { driver: driver.clone(), until }), ..car });
    }
}
