//! A customisable contraction hierarchy of the overlay (Dibbelt, Strasser and Wagner).

mod customisation;
mod dissection;
mod distances;
mod hierarchy;
mod hop;
mod separator;

pub use customisation::{Cch, Metric, Weights};
pub use distances::Distances;
pub use hierarchy::Hierarchy;
pub use hop::{Direction, Hop, SiteDistance, UNREACHABLE, WeightedArc};
