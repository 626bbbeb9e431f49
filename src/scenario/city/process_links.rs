//! The process links of a city: from stops and lots to the streets, and between stops that no street joins.

use super::options::City;
use super::places::FeedStops;
use crate::formats::gtfs::Siting;
use crate::formats::{InputLog, Skipped, quoted};
use crate::network::{
    Classes, Connector, Description, Layer, NearStop, Place, PlaceId, PlaceKind, SnapIndex, Space, Station, StopPoint,
};

/// A stop that is farther than this from a street is joined in a straight line to the stops around it.
const NEAR_METRES: f64 = 200.0;
/// Of the stops that are near one, or in its station, it is joined to the nearest so many.
const MAX_NEIGHBOURS: usize = 32;

struct Joiner<'a> {
    description: &'a mut Description,
    snap_index: &'a SnapIndex,
    /// By stop: whether any line calls there.
    is_served: Vec<bool>,
    sitings: &'a [Siting],
    max_transfer_walk: f64,
}

/// At first, the description's places are the stops.
pub fn join(
    description: &mut Description,
    feeds: &[FeedStops],
    sitings: &[Siting],
    lots: Vec<Place>,
    city: &City,
    log: &InputLog,
) {
    let reach = city.max_snap;
    let mut is_served = vec![false; description.places.len()];
    for call in description.transit.lines.iter().flat_map(|line| &line.calls) {
        is_served[call.stop.index()] = true;
    }
    let served: Vec<PlaceId> = (0..is_served.len())
        .map(PlaceId::new)
        .filter(|stop| leads_to_rides(sitings[stop.index()], is_served[stop.index()]))
        .collect();
    let turns = description.turns.as_deref().unwrap_or_default();
    let points: Vec<_> =
        served.iter().map(|&stop| StopPoint { stop, at: description.places[stop.index()].at }).collect();
    let snap_index = SnapIndex::new(&description.streets, turns, &description.hours, &points, reach);

    let mut joiner =
        Joiner { description, snap_index: &snap_index, is_served, sitings, max_transfer_walk: city.max_transfer_walk };
    let beyond_streets = joiner.join_stops();
    if beyond_streets > 0 && snap_index.has_streets() {
        let count = format!("{beyond_streets} of {} stops are more than {reach} m from any street", served.len());
        log.warn(format!("{count}, and serve only for changing vehicles"));
    }
    for station in feeds.iter().flat_map(|feed| &feed.stations) {
        joiner.join_platforms(station);
    }
    let mut skipped = Skipped::default();
    for lot in lots {
        if joiner.join_lot(&lot).is_none() {
            let example = || format!("{} at {},{}", quoted(&lot.id.to_string()), lot.at.y, lot.at.x);
            skipped.add("no street or no path within reach", example);
        }
    }
    skipped.warn(log, "park-and-ride", "lot");

    description.connectors.sort_by_key(|connector| (connector.from, connector.to, connector.time));
    description.connectors.dedup_by_key(|connector| (connector.from, connector.to));
    description.snap_index = Some(snap_index);
}

/// Whether one comes to a stop from the street in order to ride.
fn leads_to_rides(siting: Siting, is_served: bool) -> bool {
    siting == Siting::Entrance || (siting == Siting::OnStreet && is_served)
}

impl Joiner<'_> {
    /// Gives the number of served stops that no street is near.
    fn join_stops(&mut self) -> usize {
        let mut beyond_streets = 0;
        for stop in (0..self.is_served.len()).map(PlaceId::new) {
            let siting = self.sitings[stop.index()];
            if !matches!(siting, Siting::OnStreet | Siting::Entrance) {
                continue;
            }
            let is_served = leads_to_rides(siting, self.is_served[stop.index()]);
            let gap = self.join_stop(stop, is_served);
            beyond_streets += usize::from(gap.is_none() && is_served);
            if gap.is_none_or(|metres| metres > NEAR_METRES) {
                let most = self.max_transfer_walk;
                let near = self.snap_index.stops_near(self.place(stop).at).take_while(|other| other.metres <= most);
                for NearStop { stop: other, .. } in near.take(MAX_NEIGHBOURS) {
                    self.connect(stop, other);
                }
            }
        }
        beyond_streets
    }

    fn join_platforms(&mut self, station: &Station) {
        let sitings = self.sitings;
        let open = station.platforms.iter().copied().filter(|stop| sitings[stop.index()] != Siting::Enclosed);
        let mut served: Vec<PlaceId> = open.clone().filter(|stop| self.is_served[stop.index()]).collect();
        for platform in open {
            served.sort_by_cached_key(|other| self.metres(platform, *other).to_bits());
            for &other in served.iter().take(MAX_NEIGHBOURS) {
                self.connect(platform, other);
            }
        }
    }

    fn place(&self, place: PlaceId) -> &Place {
        &self.description.places[place.index()]
    }

    fn metres(&self, a: PlaceId, b: PlaceId) -> f64 {
        Space::Globe.metres(self.place(a).at, self.place(b).at)
    }

    fn add(&mut self, place: Place) -> PlaceId {
        self.description.places.push(place);
        PlaceId::new(self.description.places.len() - 1)
    }

    /// A walk in a straight line, each way.
    fn connect(&mut self, a: PlaceId, b: PlaceId) {
        if a != b {
            let walk = Connector::both_ways(a, b, self.metres(a, b), self.description.pace.walk);
            self.description.connectors.extend(walk);
        }
    }

    /// Joins a place to the nearest public way of a layer, and gives the distance.
    fn join_to(&mut self, place: PlaceId, layer: Layer, kind: PlaceKind) -> Option<f64> {
        let snap = self.snap_index.snap_public(&self.description.streets, self.place(place).at, layer)?;
        let kerb = self.add(Place { kind, at: snap.at, position: Some(snap.position), ..self.place(place).clone() });
        self.connect(place, kerb);
        Some(snap.metres)
    }

    /// A stop that is served also gets a lot at the kerb, where a traveller can be set down or leave a car.
    fn join_stop(&mut self, stop: PlaceId, is_served: bool) -> Option<f64> {
        if is_served {
            self.join_to(stop, Layer::Street, PlaceKind::Lot { park_and_ride: false, classes: Classes::ALL });
        }
        self.join_to(stop, Layer::Walk, PlaceKind::Location)
    }

    fn join_lot(&mut self, lot: &Place) -> Option<f64> {
        self.snap_index.snap_public(&self.description.streets, lot.at, Layer::Walk)?;
        let entrance = self.snap_index.snap_public(&self.description.streets, lot.at, Layer::Street)?;
        let lot = self.add(Place { position: Some(entrance.position), ..lot.clone() });
        self.join_to(lot, Layer::Walk, PlaceKind::Location)
    }
}
