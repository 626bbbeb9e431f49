//! Trips whose destination's own edges may do more than end them.

use super::network::{Special, Sweeps};
use super::own_edges::OwnEdges;
use super::row::{Best, Start, SweepScratch};
use super::sweep::{Reached, StreetLabels};
use super::trail::Mark;
use crate::base::Duration;
use crate::network::{Extension, NodeId, View};
use crate::search::costs::Cost;
use crate::search::matrix::stretch::Weight;
use crate::search::matrix::zone::{OwnEdge, added_edges};
use crate::search::query::Query;

/// What several departures share is searched so much farther than one needs, since the next may take longer.
const MARGIN: Duration = Duration::from_seconds(600);

/// One trip that may need a trial.
pub struct Trial<'a, W> {
    origin: usize,
    zone: usize,
    /// `None` for a neighbour of the origin, which always does.
    special: Option<&'a Special<W>>,
    /// The least weight to which a short cut lowers any label with no ride.
    first_gain: W,
    /// Once it has had one: the slots from which either end's edges start, in order.
    entries: Vec<usize>,
    /// If need be, its extension too, with the destination's node there and its edges.
    pair: Option<(Extension, NodeId, Vec<OwnEdge>)>,
    without_rides: Option<WithoutRides<W>>,
}

/// What a trial finds before the first ride, which is the same for every departure.
struct WithoutRides<W> {
    ceiling: W,
    reached: Vec<Reached<W>>,
    arrival: Option<(W, Mark)>,
}

/// The label that a slot has got at just some level since a mark, if any.
#[inline]
fn new_label<W: Weight>(labels: &StreetLabels<W>, level: usize, slot: usize, since: Mark) -> Option<Reached<W>> {
    let (weight, course) = (labels.bounds.at(level)[slot], labels.courses[level][slot]);
    let before = || if level > 1 { labels.bounds.at(level - 1)[slot] } else { W::NONE };
    (course.from >= since && weight < before()).then_some(Reached { slot, weight, course })
}

/// The weights to which short cuts lower labels of a level, from the new ones that weigh no more than `most`.
fn gains<'a, W: Weight>(
    special: &'a Special<W>,
    level: usize,
    since: Mark,
    most: W,
    labels: &'a StreetLabels<W>,
) -> impl Iterator<Item = W> {
    let starts = special.short_cuts.iter().filter(move |(from, _)| labels.bounds.at(level)[*from] <= most);
    let starts = starts.filter_map(move |(from, jumps)| Some((new_label(labels, level, *from, since)?.weight, jumps)));
    starts.flat_map(move |(start, jumps)| {
        jumps.iter().filter_map(move |jump| {
            Some(start + jump.weight).filter(|weight| *weight < labels.bounds.at(level)[jump.to])
        })
    })
}

impl<W: Weight> Sweeps<'_, W> {
    /// Once the origin has its `labels` with no ride.
    pub(super) fn trials(&self, origin: usize, labels: &StreetLabels<W>) -> Vec<Trial<'_, W>> {
        let neighbours = &self.sites[origin].neighbours;
        let specials = self.specials.iter().filter(|special| neighbours.binary_search(&(special.zone as u32)).is_err());
        let all = neighbours
            .iter()
            .map(|zone| (*zone as usize, None))
            .chain(specials.map(|special| (special.zone, Some(special))));
        let trial = |(zone, special): (usize, Option<_>)| {
            let first_gain = match special {
                Some(special @ &Special { has_own_drives: false, .. }) => {
                    gains(special, 0, 0, W::NONE, labels).fold(W::NONE, W::min)
                }
                _ => W::default(),
            };
            Trial { origin, zone, special, first_gain, entries: Vec::new(), pair: None, without_rides: None }
        };
        all.map(trial).collect()
    }

    /// The labels from before `since` have had their trials, but for those with no ride, which now catch other runs.
    pub(super) fn try_own_edges(
        &self,
        trials: &mut [Trial<'_, W>],
        start: Start,
        since: Mark,
        scratch: &mut SweepScratch<W>,
    ) {
        for trial in trials {
            let (best, labels) = (scratch.best[trial.zone].weight, &scratch.streets);
            let gains_after_rides = |special| {
                (1..labels.bounds.count())
                    .any(|level| gains(special, level, since, best, labels).any(|weight| weight <= best))
            };
            let gains_before = trial.first_gain < W::NONE && trial.first_gain + W::new(Cost::ZERO, start.later) <= best;
            if gains_before || trial.special.is_some_and(gains_after_rides) {
                self.try_one(trial, start, since, scratch);
            }
        }
    }

    fn try_one(&self, trial: &mut Trial<'_, W>, start: Start, since: Mark, scratch: &mut SweepScratch<W>) {
        let Trial { origin, zone, special, ref mut entries, ref mut pair, ref mut without_rides, .. } = *trial;
        let (from, to) = (&self.sites[origin], &self.sites[zone]);
        if entries.is_empty() {
            *entries = [&self.entries[origin][..], &self.entries[zone]].concat();
            entries.sort_unstable();
        }
        let query = from.query(&self.streets);
        let mut trip = OwnEdges { query, entries, lists: [&from.edges, &[], &[]], jumps: &[], sink: None };
        if let Some(special) = special.filter(|_| !self.streets.is_live) {
            trip.jumps = &special.short_cuts;
        } else {
            let (extension, node, added) = pair.get_or_insert_with(|| {
                let mut extension = from.zone.extension.clone();
                let node = to.zone.spot.attach(self.streets.graph, &mut extension);
                let added = added_edges(&self.streets, &extension);
                (extension, node, added)
            });
            trip.query = Query { view: View { extension, ..query.view }, to: *node, ..query };
            trip.lists = [added, &from.opened, &to.opened];
            trip.sink = Some(self.slots.first_sink() + zone);
        }
        // They are read first, since the trial lowers the bounds. A neighbour's edges also go on from the origin's.
        let starts = if special.is_some() { &self.entries[zone] } else { trip.entries };
        let seeds: Vec<Vec<_>> = (0..scratch.streets.bounds.count())
            .map(|level| {
                starts
                    .iter()
                    .filter_map(|slot| new_label(&scratch.streets, level, *slot, if level == 0 { 0 } else { since }))
                    .collect()
            })
            .collect();
        let unwatched: Vec<usize> = starts.iter().copied().filter(|slot| !scratch.streets.is_watched[*slot]).collect();
        unwatched.iter().for_each(|slot| scratch.streets.is_watched[*slot] = true);
        scratch.streets.bounds.begin_trial();
        scratch.rides.catches_before.begin_trial();
        let running = Running { network: self, trip: &trip, zone, start, seeds: &seeds };
        running.after(running.without_rides(without_rides, special.is_none(), scratch), scratch);
        scratch.streets.bounds.end_trial();
        scratch.rides.catches_before.end_trial();
        unwatched.iter().for_each(|slot| scratch.streets.is_watched[*slot] = false);
    }
}

/// A trial that is under way.
struct Running<'a, W: Weight> {
    network: &'a Sweeps<'a, W>,
    trip: &'a OwnEdges<'a, W>,
    zone: usize,
    start: Start,
    /// By level: the origin's labels that it goes on from.
    seeds: &'a [Vec<Reached<W>>],
}

impl<W: Weight> Running<'_, W> {
    /// Gives the arrival, if it is improved.
    fn cross(&self, level: usize, ceiling: W, sets_out: bool, labels: &mut StreetLabels<W>) -> Option<(W, Mark)> {
        let mut crossing = self.network.crossing(self.trip, self.start.base, level, ceiling, labels);
        if sets_out {
            crossing.set_out();
        }
        for seed in self.seeds.get(level).into_iter().flatten().filter(|seed| seed.weight <= ceiling) {
            crossing.go_on_from(*seed);
        }
        crossing.finish();
        labels.arrivals.iter().find(|(zone, ..)| *zone == self.zone).map(|&(_, weight, mark)| (weight, mark))
    }

    fn without_rides<'k>(
        &self,
        known: &'k mut Option<WithoutRides<W>>,
        sets_out: bool,
        scratch: &mut SweepScratch<W>,
    ) -> &'k WithoutRides<W> {
        let (best, later) = (scratch.best[self.zone].weight, W::new(Cost::ZERO, self.start.later));
        let needed = if best < W::NONE { best - later } else { best };
        known.take_if(|known| known.ceiling < needed);
        known.get_or_insert_with(|| {
            let ceiling = if self.start.later > Duration::ZERO { needed + W::new(Cost::ZERO, MARGIN) } else { needed };
            let arrival = self.cross(0, ceiling, sets_out, &mut scratch.streets);
            WithoutRides { ceiling, reached: scratch.streets.reached.clone(), arrival }
        })
    }

    /// The rounds of rides.
    fn after(&self, without_rides: &WithoutRides<W>, scratch: &mut SweepScratch<W>) {
        let (network, Start { base, later }) = (self.network, self.start);
        let mut best = scratch.best[self.zone];
        if let Some((weight, mark)) = without_rides.arrival {
            best = best.min(Best { weight: weight + W::new(Cost::ZERO, later), boardings: 0, mark });
        }
        for boardings in 1..=network.most_rides() {
            let level = usize::from(boardings);
            network.reach_level(level, scratch);
            let SweepScratch { streets, rides, .. } = scratch;
            let (reached, left) =
                if level == 1 { (&without_rides.reached, base + later) } else { (&streets.reached, base) };
            network.wait(reached, left, level, rides, &mut streets.trail);
            streets.reached.clear();
            if network.ride(base, level, best.weight, rides, streets)
                || self.seeds.get(level).is_some_and(|seeds| !seeds.is_empty())
            {
                let arrival = self.cross(level, best.weight, false, streets);
                best = arrival.map_or(best, |(weight, mark)| best.min(Best { weight, boardings, mark }));
            } else if self.seeds.iter().skip(level).all(Vec::is_empty) {
                break;
            }
        }
        scratch.best[self.zone] = best;
    }
}
