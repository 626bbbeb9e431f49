//! The fare of a timetable's ride.

use super::fares::{Fare, FareClass, FareMode, FareModes};
use super::tariff::{HeldTicket, Tariff, TariffRide};
use super::timetable::{CallId, Timetable};
use crate::base::Time;

/// All of a ride that its fare can depend on.
#[derive(Clone, Copy)]
pub struct Ticket {
    pub boarded: CallId,
    pub departure: Time,
    pub alighted: CallId,
    pub class: FareClass,
    /// Whether a ticket that is held can have run out.
    pub heeds_expiry: bool,
}

/// All of the rides so far that a later fare can depend on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FareHistory {
    last_ride: FareMode,
    held: HeldTicket,
}

impl FareHistory {
    /// Whether it does for later rides all that the other does.
    #[inline]
    pub fn covers(self, other: FareHistory) -> bool {
        self.last_ride == other.last_ride && self.held.outlasts(other.held)
    }
}

impl Timetable {
    pub fn has_fares(&self) -> bool {
        !self.fares.fares.is_empty() || !self.tariffs.all.is_empty()
    }

    #[inline]
    pub fn has_fares_by_time(&self) -> bool {
        !self.fares.changes.is_empty()
    }

    pub fn has_fares_by_history(&self) -> bool {
        self.tariffs.has_transfers || self.fares.fares.iter().any(|fare| fare.after != FareModes::ALL)
    }

    pub fn has_tickets_that_expire(&self) -> bool {
        self.tariffs.has_durations
    }

    /// A number that is the same for departures between which no fare changes.
    #[inline]
    pub fn fare_period(&self, departure: Time) -> usize {
        self.fares.changes.partition_point(|change| *change <= departure)
    }

    /// Whether rides from two calls of a pattern pass the same zones, as far as fares tell.
    pub fn have_same_zones(&self, ours: CallId, theirs: CallId) -> bool {
        let lists_zones = self.line(ours).tariff.is_some_and(|tariff| self.tariffs.all[tariff].has_zone_lists());
        let mut between = (ours.min(theirs).index()..ours.max(theirs).index()).map(CallId::new);
        self.zone(ours) == self.zone(theirs) && (!lists_zones || between.all(|call| self.zone(call) == self.zone(ours)))
    }

    /// Gives the cents for a ride, and adds it to the history.
    pub fn fare(&self, ticket: Ticket, history: &mut FareHistory) -> u32 {
        let line = self.line(ticket.boarded);
        match line.tariff {
            Some(tariff) => self.fare_by_tariff(&self.tariffs.all[tariff], ticket, &mut history.held),
            None if self.fares.fares.is_empty() => 0,
            None => {
                let mode = if line.is_express { FareMode::EXPRESS } else { FareMode::of(line.letter) };
                self.fare_by_table(ticket, mode, std::mem::replace(&mut history.last_ride, mode))
            }
        }
    }

    fn fare_by_table(
        &self,
        Ticket { boarded, departure, alighted, class, .. }: Ticket,
        mode: FareMode,
        after: FareMode,
    ) -> u32 {
        let (from, to) = (self.zone(boarded), self.zone(alighted));
        let applies = |fare: &&Fare| {
            fare.modes.contains(mode)
                && fare.from_zones.contains(&from)
                && fare.to_zones.contains(&to)
                && fare.after.contains(after)
                && fare.window.contains(departure)
                && fare.classes[class as usize]
        };
        self.fares.fares.iter().rfind(applies).map_or(0, |fare| fare.cents)
    }

    /// Each route that the vehicle runs as is paid for in turn.
    fn fare_by_tariff(&self, tariff: &Tariff, ticket: Ticket, held: &mut HeldTicket) -> u32 {
        let line = self.line(ticket.boarded);
        let [mut first, last] = [ticket.boarded, ticket.alighted].map(|call| self.call(call).position as usize);
        let departure = ticket.heeds_expiry.then_some(ticket.departure);
        let mut ride = TariffRide { route: &line.route, calls: &[], departure, is_continued: false };
        let mut cents = 0u32;
        for next in line.continuations.iter().take_while(|next| next.position < last) {
            cents = cents
                .saturating_add(tariff.pay(held, &TariffRide { calls: &line.calls[first..next.position], ..ride }));
            (first, ride.route, ride.is_continued) = (next.position, &next.route, true);
        }
        cents = cents.saturating_add(tariff.pay(held, &TariffRide { calls: &line.calls[first..=last], ..ride }));
        tariff.end_ride(held);
        cents
    }
}
