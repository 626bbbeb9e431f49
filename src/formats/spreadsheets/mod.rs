//! The tables that users keep themselves, with coordinates: diaries, trips and park-and-ride lots.

pub mod activities;
mod coordinates;
pub mod lots;
mod modes;
pub mod trips;

pub use modes::mode_definitions;
