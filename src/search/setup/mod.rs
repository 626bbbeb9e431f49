//! What is worked out before a query: for a graph, for an objective, and for one trip.

mod context;
mod objective;
mod preprocessing;
mod road_table;

pub use context::Context;
pub use objective::{Objective, final_stages, transfer_stages};
pub use preprocessing::Preprocessing;
pub use road_table::{PlainTurn, Road, RoadIndex, RoadTable, Times};
