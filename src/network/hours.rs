//! Ways and turns that are closed at certain hours.
//!
//! A car is judged as it comes to a road or a turn, and may wait for it to open. A walker or a cyclist is judged as
//! the trip sets out, so that walks still do not depend on the time at which they start.

use rustc_hash::FxHashMap;

use super::connectivity::{Connectivity, classify_roads, main_junctions};
use super::streets::{Access, Layer, Movement, Position, RoadId, Streets};
use crate::base::{Lazy, Time, Window};

/// A spot that is nearer than this to a junction is at it.
pub(super) const AT_JUNCTION_METRES: f64 = 1.0;

#[derive(Clone, Debug)]
pub struct RoadHours {
    pub road: RoadId,
    pub layer: Layer,
    /// In order, and apart from each other, as are all windows here.
    pub closed: Vec<Window>,
    /// When it is open only to trips that start or end on or behind such roads.
    pub local_only: Vec<Window>,
}

/// Which hours a trip heeds. Most paths meet none, so a search first goes without.
#[derive(Clone, Copy, Debug, Default)]
pub struct HeededHours {
    pub by_car: bool,
    /// The moment at which the ways of walkers and cyclists are judged.
    pub on_foot: Option<Time>,
}

#[derive(Debug, Default)]
pub struct Hours {
    /// By layer.
    roads: [FxHashMap<RoadId, RoadHours>; 3],
    turns: FxHashMap<Movement, Vec<Window>>,
    /// By layer.
    zones: [Lazy<Zones>; 3],
}

/// With the roads that have hours taken for private ones.
#[derive(Debug)]
struct Zones {
    /// By road.
    connectivity: Vec<Connectivity>,
    /// By junction.
    on_main: Vec<bool>,
}

/// The first moment from `time` on that lies in none of the windows.
fn past(windows: &[Window], time: Time) -> Time {
    windows.iter().find(|window| window.contains(time)).map_or(time, |window| window.end)
}

impl Hours {
    pub(super) fn new(roads: Vec<RoadHours>) -> Hours {
        let mut hours = Hours::default();
        for road in roads {
            hours.roads[road.layer as usize].insert(road.road, road);
        }
        hours
    }

    pub(super) fn close_turn(&mut self, movement: Movement, windows: impl Iterator<Item = Window>) {
        let joined = Window::union(windows);
        if !joined.is_empty() {
            self.turns.insert(movement, joined);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.turns.is_empty() && self.roads.iter().all(FxHashMap::is_empty)
    }

    #[inline]
    /// The moments at which any way or turn of some layers closes or opens, in order.
    pub(super) fn changes(&self, layers: &[Layer]) -> Vec<Time> {
        let roads = layers.iter().flat_map(|layer| self.roads[*layer as usize].values());
        let turns = self.turns.values().flatten().filter(|_| layers.contains(&Layer::Street));
        let windows = roads.flat_map(|road| road.closed.iter().chain(&road.local_only)).chain(turns);
        let mut changes: Vec<Time> = windows.flat_map(|window| [window.start, window.end]).collect();
        changes.sort_unstable();
        changes.dedup();
        changes
    }

    /// Whether a road is at times open only to local trips.
    pub(super) fn is_ever_local(&self, streets: &Streets, road: RoadId, layer: Layer) -> bool {
        self.of(streets, road, layer).is_some_and(|hours| !hours.local_only.is_empty())
    }

    /// Whether a trip with these `ends` is local to such a road.
    pub(super) fn admits(
        &self,
        streets: &Streets,
        road: RoadId,
        layer: Layer,
        mut ends: impl Iterator<Item = Position>,
    ) -> bool {
        self.of(streets, road, layer).is_some_and(|hours| ends.any(|end| self.is_local(streets, hours, end)))
    }

    fn of(&self, streets: &Streets, road: RoadId, layer: Layer) -> Option<&RoadHours> {
        let roads = &self.roads[layer as usize];
        if roads.is_empty() { None } else { roads.get(&streets.original(road)) }
    }

    /// Whether a road has any, or else the turn from it `onto` another.
    #[inline]
    pub(super) fn bind(&self, streets: &Streets, road: RoadId, layer: Layer, onto: Option<RoadId>) -> bool {
        self.of(streets, road, layer).is_some()
            || onto.is_some_and(|to| !self.turns.is_empty() && self.turns.contains_key(&Movement { from: road, to }))
    }

    /// When one who comes to a road at `time` may enter it. `ends` are where the trip's points meet the layer.
    pub(super) fn opening(
        &self,
        streets: &Streets,
        road: RoadId,
        layer: Layer,
        ends: impl Iterator<Item = Position> + Clone,
        mut time: Time,
    ) -> Time {
        let Some(hours) = self.of(streets, road, layer) else { return time };
        loop {
            let mut open = past(&hours.closed, time);
            let open_to_all = past(&hours.local_only, open);
            if open_to_all > open && !ends.clone().any(|end| self.is_local(streets, hours, end)) {
                open = open_to_all;
            }
            if std::mem::replace(&mut time, open) == open {
                return open;
            }
        }
    }

    pub(super) fn turn_opening(&self, movement: Movement, time: Time) -> Time {
        self.turns.get(&movement).map_or(time, |closed| past(closed, time))
    }

    /// Whether a spot lies in a road's zone. One at a junction of the main network lies in none.
    fn is_local(&self, streets: &Streets, &RoadHours { road, layer, .. }: &RoadHours, end: Position) -> bool {
        let Zones { connectivity, on_main } =
            self.zones[layer as usize].get_or_init(|| self.find_zones(streets, layer));
        let is_at_main = |own: &RoadId| {
            on_main[streets.tail(*own).index()]
                && f64::from(end.along(*own)) * streets.link(*own).metres < AT_JUNCTION_METRES
        };
        let is_in_zone = |own: &RoadId| connectivity[own.index()] == connectivity[road.index()];
        end.link.roads().iter().any(is_in_zone) && !end.link.roads().iter().any(is_at_main)
    }

    fn find_zones(&self, streets: &Streets, layer: Layer) -> Zones {
        let access = |road| {
            let most = if self.of(streets, road, layer).is_some() { Access::Private } else { Access::Yes };
            streets.access(road, layer).min(most)
        };
        let connectivity = classify_roads(streets, access, None);
        let on_main = main_junctions(streets, |road| connectivity[road.index()] == Connectivity::MAIN);
        Zones { connectivity, on_main }
    }
}
