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

/// For each trip of each person, the lift that it depends on. Empty where nobody names anybody.
pub fn match_lifts(household: &Household, by_car: impl Fn(&Trip) -> bool) -> Vec<Vec<Option<Lift>>> {
    let people = &household.people;
    if people.iter().flat_map(|person| &person.trips).all(|trip| trip.others.is_empty()) {
        return Vec::new();
    }
    let driver_of = |person: &Person, trip: &Trip| -> Option<Id> {
        let names_back = |other: &&Person| {
            let together = other.trips.iter().filter(|theirs| theirs.others.contains(&person.id));
            together.min_by_key(|theirs| gap(theirs, trip)).is_some_and(|theirs| theirs.vehicle == trip.vehicle)
        };
        match trip.vehicle {
            _ if !by_car(trip) || trip.from == trip.to => None,
            None => trip.others.iter().find(|other| **other != person.id).cloned(),
            Some(_) => {
                let mut lower = people.iter().filter(|other| other.id < person.id && trip.others.contains(&other.id));
                lower.find(names_back).map(|lowest| lowest.id.clone())
            }
        }
    };
    let lifts_of = |person: &Person| {
        let drivers: Vec<Option<Id>> = person.trips.iter().map(|trip| driver_of(person, trip)).collect();
        let mut lifts: Vec<Option<Lift>> = drivers.iter().map(|driver| driver.clone().map(Lift::Unmatched)).collect();
        for (index, driver) in people.iter().enumerate() {
            let rides: Vec<_> = person
                .trips
                .iter()
                .enumerate()
                .filter(|(ride, _)| drivers[*ride].as_ref() == Some(&driver.id))
                .collect();
            let is_drive =
                |drive: &Trip| by_car(drive) && drive.vehicle.is_some() && driver_of(driver, drive).is_none();
            let drives = driver.trips.iter().enumerate().filter(|(_, drive)| is_drive(drive));
            // A driver who never names this passenger takes them on the drives that share an end with their rides.
            let names_them = drives.clone().any(|(_, drive)| drive.others.contains(&person.id));
            let is_offered = |drive: &Trip| match names_them {
                true => drive.others.contains(&person.id),
                false => rides.iter().any(|(_, ride)| ride.from == drive.from || ride.to == drive.to),
            };
            let offered: Vec<_> = drives.filter(|(_, drive)| is_offered(drive)).collect();
            for (ride, trip) in pair_up(&rides, &offered) {
                lifts[ride] = Some(Lift::With { driver: index, trip });
            }
        }
        lifts
    };
    people.iter().map(lifts_of).collect()
}

/// Pairs the indices of two lists of trips in order. Of the longer list, those nearest in time are taken.
fn pair_up(ours: &[(usize, &Trip)], theirs: &[(usize, &Trip)]) -> Vec<(usize, usize)> {
    if ours.len() > theirs.len() {
        return pair_up(theirs, ours).into_iter().map(|(a, b)| (b, a)).collect();
    }
    let (mut pairs, mut left) = (Vec::new(), theirs);
    for (done, (index, trip)) in ours.iter().enumerate() {
        let spare = left.len() - (ours.len() - done);
        let nearest = (0..=spare).min_by_key(|at| gap(left[*at].1, trip)).unwrap_or(0);
        pairs.push((*index, left[nearest].0));
        left = &left[nearest + 1..];
    }
    pairs
}
