//! Several feeds as one timetable. Each keeps its own ids, so they may collide.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rayon::prelude::*;

use super::options::City;
use super::places::FeedStops;
use crate::base::StopKind;
use crate::formats::InputLog;
use crate::formats::gtfs::{self, Feed, Request};
use crate::network::{Connector, Place, PlaceId, Transit};

#[derive(Default)]
pub struct Feeds {
    pub stops: Vec<Place>,
    pub walks: Vec<Connector>,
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

pub fn read(city: &City, log: &InputLog) -> Option<Feeds> {
    let names = names(&city.gtfs);
    let read = |(path, name): (&PathBuf, &String)| {
        let request = Request {
            path,
            name: name.as_str().into(),
            date: city.date,
            walk_speed: city.walk_speed,
            has_streets: city.osm.is_some(),
        };
        log.or_report(gtfs::read(&request, log))
    };
    let feeds: Vec<Option<Feed>> = city.gtfs.par_iter().zip(&names).map(read).collect();
    let zones: BTreeSet<&str> = feeds.iter().flatten().filter_map(|feed| feed.time_zone.as_deref()).collect();
    if zones.len() > 1 {
        log.warn(format!("the feeds' times are taken as written, though their time zones differ: {zones:?}"));
    }
    let mut all = Feeds::default();
    for (feed, name) in feeds.into_iter().zip(names) {
        all.add(feed?, name);
    }
    Some(all)
}

impl Feeds {
    fn add(&mut self, mut feed: Feed, name: String) {
        let first = self.stops.len();
        let calls = feed.lines.iter_mut().flat_map(|line| &mut line.calls).map(|call| &mut call.stop);
        let rules = feed.rules.iter_mut().flat_map(|rule| [&mut rule.from.stop, &mut rule.to.stop]);
        let walks = feed.walks.iter_mut().flat_map(|walk| [&mut walk.from, &mut walk.to]);
        let platforms = feed.stations.iter_mut().flat_map(|station| &mut station.platforms);
        for stop in calls.chain(rules).chain(walks).chain(platforms) {
            *stop = PlaceId::new(first + stop.index());
        }
        self.transit.stop_kinds.resize(first + feed.stops.len(), StopKind::Stop);
        for platform in feed.stations.iter().flat_map(|station| &station.platforms) {
            self.transit.stop_kinds[platform.index()] = StopKind::Station;
        }
        self.stops.append(&mut feed.stops);
        self.walks.append(&mut feed.walks);
        self.transit.lines.append(&mut feed.lines);
        self.transit.transfers.append(&mut feed.rules);
        self.directory.push(FeedStops { name, places: first..self.stops.len(), stations: feed.stations });
    }
}
