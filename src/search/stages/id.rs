//! How far a path has come in its language, and in its use of the car.
//!
//! The rule for the car is the same for every search: `c` starts only in the lot where the car stands, and a trip has
//! one unbroken run of it. That the run ends in a lot follows from the graph, where nothing else leaves the streets.

use crate::base::Letter;
use crate::lang::plan::{Car, Stage};
use crate::lang::{Dfa, State};
use crate::network::{Edge, NodeId};
use crate::search::query::Query;

/// A [`Stage`] in one small number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StageId(u16);

impl StageId {
    pub const START: StageId = StageId(0);
    pub const PER_STATE: usize = 4;

    #[inline]
    fn new(state: State, car: Car) -> StageId {
        StageId(state.number() << 2 | car as u16)
    }

    pub fn of(stage: Stage) -> StageId {
        StageId::new(stage.state, stage.car)
    }

    #[inline]
    fn state(self) -> State {
        State::new(self.0 >> 2)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }

    #[inline]
    pub fn car(self) -> Car {
        match self.0 & 3 {
            0 => Car::Waiting,
            1 => Car::Driving,
            _ => Car::Left,
        }
    }

    #[inline]
    pub fn accepts(self, dfa: &Dfa) -> bool {
        dfa.is_accepting(self.state())
    }

    /// After any edge but one driven in the traveller's own car.
    #[inline]
    pub fn step(self, dfa: &Dfa, letter: Letter) -> Option<StageId> {
        let car = if self.car() == Car::Waiting { Car::Waiting } else { Car::Left };
        Some(StageId::new(dfa.step(self.state(), letter)?, car))
    }

    /// After an edge driven in the traveller's own car.
    #[inline]
    pub fn drive(self, dfa: &Dfa) -> Option<StageId> {
        Some(StageId::new(dfa.step(self.state(), Letter::CAR)?, Car::Driving))
    }

    /// The letter by which one who is here came along an edge.
    #[inline]
    pub fn letter_of(self, edge: &Edge) -> Letter {
        if edge.is_drive() && self.car() != Car::Driving { Letter::DRIVEN } else { edge.letter }
    }

    /// The stages that taking an edge from `node` can lead to.
    #[inline]
    pub fn moves(self, dfa: &Dfa, query: &Query<'_>, node: NodeId, edge: &Edge) -> impl Iterator<Item = StageId> {
        let moves = match self.car() {
            _ if !edge.is_drive() => [self.step(dfa, edge.letter), None],
            Car::Driving => [self.drive(dfa), None],
            Car::Waiting if query.car == Some(node) => [self.drive(dfa), self.step(dfa, Letter::DRIVEN)],
            Car::Waiting | Car::Left => [self.step(dfa, Letter::DRIVEN), None],
        };
        moves.into_iter().flatten()
    }
}
