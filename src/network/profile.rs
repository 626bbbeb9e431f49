//! A link's travel time over the day: piecewise linear, and closed to FIFO.

use crate::base::{Duration, Time, Window};

/// Entered within `window`, a link takes `time`, and `slope` seconds more for each second after the window's start.
/// The result must not fall below zero within the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    pub window: Window,
    pub time: Duration,
    pub slope: f32,
}

impl Period {
    pub fn constant(window: Window, time: Duration) -> Period {
        Period { window, time, slope: 0.0 }
    }

    /// The straight line from `first` seconds at the window's start to `last` at its end.
    pub fn line(window: Window, first: f64, last: f64) -> Period {
        let slope = (last - first) / (window.end - window.start).fractional_seconds();
        Period { window, time: Duration::from_fractional_seconds(first), slope: slope as f32 }
    }
}

/// A period that lasts until the next piece starts. A profile's first piece starts at 0, and its last is flat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub start: Time,
    pub time: Duration,
    pub slope: f32,
}

impl Piece {
    pub fn always(time: Duration) -> Piece {
        Piece { start: Time::ZERO, time, slope: 0.0 }
    }

    #[inline]
    fn ticks_at(&self, entry: Time) -> f64 {
        f64::from(self.time.ticks()) + f64::from(self.slope) * f64::from((entry - self.start).ticks())
    }

    fn from(&self, start: Time) -> Piece {
        Piece { start, time: scaled(self.ticks_at(start), 1.0), slope: self.slope }
    }
}

#[inline]
pub fn scaled(ticks: f64, scale: f64) -> Duration {
    Duration::from_ticks((ticks * scale + 0.5) as u32)
}

#[inline]
fn piece_at(profile: &[Piece], time: Time) -> usize {
    profile.partition_point(|piece| piece.start <= time) - 1
}

/// `under`, with `periods` in its place where they apply. The periods are in order and do not overlap.
pub fn paint(under: &[Piece], periods: &[Period]) -> Vec<Piece> {
    let mut painted = Vec::with_capacity(under.len() + periods.len() + 2);
    let show_under = |painted: &mut Vec<Piece>, from: Time, to: Time| {
        if from < to {
            let visible = under[piece_at(under, from)..].iter().take_while(|piece| piece.start < to);
            painted.extend(visible.map(|piece| piece.from(piece.start.max(from))));
        }
    };
    let mut reached = Time::ZERO;
    for period in periods {
        show_under(&mut painted, reached, period.window.start);
        painted.push(Piece { start: period.window.start, time: period.time, slope: period.slope });
        reached = period.window.end;
    }
    show_under(&mut painted, reached, Time::NEVER);
    painted
}

/// When one who may enter at `entry` can be through, where the link takes `scale` times what the profile says.
/// Where entering later would be quicker, that is the answer: this is the FIFO closure.
pub fn arrival(profile: &[Piece], entry: Time, scale: f64) -> Time {
    let mut best = Time::NEVER;
    for (index, piece) in profile.iter().enumerate().skip(piece_at(profile, entry)) {
        if piece.start >= best {
            break;
        }
        let through = |entry: Time| entry + scaled(piece.ticks_at(entry), scale);
        best = best.min(through(entry.max(piece.start)));
        if piece.slope < 0.0
            && let Some(next) = profile.get(index + 1)
        {
            best = best.min(through(next.start.earlier_by(Duration::from_ticks(1))));
        }
    }
    best
}

/// The least time that the link takes when entered within `window`, rounded down.
pub fn least(profile: &[Piece], window: Window) -> Duration {
    let mut least = f64::MAX;
    for (index, piece) in profile.iter().enumerate().skip(piece_at(profile, window.start)) {
        if piece.start >= window.end {
            break;
        }
        let end = profile.get(index + 1).map_or(window.end, |next| next.start.min(window.end));
        least = least.min(piece.ticks_at(if piece.slope < 0.0 { end } else { piece.start.max(window.start) }));
    }
    Duration::from_ticks(least as u32)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::tests::seeded;

    proptest! {

        #![proptest_config(seeded(200))]

        #[test]
        fn arrival_is_the_best_of_all_later_entries(
            lines in prop::collection::vec((0..40u32, 1..60u32, 0.0..3.0, 0.0..3.0), 0..6),
            scale in 0.0..1.5,
        ) {
            let mut end = Time::ZERO;
            let periods: Vec<Period> = lines
                .iter()
                .map(|&(gap, length, first, last)| {
                    let start = end + Duration::from_ticks(gap);
                    end = start + Duration::from_ticks(length);
                    Period::line(Window { start, end }, first, last)
                })
                .collect();
            let profile = paint(&[Piece::always(Duration::from_ticks(90))], &periods);
            let raw = |entry: Time| match periods.iter().find(|period| period.window.contains(entry)) {
                Some(p) => f64::from(p.time.ticks()) + f64::from(p.slope) * f64::from((entry - p.window.start).ticks()),
                None => 90.0,
            };
            let mut best = Time::NEVER;
            for entry in (0..700).rev().map(Time::from_ticks) {
                best = best.min(entry + scaled(raw(entry), scale));
                prop_assert_eq!(arrival(&profile, entry, scale), best);
                let near =
                    Window { start: entry.earlier_by(Duration::from_ticks(20)), end: entry + Duration::from_ticks(9) };
                prop_assert!(f64::from(least(&profile, near).ticks()) <= raw(entry).max(0.0));
            }
        }
    }
}
