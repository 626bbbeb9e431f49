//! One round of rides: from the stops that were reached, along each pattern, to the stops that they improve.

use super::lanes::NO_SLOT;
use super::levels::Levels;
use super::network::Sweeps;
use super::offers::Offers;
use super::slots::GROUP;
use super::sweep::{Reached, StreetLabels};
use super::trail::{Course, Mark, Trail};
use crate::base::{Duration, Time};
use crate::network::StopEvent;
use crate::search::costs::Cost;
use crate::search::matrix::stretch::Weight;

const TICK: Duration = Duration::from_ticks(1);

/// What a search from one origin keeps of the timetable.
#[derive(Default)]
pub struct RideLabels {
    /// By lane: when one is ready to board, in ticks.
    pub ready: Offers<u32>,
    /// One who is ready before this catches an earlier run than any so far.
    pub catches_before: Levels<Time>,
}

#[derive(Clone, Copy)]
struct Rider {
    boarded: StopEvent,
    ready: Time,
    mark: Mark,
}

impl<W: Weight> Sweeps<'_, W> {
    /// Has those who reached stops wait there. Their weights were nothing at `base`.
    pub(super) fn wait(
        &self,
        reached: &[Reached<W>],
        base: Time,
        level: usize,
        rides: &mut RideLabels,
        trail: &mut Trail<W>,
    ) {
        let least = self.streets.graph.pace().boarding + self.streets.program.prices.min_wait;
        let catches_before = rides.catches_before.at(level);
        for reached in reached {
            let (ready, mut mark) = (base + reached.weight.time() + least, None);
            for &lane in
                self.lanes.boardings[reached.slot].iter().filter(|lane| ready < catches_before[**lane as usize])
            {
                rides.ready.offer(
                    lane as usize,
                    ready.ticks(),
                    *mark.get_or_insert_with(|| reached.mark(&self.slots, trail)),
                );
            }
        }
    }

    /// Offers the alightings of all who wait, and says whether there are any.
    pub(super) fn ride(
        &self,
        base: Time,
        level: usize,
        ceiling: W,
        rides: &mut RideLabels,
        streets: &mut StreetLabels<W>,
    ) -> bool {
        let timetable = &self.streets.graph.timetable;
        let alighting = self.streets.graph.pace().alighting;
        let (mut has_alighted, mut catches_before) = (false, rides.catches_before.open(level));
        let mut groups = 0..rides.ready.flags.len();
        while let Some(group) = rides.ready.first(groups.clone()) {
            (rides.ready.flags[group], groups.start) = (0, group + 1);
            for first in GROUP * group..GROUP * (group + 1) {
                let mut rider: Option<Rider> = None;
                for lane in first.. {
                    let waiting = rides.ready.take(lane);
                    if waiting.is_none() && rider.is_none() {
                        break;
                    }
                    let call = self.lanes.call(lane);
                    let departures = timetable.departures(call);
                    if let Some((ticks, Course { from: mark, .. })) = waiting {
                        let ready = Time::from_ticks(ticks);
                        // Of two ways onto one run, that which is at its stop sooner has mostly walked less.
                        let is_better = |known: Rider| {
                            let catches = |run: Option<usize>| run.is_some_and(|run| ready <= departures.at(run));
                            catches(known.boarded.run.checked_sub(1))
                                || (ready < known.ready && catches(Some(known.boarded.run)))
                        };
                        if rider.is_none_or(is_better) {
                            rider = Some(Rider {
                                boarded: StopEvent { call, run: timetable.first_run(call, ready) },
                                ready,
                                mark,
                            });
                        }
                    }
                    let Some(Rider { boarded: boarded @ StopEvent { run, .. }, mark, .. }) = rider else { break };
                    let is_earlier = departures.get(run).is_some_and(|time| time < catches_before.values[lane]);
                    if !is_earlier || !timetable.call(call).has_next {
                        break;
                    }
                    let before = run.checked_sub(1).map_or(Time::ZERO, |run| departures.at(run) + TICK);
                    catches_before.lower(lane, before);
                    let slot = self.lanes.alightings[lane + 1];
                    let weight = W::new(Cost::ZERO, timetable.arrivals(call.next()).at(run) + alighting - base);
                    if weight > ceiling {
                        break;
                    } else if slot != NO_SLOT && weight < streets.bounds.at(level)[slot as usize] {
                        streets.offers.offer(slot as usize, weight, streets.trail.ride(mark, boarded, call.next()));
                        has_alighted = true;
                    }
                }
            }
        }
        has_alighted
    }
}
