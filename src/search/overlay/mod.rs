//! The graph reduced to what most trips need: its junctions and stops, and the ways between them.

mod cell_search;
mod graph;
mod shortcuts;
mod stops;

pub use cell_search::PocketSearch;
pub use graph::{InEdge, PocketId, Role, SiteId, Skeleton, ThroughRoad, TurnOnto};
pub use shortcuts::{Cover, Jump, JumpId, Jumps};
pub use stops::{Departure, Halt, ServiceHours, StopId, Stops};
