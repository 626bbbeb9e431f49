//! Which way a turn goes.

use super::description::{RoadId, Streets};
use super::geometry::Point;

/// Merging and splitting count as going through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum TurnClass {
    #[default]
    Through,
    Left,
    Right,
    UTurn,
}

impl TurnClass {
    pub const ALL: [TurnClass; 4] = [TurnClass::Through, TurnClass::Left, TurnClass::Right, TurnClass::UTurn];

    /// By the change of bearing, in degrees clockwise, with the TRANSIMS Router's thresholds.
    fn of_change(degrees: f32) -> TurnClass {
        match (degrees + 180.0).rem_euclid(360.0) - 180.0 {
            change if change.abs() <= 45.0 => TurnClass::Through,
            change if change.abs() > 165.0 => TurnClass::UTurn,
            change if change < 0.0 => TurnClass::Left,
            _ => TurnClass::Right,
        }
    }
}

impl Streets {
    /// The class of a turn by the bearings of its roads. One of no length has none, and is gone through.
    pub fn turn_class(&self, from: RoadId, to: RoadId) -> TurnClass {
        match (self.bearing(from, true), self.bearing(to, false)) {
            (Some(before), Some(after)) => TurnClass::of_change(after - before),
            _ if to == from.reversed() => TurnClass::UTurn,
            _ => TurnClass::Through,
        }
    }

    /// In degrees from north, at a road's start or at its end.
    fn bearing(&self, road: RoadId, at_end: bool) -> Option<f32> {
        let (link, side) = (self.link(road), road.direction() ^ usize::from(at_end));
        let forwards = link.bearings.map(|stated| stated[side]).or_else(|| {
            let [first, last] = link.ends.map(|end| self.junctions[end.index()].at);
            let inner = |end: Point| move |point: &&Point| **point != end;
            let (from, to) = match side {
                0 => (first, *link.bends.iter().chain([&last]).find(inner(first))?),
                _ => (*link.bends.iter().rev().chain([&first]).find(inner(last))?, last),
            };
            let [east, north] = self.space.metres_per_unit(from);
            Some((((to.x - from.x) * east) as f32).atan2(((to.y - from.y) * north) as f32).to_degrees().round())
        })?;
        Some(forwards + 180.0 * road.direction() as f32)
    }
}

#[cfg(test)]
mod tests {
    use super::TurnClass::{self, *};

    #[test]
    fn a_change_of_bearing_is_classed_at_45_and_165_degrees() {
        let changes = [0.0, 45.0, 46.0, 165.0, 166.0, 180.0, -45.0, -46.0, -165.0, -166.0, 270.0, -350.0];
        let classes = [Through, Through, Right, Right, UTurn, UTurn, Through, Left, Left, UTurn, Left, Through];
        assert_eq!(changes.map(TurnClass::of_change), classes);
    }
}
