//! Lower bounds on what remains from a stop.

use super::remaining::{Needs, Remaining, Round};
use crate::base::{Duration, Time};
use crate::network::CallId;
use crate::search::bounds::{Potential, as_cost};
use crate::search::prices::Cost;
use crate::search::skeleton::SiteId;
use crate::search::stops::{StopId, Stops};
use crate::search::walk::Onward;
use crate::search::way::Walk;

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
    values: &'a mut [u32],
    known: &'a mut Vec<StopId>,
}

impl<'a> StopPotential<'a> {
    pub fn new(potential: Potential<'a>, stops: &'a Stops, StopScratch { values, known }: &'a mut StopScratch) -> Self {
        known.drain(..).for_each(|stop| values[stop.index()] = UNKNOWN);
        values.resize(stops.len(), UNKNOWN);
        StopPotential { potential, stops, values, known }
    }

    #[inline(always)]
    pub fn at(&mut self, stop: StopId) -> Option<Cost> {
        as_cost(match self.values[stop.index()] {
            UNKNOWN => self.look_up(stop),
            known => known,
        })
    }

    #[inline(never)]
    fn look_up(&mut self, stop: StopId) -> u32 {
        self.known.push(stop);
        self.values[stop.index()] = self.potential.at_site(self.stops.site(stop));
        self.values[stop.index()]
    }
}

impl Onward for StopPotential<'_> {
    #[inline(always)]
    fn roughly(&mut self, stop: StopId) -> Option<Cost> {
        self.at(stop)
    }

    #[inline(always)]
    fn at_stop(&mut self, stop: StopId, _: Walk) -> Option<Cost> {
        self.at(stop)
    }

    #[inline]
    fn at_site(&mut self, site: SiteId) -> Option<Cost> {
        as_cost(self.potential.at_site(site))
    }
}

/// What [`Remaining`] says of one who may board so many more times.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    round: &'a Round,
    /// What the transfers cost that a way has if it boards more often than the round allows. `None` if none may.
    beyond: Option<Cost>,
    may_walk: Duration,
}

impl<'a> Limits<'a> {
    #[inline]
    pub fn new(remaining: &'a Remaining, boardings: usize, may_walk: Duration, transfer: Cost) -> Option<Limits<'a>> {
        if let Some(round) = remaining.with(boardings) {
            return Some(Limits { round, beyond: None, may_walk });
        }
        let (round, count) = remaining.last()?;
        Some(Limits { round, beyond: Some(Cost(transfer.0.saturating_mul(count as u64))), may_walk })
    }

    /// `free` is the bound that knows of no transfers.
    #[inline(always)]
    fn least(&self, within: Option<Cost>, free: impl FnOnce() -> Option<Cost>) -> Option<Cost> {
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
        self.beyond.is_none().then(|| self.round.aboard(call)).map(Needs::runs)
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

/// The bounds for one rider who sets out on foot to board: with the wait for a stop's first run, and none after its last.
pub struct Boarder<'a, 'b> {
    pub potential: &'b mut StopPotential<'a>,
    pub limits: Option<Limits<'b>>,
    pub time: Time,
    /// From the end of a walk to a departure.
    pub least_delay: Duration,
    pub wait_rate: u32,
}

impl Onward for Boarder<'_, '_> {
    #[inline(always)]
    fn roughly(&mut self, stop: StopId) -> Option<Cost> {
        self.potential.at(stop)
    }

    #[inline(always)]
    fn at_stop(&mut self, stop: StopId, walk: Walk) -> Option<Cost> {
        let (time, [first, last]) = (self.time + walk.time, self.potential.stops.hours(stop));
        if time + self.least_delay > last {
            return None;
        }
        let rest = match &self.limits {
            Some(limits) => {
                let within = limits.round.boarding(stop).cost_at(time, limits.may_walk - walk.length);
                limits.least(within, || self.potential.at(stop))?
            }
            None => self.potential.at(stop)?,
        };
        Some(rest + Cost::of(first - (time + self.least_delay), self.wait_rate))
    }

    #[inline]
    fn at_site(&mut self, site: SiteId) -> Option<Cost> {
        self.potential.at_site(site)
    }
}
