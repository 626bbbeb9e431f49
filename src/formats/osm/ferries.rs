//! Ferry ways. Cars and bicycles cross by their links, after half an interval's wait. Walkers cross by a line, which
//! leaves each end at every interval.

use rustc_hash::{FxHashMap, FxHashSet};

use super::extract::OsmWay;
use super::streets::links_of;
use super::tags::Ferry;
use crate::base::{Duration, Id, Letter, Time};
use crate::network::{
    Access, Call, Junction, JunctionId, Layer, Line, Link, LinkId, Place, PlaceId, PlaceKind, Point, RoadId, Run,
    Streets,
};

/// As late as a feed's runs of the next day.
const LAST_DEPARTURE: Time = Time::from_seconds(28 * 3600);

/// Its stops are numbered from 0.
#[derive(Default)]
pub struct Ferries {
    pub stops: Vec<Place>,
    /// By stop: whether it is ashore. At another, one way only goes on as the next.
    pub is_landing: Vec<bool>,
    pub lines: Vec<Line>,
}

struct Builder<'a> {
    streets: &'a Streets,
    ashore: &'a FxHashSet<JunctionId>,
    stops: FxHashMap<JunctionId, PlaceId>,
    ferries: Ferries,
}

/// Also gives the ferries' links their times.
pub fn build(streets: &mut Streets, ways: &[OsmWay]) -> Ferries {
    let crossings: Vec<(&OsmWay, Ferry)> =
        ways.iter().filter_map(|way| Some((way, **way.rules.ferry.as_ref()?))).collect();
    if crossings.is_empty() {
        return Ferries::default();
    }
    let afloat: FxHashSet<JunctionId> =
        streets.links.iter().filter(|link| link.is_ferry).flat_map(|link| link.ends).collect();
    let ends_on_land = streets.links.iter().filter(|link| !link.is_ferry).flat_map(|link| link.ends);
    let ashore: FxHashSet<JunctionId> = ends_on_land.filter(|end| afloat.contains(end)).collect();
    for (way, ferry) in &crossings {
        let links = links_of(streets, way.id);
        share_out(ferry.duration, &mut streets.links[links]);
    }
    let mut builder = Builder { streets, ashore: &ashore, stops: FxHashMap::default(), ferries: Ferries::default() };
    for (way, ferry) in &crossings {
        builder.add_lines(way, ferry.interval);
    }
    let ferries = builder.ferries;
    for (way, ferry) in &crossings {
        let links = links_of(streets, way.id);
        for (link, direction) in
            links.clone().next().zip(links.last()).into_iter().flat_map(|(first, last)| [(first, 0), (last, 1)])
        {
            let link = &mut streets.links[link];
            if ashore.contains(&link.ends[direction]) {
                link.free_flow[direction] += Duration::from_ticks(ferry.interval.ticks() / 2);
            }
        }
    }
    ferries
}

fn share_out(duration: Option<Duration>, links: &mut [Link]) {
    let metres: f64 = links.iter().map(|link| link.metres).sum();
    let Some(duration) = duration.filter(|_| metres > 0.0) else { return };
    for link in links {
        link.free_flow = [Duration::from_fractional_seconds(duration.fractional_seconds() * link.metres / metres); 2];
    }
}

impl Builder<'_> {
    fn add_lines(&mut self, way: &OsmWay, interval: Duration) {
        let streets = self.streets;
        let links = links_of(streets, way.id).map(LinkId::new);
        let forward: Vec<RoadId> = links.clone().map(|link| RoadId::of(link, false)).collect();
        let backward: Vec<RoadId> = links.rev().map(|link| RoadId::of(link, true)).collect();
        for (direction, mut roads) in [forward, backward].into_iter().enumerate() {
            roads.retain(|road| streets.access(*road, Layer::Walk) == Access::Yes);
            let closures = way.rules.closures.as_ref().map(|closures| &closures[Layer::Walk as usize][direction]);
            let closed = closures.into_iter().flat_map(|closures| closures.closed.iter().chain(&closures.local_only));
            let departures = (0..=LAST_DEPARTURE.ticks()).step_by(interval.ticks() as usize).map(Time::from_ticks);
            let departures: Vec<Time> =
                departures.filter(|time| !closed.clone().any(|window| window.contains(*time))).collect();
            for stretch in
                roads.chunk_by(|a, b| streets.head(*a) == streets.tail(*b)).filter(|_| !departures.is_empty())
            {
                self.add_line(way, stretch, &departures);
            }
        }
    }

    /// It calls at its ends, and wherever it comes ashore.
    fn add_line(&mut self, way: &OsmWay, roads: &[RoadId], departures: &[Time]) {
        let streets = self.streets;
        let id = Id::from(&*format!("way/{}", way.id));
        let mut line = Line::new(id.clone(), way.name.clone(), Letter::FERRY);
        line.bars_bicycles = roads.iter().any(|road| streets.access(*road, Layer::Bicycle) == Access::No);
        let mut offsets = vec![Duration::ZERO];
        for hop in roads.chunk_by(|road, _| !self.ashore.contains(&streets.head(*road))) {
            let mut bends: Vec<Point> = hop.iter().flat_map(|road| streets.course(*road).split_off(1)).collect();
            bends.pop();
            line.calls.push(self.call(streets.tail(hop[0]), bends));
            let crossing = hop.iter().map(|road| streets.link(*road).free_flow[road.direction()]);
            offsets.push(crossing.fold(offsets[offsets.len() - 1], |sum, time| sum + time));
        }
        line.calls.push(self.call(streets.head(roads[roads.len() - 1]), Vec::new()));
        let run = |start: &Time| Run::new(id.clone(), offsets.iter().map(|offset| [*start + *offset; 2]).collect());
        line.runs = departures.iter().map(run).collect();
        self.ferries.lines.push(line);
    }

    fn call(&mut self, junction: JunctionId, bends: Vec<Point>) -> Call {
        let Ferries { stops, is_landing, .. } = &mut self.ferries;
        let stop = *self.stops.entry(junction).or_insert_with(|| {
            let Junction { id, at } = &self.streets.junctions[junction.index()];
            stops.push(Place {
                id: Id::from(&*format!("node/{id}")),
                name: None,
                kind: PlaceKind::Stop,
                at: *at,
                position: None,
            });
            is_landing.push(self.ashore.contains(&junction));
            PlaceId::new(stops.len() - 1)
        });
        Call { stop, can_board: true, can_alight: true, zone: 0, bends }
    }
}
