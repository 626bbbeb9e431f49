//! Shared rides: who rides with whom, and the drive that picks them up and drops them off.

use super::Planner;
use super::cars::Car;
use super::demand::{Household, Person, Spot, Trip};
use super::journey::{self, Journey, Leg};
use super::mode::Mode;
use super::trip::{Parked, Request};
use crate::base::{Duration, Id, Letter, Time};
use crate::lang::{Modes, Terms};
use crate::network::{Extension, Node, NodeId, PlaceId, View};
use crate::search::{Program, Query, Scratch};

#[derive(Clone, Debug, PartialEq)]
pub enum Lift {
    /// Indices of a person and of one of their trips.
    With {
        driver: usize,
        trip: usize,
    },
    Unmatched(Id),
}

/// For each trip of each person, the lift that it depends on. Empty where nobody names anybody.
pub fn match_lifts(household: &Household, by_car: impl Fn(&Trip) -> bool) -> Vec<Vec<Option<Lift>>> {
    let people = &household.people;
    if people.iter().flat_map(|person| &person.trips).all(|trip| trip.others.is_empty()) {
        return Vec::new();
    }
    let driver_of = |person: &Person, trip: &Trip| -> Option<Id> {
        let named_back = |other: &&Person| {
            other.trips.iter().any(|theirs| theirs.vehicle == trip.vehicle && theirs.others.contains(&person.id))
        };
        match trip.vehicle {
            _ if !by_car(trip) || trip.from == trip.to => None,
            None => trip.others.iter().find(|other| **other != person.id).cloned(),
            Some(_) => people
                .iter()
                .filter(|other| other.id < person.id && trip.others.contains(&other.id))
                .find(named_back)
                .map(|lowest| lowest.id.clone()),
        }
    };
    let lifts_of = |person: &Person| {
        let drivers: Vec<Option<Id>> = person.trips.iter().map(|trip| driver_of(person, trip)).collect();
        let mut lifts: Vec<Option<Lift>> = drivers.iter().map(|driver| driver.clone().map(Lift::Unmatched)).collect();
        for (index, driver) in people.iter().enumerate() {
            let rides: Vec<usize> =
                (0..drivers.len()).filter(|trip| drivers[*trip].as_ref() == Some(&driver.id)).collect();
            let drives = (0..driver.trips.len()).map(|n| (n, &driver.trips[n]));
            let drives = drives
                .filter(|(_, drive)| by_car(drive) && drive.vehicle.is_some() && driver_of(driver, drive).is_none());
            // A driver who never names this passenger takes them on the drives that share an end with their rides.
            let names_them = drives.clone().any(|(_, drive)| drive.others.contains(&person.id));
            let shares_an_end = |drive: &Trip| {
                rides.iter().any(|ride| person.trips[*ride].from == drive.from || person.trips[*ride].to == drive.to)
            };
            let offered: Vec<_> = drives
                .filter(|(_, drive)| if names_them { drive.others.contains(&person.id) } else { shares_an_end(drive) })
                .collect();
            let mut left = &offered[..];
            for (done, &ride) in rides.iter().enumerate() {
                // In order; where there are drives to spare, the nearest in time.
                let spare = left.len().saturating_sub(rides.len() - done);
                let gap = |at: &usize| left[*at].1.depart.ticks().abs_diff(person.trips[ride].depart.ticks());
                let Some(at) = (0..left.len().min(spare + 1)).min_by_key(gap) else { break };
                lifts[ride] = Some(Lift::With { driver: index, trip: left[at].0 });
                left = &left[at + 1..];
            }
        }
        lifts
    };
    people.iter().map(lifts_of).collect()
}

pub struct Rider<'a> {
    /// In the household.
    pub index: usize,
    pub id: &'a Id,
    pub trip: &'a Trip,
    pub ready: Time,
}

/// The driver's journey, and each passenger's by their index in the household.
type Journeys = (Journey, Vec<(usize, Journey)>);

impl Planner {
    /// `None` where the ride cannot be made for all of them in their modes. The driver is then planned alone.
    pub(super) fn plan_shared_ride(
        &self,
        request: &Request<'_>,
        mode: &Mode,
        car: &Car,
        riders: &[Rider<'_>],
        scratch: &mut Scratch,
    ) -> Option<Journeys> {
        let (mut own, mut rides) =
            if riders.iter().all(|rider| rider.trip.from == *request.from && rider.trip.to == *request.to) {
                let mut own = self.plan_trip(request, mode.choices(), scratch).ok()?;
                own.car_legs().for_each(|leg| {
                    leg.seat = Some(car.seat(Some(riders.iter().map(|rider| rider.id.clone()).collect())))
                });
                let rides = vec![own.clone(); riders.len()];
                (own, rides)
            } else {
                let Parked::In(lot) = car.parked else { return None };
                Tour {
                    planner: self,
                    request,
                    car,
                    riders,
                    scratch,
                    lot,
                    own: Vec::new(),
                    rides: vec![Vec::new(); riders.len()],
                    waited: Duration::ZERO,
                }
                .drive()?
            };
        // Only a whole word of a traveller's own language will do.
        let fit = |journey: &mut Journey, mode: &Mode| {
            journey.car_legs().next()?;
            journey.alternative =
                mode.choices().iter().position(|choice| choice.program.dfa.accepts(journey.word()))?;
            Some(())
        };
        if !mode.choices().get(own.alternative).is_some_and(|choice| choice.program.dfa.accepts(own.word())) {
            fit(&mut own, mode)?;
        }
        for (ride, rider) in rides.iter_mut().zip(riders) {
            fit(ride, self.modes.get(&rider.trip.mode)?)?;
            ride.car_legs().for_each(|leg| leg.seat = Some(car.seat(None)));
        }
        Some((own, riders.iter().map(|rider| rider.index).zip(rides).collect()))
    }

    /// By [`Way`].
    fn ride_programs(&self) -> &[Program; 2] {
        self.shared_ride_programs.get_or_init(|| {
            ["w+", "c+ w+"].map(|text| {
                let (language, _) = Modes::standard().compile("built-in", text).expect("a fixed expression compiles");
                self.engine.prepare(&language.alternatives[0].dfa, &Terms::default())
            })
        })
    }
}

#[derive(Clone, Copy)]
enum Way {
    Walk,
    /// Out of the lot where the car stands, and on foot from where it stops.
    Drive,
}

/// A drive that calls at each passenger's origin, then at each one's destination, then at the driver's.
struct Tour<'a> {
    planner: &'a Planner,
    request: &'a Request<'a>,
    car: &'a Car,
    riders: &'a [Rider<'a>],
    scratch: &'a mut Scratch,
    /// Where the car is now.
    lot: PlaceId,
    own: Vec<Leg>,
    rides: Vec<Vec<Leg>>,
    /// How long the driver has waited for others. It does not count against the deadline.
    waited: Duration,
}

impl Tour<'_> {
    fn drive(mut self) -> Option<(Journey, Vec<Journey>)> {
        let (request, riders) = (self.request, self.riders);
        self.own = self.search(Way::Walk, self.node(request.from)?, self.lot_node(), request.depart)?;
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
                self.search(Way::Walk, self.node(&riders[n].trip.from)?, self.lot_node(), riders[n].ready)?;
            aboard.push(n);
            let leave = self.now().max(self.rides[n].last()?.arrive);
            self.waited += leave - self.now();
            self.own.last_mut()?.wait_until(leave);
            aboard.iter().try_for_each(|n| self.rides[*n].last_mut().map(|leg| leg.wait_until(leave)))?;
        }
        let mut ends: Vec<&Spot> = riders.iter().map(|rider| &rider.trip.to).filter(|to| *to != request.to).collect();
        ends.push(request.to);
        let mut last_walk = Vec::new();
        for (index, end) in ends.iter().enumerate().filter(|(index, end)| !ends[..*index].contains(end)) {
            last_walk = self.drive_to(end, &aboard)?;
            aboard
                .extract_if(.., |n| riders[*n].trip.to == *ends[index])
                .for_each(|n| self.rides[n].extend(last_walk.clone()));
        }
        self.own.append(&mut last_walk);
        let own = Journey { parked: Some(Parked::In(self.lot)), ..Journey::from_legs(self.own) };
        (own.arrive <= request.deadline + self.waited)
            .then(|| (own, self.rides.into_iter().map(Journey::from_legs).collect()))
    }

    /// Drives those aboard to the best lot for a spot, and gives the walk from there.
    fn drive_to(&mut self, spot: &Spot, aboard: &[usize]) -> Option<Vec<Leg>> {
        let end = self.planner.locate(spot, "stop", &mut Extension::default()).ok()?;
        if end.lot == Some(self.lot) {
            return self.search(Way::Walk, self.lot_node(), end.node, self.now());
        }
        let mut legs = self.search(Way::Drive, self.lot_node(), end.node, self.now())?;
        let mut drive = (legs.first()?.mode == Letter::CAR).then(|| legs.remove(0))?;
        drive.seat = Some(self.car.seat(Some(aboard.iter().map(|n| self.riders[*n].id.clone()).collect())));
        let Node::Parked(lot) = self.planner.graph().node(drive.to()) else { return None };
        aboard.iter().for_each(|n| self.rides[*n].push(drive.clone()));
        self.own.push(drive);
        self.lot = lot;
        Some(legs)
    }

    fn search(&mut self, way: Way, from: NodeId, to: NodeId, depart: Time) -> Option<Vec<Leg>> {
        let (planner, extension) = (self.planner, Extension::default());
        let (view, program) =
            (View { graph: planner.graph(), extension: &extension }, &planner.ride_programs()[way as usize]);
        let query = Query {
            view,
            from,
            to,
            depart,
            deadline: Time::NEVER,
            car: Some(self.lot_node()),
            driver: self.request.driver,
        };
        let path = planner.engine.earliest(program, &query, self.scratch).ok()?;
        Some(journey::legs(&query, &program.prices, &path))
    }

    fn node(&self, spot: &Spot) -> Option<NodeId> {
        self.planner.locate(spot, "stop", &mut Extension::default()).ok().map(|end| end.node)
    }

    fn lot_node(&self) -> NodeId {
        self.planner.graph().id(Node::Place(self.lot))
    }

    fn now(&self) -> Time {
        self.own.last().map_or(self.request.depart, |leg| leg.arrive)
    }
}
