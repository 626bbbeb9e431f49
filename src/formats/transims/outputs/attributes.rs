//! The path attribute file: what each trip's time and cost are made of.

use super::style::PlanStyle;
use crate::base::{Duration, Letter};
use crate::formats::output::Put;
use crate::formats::transims::plans::PlanKey;
use crate::planner::Journey;
use crate::search::Cost;

pub const HEADER: &str =
    "TRAVELER\tTRIP\tIMPEDANCE\tWALK\tFIRST_WAIT\tXFER_WAIT\tNUM_XFER\tPENALTY\tTRANSIT\tDRIVE\tCOST\n";

#[derive(Default)]
pub struct Attributes {
    pub impedance: i64,
    pub cents: i64,
    pub walk: Duration,
    pub drive: Duration,
    ride: Duration,
    /// The first, and all others.
    waits: [Duration; 2],
    boardings: i64,
    penalties: Cost,
}

impl Attributes {
    pub fn of(journey: &Journey, style: &PlanStyle) -> Attributes {
        let mut all = Attributes { impedance: style.impedance(journey.cost()), ..Attributes::default() };
        let mut wait = Duration::ZERO;
        for leg in &journey.legs {
            let moving = leg.arrive - leg.depart - leg.wait;
            match leg.mode {
                Letter::WALK => all.walk += moving,
                Letter::BICYCLE => {}
                _ if leg.ride.is_some() => all.add_ride(wait, moving, leg.boarding_penalty),
                _ => all.drive += moving,
            }
            all.cents += leg.cents().cast_signed();
            wait = leg.wait;
        }
        all
    }

    pub fn add_ride(&mut self, wait: Duration, ride: Duration, penalty: Cost) {
        self.waits[usize::from(self.boardings > 0)] += wait;
        self.ride += ride;
        self.penalties = self.penalties + penalty;
        self.boardings += 1;
    }

    /// A trip with no ride has -1 transfers.
    pub fn write(&self, key: PlanKey, style: &PlanStyle, out: &mut Vec<u8>) {
        let [walk, first_wait, other_waits, ride, drive] =
            [self.walk, self.waits[0], self.waits[1], self.ride, self.drive]
                .map(|time| time.fractional_seconds().round() as i64);
        out.line(
            "\t",
            &[
                key.traveller,
                key.trip,
                self.impedance,
                walk,
                first_wait,
                other_waits,
                self.boardings - 1,
                style.impedance(self.penalties),
                ride,
                drive,
                self.cents,
            ],
        );
    }
}
