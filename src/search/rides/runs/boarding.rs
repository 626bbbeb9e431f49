//! From a platform onto runs.

use super::labels::{Aboard, Rider, Source, Waiting};
use super::search::{BOARD_LATER_RUNS, RIDE, RunSearch};
use crate::base::{Duration, Letter, Time};
use crate::lang::plan::RideState;
use crate::network::{CallId, Node, StopEvent};
use crate::search::costs::{BoardingPrice, Cost};
use crate::search::labels::{Field, LabelId, Layout, Way};
use crate::search::overlay::{Departure, StopId};

/// A call that one who waits may board at.
#[derive(Clone, Copy)]
pub struct Choice {
    call: CallId,
    letter: Letter,
    /// After the ride.
    state: RideState,
    /// The least cost from its departure on, with its penalty.
    to_go: Cost,
    /// The first run that may be of use, and one past the last.
    first_run: usize,
    end_run: usize,
}

/// Which runs of a call are boarded.
#[derive(Clone, Copy, PartialEq)]
pub enum Take {
    /// The first that no other label has boarded better.
    First,
    /// The same, for one who has already tried each from this run on.
    Next {
        since: usize,
    },
    All,
}

impl<L: Layout, const HAS_STATES: bool> RunSearch<'_, '_, L, HAS_STATES> {
    #[inline]
    pub(super) fn choice(&mut self, rider: &Rider<L>, way: Way, departure: &Departure) -> Option<Choice> {
        let Departure { call, letter, bars_bicycles, next_stop, least, last } = *departure;
        if !self.setup.context.query.driver.may_board(bars_bicycles) {
            return None;
        }
        let state = self.rules.next(rider.state, letter).filter(|_| way.time <= last)?;
        let mut hop = Cost::of(least, self.ride_rate(letter));
        let mut penalty = Cost::ZERO;
        if L::Cost::IS_KEPT {
            hop = hop - self.prices.bonus(letter);
            penalty = self.prices.least_ride_penalty(self.timetable, call);
        }
        let limits = self.limits(self.rounds, way, rider.boardings);
        let mut free = || Some(self.potential.at(next_stop)? + hop);
        let Some(limits) = limits else {
            return Some(Choice { call, letter, state, to_go: penalty + free()?, first_run: 0, end_run: usize::MAX });
        };
        let (first_run, end_run) = limits.runs(call).map_or((0, usize::MAX), |runs| (*runs.start(), runs.end() + 1));
        Some(Choice { call, letter, state, to_go: penalty + limits.aboard(call, free)?, first_run, end_run })
    }

    /// Comes onto a platform, and boards what is worth boarding.
    #[inline]
    pub(super) fn wait(&mut self, stop: StopId, way: Way, rider: &Rider<L>, source: Source) {
        let BoardingPrice { penalty, wait_rate } = self.prices.boarding(rider.boardings > 0);
        let at_stop = if L::Cost::IS_KEPT { self.prices.at_stop(self.setup.stops.kind(stop)) } else { Cost::ZERO };
        let way = Way { cost: way.cost + penalty + at_stop, ..way };
        let mut new = Waiting {
            rider: rider.after(way),
            ready: way.time,
            from: way.time + self.prices.min_wait,
            until: self.prices.max_wait.filter(|_| Self::LIMITS).map_or(Time::NEVER, |limit| way.time + limit),
            wait_rate,
            is_rule_bound: false,
            source,
        };
        if self.setup.context.objective.obeys_transfer_rules {
            self.apply_transfer_rules(stop, &mut new);
        }
        let rules = self.rules;
        let whole = new;
        if new.from > new.until || new.from == Time::NEVER {
            return;
        }
        let mut is_better_than_any = false;
        let takes_all = |known: &Waiting<L>| {
            is_better_than_any |= whole.spans(known) && rules.waits_better(&whole, known);
            known.overlaps(&new) && rules.waits_better(known, &new) && !new.yield_to(known)
        };
        if self.scratch.waiting.find_again(stop, takes_all).is_some() {
            return;
        }
        let least = way.cost + Cost::of(new.from - new.ready, wait_rate);
        // What a better label leaves to it is mostly the end of its longest wait, and is seldom come to.
        if Self::LIMITS && new.from - whole.from > new.until - new.from {
            if let Some(key) = self.potential.at(stop).map(|to_go| least + to_go).filter(|key| !self.ceiling.cuts(*key))
            {
                let id = self.scratch.waiting.add_unchained(stop, new);
                self.put_off(key, id, BOARD_LATER_RUNS);
            }
            return;
        }
        if is_better_than_any {
            self.scratch.waiting.retain(stop, |known| !(whole.spans(known) && rules.waits_better(&whole, known)));
        }
        let id = self.scratch.waiting.add(stop, whole);
        let mut least_key = Cost::UNLIMITED;
        for departure in self.setup.stops.departures(stop) {
            if let Some(choice) = self.choice(&new.rider, way, departure)
                && !self.ceiling.cuts(least + choice.to_go)
            {
                let run = self.timetable.first_run(choice.call, new.from);
                least_key = least_key.min(self.board(id, new.until, choice, run, Take::First));
            }
        }
        if let Some(overlong) = self.overlong_wait().filter(|_| least_key != Cost::UNLIMITED) {
            self.put_off(least_key + overlong, id, BOARD_LATER_RUNS);
        }
    }

    fn apply_transfer_rules(&self, stop: StopId, waiting: &mut Waiting<L>) {
        let Some(StopEvent { call, run }) = self.last_ride(waiting.source) else { return };
        let Node::Place(place) = self.setup.context.graph().node(self.setup.stops.node(stop)) else { return };
        match self.timetable.least_transfer_time(call, place) {
            Some(Duration::FOREVER) => waiting.from = Time::NEVER,
            Some(least) => waiting.from = waiting.from.max(self.timetable.arrivals(call).at(run) + least),
            None => waiting.is_rule_bound = true,
        }
    }

    fn last_ride(&self, source: Source) -> Option<StopEvent> {
        let Source::Alighted(id) = source else { return None };
        let alighted = &self.scratch.alighted[id];
        Some(StopEvent { call: alighted.call, run: self.scratch.aboard[alighted.ride].run() })
    }

    /// For the ways that would wait too long after an earlier run.
    pub(super) fn board_later_runs(&mut self, id: LabelId) {
        let waiting = self.scratch.waiting[id];
        for departure in self.setup.stops.departures(self.scratch.waiting.key(id)) {
            if let Some(choice) = self.choice(&waiting.rider, self.way(&waiting.rider, waiting.ready), departure) {
                let run = self.timetable.first_run(choice.call, waiting.from);
                self.board(id, waiting.until, choice, run, Take::All);
            }
        }
    }

    /// Boards runs from `first` on. Gives the key of the first that could be boarded.
    #[inline]
    pub(super) fn board(&mut self, id: LabelId, until: Time, choice: Choice, first: usize, take: Take) -> Cost {
        let waiting = self.scratch.waiting[id];
        let Choice { call, letter, state, to_go, first_run, end_run } = choice;
        let departures = self.timetable.departures(call);
        let ready = self.way(&waiting.rider, waiting.ready);
        let until = until.min(self.setup.context.query.deadline);
        let mut first_key = Cost::UNLIMITED;
        let mut since = if let Take::Next { since } = take { Some(since) } else { None };
        for run in first.max(first_run)..departures.len().min(end_run) {
            let time = departures.at(run);
            let way = Way { time, cost: ready.cost + Cost::of(time - waiting.ready, waiting.wait_rate), ..ready };
            let is_passed = || self.prices.passes_a_run(self.timetable, StopEvent { call, run }, waiting.ready);
            if time > until || (self.setup.context.heeds_next_run && is_passed()) || self.ceiling.cuts(way.cost + to_go)
            {
                break;
            }
            let repeats = |since| {
                self.timetable.repeats_time_profile(call, run, since) && self.can_idle_later(waiting.wait_rate, call)
            };
            if take != Take::All && since.is_some_and(repeats) {
                continue;
            }
            let connects = |left| self.timetable.allows_transfer(left, StopEvent { call, run });
            if waiting.is_rule_bound && !self.last_ride(waiting.source).is_none_or(connects) {
                continue;
            }
            first_key = first_key.min(way.cost + to_go);
            // The key has the call's least penalty, since later runs are tried only when this one is come to.
            let penalty = if L::Cost::IS_KEPT {
                self.prices.ride_penalty(self.timetable, StopEvent { call, run })
            } else {
                Cost::ZERO
            };
            let boarded = waiting.rider.after(Way { cost: way.cost + penalty, ..way });
            let rider = boarded.having_boarded(state);
            let since = *since.get_or_insert(run) as u32;
            let run = run as u32;
            let new = Aboard { rider, call, run, since, departure: time, until, waiting: id, was_scanned: false };
            let chain = self.chain(&new);
            let rate = self.ride_rate(letter);
            let is_better = |known: &Aboard<L>| known.call <= call && self.rides_better(known, &new, rate);
            let is_new = self.scratch.aboard.find(chain, is_better).is_none();
            if is_new {
                let id = self.scratch.aboard.add(chain, new);
                self.enqueue(way.cost + to_go, id, RIDE);
            }
            if take != Take::All && (is_new || !self.may_prefer_a_later_run(waiting.wait_rate, letter, call)) {
                break;
            }
        }
        first_key
    }

    /// Whether the time between two runs can be waited out after the ride, at no more cost than before it.
    #[inline]
    fn can_idle_later(&self, wait_rate: u32, call: CallId) -> bool {
        let rules_by_run = self.setup.context.objective.obeys_transfer_rules && self.timetable.has_rules_by_run();
        !rules_by_run
            && self.setup.idle_rate.is_some_and(|rate| rate <= wait_rate)
            && !self.prices.tells_runs_apart(self.timetable, call)
    }

    /// Else the earlier run does all that a later one does: they have one time profile, or riding costs as much as
    /// idling.
    #[inline]
    pub(super) fn may_prefer_a_later_run(&self, wait_rate: u32, letter: Letter, call: CallId) -> bool {
        let is_like_idling =
            || self.setup.idle_rate == Some(self.prices.rate(letter)) && self.prices.bonus(letter) == Cost::ZERO;
        let are_alike = || self.timetable.call(call).has_one_time_profile || is_like_idling();
        L::Cost::IS_KEPT && !(self.can_idle_later(wait_rate, call) && are_alike())
    }

    /// The labels that a boarding is compared with: those of its run, or where only time counts, of its pattern.
    #[inline]
    fn chain(&self, aboard: &Aboard<L>) -> usize {
        self.timetable.run_number(aboard.call, if L::Cost::IS_KEPT { aboard.run() } else { 0 })
    }

    /// Whether one boarding is as good as another of its chain, at the stops that both go on to.
    #[inline]
    pub(super) fn rides_better(&self, ours: &Aboard<L>, theirs: &Aboard<L>, rate: u32) -> bool {
        let timetable = self.timetable;
        let have_same_fares = || {
            timetable.have_same_zones(ours.call, theirs.call)
                && timetable.fare_period(ours.departure) == timetable.fare_period(theirs.departure)
                && (!self.prices.weighs_expiry() || ours.departure == theirs.departure)
        };
        // One who boarded sooner may have had the ride so far for nothing.
        let may_have_ridden_free =
            || ours.call > theirs.call && self.prices.bonus(timetable.call(ours.call).letter) > Cost::ZERO;
        ours.run <= theirs.run
            && self.rules.rides_better(ours.rider.at(ours.departure), theirs.rider.at(theirs.departure), rate)
            && (!L::Cost::IS_KEPT || ((!self.prices.weighs_fares() || have_same_fares()) && !may_have_ridden_free()))
    }
}
