//! Along a run, off it, and on foot to the next platform.

use super::boarding::Take;
use super::labels::{Aboard, Alighted, Rider, Source, Waiting};
use super::search::{RunSearch, TRANSFER};
use crate::base::Duration;
use crate::lang::plan::RideState;
use crate::network::CallId;
use crate::search::costs::{Cost, Rates};
use crate::search::labels::{Field, LabelId, Layout, Walk, Way};
use crate::search::overlay::{CompactCall, StopId};
use crate::search::query::SearchError;
use crate::search::rides::ends::EgressPath;
use crate::search::rides::onward::BoardingBound;
use crate::search::walk::{Band, Footpath, Transferrer};

/// The width of the first band of walks from a stop. Each later one is as wide as all before it.
const FIRST_BAND: Cost = Cost::of(Duration::from_seconds(600), Rates::UNIT);

impl<L: Layout, const HAS_STATES: bool> RunSearch<'_, '_, L, HAS_STATES> {
    /// Follows a run to each stop where it is worth leaving.
    pub(super) fn ride(&mut self, id: LabelId) {
        let aboard = self.scratch.aboard[id];
        let timetable = self.timetable;
        let stops = self.setup.stops;
        let letter = timetable.call(aboard.call).letter;
        if L::Cost::IS_KEPT {
            let Waiting { rider, ready, wait_rate, .. } = self.scratch.waiting[aboard.waiting];
            if self.may_prefer_a_later_run(wait_rate, letter, aboard.call)
                && let Some(choice) =
                    self.choice(&rider, self.way(&rider, ready), &stops.departure(timetable, aboard.call))
            {
                let take = Take::Next { since: aboard.since as usize };
                self.board(aboard.waiting, aboard.until, choice, aboard.run() + 1, take);
            }
        }
        // From where a better label boarded, that one has taken it.
        let rate = self.ride_rate(letter);
        let mut last = CallId::new(u32::MAX as usize);
        for (other, known) in self.scratch.aboard.of(self.scratch.aboard.key(id)) {
            if other != id
                && (known.call <= aboard.call || known.was_scanned)
                && self.rides_better(known, &aboard, rate)
            {
                last = last.min(known.call);
            }
        }
        self.scratch.aboard[id].was_scanned = last > aboard.call;
        let boarded = self.way(&aboard.rider, aboard.departure);
        let bonus = if L::Cost::IS_KEPT { self.prices.bonus(letter) } else { Cost::ZERO };
        let mut call = aboard.call;
        let compact_calls = stops.compact_calls();
        while call < last && compact_calls[call.index()].has_next {
            let limits = self.limits(self.rounds, boarded, aboard.rider.boardings - 1);
            if limits.and_then(|limits| limits.runs(call)).is_some_and(|runs| !runs.contains(&aboard.run())) {
                return;
            }
            call = call.next();
            let time = timetable.arrivals(call).at(aboard.run());
            let CompactCall { stop, exit, can_alight, .. } = compact_calls[call.index()];
            let riding = Cost::of(time - boarded.time, rate);
            let mut way = Way { time, cost: boarded.cost + (riding - bonus), ..boarded };
            let Some(to_go) = self.potential.at(stop).filter(|_| time <= self.setup.context.query.deadline) else {
                return;
            };
            if self.ceiling.cuts(way.cost + to_go) {
                return;
            }
            if can_alight {
                let mut rider = aboard.rider;
                if L::Cost::IS_KEPT && self.prices.weighs_fares() {
                    way.cost =
                        boarded.cost + (riding + self.prices.fare(letter, self.pay(&aboard, call, &mut rider)) - bonus);
                }
                self.alight(id, call, exit, way.then(self.alighting), &rider);
            }
        }
    }

    /// Gives the cents for a ride, and notes it in the `rider` who alights.
    fn pay(&self, aboard: &Aboard<L>, alighted: CallId, rider: &mut Rider<L>) -> u32 {
        let class = self.setup.context.query.driver.fare_class;
        let mut history = rider.fare_history.get().unwrap_or_default();
        let cents =
            self.timetable.fare(self.prices.ticket(aboard.call, aboard.departure, alighted, class), &mut history);
        if self.prices.weighs_fare_history() {
            rider.fare_history = Field::new(history);
        }
        cents
    }

    /// The least cost from a stop by a walk, of no length or any, and another ride. That of the transfer is not in it.
    #[inline]
    fn bound_by_transfer(&mut self, stop: StopId, way: Way, boardings: u16) -> Option<Cost> {
        match self.limits(self.rounds, way, boardings) {
            Some(limits) => limits.walking(stop, way.time, || self.potential.at(stop)),
            None => self.potential.at(stop),
        }
    }

    #[inline]
    fn alight(&mut self, ride: LabelId, call: CallId, stop: StopId, way: Way, rider: &Rider<L>) {
        let Rider { boardings, state, .. } = *rider;
        if self.rules.is_final(state) {
            self.leave(stop, EgressPath { ride, call, state, boardings, alighted: way, walk: Walk::default() });
        }
        if (Self::LIMITS && self.prices.max_boardings.is_some_and(|limit| boardings >= limit))
            || !self.rules.can_board(state)
        {
            return;
        }
        let Some(to_go) = self.bound_by_transfer(stop, way, boardings).map(|to_go| to_go + self.least_transfer) else {
            return;
        };
        let rider = rider.after(way);
        let mut new =
            Alighted { rider, time: way.time, ride, call, walked_below: Cost::ZERO, rounds: 0, is_due: false };
        if self.ceiling.cuts(way.cost + to_go) || self.is_overtaken(stop, &new) {
            return;
        }
        if let Some(better) = self.better_than(stop, &new) {
            if let Some(key) = self.key_behind(better, &new, to_go).filter(|key| !self.ceiling.cuts(*key)) {
                new.is_due = true;
                let id = self.scratch.alighted.add_unchained(stop, new);
                self.put_off(key, id, TRANSFER);
            }
            return;
        }
        let rules = self.rules;
        let idle_rate = self.idle_rate_after(call);
        self.scratch
            .alighted
            .retain(stop, |known| !idle_rate.is_some_and(|rate| rules.alights_better(&new, known, rate)));
        let id = self.scratch.alighted.add(stop, new);
        self.enqueue(way.cost + to_go, id, TRANSFER);
    }

    #[inline]
    fn idle_rate_after(&self, call: CallId) -> Option<u32> {
        let is_comparable =
            !self.setup.context.objective.obeys_transfer_rules || !self.timetable.has_rules_by_ride(call);
        self.setup.idle_rate.filter(|_| is_comparable)
    }

    /// Another label at its stop that does all that one does, but for waiting too long.
    #[inline]
    fn better_than(&mut self, stop: StopId, alighted: &Alighted<L>) -> Option<LabelId> {
        let rate = self.idle_rate_after(alighted.call)?;
        let rules = self.rules;
        let is_other = |known: &Alighted<L>| (known.ride, known.call) != (alighted.ride, alighted.call);
        self.scratch.alighted.find_again(stop, |known| rules.alights_better(known, alighted, rate) && is_other(known))
    }

    /// The least cost of a way on that the better label would have to wait too long for, if there can be one.
    #[inline]
    fn key_behind(&self, better: LabelId, alighted: &Alighted<L>, to_go: Cost) -> Option<Cost> {
        let better = &self.scratch.alighted[better];
        let overlong = self.overlong_wait()?;
        let [ours, theirs] = [alighted, better].map(|label| self.way(&label.rider, label.time).cost);
        (better.time < alighted.time).then(|| ours.max(theirs + overlong) + to_go)
    }

    /// Where only time counts, one who has walked to a stop sooner could as well have walked on.
    #[inline]
    fn is_overtaken(&self, stop: StopId, alighted: &Alighted<L>) -> bool {
        let ready = alighted.time + self.boarding.time;
        let overtakes = |known: &Waiting<L>| {
            known.ready <= ready && self.rules.boards_better(known.rider.at(ready), alighted.rider.at(ready), 0)
        };
        self.walks_are_free() && self.scratch.waiting.find(stop, overtakes).is_some()
    }

    /// Whether nothing but time tells one walk from another.
    #[inline]
    fn walks_are_free(&self) -> bool {
        !L::Cost::IS_KEPT && !self.setup.context.objective.obeys_transfer_rules && self.footpaths.are_direct()
    }

    #[inline]
    fn transferrer(&self, stop: StopId, Alighted { rider, time, .. }: &Alighted<L>) -> Transferrer {
        let depart = self.setup.context.query.depart;
        let from_origin = Rider::new(Way::setting_out(depart), 0, RideState::default());
        let may_be_overtaken =
            self.walks_are_free() && self.rules.boards_better(from_origin.at(*time), rider.at(*time), 0);
        Transferrer { stop, under_way: may_be_overtaken.then(|| *time - depart) }
    }

    /// Takes the next band of walks from an alighting.
    pub(super) fn transfer(&mut self, id: LabelId) -> Result<(), SearchError> {
        let stop = self.scratch.alighted.key(id);
        let alighted = self.scratch.alighted[id];
        let way = self.way(&alighted.rider, alighted.time);
        let Some(own_to_go) = self.bound_by_transfer(stop, way, alighted.rider.boardings) else { return Ok(()) };
        if !std::mem::replace(&mut self.scratch.alighted[id].is_due, true) {
            if self.is_overtaken(stop, &alighted) {
                return Ok(());
            }
            if let Some(better) = self.better_than(stop, &alighted) {
                let key = self.key_behind(better, &alighted, own_to_go + self.least_transfer);
                if let Some(key) = key {
                    self.put_off(key, id, TRANSFER);
                }
                return Ok(());
            }
        }
        let base = way.cost + self.least_transfer;
        let least = alighted.walked_below;
        if self.ceiling.cuts(base + own_to_go) {
            return Ok(());
        }
        let most = (least.max(own_to_go) + (least - own_to_go).max(FIRST_BAND)).min(self.ceiling.cost - base);
        // A new round can lower a bound as well as raise it, and so move a walk into a band that has been taken.
        let rounds = std::mem::replace(&mut self.scratch.alighted[id].rounds, self.rounds.rounds());
        let least = if rounds == self.rounds.rounds() { least } else { Cost::ZERO };
        let band = Band { least, most, max_length: self.may_walk(way) };
        let transferrer = self.transferrer(stop, &alighted);
        let mut found = std::mem::take(&mut self.scratch.footpaths);
        let limits = self.limits(self.rounds, way, alighted.rider.boardings);
        let mut onward = BoardingBound::new(self.setup.context, self.potential, way.time, true).within(limits);
        let beyond = self.footpaths.transfers(transferrer, band, &mut onward, &mut found)?;
        let departures = found.iter().flat_map(|footpath| self.setup.stops.departures(footpath.stop));
        for departure in departures {
            self.timetable.prefetch(departure.call);
        }
        for Footpath { stop, walk } in found.drain(..) {
            self.wait(stop, way.then(walk).then(self.boarding), &alighted.rider, Source::Alighted(id));
        }
        self.scratch.footpaths = found;
        if beyond != Cost::UNLIMITED {
            self.scratch.alighted[id].walked_below = beyond.max(most + Cost::LEAST);
            self.enqueue(base + self.scratch.alighted[id].walked_below, id, TRANSFER);
        }
        Ok(())
    }
}
