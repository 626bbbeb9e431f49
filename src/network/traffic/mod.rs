//! How long a drive takes: free flow, delays, closures, turn rules and noise.
//!
//! A link's time is set as the vehicle enters it. Waiting is always allowed, so a closure or a forbidden turn holds a
//! vehicle until it ends, and nobody arrives later by setting out sooner.

mod least;
mod setup;
mod times;

pub use setup::TurnConditions;
pub use times::Traffic;
