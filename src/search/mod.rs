//! Shortest paths in the product of an automaton and the graph.
//!
//! | search | finds | needs |
//! |---|---|---|
//! | [`reference`](mod@reference) | the earliest arrival, by plain Dijkstra | FIFO edges |
//! | [`tuned`] | the same, by A* with bounds for each state | FIFO edges, preprocessing |
//! | [`non_fifo`] | the same, with several times for each node | a cap on labels |
//! | [`cheapest`] | the least generalised cost within limits | a cap on labels |
//!
//! The [`Engine`] picks among them. All are exact, and each answer depends on the query alone: no search is
//! affected by those before it. Nothing here knows of a file.

mod bounds;
mod cheapest;
mod cursor;
mod dominance;
mod engine;
mod jumps;
mod kernels;
mod labels;
mod non_fifo;
mod outlook;
mod pocket;
mod prices;
mod probe;
mod query;
mod reference;
mod skeleton;
#[cfg(test)]
mod tests;
mod tuned;

pub use engine::{Engine, Method, Program, Scratch, Tuning};
pub use kernels::{Kernel, is_same};
pub use prices::{Breach, Cost, Prices, Tally};
pub use probe::Mainland;
pub use query::{Miss, Path, Query, Step};
pub use tuned::Specialised;
