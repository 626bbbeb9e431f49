//! One language between all pairs of zones. A matrix answers for most trips, and the rest are searched one by one.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::demand::Endpoint;
use super::journey::{self, Journey, Leg};
use super::mode::{Mode, PreparedAlternative};
use super::setup::Planner;
use super::zones::PlacedZones;
use crate::base::{Duration, Letter, Time};
use crate::network::{Beeline, Driver, Graph, Space, View};
use crate::search::{Answer, Cost, Matrix, MatrixScratch, Measures, Query, Scratch, SearchError, departure_spans};

/// The departures that one cell stands for.
pub struct Departures {
    /// In order.
    times: Vec<Time>,
    /// How many of their trips are quicker than the one that is reported.
    rank: usize,
}

impl Departures {
    /// Each minute of a window. The percentile is the nearest rank, as in R5.
    pub fn new(first: Time, window: Duration, percentile: f64) -> Departures {
        let minutes = window.seconds().div_ceil(60).max(1);
        let rank = ((percentile * f64::from(minutes) / 100.0).ceil() as usize).clamp(1, minutes as usize) - 1;
        Departures { times: (0..minutes).map(|minute| first + Duration::from_seconds(60 * minute)).collect(), rank }
    }
}

/// One alternative at some of the departures.
struct Part<'a> {
    alternative: usize,
    /// The number of its first departure.
    first: usize,
    matrix: Matrix<'a>,
}

pub struct Skim<'a> {
    planner: &'a Planner,
    mode: &'a Mode,
    driver: Driver,
    choices: &'a [PreparedAlternative],
    zones: &'a PlacedZones,
    departures: &'a Departures,
    parts: Vec<Part<'a>>,
}

/// One thread's working memory for one skim.
#[derive(Default)]
pub struct SkimScratch {
    search: Scratch,
    matrices: Vec<MatrixScratch>,
    /// By alternative, then by departure, then by destination.
    answers: Vec<Answer>,
    /// For one destination: by alternative and departure, the trips that were searched on their own.
    singles: FxHashMap<[usize; 2], Measures>,
    /// For one destination, each departure with a path: its time, its number and its alternative.
    trips: Vec<(Duration, u32, u32)>,
    /// How many trips have been searched on their own, and how many pairs given up at the cap on labels.
    pub searched_singly: u64,
    pub given_up: u64,
}

impl<'a> Skim<'a> {
    pub fn new(planner: &'a Planner, mode: &'a Mode, zones: &'a PlacedZones, departures: &'a Departures) -> Skim<'a> {
        let (mut parts, driver) = (Vec::new(), Driver { class: mode.rules().class, ..planner.lone_driver() });
        let searched = if mode.rules().teleport.is_some() { &[] } else { mode.choices() };
        for (alternative, PreparedAlternative { program, .. }) in searched.iter().enumerate() {
            let mut first = 0;
            for span in departure_spans(planner.graph(), program.letters().unwrap_or_default(), &departures.times) {
                let matrix = Matrix::new(&planner.engine, program, &zones.zones, span, driver);
                parts.push(Part { alternative, first, matrix });
                first += span.len();
            }
        }
        Skim { planner, mode, driver, choices: mode.choices(), zones, departures, parts }
    }

    /// Tells `found` of each destination that has a path, in order.
    pub fn row(&self, origin: usize, scratch: &mut SkimScratch, mut found: impl FnMut(usize, Measures)) {
        scratch.matrices.resize_with(self.parts.len(), MatrixScratch::default);
        scratch.answers.clear();
        for (part, row) in self.parts.iter().zip(&mut scratch.matrices) {
            scratch.answers.extend_from_slice(part.matrix.search(origin, row));
        }
        for destination in 0..self.zones.zones.len() {
            self.planner.engine.cancellation.check();
            match self.cell([origin, destination], scratch) {
                Ok(Some(measures)) => found(destination, measures),
                Ok(None) => {}
                Err(_) => scratch.given_up += 1,
            }
        }
    }

    fn cell(&self, pair: [usize; 2], scratch: &mut SkimScratch) -> Result<Option<Measures>, SearchError> {
        if self.mode.rules().teleport.is_some() {
            return Ok(self.teleported_cell(pair, scratch));
        }
        scratch.trips.clear();
        if !scratch.singles.is_empty() {
            scratch.singles.clear();
        }
        for (departure, depart) in self.departures.times.iter().enumerate() {
            let mut best: Option<(Time, usize)> = None;
            for (alternative, choice) in self.choices.iter().enumerate() {
                let margin = choice.alternative.margin;
                if (best.is_none() || margin.is_some())
                    && let Some(arrive) = self.arrival(pair, alternative, departure, scratch)?
                    && best.is_none_or(|(best, _)| arrive + margin.unwrap_or_default() < best)
                {
                    best = Some((arrive, alternative));
                }
            }
            scratch
                .trips
                .extend(best.map(|(arrive, alternative)| (arrive - *depart, departure as u32, alternative as u32)));
        }
        if scratch.trips.len() <= self.departures.rank {
            return Ok(None);
        }
        let (_, departure, alternative) = *scratch.trips.select_nth_unstable(self.departures.rank).1;
        let [alternative, departure] = [alternative as usize, departure as usize];
        if let Some(measures) = scratch.singles.get(&[alternative, departure]) {
            return Ok(Some(*measures));
        }
        Ok(Some(self.measures(alternative, departure, pair[1], scratch)))
    }

    /// Of an arrival that a matrix gave.
    #[inline]
    fn measures(
        &self,
        alternative: usize,
        departure: usize,
        destination: usize,
        scratch: &mut SkimScratch,
    ) -> Measures {
        let part = self.parts.partition_point(|part| (part.alternative, part.first) <= (alternative, departure)) - 1;
        let Part { matrix, first, .. } = &self.parts[part];
        matrix.measures(departure - first, destination, &mut scratch.matrices[part])
    }

    /// For a mode that no matrix can stand for.
    #[cold]
    fn teleported_cell(&self, pair: [usize; 2], scratch: &mut SkimScratch) -> Option<Measures> {
        scratch.searched_singly += self.departures.times.len() as u64;
        let plan = |depart: &Time| self.zones.plan(self.planner, self.mode, pair, *depart, &mut scratch.search).ok();
        let mut trips: Vec<Journey> = self.departures.times.iter().filter_map(plan).collect();
        trips.sort_by_key(|trip| trip.arrive - trip.depart);
        trips.get(self.departures.rank).map(|trip| measure(self.planner.graph(), &trip.legs))
    }

    /// An alternative's best way in one straight line between two facilities, whatever its limits. No matrix knows of it.
    fn beeline(&self, pair: [usize; 2], alternative: usize) -> Option<Measures> {
        let rules = self.planner.graph().beelines.as_ref()?.rules;
        let [Endpoint::Facility(from), Endpoint::Facility(to)] = pair.map(|zone| &self.zones.endpoints[zone]) else {
            return None;
        };
        let (program, straight) = (&self.choices[alternative].program, Space::Plane.metres(from.at, to.at));
        let measure = |(letter, beeline): (Letter, Option<Beeline>)| {
            let beeline = beeline.filter(|_| program.dfa.accepts([letter]))?;
            let time = beeline.time(straight);
            Some(Measures {
                seconds: time.seconds(),
                metres: beeline.metres(straight).round() as u64,
                cost: program.prices.moving(letter, time),
                ride: if letter == Letter::WALK { 0 } else { time.seconds() },
                ..Measures::default()
            })
        };
        let modes = [(Letter::WALK, Some(rules.walk)), (Letter::BICYCLE, rules.bicycle)];
        modes.into_iter().filter_map(measure).min_by_key(|measures| (measures.cost, measures.seconds))
    }

    #[inline]
    fn arrival(
        &self,
        pair: [usize; 2],
        alternative: usize,
        departure: usize,
        scratch: &mut SkimScratch,
    ) -> Result<Option<Time>, SearchError> {
        let ends = pair.map(|zone| &self.zones.ends[zone]);
        let is_off_a_layer = || ends.iter().any(|end| end.out_of_reach.iter().any(Option::is_some));
        let answer =
            scratch.answers[(alternative * self.departures.times.len() + departure) * self.zones.zones.len() + pair[1]];
        if let Some(beeline) = self.beeline(pair, alternative).filter(|_| !matches!(answer, Answer::Unknown)) {
            let other =
                matches!(answer, Answer::Arrival(_)).then(|| self.measures(alternative, departure, pair[1], scratch));
            let order = other.map_or(Ordering::Less, |other| beeline.cost.cmp(&other.cost));
            if order.is_lt() && !self.choices[alternative].program.prices.has_limits() {
                scratch.singles.insert([alternative, departure], beeline);
                return Ok(Some(self.departures.times[departure] + Duration::from_seconds(beeline.seconds)));
            } else if order.is_le() {
                return self.search_singly(pair, alternative, departure, scratch);
            }
        }
        match answer {
            Answer::NoPath => Ok(None),
            Answer::Arrival(_)
                if is_off_a_layer()
                    && self.planner.too_far(ends.map(|end| *end), &self.choices[alternative].program).is_some() =>
            {
                Ok(None)
            }
            Answer::Arrival(arrive) => Ok(Some(arrive)),
            Answer::Unknown => self.search_singly(pair, alternative, departure, scratch),
        }
    }

    #[cold]
    fn search_singly(
        &self,
        [origin, destination]: [usize; 2],
        alternative: usize,
        departure: usize,
        scratch: &mut SkimScratch,
    ) -> Result<Option<Time>, SearchError> {
        let (planner, from, choice) = (self.planner, &self.zones.zones[origin], &self.choices[alternative]);
        let mut extension = from.extension.clone();
        let to = self.zones.zones[destination].spot.attach(planner.graph(), &mut extension);
        let (view, depart) = (View::new(planner.graph(), &extension), self.departures.times[departure]);
        let query =
            Query { view, from: from.node, to, depart, deadline: Time::NEVER, car: from.car, driver: self.driver };
        if !planner.may_have_path([origin, destination].map(|zone| self.zones.ends[zone]), &query, choice) {
            return Ok(None);
        }
        scratch.searched_singly += 1;
        let path = match planner.engine.search(&choice.program, &query, &mut scratch.search) {
            Err(SearchError::NoPath) => return Ok(None),
            found => found?,
        };
        let legs = journey::legs(&query, &choice.program.prices, &path);
        scratch.singles.insert([alternative, departure], measure(planner.graph(), &legs));
        Ok(Some(path.arrive()))
    }
}

fn measure(graph: &Graph, legs: &[Leg]) -> Measures {
    let mut measures = Measures::default();
    for leg in legs {
        let seconds = leg.arrive.seconds() - leg.depart.seconds();
        measures.seconds += seconds;
        measures.metres += leg.metres(graph).round() as u64;
        measures.cost = leg.steps.iter().fold(measures.cost, |sum: Cost, step| sum + step.cost);
        measures.wait += leg.wait.seconds();
        measures.ride += if leg.mode == Letter::WALK { 0 } else { seconds.saturating_sub(leg.wait.seconds()) };
        measures.boardings += u16::from(leg.boards());
        measures.cents += leg.cents();
    }
    measures
}
