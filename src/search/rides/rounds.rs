//! Lower bounds for trips that their limits make hard. With so many boardings left, they give for each stop and each
//! call the least cost and the least walk that remain, and the times at which it is of any use to be there.
//!
//! They come from rounds over the patterns, backwards from the target, as in bounded McRAPTOR (Delling, Dibbelt and
//! Pajor). Each round reads more of the network than the last, so it is added only when the search has taken as long.

use super::setup::RideSetup;
use crate::base::{Duration, Letter, Time};
use crate::network::{CallId, Timetable};
use crate::search::bounds::as_cost;
use crate::search::cch::UNREACHABLE;
use crate::search::costs::{Cost, Rates};
use crate::search::labels::Walk;
use crate::search::overlay::{CompactCall, StopId};
use crate::search::query::SearchError;
use crate::search::walk::{Footpath, Footpaths};

/// The search may make one label for so many of the walks, or calls, that the next round would read.
const READS_PER_LABEL: usize = 8;

/// Each is the extreme of its own, so they may be those of different ways.
#[derive(Clone, Copy, PartialEq)]
pub struct RoundLabel {
    /// In ticks at weight 1.
    cost: u32,
    walk: Duration,
    /// Sooner than this one would have to wait too long, and later one misses the last run. Aboard, they are runs.
    earliest: u32,
    latest: u32,
}

/// A way so dear is still a way.
#[inline]
fn ticks(cost: Cost) -> u32 {
    cost.buys(Rates::UNIT).ticks().min(UNREACHABLE >> 10)
}

impl RoundLabel {
    const NO_WAY: RoundLabel = RoundLabel { cost: UNREACHABLE, walk: Duration::FOREVER, earliest: u32::MAX, latest: 0 };

    #[inline]
    fn exist(self) -> bool {
        self.cost < UNREACHABLE
    }

    /// For one who must first walk.
    #[inline]
    fn after(self, walk: Walk) -> RoundLabel {
        let sooner = |time: u32| time.saturating_sub(walk.time.ticks());
        RoundLabel {
            cost: self.cost + ticks(walk.cost),
            walk: self.walk + walk.length,
            earliest: sooner(self.earliest),
            latest: sooner(self.latest),
        }
    }

    #[inline]
    fn or(self, other: RoundLabel) -> RoundLabel {
        RoundLabel {
            cost: self.cost.min(other.cost),
            walk: self.walk.min(other.walk),
            earliest: self.earliest.min(other.earliest),
            latest: self.latest.max(other.latest),
        }
    }

    /// The cost, for one who may still walk so far.
    #[inline]
    pub fn cost(self, may_walk: Duration) -> Option<Cost> {
        as_cost(self.cost).filter(|_| self.walk <= may_walk)
    }

    /// The same, for one who is at a stop at a time.
    #[inline]
    pub fn cost_at(self, time: Time, may_walk: Duration) -> Option<Cost> {
        self.cost(may_walk).filter(|_| (self.earliest..=self.latest).contains(&time.ticks()))
    }

    #[inline]
    pub fn runs(self) -> std::ops::RangeInclusive<usize> {
        self.earliest as usize..=self.latest as usize
    }
}

/// For one number of boardings, that of the next ride among them.
#[derive(Default)]
pub struct Round {
    /// By call: for one who leaves it aboard.
    aboard: Vec<RoundLabel>,
    /// By stop: for one who is about to step onto its platform, and for one who may first walk from it to another.
    /// The cost is that from the departure on, and of the walk.
    boarding: Vec<RoundLabel>,
    walking: Vec<RoundLabel>,
}

impl Round {
    #[inline]
    pub fn aboard(&self, call: CallId) -> RoundLabel {
        self.aboard[call.index()]
    }

    #[inline]
    pub fn boarding(&self, stop: StopId) -> RoundLabel {
        self.boarding[stop.index()]
    }

    /// `None` in the last round so far.
    #[inline]
    pub fn walking(&self, stop: StopId) -> Option<RoundLabel> {
        self.walking.get(stop.index()).copied()
    }
}

#[derive(Default)]
pub struct BackwardRounds {
    rounds: Vec<Round>,
    /// How many of them are of this search.
    count: usize,
    /// Whether more boardings would be of no use, or are not allowed.
    is_complete: bool,
    /// By stop: for one who has alighted there.
    alighted: Vec<RoundLabel>,
    /// The stops whose walks the next round must read.
    changed: Vec<StopId>,
    /// What their costs are too high by at most, for [bonuses](Prices::bonus_slack).
    pub slack: Cost,
}

impl BackwardRounds {
    pub fn clear(&mut self) {
        self.count = 0;
        self.is_complete = false;
        self.changed.clear();
    }

    #[inline]
    pub fn rounds(&self) -> u16 {
        self.count as u16
    }

    /// The round for one who may board so many more times, at least once, if that has been worked out.
    #[inline]
    pub fn with(&self, boardings: usize) -> Option<&Round> {
        (boardings <= self.count || self.is_complete).then(|| &self.rounds[boardings.min(self.count) - 1])
    }

    /// The last round so far. It bounds all ways but those with more boardings than there are rounds.
    #[inline]
    pub fn last(&self) -> Option<&Round> {
        Some(&self.rounds[self.count.checked_sub(1)?])
    }

    /// How many labels of the search take as long as the next round. A stop has about as many walks as the target.
    pub fn worth_of_next(&self, setup: RideSetup<'_>, last_walks: &[Footpath]) -> Option<usize> {
        let reads = setup.stops.compact_calls().len() / 2
            + self.changed.len() * (20 + last_walks.len().min(setup.stops.len()) / 2);
        (!self.is_complete).then_some(reads / READS_PER_LABEL)
    }

    /// No walk need be longer than `reach`.
    pub fn add_round(
        &mut self,
        setup: RideSetup<'_>,
        last_walks: &[Footpath],
        reach: Duration,
        footpaths: &mut Footpaths<'_>,
    ) -> Result<(), SearchError> {
        let stops = setup.stops;
        let prices = &setup.context.objective.prices;
        self.slack = prices.bonus_slack().unwrap_or_default();
        match self.count.checked_sub(1) {
            None => {
                let arrived = RoundLabel {
                    cost: 0,
                    walk: Duration::ZERO,
                    earliest: setup.soonest.ticks(),
                    latest: setup.context.query.deadline.ticks(),
                };
                refill(&mut self.alighted, stops.len());
                for Footpath { stop, walk } in last_walks {
                    self.alighted[stop.index()] = self.alighted[stop.index()].or(arrived.after(*walk));
                }
            }
            Some(last) => self.walk_back(last, setup, reach, footpaths)?,
        }
        self.rounds.resize_with(self.rounds.len().max(self.count + 1), Round::default);
        let (earlier, later) = self.rounds.split_at_mut(self.count);
        let round = &mut later[0];
        ride_back(round, &self.alighted, setup, reach, footpaths.are_all_known_backwards());
        let known = |stop: StopId| earlier.last().map_or(RoundLabel::NO_WAY, |before| before.boarding(stop));
        self.changed.clear();
        self.changed.extend(stops.all().filter(|stop| round.boarding(*stop) != known(*stop)));
        if let Some(before) = earlier.last().filter(|_| self.changed.is_empty()) {
            round.walking.clone_from(&before.walking);
        }
        self.count += 1;
        self.is_complete = self.changed.is_empty() || prices.max_boardings.map(usize::from) == Some(self.count);
        Ok(())
    }

    /// Adds to a round the walks that lead to its boardings.
    fn walk_back(
        &mut self,
        number: usize,
        setup: RideSetup<'_>,
        reach: Duration,
        footpaths: &mut Footpaths<'_>,
    ) -> Result<(), SearchError> {
        let (earlier, later) = self.rounds.split_at_mut(number);
        let Round { boarding, walking, .. } = &mut later[0];
        match earlier.last() {
            Some(before) => walking.clone_from(&before.walking),
            None => refill(walking, boarding.len()),
        }
        for &stop in &self.changed {
            let needs = boarding[stop.index()];
            footpaths.ways_to_stop(stop, reach - needs.walk, |Footpath { stop: from, walk }| {
                walking[from.index()] = walking[from.index()].or(needs.after(walk));
            })?;
        }
        let transfer = Walk { cost: setup.least_transfer(), ..Walk::default() };
        for (alighted, walking) in self.alighted.iter_mut().zip(walking).filter(|(_, walking)| walking.exist()) {
            *alighted = alighted.or(walking.after(transfer));
        }
        Ok(())
    }
}

fn refill(table: &mut Vec<RoundLabel>, size: usize) {
    table.clear();
    table.resize(size, RoundLabel::NO_WAY);
}

/// Fills a round with the rides that lead to where one may alight. Where slower walks may be open than those that
/// are known, no time is too early.
fn ride_back(round: &mut Round, alighted: &[RoundLabel], setup: RideSetup<'_>, reach: Duration, knows_all_walks: bool) {
    let RideSetup { context, stops, automaton, .. } = setup;
    let graph = context.graph();
    let prices = &context.objective.prices;
    let letters = automaton.letters();
    let timetable = &graph.timetable;
    let pace = graph.pace();
    let alighting =
        Walk { time: pace.alighting, length: Duration::ZERO, cost: prices.moving(Letter::WALK, pace.alighting) };
    let longest_wait = prices.max_wait.filter(|_| knows_all_walks).unwrap_or(Duration::FOREVER);
    refill(&mut round.aboard, stops.compact_calls().len());
    refill(&mut round.boarding, stops.len());
    round.walking.clear();
    let mut onward = RoundLabel::NO_WAY;
    for (at, &CompactCall { stop, exit, letter, least, can_board, can_alight, has_next }) in
        stops.compact_calls().iter().enumerate().rev()
    {
        let call = CallId::new(at);
        if !has_next {
            onward = RoundLabel::NO_WAY;
        } else if onward.exist() {
            onward.cost += ticks(Cost::of(least, prices.rate_before_bonus(letter)));
            round.aboard[at] = onward;
            let departures = timetable.departures(call);
            let [first, last] = [onward.earliest, onward.latest].map(|run| departures.at(run as usize));
            if can_board && last >= context.query.depart {
                let earliest = first.earlier_by(longest_wait + pace.boarding).ticks();
                let latest = last.earlier_by(prices.min_wait + pace.boarding).ticks();
                round.boarding[stop.index()] =
                    round.boarding[stop.index()].or(RoundLabel { earliest, latest, ..onward });
            }
        }
        let there = alighted[exit.index()];
        if there.exist() && there.walk <= reach && can_alight && letters.contains(letter) {
            onward = onward.or(by_run(timetable, call, there.after(alighting), context.query.depart));
        }
    }
}

/// What holds from the times at which a call is come to, for the runs that come to it then.
fn by_run(timetable: &Timetable, call: CallId, needs: RoundLabel, depart: Time) -> RoundLabel {
    let first = timetable.run_arriving(call, Time::from_ticks(needs.earliest).max(depart));
    let end = timetable.run_arriving(call, Time::from_ticks(needs.latest.saturating_add(1)));
    if first < end {
        RoundLabel { earliest: first as u32, latest: end as u32 - 1, ..needs }
    } else {
        RoundLabel::NO_WAY
    }
}
