//! GMNS networks, by the specification and as osm2gmns and path4gmns write them, and their tables of demand.
//!
//! Trips start and end at nodes, which the graph's places cannot do. So each zone or node that a job names gets *stubs*:
//! links of no length that join its location and its lot to its nodes, and that lead nowhere else.

mod capacities;
mod demand;
mod folder;
mod links;
mod movements;
mod network;
mod nodes;
mod periods;
mod rules;
mod scale;
mod shapes;
mod units;
mod uses;
mod wkt;
mod zones;

pub use demand::{Flows, Spread};
pub use network::GmnsNetwork;
pub use zones::Naming;
