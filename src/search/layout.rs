//! Layouts of labels. The phases are written once, and compiled for each layout that a kernel asks for, so a criterion
//! that is not in use takes neither room nor time.

use std::any::Any;

use super::labels::LabelId;
use super::prices::Cost;
use crate::base::{Duration, Time};
use crate::lang::plan::Criteria;

/// A value that a label may or may not hold.
pub trait Field<T>: Copy + Send + 'static {
    const IS_KEPT: bool;

    fn new(value: T) -> Self;

    fn get(self) -> Option<T>;
}

#[derive(Clone, Copy)]
pub struct Kept<T>(T);

#[derive(Clone, Copy)]
pub struct Absent;

impl<T: Copy + Send + 'static> Field<T> for Kept<T> {
    const IS_KEPT: bool = true;

    #[inline]
    fn new(value: T) -> Self {
        Kept(value)
    }

    #[inline]
    fn get(self) -> Option<T> {
        Some(self.0)
    }
}

impl<T> Field<T> for Absent {
    const IS_KEPT: bool = false;

    #[inline]
    fn new(_: T) -> Self {
        Absent
    }

    #[inline]
    fn get(self) -> Option<T> {
        None
    }
}

pub trait Layout: Copy + Send + 'static {
    /// The most that it serves.
    const CRITERIA: Criteria;
    /// Without it, a label costs the time since it set out.
    type Cost: Field<Cost>;
    type Walked: Field<Duration>;
    type Entry: Entry;
}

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

/// Ordered by key to about a tick, for searches that may scan a label before one that beats it.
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

/// The layouts, under the names that kernels use.
pub mod of {
    use super::{Absent, Coarse, Criteria, Duration, Exact, Kept, Layout};

    /// A label with a time, for [`Criteria::Time`].
    #[derive(Clone, Copy, Debug)]
    pub struct Time;

    /// A label with a time and a cost, for [`Criteria::Cost`].
    #[derive(Clone, Copy, Debug)]
    pub struct Cost;

    /// A label with a time, a cost and all that can be limited, for [`Criteria::Limits`].
    #[derive(Clone, Copy, Debug)]
    pub struct Limits;

    impl Layout for Time {
        const CRITERIA: Criteria = Criteria::Time;
        type Cost = Absent;
        type Walked = Absent;
        type Entry = Coarse;
    }

    impl Layout for Cost {
        const CRITERIA: Criteria = Criteria::Cost;
        type Cost = Kept<super::Cost>;
        type Walked = Absent;
        type Entry = Exact;
    }

    impl Layout for Limits {
        const CRITERIA: Criteria = Criteria::Limits;
        type Cost = Kept<super::Cost>;
        type Walked = Kept<Duration>;
        type Entry = Exact;
    }
}

/// Working memory whose type depends on a layout: one value for each type that has been asked for.
#[derive(Default)]
pub struct ByLayout(Vec<Box<dyn Any + Send>>);

impl ByLayout {
    pub fn get<T: Any + Send + Default>(&mut self) -> &mut T {
        if !self.0.iter().any(|known| known.is::<T>()) {
            self.0.push(Box::new(T::default()));
        }
        self.0.iter_mut().find_map(|known| known.downcast_mut()).expect("it was there, or has just been added")
    }
}
