//! Files: TRANSIMS tables, OpenStreetMap, GTFS and spreadsheets in; plans, CSV, GeoJSON and HTML out.
//!
//! Readers collect what is wrong in an [`Intake`] and go on, so that one run reports all that it can find. Nothing
//! below this module knows which format a network came from.

mod arcs;
pub mod check;
mod city;
mod demand;
pub mod demo;
mod error;
mod gtfs;
mod input;
pub mod itinerary;
mod osm;
mod output;
pub mod report;
pub mod run;
mod scenario;
pub mod single;
mod skipped;
mod spots;
mod transims;

pub use city::City;
pub use error::{Error, Intake, quoted};
pub use gtfs::{Date, parse_date};
pub use scenario::{Ground, Sources, parse_time, read_modes};
