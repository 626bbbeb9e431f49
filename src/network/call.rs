//! A line's visit to a stop.

use super::geometry::Point;
use super::places::PlaceId;

#[derive(Clone, Debug)]
pub struct Call {
    pub stop: PlaceId,
    pub can_board: bool,
    pub can_alight: bool,
    pub zone: i64,
    /// The course from here to the next call, without its ends.
    pub bends: Vec<Point>,
}
