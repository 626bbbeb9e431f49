//! A user's files as a network, its places and its demand.
//!
//! [`Source`] is all that the jobs know of them. Each other file here makes one kind of source out of the readers in
//! `formats`.

mod arcs;
mod city;
mod delays;
mod gmns;
mod matsim;
mod outputs;
mod places;
mod source;
mod tntp;
mod transims;

pub use arcs::ArcFile;
pub use city::City;
pub use delays::WithDelays;
pub use gmns::GmnsModel;
pub use matsim::MatsimScenario;
pub use outputs::{Content, Merger, OwnFile, OwnOutputs};
pub use source::{Assignable, DelayUpdates, Flows, Scenario, Source, Supply};
pub use tntp::TntpProblem;
pub use transims::TransimsModel;

pub use crate::formats::spreadsheets::zones::{ListedZone, ZonePlace, ZoneTable};
