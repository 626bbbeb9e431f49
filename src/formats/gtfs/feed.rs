//! A whole feed.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::archive::Archive;
use super::calendar::{self, Calendar};
use super::days::TODAY;
use super::lines::Grouped;
use super::linked_trips::Linker;
use super::request::Request;
use super::runs::Runs;
use super::stations::{self, Siting};
use super::stops::{self, Stops};
use super::transfers::{self, Transfers};
use super::{fares, frequencies, pathways, routes, shapes, stop_times, trips};
use crate::base::Duration;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::network::{Connector, Line, Place, Station, Tariff, TransferRule};

/// Its stops are numbered from 0.
pub struct Feed {
    pub stops: Vec<Place>,
    /// By stop.
    pub sitings: Vec<Siting>,
    pub stations: Vec<Station>,
    pub lines: Vec<Line>,
    pub rules: Vec<TransferRule>,
    /// Within stations, and between two stops that `transfers.txt` names.
    pub walks: Vec<Connector>,
    /// From one stop to another, for riders whose connection waits for them.
    pub timed_transfers: Vec<Connector>,
    pub tariff: Option<Tariff>,
    pub currencies: BTreeSet<String>,
    /// What to say of it, if nothing of it runs on the date.
    pub idleness: Option<Fault>,
}

pub fn read(request: &Request<'_>, log: &InputLog) -> Result<Feed, Fault> {
    let mut archive = Archive::open(request.path, &request.name, log)?;
    let calendar = calendar::read(&mut archive, request, log)?;
    let stops = stops::read(&mut archive, log)?;
    let routes = routes::read(&mut archive, log)?;
    let mut trips = trips::read(&mut archive, &calendar, &routes, log)?;
    frequencies::read(&mut archive, &mut trips, log)?;
    stop_times::read(&mut archive, &stops, &mut trips, log)?;
    frequencies::check_size(&archive.name, &trips)?;
    trips.skipped.warn(log, &archive.name, "broken trip");
    let runs = Runs { trips: &trips, days: &calendar.days };
    let idleness = idleness(&archive.name, &calendar, runs, log);
    let Transfers { mut rules, mut walks, timed, links } = transfers::read(&mut archive, &stops, &trips, request, log)?;
    let mut linker = Linker::new(runs, &stops, &routes, &links);
    let grouped = Grouped::new(runs, &mut linker);
    linker.skipped.warn(log, &archive.name, "in-seat transfer");
    let shapes = shapes::read(&mut archive, grouped.shapes(), log)?;
    let fares = fares::read(&mut archive, &stops, &routes, log)?;
    let (tariff, zones, currencies) =
        fares.map(|fares| (Some(fares.tariff), fares.zones, fares.currencies)).unwrap_or_default();
    let lines = grouped.into_lines(&request.name, &routes, &stops.places, &zones, &shapes);
    let pathways = pathways::read(&mut archive, &stops, request.walk_speed, log)?;
    let mut layout = stations::lay_out(&stops, pathways, &lines, request.walk_speed);
    // Where a platform has pathways, they are all the ways from it.
    walks.retain(|walk| {
        [walk.from, walk.to].iter().all(|end| layout.sitings[end.index()] != Siting::Enclosed)
            || !can_go_round(request, &stops, walk)
    });
    walks.append(&mut layout.walks);
    keep_pathway_times(&mut rules, &layout.rules, &timed);
    rules.append(&mut layout.rules);
    let Stops { places, stations, .. } = stops;
    Ok(Feed {
        stops: places,
        sitings: layout.sitings,
        stations,
        lines,
        rules,
        walks,
        timed_transfers: timed,
        tariff,
        currencies,
        idleness,
    })
}

/// A row that only allows a transfer does not make it quicker than its pathways.
fn keep_pathway_times(rules: &mut [TransferRule], by_pathways: &[TransferRule], timed: &[Connector]) {
    let ends = |rule: &TransferRule| [rule.from.stop, rule.to.stop];
    let mut least: FxHashMap<_, _> = by_pathways.iter().map(|rule| (ends(rule), rule.minimum)).collect();
    for passage in timed {
        least.remove(&[passage.from, passage.to]);
    }
    for rule in rules.iter_mut().filter(|rule| rule.minimum == Some(Duration::ZERO)) {
        rule.minimum = least.get(&ends(rule)).copied().unwrap_or(rule.minimum);
    }
}

/// Whether pathways or streets can stand in for a walk.
fn can_go_round(request: &Request<'_>, stops: &Stops, walk: &Connector) -> bool {
    request.has_streets || stops.locations[walk.from.index()].parent == stops.locations[walk.to.index()].parent
}

fn idleness(feed: &str, calendar: &Calendar, runs: Runs<'_>, log: &InputLog) -> Option<Fault> {
    let has_trips = runs.trips.all.iter().any(|trip| trip.days[TODAY]);
    let has_runs = runs.all().any(|run| run.day <= TODAY);
    let idle = || Fault::in_file(feed, calendar.describe_idle_day(has_runs));
    match (has_trips, has_runs) {
        (true, true) => {}
        (true, false) => {
            let cause = format!("every trip on {} is broken, or runs only on request", calendar.days[TODAY].date);
            return Some(Fault::in_file(feed, cause));
        }
        (false, true) => log.warn(idle()),
        (false, false) => return Some(idle()),
    }
    None
}
