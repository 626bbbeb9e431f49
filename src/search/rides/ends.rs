//! What the access and the egress tell the search over runs, and are told by it.

use crate::base::Time;
use crate::lang::plan::RideState;
use crate::network::CallId;
use crate::search::costs::Cost;
use crate::search::labels::{LabelId, Walk, Way};
use crate::search::overlay::StopId;

/// A way to the first stop.
#[derive(Clone, Copy)]
pub struct AccessPath {
    pub stop: StopId,
    pub state: RideState,
    pub way: Way,
    /// Whether it includes stepping onto the platform.
    pub is_on_platform: bool,
}

/// A way from the last ride to where the rides are bound.
#[derive(Clone, Copy)]
pub struct EgressPath {
    pub ride: LabelId,
    pub call: CallId,
    pub state: RideState,
    pub boardings: u16,
    /// After alighting, and then the walk.
    pub alighted: Way,
    pub walk: Walk,
}

/// The least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub cost: Cost,
    pub time: Time,
    pub boardings: u16,
}

impl EgressPath {
    #[inline]
    pub fn way(&self) -> Way {
        self.alighted.then(self.walk)
    }

    #[inline]
    pub fn rank(&self) -> Rank {
        Rank { cost: self.way().cost, time: self.way().time, boardings: self.boardings }
    }
}

/// Which egress paths are wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// The best of those that walk to the target.
    Best,
    /// All that walk to it within the ceiling.
    AllWalks,
    /// All alightings within the ceiling, with no walk.
    AllAlightings,
}
