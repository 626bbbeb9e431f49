//! A household's trips, planned in time order so that its cars and rides line up.

use super::cars::{Car, HouseholdCars};
use super::day::TimeConstraints;
use super::demand::{Household, Person, Trip};
use super::journey::Journey;
use super::lifts::{self, Lift};
use super::mode::Mode;
use super::outcome::{Outcome, PersonPlan};
use super::problem::{Cause, Problem};
use super::request::Request;
use super::setup::Planner;
use super::shared_ride::{self, Journeys, Passenger};
use crate::base::Time;
use crate::network::Driver;
use crate::search::Scratch;

/// A household's day as far as it is planned.
pub struct HouseholdDay<'a> {
    planner: &'a Planner,
    household: &'a Household,
    cars: HouseholdCars<'a>,
    /// By person, then by trip: the lift that it depends on.
    lifts: Vec<Vec<Option<Lift>>>,
    pub plans: Vec<PersonPlan>,
}

/// A person who has a trip to make.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Ready {
    pub at: Time,
    pub person: usize,
}

/// A trip of a member of the household, by their indices.
struct PersonTrip {
    person: usize,
    trip: usize,
}

impl<'a> HouseholdDay<'a> {
    pub fn new(planner: &'a Planner, household: &'a Household) -> HouseholdDay<'a> {
        HouseholdDay {
            planner,
            household,
            cars: HouseholdCars::new(&planner.fleet, household),
            lifts: lifts::match_lifts(household, |trip| planner.can_drive(trip)),
            plans: vec![PersonPlan::default(); household.people.len()],
        }
    }

    /// Who is ready first. Where those who are left all wait for each other, it is a passenger, who must give up.
    pub fn whose_turn(&self) -> Option<Ready> {
        let waiting = (0..self.plans.len()).filter_map(|person| Some(Ready { at: self.ready_at(person)?, person }));
        let free = waiting.clone().filter(|ready| !self.is_held_up(ready.person)).min();
        free.or_else(|| waiting.filter(|ready| self.lift(ready.person).is_some()).min())
    }

    /// Settles the next trip of the person whose turn it is.
    pub fn advance(&mut self, person: usize, scratch: &mut Scratch) {
        if self.is_held_up(person) {
            return self.miss_lift(person, "the driver's and the passenger's trips come in different orders");
        }
        match self.lift(person).cloned() {
            Some(Lift::With { .. }) => self.miss_lift(person, "the driver has no car for it, or does not get that far"),
            Some(Lift::Unmatched(driver)) => {
                self.miss_lift(person, &format!("person {driver} has no drive to match it"))
            }
            None => self.plan_next(person, scratch),
        }
    }

    fn next_index(&self, person: usize) -> usize {
        self.plans[person].outcomes.len()
    }

    pub fn next_trip(&self, person: usize) -> &'a Trip {
        &self.household.people[person].trips[self.next_index(person)]
    }

    /// When a person can leave on their next trip, if they have one.
    fn ready_at(&self, person: usize) -> Option<Time> {
        let trip = self.household.people[person].trips.get(self.next_index(person))?;
        let last_arrival = self.plans[person].outcomes.iter().rev().find_map(|outcome| outcome.plan.as_ref().ok());
        Some(last_arrival.map_or(trip.depart, |journey| journey.arrive.max(trip.depart)))
    }

    fn lift(&self, person: usize) -> Option<&Lift> {
        self.lifts.get(person)?.get(self.next_index(person))?.as_ref()
    }

    /// The unplanned trips that ride on a driver's next one.
    fn passengers(&self, driver: usize) -> impl Iterator<Item = PersonTrip> {
        let wanted = Some(Lift::With { driver, trip: self.next_index(driver) });
        self.lifts.iter().enumerate().filter_map(move |(person, lifts)| {
            (self.next_index(person)..lifts.len())
                .find(|trip| lifts[*trip] == wanted)
                .map(|trip| PersonTrip { person, trip })
        })
    }

    fn is_held_up(&self, person: usize) -> bool {
        match self.lift(person) {
            Some(&Lift::With { driver, trip }) => self.next_index(driver) <= trip,
            Some(Lift::Unmatched(_)) => false,
            None => self.passengers(person).any(|ride| self.next_index(ride.person) < ride.trip),
        }
    }

    fn plan_next(&mut self, person: usize, scratch: &mut Scratch) {
        let planner = self.planner;
        let trip = self.next_trip(person);
        let id = &self.household.people[person].id;
        let depart = self.ready_at(person).unwrap_or_default();
        let car = self.cars.car_for(trip, id, depart);
        let class = car.as_ref().map(|car| car.class).unwrap_or_default().carrying(trip.occupants);
        let driver = Driver { class, noise: planner.noise(&self.household.id, id) };
        let parked = car.as_ref().map(|car| car.parked.clone()).map_err(Problem::clone);
        let request = Request {
            from: &trip.from,
            to: &trip.to,
            depart,
            deadline: trip.deadline.for_departure(depart),
            car: parked,
            driver,
        };
        let shared = car.as_ref().ok().and_then(|car| self.take_passengers(person, &request, car, scratch));
        let plan = shared.map(Ok);
        let mode = planner.modes.get(&trip.mode);
        let mut plan = plan.unwrap_or_else(|| match mode {
            None => Err(Problem::new(
                Cause::UnknownMode,
                format!("mode {} has no language; bind it in a .modes file", trip.mode),
            )),
            Some(Mode::Unrouted) => {
                planner.check_ends(trip).map(|()| Journey::without_legs(depart, trip.due.max(depart)))
            }
            Some(_) if trip.from == trip.to => planner.check_ends(trip).map(|()| Journey::without_legs(depart, depart)),
            Some(Mode::Routed(choices)) => planner.plan_trip(&request, choices, scratch),
        });
        if let (Ok(journey), Ok(car)) = (&mut plan, car) {
            self.cars.record(car, id, journey);
        }
        let depart = plan.as_ref().map_or(depart, |journey| journey.depart);
        self.record(
            person,
            Outcome { depart, deadline: trip.deadline.for_departure(depart), is_passenger: false, plan },
        );
    }

    /// Settles the trip of each of a driver's passengers. Gives the driver's journey, if any of them comes along.
    fn take_passengers(
        &mut self,
        driver: usize,
        request: &Request<'_>,
        car: &Car,
        scratch: &mut Scratch,
    ) -> Option<Journey> {
        let rider = |PersonTrip { person: index, .. }| Passenger {
            index,
            id: &self.household.people[index].id,
            trip: self.next_trip(index),
            ready: self.ready_at(index).unwrap_or_default(),
        };
        let waiting: Vec<Passenger<'a>> = self.passengers(driver).map(rider).collect();
        let planner = self.planner;
        let trip = self.next_trip(driver);
        let mut aboard = Vec::new();
        let mut journeys = None::<Journeys>;
        // Several may be able to take a car pool's lane where one cannot.
        if waiting.len() > 1
            && let Ok(all) = planner.plan_shared_ride(request, trip, car, &waiting, scratch)
        {
            aboard = waiting;
            journeys = Some(all);
        } else {
            for rider in waiting {
                match planner.plan_shared_ride(request, trip, car, &[&aboard[..], &[rider]].concat(), scratch) {
                    Ok(with_them) => {
                        aboard.push(rider);
                        journeys = Some(with_them);
                    }
                    Err(problem) => self.leave_behind(rider.index, problem),
                }
            }
        }
        let Journeys { own, rides } = journeys?;
        for (rider, journey) in aboard.into_iter().zip(rides) {
            let deadline = rider.trip.deadline.for_departure(journey.depart);
            self.record(
                rider.index,
                Outcome { depart: journey.depart, deadline, is_passenger: true, plan: Ok(journey) },
            );
        }
        Some(own)
    }

    fn miss_lift(&mut self, person: usize, why: &str) {
        self.leave_behind(person, shared_ride::refusal(why));
    }

    fn leave_behind(&mut self, person: usize, problem: Problem) {
        let depart = self.ready_at(person).unwrap_or_default();
        self.record(person, Outcome { depart, deadline: Time::NEVER, is_passenger: true, plan: Err(problem) });
    }

    /// Under the chapter's rules, a trip with no plan ends the day, and so does a lift that misses a whole activity.
    fn record(&mut self, person: usize, outcome: Outcome) {
        let Person { stays, trips, .. } = &self.household.people[person];
        let index = self.next_index(person);
        let ends_day = match &outcome.plan {
            _ if self.planner.conventions.time_constraints != TimeConstraints::Drawn => None,
            Ok(journey)
                if outcome.is_passenger && stays.get(index + 1).is_some_and(|stay| journey.arrive > stay.leave) =>
            {
                Some("arrived after the activity that it led to had ended")
            }
            Ok(_) => None,
            Err(_) => Some("has no plan"),
        };
        self.plans[person].outcomes.push(outcome);
        let Some(why) = ends_day else { return };
        for trip in &trips[index + 1..] {
            let plan =
                Err(Problem::new(Cause::Skipped, format!("not planned, because trip {} {why}", trips[index].number)));
            let depart = self.ready_at(person).unwrap_or(trip.depart);
            self.plans[person].outcomes.push(Outcome { depart, deadline: Time::NEVER, is_passenger: false, plan });
        }
    }
}
