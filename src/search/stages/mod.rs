//! The automaton as a search follows it: its states with those of the car, and what lies ahead of each.

mod graph;
mod id;

pub use graph::{Move, StageGraph};
pub use id::StageId;
