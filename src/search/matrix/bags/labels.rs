//! The labels of the rounds, and when one makes another needless.

use crate::base::{Duration, Time};
use crate::network::{CallId, FareHistory, StopEvent};
use crate::search::costs::Cost;
use crate::search::overlay::StopId;
use crate::search::stages::StageId;

/// Where a walk to a platform began, and which it was.
#[derive(Clone, Copy)]
pub enum Source {
    /// One of the ways from the origin.
    Access(u32),
    /// An alighting, and one of the footpaths from its stop.
    Transfer { alighted: u32, footpath: u32 },
}

/// What a traveller has run up, besides a cost.
#[derive(Clone, Copy)]
pub struct Rider {
    pub walked: Duration,
    pub stage: StageId,
    /// Kept up only where fares depend on it.
    pub fares: FareHistory,
    pub source: Source,
}

impl Rider {
    #[inline]
    pub fn covers(&self, other: &Rider) -> bool {
        self.walked <= other.walked && self.stage == other.stage && self.fares.covers(other.fares)
    }
}

/// A cost less the price of all time since midnight. It does not change while time passes at that price.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timeless(i64);

impl Timeless {
    #[inline]
    pub fn new(cost: Cost, time: Time, rate: u32) -> Timeless {
        Timeless(cost.0.min(1 << 62).cast_signed() - i64::from(time.ticks()) * i64::from(rate))
    }

    #[inline]
    pub fn at(self, time: Time, rate: u32) -> Cost {
        Cost((self.0 + i64::from(time.ticks()) * i64::from(rate)).cast_unsigned())
    }
}

/// On a platform.
#[derive(Clone, Copy)]
pub struct Waiting {
    /// At the price of waiting, and with the penalty for boarding.
    pub cost: Timeless,
    pub rider: Rider,
    /// The first and the last departure that it may take.
    pub from: Time,
    pub until: Time,
    /// Whether transfer rules may allow some of those and not others.
    pub is_rule_bound: bool,
}

impl Waiting {
    /// For the departures from now on, where both may take the next.
    #[inline]
    pub fn dominates(&self, other: &Waiting) -> bool {
        self.cost <= other.cost && self.until >= other.until && !self.is_rule_bound && self.rider.covers(&other.rider)
    }
}

/// On a run.
#[derive(Clone, Copy)]
pub struct Aboard {
    /// At the price of riding.
    pub cost: Timeless,
    /// In the stage that follows the ride.
    pub rider: Rider,
    pub call: CallId,
    pub run: u32,
}

/// At a stop, off a run.
#[derive(Clone, Copy)]
pub struct Alighted {
    pub cost: Cost,
    pub time: Time,
    pub rider: Rider,
    pub stop: StopId,
    pub boarded: CallId,
    pub run: u32,
    pub call: CallId,
}

impl Alighted {
    pub fn boarding(&self) -> StopEvent {
        StopEvent { call: self.boarded, run: self.run as usize }
    }

    pub fn alighting(&self) -> StopEvent {
        StopEvent { call: self.call, run: self.run as usize }
    }
}

/// As much of an alighting as a walk to a destination asks of it. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub cost: Cost,
    pub time: Time,
    pub boardings: u16,
}

/// An alighting at which the rides may end.
#[derive(Clone, Copy)]
pub struct Final {
    pub rank: Rank,
    pub walked: Duration,
    pub alighted: u32,
}

/// Adds a label to a bag unless one there dominates it, and drops those that it dominates.
#[inline]
pub fn insert<T>(bag: &mut Vec<T>, new: T, dominates: impl Fn(&T, &T) -> bool) -> bool {
    if bag.iter().any(|known| dominates(known, &new)) {
        return false;
    }
    bag.retain(|known| !dominates(&new, known));
    bag.push(new);
    true
}
