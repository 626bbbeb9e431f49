//! Trips whose destination's own edges may do more than end them.

use super::network::{Special, Sweeps};
use super::own_edges::{Jump, OwnEdges};
use super::row::{Best, Start, SweepScratch};
use super::sweep::{Reached, StreetLabels};
use super::trail::Mark;
use crate::network::{Extension, NodeId, View};
use crate::search::costs::Cost;
use crate::search::matrix::stretch::Weight;
use crate::search::matrix::zone::{OwnEdge, added_edges};
use crate::search::query::Query;

/// One trip that may need a trial.
pub struct Trial<'a, W> {
    origin: usize,
    zone: usize,
    /// `None` for a neighbour of the origin, which always does.
    special: Option<&'a Special<W>>,
    /// Once it has had one: its extension, with the destination's node there and its edges.
    pair: Option<(Extension, NodeId, Vec<OwnEdge>)>,
}

/// The label that a slot has got at just some level since a mark, if any.
fn new_label<W: Weight>(labels: &StreetLabels<W>, level: usize, slot: usize, since: Mark) -> Option<Reached<W>> {
    let (weight, course) = (labels.bounds.at(level)[slot], labels.courses[level][slot]);
    let before = if level > 1 { labels.bounds.at(level - 1)[slot] } else { W::NONE };
    // Those with no ride are the same for every departure, but catch other runs.
    (weight < before && (level == 0 || course.from >= since)).then_some(Reached { slot, weight, course })
}

impl<W: Weight> Sweeps<'_, W> {
    pub(super) fn trials(&self, origin: usize) -> Vec<Trial<'_, W>> {
        let neighbours = &self.sites[origin].neighbours;
        let specials = self.specials.iter().filter(|special| neighbours.binary_search(&(special.zone as u32)).is_err());
        let all = neighbours.iter().map(|zone| (*zone as usize, None)).chain(specials.map(|special| (special.zone, Some(special))));
        all.map(|(zone, special)| Trial { origin, zone, special, pair: None }).collect()
    }

    /// The labels from before `since` have had their trials.
    pub(super) fn try_own_edges(&self, trials: &mut [Trial<'_, W>], start: Start, since: Mark, scratch: &mut SweepScratch<W>) {
        for trial in trials {
            let best = scratch.best[trial.zone].weight;
            if trial.special.is_none_or(|special| may_gain(special, best, start, since, &scratch.streets)) {
                self.try_one(trial, start, since, scratch);
            }
        }
    }

    fn try_one(&self, trial: &mut Trial<'_, W>, Start { base, later }: Start, since: Mark, scratch: &mut SweepScratch<W>) {
        let (from, to, sink) = (&self.sites[trial.origin], &self.sites[trial.zone], self.slots.first_sink() + trial.zone);
        let is_neighbour = trial.special.is_none();
        let mut all_entries = [&self.entries[trial.origin][..], &self.entries[trial.zone]].concat();
        all_entries.sort_unstable();
        let query = from.query(&self.streets);
        let mut trip = OwnEdges { query, entries: &all_entries, lists: [&from.edges, &[], &[]], jumps: &[], sink: None };
        if let Some(special) = trial.special.filter(|_| !self.streets.is_live) {
            trip.jumps = &special.short_cuts;
        } else {
            let (extension, node, added) = trial.pair.get_or_insert_with(|| {
                let mut extension = from.zone.extension.clone();
                let node = to.zone.spot.attach(self.streets.graph, &mut extension);
                let added = added_edges(&self.streets, &extension);
                (extension, node, added)
            });
            trip.query = Query { view: View { extension, ..query.view }, to: *node, ..query };
            trip.lists = [added, &from.opened, &to.opened];
            trip.sink = Some(sink);
        }
        let entries = if is_neighbour { &all_entries } else { &self.entries[trial.zone] }.iter();
        let levels = scratch.streets.bounds.count();
        // They are read first, since the trial lowers the bounds.
        let labels = (0..levels).flat_map(|level| entries.clone().map(move |slot| (level, *slot)));
        let seeds: Vec<_> = labels.filter_map(|(level, slot)| Some((level, new_label(&scratch.streets, level, slot, since)?))).collect();
        let unwatched: Vec<usize> = entries.copied().filter(|slot| scratch.streets.is_watched.get(*slot) == Some(&false)).collect();
        unwatched.iter().for_each(|slot| scratch.streets.is_watched[*slot] = true);
        scratch.streets.bounds.begin_trial();
        scratch.rides.catches_before.begin_trial();
        for boardings in 0..=self.most_rides() {
            let (level, mut ceiling) = (usize::from(boardings), scratch.best[trial.zone].weight);
            let shift = if level == 0 { W::new(Cost::ZERO, later) } else { W::default() };
            self.reach_level(level, scratch);
            if level > 0 {
                let StreetLabels { reached, trail, .. } = &mut scratch.streets;
                self.wait(reached, if level == 1 { base + later } else { base }, level, &mut scratch.rides, trail);
                self.ride(base, level, ceiling, &mut scratch.rides, &mut scratch.streets);
            } else if ceiling < W::NONE {
                ceiling = ceiling - shift;
            }
            let mut crossing = self.crossing(&trip, base, level, ceiling, &mut scratch.streets);
            if level == 0 && is_neighbour {
                crossing.set_out();
            }
            for (_, seed) in seeds.iter().filter(|(own, seed)| *own == level && seed.weight <= ceiling) {
                crossing.go_on_from(*seed);
            }
            crossing.finish();
            if let Some(&(_, weight, mark)) = scratch.streets.arrivals.iter().find(|(zone, ..)| *zone == trial.zone) {
                scratch.best[trial.zone] = scratch.best[trial.zone].min(Best { weight: weight + shift, boardings, mark });
            }
            if scratch.streets.reached.is_empty() && seeds.last().is_none_or(|(last, _)| *last <= level) {
                break;
            }
        }
        scratch.streets.bounds.end_trial();
        scratch.rides.catches_before.end_trial();
        unwatched.iter().for_each(|slot| scratch.streets.is_watched[*slot] = false);
    }
}

/// Whether a short cut improves some label, and does so before the `best` arrival.
fn may_gain<W: Weight>(special: &Special<W>, best: W, start: Start, since: Mark, labels: &StreetLabels<W>) -> bool {
    let at_level = |level: usize| {
        let shift = if level == 0 { W::new(Cost::ZERO, start.later) } else { W::default() };
        special.short_cuts.iter().any(|(from, ends)| {
            new_label(labels, level, *from, since).is_some_and(|Reached { weight, .. }| {
                ends.iter().any(|&Jump { to, weight: least, .. }| weight + least < labels.bounds.at(level)[to] && weight + least + shift <= best)
            })
        })
    };
    special.has_own_drives || (0..labels.bounds.count()).any(at_level)
}
