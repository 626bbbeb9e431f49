//! What it is worth to be early.

use crate::base::Time;
use crate::search::costs::Cost;

/// What it can come to cost, for each tick, to be ahead of another way of the same stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lead(pub(super) Option<u32>);

/// The cheaper comes first, and then the earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct TimedCost {
    pub cost: Cost,
    pub time: Time,
}

impl Lead {
    /// The earlier way wins if it is no dearer.
    pub const WORTHLESS: Lead = Lead(Some(0));
    /// Nothing ahead depends on time, so the cheaper way wins even if it is the later.
    pub const IRRELEVANT: Lead = Lead(None);

    /// For the last stretch of a trip, once nothing but walking is left.
    pub fn at_the_end(deadline: Time) -> Lead {
        if deadline == Time::NEVER { Lead::IRRELEVANT } else { Lead::WORTHLESS }
    }

    #[inline]
    pub fn beats(self, ours: TimedCost, theirs: TimedCost) -> bool {
        match self.0 {
            Some(rate) => {
                ours.time <= theirs.time && ours.cost + Cost::of(theirs.time - ours.time, rate) <= theirs.cost
            }
            None => ours <= theirs,
        }
    }
}
