//! The choice of search for a matrix.

use super::bags::{BagScratch, Bags};
use super::measures::{Answer, Measures};
use super::streets::Streets;
use super::stretch::{Stretch, Weight};
use super::sweeps::{SweepScratch, Sweeps};
use super::zone::Zone;
use crate::base::{Duration, Letter, LetterSet, Time};
use crate::network::{Driver, Graph};
use crate::search::bounds::Bounds;
use crate::search::engine::Engine;
use crate::search::program::Program;

/// Each stage takes room in proportion to the graph.
const MAX_STAGES: usize = 64;

/// One language between all of some zones, at some departures.
pub struct Matrix<'a> {
    zones: usize,
    swept: Swept<'a>,
    /// For a limited walk or bicycle ride: the shortest ways, with their lengths as times.
    shortest: Option<(Sweeps<'a, u32>, Duration)>,
    /// Where there are these, the sweeps take no rides.
    bags: Option<Bags<'a>>,
    departures: &'a [Time],
}

enum Swept<'a> {
    Quickest(Sweeps<'a, u32>),
    Cheapest(Sweeps<'a, u128>),
    /// One answer for all trips.
    Always(Answer),
}

/// One thread's working memory for one matrix, and the row that it last searched.
#[derive(Default)]
pub struct MatrixScratch {
    quickest: SweepScratch<u32>,
    cheapest: SweepScratch<u128>,
    shortest: SweepScratch<u32>,
    bags: BagScratch,
    /// By departure, then by destination.
    answers: Vec<Answer>,
}

/// Cuts departures, which are in order, wherever a way on foot or by bicycle opens or closes. A matrix takes one span.
pub fn departure_spans<'a>(graph: &Graph, letters: LetterSet, departures: &'a [Time]) -> Vec<&'a [Time]> {
    let changes = graph.changes_of_hours(letters - LetterSet::STREET);
    let epoch = |time: &Time| changes.partition_point(|change| change <= time);
    departures.chunk_by(|a, b| epoch(a) == epoch(b)).collect()
}

fn weight<W: Weight>(stretch: &Stretch) -> W {
    W::new(stretch.cost, stretch.time)
}

impl<'a> Matrix<'a> {
    /// `departures` are one of the [`departure_spans`], and whole seconds apart.
    pub fn new(
        engine: &'a Engine,
        program: &'a Program,
        zones: &'a [Zone],
        departures: &'a [Time],
        driver: Driver,
    ) -> Self {
        let unknown = Matrix {
            zones: zones.len(),
            swept: Swept::Always(Answer::Unknown),
            shortest: None,
            bags: None,
            departures,
        };
        let Some(letters) = program.letters() else {
            return Matrix { swept: Swept::Always(Answer::NoPath), ..unknown };
        };
        let has_rides = letters.meets(LetterSet::TRANSIT);
        // Where a drive may end then depends on the destination.
        let limits_lots = program.prices.limits_lots() && has_rides && letters.meets(LetterSet::STREET);
        let is_supported = !limits_lots && program.stage_graph.stages.len() <= MAX_STAGES;
        let Some(preprocessing) = is_supported.then(|| engine.preprocessing()).flatten() else { return unknown };
        let streets = |with_rides| Streets::new(engine, program, driver, departures, with_rides);
        let (bounds, prices) = (&preprocessing.bounds, &program.prices);
        let limits_rides = prices.max_length(Letter::WALK).is_some()
            || prices.max_wait.is_some()
            || program.objective.obeys_transfer_rules;
        if has_rides
            && (limits_rides || !program.objective.weighs_only_time)
            && let Some(bags) = Bags::new(streets(true), engine.strictest(program), preprocessing, zones)
        {
            let needs_a_ride = !program.dfa.has_word_in(LetterSet::ALL - LetterSet::TRANSIT);
            let swept =
                if needs_a_ride { Swept::Always(Answer::NoPath) } else { Swept::new(streets(false), bounds, zones) };
            return Matrix { swept, bags: Some(bags), ..unknown };
        }
        let limit = [Letter::WALK, Letter::BICYCLE].into_iter().find(|letter| letter.family().covers(letters));
        let shortest = limit.and_then(|letter| prices.max_length(letter)).and_then(|limit| {
            let length = |stretch: &Stretch| u32::new(stretch.cost, stretch.walked + stretch.cycled);
            Some((Sweeps::new(streets(false), bounds, zones, length)?.unchecked(), limit))
        });
        Matrix { swept: Swept::new(streets(true), bounds, zones), shortest, ..unknown }
    }

    /// Gives its answers by departure, and then by destination.
    pub fn search<'s>(&self, origin: usize, scratch: &'s mut MatrixScratch) -> &'s mut [Answer] {
        match &self.swept {
            Swept::Quickest(sweeps) => {
                sweeps.search(origin, &mut scratch.quickest);
                std::mem::swap(&mut scratch.answers, &mut scratch.quickest.answers);
            }
            Swept::Cheapest(sweeps) => {
                sweeps.search(origin, &mut scratch.cheapest);
                std::mem::swap(&mut scratch.answers, &mut scratch.cheapest.answers);
            }
            Swept::Always(answer) => {
                scratch.answers.clear();
                scratch.answers.resize(self.zones * self.departures.len(), *answer);
            }
        }
        if let Some((shortest, limit)) = &self.shortest {
            shortest.search(origin, &mut scratch.shortest);
            for (cell, (answer, least)) in scratch.answers.iter_mut().zip(&scratch.shortest.answers).enumerate() {
                if matches!(least, Answer::Arrival(time) if *time - self.departures[cell / self.zones] > *limit) {
                    *answer = Answer::NoPath;
                }
            }
        }
        if let Some(bags) = &self.bags {
            self.add_rides(bags, origin, scratch);
        }
        &mut scratch.answers
    }

    /// Keeps the better of the ways with rides and those without.
    fn add_rides(&self, bags: &Bags<'a>, origin: usize, scratch: &mut MatrixScratch) {
        bags.search(origin, &mut scratch.bags);
        for cell in 0..scratch.answers.len() {
            scratch.answers[cell] = match (scratch.answers[cell], scratch.bags.answers[cell]) {
                (Answer::Unknown, _) => Answer::Unknown,
                (Answer::Arrival(without), with @ (Answer::Arrival(_) | Answer::NoPath)) => {
                    let measures = self.swept.measures(cell / self.zones, cell % self.zones, scratch);
                    match with {
                        Answer::Arrival(time)
                            if (scratch.bags.measures[cell].cost, time) < (measures.cost, without) =>
                        {
                            with
                        }
                        _ => {
                            scratch.bags.measures[cell] = measures;
                            Answer::Arrival(without)
                        }
                    }
                }
                (_, with) => with,
            };
        }
    }

    /// Of an arrival that the last search gave.
    pub fn measures(&self, departure: usize, zone: usize, scratch: &mut MatrixScratch) -> Measures {
        match self.bags {
            Some(_) => scratch.bags.measures[departure * self.zones + zone],
            None => self.swept.measures(departure, zone, scratch),
        }
    }
}

impl<'a> Swept<'a> {
    fn new(streets: Streets<'a>, bounds: &Bounds, zones: &'a [Zone]) -> Swept<'a> {
        let swept = if streets.program.objective.weighs_only_time {
            Sweeps::new(streets, bounds, zones, weight).map(Swept::Quickest)
        } else if streets.is_live || streets.letters.meets(LetterSet::TRANSIT) {
            None
        } else {
            Sweeps::new(streets, bounds, zones, weight).map(Swept::Cheapest)
        };
        swept.unwrap_or(Swept::Always(Answer::Unknown))
    }

    fn measures(&self, departure: usize, zone: usize, scratch: &mut MatrixScratch) -> Measures {
        match self {
            Swept::Quickest(sweeps) => sweeps.measures(departure, zone, &mut scratch.quickest),
            Swept::Cheapest(sweeps) => sweeps.measures(departure, zone, &mut scratch.cheapest),
            Swept::Always(_) => unreachable!("only a search gives an arrival"),
        }
    }
}
