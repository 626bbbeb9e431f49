//! What a hierarchy is given and asked.

use crate::search::overlay::VertexId;

/// The distance to what cannot be reached. Two of them still add up within a `u32`.
pub const UNREACHABLE: u32 = u32::MAX / 4;

/// A way from one vertex to another, with the least that it weighs.
#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub from: VertexId,
    pub to: VertexId,
    pub weight: u32,
}

/// Which way a search runs: from a source, or towards a target.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Direction {
    Forward,
    #[default]
    Backward,
}

impl Direction {
    pub const BOTH: [Direction; 2] = [Direction::Forward, Direction::Backward];
}

/// A vertex, and how far it lies from a source or target.
#[derive(Clone, Copy, PartialEq)]
pub struct VertexDistance {
    pub vertex: VertexId,
    pub distance: u32,
}

/// An arc, by its far end: a vertex, a rank or a place in some other table.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct WeightedArc {
    pub weight: u32,
    pub head: u32,
}
