//! Shortest paths in the product of an automaton and the graph.
//!
//! Most languages have a [plan](crate::lang::plan), whose phases [`walk`], [`drive`] and [`rides`] search for a
//! [`trip`]. The others, and plain graphs, take a general search:
//!
//! | search | finds | needs |
//! |---|---|---|
//! | [`reference`](mod@reference) | the earliest arrival, by plain Dijkstra | FIFO edges |
//! | [`tuned`] | the same, by A* with bounds for each state | FIFO edges, preprocessing |
//! | [`non_fifo`] | the same, with several times for each node | a cap on labels |
//! | [`cheapest`] | the least generalised cost within limits; without bounds, it is the reference for that | a cap on labels |
//!
//! The [`Engine`] picks among them. All are exact, and each answer depends on the query alone: no search is
//! affected by those before it. Nothing here knows of a file.

mod bounds;
mod cch;
mod costs;
mod drive;
mod engine;
mod general;
mod kernels;
pub mod labels;
mod overlay;
mod path_builder;
mod program;
mod query;
mod reachability;
mod rides;
mod setup;
mod stages;
#[cfg(test)]
mod tests;
mod trip;
mod walk;
mod warm_up;

pub use costs::{Breach, Cost, Prices, Tally};
pub use engine::{Engine, Method, Scratch, Tuning};
pub use kernels::{Kernel, is_same};

pub use program::Program;
pub use query::{Miss, Path, Query, Step};
pub use reachability::Mainland;
pub use trip::{Label, Trip};
