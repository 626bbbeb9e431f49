//! From trips to the day's runs, grouped into lines that make the same calls.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::linked_trips::{Linker, Section};
use super::routes::{Route, Routes};
use super::runs::Runs;
use super::shapes::{self, Shapes};
use super::trips::{StopTime, Trip, Trips};
use crate::base::Time;
use crate::network::{Call, Continuation, FareZone, Line, Place, Run};

/// What the trips of one line have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Course<'a> {
    route: usize,
    shape: Option<&'a str>,
    stop_times: &'a [StopTime],
    bars_bicycles: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    /// Of each section: its course, and how many of its calls are made.
    sections: Vec<[usize; 2]>,
    /// How many of them were made before the day began, and are left out.
    past: usize,
}

/// The day's runs by line, before their shapes are known.
pub struct Grouped<'a> {
    courses: Vec<Course<'a>>,
    lines: Vec<(Key, Vec<Run>)>,
}

impl<'a> Grouped<'a> {
    pub fn new(runs: Runs<'a>, linker: &mut Linker<'_>) -> Grouped<'a> {
        let mut grouped = Grouped { courses: Vec::new(), lines: Vec::new() };
        let mut known_courses = FxHashMap::default();
        let mut by_trip = vec![None; runs.trips.all.len()];
        let mut known_lines = FxHashMap::default();
        for first in runs.all() {
            for sections in linker.through_runs(first) {
                let mut course_of = |index: usize| {
                    let Trip { route, shape, stop_times, bars_bicycles, .. } = &runs.trips.all[index];
                    let course =
                        Course { route: *route, shape: shape.as_deref(), stop_times, bars_bicycles: *bars_bicycles };
                    *by_trip[index].get_or_insert_with(|| {
                        *known_courses.entry(course).or_insert_with(|| {
                            grouped.courses.push(course);
                            grouped.courses.len() - 1
                        })
                    })
                };
                let parts = sections.iter().map(|section| [course_of(section.run.trip), section.calls]).collect();
                let key = Key { sections: parts, past: runs.calls_past(first) };
                let run = through_run(runs.trips, &sections, key.past);
                let line = *known_lines.entry(key).or_insert_with_key(|key| {
                    grouped.lines.push((key.clone(), Vec::new()));
                    grouped.lines.len() - 1
                });
                grouped.lines[line].1.push(run);
            }
        }
        grouped
    }

    pub fn shapes(&self) -> FxHashSet<&'a str> {
        self.courses.iter().filter_map(|course| course.shape).collect()
    }

    /// `zones` is by place, or empty.
    pub fn into_lines(
        self,
        feed: &Arc<str>,
        routes: &Routes,
        stops: &[Place],
        zones: &[FareZone],
        shapes: &Shapes,
    ) -> Vec<Line> {
        let calls_of = |course: &Course<'_>| -> Vec<Call> {
            let points: Vec<_> = course.stop_times.iter().map(|stop_time| stops[stop_time.stop.index()].at).collect();
            let shape = course.shape.and_then(|shape| shapes.get(shape));
            let mut bends = shape.map(|shape| shapes::bends(shape, &points)).unwrap_or_default();
            bends.resize(points.len(), Vec::new());
            let call = |(&StopTime { stop, can_board, can_alight }, bends)| Call {
                stop,
                can_board,
                can_alight,
                zone: zones.get(stop.index()).map_or(0, |zone| (*zone).into()),
                bends,
            };
            course.stop_times.iter().zip(bends).map(call).collect()
        };
        let calls: Vec<Vec<Call>> = self.courses.par_iter().map(calls_of).collect();
        let line = |(Key { sections, past }, runs): (Key, Vec<Run>)| {
            let route = |[course, _]: [usize; 2]| &routes.all[self.courses[course].route];
            let own = route(sections[0]);
            let mut line = Line {
                source: Some(feed.clone()),
                bars_bicycles: sections.iter().any(|[course, _]| self.courses[*course].bars_bicycles),
                calls: calls[sections[0][0]][past..].to_vec(),
                runs,
                ..Line::new(own.id.clone(), own.name.clone(), own.letter)
            };
            for &section @ [course, count] in &sections[1..] {
                go_on(&mut line, route(section), &calls[course][..count]);
            }
            line
        };
        self.lines.into_iter().map(line).collect()
    }
}

fn go_on(line: &mut Line, route: &Route, calls: &[Call]) {
    let position = line.calls.len();
    line.continuations.push(Continuation { position, route: route.id.clone(), name: route.name.clone() });
    line.calls.extend_from_slice(calls);
    line.calls[position].can_alight = false;
    for call in &mut line.calls[position - 1..] {
        call.can_board = false;
    }
}

fn through_run(trips: &Trips, sections: &[Section], past: usize) -> Run {
    let trip = |section: &Section| &trips.all[section.run.trip];
    let mut times: Vec<[Time; 2]> = Vec::with_capacity(sections.iter().map(|section| section.calls).sum());
    for section in sections {
        let first = times.len();
        let on_clock = |time| Time::from_ticks(section.run.shifted(time).max(0) as u32);
        times.extend(trip(section).times[..section.calls].iter().map(|times| times.map(on_clock)));
        // The whole layover lies between the two calls.
        if first > 0 {
            times[first - 1][1] = times[first - 1][0];
            times[first][0] = times[first][1];
        }
    }
    times.drain(..past);
    let later_ids = sections[1..].iter().map(|section| trip(section).id.clone()).collect();
    Run { later_ids, ..Run::new(trip(&sections[0]).id.clone(), times) }
}
