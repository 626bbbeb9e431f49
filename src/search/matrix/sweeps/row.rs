//! The search from one origin, for all departures.

use super::network::Sweeps;
use super::rounds::RideLabels;
use super::sweep::{Crossing, Reached, StreetLabels};
use super::trail::Mark;
use crate::base::{Duration, Time};
use crate::search::costs::Cost;
use crate::search::matrix::measures::{Answer, Measures, Progress};
use crate::search::matrix::stretch::Weight;

/// The best way to a destination so far. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Best<W> {
    weight: W,
    boardings: u16,
    mark: Mark,
}

#[derive(Default)]
pub struct SweepScratch<W: Weight> {
    origin: usize,
    streets: StreetLabels<W>,
    rides: RideLabels,
    /// How many levels of those are in use.
    levels: usize,
    /// What was reached without a ride, by one who left at the first departure.
    without_rides: Vec<Reached<W>>,
    /// By destination.
    best: Vec<Best<W>>,
    /// By departure, then by destination.
    pub answers: Vec<Answer>,
    marks: Vec<Mark>,
}

impl<W: Weight> Sweeps<'_, W> {
    /// Whether the departures share one search. A way that is checked must be timed from its own departure.
    fn shares_departures(&self) -> bool {
        !self.streets.is_live && !(self.needs_checks && self.has_rides())
    }

    pub fn search(&self, origin: usize, scratch: &mut SweepScratch<W>) {
        let departures = self.streets.departures;
        let zones = self.sites.len();
        scratch.origin = origin;
        scratch.answers.resize(departures.len() * zones, Answer::NoPath);
        scratch.marks.resize(departures.len() * zones, 0);
        scratch.streets.trail.clear();
        let watched = self.watch(scratch);
        for (index, &depart) in departures.iter().enumerate().rev() {
            let base = if self.shares_departures() { departures[0] } else { depart };
            if index + 1 == departures.len() || !self.shares_departures() {
                self.set_out(base, scratch);
            }
            self.take_rides(base, depart - base, scratch);
            self.answer(index, base, &watched, scratch);
        }
    }

    /// Gives the slots at which the origin's own edges start.
    fn watch(&self, scratch: &mut SweepScratch<W>) -> Vec<usize> {
        let site = &self.sites[scratch.origin];
        let tails = site.edges.chunk_by(|a, b| a.from == b.from).map(|same| same[0].from).chain(site.zone.car);
        let states = tails.flat_map(|node| self.streets.stages().map(move |stage| (node, stage)));
        let watched: Vec<usize> = states.filter_map(|state| Some(*self.slots.ends.get(&state)? as usize)).collect();
        scratch.streets.is_watched.clone_from(&self.leads_elsewhere);
        watched.iter().for_each(|slot| scratch.streets.is_watched[*slot] = true);
        watched
    }

    fn set_out(&self, base: Time, scratch: &mut SweepScratch<W>) {
        scratch.streets.offers.resize(self.slots.first_sink() + self.sites.len());
        scratch.rides.ready.resize(self.lanes.alightings.len());
        scratch.levels = 0;
        self.add_level(scratch);
        scratch.best.clear();
        scratch.best.resize(self.sites.len(), Best { weight: W::NONE, boardings: 0, mark: 0 });
        self.cross(base, 0, scratch, |crossing| crossing.set_out());
        std::mem::swap(&mut scratch.without_rides, &mut scratch.streets.reached);
    }

    /// The first two know nothing, and each other starts from the one before it.
    fn add_level(&self, scratch: &mut SweepScratch<W>) {
        fn add<T: Copy>(levels: &mut Vec<Vec<T>>, level: usize, count: usize, nothing: T) {
            levels.resize_with(levels.len().max(level + 1), Vec::new);
            let (before, rest) = levels.split_at_mut(level);
            rest[0].clear();
            match before {
                [_, .., last] => rest[0].extend_from_slice(last),
                _ => rest[0].resize(count, nothing),
            }
        }
        add(&mut scratch.streets.bounds, scratch.levels, self.slots.first_sink() + self.sites.len(), W::NONE);
        add(&mut scratch.rides.catches_before, scratch.levels, self.lanes.alightings.len(), Time::NEVER);
        scratch.levels += 1;
    }

    fn cross(
        &self,
        base: Time,
        level: usize,
        scratch: &mut SweepScratch<W>,
        go: impl FnOnce(&mut Crossing<'_, '_, W>),
    ) {
        let site = &self.sites[scratch.origin];
        let query = &site.query(&self.streets);
        go(&mut Crossing {
            network: self,
            site,
            query,
            base,
            level,
            top: scratch.levels - 1,
            labels: &mut scratch.streets,
        });
    }

    /// For one who leaves so much `later` than at `base`.
    fn take_rides(&self, base: Time, later: Duration, scratch: &mut SweepScratch<W>) {
        self.note_arrivals(&scratch.without_rides, later, 0, &mut scratch.best);
        // To keep the fewest boardings, a departure may be cut short only by later ones with no more of them.
        let keeps_rounds = self.shares_departures() && self.streets.departures.len() > 1;
        let most = self.streets.program.prices.max_boardings.unwrap_or(u16::MAX);
        for round in (1..=most).take_while(|_| self.has_rides()) {
            let level = if keeps_rounds { usize::from(round) } else { 0 };
            if level == scratch.levels {
                self.add_level(scratch);
            }
            match round {
                1 => self.wait(&scratch.without_rides, base + later, level, &mut scratch.rides),
                _ => self.wait(&scratch.streets.reached, base, level, &mut scratch.rides),
            }
            if !self.ride(base, [level, scratch.levels - 1], &mut scratch.rides, &mut scratch.streets) {
                return;
            }
            self.cross(base, level, scratch, |crossing| crossing.go_on());
            self.note_arrivals(&scratch.streets.reached, Duration::ZERO, round, &mut scratch.best);
        }
    }

    /// The destinations come last among the `reached`.
    fn note_arrivals(&self, reached: &[Reached<W>], later: Duration, boardings: u16, best: &mut [Best<W>]) {
        for &Reached { slot, weight, mark } in reached.iter().rev() {
            let Some(zone) = (slot as usize).checked_sub(self.slots.first_sink()) else { return };
            best[zone] = best[zone].min(Best { weight: weight + W::new(Cost::ZERO, later), boardings, mark });
        }
    }

    fn answer(&self, departure: usize, base: Time, watched: &[usize], scratch: &mut SweepScratch<W>) {
        let zones = self.sites.len();
        let depart = self.streets.departures[departure];
        for zone in 0..zones {
            let Best { weight, mark, .. } = scratch.best[zone];
            let arrive = base + weight.time();
            scratch.marks[departure * zones + zone] = mark;
            scratch.answers[departure * zones + zone] = match weight < W::NONE {
                false if self.streets.has_horizon() => Answer::Unknown,
                false => Answer::NoPath,
                true if self.needs_checks && !self.holds(self.progress(mark, scratch), depart, arrive) => {
                    Answer::Unknown
                }
                true => Answer::Arrival(arrive),
            };
        }
        let answers = &mut scratch.answers[departure * zones..][..zones];
        let bounds = &scratch.streets.bounds;
        let later = W::new(Cost::ZERO, depart - base);
        let after_rides = bounds[1..scratch.levels].last();
        let least = |slot: usize| (bounds[0][slot] + later).min(after_rides.map_or(W::NONE, |bounds| bounds[slot]));
        let last_own_edge =
            watched.iter().map(|slot| least(*slot)).filter(|weight| *weight < W::NONE).max().unwrap_or_default();
        for risk in &self.risks {
            let (before, best) = (least(risk.slot as usize), scratch.best[risk.zone].weight);
            if before < W::NONE
                && ((risk.least < W::NONE && before + risk.least <= best) || before < last_own_edge.min(best))
            {
                answers[risk.zone] = Answer::Unknown;
            }
        }
        for zone in &self.sites[scratch.origin].neighbours {
            answers[*zone as usize] = Answer::Unknown;
        }
    }

    /// Whether a way keeps all rules, and none by a road that opens later can be better.
    fn holds(&self, progress: Progress, depart: Time, arrive: Time) -> bool {
        let streets = &self.streets;
        let rates = streets.letters.into_iter().map(|letter| streets.program.prices.rate_range(letter).least);
        let is_beyond = || {
            arrive > streets.horizon
                || progress.tally.cost > Cost::of(streets.horizon - depart, rates.min().unwrap_or(0))
        };
        !(progress.is_doubtful || (streets.has_horizon() && is_beyond()))
    }

    fn progress(&self, mark: Mark, scratch: &mut SweepScratch<W>) -> Progress {
        let query = self.sites[scratch.origin].query(&self.streets);
        scratch.streets.trail.progress(mark, &self.streets, &query, &self.slots)
    }

    /// Of an arrival that the last search found.
    pub fn measures(&self, departure: usize, zone: usize, scratch: &mut SweepScratch<W>) -> Measures {
        let departures = self.streets.departures;
        let base = departures[if self.shares_departures() { 0 } else { departure }];
        let mut measures = self.progress(scratch.marks[departure * self.sites.len() + zone], scratch).measures(base);
        // It has been timed from the first departure, and so waits that much too long for its first ride.
        if measures.boardings > 0 {
            let later = departures[departure] - base;
            measures.seconds -= later.seconds();
            measures.wait -= later.seconds();
            measures.cost = measures.cost - Cost::of(later, self.streets.program.prices.wait_rates()[0]);
        }
        measures
    }
}
