//! Travel-time functions from measurements (the Route Planner chapter, section 5.4.2.2).

use crate::base::{Duration, Time, Window};
use crate::network::Period;

const INTERVAL: u32 = Duration::from_seconds(900).ticks();

/// A line for each quarter of an hour that has an observation: a time of entry, with the seconds that it took.
///
/// One observation gives a flat line. A line that would fall below zero within its quarter is not extended beyond its
/// first and last observations, but held flat there.
pub fn least_squares(mut observations: Vec<(Time, f64)>) -> Vec<Period> {
    observations.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut periods = Vec::new();
    for points in observations.chunk_by(|a, b| a.0.ticks() / INTERVAL == b.0.ticks() / INTERVAL) {
        let (first, last) = (points[0].0, points[points.len() - 1].0);
        let start = Time::from_ticks(first.ticks() / INTERVAL * INTERVAL);
        let (end, since) = (start + Duration::from_ticks(INTERVAL), |time: Time| (time - start).fractional_seconds());
        let mean = |of: &dyn Fn(&(Time, f64)) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
        let (mean_entry, mean_time) = (mean(&|point| since(point.0)), mean(&|point| point.1));
        let deviation = |point: &(Time, f64)| since(point.0) - mean_entry;
        let slope = if first == last {
            0.0
        } else {
            mean(&|p| deviation(p) * (p.1 - mean_time)) / mean(&|p| deviation(p).powi(2))
        };
        let at = |time: Time| mean_time + slope * (since(time) - mean_entry);
        let (from, to) = if at(start).min(at(end)) >= 0.0 { (start, end) } else { (first, last) };
        let held = |time: Time| at(time.clamp(from, to)).max(0.0);
        let windows = [(start, from), (from, to), (to, end)].into_iter().filter(|(start, end)| start < end);
        periods.extend(windows.map(|(start, end)| Period::line(Window { start, end }, held(start), held(end))));
    }
    periods
}

/// Lines between the middles of flat periods. Where a period has no neighbour, one as long at `free_flow` stands in.
pub fn interpolate(means: &[Period], free_flow: Duration) -> Vec<Period> {
    let middle = |window: Window| window.start + Duration::from_ticks((window.end - window.start).ticks() / 2);
    let mut knots: Vec<(Time, Duration)> = Vec::new();
    for (index, Period { window, time, .. }) in means.iter().enumerate() {
        let half = middle(*window) - window.start;
        let gap = |other: Option<&Period>, between: fn(Window, Window) -> Duration| {
            other.map_or(Duration::FOREVER, |other| between(*window, other.window))
        };
        let before = gap(index.checked_sub(1).map(|earlier| &means[earlier]), |ours, theirs| ours.start - theirs.end);
        let after = gap(means.get(index + 1), |ours, theirs| theirs.start - ours.end);
        let reach = |gap: Duration| (gap > Duration::ZERO).then(|| half.min(Duration::from_ticks(gap.ticks() / 2)));
        match reach(before) {
            Some(_) if window.start == Time::ZERO => knots.push((Time::ZERO, *time)),
            Some(reach) => knots.push((window.start.earlier_by(reach), free_flow)),
            None => {}
        }
        knots.push((middle(*window), *time));
        knots.extend(reach(after).map(|reach| (window.end + reach, free_flow)));
    }
    let line = |pair: &[(Time, Duration)]| {
        Period::line(
            Window { start: pair[0].0, end: pair[1].0 },
            pair[0].1.fractional_seconds(),
            pair[1].1.fractional_seconds(),
        )
    };
    knots.windows(2).filter(|pair| pair[0].0 < pair[1].0).map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds_at(periods: &[Period], time: u32) -> Option<f64> {
        let time = Time::from_seconds(time);
        let period = periods.iter().find(|period| period.window.contains(time))?;
        Some(
            period.time.fractional_seconds()
                + f64::from(period.slope) * (time - period.window.start).fractional_seconds(),
        )
    }

    #[test]
    fn table_5_4_follows_equations_2_and_3() {
        let rows = [(8.00, 7.91), (8.07, 7.89), (8.15, 8.04), (8.20, 8.07), (8.22, 8.09), (8.23, 8.10)];
        let fitted = least_squares(
            rows.map(|(hours, minutes)| (Time::from_fractional_seconds(hours * 3600.0), minutes * 60.0)).to_vec(),
        );
        let slope = f64::from(fitted[0].slope) * 60.0;
        let intercept = fitted[0].time.fractional_seconds() / 60.0 - 8.0 * slope;
        assert_eq!(format!("{} line: {intercept:.3} + {slope:.3} t", fitted.len()), "1 line: 0.245 + 0.954 t");
    }

    #[test]
    fn sparse_intervals_are_flat_free_or_held() {
        let observations = [(100, 50.0), (1900, 60.0), (1900, 80.0), (2800, 100.0), (2810, 10.0)];
        let fitted = least_squares(observations.map(|(at, took)| (Time::from_seconds(at), took)).to_vec());
        let times = [0, 899, 900, 1800, 2700, 2805, 3599].map(|time| seconds_at(&fitted, time));
        assert_eq!(times, [Some(50.0), Some(50.0), None, Some(70.0), Some(100.0), Some(55.0), Some(10.0)]);
    }

    #[test]
    fn interpolation_joins_the_middles_and_returns_to_free_flow() {
        let mean = |start, time| {
            Period::constant(
                Window { start: Time::from_seconds(start), end: Time::from_seconds(start + 900) },
                Duration::from_seconds(time),
            )
        };
        let lines = interpolate(&[mean(900, 100), mean(1800, 200)], Duration::from_seconds(20));
        let times = [449, 900, 1350, 1800, 2250, 2700, 3150].map(|time| seconds_at(&lines, time).map(f64::round));
        assert_eq!(times, [None, Some(60.0), Some(100.0), Some(150.0), Some(200.0), Some(110.0), None]);
    }
}
