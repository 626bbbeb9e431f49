//! The process links of a city: from stops and lots to the streets, and between stops that no street joins.

use crate::base::Duration;
use crate::formats::error::{Intake, quoted};
use crate::formats::osm::Lot;
use crate::formats::skipped::Skipped;
use crate::formats::spots::FeedStops;
use crate::network::{Classes, Connector, Description, Kerbs, Layer, Place, PlaceId, PlaceKind, Space};

/// A stop that is farther than this from a street is joined in a straight line to the stops within this distance.
const NEAR_METRES: f64 = 200.0;
/// Of the stops that are near one, or in its station, it is joined to the nearest so many.
const MAX_NEIGHBOURS: usize = 32;

struct Joiner<'a> {
    description: &'a mut Description,
    kerbs: &'a Kerbs,
}

/// At first, the description's places are the stops.
pub fn join(description: &mut Description, feeds: &[FeedStops], lots: Vec<Lot>, reach: f64, intake: &Intake) {
    let mut is_served = vec![false; description.places.len()];
    description.transit.lines.iter().flat_map(|line| &line.calls).for_each(|call| is_served[call.stop.index()] = true);
    let stops = description.places.iter().enumerate().map(|(index, stop)| (PlaceId::new(index), stop.at));
    let served: Vec<_> = stops.filter(|(stop, _)| is_served[stop.index()]).collect();
    let kerbs = Kerbs::new(&description.streets, description.turns.as_deref().unwrap_or_default(), &served, reach);
    let (mut joiner, mut beyond_streets) = (Joiner { description, kerbs: &kerbs }, 0);
    for stop in (0..is_served.len()).map(PlaceId::new) {
        let gap = joiner.join_stop(stop, is_served[stop.index()]);
        beyond_streets += usize::from(gap.is_none() && is_served[stop.index()]);
        if gap.is_none_or(|metres| metres > NEAR_METRES) {
            let near = kerbs.stops_near(joiner.place(stop).at).take_while(|(_, metres)| *metres <= NEAR_METRES);
            near.take(MAX_NEIGHBOURS).for_each(|(other, _)| joiner.connect(stop, other));
        }
    }
    for station in feeds.iter().flat_map(|feed| &feed.stations) {
        let mut platforms: Vec<PlaceId> =
            station.platforms.iter().copied().filter(|stop| is_served[stop.index()]).collect();
        for &platform in &station.platforms {
            platforms.sort_by_cached_key(|other| joiner.metres(platform, *other).to_bits());
            platforms.iter().take(MAX_NEIGHBOURS).for_each(|other| joiner.connect(platform, *other));
        }
    }
    if beyond_streets > 0 && kerbs.has_streets() {
        let count = format!("{beyond_streets} of {} stops are more than {reach} m from any street", served.len());
        intake.warn(format!("{count}, and serve only for changing vehicles"));
    }
    let mut skipped = Skipped::default();
    for lot in lots {
        if joiner.join_lot(&lot).is_none() {
            skipped.add("no street or no path within reach", || {
                format!("{} at {},{}", quoted(&lot.id.to_string()), lot.at.y, lot.at.x)
            });
        }
    }
    skipped.warn(intake, "park-and-ride", "lot");
    description.connectors.sort_by_key(|connector| (connector.from, connector.to, connector.time));
    description.connectors.dedup_by_key(|connector| (connector.from, connector.to));
    description.kerbs = Some(kerbs);
}

impl Joiner<'_> {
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
        let metres = self.metres(a, b);
        let time = Duration::from_fractional_seconds(metres / self.description.pace.walk);
        let both = [(a, b), (b, a)].map(|(from, to)| Connector { from, to, time, metres: metres as f32, cents: 0 });
        self.description.connectors.extend(both.into_iter().filter(|_| a != b));
    }

    /// Joins a place to the nearest public way of a layer, and gives the distance.
    fn join_to(&mut self, place: PlaceId, layer: Layer, kind: PlaceKind) -> Option<f64> {
        let snap = self.kerbs.snap_public(self.place(place).at, layer)?;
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

    fn join_lot(&mut self, Lot { id, name, at }: &Lot) -> Option<f64> {
        let (entrance, _) = self.kerbs.snap_public(*at, Layer::Street).zip(self.kerbs.snap_public(*at, Layer::Walk))?;
        let kind = PlaceKind::Lot { park_and_ride: true, classes: Classes::ALL };
        let lot =
            self.add(Place { id: id.clone(), name: name.clone(), kind, at: *at, position: Some(entrance.position) });
        self.join_to(lot, Layer::Walk, PlaceKind::Location)
    }
}
