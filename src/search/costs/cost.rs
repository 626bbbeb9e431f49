//! The unit of generalised cost.

use std::ops::{Add, Sub};

use super::rates::Rates;
use crate::base::Duration;

/// In thousandths of a tick at weight 1. Whole numbers make sums the same in any order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(pub u64);

pub const PER_SECOND: f64 = (Duration::from_seconds(1).ticks() * Rates::UNIT) as f64;

impl Cost {
    pub const ZERO: Cost = Cost(0);
    /// Of all above nothing.
    pub const LEAST: Cost = Cost(1);
    pub const UNLIMITED: Cost = Cost(u64::MAX);

    #[inline]
    pub const fn of(time: Duration, rate: u32) -> Cost {
        Cost(time.ticks() as u64 * rate as u64)
    }

    /// The longest time that costs no more at a rate.
    #[inline]
    pub fn buys(self, rate: u32) -> Duration {
        let ticks = self.0.checked_div(rate.into()).and_then(|ticks| u32::try_from(ticks).ok());
        ticks.map_or(Duration::FOREVER, Duration::from_ticks)
    }

    pub fn seconds(self) -> f64 {
        self.0 as f64 / PER_SECOND
    }
}

impl Add for Cost {
    type Output = Cost;

    #[inline]
    fn add(self, other: Cost) -> Cost {
        Cost(self.0.saturating_add(other.0))
    }
}

impl Sub for Cost {
    type Output = Cost;

    #[inline]
    fn sub(self, other: Cost) -> Cost {
        Cost(self.0.saturating_sub(other.0))
    }
}
