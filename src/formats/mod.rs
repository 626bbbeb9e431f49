//! Files: TRANSIMS tables, arc files and spreadsheets in; plans, CSV and run records out.
//!
//! Readers collect what is wrong in an [`Intake`] and go on, so that one run reports all that it can find. Nothing
//! below this module knows which format a network came from.

pub mod arcs;
pub mod check;
mod demand;
pub mod demo;
mod error;
mod input;
pub mod itinerary;
mod output;
pub mod run;
mod scenario;
pub mod single;
pub mod transims;

pub use error::{Error, Intake, quoted};
pub use scenario::{Ground, Scenario, Sources, parse_time, read_modes};
