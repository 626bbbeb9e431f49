//! The feedback loop: plans give volumes, volumes give times, and some travellers change their plans, until few can
//! gain.
//!
//! Each iteration ends with a search for everyone under its times. That gives the true gap, and the offers from which
//! the next one chooses. [`days`] has households with one plan each, and [`flows`] the divisible trips of a static
//! problem.

mod checkpoint;
mod days;
mod flows;
mod job;
pub mod options;
mod outputs;
mod travellers;

pub use days::Selection;
pub use job::{Watcher, run};
pub use options::Options;
pub use travellers::Interrupt;
