//! The stops by where they lie.

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::geometry::{Point, Space};
use super::places::{Place, PlaceId, PlaceKind};

#[derive(Clone, Debug)]
pub struct StopIndex(RTree<GeomWithData<[f64; 2], PlaceId>>);

impl StopIndex {
    pub fn new(places: &[Place]) -> StopIndex {
        let stops = places.iter().zip((0..).map(PlaceId::new)).filter(|(place, _)| place.kind == PlaceKind::Stop);
        StopIndex(RTree::bulk_load(stops.map(|(stop, id)| GeomWithData::new([stop.at.x, stop.at.y], id)).collect()))
    }

    /// Those less than so far from a point, east and north added up.
    pub fn near(&self, space: Space, point: Point, metres: f64) -> impl Iterator<Item = PlaceId> {
        let [east, north] = space.metres_per_unit(point);
        let corner = |sign: f64| [point.x + sign * metres / east, point.y + sign * metres / north];
        let gap = move |[x, y]: &[f64; 2]| (x - point.x).abs() * east + (y - point.y).abs() * north;
        let around = self.0.locate_in_envelope(AABB::from_corners(corner(-1.0), corner(1.0)));
        around.filter(move |stop| gap(stop.geom()) < metres).map(|stop| stop.data)
    }
}
