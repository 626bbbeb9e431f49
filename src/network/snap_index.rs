//! Snapping: from a point to the nearest spot where each layer can start or end a trip.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};
use rustc_hash::FxHashSet;

use super::connectivity::{Connectivity, ZoneId, classify_roads, free_turns};
use super::geometry::{Point, Space};
use super::hours::RoadHours;
use super::places::PlaceId;
use super::streets::{Layer, LinkId, Position, RoadId, Streets, Turn};
use crate::base::Rows;

/// One straight piece of a link.
type Piece = GeomWithData<Line<[f64; 2]>, LinkShares>;

/// Where on its link a piece starts and ends.
#[derive(Clone, Copy, Debug)]
struct LinkShares {
    link: LinkId,
    start: f32,
    end: f32,
}

#[derive(Clone, Copy, Debug)]
pub struct Snap {
    pub position: Position,
    pub at: Point,
    pub metres: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct StopPoint {
    pub stop: PlaceId,
    pub at: Point,
}

#[derive(Clone, Copy, Debug)]
pub struct NearStop {
    pub stop: PlaceId,
    pub metres: f64,
}

/// A point with its ways into the network.
#[derive(Clone, Debug)]
pub struct SnappedPoint {
    pub at: Point,
    /// By layer.
    pub snaps: [Option<Snap>; 3],
    /// Where there are no streets: the stops within reach.
    pub stops: Vec<NearStop>,
}

/// How well a link serves as the end of a trip in a layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Unusable,
    /// A bicycle must be pushed there, or at times no car may drive there.
    Poor,
    Good,
}

/// A good link is taken over a poor one if it is no more than this farther away.
const BETTER_FIT_METRES: f64 = 250.0;

#[derive(Debug)]
pub struct SnapIndex {
    space: Space,
    /// Metres to a unit of each coordinate, near the network's middle.
    scale: [f64; 2],
    pieces: RTree<Piece>,
    stops: RTree<GeomWithData<[f64; 2], StopPoint>>,
    /// By layer, then by road.
    connectivity: Vec<Vec<Connectivity>>,
    /// By link, then by layer.
    fits: Vec<[Fit; 3]>,
    /// By link.
    has_kerb: Vec<bool>,
    has_streets: bool,
    /// How far from the network a point may lie, in metres.
    pub reach: f64,
}

impl SnapIndex {
    pub fn new(streets: &Streets, turns: &[Turn], hours: &[RoadHours], stops: &[StopPoint], reach: f64) -> SnapIndex {
        let points = streets.junctions.iter().map(|junction| junction.at).chain(stops.iter().map(|stop| stop.at));
        let mut latitudes: Vec<f64> = points.map(|point| point.y).collect();
        latitudes.sort_unstable_by(f64::total_cmp);
        let middle = latitudes.get(latitudes.len() / 2).copied().unwrap_or_default();
        let scale = streets.space.metres_per_unit(Point { x: 0.0, y: middle });
        let flat = |point: Point| [point.x * scale[0], point.y * scale[1]];
        let connectivity_of = |layer: &Layer| {
            let onward = match layer {
                Layer::Street => {
                    Rows::group(2 * streets.links.len(), turns.iter().map(|turn| (turn.from.index(), turn.to)))
                }
                _ => free_turns(streets, *layer),
            };
            classify_roads(streets, |road| streets.access(road, *layer), &onward)
        };
        let (connectivity, pieces): (Vec<_>, _) = rayon::join(
            || Layer::ALL.par_iter().map(connectivity_of).collect(),
            || RTree::bulk_load(pieces(streets, flat)),
        );
        let fits = fits(streets, &connectivity, hours);
        let has_streets = fits.as_flattened().iter().any(|fit| *fit > Fit::Unusable);
        let has_kerb = streets.links.iter().map(|link| link.has_kerb).collect();
        let stops = RTree::bulk_load(stops.iter().map(|stop| GeomWithData::new(flat(stop.at), *stop)).collect());
        SnapIndex { space: streets.space, scale, pieces, stops, connectivity, fits, has_kerb, has_streets, reach }
    }

    fn flat(&self, point: Point) -> [f64; 2] {
        [point.x * self.scale[0], point.y * self.scale[1]]
    }

    pub fn has_streets(&self) -> bool {
        self.has_streets
    }

    pub fn zone(&self, road: RoadId, layer: Layer) -> Option<ZoneId> {
        match self.connectivity[layer as usize][road.index()] {
            Connectivity::Zone(zone) => Some(zone),
            _ => None,
        }
    }

    /// The nearest spot within reach that a layer can both get to and leave.
    fn snap(&self, point: Point, layer: Layer) -> Option<Snap> {
        self.within_reach(point, layer, |link| self.is_usable(link, layer))
    }

    /// The same among the roads that are open to all, for a place that many trips pass through.
    pub fn snap_public(&self, point: Point, layer: Layer) -> Option<Snap> {
        let is_main = |road: &RoadId| self.connectivity[layer as usize][road.index()] == Connectivity::Main;
        self.within_reach(point, layer, |link| link.roads().iter().any(is_main))
    }

    /// How many metres a point lies from a layer, however many that is.
    pub fn gap(&self, point: Point, layer: Layer) -> Option<f64> {
        self.nearest(point, f64::INFINITY, |link| self.is_usable(link, layer)).map(|snap| snap.metres)
    }

    /// A link with no kerb is taken only where there is no other.
    fn within_reach(&self, point: Point, layer: Layer, accepts: impl Fn(LinkId) -> bool) -> Option<Snap> {
        let has_kerb = |link: LinkId| self.has_kerb[link.index()] && accepts(link);
        let Some(nearest) = self.nearest(point, self.reach, has_kerb) else {
            return self.nearest(point, self.reach, accepts);
        };
        let is_good = |link: LinkId| self.fits[link.index()][layer as usize] == Fit::Good;
        if is_good(nearest.position.link) {
            return Some(nearest);
        }
        let reach = self.reach.min(nearest.metres + BETTER_FIT_METRES);
        self.nearest(point, reach, |link| is_good(link) && has_kerb(link)).or(Some(nearest))
    }

    fn is_usable(&self, link: LinkId, layer: Layer) -> bool {
        self.fits[link.index()][layer as usize] > Fit::Unusable
    }

    fn nearest(&self, point: Point, reach: f64, accepts: impl Fn(LinkId) -> bool) -> Option<Snap> {
        let flat = self.flat(point);
        let near = self.pieces.nearest_neighbor_iter_with_distance_2(flat);
        let (piece, _) =
            near.take_while(|(_, squared)| *squared <= reach * reach).find(|(piece, _)| accepts(piece.data.link))?;
        let line = piece.geom();
        let LinkShares { link, start, end } = piece.data;
        let [dx, dy] = [line.to[0] - line.from[0], line.to[1] - line.from[1]];
        let along = ((flat[0] - line.from[0]) * dx + (flat[1] - line.from[1]) * dy) / (dx * dx + dy * dy);
        let along = if along.is_finite() { along.clamp(0.0, 1.0) } else { 0.0 };
        let at =
            Point { x: (line.from[0] + dx * along) / self.scale[0], y: (line.from[1] + dy * along) / self.scale[1] };
        let share = (start + (end - start) * along as f32).clamp(0.0, 1.0);
        Some(Snap { position: Position { link, share }, at, metres: self.space.metres(point, at) })
    }

    /// The stops in order of their distance from a point.
    pub fn stops_near(&self, point: Point) -> impl Iterator<Item = NearStop> {
        let nearest_first = self.stops.nearest_neighbor_iter(self.flat(point)).map(|found| found.data);
        nearest_first.map(move |StopPoint { stop, at }| NearStop { stop, metres: self.space.metres(point, at) })
    }

    /// A point's ways into the network, or else how many metres it lies from the nearest street, or stop.
    pub fn snapped(&self, at: Point) -> Result<SnappedPoint, f64> {
        let snaps = Layer::ALL.map(|layer| self.snap(at, layer));
        let mut stops = Vec::new();
        if !self.has_streets {
            stops.extend(self.stops_near(at).take_while(|stop| stop.metres <= self.reach));
        }
        if snaps.iter().any(Option::is_some) || !stops.is_empty() {
            return Ok(SnappedPoint { at, snaps, stops });
        }
        let street =
            self.nearest(at, f64::INFINITY, |link| Layer::ALL.iter().any(|layer| self.is_usable(link, *layer)));
        Err(street
            .map(|snap| snap.metres)
            .or_else(|| Some(self.stops_near(at).next()?.metres))
            .unwrap_or(f64::INFINITY))
    }
}

/// By link, then by layer. `connectivity` is by layer, then by road.
fn fits(streets: &Streets, connectivity: &[Vec<Connectivity>], hours: &[RoadHours]) -> Vec<[Fit; 3]> {
    let closing = hours.iter().filter(|hours| hours.layer == Layer::Street && !hours.closed.is_empty());
    let closing: FxHashSet<RoadId> = closing.map(|hours| hours.road).collect();
    let fit = |road: RoadId, layer: Layer| match layer {
        _ if connectivity[layer as usize][road.index()] == Connectivity::Apart => Fit::Unusable,
        Layer::Bicycle if streets.link(road).is_pushed[road.direction()] => Fit::Poor,
        Layer::Street if closing.contains(&road) => Fit::Poor,
        _ => Fit::Good,
    };
    let of_link = |road: RoadId| Layer::ALL.map(|layer| fit(road, layer).max(fit(road.reversed(), layer)));
    streets.roads().step_by(2).map(of_link).collect()
}

fn pieces(streets: &Streets, flat: impl Fn(Point) -> [f64; 2]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for link in (0..streets.links.len()).map(LinkId::new).filter(|link| !streets.links[link.index()].is_ferry) {
        let course = streets.course(RoadId::of(link, false));
        let total = streets.space.length(&course).max(f64::MIN_POSITIVE);
        let mut passed = 0.0;
        for pair in course.windows(2) {
            let start = passed / total;
            passed += streets.space.metres(pair[0], pair[1]);
            pieces.push(GeomWithData::new(
                Line::new(flat(pair[0]), flat(pair[1])),
                LinkShares { link, start: start as f32, end: (passed / total) as f32 },
            ));
        }
    }
    pieces
}
