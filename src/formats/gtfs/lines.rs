//! From trips to the day's runs, grouped into lines that make the same calls.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::calendar::DAYS;
use super::frequencies;
use super::routes::Routes;
use super::shapes::{self, Shapes};
use super::trips::{StopTime, Trip, Trips};
use crate::base::{Duration, Time};
use crate::network::{Call, Line, Place, Run};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key<'a> {
    route: usize,
    shape: Option<&'a str>,
    stop_times: &'a [StopTime],
    /// How many of them were made before the day began.
    past: usize,
}

pub fn build(feed: &Arc<str>, trips: &Trips, routes: &Routes, stops: &[Place], shapes: &Shapes) -> Vec<Line> {
    let mut lines = Vec::<(Key<'_>, Vec<Run>)>::new();
    let mut known = FxHashMap::default();
    for trip in trips.sound() {
        for DayRun { past, run } in runs(trip) {
            let key = Key { route: trip.route, shape: trip.shape.as_deref(), stop_times: &trip.stop_times, past };
            let line = *known.entry(key).or_insert_with(|| {
                lines.push((key, Vec::new()));
                lines.len() - 1
            });
            lines[line].1.push(run);
        }
    }
    let line = |(key, runs): (Key<'_>, Vec<Run>)| {
        let points: Vec<_> = key.stop_times.iter().map(|stop_time| stops[stop_time.stop.index()].at).collect();
        let shape = key.shape.and_then(|shape| shapes.get(shape));
        let mut bends = shape.map(|shape| shapes::bends(shape, &points)).unwrap_or_default();
        bends.resize(key.stop_times.len(), Vec::new());
        let call =
            |(&StopTime { stop, can_board, can_alight }, bends)| Call { stop, can_board, can_alight, zone: 0, bends };
        let calls = key.stop_times.iter().zip(bends).skip(key.past).map(call);
        let route = &routes.all[key.route];
        Line {
            route: route.id.clone(),
            source: Some(feed.clone()),
            name: route.name.clone(),
            letter: route.letter,
            is_express: false,
            calls: calls.collect(),
            runs,
        }
    };
    lines.into_par_iter().map(line).collect()
}

/// A run as far as it falls within the day.
struct DayRun {
    /// How many of its calls were made before that, and are left out.
    past: usize,
    run: Run,
}

fn runs(trip: &Trip) -> impl Iterator<Item = DayRun> {
    let days_back = (0..DAYS).filter(|back| trip.days[*back]);
    days_back.flat_map(move |back| {
        frequencies::starts(trip).filter_map(move |start| run_within_day(trip, start, back as u32))
    })
}

/// `start` is by the clock of the run's own day, which lies so many days back.
fn run_within_day(trip: &Trip, start: Time, days_back: u32) -> Option<DayRun> {
    let [_, model_start] = trip.times[0];
    let shift = i64::from(start.ticks()) - i64::from(model_start.ticks() + Duration::DAY.ticks() * days_back);
    let shifted = |time: Time| i64::from(time.ticks()) + shift;
    let past = trip.times.partition_point(|[_, departure]| shifted(*departure) < 0);
    let times = trip.times[past..].iter().map(|times| times.map(|time| Time::from_ticks(shifted(time).max(0) as u32)));
    (times.len() >= 2)
        .then(|| DayRun { past, run: Run { id: trip.id.clone(), times: times.collect(), penalties: Vec::new() } })
}
