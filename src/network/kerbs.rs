//! Snapping: from a point to the nearest spot where each layer can start or end a trip.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::description::{Layer, LinkId, PlaceId, Position, RoadId, Streets, Turn};
use super::geometry::{EARTH_RADIUS, Point, Space};
use super::reach::{self, Standing, ZoneId};
use crate::base::Rows;

/// One straight piece of a link, with the shares of the link at which it starts and ends.
type Piece = GeomWithData<Line<[f64; 2]>, (LinkId, [f32; 2])>;

#[derive(Clone, Copy, Debug)]
pub struct Snap {
    pub position: Position,
    pub at: Point,
    pub metres: f64,
}

/// A point with its ways into the network.
#[derive(Clone, Debug)]
pub struct Anchor {
    pub at: Point,
    /// By layer.
    pub snaps: [Option<Snap>; 3],
    /// Where there are no streets: the stops within reach, and how far each is.
    pub stops: Vec<(PlaceId, f64)>,
}

#[derive(Debug)]
pub struct Kerbs {
    space: Space,
    /// Metres to a unit of each coordinate, near the network's middle.
    scale: [f64; 2],
    pieces: RTree<Piece>,
    stops: RTree<GeomWithData<[f64; 2], (PlaceId, Point)>>,
    /// By layer, then by road.
    standings: Vec<Vec<Standing>>,
    /// By link, then by layer; and whether each layer has any.
    usable: Vec<[bool; 3]>,
    any_usable: [bool; 3],
    /// How far from the network a point may lie, in metres.
    pub reach: f64,
}

impl Kerbs {
    pub fn new(streets: &Streets, turns: &[Turn], stops: &[(PlaceId, Point)], reach: f64) -> Kerbs {
        let points = streets.junctions.iter().map(|junction| junction.at).chain(stops.iter().map(|(_, at)| *at));
        let mut latitudes: Vec<f64> = points.map(|point| point.y).collect();
        latitudes.sort_unstable_by(f64::total_cmp);
        let degree = EARTH_RADIUS.to_radians();
        let scale = match (streets.space, latitudes.get(latitudes.len() / 2)) {
            (Space::Globe, Some(middle)) => [degree * middle.to_radians().cos().max(0.01), degree],
            _ => [1.0, 1.0],
        };
        let flat = |point: Point| [point.x * scale[0], point.y * scale[1]];
        let standings_of = |layer: &Layer| match layer {
            Layer::Street => {
                let listed = turns.iter().map(|turn| (turn.from.index(), turn.to));
                reach::standings(streets, *layer, &Rows::group(2 * streets.links.len(), listed))
            }
            _ => reach::standings(streets, *layer, &reach::free_turns(streets, *layer)),
        };
        let (standings, pieces): (Vec<_>, _) = rayon::join(
            || Layer::ALL.par_iter().map(standings_of).collect(),
            || RTree::bulk_load(pieces(streets, flat)),
        );
        let is_usable = |link: usize, layer: usize| {
            LinkId::new(link).roads().iter().any(|road| standings[layer][road.index()] != Standing::Apart)
        };
        let usable: Vec<[bool; 3]> =
            (0..streets.links.len()).map(|link| [0, 1, 2].map(|layer| is_usable(link, layer))).collect();
        let any_usable = [0, 1, 2].map(|layer| usable.iter().any(|link| link[layer]));
        let stops = RTree::bulk_load(stops.iter().map(|stop| GeomWithData::new(flat(stop.1), *stop)).collect());
        Kerbs { space: streets.space, scale, pieces, stops, standings, usable, any_usable, reach }
    }

    fn flat(&self, point: Point) -> [f64; 2] {
        [point.x * self.scale[0], point.y * self.scale[1]]
    }

    pub fn has_streets(&self) -> bool {
        self.any_usable.contains(&true)
    }

    pub fn zone(&self, road: RoadId, layer: Layer) -> Option<ZoneId> {
        match self.standings[layer as usize][road.index()] {
            Standing::Zone(zone) => Some(zone),
            _ => None,
        }
    }

    /// The nearest spot that a layer can both reach and leave.
    pub fn snap(&self, point: Point, layer: Layer) -> Option<Snap> {
        let wanted = self.any_usable[layer as usize];
        wanted.then(|| self.nearest(point, |link| self.usable[link.index()][layer as usize])).flatten()
    }

    /// The same among the roads that are open to all, for a place that many trips pass through.
    pub fn snap_public(&self, point: Point, layer: Layer) -> Option<Snap> {
        let is_main = |road: &RoadId| self.standings[layer as usize][road.index()] == Standing::Main;
        self.any_usable[layer as usize].then(|| self.nearest(point, |link| link.roads().iter().any(is_main))).flatten()
    }

    fn nearest(&self, point: Point, accepts: impl Fn(LinkId) -> bool) -> Option<Snap> {
        let flat = self.flat(point);
        let piece = self.pieces.nearest_neighbor_iter(flat).find(|piece| accepts(piece.data.0))?;
        let (line, (link, [start, end])) = (piece.geom(), piece.data);
        let [dx, dy] = [line.to[0] - line.from[0], line.to[1] - line.from[1]];
        let along = ((flat[0] - line.from[0]) * dx + (flat[1] - line.from[1]) * dy) / (dx * dx + dy * dy);
        let along = if along.is_finite() { along.clamp(0.0, 1.0) } else { 0.0 };
        let at =
            Point { x: (line.from[0] + dx * along) / self.scale[0], y: (line.from[1] + dy * along) / self.scale[1] };
        let share = (start + (end - start) * along as f32).clamp(0.0, 1.0);
        Some(Snap { position: Position { link, share }, at, metres: self.space.metres(point, at) })
    }

    /// The stops in order of their distance from a point.
    pub fn stops_near(&self, point: Point) -> impl Iterator<Item = (PlaceId, f64)> {
        self.stops
            .nearest_neighbor_iter(self.flat(point))
            .map(move |stop| (stop.data.0, self.space.metres(point, stop.data.1)))
    }

    /// A point's ways into the network, or else how many metres it lies from the nearest street, or stop.
    pub fn anchor(&self, at: Point) -> Result<Anchor, f64> {
        let snaps = Layer::ALL.map(|layer| self.snap(at, layer));
        let mut stops = Vec::new();
        let mut gap = snaps.iter().flatten().map(|snap| snap.metres).fold(f64::INFINITY, f64::min);
        if !self.has_streets() {
            gap = self.stops_near(at).next().map_or(gap, |(_, metres)| metres);
            stops.extend(self.stops_near(at).take_while(|(_, metres)| *metres <= self.reach));
        }
        if gap <= self.reach { Ok(Anchor { at, snaps, stops }) } else { Err(gap) }
    }
}

fn pieces(streets: &Streets, flat: impl Fn(Point) -> [f64; 2]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for link in (0..streets.links.len()).map(LinkId::new).filter(|link| streets.links[link.index()].has_kerb) {
        let course = streets.course(RoadId::of(link, false));
        let (total, mut passed) = (streets.space.length(&course).max(f64::MIN_POSITIVE), 0.0);
        for pair in course.windows(2) {
            let start = passed / total;
            passed += streets.space.metres(pair[0], pair[1]);
            pieces.push(GeomWithData::new(
                Line::new(flat(pair[0]), flat(pair[1])),
                (link, [start as f32, (passed / total) as f32]),
            ));
        }
    }
    pieces
}
