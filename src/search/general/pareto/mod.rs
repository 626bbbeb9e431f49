//! The general search for the cheapest path within limits. It keeps at each node all labels that no other
//! [dominates](crate::search::labels::Dominance), so it serves any language, and is slow where there are many such.
//!
//! It searches a whole trip, or for a plan only the streets before the first ride or after the last. Of two equally
//! cheap paths the earlier is taken, and then that with fewer boardings.

mod scopes;
mod search;
mod setup;
mod steps;

pub use scopes::{from_stops, to_platforms, whole_trip};
pub use search::{ParetoScratch, Platform};
pub use setup::{GoalBounds, ParetoSetup, Seed};
pub use steps::TracedSteps;
