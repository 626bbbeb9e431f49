//! What it is worth to be early.

use crate::base::Time;
use crate::search::costs::Cost;

/// What it can come to cost, for each tick, to be ahead of another way of the same stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EarlinessCost(pub(super) Option<u32>);

/// The cheaper comes first, and then the earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct TimedCost {
    pub cost: Cost,
    pub time: Time,
}

impl EarlinessCost {
    /// The earlier way wins if it is no dearer.
    pub const WORTHLESS: EarlinessCost = EarlinessCost(Some(0));
    /// Nothing ahead depends on time, so the cheaper way wins even if it is the later.
    pub const IRRELEVANT: EarlinessCost = EarlinessCost(None);

    /// For the last stretch of a trip, once nothing but walking is left.
    pub fn at_the_end(deadline: Time) -> EarlinessCost {
        if deadline == Time::NEVER { EarlinessCost::IRRELEVANT } else { EarlinessCost::WORTHLESS }
    }

    #[inline]
    pub fn dominates(self, ours: TimedCost, theirs: TimedCost) -> bool {
        match self.0 {
            Some(rate) => {
                ours.time <= theirs.time && ours.cost + Cost::of(theirs.time - ours.time, rate) <= theirs.cost
            }
            None => ours <= theirs,
        }
    }
}
