//! The search from one origin, for all departures.

use super::network::Sweeps;
use super::own_edges::OwnEdges;
use super::rounds::RideLabels;
use super::sweep::{Crossing, Reached, StreetLabels};
use super::trail::{Course, Mark};
use crate::base::{Duration, Time};
use crate::search::costs::Cost;
use crate::search::matrix::measures::{Answer, Measures, Progress};
use crate::search::matrix::streets::Streets;
use crate::search::matrix::stretch::Weight;

/// The best way to a destination so far. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Best<W> {
    pub weight: W,
    pub boardings: u16,
    pub mark: Mark,
}

#[derive(Default)]
pub struct SweepScratch<W: Weight> {
    pub(super) streets: StreetLabels<W>,
    pub(super) rides: RideLabels,
    /// What was reached without a ride, by one who left at the first departure.
    without_rides: Vec<Reached<W>>,
    arrivals_without_rides: Vec<(usize, W, Mark)>,
    /// By destination.
    pub(super) best: Vec<Best<W>>,
    /// By departure, then by destination.
    pub answers: Vec<Answer>,
    marks: Vec<Mark>,
}

/// When a weight was nothing, and how much later than that one leaves. Level 0 is as for one who left at once.
#[derive(Clone, Copy)]
pub struct Start {
    pub base: Time,
    pub later: Duration,
}

fn note_arrivals<W: Weight>(arrivals: &[(usize, W, Mark)], later: Duration, boardings: u16, best: &mut [Best<W>]) {
    for &(zone, weight, mark) in arrivals {
        best[zone] = best[zone].min(Best { weight: weight + W::new(Cost::ZERO, later), boardings, mark });
    }
}

impl<W: Weight> Sweeps<'_, W> {
    /// Whether the departures share one search. A way that is checked must be timed from its own departure.
    fn shares_departures(&self) -> bool {
        !(self.streets.is_live || (self.needs_checks && self.has_rides()))
    }

    /// When the weights of a departure's search are nothing.
    fn base(&self, departure: usize) -> Time {
        self.streets.departures[if self.shares_departures() { 0 } else { departure }]
    }

    pub fn search(&self, origin: usize, scratch: &mut SweepScratch<W>) {
        let (departures, site) = (self.streets.departures, &self.sites[origin]);
        scratch.answers.resize(departures.len() * self.sites.len(), Answer::NoPath);
        scratch.marks.resize(departures.len() * self.sites.len(), 0);
        scratch.streets.trail.clear();
        scratch.streets.is_watched.clone_from(&self.leads_elsewhere);
        self.entries[origin].iter().for_each(|slot| scratch.streets.is_watched[*slot] = true);
        let trip = OwnEdges {
            query: site.query(&self.streets),
            entries: &self.entries[origin],
            lists: [&site.edges, &[], &[]],
            jumps: &[],
            sink: None,
        };
        let mut trials = Vec::new();
        for (index, &depart) in departures.iter().enumerate().rev() {
            self.streets.cancellation.check();
            let base = self.base(index);
            let start = Start { base, later: if self.has_rides() { depart - base } else { Duration::ZERO } };
            let (first_mark, is_new) =
                (scratch.streets.trail.end(), index + 1 == departures.len() || !self.shares_departures());
            if is_new {
                self.set_out(&trip, base, scratch);
                trials = self.trials(origin, &scratch.streets);
            }
            if is_new || self.has_rides() {
                self.take_rides(&trip, start, scratch);
                self.try_own_edges(&mut trials, start, first_mark, scratch);
            }
            self.answer(index, depart.earlier_by(start.later), scratch);
        }
    }

    fn set_out(&self, trip: &OwnEdges<'_, W>, base: Time, scratch: &mut SweepScratch<W>) {
        scratch.streets.offers.resize(self.slots.first_sink() + self.sites.len());
        scratch.rides.ready.resize(self.lanes.alightings.len());
        scratch.streets.bounds.clear();
        scratch.rides.catches_before.clear();
        scratch.best.clear();
        scratch.best.resize(self.sites.len(), Best { weight: W::NONE, boardings: 0, mark: 0 });
        self.reach_level(0, scratch);
        let mut crossing = self.crossing(trip, base, 0, W::NONE, &mut scratch.streets);
        crossing.set_out();
        crossing.finish();
        std::mem::swap(&mut scratch.without_rides, &mut scratch.streets.reached);
        std::mem::swap(&mut scratch.arrivals_without_rides, &mut scratch.streets.arrivals);
    }

    pub(super) fn reach_level(&self, level: usize, SweepScratch { streets, rides, .. }: &mut SweepScratch<W>) {
        let slots = self.slots.first_sink() + self.sites.len();
        if level == streets.bounds.count() {
            streets.bounds.add(slots, W::NONE);
            rides.catches_before.add(self.lanes.alightings.len(), Time::NEVER);
            streets.courses.resize_with(streets.courses.len().max(level + 1), || vec![Course::default(); slots]);
        }
    }

    pub(super) fn crossing<'b>(
        &'b self,
        trip: &'b OwnEdges<'b, W>,
        base: Time,
        level: usize,
        ceiling: W,
        labels: &'b mut StreetLabels<W>,
    ) -> Crossing<'b, W> {
        labels.own.clear();
        Crossing { network: self, trip, base, level, ceiling, labels }
    }

    pub(super) fn most_rides(&self) -> u16 {
        if self.has_rides() { self.streets.program.prices.max_boardings.unwrap_or(u16::MAX) } else { 0 }
    }

    fn take_rides(&self, trip: &OwnEdges<'_, W>, Start { base, later }: Start, scratch: &mut SweepScratch<W>) {
        note_arrivals(&scratch.arrivals_without_rides, later, 0, &mut scratch.best);
        for round in 1..=self.most_rides() {
            let level = usize::from(round);
            self.reach_level(level, scratch);
            match round {
                1 => self.wait(
                    &scratch.without_rides,
                    base + later,
                    level,
                    &mut scratch.rides,
                    &mut scratch.streets.trail,
                ),
                _ => self.wait(&scratch.streets.reached, base, level, &mut scratch.rides, &mut scratch.streets.trail),
            }
            if !self.ride(base, level, W::NONE, &mut scratch.rides, &mut scratch.streets) {
                return;
            }
            self.crossing(trip, base, level, W::NONE, &mut scratch.streets).finish();
            note_arrivals(&scratch.streets.arrivals, Duration::ZERO, round, &mut scratch.best);
        }
    }

    /// The best ways' weights count from `base`.
    fn answer(&self, departure: usize, base: Time, scratch: &mut SweepScratch<W>) {
        let zones = self.sites.len();
        let depart = self.streets.departures[departure];
        for zone in 0..zones {
            let Best { weight, mark, .. } = scratch.best[zone];
            let arrive = base + weight.time();
            scratch.marks[departure * zones + zone] = mark;
            scratch.answers[departure * zones + zone] = match weight < W::NONE {
                false if self.streets.has_horizon() => Answer::Unknown,
                false => Answer::NoPath,
                true if self.needs_checks && !self.holds(&self.progress(mark, departure, scratch), depart, arrive) => {
                    Answer::Unknown
                }
                true => Answer::Arrival(arrive),
            };
        }
    }

    /// Whether a way keeps all rules, and none by a road that opens later can be better.
    fn holds(&self, progress: &Progress, depart: Time, arrive: Time) -> bool {
        let Streets { horizon, least_rate, .. } = self.streets;
        let is_beyond = || arrive > horizon || progress.tally.cost > Cost::of(horizon - depart, least_rate);
        !(progress.is_doubtful || (self.streets.has_horizon() && is_beyond()))
    }

    fn progress(&self, mark: Mark, departure: usize, scratch: &mut SweepScratch<W>) -> Progress {
        scratch.streets.trail.progress(mark, self.base(departure), &self.streets, &self.slots)
    }

    /// Of an arrival that the last search found.
    pub fn measures(&self, departure: usize, zone: usize, scratch: &mut SweepScratch<W>) -> Measures {
        let departures = self.streets.departures;
        let base = self.base(departure);
        let mut measures =
            self.progress(scratch.marks[departure * self.sites.len() + zone], departure, scratch).measures(base);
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
