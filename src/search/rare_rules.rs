//! The rules that few of the best paths break, and that would slow every search which heeded them.
//!
//! A trip is first searched without them. That can only make it cheaper, so a path that keeps them is the answer.
//! Otherwise it is searched again under those that it broke.
//!
//! Two gains are thus passed up. Where dawdling pays, a closed way can still rule out a slower one that would fill a wait.
//! And a ticket that runs out can make one buy a better kind.

use crate::base::Time;
use crate::network::HeededHours;

/// A set of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RareRules(u8);

impl RareRules {
    pub const NONE: RareRules = RareRules(0);
    /// The hours of roads and turns.
    pub const DRIVING_HOURS: RareRules = RareRules(1);
    /// Those of the ways of walkers and cyclists.
    pub const FOOT_HOURS: RareRules = RareRules(2);
    /// Nobody cycles both before and after a ride that takes no bicycles.
    pub const BICYCLES: RareRules = RareRules(4);
    /// A ticket runs out.
    pub const EXPIRY: RareRules = RareRules(8);
    pub const ALL: RareRules = RareRules(15);
    /// Of all sets.
    pub const COUNT: usize = RareRules::ALL.index() + 1;

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub fn meets(self, other: RareRules) -> bool {
        self.0 & other.0 != 0
    }

    pub fn with(self, other: RareRules) -> RareRules {
        RareRules(self.0 | other.0)
    }

    /// For a trip that sets out at a time.
    pub fn hours(self, depart: Time) -> HeededHours {
        HeededHours {
            by_car: self.meets(RareRules::DRIVING_HOURS),
            on_foot: self.meets(RareRules::FOOT_HOURS).then_some(depart),
        }
    }
}
