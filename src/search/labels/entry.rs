//! The entries of a queue. Each is one number, which compares without a branch.

use super::store::LabelId;
use crate::base::Time;
use crate::search::costs::Cost;

/// An entry of a queue. Among equal keys the newest label comes first, which heads for the destination.
pub trait Entry: Copy + Ord + Send + 'static {
    /// `task` is below 4.
    fn new(key: Cost, time: Time, label: LabelId, task: u32) -> Self;

    /// It may have been rounded down.
    fn key(self) -> Cost;

    /// The label and the task.
    fn parts(self) -> (LabelId, u32);
}

#[inline]
fn pack(label: LabelId, task: u32) -> u32 {
    !((label.index() as u32) << 2 | task)
}

#[inline]
fn unpack(low: u32) -> (LabelId, u32) {
    (LabelId::new(!low as usize >> 2), !low & 3)
}

/// Ordered by key to about a tick, for searches that may scan a label before one that dominates it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Coarse(u64);

const DROPPED_BITS: u32 = 10;

impl Entry for Coarse {
    #[inline]
    fn new(key: Cost, _: Time, label: LabelId, task: u32) -> Coarse {
        Coarse((key.0 >> DROPPED_BITS).min(u32::MAX.into()) << 32 | u64::from(pack(label, task)))
    }

    #[inline]
    fn key(self) -> Cost {
        Cost(self.0 >> 32 << DROPPED_BITS)
    }

    #[inline]
    fn parts(self) -> (LabelId, u32) {
        unpack(self.0 as u32)
    }
}

/// Ordered exactly, by key and then by time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exact(u128);

impl Entry for Exact {
    #[inline]
    fn new(key: Cost, time: Time, label: LabelId, task: u32) -> Exact {
        Exact(u128::from(key.0) << 64 | u128::from(time.ticks()) << 32 | u128::from(pack(label, task)))
    }

    #[inline]
    fn key(self) -> Cost {
        Cost((self.0 >> 64) as u64)
    }

    #[inline]
    fn parts(self) -> (LabelId, u32) {
        unpack(self.0 as u32)
    }
}
