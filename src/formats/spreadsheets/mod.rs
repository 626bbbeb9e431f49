//! The tables that users keep themselves: diaries, trips, points, zones and park-and-ride lots.

pub mod activities;
mod cells;
mod columns;
mod coordinates;
pub mod lots;
mod modes;
mod names;
pub mod points;
mod times;
pub mod trips;
pub mod zones;

pub use cells::{CellRules, NetworkPlaces};
pub use modes::{everyday_mode, mode_definitions};
pub use times::TimeReader;
