//! What a ride costs.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::base::{Letter, Time, Window};

#[derive(Clone, Debug)]
pub struct Fare {
    pub from_zones: RangeInclusive<i64>,
    pub to_zones: RangeInclusive<i64>,
    pub modes: FareModes,
    /// Of the trip's ride before.
    pub after: FareModes,
    /// Of the departure.
    pub window: Window,
    /// By [`FareClass`].
    pub classes: [bool; FareClass::ALL.len()],
    pub cents: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FareClass {
    #[default]
    Cash,
    Card,
    Special,
}

impl FareClass {
    pub const ALL: [FareClass; 3] = [FareClass::Cash, FareClass::Card, FareClass::Special];
}

/// A kind of ride as fares know it: by its letter, but for an express bus. The default is no ride.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FareMode(u8);

impl FareMode {
    pub const EXPRESS: FareMode = FareMode(1);

    pub fn of(letter: Letter) -> FareMode {
        FareMode(2 + letter.index() as u8)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FareModes(u32);

impl FareModes {
    /// With no ride among them.
    pub const ALL: FareModes = FareModes(u32::MAX);

    pub fn contains(self, mode: FareMode) -> bool {
        self.0 >> mode.0 & 1 == 1
    }
}

impl FromIterator<FareMode> for FareModes {
    fn from_iter<I: IntoIterator<Item = FareMode>>(modes: I) -> FareModes {
        FareModes(modes.into_iter().fold(0, |bits, mode| bits | 1 << mode.0))
    }
}

/// Of those that match a ride, the last applies.
#[derive(Clone, Debug, Default)]
pub struct Fares {
    pub(super) fares: Vec<Fare>,
    /// In order: the moments at which any starts or ends.
    pub(super) changes: Vec<Time>,
}

impl Fares {
    pub fn new(fares: Vec<Fare>) -> Fares {
        let limited = fares.iter().filter(|fare| fare.window != Window::ALWAYS);
        let changes: BTreeSet<Time> = limited.flat_map(|fare| [fare.window.start, fare.window.end]).collect();
        Fares { changes: changes.into_iter().collect(), fares }
    }
}
