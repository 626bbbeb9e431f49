//! States of an automaton as phases of a trip.

use super::{Irregular, Parking};
use crate::base::{Letter, LetterSet};
use crate::lang::dfa::{Dfa, State};

/// What has become of the traveller's own car. A trip has one unbroken run of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Car {
    Waiting,
    Driving,
    Left,
}

/// A state of the automaton, with the state of the car.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stage {
    pub state: State,
    pub car: Car,
}

impl Stage {
    pub const START: Stage = Stage { state: State::START, car: Car::Waiting };

    pub fn step(self, dfa: &Dfa, letter: Letter) -> Option<Stage> {
        let car = match (letter, self.car) {
            (Letter::CAR, Car::Left) | (Letter::DRIVEN, Car::Driving) => return None,
            (Letter::CAR, _) => Car::Driving,
            (_, Car::Waiting) => Car::Waiting,
            _ => Car::Left,
        };
        Some(Stage { state: dfa.step(self.state, letter)?, car })
    }

    pub(super) fn can_take(self, dfa: &Dfa, letters: LetterSet) -> bool {
        letters.into_iter().any(|letter| self.step(dfa, letter).is_some())
    }

    /// Whether any walk leaves it as it is.
    pub(super) fn loops_on_foot(self, dfa: &Dfa) -> bool {
        LetterSet::WALK.into_iter().all(|letter| self.step(dfa, letter) == Some(self))
    }

    /// Itself, and all that these letters lead to.
    pub(super) fn closure(self, dfa: &Dfa, letters: LetterSet) -> Vec<Stage> {
        let (mut stages, mut done) = (vec![self], 0);
        while let Some(&stage) = stages.get(done) {
            done += 1;
            for next in letters.into_iter().filter_map(|letter| stage.step(dfa, letter)) {
                stages.extend((!stages.contains(&next)).then_some(next));
            }
        }
        stages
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
