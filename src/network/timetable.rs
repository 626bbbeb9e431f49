//! Timetables, split into patterns whose runs never overtake.
//!
//! Within a pattern each run has left a stop before the next arrives there. So the first run that can be caught is
//! the best one, and a moment at a stop names the run that one is aboard.

use rustc_hash::FxHashMap;

use super::call::Call;
use super::fares::Fares;
use super::geometry::{Point, Space};
use super::places::{Place, PlaceId, PlaceKind};
use super::tariff::Tariffs;
use super::transit::{Line, LineId, Run, TransferRule, Transit};
use crate::base::{Duration, Letter, StopKind, Time, index_type, prefetch};

index_type!(
    /// One call of one pattern. A pattern's calls are numbered in a row.
    CallId
);

impl CallId {
    pub fn next(self) -> CallId {
        CallId::new(self.index() + 1)
    }
}

/// One run of a pattern at one of its calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StopEvent {
    pub call: CallId,
    pub run: usize,
}

/// It fills one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct PatternCall {
    pub line: LineId,
    pub stop: PlaceId,
    pub letter: Letter,
    pub can_board: bool,
    pub can_alight: bool,
    pub bars_bicycles: bool,
    /// Whether the pattern goes on from here.
    pub has_next: bool,
    /// Whether all its runs take the same times between calls.
    pub has_one_time_profile: bool,
    /// The length of the hop to the next call, and the least time that a run takes for it.
    pub metres: f32,
    pub least: Duration,
    pub last_departure: Time,
    /// The least of its runs' penalties, and whether any has more.
    pub penalty: Duration,
    pub has_penalties_by_run: bool,
    pub(super) position: u32,
    runs: u32,
    /// For arrivals, and for departures.
    columns: [ColumnPlace; 2],
    /// Where its pattern starts in the table of runs.
    first_run: u32,
}

/// Where a column starts in the table of times, and what to add to it.
#[derive(Clone, Copy, Debug)]
struct ColumnPlace {
    start: u32,
    shift: Duration,
}

/// The arrivals or the departures at one call: by run, and in order.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    times: &'a [Time],
    shift: Duration,
}

impl Column<'_> {
    #[inline]
    pub fn len(self) -> usize {
        self.times.len()
    }

    #[inline]
    pub fn get(self, run: usize) -> Option<Time> {
        Some(*self.times.get(run)? + self.shift)
    }

    #[inline]
    pub fn at(self, run: usize) -> Time {
        self.times[run] + self.shift
    }

    #[inline]
    fn first_from(self, time: Time) -> usize {
        let time = time.earlier_by(self.shift);
        self.times.partition_point(|known| *known < time)
    }
}

/// The runs of a pattern that take the same times between all calls as one run does.
#[derive(Clone, Copy, Debug)]
struct RunsAlike {
    first: u32,
    /// The last before it, or else itself.
    previous: u32,
}

#[derive(Debug, Default)]
pub struct Timetable {
    /// Their runs have given up their times to the tables below.
    lines: Vec<Line>,
    calls: Vec<PatternCall>,
    times: Vec<Time>,
    /// Indices into the runs of a line.
    runs: Vec<u32>,
    /// Beside each of those.
    runs_alike: Vec<RunsAlike>,
    /// By letter.
    last_departures: [Option<Time>; Letter::COUNT],
    pub(super) fares: Fares,
    pub(super) tariffs: Tariffs,
    stop_kinds: Vec<StopKind>,
    /// By place, as far as it goes.
    is_one_way: Vec<bool>,
    bars_bicycles: bool,
    pub(super) transfers: FxHashMap<PlaceId, Vec<TransferRule>>,
    pub(super) has_rules_by_run: bool,
}

impl Timetable {
    pub fn new(transit: Transit, places: &[Place], space: Space) -> Timetable {
        let mut timetable = Timetable {
            fares: Fares::new(transit.fares),
            stop_kinds: transit.stop_kinds,
            tariffs: Tariffs::new(transit.tariffs),
            is_one_way: places.iter().map(|place| transit.has_one_way_stops && place.kind == PlaceKind::Stop).collect(),
            bars_bicycles: transit.lines.iter().any(|line| line.bars_bicycles),
            ..Timetable::default()
        };
        for stop in transit.one_way_stops {
            timetable.is_one_way[stop.index()] = true;
        }
        for rule in transit.transfers {
            timetable.has_rules_by_run |= rule.from.run.is_some() || rule.to.run.is_some();
            timetable.transfers.entry(rule.from.stop).or_default().push(rule);
        }
        for mut line in transit.lines {
            line.runs.sort_by(|a, b| a.times.cmp(&b.times));
            for pattern in patterns(&line.runs) {
                timetable.add_pattern(&line, &pattern, |position| space.length(&course(&line, position, places)));
            }
            for run in &mut line.runs {
                run.times = Vec::new();
            }
            timetable.lines.push(line);
        }
        timetable
    }

    fn add_pattern(&mut self, line: &Line, runs: &[u32], metres: impl Fn(usize) -> f64) {
        let times = |position: usize| runs.iter().map(move |run| line.runs[*run as usize].times[position]);
        let mut by_profile = FxHashMap::default();
        for (run, number) in runs.iter().map(|run| &line.runs[*run as usize]).zip(0..) {
            let offsets: Vec<Duration> = run.times.as_flattened().iter().map(|time| *time - run.times[0][0]).collect();
            let alike = by_profile.entry(offsets).or_insert(RunsAlike { first: number, previous: number });
            self.runs_alike.push(*alike);
            alike.previous = number;
        }
        let first_column = self.times.len() as u32;
        let model = &line.runs[runs[0] as usize].times;
        for (position, call) in line.calls.iter().enumerate() {
            // Where all runs have one time profile, one column serves every call, and stays in the processor's cache.
            let columns = [0, 1].map(|side| {
                if by_profile.len() == 1 && (position, side) != (0, 0) {
                    return ColumnPlace { start: first_column, shift: model[position][side] - model[0][0] };
                }
                self.times.extend(times(position).map(|times| times[side]));
                ColumnPlace { start: (self.times.len() - runs.len()) as u32, shift: Duration::ZERO }
            });
            let has_next = position + 1 < line.calls.len();
            let hops =
                has_next.then(|| times(position).zip(times(position + 1)).map(|(here, there)| there[0] - here[1]));
            let penalties = runs.iter().map(|run| line.runs[*run as usize].penalty(position));
            self.calls.push(PatternCall {
                penalty: penalties.clone().min().unwrap_or_default(),
                has_penalties_by_run: penalties.clone().min() != penalties.max(),
                line: LineId::new(self.lines.len()),
                stop: call.stop,
                letter: line.letter,
                can_board: call.can_board && has_next,
                can_alight: call.can_alight && position > 0,
                bars_bicycles: line.bars_bicycles,
                has_next,
                has_one_time_profile: by_profile.len() == 1,
                metres: if has_next { metres(position) as f32 } else { 0.0 },
                least: hops.and_then(Iterator::min).unwrap_or_default(),
                last_departure: times(position).next_back().map_or(Time::ZERO, |[_, departure]| departure),
                position: position as u32,
                runs: runs.len() as u32,
                columns,
                first_run: self.runs.len() as u32,
            });
            let last = &mut self.last_departures[line.letter.index()];
            *last = times(position).next_back().map(|[_, departure]| departure).filter(|_| has_next).max(*last);
        }
        self.runs.extend(runs);
    }

    pub fn calls(&self) -> impl DoubleEndedIterator<Item = (CallId, &PatternCall)> + Clone {
        self.calls.iter().enumerate().map(|(index, call)| (CallId::new(index), call))
    }

    /// The calls of the pattern that starts with one.
    pub fn pattern(&self, first: CallId) -> impl Iterator<Item = CallId> + use<> {
        (first.index()..).map(CallId::new).take(self.line(first).calls.len())
    }

    /// Those of the patterns.
    pub fn first_calls(&self) -> impl Iterator<Item = CallId> {
        self.calls().filter(|(_, call)| call.position == 0).map(|(id, _)| id)
    }

    #[inline]
    pub fn call(&self, call: CallId) -> &PatternCall {
        &self.calls[call.index()]
    }

    #[inline(always)]
    pub fn prefetch(&self, call: CallId) {
        prefetch(&self.calls, call.index());
    }

    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    pub fn line(&self, call: CallId) -> &Line {
        &self.lines[self.call(call).line.index()]
    }

    fn described(&self, call: CallId) -> &Call {
        &self.line(call).calls[self.call(call).position as usize]
    }

    /// The course of the hop from a call to the next.
    pub fn course(&self, call: CallId, places: &[Place]) -> Vec<Point> {
        course(self.line(call), self.call(call).position as usize, places)
    }

    #[inline]
    fn column(&self, call: CallId, side: usize) -> Column<'_> {
        let PatternCall { columns, runs, .. } = self.call(call);
        Column { times: &self.times[columns[side].start as usize..][..*runs as usize], shift: columns[side].shift }
    }

    #[inline]
    pub fn arrivals(&self, call: CallId) -> Column<'_> {
        self.column(call, 0)
    }

    #[inline]
    pub fn departures(&self, call: CallId) -> Column<'_> {
        self.column(call, 1)
    }

    /// The first run that leaves a call at `time` or later. One past the last where none does.
    #[inline]
    pub fn first_run(&self, call: CallId, time: Time) -> usize {
        self.departures(call).first_from(time)
    }

    /// The run that reaches a call at just this time.
    pub fn run_arriving(&self, call: CallId, time: Time) -> usize {
        self.arrivals(call).first_from(time)
    }

    /// Of all patterns together.
    pub fn run_count(&self) -> usize {
        self.runs.len()
    }

    /// A run's place among those of all patterns.
    #[inline]
    pub fn run_number(&self, call: CallId, run: usize) -> usize {
        self.call(call).first_run as usize + run
    }

    pub fn run(&self, call: CallId, run: usize) -> &Run {
        &self.line(call).runs[self.runs[self.run_number(call, run)] as usize]
    }

    /// Two runs of a pattern have the same time profile if one is the other, only later.
    #[inline]
    pub fn time_profile(&self, call: CallId, run: usize) -> u32 {
        self.runs_alike[self.run_number(call, run)].first
    }

    /// Whether one of the runs before a run, from `first` on, has its time profile.
    #[inline]
    pub fn repeats_time_profile(&self, call: CallId, run: usize, first: usize) -> bool {
        (first..run).contains(&(self.runs_alike[self.run_number(call, run)].previous as usize))
    }

    /// When a vehicle of this kind last leaves a stop for another.
    pub fn last_departure(&self, letter: Letter) -> Option<Time> {
        self.last_departures[letter.index()]
    }

    #[inline]
    pub fn penalty(&self, StopEvent { call, run }: StopEvent) -> Duration {
        let here = self.call(call);
        if here.has_penalties_by_run { self.run(call, run).penalty(here.position as usize) } else { here.penalty }
    }

    /// Whether no other run of its line leaves a call between `from` and this one.
    pub fn is_next_run(&self, StopEvent { call, run }: StopEvent, from: Time) -> bool {
        let departure = self.departures(call).at(run);
        // A line's patterns stand in a row, and have the same calls.
        let (line, length) = (self.call(call).line, self.line(call).calls.len());
        let is_of_line = |other: &usize| self.calls.get(*other).is_some_and(|other| other.line == line);
        let before = (0..=call.index()).rev().step_by(length).take_while(is_of_line);
        let after = (call.index() + length..).step_by(length).take_while(is_of_line);
        let mut next = before
            .chain(after)
            .map(CallId::new)
            .filter_map(|call| self.departures(call).get(self.first_run(call, from)));
        next.all(|other| other >= departure)
    }

    #[inline]
    pub fn stop_kind(&self, stop: PlaceId) -> StopKind {
        self.stop_kinds.get(stop.index()).copied().unwrap_or_default()
    }

    /// Whether a place is a stop that riders reach by another node than those do who come to board.
    pub fn has_own_exit(&self, place: PlaceId) -> bool {
        self.is_one_way.get(place.index()) == Some(&true)
    }

    /// Whether any line does.
    pub fn bars_bicycles(&self) -> bool {
        self.bars_bicycles
    }

    pub fn zone(&self, call: CallId) -> i64 {
        self.described(call).zone
    }
}

fn course(line: &Line, position: usize, places: &[Place]) -> Vec<Point> {
    let [here, there] = [position, position + 1].map(|call| places[line.calls[call].stop.index()].at);
    [&[here], &line.calls[position].bends[..], &[there]].concat()
}

/// Deals sorted runs to the first pattern whose last run they strictly follow at every call.
fn patterns(runs: &[Run]) -> Vec<Vec<u32>> {
    let mut patterns: Vec<Vec<u32>> = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        let follows =
            |last: &u32| runs[*last as usize].times.iter().zip(&run.times).all(|(ahead, ours)| ahead[1] < ours[0]);
        match patterns.iter_mut().find(|pattern| pattern.last().is_some_and(follows)) {
            Some(pattern) => pattern.push(index as u32),
            None => patterns.push(vec![index as u32]),
        }
    }
    patterns
}
