//! Layouts of labels. The phases are written once, and compiled for each layout that a kernel asks for, so a criterion
//! that is not in use takes neither room nor time.

use std::any::Any;

use super::entry::Entry;
use crate::base::Duration;
use crate::lang::plan::Criteria;
use crate::network::FareHistory;
use crate::search::costs::Cost;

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
    type Fares: Field<FareHistory>;
    type Entry: Entry;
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
