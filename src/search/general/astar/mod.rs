//! The earliest arrival by A*, with bounds for each state and as few labels as the language allows.
//!
//! Walks and bicycle rides take shortcuts from vertex to vertex, unless the state counts links or the trip ends near
//! by. [`streets`] and [`transit`] save labels in their own ways.
//!
//! The bounds are admissible but not consistent, so a label that improves is scanned again. A pair of node and stage
//! has a label for each number of boardings that is quicker than all smaller ones, so that ties go to the fewest.

mod search;
mod streets;
mod transit;

pub use search::{AStarScratch, AStarSetup, search};
