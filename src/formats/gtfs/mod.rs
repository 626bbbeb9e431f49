//! GTFS feeds, as the stops and lines of one date.
//!
//! The day has its own trips, those of the days before that run past its start, and the first of the next. A broken
//! trip is skipped and counted; a broken stop, route or calendar is a fault.

mod agency;
mod archive;
mod calendar;
mod days;
mod fares;
mod feed;
mod frequencies;
mod ids;
mod lines;
mod linked_trips;
mod pathways;
mod request;
mod routes;
mod runs;
mod shapes;
mod stations;
mod stop_times;
mod stops;
mod transfers;
mod trips;

pub use agency::time_zone_of;
pub use calendar::parse_date;
pub use feed::{Feed, read};
pub use request::Request;
pub use stations::Siting;
