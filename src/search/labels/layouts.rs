//! The layouts, under the names that kernels use.

use super::entry::{Coarse, Exact};
use super::layout::{Absent, Kept, Layout};
use crate::base::Duration;
use crate::lang::plan::Criteria;
use crate::network::FareHistory;
use crate::search::costs;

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
    type Fares = Absent;
    type Entry = Coarse;
}

impl Layout for Cost {
    const CRITERIA: Criteria = Criteria::Cost;
    type Cost = Kept<costs::Cost>;
    type Walked = Absent;
    type Fares = Kept<FareHistory>;
    type Entry = Exact;
}

impl Layout for Limits {
    const CRITERIA: Criteria = Criteria::Limits;
    type Cost = Kept<costs::Cost>;
    type Walked = Kept<Duration>;
    type Fares = Kept<FareHistory>;
    type Entry = Exact;
}
