//! modec's own outputs, whatever the source: the tables of a run, the courses of its legs, skims, and one trip's itinerary.

pub mod geojson;
pub mod itinerary;
mod json;
pub mod legs;
pub mod links;
pub mod loads;
pub mod skims;
pub mod tables;
pub mod tracks;
pub mod trips;
pub mod wkb;
