//! Which way a turn goes, by the bearings of its roads.

use super::streets::{RoadId, Streets};
use super::turn::TurnClass;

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
        let link = self.link(road);
        let side = road.direction() ^ usize::from(at_end);
        let forwards = link.bearings.map(|stated| stated[side]).or_else(|| {
            let mut points = self.points(road.link());
            let (from, to) = if side == 0 {
                let first = points.next()?;
                (first, points.find(|point| *point != first)?)
            } else {
                let last = points.next_back()?;
                (points.rfind(|point| *point != last)?, last)
            };
            let [east, north] = self.space.metres_per_unit(from);
            Some((((to.x - from.x) * east) as f32).atan2(((to.y - from.y) * north) as f32).to_degrees().round())
        })?;
        Some(forwards + 180.0 * road.direction() as f32)
    }
}
