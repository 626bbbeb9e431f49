//! OpenStreetMap extracts, made into streets, turns, lots and ferries.

mod extract;
mod ferries;
mod files;
mod map;
mod nodes;
mod restrictions;
pub mod speeds;
mod streets;
mod tags;
mod terminals;
mod turns;

pub use ferries::Ferries;
pub use map::{Map, read};
