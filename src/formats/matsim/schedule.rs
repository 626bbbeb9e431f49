//! `transitSchedule.xml`, in versions 1 and 2.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::network::{Network, repeated};
use super::projection::Projection;
use super::xml::{Element, XmlFile, parse_time};
use crate::base::{Duration, Id, Letter, Time};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Unread;
use crate::network::{Beelines, Call, Connector, Line, LinkId, Place, PlaceId, PlaceKind, Run, Space, StopPoint};

/// A `transportMode` is free text. It gets the letter of the first of these that it holds.
const TRANSPORT_MODES: [(&[&str], u8); 7] = [
    (&["trolley"], b'y'),
    (&["bus", "coach"], b'b'),
    (&["tram", "streetcar"], b's'),
    (&["light rail", "light_rail", "lightrail", "lrt"], b'l'),
    (&["subway", "metro", "underground", "u-bahn", "urban rail"], b'p'),
    (&["rail", "train", "s-bahn"], b'g'),
    (&["ferry", "ship", "boat", "water"], b'f'),
];

#[derive(Default)]
pub struct Schedule {
    pub stops: Vec<Place>,
    /// By stop.
    pub stop_links: Vec<Option<LinkId>>,
    /// One for each transit route. Its `route` is the id of its transit line.
    pub lines: Vec<Line>,
    /// By line: the transit route's own id.
    pub route_ids: Vec<Id>,
    stop_ids: FxHashMap<Box<str>, PlaceId>,
    transfer_times: BTreeMap<[PlaceId; 2], Duration>,
}

impl Schedule {
    pub fn read(path: &Path, mut projection: Projection, network: &Network, log: &InputLog) -> Result<Schedule, Fault> {
        let (mut schedule, mut backwards, mut line_ids) =
            (Schedule::default(), Unread::default(), FxHashSet::default());
        let lists = ["transitStops", "minimalTransferTimes"];
        XmlFile::open(path, &["transitSchedule"])?.for_each(&lists, log, |element| match element.name() {
            "attributes" if schedule.stops.is_empty() => projection.heed(element),
            "stopFacility" => schedule.add_stop(element, &projection, network),
            "relation" => {
                let stops = [schedule.stop(element, "fromStop")?, schedule.stop(element, "toStop")?];
                let time = element.time("transferTime")?.ok_or_else(|| element.fault("has no `transferTime`"))?;
                schedule.transfer_times.insert(stops, time - Time::ZERO);
                Ok(())
            }
            "transitLine" if !line_ids.insert(element.require("id")?.to_owned()) => {
                Err(repeated(element, element.require("id")?))
            }
            "transitLine" => {
                let first = schedule.route_ids.len();
                element.all("transitRoute").try_for_each(|route| match route.require("id")? {
                    id if schedule.route_ids[first..].contains(&id.into()) => Err(repeated(route, id)),
                    _ => schedule.add_route(element, route, network, &mut backwards),
                })
            }
            _ => Ok(()),
        })?;
        backwards.warn(log, "the time before is taken");
        Ok(schedule)
    }

    fn add_stop(&mut self, element: Element<'_>, projection: &Projection, network: &Network) -> Result<(), Fault> {
        let id = element.require("id")?;
        let (at, link) = (projection.required_point(element), network.link_ids.named_by(element, "linkRefId"));
        // It is listed even if it is faulty, so that the routes that call there are not.
        let is_new = self.stop_ids.insert(id.into(), PlaceId::new(self.stops.len())).is_none();
        let name = element.get("name").map(Into::into);
        self.stops.push(Place {
            id: id.into(),
            name,
            kind: PlaceKind::Stop,
            at: at.clone().unwrap_or_default(),
            position: None,
        });
        self.stop_links.push(link.clone().unwrap_or_default());
        if is_new { at.and(link).map(drop) } else { Err(repeated(element, id)) }
    }

    fn stop(&self, element: Element<'_>, key: &str) -> Result<PlaceId, Fault> {
        let id = element.require(key)?;
        self.stop_ids
            .get(id)
            .copied()
            .ok_or_else(|| element.fault(format!("{key}: the schedule has no stop {}", quoted(id))))
    }

    fn add_route(
        &mut self,
        line: Element<'_>,
        route: Element<'_>,
        network: &Network,
        backwards: &mut Unread,
    ) -> Result<(), Fault> {
        let items = |list, item| route.child(list).into_iter().flat_map(move |list| list.all(item));
        let stops: Vec<Element<'_>> = items("routeProfile", "stop").collect();
        let offsets = offsets(&stops, backwards)?;
        let call = |&stop: &Element<'_>| {
            let [can_board, can_alight] =
                [stop.flag("allowBoarding")?, stop.flag("allowAlighting")?].map(|may| may != Some(false));
            Ok(Call { stop: self.stop(stop, "refId")?, can_board, can_alight, zone: 0, bends: Vec::new() })
        };
        let mut calls: Vec<Call> = stops.iter().map(call).collect::<Result<_, Fault>>()?;
        let links: Result<Vec<LinkId>, _> =
            items("route", "link").map(|link| network.link_ids.required_by(link, "refId")).collect();
        self.add_bends(&mut calls, &links?, network);
        // By the first call that they make after midnight, since a run may start before it.
        let mut runs = BTreeMap::<usize, Vec<Run>>::new();
        for departure in items("departures", "departure") {
            let (start, before_midnight) = departure_time(departure)?;
            let first = offsets.partition_point(|[_, offset]| *offset < before_midnight);
            let times = offsets[first..].iter().map(|pair| pair.map(|offset| start + (offset - before_midnight)));
            runs.entry(first)
                .or_default()
                .push(Run::new(departure.get("id").unwrap_or_default().into(), times.collect()));
        }
        let mode = route.child("transportMode").map(|mode| mode.text().to_lowercase()).unwrap_or_default();
        for (first, runs) in runs.into_iter().filter(|(first, _)| first + 1 < calls.len()) {
            let named = Line::new(line.require("id")?.into(), line.get("name").map(Into::into), letter(&mode));
            self.lines.push(Line { calls: calls[first..].to_vec(), runs, ..named });
            self.route_ids.push(route.require("id")?.into());
        }
        Ok(())
    }

    /// A hop's course is by the heads of the links from its stop's to the next one's.
    fn add_bends(&self, calls: &mut [Call], mut links: &[LinkId], network: &Network) {
        let head = |link: &LinkId| network.streets.junctions[network.streets.links[link.index()].ends[1].index()].at;
        for index in 0..calls.len() {
            let own = self.stop_links[calls[index].stop.index()];
            let Some(position) = links.iter().position(|link| Some(*link) == own) else { return };
            if index > 0 {
                calls[index - 1].bends = links[..position].iter().map(head).collect();
            }
            links = &links[position..];
        }
    }

    /// Those at which any run calls.
    pub fn served_stops(&self) -> Vec<StopPoint> {
        let mut stops: Vec<PlaceId> = self.lines.iter().flat_map(|line| &line.calls).map(|call| call.stop).collect();
        stops.sort_unstable();
        stops.dedup();
        stops.into_iter().map(|stop| StopPoint { stop, at: self.stops[stop.index()].at }).collect()
    }

    /// Between stops within `reach` metres, each with itself too, and those that have a stated time.
    pub fn transfers(&self, beelines: &Beelines, reach: f64, least: Duration) -> Vec<Connector> {
        let walk = beelines.rules.walk;
        let mut times = self.transfer_times.clone();
        for StopPoint { stop, at } in self.served_stops() {
            for near in beelines.stops_within(at, reach) {
                times.entry([stop, near.stop]).or_insert(walk.time_to_stop(near.metres).max(least));
            }
        }
        let connector = |([from, to], time): ([PlaceId; 2], Duration)| {
            let metres = walk.metres(Space::Plane.metres(self.stops[from.index()].at, self.stops[to.index()].at));
            Connector { from, to, time, metres: metres as f32, cents: 0, is_passage: false }
        };
        times.into_iter().map(connector).collect()
    }
}

/// A moment, or else midnight and how long before that it is.
fn departure_time(departure: Element<'_>) -> Result<(Time, Duration), Fault> {
    match departure.require("departureTime")?.trim().strip_prefix('-').and_then(parse_time) {
        Some(before) => Ok((Time::ZERO, before - Time::ZERO)),
        None => Ok((
            departure.time("departureTime")?.ok_or_else(|| departure.expected("departureTime", "a time"))?,
            Duration::ZERO,
        )),
    }
}

/// Of the arrival and the departure at each stop. A missing one is the other.
fn offsets(stops: &[Element<'_>], backwards: &mut Unread) -> Result<Vec<[Duration; 2]>, Fault> {
    let mut latest = Time::ZERO;
    let of_stop = |(index, stop): (usize, &Element<'_>)| {
        let (arrival, departure) = (stop.time("arrivalOffset")?, stop.time("departureOffset")?);
        // Files have anything for the arrival at the first stop, and for the departure from the last.
        let given = match (arrival, departure) {
            (_, Some(departure)) if index == 0 => [departure; 2],
            (Some(arrival), _) if index + 1 == stops.len() => [arrival; 2],
            (Some(arrival), Some(departure)) => [arrival, departure],
            _ => {
                [arrival
                    .or(departure)
                    .ok_or_else(|| stop.fault("has neither `arrivalOffset` nor `departureOffset`"))?; 2]
            }
        };
        if given[0] < latest || given[1] < given[0] {
            backwards.add(stop.fault("has an offset that is less than the one before it"));
        }
        Ok(given.map(|time| {
            latest = latest.max(time);
            latest - Time::ZERO
        }))
    };
    stops.iter().enumerate().map(of_stop).collect()
}

fn letter(mode: &str) -> Letter {
    let holds = |word: &&str| mode.contains(word) && !(*word == "urban rail" && mode.contains("suburban"));
    Letter::of(TRANSPORT_MODES.iter().find(|(words, _)| words.iter().any(holds)).map_or(b'o', |(_, letter)| *letter))
}
