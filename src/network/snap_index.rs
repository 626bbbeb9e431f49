//! Snapping: from a point to the nearest spot where each layer can start or end a trip.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashSet;

use super::connectivity::{Connectivity, ZoneId, classify_roads};
use super::geometry::{Point, Space};
use super::hours::RoadHours;
use super::link_index::{LinkIndex, Snap};
use super::places::PlaceId;
use super::streets::{Layer, LinkId, RoadId, Streets, Turn};
use crate::base::Rows;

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

#[derive(Clone, Debug)]
pub struct SnapIndex {
    space: Space,
    links: LinkIndex,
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
        let half = latitudes.len() / 2;
        let middle = if latitudes.is_empty() { 0.0 } else { *latitudes.select_nth_unstable_by(half, f64::total_cmp).1 };
        let scale = streets.space.metres_per_unit(Point { x: 0.0, y: middle });

        let connectivity_of = |layer: &Layer| {
            let listed = turns.iter().map(|turn| (turn.from.index(), turn.to));
            let turns = (*layer == Layer::Street).then(|| Rows::group(2 * streets.links.len(), listed));
            classify_roads(streets, |road| streets.access(road, *layer), turns.as_ref())
        };
        let (connectivity, links): (Vec<_>, _) =
            rayon::join(|| Layer::ALL.par_iter().map(connectivity_of).collect(), || LinkIndex::new(streets, scale));
        let fits = fits(streets, &connectivity, hours);
        let has_streets = fits.as_flattened().iter().any(|fit| *fit > Fit::Unusable);
        let has_kerb = streets.links.iter().map(|link| link.has_kerb).collect();
        let stops = RTree::bulk_load(stops.iter().map(|stop| GeomWithData::new(links.flat(stop.at), *stop)).collect());
        SnapIndex { space: streets.space, links, stops, connectivity, fits, has_kerb, has_streets, reach }
    }

    pub fn has_streets(&self) -> bool {
        self.has_streets
    }

    pub fn zone(&self, road: RoadId, layer: Layer) -> Option<ZoneId> {
        self.connectivity[layer as usize][road.index()].zone()
    }

    /// The nearest spot within reach that a layer can both get to and leave.
    fn snap(&self, streets: &Streets, point: Point, layer: Layer) -> Option<Snap> {
        self.within_reach(streets, point, layer, |link| self.is_usable(link, layer))
    }

    /// The same among the roads that are open to all, for a place that many trips pass through.
    pub fn snap_public(&self, streets: &Streets, point: Point, layer: Layer) -> Option<Snap> {
        let is_main = |road: &RoadId| self.connectivity[layer as usize][road.index()] == Connectivity::MAIN;
        self.within_reach(streets, point, layer, |link| self.is_usable(link, layer) && link.roads().iter().any(is_main))
    }

    /// How many metres a point lies from a layer, however many that is.
    pub fn gap(&self, streets: &Streets, point: Point, layer: Layer) -> Option<f64> {
        self.links.nearest(streets, point, f64::INFINITY, |link| self.is_usable(link, layer)).map(|snap| snap.metres)
    }

    /// A link with no kerb is taken only where there is no other.
    fn within_reach(
        &self,
        streets: &Streets,
        point: Point,
        layer: Layer,
        accepts: impl Fn(LinkId) -> bool,
    ) -> Option<Snap> {
        let has_kerb = |link: LinkId| self.has_kerb[link.index()] && accepts(link);
        let Some(nearest) = self.links.nearest(streets, point, self.reach, has_kerb) else {
            return self.links.nearest(streets, point, self.reach, accepts);
        };
        if self.is_good(nearest.position.link, layer) {
            return Some(nearest);
        }
        let reach = self.reach.min(nearest.metres + BETTER_FIT_METRES);
        self.links.nearest(streets, point, reach, |link| self.is_good(link, layer) && has_kerb(link)).or(Some(nearest))
    }

    fn is_usable(&self, link: LinkId, layer: Layer) -> bool {
        self.fits[link.index()][layer as usize] > Fit::Unusable
    }

    fn is_good(&self, link: LinkId, layer: Layer) -> bool {
        self.fits[link.index()][layer as usize] == Fit::Good
    }

    /// The stops in order of their distance from a point.
    pub fn stops_near(&self, point: Point) -> impl Iterator<Item = NearStop> {
        let nearest_first = self.stops.nearest_neighbor_iter(self.links.flat(point)).map(|found| found.data);
        nearest_first.map(move |StopPoint { stop, at }| NearStop { stop, metres: self.space.metres(point, at) })
    }

    /// A point's ways into the network, or else how many metres it lies from the nearest street, or stop.
    pub fn snapped(&self, streets: &Streets, at: Point) -> Result<SnappedPoint, f64> {
        let serves_any = |link| Layer::ALL.iter().any(|layer| self.is_usable(link, *layer));
        // One link is most often the best for several layers.
        let nearest =
            self.links.nearest(streets, at, self.reach, |link| self.has_kerb[link.index()] && serves_any(link));
        let snaps = Layer::ALL.map(|layer| {
            nearest.filter(|snap| self.is_good(snap.position.link, layer)).or_else(|| self.snap(streets, at, layer))
        });
        let mut stops = Vec::new();
        if !self.has_streets {
            stops.extend(self.stops_near(at).take_while(|stop| stop.metres <= self.reach));
        }
        if snaps.iter().any(Option::is_some) || !stops.is_empty() {
            return Ok(SnappedPoint { at, snaps, stops });
        }
        let street = self.links.nearest(streets, at, f64::INFINITY, serves_any);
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
        _ if connectivity[layer as usize][road.index()] == Connectivity::APART || streets.link(road).is_ferry => {
            Fit::Unusable
        }
        Layer::Bicycle if streets.link(road).is_pushed[road.direction()] => Fit::Poor,
        Layer::Street if closing.contains(&road) => Fit::Poor,
        _ => Fit::Good,
    };
    let of_link = |road: RoadId| Layer::ALL.map(|layer| fit(road, layer).max(fit(road.reversed(), layer)));
    (0..streets.links.len()).into_par_iter().map(|link| of_link(LinkId::new(link).roads()[0])).collect()
}
