//! Telling the walks and drives of an automaton that are phases from those that are not.

use super::phases::Parking;
use super::stage::Stage;
use crate::base::{Letter, LetterSet};
use crate::lang::dfa::Dfa;

/// The automaton counts links, or joins modes in a way that no phase stands for.
pub struct Irregular;

/// What can follow a drive.
pub struct DriveExits {
    /// If the trip can end on foot from the lot.
    pub parking: Option<Parking>,
    /// The walk from a park-and-ride lot to a stop.
    pub to_stops: Option<Stage>,
}

impl DriveExits {
    pub fn new(dfa: &Dfa, driving: Stage) -> Result<DriveExits, Irregular> {
        if driving.step(dfa, Letter::CAR) != Some(driving) {
            return Err(Irregular);
        }
        let by = |letter| match driving.step(dfa, letter).map(|first| Walking::new(dfa, first)).transpose()? {
            Some(walking) => Ok(DriveExits { parking: walking.end(dfa)?, to_stops: walking.to_stops(dfa)? }),
            None => Ok(DriveExits { parking: None, to_stops: None }),
        };
        let (ordinary, park_and_ride) = (by(Letter::WALK)?, by(Letter::LOT_EXIT)?);
        let is_regular = ordinary.parking == park_and_ride.parking && ordinary.to_stops.is_none();
        is_regular.then_some(park_and_ride).ok_or(Irregular)
    }
}

/// A walk that tells only its first link from the rest, as `parking: adjacent` does.
pub struct Walking {
    first: Stage,
    /// After more than one link, if there may be more.
    rest: Option<Stage>,
}

impl Walking {
    pub(super) fn new(dfa: &Dfa, first: Stage) -> Result<Walking, Irregular> {
        let rest = first.step(dfa, Letter::WALK);
        let is_regular = first.step(dfa, Letter::LOT_EXIT) == rest
            && rest.is_none_or(|rest| rest.loops_on_foot(dfa))
            && [first].into_iter().chain(rest).all(|stage| !stage.can_take(dfa, LetterSet::of("ik")));
        is_regular.then_some(Walking { first, rest }).ok_or(Irregular)
    }

    pub(super) fn last(&self) -> Stage {
        self.rest.unwrap_or(self.first)
    }

    /// Something that holds after the first link alone, or after any number alike.
    fn reach<T: PartialEq>(&self, of: impl Fn(Stage) -> Option<T>) -> Result<Option<(T, Parking)>, Irregular> {
        match (of(self.first), self.rest.and_then(&of)) {
            (first, None) => Ok(first.map(|found| (found, Parking::Adjacent))),
            (first, rest) if first == rest => Ok(first.map(|found| (found, Parking::Anywhere))),
            _ => Err(Irregular),
        }
    }

    /// How long it may be where it ends the trip.
    pub(super) fn end(&self, dfa: &Dfa) -> Result<Option<Parking>, Irregular> {
        Ok(self.reach(|stage| dfa.is_accepting(stage.state).then_some(()))?.map(|((), parking)| parking))
    }

    /// Where a letter leads from it, and how long it may be before that.
    pub(super) fn then(&self, dfa: &Dfa, letter: Letter) -> Result<Option<(Stage, Parking)>, Irregular> {
        self.reach(|stage| stage.step(dfa, letter))
    }

    /// The stage in which it boards, if it can.
    pub(super) fn to_stops(&self, dfa: &Dfa) -> Result<Option<Stage>, Irregular> {
        let mut can_board = false;
        for letter in LetterSet::TRANSIT {
            match self.then(dfa, letter)? {
                Some((_, Parking::Adjacent)) => return Err(Irregular),
                ride => can_board |= ride.is_some(),
            }
        }
        Ok(can_board.then(|| self.last()))
    }
}
