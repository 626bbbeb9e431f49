//! A household's cars through the day.

use super::demand::{Household, Trip};
use super::fleet::Fleet;
use super::journey::{Journey, Seat};
use super::problem::{Cause, Problem};
use super::request::Parked;
use super::setup::Planner;
use crate::base::{Id, Time};
use crate::network::VehicleClass;

#[derive(Clone, Debug)]
pub struct Car {
    id: Option<Id>,
    type_code: u16,
    pub class: VehicleClass,
    pub parked: Parked,
    /// Where it starts the day.
    home: Parked,
    last_use: Option<CarUse>,
    is_borrowed: bool,
}

#[derive(Clone, Debug)]
struct CarUse {
    driver: Id,
    until: Time,
}

impl Car {
    pub fn seat(&self, passengers: Option<Vec<Id>>) -> Seat {
        Seat { vehicle: self.id.clone(), vehicle_type: self.type_code.into(), class: self.class, passengers }
    }
}

/// The cars that a household has used so far.
pub struct HouseholdCars<'a> {
    planner: &'a Planner,
    household: &'a Household,
    pub moved: Vec<Car>,
}

impl<'a> HouseholdCars<'a> {
    pub fn new(planner: &'a Planner, household: &'a Household) -> HouseholdCars<'a> {
        HouseholdCars { planner, household, moved: Vec::new() }
    }

    /// The car of a trip that starts at `depart`, or why it has none.
    pub fn car_for(&self, trip: &Trip, person: &Id, depart: Time) -> Result<Car, Problem> {
        let unused = |parked: Parked| Car {
            home: parked.clone(),
            id: trip.travel.vehicle.clone(),
            type_code: 1,
            class: VehicleClass::Solo,
            parked,
            last_use: None,
            is_borrowed: false,
        };
        let takes_last = trip.travel.vehicle.is_none() && matches!(&self.planner.fleet, Fleet::AtHome);
        let last_driven = self
            .moved
            .iter()
            .rfind(|car| takes_last && car.last_use.as_ref().is_some_and(|last| last.driver == *person));
        let mut car = match (
            &self.planner.fleet,
            last_driven.or_else(|| self.moved.iter().find(|car| car.id == trip.travel.vehicle)),
        ) {
            (Fleet::AtOrigin, _) => unused(Parked::Beside(trip.from.clone())),
            (_, Some(moved)) => moved.clone(),
            (Fleet::AtHome, None) => {
                let first = self.household.people.iter().filter_map(|person| person.stays.first());
                let home = first.min_by_key(|stay| stay.activity.start.lower).map(|stay| &stay.activity.endpoint);
                let first_trip = self.household.people.iter().find_map(|person| person.trips.first());
                let home = home.unwrap_or(&first_trip.unwrap_or(trip).from);
                unused(Parked::Beside(home.clone()))
            }
            (fleet @ Fleet::Listed(_), None) => {
                let id = trip.travel.vehicle.as_ref().ok_or_else(|| {
                    Problem::new(Cause::NoVehicle, "the mode needs a car, but the trip names no vehicle")
                })?;
                let vehicle = fleet.require(id)?;
                Car { type_code: vehicle.type_code, class: vehicle.class, ..unused(Parked::In(vehicle.lot)) }
            }
        };
        car.is_borrowed = trip.travel.may_borrow_car && car.parked != Parked::Beside(trip.from.clone());
        if trip.travel.finds_car_at_origin || car.is_borrowed {
            car.parked = Parked::Beside(trip.from.clone());
        }
        match &car.last_use {
            Some(CarUse { driver, .. }) if self.planner.conventions.plans_people_in_turn => {
                let is_at_origin = car.parked == Parked::Beside(trip.from.clone())
                    || self.planner.lot_of(&trip.from).map(Parked::In).as_ref() == Some(&car.parked);
                Ok(if driver == person || is_at_origin { car } else { Car { parked: car.home.clone(), ..car } })
            }
            Some(CarUse { driver, until }) if depart < *until && driver != person => {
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
        self.leave(car, parked, driver, until);
    }

    /// Notes where a car is from some moment on, and who took it there.
    pub fn leave(&mut self, car: Car, parked: Parked, driver: &Id, until: Time) {
        if car.is_borrowed {
            return;
        }
        self.moved.retain(|other| other.id != car.id);
        self.moved.push(Car { parked, last_use: Some(CarUse { driver: driver.clone(), until }), ..car });
    }
}
