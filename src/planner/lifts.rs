//! Who rides with whom, and on which of their trips.

use super::demand::{Household, Person, Trip};
use crate::base::Id;

#[derive(Clone, Debug, PartialEq)]
pub enum Lift {
    /// Indices of a person and of one of their trips.
    With {
        driver: usize,
        trip: usize,
    },
    Unmatched(Id),
}

fn gap(a: &Trip, b: &Trip) -> u32 {
    a.depart.ticks().abs_diff(b.depart.ticks())
}

/// A trip with its place in its person's day.
struct Numbered<'a> {
    index: usize,
    trip: &'a Trip,
}

fn numbered(person: &Person) -> impl Iterator<Item = Numbered<'_>> {
    person.trips.iter().enumerate().map(|(index, trip)| Numbered { index, trip })
}

struct Matcher<'a, F> {
    people: &'a [Person],
    by_car: F,
}

/// For each trip of each person, the lift that it depends on. Empty where nobody names anybody.
pub fn match_lifts(household: &Household, by_car: impl Fn(&Trip) -> bool) -> Vec<Vec<Option<Lift>>> {
    let people = &household.people;
    if people.iter().flat_map(|person| &person.trips).all(|trip| trip.travel.others.is_empty()) {
        return Vec::new();
    }
    let matcher = Matcher { people, by_car };
    people.iter().map(|person| matcher.lifts_of(person)).collect()
}

impl<'a, F: Fn(&Trip) -> bool> Matcher<'a, F> {
    /// Who drives a person on a trip, if anyone else does. Of those who name each other and one vehicle, it is the one
    /// with the lowest id.
    fn driver_of(&self, person: &Person, trip: &Trip) -> Option<Id> {
        if !(self.by_car)(trip) || trip.from == trip.to {
            return None;
        }
        if trip.travel.vehicle.is_none() {
            return trip.travel.others.iter().find(|other| **other != person.id).cloned();
        }
        let names_back = |other: &&Person| {
            let together = other.trips.iter().filter(|theirs| theirs.travel.others.contains(&person.id));
            together
                .min_by_key(|theirs| gap(theirs, trip))
                .is_some_and(|theirs| theirs.travel.vehicle == trip.travel.vehicle)
        };
        let mut lower =
            self.people.iter().filter(|other| other.id < person.id && trip.travel.others.contains(&other.id));
        lower.find(names_back).map(|lowest| lowest.id.clone())
    }

    fn lifts_of(&self, person: &Person) -> Vec<Option<Lift>> {
        let drivers: Vec<Option<Id>> = person.trips.iter().map(|trip| self.driver_of(person, trip)).collect();
        let mut lifts: Vec<Option<Lift>> = drivers.iter().map(|driver| driver.clone().map(Lift::Unmatched)).collect();
        for (index, driver) in self.people.iter().enumerate() {
            let rides: Vec<_> =
                numbered(person).filter(|ride| drivers[ride.index].as_ref() == Some(&driver.id)).collect();
            for [ride, drive] in pair_up(&rides, &self.drives_offered(driver, person, &rides)) {
                lifts[ride] = Some(Lift::With { driver: index, trip: drive });
            }
        }
        lifts
    }

    /// A driver who never names this passenger takes them on the drives that share an end with their rides.
    fn drives_offered(&self, driver: &'a Person, passenger: &Person, rides: &[Numbered<'_>]) -> Vec<Numbered<'a>> {
        let is_drive = |trip: &Trip| {
            (self.by_car)(trip) && trip.travel.vehicle.is_some() && self.driver_of(driver, trip).is_none()
        };
        let mut drives: Vec<_> = numbered(driver).filter(|drive| is_drive(drive.trip)).collect();
        let names_them = |drive: &Numbered<'_>| drive.trip.travel.others.contains(&passenger.id);
        if drives.iter().any(names_them) {
            drives.retain(names_them);
        } else {
            drives.retain(|drive| {
                rides.iter().any(|ride| ride.trip.from == drive.trip.from || ride.trip.to == drive.trip.to)
            });
        }
        drives
    }
}

/// Pairs the indices of two lists of trips in order. Of the longer list, those nearest in time are taken.
fn pair_up(ours: &[Numbered<'_>], theirs: &[Numbered<'_>]) -> Vec<[usize; 2]> {
    if ours.len() > theirs.len() {
        return pair_up(theirs, ours).into_iter().map(|[theirs, ours]| [ours, theirs]).collect();
    }
    let mut pairs = Vec::new();
    let mut left = theirs;
    for (done, own) in ours.iter().enumerate() {
        let spare = left.len() - (ours.len() - done);
        let nearest = (0..=spare).min_by_key(|at| gap(left[*at].trip, own.trip)).unwrap_or(0);
        pairs.push([own.index, left[nearest].index]);
        left = &left[nearest + 1..];
    }
    pairs
}
