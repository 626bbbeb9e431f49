//! A household's trips, planned in time order so that its cars and rides line up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cars::{Car, Garage};
use super::day::Punctuality;
use super::demand::{Household, Person, Spot, Trip};
use super::journey::Journey;
use super::lifts::{self, Lift};
use super::mode::Mode;
use super::problem::{Cause, Problem};
use super::request::Request;
use super::setup::Planner;
use super::shared_ride::{self, Journeys, Rider};
use crate::base::{Id, Time};
use crate::network::Driver;
use crate::search::Scratch;

/// As often as the bounds for driving change.
const TURN_SECONDS: u32 = 1800;
const AREA_METRES: f64 = 500.0;

/// A trip's place in the order of planning.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    mode: u64,
    /// Of the day, for a mode that drives.
    period: u32,
    area: u64,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub depart: Time,
    pub deadline: Time,
    pub is_passenger: bool,
    pub plan: Result<Journey, Problem>,
}

/// One outcome for each of a person's trips.
#[derive(Clone, Debug, Default)]
pub struct PersonPlan {
    pub outcomes: Vec<Outcome>,
}

/// A traveller with their plans.
#[derive(Clone, Copy)]
pub struct TravellerDay<'a> {
    pub household: &'a Id,
    pub person: &'a Person,
    pub plan: &'a PersonPlan,
}

impl PersonPlan {
    /// When a stay starts and ends, if the traveller's day gets that far.
    pub fn stay_times(&self, person: &Person, index: usize, punctuality: Punctuality) -> Option<[Time; 2]> {
        let stay = &person.stays[index];
        let arrival = index.checked_sub(1).map(|trip| self.outcomes[trip].plan.as_ref().map(|journey| journey.arrive));
        let start = match (arrival, punctuality) {
            (Some(Ok(arrive)), Punctuality::Drawn) => arrive,
            (Some(Err(_)), Punctuality::Drawn) => return None,
            (Some(Ok(arrive)), _) => arrive.max(stay.activity.start.lower),
            _ => stay.activity.start.lower,
        };
        let end = self.outcomes.get(index).map_or(stay.leave.max(start), |next| next.depart);
        Some([start.min(end), end])
    }
}

/// A household's day as far as it is planned.
struct Progress<'a> {
    planner: &'a Planner,
    household: &'a Household,
    garage: Garage<'a>,
    /// By person, then by trip: the lift that it depends on.
    lifts: Vec<Vec<Option<Lift>>>,
    plans: Vec<PersonPlan>,
}

impl Planner {
    /// For each household, one plan for each person, in their order.
    ///
    /// The households take turns by mode, time of day and area. No plan depends on that, but searches that follow
    /// each other then read the same bounds and travel times, which stay in the processor's cache.
    pub fn plan_households(&self, households: &[Household], scratch: &mut Scratch) -> Vec<Vec<PersonPlan>> {
        let begin = |household| Progress {
            planner: self,
            household,
            garage: Garage::new(&self.fleet, household),
            lifts: lifts::match_lifts(household, |trip| self.modes.get(&trip.mode).is_some_and(Mode::can_drive)),
            plans: vec![PersonPlan::default(); household.people.len()],
        };
        let mut days: Vec<Progress<'_>> = households.iter().map(begin).collect();
        // A trip whose turn has gone by waits for the next round.
        let turn = |days: &[Progress<'_>], index: usize, (round, now): (u32, Turn)| {
            let (ready, person) = days[index].whose_turn()?;
            let turn = self.turn_of(days[index].next_trip(person), ready);
            Some(Reverse(((round + u32::from(turn < now), turn), index, person)))
        };
        let mut queue: BinaryHeap<_> =
            (0..days.len()).filter_map(|index| turn(&days, index, Default::default())).collect();
        while let Some(Reverse((now, index, person))) = queue.pop() {
            match days[index].is_held_up(person) {
                true => {
                    days[index].miss_lift(person, "the driver's and the passenger's trips come in different orders")
                }
                false => days[index].plan_next(person, scratch),
            }
            queue.extend(turn(&days, index, now));
        }
        days.into_iter().map(|day| day.plans).collect()
    }

    fn turn_of(&self, trip: &Trip, ready: Time) -> Turn {
        let drives = self.modes.get(&trip.mode).is_some_and(Mode::can_drive);
        let period = if drives { ready.seconds() / TURN_SECONDS } else { 0 };
        Turn { mode: trip.mode.stable_hash(), period, area: self.area_of(trip) }
    }

    /// A number that is much the same for trips that pass near each other: their middle, on a Z-order curve.
    fn area_of(&self, trip: &Trip) -> u64 {
        let graph = self.graph();
        let point = |spot: &Spot| match spot {
            Spot::Location(id) => Some(self.locations.get(id)?.at),
            Spot::Point(point) => Some(*point),
            Spot::Station(_) | Spot::Node(_) => None,
        };
        let Some((from, to)) = point(&trip.from).zip(point(&trip.to)) else { return 0 };
        let (middle, [_, metres]) = (from.towards(to, 0.5), graph.streets.space.metres_per_unit(from));
        let [x, y] = [middle.x, middle.y].map(|units| ((units * metres / AREA_METRES) as i64).cast_unsigned());
        (0..16).fold(0, |code, bit| code | (x >> bit & 1) << (2 * bit) | (y >> bit & 1) << (2 * bit + 1))
    }
}

impl<'a> Progress<'a> {
    /// Who is ready first. Where those who are left all wait for each other, it is a passenger, who must give up.
    fn whose_turn(&self) -> Option<(Time, usize)> {
        let waiting = (0..self.plans.len()).filter_map(|person| Some((self.ready_at(person)?, person)));
        let free = waiting.clone().filter(|(_, person)| !self.is_held_up(*person)).min();
        free.or_else(|| waiting.filter(|(_, person)| self.lift(*person).is_some()).min())
    }

    fn next_index(&self, person: usize) -> usize {
        self.plans[person].outcomes.len()
    }

    fn next_trip(&self, person: usize) -> &'a Trip {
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

    /// Those whose unplanned trips ride on a driver's next one, each with that trip's index.
    fn passengers(&self, driver: usize) -> impl Iterator<Item = (usize, usize)> {
        let wanted = Some(Lift::With { driver, trip: self.next_index(driver) });
        self.lifts.iter().enumerate().filter_map(move |(person, lifts)| {
            (self.next_index(person)..lifts.len()).find(|trip| lifts[*trip] == wanted).map(|trip| (person, trip))
        })
    }

    fn is_held_up(&self, person: usize) -> bool {
        match self.lift(person) {
            Some(&Lift::With { driver, trip }) => self.next_index(driver) <= trip,
            Some(Lift::Unmatched(_)) => false,
            None => self.passengers(person).any(|(passenger, trip)| self.next_index(passenger) < trip),
        }
    }

    fn plan_next(&mut self, person: usize, scratch: &mut Scratch) {
        match self.lift(person).cloned() {
            Some(Lift::With { .. }) => {
                return self.miss_lift(person, "the driver has no car for it, or does not get that far");
            }
            Some(Lift::Unmatched(driver)) => {
                return self.miss_lift(person, &format!("person {driver} has no drive to match it"));
            }
            None => {}
        }
        let (planner, trip, id) = (self.planner, self.next_trip(person), &self.household.people[person].id);
        let depart = self.ready_at(person).unwrap_or_default();
        let car = self.garage.car_for(trip, id, depart);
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
        let (plan, mode) = (shared.map(Ok), planner.modes.get(&trip.mode));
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
            self.garage.record(car, id, journey);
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
        let rider = |(index, _)| Rider {
            index,
            id: &self.household.people[index].id,
            trip: self.next_trip(index),
            ready: self.ready_at(index).unwrap_or_default(),
        };
        let waiting: Vec<Rider<'a>> = self.passengers(driver).map(rider).collect();
        let (planner, trip) = (self.planner, self.next_trip(driver));
        let (mut aboard, mut journeys) = (Vec::new(), None::<Journeys>);
        // Several may be able to take a car pool's lane where one cannot.
        if waiting.len() > 1
            && let Ok(all) = planner.plan_shared_ride(request, trip, car, &waiting, scratch)
        {
            (aboard, journeys) = (waiting, Some(all));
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
        let (own, rides) = journeys?;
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
        let (Person { stays, trips, .. }, index) = (&self.household.people[person], self.next_index(person));
        let ends_day = match &outcome.plan {
            _ if self.planner.customs.punctuality != Punctuality::Drawn => None,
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
