//! The traveller, as the network sees them.

use super::fares::FareClass;
use super::vehicle::VehicleClass;
use crate::base::{Draw, Duration, Letter};

/// What of a traveller bears on their time on the streets, and on what they pay.
#[derive(Clone, Copy, Debug, Default)]
pub struct Driver {
    pub class: VehicleClass,
    pub noise: Draw,
    /// How long the car will stand where the trip leaves it.
    pub parks_for: Duration,
    pub fare_class: FareClass,
    /// Whether they take one on every ride.
    pub has_bicycle: bool,
}

impl Driver {
    #[inline]
    pub fn may_board(self, bars_bicycles: bool) -> bool {
        !(self.has_bicycle && bars_bicycles)
    }

    /// One who is driven by someone else makes a car pool of two.
    #[inline]
    pub fn going_by(self, letter: Letter) -> Driver {
        if letter == Letter::DRIVEN { Driver { class: VehicleClass::PASSENGER, ..self } } else { self }
    }
}
