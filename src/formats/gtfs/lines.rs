//! From trips to the day's runs, grouped into lines that make the same calls.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::calendar::DAYS;
use super::frequencies;
use super::routes::Routes;
use super::shapes::{self, Shapes};
use super::trips::{Halt, Trip, Trips};
use crate::base::{Duration, Time};
use crate::network::{Call, Line, Place, Run};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key<'a> {
    route: usize,
    shape: Option<&'a str>,
    halts: &'a [Halt],
    /// How many of them were made before the day began.
    past: usize,
}

pub fn build(feed: &Arc<str>, trips: &Trips, routes: &Routes, stops: &[Place], shapes: &Shapes) -> Vec<Line> {
    let (mut lines, mut known) = (Vec::<(Key<'_>, Vec<Run>)>::new(), FxHashMap::default());
    for trip in trips.sound() {
        for (past, run) in runs(trip) {
            let key = Key { route: trip.route, shape: trip.shape.as_deref(), halts: &trip.halts, past };
            let line = *known.entry(key).or_insert_with(|| {
                lines.push((key, Vec::new()));
                lines.len() - 1
            });
            lines[line].1.push(run);
        }
    }
    let line = |(key, runs): (Key<'_>, Vec<Run>)| {
        let points: Vec<_> = key.halts.iter().map(|halt| stops[halt.stop.index()].at).collect();
        let bends = key
            .shape
            .and_then(|shape| shapes.get(shape))
            .map(|shape| shapes::bends(shape, &points))
            .unwrap_or_default();
        let calls = key.halts.iter().zip(bends.into_iter().chain(std::iter::repeat(Vec::new()))).skip(key.past);
        let calls = calls.map(|(&Halt { stop, can_board, can_alight }, bends)| Call {
            stop,
            can_board,
            can_alight,
            zone: 0,
            bends,
        });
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

/// Each with the number of its calls that fall before the day, which are left out.
fn runs(trip: &Trip) -> impl Iterator<Item = (usize, Run)> {
    let days = (0..DAYS).filter(|back| trip.days[*back]);
    days.flat_map(move |back| {
        frequencies::starts(trip).filter_map(move |start| {
            let (model_start, days) = (trip.times[0][1].ticks(), Duration::DAY.ticks() * back as u32);
            let shifted =
                |time: Time| i64::from(time.ticks()) + i64::from(start.ticks()) - i64::from(model_start + days);
            let past = trip.times.partition_point(|[_, departure]| shifted(*departure) < 0);
            let times =
                trip.times[past..].iter().map(|times| times.map(|time| Time::from_ticks(shifted(time).max(0) as u32)));
            (times.len() >= 2).then(|| (past, Run { id: trip.id.clone(), times: times.collect() }))
        })
    })
}
