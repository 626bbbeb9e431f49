//! Several feeds as one timetable. Each keeps its own ids, so they may collide.

use std::collections::BTreeSet;
use std::path::PathBuf;

use jiff::tz::TimeZone;
use rayon::prelude::*;

use super::options::City;
use super::places::FeedStops;
use crate::base::{Letter, StopKind};
use crate::formats::gtfs::{self, Feed, Request, Siting};
use crate::formats::osm::Ferries;
use crate::formats::{InputLog, quoted};
use crate::network::{Call, Connector, Line, Place, PlaceId, Space, Transit};

/// A feed's ferry that calls this near both ends of a map's is the same, and has the true timetable.
const SAME_LANDING_METRES: f64 = 300.0;

#[derive(Default)]
pub struct Feeds {
    pub stops: Vec<Place>,
    /// By stop.
    pub sitings: Vec<Siting>,
    pub walks: Vec<Connector>,
    pub timed_transfers: Vec<Connector>,
    pub transit: Transit,
    pub directory: Vec<FeedStops>,
}

/// Each feed is called by its file's name. Where two share one, their numbers on the command line are added.
pub fn names(paths: &[PathBuf]) -> Vec<String> {
    let stems: Vec<_> =
        paths.iter().map(|path| path.file_stem().map_or("gtfs".into(), |stem| stem.to_string_lossy())).collect();
    let is_shared = |stem| stems.iter().filter(|other| *other == stem).count() > 1;
    stems
        .iter()
        .zip(1..)
        .map(|(stem, number)| if is_shared(stem) { format!("{stem}-{number}") } else { stem.to_string() })
        .collect()
}

/// The run's time zone, which is that of the first feed.
pub fn clock(city: &City, log: &InputLog) -> Option<TimeZone> {
    gtfs::time_zone_of(city.gtfs.first()?, &names(&city.gtfs)[0], log)
}

pub fn read(city: &City, log: &InputLog) -> Option<Feeds> {
    let names = names(&city.gtfs);
    let clock = clock(city, log);
    let has_zone = |(path, name): (&PathBuf, &String)| gtfs::time_zone_of(path, name, log).is_some();
    if clock.is_none() && city.gtfs.iter().zip(&names).skip(1).any(has_zone) {
        log.warn(format!(
            "the first feed, {}, names no time zone, so all feeds' times are taken as written",
            quoted(&names[0])
        ));
    }
    let read = |(path, name): (&PathBuf, &String)| {
        let request = Request {
            path,
            name: name.as_str().into(),
            date: city.date,
            clock: clock.as_ref(),
            walk_speed: city.walk_speed,
            has_streets: city.osm.is_some(),
        };
        log.or_report(gtfs::read(&request, log))
    };
    let feeds: Vec<Option<Feed>> = city.gtfs.par_iter().zip(&names).map(read).collect();
    let feeds: Vec<Feed> = feeds.into_iter().collect::<Option<_>>()?;
    let is_any_running = feeds.iter().any(|feed| feed.idleness.is_none());
    for idleness in feeds.iter().filter_map(|feed| feed.idleness.clone()) {
        if is_any_running { log.warn(idleness) } else { log.report(idleness) }
    }
    let currencies: BTreeSet<String> =
        feeds.iter().flat_map(|feed| &feed.currencies).map(|name| quoted(name)).collect();
    if currencies.len() > 1 {
        log.warn(format!("fares are in {}, and are added up as they stand", Vec::from_iter(currencies).join(" and ")));
    }
    let mut all = Feeds::default();
    for (feed, name) in feeds.into_iter().zip(names) {
        all.add(feed, name);
    }
    Some(all)
}

impl Feeds {
    /// Those of a map, where no feed has them.
    pub fn add_ferries(&mut self, Ferries { stops, is_landing, mut lines }: Ferries) {
        let timetabled: Vec<&Line> = self.transit.lines.iter().filter(|line| line.letter == Letter::FERRY).collect();
        let nearest_stop = |line: &Line, end: &Call| {
            let metres =
                |call: &Call| Space::Globe.metres(self.stops[call.stop.index()].at, stops[end.stop.index()].at);
            let near = line.calls.iter().filter(|call| metres(call) <= SAME_LANDING_METRES);
            near.min_by_key(|call| metres(call).to_bits()).map(|call| call.stop)
        };
        let ends = |line: &Line| [0, line.calls.len() - 1].map(|end| line.calls[end].clone());
        let stands_for = |line: &Line, own: &Line| matches!(ends(own).map(|end| nearest_stop(line, &end)), [Some(first), Some(last)] if first != last);
        lines.retain(|own| !timetabled.iter().any(|line| stands_for(line, own)));
        for call in lines.iter_mut().flat_map(|line| &mut line.calls) {
            call.stop = PlaceId::new(self.stops.len() + call.stop.index());
        }
        self.transit.lines.extend(lines);
        self.sitings.extend(
            is_landing.into_iter().map(|is_landing| if is_landing { Siting::OnStreet } else { Siting::Enclosed }),
        );
        self.stops.extend(stops);
    }

    fn add(&mut self, mut feed: Feed, name: String) {
        let first = self.stops.len();
        let calls = feed.lines.iter_mut().flat_map(|line| &mut line.calls).map(|call| &mut call.stop);
        let rules = feed.rules.iter_mut().flat_map(|rule| [&mut rule.from.stop, &mut rule.to.stop]);
        let walks =
            feed.walks.iter_mut().chain(&mut feed.timed_transfers).flat_map(|walk| [&mut walk.from, &mut walk.to]);
        let platforms = feed.stations.iter_mut().flat_map(|station| &mut station.platforms);
        for stop in calls.chain(rules).chain(walks).chain(platforms) {
            *stop = PlaceId::new(first + stop.index());
        }
        self.transit.stop_kinds.resize(first + feed.stops.len(), StopKind::Stop);
        for platform in feed.stations.iter().flat_map(|station| &station.platforms) {
            self.transit.stop_kinds[platform.index()] = StopKind::Station;
        }
        for line in &mut feed.lines {
            line.tariff = feed.tariff.is_some().then_some(self.transit.tariffs.len());
        }
        self.transit.tariffs.extend(feed.tariff);
        self.stops.append(&mut feed.stops);
        self.sitings.append(&mut feed.sitings);
        self.timed_transfers.append(&mut feed.timed_transfers);
        self.walks.append(&mut feed.walks);
        self.transit.lines.append(&mut feed.lines);
        self.transit.transfers.append(&mut feed.rules);
        self.directory.push(FeedStops { name, places: first..self.stops.len(), stations: feed.stations });
    }
}
