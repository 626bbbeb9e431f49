//! Travel in straight lines, on a network that has no footways. These are MATSim's rules.
//!
//! A trip's ends are *facilities*. Each is joined to the stops around it, to the other end, and to a link for its vehicle.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::geometry::{Point, Space};
use super::places::PlaceId;
use super::snap_index::{NearStop, StopPoint};
use super::streets::{JunctionId, LinkId, Streets};
use super::vehicle::{Classes, VehicleClass};
use crate::base::{Duration, Rows};

/// How a mode with no network moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beeline {
    /// In metres a second.
    pub speed: f64,
    /// How many times as long as the straight line its ways are.
    pub detour: f64,
}

impl Beeline {
    /// `straight` is in metres.
    pub fn metres(self, straight: f64) -> f64 {
        straight * self.detour
    }

    /// Cut to seconds.
    pub fn time(self, straight: f64) -> Duration {
        Duration::from_seconds((self.metres(straight) / self.speed) as u32)
    }

    /// Rounded up, so that nobody is planned to catch what they would miss.
    pub fn time_to_stop(self, straight: f64) -> Duration {
        Duration::from_seconds((self.metres(straight) / self.speed).ceil() as u32)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct BeelineRules {
    pub walk: Beeline,
    /// `None` where bicycles keep to links.
    pub bicycle: Option<Beeline>,
    /// A walk reaches the stops within so many metres.
    pub search_radius: f64,
    /// Where those are fewer than two, it reaches all that are no more than this beyond the nearest.
    pub extension_radius: f64,
    /// Whether the way from a facility to its own link takes time.
    pub walks_to_links: bool,
}

/// A point, and the link that it belongs to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facility {
    pub at: Point,
    /// Without it, the nearest that cars may use.
    pub link: Option<LinkId>,
}

#[derive(Clone, Debug)]
pub struct Beelines {
    pub rules: BeelineRules,
    stops: RTree<GeomWithData<[f64; 2], PlaceId>>,
    junctions: RTree<GeomWithData<[f64; 2], JunctionId>>,
    /// By junction, in order.
    links: Rows<LinkId>,
    /// Those that some link admits.
    admitted: Classes,
}

impl Beelines {
    /// The `streets` lie on a plane, and have a link. A link is closed to all but its `classes`.
    pub fn new(rules: BeelineRules, streets: &Streets, stops: &[StopPoint]) -> Beelines {
        let links = streets.links.iter().zip((0..).map(LinkId::new));
        let at_ends = links.flat_map(|(link, id)| link.ends.map(|end| (end.index(), id)));
        let junctions = streets.junctions.iter().zip((0..).map(JunctionId::new));
        Beelines {
            rules,
            stops: RTree::bulk_load(stops.iter().map(|stop| GeomWithData::new(flat(stop.at), stop.stop)).collect()),
            junctions: RTree::bulk_load(
                junctions.map(|(junction, id)| GeomWithData::new(flat(junction.at), id)).collect(),
            ),
            links: Rows::group(streets.junctions.len(), at_ends),
            admitted: streets.links.iter().fold(Classes::NONE, |all, link| all | link.classes),
        }
    }

    /// In the order of their ids.
    pub fn stops_within(&self, at: Point, metres: f64) -> Vec<NearStop> {
        // The square of a distance that was itself a root may fall short of it.
        let found = self.stops.locate_within_distance(flat(at), metres * metres * (1.0 + 1e-12));
        let mut stops: Vec<NearStop> =
            found.map(|stop| NearStop { stop: stop.data, metres: distance(at, *stop.geom()) }).collect();
        stops.sort_unstable_by_key(|near| near.stop);
        stops
    }

    /// Those that a trip's first or last way reaches, by a mode that is as quick as `beeline`.
    pub fn stops_for(&self, at: Point, beeline: Beeline) -> Vec<NearStop> {
        let BeelineRules { walk, search_radius, extension_radius, .. } = self.rules;
        let radius = search_radius * (beeline.speed / beeline.detour) / (walk.speed / walk.detour);
        let near = self.stops_within(at, radius);
        match self.stops.nearest_neighbor_iter(flat(at)).next().filter(|_| near.len() < 2) {
            Some(nearest) => self.stops_within(at, distance(at, *nearest.geom()) + extension_radius),
            None => near,
        }
    }

    /// The link that a facility belongs to.
    pub fn link_of(&self, streets: &Streets, facility: Facility) -> LinkId {
        let nearest = || self.link_for(streets, facility, VehicleClass::Solo);
        facility.link.or_else(nearest).or_else(|| self.nearest(streets, facility.at, |_| true)).unwrap_or_default()
    }

    /// The link at which a vehicle starts or ends: the facility's own, unless that is closed to it.
    pub fn link_for(&self, streets: &Streets, facility: Facility, class: VehicleClass) -> Option<LinkId> {
        let is_open = |link: LinkId| streets.links[link.index()].classes.contains(class);
        let of_cars = || self.link_for(streets, facility, VehicleClass::Solo);
        let own = facility.link.or_else(|| (class != VehicleClass::Solo).then(of_cars).flatten());
        let nearest = || self.admitted.contains(class).then(|| self.nearest(streets, facility.at, is_open)).flatten();
        own.filter(|link| is_open(*link)).or_else(nearest)
    }

    /// The closest of the links at the closest junction.
    fn nearest(&self, streets: &Streets, at: Point, accepts: impl Fn(LinkId) -> bool) -> Option<LinkId> {
        let gap = |link: &LinkId| Space::Plane.metres(at, nearest_point(streets, *link, at));
        self.junctions.nearest_neighbor_iter(flat(at)).find_map(|junction| {
            let links = self.links[junction.data.index()].iter().copied();
            links.filter(|link| accepts(*link)).min_by(|a, b| gap(a).total_cmp(&gap(b)))
        })
    }
}

/// On the straight line between a link's ends.
pub fn nearest_point(streets: &Streets, link: LinkId, at: Point) -> Point {
    let [tail, head] = streets.links[link.index()].ends.map(|end| streets.junctions[end.index()].at);
    let (east, north) = (head.x - tail.x, head.y - tail.y);
    let along = ((at.x - tail.x) * east + (at.y - tail.y) * north) / (east * east + north * north);
    tail.towards(head, if along.is_finite() { along.clamp(0.0, 1.0) } else { 0.0 })
}

fn flat(point: Point) -> [f64; 2] {
    [point.x, point.y]
}

fn distance(from: Point, [x, y]: [f64; 2]) -> f64 {
    Space::Plane.metres(from, Point { x, y })
}
