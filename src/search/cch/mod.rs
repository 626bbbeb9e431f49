//! A customisable contraction hierarchy of the overlay (Dibbelt, Strasser and Wagner).
//!
//! The `fast_paths` crate is not used: it contracts afresh for each metric, and a batch has dozens. With its order
//! kept, one metric took it 0.27 s for Chicago and 0.63 s for Milan, at least nine times as long as a customisation.

mod customisation;
mod dissection;
mod distances;
mod hierarchy;
mod hop;
mod separator;
mod triangles;

pub use customisation::{Cch, CustomisedMetric, Weights};
pub use distances::Distances;
pub use hierarchy::Hierarchy;
pub use hop::{Direction, Hop, UNREACHABLE, VertexDistance, WeightedArc};
pub use triangles::relax_triangles;
