//! A user's files as a network, its places and its demand.
//!
//! [`Source`] is all that the jobs know of them. Each kind of source is made out of the readers in `formats`, and
//! [`Sources`] names one.

mod arcs;
mod choice;
mod city;
mod delays;
mod demand;
mod gmns;
mod loaded;
mod matsim;
mod outputs;
mod places;
mod source;
pub mod sources;
mod tntp;
mod transims;

pub use demand::DemandOptions;
pub use loaded::Loaded;
pub use outputs::{Content, Merger, OwnFile, OwnOutputs};
pub use source::{Assignable, DelayUpdates, Flows, Scenario, Source, Supply};
pub use sources::Sources;
pub use transims::TransimsModel;

pub use crate::formats::spreadsheets::zones::{ListedZone, ZonePlace, ZoneTable};
