//! Time, in whole hundredths of a second. Sums saturate, so "never" stays "never".

use std::fmt;
use std::ops::{Add, AddAssign, Sub};

const TICKS_PER_SECOND: u32 = 100;

/// A moment, counted from the midnight that starts the day. It may lie past 24:00.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u32);

/// A length of time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Duration(u32);

macro_rules! tick_count {
    ($name:ident) => {
        impl $name {
            pub const ZERO: $name = $name(0);

            #[inline]
            pub const fn from_ticks(ticks: u32) -> $name {
                $name(ticks)
            }

            pub const fn from_seconds(seconds: u32) -> $name {
                $name(seconds.saturating_mul(TICKS_PER_SECOND))
            }

            /// Rounds to the nearest tick. A negative number gives zero.
            #[inline]
            pub fn from_fractional_seconds(seconds: f64) -> $name {
                $name((seconds * f64::from(TICKS_PER_SECOND) + 0.5) as u32)
            }

            #[inline]
            pub const fn ticks(self) -> u32 {
                self.0
            }

            /// Cut to whole seconds, as outputs show it.
            #[inline]
            pub const fn seconds(self) -> u32 {
                self.0 / TICKS_PER_SECOND
            }

            pub fn fractional_seconds(self) -> f64 {
                f64::from(self.0) / f64::from(TICKS_PER_SECOND)
            }
        }

        impl Add<Duration> for $name {
            type Output = $name;

            #[inline]
            fn add(self, duration: Duration) -> $name {
                $name(self.0.saturating_add(duration.0))
            }
        }

        impl AddAssign<Duration> for $name {
            #[inline]
            fn add_assign(&mut self, duration: Duration) {
                *self = *self + duration;
            }
        }
    };
}
tick_count!(Time);
tick_count!(Duration);

impl Time {
    pub const NEVER: Time = Time(u32::MAX);
    /// The latest time, and the longest duration, that an input may state: 30 days.
    pub const MAX_INPUT_SECONDS: u32 = 30 * 86_400;

    pub fn earlier_by(self, duration: Duration) -> Time {
        Time(self.0.saturating_sub(duration.0))
    }
}

impl Duration {
    pub const DAY: Duration = Duration::from_seconds(86_400);
    pub const FOREVER: Duration = Duration(u32::MAX);

    /// Rounded up to a tick, so that a sum that is cut to seconds loses less than one.
    pub fn at_least(seconds: f64) -> Duration {
        Duration((seconds * f64::from(TICKS_PER_SECOND) - 1e-6).ceil() as u32)
    }
}

/// Zero where `earlier` is in fact the later.
impl Sub for Time {
    type Output = Duration;

    #[inline]
    fn sub(self, earlier: Time) -> Duration {
        Duration(self.0.saturating_sub(earlier.0))
    }
}

/// Zero where `shorter` is in fact the longer.
impl Sub for Duration {
    type Output = Duration;

    #[inline]
    fn sub(self, shorter: Duration) -> Duration {
        Duration(self.0.saturating_sub(shorter.0))
    }
}

/// As a clock shows it: `8:30`, or `8:30:05`.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.seconds();
        let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
        match seconds % 60 {
            0 if !f.alternate() => f.pad(&format!("{hours}:{minutes:02}")),
            rest => f.pad(&format!("{hours}:{minutes:02}:{rest:02}")),
        }
    }
}

/// In words, to the nearest minute from two minutes up.
impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.div_ceil(TICKS_PER_SECOND) {
            1 => f.write_str("1 second"),
            60 => f.write_str("1 minute"),
            seconds @ ..120 => write!(f, "{seconds} seconds"),
            seconds => write!(f, "{} minutes", (seconds + 30) / 60),
        }
    }
}

/// The moments from `start` up to, and not including, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Window {
    pub start: Time,
    pub end: Time,
}

impl Window {
    pub const ALWAYS: Window = Window { start: Time::ZERO, end: Time::NEVER };
    pub const FIRST_DAY: Window = Window { start: Time::ZERO, end: Time(Duration::DAY.0) };

    /// The windows of something that holds by the clock, on each of the first three days. It may run past midnight.
    /// Equal ends mean all day. Times on a later day mean that day alone.
    pub fn daily(start: Time, end: Time) -> Vec<Window> {
        let midnight = Time::ZERO + Duration::DAY;
        let start = if start == midnight && end <= midnight { Time::ZERO } else { start };
        let end = if end <= start { end + Duration::DAY } else { end };
        if end - start >= Duration::DAY && start < midnight {
            return vec![Window::ALWAYS];
        }
        let on_day = |day: u32| {
            let [start, end] = [start, end].map(|time| Time(time.0 + day * Duration::DAY.0).earlier_by(Duration::DAY));
            Window { start, end }
        };
        let days = if start < midnight { 0..4 } else { 1..2 };
        days.map(on_day).filter(|window| window.start < window.end).collect()
    }

    /// The same moments, in windows that are in order and apart from each other.
    pub fn union(windows: impl Iterator<Item = Window>) -> Vec<Window> {
        let mut windows: Vec<Window> = windows.collect();
        windows.sort_unstable();
        windows.dedup_by(|next, last| {
            let meets = next.start <= last.end;
            if meets {
                last.end = last.end.max(next.end);
            }
            meets
        });
        windows
    }

    #[inline]
    pub fn contains(self, time: Time) -> bool {
        self.start <= time && time < self.end
    }
}
