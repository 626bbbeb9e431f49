//! What boardings and rides cost besides their time.
//!
//! A *bonus* comes off a whole ride, so a bound that adds up a ride's hops can be too high. The phases take a *slack*
//! off their bounds, which is the most that all bonuses ahead can come to beyond what their transfers cost.

use super::cost::Cost;
use super::prices::Prices;
use crate::base::{Duration, Letter, StopKind, Time};
use crate::network::{CallId, FareClass, StopEvent, Ticket, Timetable};
use crate::search::rare_rules::RareRules;

/// What a boarding costs.
#[derive(Clone, Copy)]
pub struct BoardingPrice {
    pub penalty: Cost,
    /// For a tick of waiting for it.
    pub wait_rate: u32,
}

impl Prices {
    /// Whether the first boarding is priced unlike the others.
    pub fn weighs_first_boarding(&self) -> bool {
        self.riding.wait[0] != self.riding.wait[1] || self.riding.boarding[0] != self.riding.boarding[1]
    }

    pub fn wait_rates(&self) -> [u32; 2] {
        self.riding.wait
    }

    #[inline]
    pub fn boarding(&self, is_transfer: bool) -> BoardingPrice {
        BoardingPrice {
            penalty: self.riding.boarding[usize::from(is_transfer)],
            wait_rate: self.riding.wait[usize::from(is_transfer)],
        }
    }

    /// What a boarding costs with the least wait.
    pub fn least_boarding(&self, is_transfer: bool) -> Cost {
        let BoardingPrice { penalty, wait_rate } = self.boarding(is_transfer);
        penalty + Cost::of(self.min_wait, wait_rate)
    }

    /// What a boarding at a stop costs beyond its [price](Prices::boarding).
    #[inline]
    pub fn at_stop(&self, kind: StopKind) -> Cost {
        self.riding.at_stop[kind as usize]
    }

    /// All that a boarding costs up to its departure.
    pub fn wait(&self, timetable: &Timetable, call: CallId, wait: Duration, is_transfer: bool) -> Cost {
        let BoardingPrice { penalty, wait_rate } = self.boarding(is_transfer);
        penalty + self.at_stop(timetable.stop_kind(timetable.call(call).stop)) + Cost::of(wait, wait_rate)
    }

    /// What a ride costs for where it starts, and by what.
    #[inline]
    pub fn ride_penalty(&self, timetable: &Timetable, boarded: StopEvent) -> Cost {
        self.with_listed_penalty(timetable, boarded.call, || timetable.penalty(boarded))
    }

    /// The least of that, on any run.
    #[inline]
    pub fn least_ride_penalty(&self, timetable: &Timetable, call: CallId) -> Cost {
        self.with_listed_penalty(timetable, call, || timetable.call(call).penalty)
    }

    #[inline]
    fn with_listed_penalty(&self, timetable: &Timetable, call: CallId, listed: impl FnOnce() -> Duration) -> Cost {
        if !self.riding.has_penalties {
            return Cost::ZERO;
        }
        self.riding.by_letter[timetable.call(call).letter.index()].penalty
            + Cost::of(listed(), self.riding.penalty_rate)
    }

    /// Whether the same ride from a call can cost more on one run than on another that is as quick.
    #[inline]
    pub fn tells_runs_apart(&self, timetable: &Timetable, call: CallId) -> bool {
        (self.riding.penalty_rate > 0 && timetable.call(call).has_penalties_by_run)
            || self.weighs_fares_by_time(timetable)
    }

    #[inline]
    pub fn weighs_fares_by_time(&self, timetable: &Timetable) -> bool {
        self.weighs_fares() && (timetable.has_fares_by_time() || self.weighs_expiry())
    }

    #[inline]
    pub fn weighs_expiry(&self) -> bool {
        self.riding.weighs_expiry
    }

    /// Whether a tally notes where the traveller's bicycle is.
    #[inline]
    pub fn follows_bicycle(&self) -> bool {
        self.riding.follows_bicycle
    }

    /// What a ride's fare is worked out from.
    #[inline]
    pub fn ticket(&self, boarded: CallId, departure: Time, alighted: CallId, class: FareClass) -> Ticket {
        Ticket { boarded, departure, alighted, class, heeds_expiry: self.rules.meets(RareRules::EXPIRY) }
    }

    #[inline]
    pub fn weighs_fares(&self) -> bool {
        self.riding.weighs_fares
    }

    /// Whether a ride's cost depends on the rides before it.
    #[inline]
    pub fn weighs_fare_history(&self) -> bool {
        self.riding.weighs_fare_history
    }

    #[inline]
    pub fn fare(&self, letter: Letter, cents: u32) -> Cost {
        Cost(self.riding.by_letter[letter.index()].cent.0.saturating_mul(cents.into()))
    }

    /// What comes off the cost of a ride's time and fare, down to nothing.
    #[inline]
    pub fn bonus(&self, letter: Letter) -> Cost {
        self.riding.by_letter[letter.index()].bonus
    }

    pub fn has_bonuses(&self) -> bool {
        self.riding.greatest_bonus > Cost::ZERO
    }

    /// `None` where there is no end to the bonuses that a trip can collect.
    #[inline]
    pub fn bonus_slack(&self) -> Option<Cost> {
        let bonus = self.riding.greatest_bonus;
        match bonus - self.least_boarding(true) {
            Cost::ZERO => Some(bonus),
            gain => Some(bonus + Cost(gain.0.saturating_mul(u64::from(self.max_boardings?) - 1))),
        }
    }

    /// The least that a transfer's boarding adds to a bound that the slack has been taken off.
    pub fn least_transfer(&self) -> Cost {
        self.least_boarding(true) - self.bonus_slack().map_or(Cost::ZERO, |_| self.riding.greatest_bonus)
    }

    /// What a tick weighs in such a bound.
    #[inline]
    pub fn rate_before_bonus(&self, letter: Letter) -> u32 {
        if self.bonus(letter) > Cost::ZERO && self.bonus_slack().is_none() { 0 } else { self.rate_range(letter).least }
    }
}
