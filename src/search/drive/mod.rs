//! The phases of a trip by the traveller's own car: the walk to it, the drive, and the walk from its lot.
//!
//! Bounds are in the language's own cost, and are read from a hierarchy whose times are the least within a part of the
//! day. A search that may outlast its part starts again with a wider one.

mod attempts;
mod corridor;
mod destination;
mod from_car;
mod last_walk;
mod lot;
mod phase;
mod roads;
mod target;

pub use phase::{DrivePhase, DriveScratch, LotArrivals, ParkAndRideLot};
pub use target::Traced;
