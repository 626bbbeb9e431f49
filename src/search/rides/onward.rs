//! Lower bounds on what remains from a stop.

use super::rounds::{BackwardRounds, Round, RoundLabel};
use super::setup::RideSetup;
use crate::base::{Duration, Letter, Time};
use crate::network::CallId;
use crate::search::bounds::{Potential, as_cost};
use crate::search::cch::UNREACHABLE;
use crate::search::costs::{Cost, Rates};
use crate::search::labels::Walk;
use crate::search::overlay::{ServiceHours, StopId, Stops, VertexId};
use crate::search::setup::Context;
use crate::search::walk::{FewStops, OnwardBound};

/// To look one stop up takes as long as to sweep so many. The tests' towns are small.
const FEW: usize = if cfg!(test) { 2 } else { 24 };
const UNKNOWN: u32 = u32::MAX;

#[derive(Default)]
pub struct StopScratch {
    /// By stop.
    values: Vec<u32>,
    known: Vec<StopId>,
}

/// A potential, with its values at stops kept side by side.
pub struct StopPotential<'a> {
    potential: Potential<'a>,
    stops: &'a Stops,
    /// What its values at stops are multiplied by. Above 1 they are no bounds.
    inflation: f64,
    /// What is taken off its values for [bonuses](Prices::bonus_slack).
    slack: u32,
    values: &'a mut [u32],
    known: &'a mut Vec<StopId>,
}

impl<'a> StopPotential<'a> {
    pub fn new(
        potential: Potential<'a>,
        RideSetup { context, stops, .. }: RideSetup<'a>,
        StopScratch { values, known }: &'a mut StopScratch,
    ) -> Self {
        for stop in known.drain(..) {
            values[stop.index()] = UNKNOWN;
        }
        values.resize(stops.len(), UNKNOWN);
        let inflation = if context.takes_any { 1.0 + context.overdo } else { 1.0 };
        let slack = context.objective.prices.bonus_slack().unwrap_or_default();
        let slack = (slack + Cost::of(Duration::from_ticks(1), Rates::UNIT - 1)).buys(Rates::UNIT).ticks();
        StopPotential { potential, stops, inflation, slack, values, known }
    }

    #[inline(always)]
    pub fn at(&mut self, stop: StopId) -> Option<Cost> {
        as_cost(match self.values[stop.index()] {
            UNKNOWN => self.look_up(stop),
            known => known,
        })
    }

    #[inline(always)]
    fn known(&self, stop: StopId) -> Option<Cost> {
        as_cost(self.values[stop.index()])
    }

    #[inline]
    fn bound(&mut self, vertex: VertexId) -> u32 {
        let bound = self.potential.at_vertex(vertex);
        if bound < UNREACHABLE { bound.saturating_sub(self.slack) } else { bound }
    }

    #[inline(never)]
    fn look_up(&mut self, stop: StopId) -> u32 {
        self.known.push(stop);
        let bound = self.bound(self.stops.vertex(stop));
        self.values[stop.index()] = ((f64::from(bound) * self.inflation) as u32).min(UNREACHABLE - 1).max(bound);
        self.values[stop.index()]
    }
}

impl OnwardBound for StopPotential<'_> {
    #[inline(always)]
    fn at_stop(&mut self, stop: StopId, _: Walk, _: Cost) -> Option<Cost> {
        self.at(stop)
    }

    #[inline]
    fn at_vertex(&mut self, vertex: VertexId) -> Option<Cost> {
        as_cost(self.bound(vertex))
    }
}

/// What [`BackwardRounds`] says of one who may board so many more times.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    round: &'a Round,
    /// What the transfers cost that a way has if it boards more often than the round allows. `None` if none may.
    beyond: Option<Cost>,
    may_walk: Duration,
    /// What is taken off its costs for [bonuses](Prices::bonus_slack).
    slack: Cost,
}

impl<'a> Limits<'a> {
    #[inline]
    pub fn new(rounds: &'a BackwardRounds, boardings: usize, may_walk: Duration, transfer: Cost) -> Option<Limits<'a>> {
        let slack = rounds.slack;
        if let Some(round) = rounds.with(boardings) {
            return Some(Limits { round, beyond: None, may_walk, slack });
        }
        let transfers = Cost(transfer.0.saturating_mul(rounds.rounds().into()));
        Some(Limits { round: rounds.last()?, beyond: Some(transfers), may_walk, slack })
    }

    /// `free` is the bound that knows of no transfers.
    #[inline(always)]
    fn least(&self, within: Option<Cost>, free: impl FnOnce() -> Option<Cost>) -> Option<Cost> {
        let within = within.map(|cost| cost - self.slack);
        match self.beyond {
            None => Some(within?.max(free()?)),
            Some(transfers) => free().map(|free| within.unwrap_or(Cost::UNLIMITED).clamp(free, free + transfers)),
        }
    }

    /// From a call's departure on.
    #[inline]
    pub fn aboard(&self, call: CallId, free: impl FnOnce() -> Option<Cost>) -> Option<Cost> {
        self.least(self.round.aboard(call).cost(self.may_walk), free)
    }

    /// The runs of a call that may be of use, if it is known that no others are.
    #[inline]
    pub fn runs(&self, call: CallId) -> Option<std::ops::RangeInclusive<usize>> {
        self.beyond.is_none().then(|| self.round.aboard(call)).map(RoundLabel::runs)
    }

    /// By a walk, of no length or any, and another ride.
    #[inline]
    pub fn walking(&self, stop: StopId, time: Time, free: impl FnOnce() -> Option<Cost>) -> Option<Cost> {
        match self.round.walking(stop) {
            Some(needs) => self.least(needs.cost_at(time, self.may_walk), free),
            None => free(),
        }
    }
}

/// The bounds for one rider who sets out on foot to board: with the wait for a stop's first run, and none after its
/// last.
pub struct BoardingBound<'a, 'b> {
    potential: &'b mut StopPotential<'a>,
    limits: Option<Limits<'b>>,
    time: Time,
    /// From the end of a walk to a departure.
    least_delay: Duration,
    wait_rate: u32,
    /// The least that a tick costs, of waiting or on foot.
    least_rate: u32,
}

impl<'a, 'b> BoardingBound<'a, 'b> {
    #[inline]
    pub fn new(context: Context<'_>, potential: &'b mut StopPotential<'a>, time: Time, is_transfer: bool) -> Self {
        let prices = &context.objective.prices;
        let least_delay = context.graph().pace().boarding + prices.min_wait;
        let wait_rate = prices.boarding(is_transfer).wait_rate;
        let least_rate = wait_rate.min(prices.rate_range(Letter::WALK).least);
        BoardingBound { potential, limits: None, time, least_delay, wait_rate, least_rate }
    }

    #[inline]
    pub fn within(self, limits: Option<Limits<'b>>) -> Self {
        BoardingBound { limits, ..self }
    }
}

impl OnwardBound for BoardingBound<'_, '_> {
    #[inline(always)]
    fn at_stop(&mut self, stop: StopId, walk: Walk, most: Cost) -> Option<Cost> {
        // Most walks lead the wrong way, and are passed over with the least work.
        if let Some(free) = self.potential.known(stop).filter(|free| walk.cost + *free > most) {
            return Some(free);
        }
        let time = self.time + walk.time;
        let ServiceHours { first, last } = self.potential.stops.hours(stop);
        let wait = Cost::of(first - (time + self.least_delay), self.wait_rate);
        if time + self.least_delay > last {
            return None;
        }
        if walk.cost + wait > most {
            return Some(wait);
        }
        let free = self.potential.at(stop)?;
        let Some(limits) = self.limits.as_ref().filter(|_| walk.cost + wait + free <= most) else {
            return Some(wait + free);
        };
        let within = limits.round.boarding(stop).cost_at(time, limits.may_walk - walk.length);
        Some(wait + limits.least(within, || Some(free))?)
    }

    fn few_stops(&self, most: Cost) -> Option<FewStops<'_>> {
        let stops = self.potential.stops;
        let start = self.time + self.least_delay;
        let still_running = FewStops { stops: stops.ending_after(start), has_others: false };
        let running_already =
            FewStops { stops: stops.starting_by(start + most.buys(self.least_rate)), has_others: true };
        [still_running, running_already].into_iter().find(|few| few.stops.len() <= stops.len() / FEW)
    }

    #[inline]
    fn at_vertex(&mut self, vertex: VertexId) -> Option<Cost> {
        self.potential.at_vertex(vertex)
    }
}
