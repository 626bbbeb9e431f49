//! `trips.csv`.

use crate::base::Id;
use crate::formats::output::Put;
use crate::planner::Outcome;

pub const HEADER: &str = "household,person,trip,mode,depart,arrive,modes,status,reason,alternative,generalised_cost\n";

/// What tells one trip of a run from all others.
#[derive(Clone, Copy)]
pub struct TripKey<'a> {
    pub household: &'a Id,
    pub person: &'a Id,
    pub trip: i64,
}

impl TripKey<'_> {
    /// The first three cells of a row, and the comma after them.
    pub fn write(self, out: &mut Vec<u8>) {
        out.id(self.household).comma().id(self.person).comma().integer(self.trip).comma();
    }
}

pub fn write(key: TripKey<'_>, mode: &Id, outcome: &Outcome, out: &mut Vec<u8>) {
    key.write(out);
    out.id(mode).comma().integer(outcome.depart.seconds()).comma();
    match &outcome.plan {
        Ok(journey) => {
            out.integer(journey.arrive.seconds()).comma();
            out.extend(journey.modes().map(|mode| mode.ascii()));
            out.text(",ok,,").integer(journey.alternative + 1).comma();
            out.decimal(journey.cost().seconds(), 1);
        }
        Err(problem) => {
            out.text(",,").text(problem.cause.status()).comma().cell(&problem.reason).text(",,");
        }
    }
    out.text("\n");
}
