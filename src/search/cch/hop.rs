//! What a hierarchy is given and asked.

use crate::search::overlay::SiteId;

/// The distance to what cannot be reached. Two of them still add up within a `u32`.
pub const UNREACHABLE: u32 = u32::MAX / 4;

/// A way from one site to another, with the least that it weighs.
#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub from: SiteId,
    pub to: SiteId,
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
