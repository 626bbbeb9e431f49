//! Shared rides: the drive that picks passengers up and drops them off.

use super::cars::Car;
use super::demand::{Deadline, Endpoint, Trip};
use super::journey::{self, Journey, Leg};
use super::mode::Mode;
use super::problem::{Cause, Problem};
use super::recall::{Chosen, Question, unexplained};
use super::request::{Parked, Request};
use super::setup::Planner;
use crate::base::{Duration, Id, Letter, Time};
use crate::lang::{Modes, Terms};
use crate::network::{Driver, Extension, Node, NodeId, PlaceId, View};
use crate::search::{Path, Program, Query, Scratch};

#[derive(Clone, Copy)]
pub struct Passenger<'a> {
    /// In the household.
    pub index: usize,
    pub id: &'a Id,
    pub trip: &'a Trip,
    pub ready: Time,
}

/// The journeys of one shared ride.
pub struct Journeys {
    pub own: Journey,
    /// The passengers', in their order.
    pub rides: Vec<Journey>,
}

pub fn refusal(why: impl std::fmt::Display) -> Problem {
    Problem::new(Cause::SharedRide, format!("the shared ride cannot be made: {why}"))
}

impl Planner {
    /// Fails where the ride cannot be made in time for all of them, each in their own mode and within its limits.
    /// `request` is the driver's, as if alone.
    pub(super) fn plan_shared_ride(
        &self,
        request: &Request<'_>,
        trip: &Trip,
        car: &Car,
        riders: &[Passenger<'_>],
        scratch: &mut Scratch,
    ) -> Result<Journeys, Problem> {
        // Those who start in one place leave together.
        let together = riders.iter().filter(|rider| rider.trip.from == trip.from);
        let depart = together.map(|rider| rider.ready).fold(request.depart, Time::max);
        let request =
            &Request { depart, deadline: trip.deadline.for_departure(depart), car: request.car.clone(), ..*request };
        riders.iter().try_for_each(|rider| self.check_ends(rider.trip))?;
        let all_go_together = riders.iter().all(|rider| rider.trip.from == trip.from && rider.trip.to == trip.to);
        let Journeys { mut own, mut rides } = if all_go_together {
            self.ride_together(request, trip, car, riders, scratch)?
        } else {
            self.make_tour(request, trip, car, riders, scratch)?
        };
        self.fit(&mut own, trip, request.driver)
            .ok_or_else(|| refusal("the driver's mode or its limits do not allow it"))?;
        for (ride, rider) in rides.iter_mut().zip(riders) {
            self.fit(ride, rider.trip, request.driver)
                .ok_or_else(|| refusal("the passenger's mode or its limits do not allow it"))?;
            for leg in ride.car_legs() {
                leg.seat = Some(car.seat(None));
            }
            if let Deadline::By(deadline) = rider.trip.deadline
                && ride.arrive > deadline
            {
                let reason = format!(
                    "the shared ride arrives {} late: at {}, not by {deadline}",
                    ride.arrive - deadline,
                    ride.arrive
                );
                return Err(Problem::new(Cause::Late, reason));
            }
        }
        Ok(Journeys { own, rides })
    }

    /// Where all have the driver's ends, the driver's own mode finds the way.
    fn ride_together(
        &self,
        request: &Request<'_>,
        trip: &Trip,
        car: &Car,
        riders: &[Passenger<'_>],
        scratch: &mut Scratch,
    ) -> Result<Journeys, Problem> {
        let full = Request { driver: carrying(request.driver, riders.len()), car: request.car.clone(), ..*request };
        let choices = self.modes.get(&trip.travel.mode).map(Mode::choices).unwrap_or_default();
        let plan = self.plan_trip(&full, choices, scratch);
        let mut own = plan.map_err(|problem| refusal(format!("for the driver, {}", problem.reason)))?;
        for leg in own.car_legs() {
            leg.seat = Some(car.seat(Some(riders.iter().map(|rider| rider.id.clone()).collect())));
        }
        Ok(Journeys { rides: vec![own.clone(); riders.len()], own })
    }

    fn make_tour(
        &self,
        request: &Request<'_>,
        trip: &Trip,
        car: &Car,
        riders: &[Passenger<'_>],
        scratch: &mut Scratch,
    ) -> Result<Journeys, Problem> {
        let Parked::In(lot) = car.parked else { return Err(refusal("the car stands in no lot")) };
        let rides = vec![Vec::new(); riders.len()];
        let mut tour =
            Tour { planner: self, request, car, riders, scratch, lot, own: Vec::new(), rides, waited: Duration::ZERO };
        let journeys = tour.drive().ok_or_else(|| refusal("no drive calls at all its ends"))?;
        // An allowance is for travelling, so waiting for others does not count against it.
        let excused = if matches!(trip.deadline, Deadline::Within(_)) { tour.waited } else { Duration::ZERO };
        let deadline = request.deadline + excused;
        if journeys.own.arrive > deadline {
            return Err(refusal(format!("the driver would arrive {} late", journeys.own.arrive - deadline)));
        }
        Ok(journeys)
    }

    /// Notes the first alternative of a trip's mode that allows a journey by car, if any does.
    fn fit(&self, journey: &mut Journey, trip: &Trip, driver: Driver) -> Option<()> {
        journey.car_legs().next()?;
        let path = Path {
            depart: journey.depart,
            steps: journey.legs.iter().flat_map(|leg| &leg.steps).map(|priced| priced.step).collect(),
        };
        let view = View::new(self.graph(), &journey.extension);
        let (from, to) = (path.steps[0].from, path.steps[path.steps.len() - 1].edge.to);
        let query = Query { view, from, to, depart: path.depart, deadline: Time::NEVER, car: None, driver };
        let allows = |program: &Program| {
            program.dfa.accepts(journey.word()) && program.prices.first_violation(&query, &path).is_none()
        };
        journey.alternative =
            self.modes.get(&trip.travel.mode)?.choices().iter().position(|choice| allows(&choice.program))?;
        Some(())
    }

    /// For walking, and for driving.
    fn ride_programs(&self) -> &[Program; 2] {
        self.shared_ride_programs.get_or_init(|| {
            ["w+", "c+ w+"].map(|text| {
                let language = Modes::fixed(text);
                self.engine.prepare(&language.alternatives[0].dfa, &Terms::default())
            })
        })
    }
}

fn carrying(driver: Driver, passengers: usize) -> Driver {
    Driver { class: driver.class.carrying(1 + passengers), ..driver }
}

#[derive(Clone, Copy)]
enum TourLeg {
    Walk,
    /// Out of the lot where the car stands, with so many passengers, and on foot from where it stops.
    Drive(usize),
}

/// A drive that calls at each passenger's origin, then at each one's destination, then at the driver's.
struct Tour<'a> {
    planner: &'a Planner,
    request: &'a Request<'a>,
    car: &'a Car,
    riders: &'a [Passenger<'a>],
    scratch: &'a mut Scratch,
    /// Where the car is now.
    lot: PlaceId,
    own: Vec<Leg>,
    rides: Vec<Vec<Leg>>,
    /// How long the driver has waited for others.
    waited: Duration,
}

impl Tour<'_> {
    fn drive(&mut self) -> Option<Journeys> {
        let (request, riders) = (self.request, self.riders);
        self.own = self.search(TourLeg::Walk, self.node(request.from)?, self.lot_node(), request.depart)?;
        let mut aboard: Vec<usize> = Vec::new();
        let (at_origin, elsewhere): (Vec<usize>, Vec<usize>) =
            (0..riders.len()).partition(|n| riders[*n].trip.from == *request.from);
        for n in at_origin {
            self.rides[n] = self.own.clone();
            aboard.push(n);
        }
        for n in elsewhere {
            self.drive_to(&riders[n].trip.from, &aboard)?;
            self.rides[n] =
                self.search(TourLeg::Walk, self.node(&riders[n].trip.from)?, self.lot_node(), riders[n].ready)?;
            aboard.push(n);
            let leave = self.now().max(self.rides[n].last()?.arrive);
            self.waited += leave - self.now();
            self.own.last_mut()?.wait_until(leave);
            aboard.iter().try_for_each(|n| self.rides[*n].last_mut().map(|leg| leg.wait_until(leave)))?;
        }
        let mut ends: Vec<&Endpoint> =
            riders.iter().map(|rider| &rider.trip.to).filter(|to| *to != request.to).collect();
        ends.push(request.to);
        let mut last_walk = Vec::new();
        for (index, end) in ends.iter().enumerate().filter(|(index, end)| !ends[..*index].contains(end)) {
            last_walk = self.drive_to(end, &aboard)?;
            for n in aboard.extract_if(.., |n| riders[*n].trip.to == *ends[index]) {
                self.rides[n].extend(last_walk.clone());
            }
        }
        self.own.append(&mut last_walk);
        let own = Journey { parked: Some(Parked::In(self.lot)), ..Journey::from_legs(std::mem::take(&mut self.own)) };
        Some(Journeys { own, rides: self.rides.drain(..).map(Journey::from_legs).collect() })
    }

    /// Drives those aboard to the best lot for an endpoint, and gives the walk from there.
    fn drive_to(&mut self, endpoint: &Endpoint, aboard: &[usize]) -> Option<Vec<Leg>> {
        let end = self.planner.locate(endpoint, "stop", &mut Extension::default()).ok()?;
        if end.lot == Some(self.lot) {
            return self.search(TourLeg::Walk, self.lot_node(), end.node, self.now());
        }
        let mut legs = self.search(TourLeg::Drive(aboard.len()), self.lot_node(), end.node, self.now())?;
        let mut drive = (legs.first()?.mode == Letter::CAR).then(|| legs.remove(0))?;
        drive.seat = Some(self.car.seat(Some(aboard.iter().map(|n| self.riders[*n].id.clone()).collect())));
        let Node::Parked(lot) = self.planner.graph().node(drive.to()) else { return None };
        for n in aboard {
            self.rides[*n].push(drive.clone());
        }
        self.own.push(drive);
        self.lot = lot;
        Some(legs)
    }

    fn search(&mut self, way: TourLeg, from: NodeId, to: NodeId, depart: Time) -> Option<Vec<Leg>> {
        let planner = self.planner;
        let extension = Extension::default();
        let view = View::new(planner.graph(), &extension);
        let [walk, drive] = planner.ride_programs();
        let (program, driver) = match way {
            TourLeg::Walk => (walk, self.request.driver),
            // The car only calls at these lots.
            TourLeg::Drive(passengers) => {
                (drive, Driver { parks_for: Duration::ZERO, ..carrying(self.request.driver, passengers) })
            }
        };
        let query = Query { view, from, to, depart, deadline: Time::NEVER, car: Some(self.lot_node()), driver };
        let mut search = |_| match planner.engine.earliest(program, &query, self.scratch) {
            Ok(path) => Ok(Chosen { alternative: 0, path }),
            Err(_) => Err(unexplained()),
        };
        let Chosen { path, .. } = match self.request.searches {
            Some(searches) => {
                searches.answer(&Question { programs: &[program], query: &query, arrives_by: false }, search)
            }
            None => search(false),
        }
        .ok()?;
        Some(journey::legs(&query, &program.prices, &path))
    }

    fn node(&self, endpoint: &Endpoint) -> Option<NodeId> {
        self.planner.locate(endpoint, "stop", &mut Extension::default()).ok().map(|end| end.node)
    }

    fn lot_node(&self) -> NodeId {
        self.planner.graph().id(Node::Place(self.lot))
    }

    fn now(&self) -> Time {
        self.own.last().map_or(self.request.depart, |leg| leg.arrive)
    }
}
