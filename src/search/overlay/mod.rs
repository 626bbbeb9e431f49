//! The graph reduced to what most trips need: its junctions and stops, and the ways between them.

mod cell_search;
mod graph;
mod shortcuts;
mod stops;

pub use cell_search::CellSearch;
pub use graph::{CellId, InEdge, Overlay, Role, ThroughRoad, VertexId};
pub use shortcuts::{Cover, Shortcut, ShortcutId, Shortcuts};
pub use stops::{CompactCall, Departure, ServiceHours, StopId, Stops};
