//! The transit route and schedule tables.

use std::collections::BTreeMap;

use super::control::Control;
use super::fares;
use super::index::Index;
use super::penalties::BoardingPenalties;
use super::places::{Kind, Places};
use super::schedule::{self, Departure, Flaw, ScheduledRun};
use super::streets::{NAME, ROUTE};
use super::uses::TRANSIT_MODES;
use crate::base::{Duration, Id};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table::value::TimeUnit;
use crate::formats::table::{Row, Table, TextFile};
use crate::network::{Call, Line, PlaceId, Run, Transit};

/// The route table.
struct Routes {
    /// Each with all its calls, and no runs.
    lines: Vec<Line>,
    ids: Index<usize>,
    is_sound: bool,
}

pub fn read(control: &Control<'_>, places: &Places) -> Result<Transit, Fault> {
    let fares = control.log.or_report(fares::read(control)).unwrap_or_default();
    let routes = control.text_file(&["NET_TRANSIT_ROUTE_TABLE", "TRANSIT_ROUTE_FILE"])?;
    let schedule = control.text_file(&["NET_TRANSIT_SCHEDULE_TABLE", "TRANSIT_SCHEDULE_FILE"])?;
    let stops = places.index(Kind::Stop);
    match (routes, schedule) {
        (None, None) => Ok(Transit::default()),
        (None, _) | (_, None) if control.follows_router => Ok(Transit::default()),
        (Some(_), None) => Err(control.fault("NET_TRANSIT_SCHEDULE_TABLE", "transit routes need their schedule")),
        (None, Some(_)) => Err(control.fault("NET_TRANSIT_ROUTE_TABLE", "a transit schedule needs its routes")),
        (Some(routes), Some(schedule)) => {
            let routes = read_routes(routes, stops, control.log)?;
            let penalties = BoardingPenalties::read(control, stops, &routes.ids)?;
            Ok(Transit {
                lines: read_schedule(schedule, routes, stops, &penalties, control.log)?,
                fares,
                stop_kinds: places.stop_kinds.clone(),
                has_one_way_stops: control.follows_router,
                ..Transit::default()
            })
        }
    }
}

fn read_routes(text_file: TextFile<'_>, stops: &Index<PlaceId>, log: &InputLog) -> Result<Routes, Fault> {
    let (mut table, [id, count, mode]) = Table::open_or_assume(
        text_file,
        [ROUTE, &["NSTOPS", "STOPS", "NUM_STOPS"], &["MODE", "TYPE"]],
        &["ROUTE", "NSTOPS", "MODE"],
    )?;
    let [stop] = table.nest([&["STOP"]], &["STOP", "LINK", "NODE", "ZONE"])?;
    let name = table.column(NAME);
    let zone = table.nested_column(&["ZONE", "FARE_ZONE", "DISTRICT"]);
    let mut ids = Index::new("transit route");
    let mut lines = Vec::new();
    let mut calls = BTreeMap::<usize, Vec<Call>>::new();
    let master = |row: &Row<'_>| {
        ids.add(row, id, |id| {
            lines.push(Line {
                is_express: row.text(mode).to_uppercase().starts_with("EXPRESS"),
                ..Line::new(
                    Id::Number(id),
                    row.optional(name, Row::filled)?.map(Into::into),
                    row.keyword(mode, &TRANSIT_MODES)?,
                )
            });
            Ok(lines.len() - 1)
        })
    };
    table.for_each_group(log, count, master, |route, row| {
        let stop = stops.get(row, stop)?;
        let zone = row.optional(zone, Row::integer)?.unwrap_or(0);
        calls.entry(*route).or_default().push(Call {
            stop,
            can_board: true,
            can_alight: true,
            zone,
            bends: Vec::new(),
        });
        Ok(())
    });
    for (route, calls) in calls {
        lines[route].calls = calls;
    }
    Ok(Routes { lines, ids, is_sound: !log.has_faults_in(table.name()) && !stops.is_lost })
}

fn read_schedule(
    text_file: TextFile<'_>,
    routes: Routes,
    stops: &Index<PlaceId>,
    penalties: &BoardingPenalties,
    log: &InputLog,
) -> Result<Vec<Line>, Fault> {
    let (mut table, [route, time, stop]) = Table::open_or_assume(
        text_file,
        [&["ROUTE", "LINE", "ROUTE_ID", "LINE_ID", "ID"], &["TIME", "DEPART"], &["STOP", "STOP_ID", "STOPID"]],
        &["ROUTE", "TIME", "STOP"],
    )?;
    let mut departures = vec![Vec::new(); routes.lines.len()];
    table.for_each(log, |row| {
        let departure =
            Departure { time: row.time(time, TimeUnit::Seconds)?, stop: stops.get(row, stop)?, line: row.line };
        departures[routes.ids.get(row, route)?].push(departure);
        Ok(())
    });
    let is_empty = departures.iter().all(Vec::is_empty);
    if is_empty && !log.has_faults() {
        log.warn(Fault::in_file(table.name(), "it has no departures, so no transit runs"));
    }
    // With a row missing, whole runs would seem wrong.
    if is_empty || !routes.is_sound || log.has_faults_in(table.name()) {
        return Ok(Vec::new());
    }

    let mut lines = Vec::new();
    for (index, (route, departures)) in routes.lines.iter().zip(departures).enumerate() {
        let stops: Vec<_> = route.calls.iter().map(|call| call.stop).collect();
        match schedule::runs(&stops, departures) {
            Ok(runs) => lines.extend(lines_of(route, runs, penalties.of_route(index, &stops))),
            Err(Flaw { line, cause }) => {
                log.report(Fault::at(table.name(), line, format!("route {}: {cause}", route.route)))
            }
        }
    }
    Ok(lines)
}

/// One for each set of a route's calls that some run makes. Runs are numbered in order of their departures.
fn lines_of(
    route: &Line,
    runs: Vec<ScheduledRun>,
    penalties: impl Fn(usize) -> Vec<Duration>,
) -> impl Iterator<Item = Line> {
    let mut runs: Vec<_> = runs.into_iter().enumerate().collect();
    runs.sort_by_key(|(_, run)| run.times[0]);
    let mut by_calls: BTreeMap<Vec<usize>, Vec<Run>> = BTreeMap::new();
    for ((listed, ScheduledRun { calls, times }), number) in runs.into_iter().zip(1..) {
        let at_stops = penalties(listed);
        let penalties = calls.iter().filter_map(|call| at_stops.get(*call)).copied().collect();
        let run = Run { penalties, ..Run::new(Id::Number(number), times.into_iter().map(|time| [time; 2]).collect()) };
        by_calls.entry(calls).or_default().push(run);
    }
    by_calls.into_iter().map(|(calls, runs)| Line {
        calls: calls.iter().map(|call| route.calls[*call].clone()).collect(),
        runs,
        ..route.clone()
    })
}
