//! Where a vehicle goes on as another trip, and its riders may stay aboard: as `transfers.txt` says, or else as blocks
//! imply.
//!
//! A run is lengthened by those that follow it, for alighting only. So no search needs to know of links.

use rustc_hash::{FxHashMap, FxHashSet};

use super::days::DAYS;
use super::routes::Routes;
use super::runs::{Runs, TripRun};
use super::stops::Stops;
use super::trips::{StopTime, Trip};
use crate::base::Duration;
use crate::formats::error::quoted;
use crate::formats::skipped::Skipped;

/// A block's next trip must start this near and this soon. One that is stated may start later.
const MAX_GAP_METRES: f64 = 200.0;
const MAX_LAYOVER: Duration = Duration::from_seconds(1800);
const MAX_STATED_LAYOVER: Duration = Duration::from_seconds(12 * 3600);
/// Stops this close are the two sides of one street.
const OPPOSITE_METRES: f64 = 100.0;
/// The most trips that one ride may span, and the most ways in which one run may go on.
const MAX_TRIPS: usize = 16;
const MAX_BRANCHES: usize = 16;

/// By the places of trips.
#[derive(Default)]
pub struct StatedLinks {
    in_seat: FxHashMap<usize, Vec<usize>>,
    forbidden: FxHashSet<[usize; 2]>,
}

impl StatedLinks {
    pub fn add(&mut self, from: usize, to: usize, is_in_seat: bool) {
        match is_in_seat {
            true => self.in_seat.entry(from).or_default().push(to),
            false => _ = self.forbidden.insert([from, to]),
        }
    }
}

/// A run, as far as a rider may want it.
#[derive(Clone, Copy)]
pub struct Section {
    pub run: TripRun,
    pub calls: usize,
}

pub struct Linker<'a> {
    runs: Runs<'a>,
    stops: &'a Stops,
    routes: &'a Routes,
    stated: &'a StatedLinks,
    /// By trip and day: the next of its block.
    in_block: FxHashMap<[usize; 2], usize>,
    /// By the calls of two trips: how many of the second's are of use after the first.
    useful_calls: FxHashMap<[&'a [StopTime]; 2], Option<usize>>,
    pub skipped: Skipped,
}

impl<'a> Linker<'a> {
    pub fn new(runs: Runs<'a>, stops: &'a Stops, routes: &'a Routes, stated: &'a StatedLinks) -> Linker<'a> {
        let mut in_block = FxHashMap::default();
        for day in 0..DAYS {
            let is_one_run = |trip: &Trip| trip.days[day] && !trip.is_broken && trip.headways.is_empty();
            let trips = runs.trips.all.iter().enumerate().filter(|(_, trip)| is_one_run(trip));
            let mut order: Vec<_> =
                trips.filter_map(|(index, trip)| Some((trip.block.as_deref()?, trip.times[0][1], index))).collect();
            order.sort_unstable();
            let pairs = order.array_windows().filter(|[(block, ..), (next_block, ..)]| block == next_block);
            in_block.extend(pairs.map(|[(.., trip), (.., next)]| ([*trip, day], *next)));
        }
        Linker {
            runs,
            stops,
            routes,
            stated,
            in_block,
            useful_calls: FxHashMap::default(),
            skipped: Skipped::default(),
        }
    }

    fn trip(&self, run: TripRun) -> &'a Trip {
        &self.runs.trips.all[run.trip]
    }

    fn whole(&self, run: TripRun) -> Section {
        Section { run, calls: self.trip(run).stop_times.len() }
    }

    /// Each way in which one who boards a run can ride on. Each starts with that run.
    pub fn through_runs(&mut self, first: TripRun) -> Vec<Vec<Section>> {
        let mut done = Vec::new();
        let mut open = vec![vec![self.whole(first)]];
        while let Some(sections) = open.pop() {
            let last = sections[sections.len() - 1];
            let can_go_on = last.calls == self.whole(last.run).calls
                && sections.len() < MAX_TRIPS
                && done.len() + open.len() < MAX_BRANCHES;
            let mut onward = if can_go_on { self.after(last.run) } else { Vec::new() };
            // One more lap serves those who boarded late in the first. A third serves nobody.
            let is_repeat = |next: &Section| {
                sections.iter().any(|known| self.trip(known.run).stop_times == self.trip(next.run).stop_times)
            };
            onward.retain(|next| sections.len() == 1 || !is_repeat(next));
            onward.truncate(MAX_BRANCHES);
            let bars_bicycles = |section: &Section| self.trip(section.run).bars_bicycles;
            let ends_for_some =
                onward.is_empty() || (!sections.iter().any(bars_bicycles) && onward.iter().all(bars_bicycles));
            open.extend(onward.into_iter().map(|next| [&sections[..], &[next]].concat()));
            if ends_for_some {
                done.push(sections);
            }
        }
        done
    }

    fn after(&mut self, run: TripRun) -> Vec<Section> {
        let stated = self.stated.in_seat.get(&run.trip).into_iter().flatten();
        let mut stated: Vec<TripRun> = stated.filter_map(|trip| self.stated_run(run, *trip)).collect();
        if stated.is_empty() {
            return Vec::from_iter(self.next_in_block(run));
        }
        for other in stated.extract_if(.., |next| !self.is_same_mode(run, *next)).collect::<Vec<_>>() {
            let id = &self.trip(other).id;
            self.skipped.add("another kind of vehicle", || format!("that to trip {}", quoted(&id.to_string())));
        }
        stated.into_iter().map(|next| self.whole(next)).collect()
    }

    fn is_same_mode(&self, a: TripRun, b: TripRun) -> bool {
        self.routes.all[self.trip(a).route].letter == self.routes.all[self.trip(b).route].letter
    }

    /// A trip whose times are the earlier is that of the next service day.
    fn stated_run(&self, from: TripRun, to: usize) -> Option<TripRun> {
        let (own, next) = (self.trip(from), &self.runs.trips.all[to]);
        let is_repeated = !own.headways.is_empty() || !next.headways.is_empty();
        let is_next_day = !is_repeated && next.times.first()?[1] < own.times.last()?[0];
        let day = Some(from.day + usize::from(is_next_day)).filter(|day| *day < DAYS)?;
        let most = if is_repeated { MAX_LAYOVER } else { MAX_STATED_LAYOVER };
        let runs = self.runs.of(to, day).filter(|run| self.follows_within(from, *run, most));
        runs.min_by_key(|run| self.runs.departure(*run))
    }

    fn follows_within(&self, from: TripRun, to: TripRun, most: Duration) -> bool {
        (0..=most.ticks().into()).contains(&(self.runs.departure(to) - self.runs.arrival(from)))
    }

    fn next_in_block(&mut self, run: TripRun) -> Option<Section> {
        let next = self.runs.of(*self.in_block.get(&[run.trip, run.day])?, run.day).next()?;
        if self.stated.forbidden.contains(&[run.trip, next.trip])
            || !self.is_same_mode(run, next)
            || !self.follows_within(run, next, MAX_LAYOVER)
        {
            return None;
        }
        let calls = [run, next].map(|run| &self.trip(run).stop_times[..]);
        let calls = (*self.useful_calls.entry(calls).or_insert_with(|| useful_calls(self.stops, calls)))?;
        Some(Section { run: next, calls })
    }
}

/// A vehicle that turns back is of use only as far as the last stop that it has not just passed.
fn useful_calls(stops: &Stops, [before, after]: [&[StopTime]; 2]) -> Option<usize> {
    let [.., last_but_one, last] = before else { return None };
    let are_opposite = |a: &StopTime, b: &StopTime| stops.metres(a.stop, b.stop) <= OPPOSITE_METRES;
    let parent = |call: &StopTime| &stops.locations[call.stop.index()].parent;
    let is_in_one_station = !parent(last).is_empty() && parent(last) == parent(&after[0]);
    if stops.metres(last.stop, after[0].stop) > MAX_GAP_METRES && !is_in_one_station {
        return None;
    }
    if !are_opposite(last_but_one, &after[1]) {
        return Some(after.len());
    }
    let last_new = after.iter().rposition(|call| !before.iter().any(|passed| are_opposite(passed, call)))?;
    (last_new > 0).then_some(last_new + 1)
}
