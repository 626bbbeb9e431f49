//! How far a path has come in its language, and in its use of the car.
//!
//! The rule for the car is the same for every search: `c` starts only in the lot where the car stands, and a trip has
//! one unbroken run of it. That the run ends in a lot follows from the graph, where nothing else leaves the streets.

use super::kernels::Kernel;
use super::query::Query;
use crate::base::Letter;
use crate::network::{Edge, NodeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Car {
    Waiting,
    Driving,
    Left,
}

/// A state of the automaton, with the state of the car.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cursor(u16);

impl Cursor {
    pub const START: Cursor = Cursor(0);
    pub const PER_STATE: usize = 4;

    #[inline]
    fn new(state: u16, car: Car) -> Cursor {
        Cursor(state << 2 | car as u16)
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
    pub fn accepts(self, kernel: &impl Kernel) -> bool {
        kernel.accepts(self.0 >> 2)
    }

    /// After any edge but one driven in the traveller's own car.
    #[inline]
    pub fn step(self, kernel: &impl Kernel, letter: Letter) -> Option<Cursor> {
        let car = if self.car() == Car::Waiting { Car::Waiting } else { Car::Left };
        Some(Cursor::new(kernel.step(self.0 >> 2, letter.ascii())?, car))
    }

    /// After an edge driven in the traveller's own car.
    #[inline]
    pub fn drive(self, kernel: &impl Kernel) -> Option<Cursor> {
        Some(Cursor::new(kernel.step(self.0 >> 2, Letter::CAR.ascii())?, Car::Driving))
    }

    /// The letter by which one who is here came along an edge.
    #[inline]
    pub fn letter_of(self, edge: &Edge) -> Letter {
        if edge.is_drive() && self.car() != Car::Driving { Letter::DRIVEN } else { edge.letter }
    }

    /// The cursors that taking an edge from `node` can lead to.
    #[inline]
    pub fn moves(
        self,
        kernel: &impl Kernel,
        query: &Query<'_>,
        node: NodeId,
        edge: &Edge,
    ) -> impl Iterator<Item = Cursor> {
        let moves = match self.car() {
            _ if !edge.is_drive() => [self.step(kernel, edge.letter), None],
            Car::Driving => [self.drive(kernel), None],
            Car::Waiting if query.car == Some(node) => [self.drive(kernel), self.step(kernel, Letter::DRIVEN)],
            Car::Waiting | Car::Left => [self.step(kernel, Letter::DRIVEN), None],
        };
        moves.into_iter().flatten()
    }
}
