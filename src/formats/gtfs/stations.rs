//! The ways within stations, and into them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::stops::{LocationType, Stops};
use crate::base::{Duration, Rows, UnionFind};
use crate::network::{Connector, Line, PlaceId, RideFilter, Station, TransferRule};

/// Without pathways, a platform is joined to the nearest so many of its station's entrances.
const MAX_ENTRANCES: usize = 32;
/// Past this many places, the pathways from a platform are not followed.
const MAX_STATION_PLACES: usize = 5000;

/// How a stop is joined to what lies outside its feed's own ways.
#[derive(Clone, Copy, PartialEq)]
pub enum Siting {
    /// To the nearest street.
    OnStreet,
    /// The same, and it stands for the platforms behind it.
    Entrance,
    /// Only to its station's entrances and other platforms.
    BehindEntrances,
    /// In no way.
    Enclosed,
}

pub struct Layout {
    /// By place.
    pub sitings: Vec<Siting>,
    pub walks: Vec<Connector>,
    /// They keep the pathways' times between platforms that are also joined to the street.
    pub rules: Vec<TransferRule>,
}

pub fn lay_out(stops: &Stops, mut pathways: Vec<Connector>, lines: &[Line], walk_speed: f64) -> Layout {
    let mut has_pathways = vec![false; stops.places.len()];
    for end in pathways.iter().flat_map(|pathway| [pathway.from, pathway.to]) {
        has_pathways[end.index()] = true;
    }
    for area in stops.all().filter(|place| stops.kind(*place) == LocationType::BoardingArea) {
        if let Some(platform) = stops.get(&stops.locations[area.index()].parent).filter(|_| has_pathways[area.index()])
        {
            pathways.extend(Connector::both_ways(area, platform, stops.metres(area, platform), walk_speed));
            has_pathways[platform.index()] = true;
        }
    }
    let is_entrance = |place: &PlaceId| stops.kind(*place) == LocationType::Entrance;
    let mut joined = UnionFind::new(stops.places.len());
    for pathway in &pathways {
        joined.join(pathway.from.index(), pathway.to.index());
    }
    let with_entrance: FxHashSet<usize> =
        stops.all().filter(is_entrance).map(|place| joined.find(place.index())).collect();
    let siting = |place: PlaceId| match stops.kind(place) {
        LocationType::Entrance if has_pathways[place.index()] => Siting::Entrance,
        LocationType::Entrance | LocationType::Node | LocationType::BoardingArea => Siting::Enclosed,
        _ if stops.locations[place.index()].is_on_street => Siting::OnStreet,
        _ if with_entrance.contains(&joined.find(place.index())) => Siting::Enclosed,
        _ => Siting::OnStreet,
    };
    let mut layout = Layout { sitings: stops.all().map(siting).collect(), walks: Vec::new(), rules: Vec::new() };
    let mut entrances = vec![Vec::new(); stops.stations.len()];
    for entrance in stops.all().filter(|place| is_entrance(place) && stops.locations[place.index()].is_placed) {
        if let Some(station) = stops.station(&stops.locations[entrance.index()].parent) {
            entrances[station].push(entrance);
        }
    }
    let served: FxHashSet<PlaceId> = lines.iter().flat_map(|line| &line.calls).map(|call| call.stop).collect();
    let leaving = Rows::group(stops.places.len(), pathways.iter().map(|pathway| (pathway.from.index(), *pathway)));
    for (Station { platforms, .. }, entrances) in stops.stations.iter().zip(entrances) {
        if !platforms.iter().any(|platform| has_pathways[platform.index()]) {
            layout.add_entrances(stops, platforms, entrances, walk_speed);
            continue;
        }
        for idle in platforms.iter().filter(|platform| !served.contains(platform) && !has_pathways[platform.index()]) {
            layout.sitings[idle.index()] = Siting::Enclosed;
        }
        let served: Vec<PlaceId> = platforms.iter().copied().filter(|platform| served.contains(platform)).collect();
        layout.keep_times(&served, &leaving);
    }
    layout.walks.extend(pathways);
    layout
}

impl Layout {
    /// For a station with no pathways.
    fn add_entrances(&mut self, stops: &Stops, platforms: &[PlaceId], mut entrances: Vec<PlaceId>, walk_speed: f64) {
        for &platform in platforms.iter().filter(|platform| !stops.locations[platform.index()].is_on_street) {
            entrances.sort_by_cached_key(|entrance| stops.metres(platform, *entrance).to_bits());
            for &entrance in entrances.iter().take(MAX_ENTRANCES) {
                self.walks.extend(Connector::both_ways(
                    platform,
                    entrance,
                    stops.metres(platform, entrance),
                    walk_speed,
                ));
                self.sitings[entrance.index()] = Siting::Entrance;
                self.sitings[platform.index()] = Siting::BehindEntrances;
            }
        }
    }

    fn keep_times(&mut self, platforms: &[PlaceId], leaving: &Rows<Connector>) {
        let any_ride = |stop| RideFilter { stop, route: None, run: None };
        let is_open = |platform: &&PlaceId| self.sitings[platform.index()] == Siting::OnStreet;
        let times: FxHashMap<PlaceId, _> =
            platforms.iter().filter(is_open).map(|from| (*from, times_from(*from, leaving))).collect();
        for &from in platforms.iter().filter(is_open) {
            let others = platforms.iter().filter(is_open).filter(|to| **to != from);
            let rule = |to: &PlaceId| {
                // The way back by the street is no quicker than a one-way pathway.
                let time = times[&from].get(to).or(times[to].get(&from))?;
                Some(TransferRule { from: any_ride(from), to: any_ride(*to), minimum: Some(*time) })
            };
            self.rules.extend(others.filter_map(rule));
        }
    }
}

/// By Dijkstra's search.
fn times_from(start: PlaceId, leaving: &Rows<Connector>) -> FxHashMap<PlaceId, Duration> {
    let mut times = FxHashMap::default();
    let mut queue = BinaryHeap::from([Reverse((Duration::ZERO, start))]);
    while let Some(Reverse((time, place))) = queue.pop().filter(|_| times.len() < MAX_STATION_PLACES) {
        if let Entry::Vacant(unknown) = times.entry(place) {
            unknown.insert(time);
            queue.extend(leaving[place.index()].iter().map(|pathway| Reverse((time + pathway.time, pathway.to))));
        }
    }
    times
}
