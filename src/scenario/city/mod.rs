//! A city: an OpenStreetMap extract, GTFS feeds, and a spreadsheet of diaries or trips.

mod described;
mod feeds;
mod options;
mod places;
mod process_links;
mod reading;
mod source;
mod timed_transfers;

pub use described::CityReading;
pub use options::City;
pub use places::CityPlaces;
