//! States of an automaton as phases of a trip.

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
        let mut stages = vec![self];
        let mut done = 0;
        while let Some(&stage) = stages.get(done) {
            done += 1;
            for next in letters.into_iter().filter_map(|letter| stage.step(dfa, letter)) {
                if !stages.contains(&next) {
                    stages.push(next);
                }
            }
        }
        stages
    }
}
