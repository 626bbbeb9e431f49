//! A row of street edges as one sum, and the weights that such sums are compared by.

use std::ops::{Add, Sub};

use crate::base::{Duration, Letter, LetterSet};
use crate::search::cch::UNREACHABLE;
use crate::search::costs::{Cost, Prices, Tally};
use crate::search::query::{Query, Step};

/// Where it has a vehicle and a walk, the vehicle comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stretch {
    pub cost: Cost,
    pub time: Duration,
    /// The part of that by car or by bicycle.
    pub riding: Duration,
    /// As a [`Tally`] counts them.
    pub walked: Duration,
    pub cycled: Duration,
    pub metres_ridden: f64,
    pub metres_walked: f64,
    pub cents: u32,
    pub letters: LetterSet,
    /// Whether it has a road or a turn that may be closed when a car comes to it.
    pub may_be_closed: bool,
}

impl Stretch {
    /// By one letter, at its pace, and with nothing to pay. Without a `cost`, it costs its time.
    #[inline]
    pub fn plain(prices: &Prices, letter: Letter, cost: Option<Cost>, time: Duration, metres: f64) -> Stretch {
        let cost = cost.unwrap_or_else(|| prices.moving(letter, time));
        let stretch = Stretch { cost, time, letters: letter.into(), ..Stretch::default() };
        let length = if prices.max_length(letter).is_some() { time } else { Duration::ZERO };
        match letter {
            Letter::WALK => Stretch { walked: length, metres_walked: metres, ..stretch },
            Letter::BICYCLE => Stretch { riding: time, cycled: length, metres_ridden: metres, ..stretch },
            _ => Stretch { riding: time, metres_ridden: metres, ..stretch },
        }
    }

    pub fn metres(&self) -> f64 {
        self.metres_ridden + self.metres_walked
    }

    pub fn of(query: &Query<'_>, prices: &Prices, step: &Step) -> Stretch {
        // After a boarding, no lot is judged by the trip's ends, which a shared stretch does not know.
        let mut tally = Tally { boardings: 1, ..Tally::default() };
        prices.add(query, &mut tally, step);
        let (time, metres) = (step.leave - step.enter, query.view.graph.metres(&step.edge));
        let Tally { cost, walked, cycled, cents, .. } = tally;
        let stretch = Stretch { cost, time, walked, cycled, cents, letters: step.letter.into(), ..Stretch::default() };
        if LetterSet::WALK.contains(step.letter) {
            Stretch { metres_walked: metres, ..stretch }
        } else {
            Stretch { riding: time, metres_ridden: metres, ..stretch }
        }
    }
}

impl Add for Stretch {
    type Output = Stretch;

    #[inline]
    fn add(self, next: Stretch) -> Stretch {
        Stretch {
            cost: self.cost + next.cost,
            time: self.time + next.time,
            riding: self.riding + next.riding,
            walked: self.walked + next.walked,
            cycled: self.cycled + next.cycled,
            metres_ridden: self.metres_ridden + next.metres_ridden,
            metres_walked: self.metres_walked + next.metres_walked,
            cents: self.cents.saturating_add(next.cents),
            letters: self.letters | next.letters,
            may_be_closed: self.may_be_closed | next.may_be_closed,
        }
    }
}

/// What a search minimises: ticks in a `u32`, or in a `u128` a cost and then ticks.
pub trait Weight: Copy + Ord + Default + Add<Output = Self> + Sub<Output = Self> + Send + Sync + 'static {
    /// A weight and then a tag in one number, so that one comparison without a branch keeps both.
    type Tagged: Copy + Ord + Send + Sync;

    /// Of what cannot be reached. Two of them still add up.
    const NONE: Self;
    const NO_LABEL: Self::Tagged;

    fn new(cost: Cost, time: Duration) -> Self;
    fn cost(self) -> Option<Cost>;
    fn time(self) -> Duration;
    fn tagged(self, tag: u32) -> Self::Tagged;
    fn untagged(tagged: Self::Tagged) -> (Self, u32);
}

impl Weight for u32 {
    type Tagged = u64;

    const NONE: u32 = UNREACHABLE;
    const NO_LABEL: u64 = u64::MAX;

    #[inline]
    fn new(_: Cost, time: Duration) -> u32 {
        time.ticks().min(UNREACHABLE)
    }

    #[inline]
    fn cost(self) -> Option<Cost> {
        None
    }

    #[inline]
    fn time(self) -> Duration {
        Duration::from_ticks(self)
    }

    #[inline]
    fn tagged(self, tag: u32) -> u64 {
        u64::from(self) << 32 | u64::from(tag)
    }

    #[inline]
    fn untagged(tagged: u64) -> (u32, u32) {
        ((tagged >> 32) as u32, tagged as u32)
    }
}

impl Weight for u128 {
    type Tagged = u128;

    const NONE: u128 = 1 << 94;
    const NO_LABEL: u128 = u128::MAX;

    #[inline]
    fn new(cost: Cost, time: Duration) -> u128 {
        (u128::from(cost.0) << 32 | u128::from(time.ticks())).min(Self::NONE)
    }

    #[inline]
    fn cost(self) -> Option<Cost> {
        Some(Cost((self >> 32) as u64))
    }

    #[inline]
    fn time(self) -> Duration {
        Duration::from_ticks(self as u32)
    }

    #[inline]
    fn tagged(self, tag: u32) -> u128 {
        self << 32 | u128::from(tag)
    }

    #[inline]
    fn untagged(tagged: u128) -> (u128, u32) {
        (tagged >> 32, tagged as u32)
    }
}
