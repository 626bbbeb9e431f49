//! A household's trips, planned in time order so that its cars and rides line up.

use super::cars::{Car, HouseholdCars};
use super::conventions::TimeConstraints;
use super::demand::{Deadline, Handling, Household, Person, Travel, Trip};
use super::journey::Journey;
use super::lifts::{self, Lift};
use super::outcome::{Outcome, PersonPlan};
use super::problem::{Cause, Problem};
use super::recall::{DayRoutes, Recall, Searched, TripIndex, TripSearches};
use super::request::{Parked, Request};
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
    /// Where its searches are remembered: those of an earlier day, and its own.
    pub earlier: Option<(&'a DayRoutes, Recall)>,
    pub searches: Vec<Searched>,
}

/// The same, apart from the planner, whose times may then change.
pub struct PartOfDay {
    moved_cars: Vec<Car>,
    pub plans: Vec<PersonPlan>,
}

/// A person who has a trip to make.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Ready {
    pub at: Time,
    pub person: usize,
}

impl<'a> HouseholdDay<'a> {
    pub fn new(planner: &'a Planner, household: &'a Household) -> HouseholdDay<'a> {
        HouseholdDay {
            planner,
            household,
            cars: HouseholdCars::new(planner, household),
            lifts: lifts::match_lifts(household, |trip| planner.can_drive(trip)),
            plans: vec![PersonPlan::default(); household.people.len()],
            earlier: None,
            searches: Vec::new(),
        }
    }

    pub fn resume(planner: &'a Planner, household: &'a Household, part: PartOfDay) -> HouseholdDay<'a> {
        let mut day = HouseholdDay { plans: part.plans, ..HouseholdDay::new(planner, household) };
        day.cars.moved = part.moved_cars;
        day
    }

    pub fn pause(self) -> PartOfDay {
        PartOfDay { moved_cars: self.cars.moved, plans: self.plans }
    }

    /// Who is ready first. Where those who are left all wait for each other, it is a passenger, who must give up.
    pub fn whose_turn(&self) -> Option<Ready> {
        let waiting = (0..self.plans.len()).filter_map(|person| Some(Ready { at: self.ready_at(person)?, person }));
        let mut free = waiting.clone().filter(|ready| !self.is_held_up(ready.person));
        let free = if self.planner.conventions.plans_people_in_turn { free.next() } else { free.min() };
        free.or_else(|| waiting.filter(|ready| self.lift(ready.person).is_some()).min())
    }

    /// Settles the next trip of the person whose turn it is.
    pub fn advance(&mut self, person: usize, scratch: &mut Scratch) {
        let trip = self.next_trip(person);
        let depart = self.ready_at(person).unwrap_or_default();
        if trip.travel.handling == Handling::Omitted || !self.planner.conventions.selects_time(depart) {
            let journey = Journey::without_legs(depart, trip.due);
            return self.record(person, Outcome { is_omitted: true, ..Outcome::new(depart, Time::NEVER, Ok(journey)) });
        }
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
        let conventions = &self.planner.conventions;
        let (plan, index) = (&self.plans[person], self.next_index(person));
        let person = &self.household.people[person];
        let mut depart = person.trips.get(index)?.depart;
        if conventions.schedule.is_some() && !person.stays.is_empty() {
            [_, depart] = plan.stay_times(person, index, conventions)?;
        }
        if conventions.plans_people_in_turn {
            return Some(depart);
        }
        let mut earlier = plan.outcomes.iter().rev().filter(|outcome| !outcome.is_omitted);
        let cut = |time: Time| if conventions.counts_whole_seconds { Time::from_seconds(time.seconds()) } else { time };
        let last_arrival = earlier.clone().find_map(|outcome| outcome.plan.as_ref().ok()).map(|journey| journey.arrive);
        // A trip with no plan is taken to end as it starts.
        let last_end = earlier.next().map(|last| last.plan.as_ref().map_or(last.depart, |journey| journey.arrive));
        let depart = depart.min(cut(last_end.unwrap_or_default()) + person.trips[index].travel.starts_within);
        Some(depart.max(cut(last_arrival.unwrap_or_default())))
    }

    fn lift(&self, person: usize) -> Option<&Lift> {
        self.lifts.get(person)?.get(self.next_index(person))?.as_ref()
    }

    /// The unplanned trips that ride on a driver's next one.
    fn passengers(&self, driver: usize) -> impl Iterator<Item = TripIndex> {
        let wanted = Some(Lift::With { driver, trip: self.next_index(driver) });
        self.lifts.iter().enumerate().filter_map(move |(person, lifts)| {
            (self.next_index(person)..lifts.len())
                .find(|trip| lifts[*trip] == wanted)
                .map(|trip| TripIndex { person, trip })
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
        let Travel { occupants, parks_for, fare_class, .. } = trip.travel;
        let class = planner.class(car.as_ref().map(|car| car.class).unwrap_or_default(), occupants);
        let driver =
            Driver { class, noise: planner.noise(&self.household.id, id), parks_for, fare_class, ..Driver::default() };
        let parked = car.as_ref().map(|car| car.parked.clone()).map_err(Problem::clone);
        let searches = self
            .earlier
            .map(|(routes, recall)| routes.recall(TripIndex { person, trip: self.next_index(person) }, recall));
        let request = Request {
            from: &trip.from,
            to: &trip.to,
            depart,
            deadline: trip.deadline.for_departure(depart),
            arrives_by: matches!(trip.deadline, Deadline::ArriveBy(_)),
            car: parked,
            driver,
            searches: searches.as_ref(),
        };
        let shared = car.as_ref().ok().and_then(|car| self.take_passengers(person, &request, car, scratch));
        let mut plan = shared.map_or_else(|| planner.plan_alone(trip, &request, scratch), Ok);
        self.searches.extend(searches.into_iter().flat_map(TripSearches::into_made));
        match (&mut plan, car) {
            (Ok(journey), Ok(car)) => self.cars.record(car, id, journey),
            (Err(_), Ok(car)) if planner.conventions.skips_over_failures && planner.can_drive(trip) => {
                self.cars.leave(car, Parked::Beside(trip.to.clone()), id, depart)
            }
            _ => {}
        }
        // The car has moved all the same, so that the rest of the day can be planned.
        let plan = plan.and_then(|journey| planner.require_a_node(journey));
        let depart = plan.as_ref().map_or(depart, |journey| journey.depart);
        self.record(person, Outcome::new(depart, trip.deadline.for_departure(depart), plan));
    }

    /// Settles the trip of each of a driver's passengers. Gives the driver's journey, if any of them comes along.
    fn take_passengers(
        &mut self,
        driver: usize,
        request: &Request<'_>,
        car: &Car,
        scratch: &mut Scratch,
    ) -> Option<Journey> {
        let rider = |TripIndex { person: index, .. }| Passenger {
            index,
            id: &self.household.people[index].id,
            trip: self.next_trip(index),
            ready: self.ready_at(index).unwrap_or_default(),
        };
        let waiting = self.passengers(driver).map(rider);
        let waiting: Vec<Passenger<'a>> =
            waiting.filter(|rider| self.planner.conventions.selects_time(rider.ready)).collect();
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
                Outcome { is_passenger: true, ..Outcome::new(journey.depart, deadline, Ok(journey)) },
            );
        }
        Some(own)
    }

    fn miss_lift(&mut self, person: usize, why: &str) {
        self.leave_behind(person, shared_ride::refusal(why));
    }

    fn leave_behind(&mut self, person: usize, problem: Problem) {
        let depart = self.ready_at(person).unwrap_or_default();
        self.record(person, Outcome { is_passenger: true, ..Outcome::new(depart, Time::NEVER, Err(problem)) });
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
            self.plans[person].outcomes.push(Outcome::new(depart, Time::NEVER, plan));
        }
    }
}
