//! The test problems of static assignment, as Transportation Networks for Research keeps them.
//!
//! The files have no units. Times are taken as minutes, lengths as miles and tolls as cents.

mod files;
mod network;
mod nodes;
mod trips;

pub use files::ProblemFiles;
pub use network::{TntpNetwork, Weights};
pub use trips::TripTable;
