//! What one phase hands to the next.

use super::earliness::{EarlinessCost, TimedCost};
use crate::base::{Duration, Time};
use crate::search::costs::Cost;

/// How far a trip has come.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub time: Time,
    pub cost: Cost,
    pub walked: Duration,
}

/// What a walk or a bicycle ride adds to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Walk {
    pub time: Duration,
    /// Counted only where there is a limit.
    pub length: Duration,
    pub cost: Cost,
}

impl Way {
    pub fn setting_out(time: Time) -> Way {
        Way { time, cost: Cost::ZERO, walked: Duration::ZERO }
    }

    #[inline]
    pub fn dominates(self, other: Way, earliness: EarlinessCost) -> bool {
        let timed = |Way { cost, time, .. }| TimedCost { cost, time };
        self.walked <= other.walked && earliness.dominates(timed(self), timed(other))
    }

    #[inline]
    pub fn then(self, walk: Walk) -> Way {
        Way { time: self.time + walk.time, cost: self.cost + walk.cost, walked: self.walked + walk.length }
    }
}

impl Walk {
    /// Where both start together.
    #[inline]
    pub fn dominates(self, other: Walk, earliness: EarlinessCost) -> bool {
        let start = Way::setting_out(Time::ZERO);
        start.then(self).dominates(start.then(other), earliness)
    }
}
