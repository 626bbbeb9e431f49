//! The rounds of one search: from platforms onto runs, along those, and on foot to the next platforms.

use super::access::Access;
use super::allowances::{Allowances, Bands, Level};
use super::labels::{Aboard, Alighted, Final, Rank, Rider, Source, Timeless, Waiting, insert};
use super::network::Bags;
use crate::base::{Duration, Time};
use crate::network::{CallId, FareHistory, Node, StopEvent, Timetable};
use crate::search::costs::{BoardingPrice, Cost, Prices};
use crate::search::labels::Way;
use crate::search::overlay::StopId;
use crate::search::query::{MAX_LABELS, SearchError};
use crate::search::walk::MeasuredFootpath;

/// A hasty search takes only so many from a stop, the cheapest.
const HASTY_FOOTPATHS: u32 = 32;

/// The labels of one departure's searches.
#[derive(Default)]
pub struct RoundLabels {
    pub alighted: Vec<Alighted>,
    /// By stop: those that may end the rides, and the least that any costs.
    pub finals: Vec<Vec<Final>>,
    pub least_costs: Vec<Cost>,
    /// By stop, in a hasty search: the costs that are worth riding on from, and those that are worth waiting with.
    cheapest: Vec<Vec<(Cost, Rider)>>,
    cheapest_waiting: Vec<Vec<(Cost, Rider)>>,
    /// By stop, in this round.
    waiting: Vec<Vec<Waiting>>,
    /// By run, in all rounds so far, with how many of those are from earlier ones.
    aboard: Vec<(Vec<Aboard>, usize)>,
    /// The runs that have any, and those that have new ones.
    boarded: Vec<usize>,
    newly_boarded: Vec<usize>,
    on_platform: Vec<Waiting>,
    on_run: Vec<Aboard>,
}

impl RoundLabels {
    pub fn clear(&mut self, bags: &Bags<'_>) {
        let stops = bags.stops.len();
        self.alighted.clear();
        self.finals.resize_with(stops, Vec::new);
        self.cheapest.resize_with(stops, Vec::new);
        self.cheapest_waiting.resize_with(stops, Vec::new);
        self.waiting.resize_with(stops, Vec::new);
        self.finals.iter_mut().for_each(Vec::clear);
        self.cheapest.iter_mut().chain(&mut self.cheapest_waiting).for_each(Vec::clear);
        self.waiting.iter_mut().for_each(Vec::clear);
        self.least_costs.clear();
        self.least_costs.resize(stops, Cost::UNLIMITED);
        self.aboard.resize_with(bags.streets.graph.timetable.run_count(), Default::default);
    }
}

pub struct Rounds<'a, 'b> {
    pub bags: &'b Bags<'a>,
    /// Whether each takes only the first run, and only the cheapest wait at each stop and ride on from it.
    pub is_hasty: bool,
    pub allowances: &'b Allowances,
    /// By stop.
    pub transfers: &'b [&'b [MeasuredFootpath]],
    pub labels: &'b mut RoundLabels,
}

/// What one round asks again and again.
#[derive(Clone, Copy)]
struct Round<'b> {
    boardings: u16,
    level: &'b Level,
    price: BoardingPrice,
    bands: Bands,
    prices: &'b Prices,
    timetable: &'b Timetable,
}

/// As a hasty search compares labels, whatever their times. Nor do tickets count: each that is bought outlasts all before
/// it, so there would be labels for the whole day.
#[inline]
fn is_cheaper(ours: &(Cost, Rider), theirs: &(Cost, Rider)) -> bool {
    ours.0 <= theirs.0 && ours.1.walked <= theirs.1.walked && ours.1.stage == theirs.1.stage
}

impl<'b> Rounds<'_, 'b> {
    pub fn run(&mut self, accesses: &[Access]) -> Result<(), SearchError> {
        let prices = self.bags.prices();
        let most = prices.max_boardings.unwrap_or(u16::MAX);
        for run in self.labels.boarded.drain(..) {
            self.labels.aboard[run].0.clear();
            self.labels.aboard[run].1 = 0;
        }
        let mut alighted = 0..0;
        for boardings in 1..=most {
            let round = Round {
                boardings,
                level: self.allowances.level(most - boardings),
                price: prices.boarding(boardings > 1),
                bands: Bands::new(self.bags.limit()),
                prices,
                timetable: &self.bags.streets.graph.timetable,
            };
            for (access, index) in accesses.iter().zip(0..).filter(|_| boardings == 1) {
                let rider = Rider {
                    walked: access.way.walked,
                    stage: access.stage,
                    fares: FareHistory::default(),
                    source: Source::Access(index),
                };
                self.wait(round, access.stop, access.way, rider);
            }
            alighted.clone().for_each(|index| self.transfer(round, index));
            let first = self.labels.alighted.len();
            self.bags.stops.all().for_each(|stop| self.board_at(round, stop));
            while let Some(run) = self.labels.newly_boarded.pop() {
                self.ride(round, run);
            }
            alighted = first..self.labels.alighted.len();
            if alighted.end > MAX_LABELS {
                return Err(SearchError::TooManyLabels);
            } else if alighted.is_empty() {
                break;
            }
        }
        Ok(())
    }

    fn transfer(&mut self, round: Round<'b>, index: usize) {
        let Alighted { cost, time, rider, stop, .. } = self.labels.alighted[index];
        let before = self.allowances.level(round.prices.max_boardings.unwrap_or(u16::MAX) - round.boardings + 1);
        let is_passed = || {
            !self.labels.cheapest[stop.index()]
                .iter()
                .any(|(least, known)| *least == cost && known.walked == rider.walked)
        };
        if !before.riding_on[stop.index()].admits(cost, round.bands.of(rider.walked)) || (self.is_hasty && is_passed())
        {
            return;
        }
        let (limit, least) = (self.bags.limit(), round.prices.least_boarding(true));
        let way =
            Way { time, cost, walked: rider.walked }.then(self.bags.step(self.bags.streets.graph.pace().boarding));
        let count = if self.is_hasty { HASTY_FOOTPATHS } else { u32::MAX };
        for (&MeasuredFootpath { stop, walk, .. }, footpath) in self.transfers[stop.index()].iter().zip(0..count) {
            let way = way.then(walk);
            if way.walked <= limit
                && round.level.boarding[stop.index()].admits(way.cost + least, round.bands.of(way.walked))
            {
                let source = Source::Transfer { alighted: index as u32, footpath };
                self.wait(round, stop, way, Rider { walked: way.walked, source, ..rider });
            }
        }
    }

    #[inline]
    fn wait(&mut self, Round { prices, price, timetable, .. }: Round<'b>, stop: StopId, way: Way, rider: Rider) {
        let cost = way.cost + price.penalty + prices.at_stop(self.bags.stops.kind(stop));
        if self.is_hasty && !insert(&mut self.labels.cheapest_waiting[stop.index()], (cost, rider), is_cheaper) {
            return;
        }
        let mut waiting = Waiting {
            cost: Timeless::new(cost, way.time, price.wait_rate),
            rider,
            from: way.time + prices.min_wait,
            until: prices.max_wait.map_or(Time::NEVER, |limit| way.time + limit),
            is_rule_bound: false,
        };
        if timetable.has_transfer_rules()
            && let Some(StopEvent { call, run }) = self.last_ride(rider.source)
            && let Node::Place(place) = self.bags.streets.graph.node(self.bags.stops.node(stop))
        {
            match timetable.least_transfer_time(call, place) {
                Some(least) => waiting.from = waiting.from.max(timetable.arrivals(call).at(run) + least),
                None => waiting.is_rule_bound = true,
            }
        }
        if waiting.from <= waiting.until && waiting.from != Time::NEVER {
            self.labels.waiting[stop.index()].push(waiting);
        }
    }

    fn last_ride(&self, source: Source) -> Option<StopEvent> {
        let Source::Transfer { alighted, .. } = source else { return None };
        Some(self.labels.alighted[alighted as usize].alighting())
    }

    fn board_at(&mut self, round: Round<'b>, stop: StopId) {
        let mut waiting = std::mem::take(&mut self.labels.waiting[stop.index()]);
        waiting.sort_unstable_by_key(|waiting| waiting.from);
        for departure in self.bags.stops.departures(stop).iter().filter(|_| !waiting.is_empty()) {
            if self.bags.streets.letters.contains(departure.letter)
                && self.bags.streets.driver.may_board(departure.bars_bicycles)
            {
                self.board(round, departure.call, &waiting);
            }
        }
        waiting.clear();
        self.labels.waiting[stop.index()] = waiting;
    }

    /// Takes a call's runs in turn, with those on its platform whom nobody else there dominates. `coming` is in order.
    fn board(&mut self, round: Round<'b>, call: CallId, mut coming: &[Waiting]) {
        let Round { prices, timetable, price, bands, level, .. } = round;
        let (departures, allowance) = (timetable.departures(call), &level.aboard[call.index()]);
        let rate = prices.rate(timetable.call(call).letter);
        let mut present = std::mem::take(&mut self.labels.on_platform);
        let mut run = 0;
        loop {
            match coming.first() {
                Some(next) if present.is_empty() => run = run.max(timetable.first_run(call, next.from)),
                None if present.is_empty() => break,
                _ => {}
            }
            let Some(time) = departures.get(run) else { break };
            let is_useful = |one: &Waiting| {
                time <= one.until && allowance.admits(one.cost.at(time, price.wait_rate), bands.of(one.rider.walked))
            };
            present.retain(is_useful);
            let come = coming.iter().take_while(|one| one.from <= time).count();
            for one in coming.split_off(..come).unwrap_or_default().iter().rev().filter(|one| is_useful(one)) {
                insert(&mut present, *one, Waiting::dominates);
            }
            let event = StopEvent { call, run };
            for one in &present {
                let connects =
                    || self.last_ride(one.rider.source).is_none_or(|left| timetable.allows_transfer(left, event));
                if let Some(stage) =
                    self.bags.after_ride(one.rider.stage, call).filter(|_| !one.is_rule_bound || connects())
                {
                    let cost = one.cost.at(time, price.wait_rate) + prices.ride_penalty(timetable, event);
                    let rider = Rider { stage, ..one.rider };
                    self.step_aboard(
                        round,
                        Aboard { cost: Timeless::new(cost, time, rate), rider, call, run: run as u32 },
                    );
                }
            }
            if self.is_hasty {
                present.clear();
            }
            run += 1;
        }
        present.clear();
        self.labels.on_platform = present;
    }

    #[inline]
    fn step_aboard(&mut self, round: Round<'b>, new: Aboard) {
        let number = round.timetable.run_number(new.call, new.run as usize);
        let (aboard, earlier) = &mut self.labels.aboard[number];
        if aboard.iter().any(|known| known.call <= new.call && round.rides_better(known, &new)) {
            return;
        }
        self.labels.boarded.extend(aboard.is_empty().then_some(number));
        self.labels.newly_boarded.extend((aboard.len() == *earlier).then_some(number));
        aboard.push(new);
    }

    /// Follows a run with those who have boarded it in this round.
    fn ride(&mut self, round: Round<'b>, number: usize) {
        let Round { prices, timetable, bands, level, .. } = round;
        let (mut all, earlier) = std::mem::take(&mut self.labels.aboard[number]);
        all[earlier..].sort_by_key(|one| one.call);
        let (before, mut coming) = all.split_at(earlier);
        let mut riders = std::mem::take(&mut self.labels.on_run);
        let (mut call, run) = (coming[0].call, coming[0].run as usize);
        let letter = timetable.call(call).letter;
        let (rate, bonus) = (prices.rate(letter), prices.bonus(letter));
        while let Some(next) = riders.first().map(|_| call).or(coming.first().map(|one| one.call)) {
            call = next;
            while let Some(one) = coming
                .split_off(..usize::from(coming.first().is_some_and(|one| one.call == call)))
                .and_then(<[_]>::first)
            {
                insert(&mut riders, *one, |ours, theirs| round.rides_better(ours, theirs));
            }
            let time = timetable.departures(call).at(run);
            let allowance = &level.aboard[call.index()];
            let has_next = timetable.call(call).has_next;
            let is_overtaken =
                |one: &Aboard| before.iter().any(|known| known.call == call && round.rides_better(known, one));
            riders.retain(|one| {
                has_next
                    && allowance.admits(one.cost.at(time, rate) - bonus, bands.of(one.rider.walked))
                    && !is_overtaken(one)
            });
            call = call.next();
            if !riders.is_empty() && self.bags.stops.compact_calls()[call.index()].can_alight {
                let time = timetable.arrivals(call).at(run);
                riders.iter().for_each(|one| self.alight(round, one, call, time, rate));
            }
        }
        self.labels.on_run = riders;
        let count = all.len();
        self.labels.aboard[number] = (all, count);
    }

    #[inline]
    fn alight(&mut self, round: Round<'b>, aboard: &Aboard, call: CallId, time: Time, rate: u32) {
        let Round { prices, timetable, boardings, .. } = round;
        let Aboard { mut rider, run, .. } = *aboard;
        let mut cost = aboard.cost.at(time, rate);
        if prices.weighs_fares() || prices.has_bonuses() {
            let departure = timetable.departures(aboard.call).at(run as usize);
            let (letter, boarded) = (timetable.call(call).letter, aboard.cost.at(departure, rate));
            let mut fares = rider.fares;
            let cents = timetable
                .fare(prices.ticket(aboard.call, departure, call, self.bags.streets.driver.fare_class), &mut fares);
            rider.fares = if prices.weighs_fare_history() { fares } else { rider.fares };
            cost = boarded + (cost - boarded + prices.fare(letter, cents) - prices.bonus(letter));
        }
        let Way { time, cost, .. } =
            Way { time, cost, walked: Duration::ZERO }.then(self.bags.step(self.bags.streets.graph.pace().alighting));
        let (stop, band) = (self.bags.stops.exit_of_call(call), round.bands.of(rider.walked));
        if !round.level.alighted[stop.index()].admits(cost, band) {
            return;
        }
        let labels = &mut *self.labels;
        labels.least_costs[stop.index()] = cost.min(labels.least_costs[stop.index()]);
        let last = Final {
            rank: Rank { cost, time, boardings },
            walked: rider.walked,
            alighted: labels.alighted.len() as u32,
        };
        let ends = self.bags.streets.accepts(rider.stage)
            && insert(&mut labels.finals[stop.index()], last, |ours, theirs| {
                ours.rank <= theirs.rank && ours.walked <= theirs.walked
            });
        let rides_on = match self.is_hasty {
            true => insert(&mut labels.cheapest[stop.index()], (cost, rider), is_cheaper),
            false => round.level.riding_on[stop.index()].admits(cost, band),
        };
        if ends || rides_on {
            labels.alighted.push(Alighted { cost, time, rider, stop, boarded: aboard.call, run, call });
        }
    }
}

impl Round<'_> {
    /// Whether one on a run is as good as another, at the stops that both go on to.
    #[inline]
    fn rides_better(&self, ours: &Aboard, theirs: &Aboard) -> bool {
        let Round { prices, timetable, .. } = *self;
        let pay_alike = || {
            let [our_start, their_start] =
                [ours, theirs].map(|one| timetable.departures(one.call).at(one.run as usize));
            timetable.have_same_zones(ours.call, theirs.call)
                && timetable.fare_period(our_start) == timetable.fare_period(their_start)
                && (!prices.weighs_expiry() || our_start == their_start)
        };
        ours.cost <= theirs.cost
            && ours.rider.covers(&theirs.rider)
            && (ours.call == theirs.call || (!prices.has_bonuses() && (!prices.weighs_fares() || pay_alike())))
    }
}
