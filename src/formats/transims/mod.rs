//! TRANSIMS files, in the 1999 dialect of the Route Planner chapter and in that of version 4.

pub mod activities;
mod chapter_row;
mod control;
mod delays;
mod demand_cells;
mod drivers;
mod fit;
mod index;
mod keys;
pub mod mode_map;
mod network;
mod outputs;
mod places;
mod plans;
mod problems;
mod rules;
mod schedule;
pub mod settings;
mod streets;
mod transit;
mod uses;
mod vehicles;

pub use control::Control;
pub use drivers::Drivers;
pub use network::{NetworkTables, VehicleTables, WithVehicles};
pub use outputs::Outputs;
