//! A timetable's rules for changing vehicles.

use super::places::PlaceId;
use super::timetable::{CallId, StopEvent, Timetable};
use super::transit::{RideFilter, TransferRule};
use crate::base::Duration;

impl Timetable {
    pub fn has_transfer_rules(&self) -> bool {
        !self.transfers.is_empty()
    }

    /// Whether some rule holds after one run of a pattern and not after another.
    pub fn has_rules_by_run(&self) -> bool {
        self.has_rules_by_run
    }

    fn rules_after(&self, call: CallId) -> impl Iterator<Item = &TransferRule> {
        self.transfers.get(&self.call(call).stop).into_iter().flatten()
    }

    /// Whether some rule holds after one ride that ends at a call's stop and not after another.
    pub fn has_rules_by_ride(&self, call: CallId) -> bool {
        self.rules_after(call).any(|rule| rule.from.names_a_ride())
    }

    /// The least time from arriving at a call to leaving a stop, where that is the same for all rides. It is `FOREVER`
    /// for a transfer that is forbidden.
    pub fn least_transfer_time(&self, call: CallId, to: PlaceId) -> Option<Duration> {
        match self.rules_after(call).find(|rule| rule.to.stop == to) {
            Some(rule) if rule.from.names_a_ride() || rule.to.names_a_ride() => None,
            Some(rule) => Some(rule.minimum.unwrap_or(Duration::FOREVER)),
            None => Some(Duration::ZERO),
        }
    }

    /// How long after alighting at a call a transfer rule can still stand in the way.
    pub fn rules_last(&self, call: CallId) -> Duration {
        self.rules_after(call).map(|rule| rule.minimum.unwrap_or(Duration::FOREVER)).max().unwrap_or_default()
    }

    /// Whether one who alights from a run at one call may next board a run at another.
    pub fn allows_transfer(&self, from: StopEvent, to: StopEvent) -> bool {
        let matches = |filter: &RideFilter, StopEvent { call, run }| {
            filter.stop == self.call(call).stop
                && filter.route.as_ref().is_none_or(|route| route == self.route(call).id)
                && filter.run.as_ref().is_none_or(|id| id == self.run_id(StopEvent { call, run }))
        };
        let Some(rule) = self.rules_after(from.call).find(|rule| matches(&rule.from, from) && matches(&rule.to, to))
        else {
            return true;
        };
        let arrival = self.arrivals(from.call).at(from.run);
        rule.minimum.is_some_and(|minimum| arrival + minimum <= self.departures(to.call).at(to.run))
    }
}
