//! From one origin to all destinations at once.
//!
//! | search | serves |
//! |---|---|
//! | [`sweeps`] | the earliest arrival by any modes, and the cheapest way along streets that do not change |
//! | [`bags`] | rides under weights, limits or transfer rules |
//!
//! Each answer is that of [`Engine::search`](super::Engine::search) in cost, arrival and boardings, or else says that it
//! is unknown. That is so where the best way breaks a rule that these searches leave out, and under weights where a
//! zone's own edges may bear on a ride.

mod bags;
mod choice;
mod explore;
mod measures;
mod streets;
mod stretch;
mod sweeps;
mod zone;

pub use choice::{Matrix, MatrixScratch, departure_spans};
pub use measures::{Answer, Measures};
pub use zone::Zone;
