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

    /// The time in the middle of its window.
    pub fn middle(&self) -> Duration {
        let rise = f64::from(self.slope) * (self.window.end - self.window.start).fractional_seconds();
        Duration::from_fractional_seconds(self.time.fractional_seconds() + rise / 2.0)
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

/// The same for a road and then a turn, whose time is set as it is reached. Waiting for either counts, even past the
/// window. A traveller's time on the road may differ from the profile's by the share `noise`.
pub fn least_with_turn(road: &[Piece], turn: &[Piece], window: Window, noise: f64, cycle: Duration) -> Duration {
    let turning = |window| least_after_waiting(turn, window, |_, [least, _]| Duration::from_ticks(least as u32));
    least_after_waiting(road, window, |entries, [least, most]| {
        let least = Duration::from_ticks((least * (1.0 - noise)) as u32);
        let most = Duration::from_ticks((most * (1.0 + noise) + 1.0) as u32);
        let at_turn = Window { start: entries.start + least, end: entries.end + most };
        least + within_cycle(at_turn, cycle).map(turning).min().unwrap_or_default()
    })
}

/// The parts of the first cycle that a window's moments stand for. `cycle` is `FOREVER` where nothing repeats.
pub fn within_cycle(window: Window, cycle: Duration) -> impl Iterator<Item = Window> {
    let past = cycles_before(window.start, cycle);
    let [start, end] = [window.start, window.end].map(|time| time.earlier_by(past));
    let last = Time::ZERO + cycle;
    let wrapped = (end > last).then(|| Window { start: Time::ZERO, end: end.earlier_by(cycle).min(last) });
    std::iter::once(Window { start, end: end.min(last) }).chain(wrapped)
}

/// How long the cycles last that are over by a moment.
#[inline]
pub fn cycles_before(time: Time, cycle: Duration) -> Duration {
    let is_past = time.ticks() >= cycle.ticks() && time != Time::NEVER;
    if is_past { Duration::from_ticks(time.ticks() - time.ticks() % cycle.ticks()) } else { Duration::ZERO }
}

/// The least sum of a wait from within `window` and what `then` makes of a piece: of the entries to it that may be
/// the best, and of their least and most ticks.
fn least_after_waiting(profile: &[Piece], window: Window, then: impl Fn(Window, [f64; 2]) -> Duration) -> Duration {
    let mut best = Duration::FOREVER;
    for (index, piece) in profile.iter().enumerate().skip(piece_at(profile, window.start)) {
        let wait = piece.start - window.end;
        if wait >= best {
            break;
        }
        let start = piece.start.max(window.start);
        let end = profile.get(index + 1).map_or(Time::NEVER, |next| next.start);
        let end = if piece.slope < 0.0 { end } else { end.min(window.end.max(start)) };
        let [first, last] = [start, end].map(|entry| piece.ticks_at(entry));
        best = best.min(wait + then(Window { start, end }, [first.min(last), first.max(last)]));
    }
    best
}

/// A profile's first cycle, and as much of the next as one who enters within the first could gain by waiting for.
pub fn repeat(mut profile: Vec<Piece>, cycle: Duration) -> Vec<Piece> {
    let end = Time::ZERO + cycle;
    profile.retain(|piece| piece.start < end);
    let ends = profile.iter().skip(1).map(|piece| piece.start).chain([end]);
    let longest =
        profile.iter().zip(ends).map(|(piece, end)| piece.time.max(piece.from(end).time)).max().unwrap_or_default();
    // Noise can double a time.
    let reach = profile.partition_point(|piece| piece.start <= Time::ZERO + longest + longest);
    let last = Piece { start: profile.get(reach).map_or(end, |piece| piece.start), ..Piece::always(longest) };
    let next: Vec<Piece> = profile[..reach].iter().copied().chain([last]).collect();
    profile.extend(next.into_iter().map(|piece| Piece { start: piece.start + cycle, ..piece }));
    profile
}

/// A corner of a piecewise linear function.
struct Knot {
    at: Time,
    time: Duration,
}

/// Lines between the middles of flat periods. Where a period has no neighbour, one as long at `free_flow` stands in.
pub fn interpolate(means: &[Period], free_flow: Duration) -> Vec<Period> {
    let half = |length: Duration| Duration::from_ticks(length.ticks() / 2);
    let mut knots = Vec::new();
    for (index, &Period { window, time, .. }) in means.iter().enumerate() {
        let to_middle = half(window.end - window.start);
        let gap_before = means[..index].last().map_or(Duration::FOREVER, |before| window.start - before.window.end);
        let gap_after = means.get(index + 1).map_or(Duration::FOREVER, |after| after.window.start - window.end);
        if window.start == Time::ZERO {
            knots.push(Knot { at: Time::ZERO, time });
        } else if gap_before > Duration::ZERO {
            knots.push(Knot { at: window.start.earlier_by(to_middle.min(half(gap_before))), time: free_flow });
        }
        knots.push(Knot { at: window.start + to_middle, time });
        if gap_after > Duration::ZERO {
            knots.push(Knot { at: window.end + to_middle.min(half(gap_after)), time: free_flow });
        }
    }
    let line = |[from, to]: &[Knot; 2]| {
        Period::line(
            Window { start: from.at, end: to.at },
            from.time.fractional_seconds(),
            to.time.fractional_seconds(),
        )
    };
    knots.array_windows().filter(|[from, to]| from.at < to.at).map(line).collect()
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
