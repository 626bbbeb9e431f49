//! Shortest paths in the product of an automaton and the graph.
//!
//! Most languages have a [plan](crate::lang::plan), whose phases [`walk`], [`drive`] and [`rides`] search for a
//! [`trip`]. The others, and plain graphs, take a [`general`] search:
//!
//! | search | finds | needs |
//! |---|---|---|
//! | [`reference`](mod@general::reference) | the earliest arrival, by plain Dijkstra | FIFO edges |
//! | [`astar`](general::astar) | the same, with bounds for each stage | FIFO edges, preprocessing |
//! | [`non_fifo`](general::non_fifo) | the same, with several times for each node | a cap on labels |
//! | [`pareto`](general::pareto) | the least cost within limits; without bounds, the reference | a cap on labels |
//!
//! The [`Engine`] picks among them. All are exact, and each answer depends on the query alone: no search is
//! affected by those before it. Nothing here knows of a file.

mod arrive_by;
mod bounds;
mod cch;
mod costs;
mod drive;
mod engine;
mod general;
mod kernels;
pub mod labels;
mod matrix;
mod overlay;
mod path_builder;
mod program;
mod query;
mod rare_rules;
mod reachability;
mod rides;
mod route;
mod setup;
mod stages;
#[cfg(test)]
mod tests;
mod tree;
mod trip;
mod walk;
mod warm_up;

pub use costs::{Charge, Cost, Prices, Tally, Violation};
pub use engine::{Engine, EngineOptions, Method, Scratch};
pub use kernels::{Kernel, is_same};
pub use matrix::{Answer, Matrix, MatrixScratch, Measures, Zone, departure_spans};
pub use program::Program;
pub use query::{Path, Query, SearchError, Step};
pub use rare_rules::RareRules;
pub use reachability::MainComponent;
pub use route::Route;
pub use tree::Tree;
pub use trip::{Label, Trip};
