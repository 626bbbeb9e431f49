//! The fare of a timetable's ride.

use super::fares::{Fare, FareClass, FareMode, FareModes};
use super::timetable::{CallId, Timetable};
use crate::base::Time;

/// All that a fare can depend on.
#[derive(Clone, Copy)]
pub struct Ticket {
    pub boarded: CallId,
    pub departure: Time,
    pub alighted: CallId,
    pub after: FareMode,
    pub class: FareClass,
}

impl Timetable {
    pub fn has_fares(&self) -> bool {
        !self.fares.fares.is_empty()
    }

    #[inline]
    pub fn has_fares_by_time(&self) -> bool {
        !self.fares.changes.is_empty()
    }

    pub fn has_fares_by_last_ride(&self) -> bool {
        self.fares.fares.iter().any(|fare| fare.after != FareModes::ALL)
    }

    /// A number that is the same for departures between which no fare changes.
    #[inline]
    pub fn fare_period(&self, departure: Time) -> usize {
        self.fares.changes.partition_point(|change| *change <= departure)
    }

    pub fn fare_mode(&self, call: CallId) -> FareMode {
        let line = self.line(call);
        if line.is_express { FareMode::EXPRESS } else { FareMode::of(line.letter) }
    }

    pub fn fare(&self, Ticket { boarded, departure, alighted, after, class }: Ticket) -> u32 {
        let (mode, from, to) = (self.fare_mode(boarded), self.zone(boarded), self.zone(alighted));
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
}
