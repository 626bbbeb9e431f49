//! Travel-time functions from measurements (the Route Planner chapter, section 5.4.2.2).

use crate::base::{Duration, Time, Window};
use crate::network::Period;

const INTERVAL: u32 = Duration::from_seconds(900).ticks();

/// One vehicle's time through a link.
#[derive(Clone, Copy)]
pub struct Observation {
    pub entry: Time,
    pub seconds: f64,
}

/// A line for each quarter of an hour that has an observation.
///
/// One observation gives a flat line. A line that would fall below zero within its quarter is not extended beyond its
/// first and last observations, but held flat there.
pub fn least_squares(mut observations: Vec<Observation>) -> Vec<Period> {
    observations.sort_by(|a, b| a.entry.cmp(&b.entry).then(a.seconds.total_cmp(&b.seconds)));
    let mut periods = Vec::new();
    for points in observations.chunk_by(|a, b| a.entry.ticks() / INTERVAL == b.entry.ticks() / INTERVAL) {
        let (first, last) = (points[0].entry, points[points.len() - 1].entry);
        let start = Time::from_ticks(first.ticks() / INTERVAL * INTERVAL);
        let end = start + Duration::from_ticks(INTERVAL);
        let since_start = |time: Time| (time - start).fractional_seconds();
        let mean = |of: &dyn Fn(&Observation) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;

        let mean_entry = mean(&|point| since_start(point.entry));
        let mean_seconds = mean(&|point| point.seconds);
        let deviation = |point: &Observation| since_start(point.entry) - mean_entry;
        let covariance = mean(&|point| deviation(point) * (point.seconds - mean_seconds));
        let slope = if first == last { 0.0 } else { covariance / mean(&|point| deviation(point).powi(2)) };

        let line = |time: Time| mean_seconds + slope * (since_start(time) - mean_entry);
        let (from, to) = if line(start).min(line(end)) >= 0.0 { (start, end) } else { (first, last) };
        let held = |time: Time| line(time.clamp(from, to)).max(0.0);
        for &[start, end] in [start, from, to, end].array_windows().filter(|[start, end]| start < end) {
            periods.push(Period::line(Window { start, end }, held(start), held(end)));
        }
    }
    periods
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::interpolate;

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
            rows.map(|(hours, minutes)| Observation {
                entry: Time::from_fractional_seconds(hours * 3600.0),
                seconds: minutes * 60.0,
            })
            .to_vec(),
        );
        let slope = f64::from(fitted[0].slope) * 60.0;
        let intercept = fitted[0].time.fractional_seconds() / 60.0 - 8.0 * slope;
        assert_eq!(format!("{} line: {intercept:.3} + {slope:.3} t", fitted.len()), "1 line: 0.245 + 0.954 t");
    }

    #[test]
    fn sparse_intervals_are_flat_free_or_held() {
        let observations = [(100, 50.0), (1900, 60.0), (1900, 80.0), (2800, 100.0), (2810, 10.0)];
        let fitted = least_squares(
            observations.map(|(at, seconds)| Observation { entry: Time::from_seconds(at), seconds }).to_vec(),
        );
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
