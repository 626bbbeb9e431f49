//! The transit route, schedule and fare tables.

use std::collections::BTreeMap;

use super::control::Control;
use super::index::Index;
use super::places::{Kind, Places};
use super::rules::range;
use super::schedule::{self, Departure, Flaw, ScheduledRun};
use super::streets::NAME;
use super::uses::TRANSIT_MODES;
use crate::base::{Id, LetterSet};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table::value::TimeUnit;
use crate::formats::table::{Column, Row, Table, TextFile};
use crate::network::{Call, Fare, Line, PlaceId, Run, Transit};

/// The route table.
struct Routes {
    /// Each with all its calls, and no runs.
    lines: Vec<Line>,
    ids: Index<usize>,
    is_sound: bool,
}

pub fn read(control: &Control<'_>, places: &Places) -> Result<Transit, Fault> {
    let fares = control.log.or_report(fares(control)).unwrap_or_default();
    let routes = control.text_file(&["NET_TRANSIT_ROUTE_TABLE", "TRANSIT_ROUTE_FILE"])?;
    let schedule = control.text_file(&["NET_TRANSIT_SCHEDULE_TABLE", "TRANSIT_SCHEDULE_FILE"])?;
    let stops = places.index(Kind::Stop);
    match (routes, schedule) {
        (None, None) => Ok(Transit::default()),
        (Some(_), None) => Err(control.fault("NET_TRANSIT_SCHEDULE_TABLE", "transit routes need their schedule")),
        (None, Some(_)) => Err(control.fault("NET_TRANSIT_ROUTE_TABLE", "a transit schedule needs its routes")),
        (Some(routes), Some(schedule)) => {
            let routes = read_routes(routes, stops, control.log)?;
            Ok(Transit { lines: read_schedule(schedule, routes, stops, control.log)?, fares, transfers: Vec::new() })
        }
    }
}

fn read_routes(text_file: TextFile<'_>, stops: &Index<PlaceId>, log: &InputLog) -> Result<Routes, Fault> {
    let (mut table, [id, count, mode]) =
        Table::open_or_assume(text_file, [&["ROUTE"], &["NSTOPS", "STOPS"], &["MODE"]], &["ROUTE", "NSTOPS", "MODE"])?;
    let [stop] = table.nest([&["STOP"]], &["STOP", "LINK", "NODE", "ZONE"])?;
    let name = table.column(NAME);
    let zone = table.nested_column(&["ZONE"]);
    let mut ids = Index::new("transit route");
    let mut lines = Vec::new();
    let mut calls = BTreeMap::<usize, Vec<Call>>::new();
    let master = |row: &Row<'_>| {
        ids.add(row, id, |id| {
            lines.push(Line {
                route: Id::Number(id),
                source: None,
                letter: row.keyword(mode, &TRANSIT_MODES)?,
                name: row.optional(name, Row::filled)?.map(Into::into),
                is_express: express(row, mode) == Some(true),
                calls: Vec::new(),
                runs: Vec::new(),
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
    log: &InputLog,
) -> Result<Vec<Line>, Fault> {
    let (mut table, [route, time, stop]) =
        Table::open_or_assume(text_file, [&["ROUTE"], &["TIME"], &["STOP"]], &["ROUTE", "TIME", "STOP"])?;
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
    for (route, departures) in routes.lines.iter().zip(departures) {
        let stops: Vec<_> = route.calls.iter().map(|call| call.stop).collect();
        match schedule::runs(&stops, departures) {
            Ok(runs) => lines.extend(lines_of(route, runs)),
            Err(Flaw { line, cause }) => {
                log.report(Fault::at(table.name(), line, format!("route {}: {cause}", route.route)))
            }
        }
    }
    Ok(lines)
}

/// One for each set of a route's calls that some run makes.
fn lines_of(route: &Line, runs: Vec<ScheduledRun>) -> impl Iterator<Item = Line> {
    let mut by_calls: BTreeMap<Vec<usize>, Vec<Run>> = BTreeMap::new();
    for (ScheduledRun { calls, times }, number) in runs.into_iter().zip(1..) {
        let run = Run { id: Id::Number(number), times: times.into_iter().map(|time| [time; 2]).collect() };
        by_calls.entry(calls).or_default().push(run);
    }
    by_calls.into_iter().map(|(calls, runs)| Line {
        calls: calls.iter().map(|call| route.calls[*call].clone()).collect(),
        runs,
        ..route.clone()
    })
}

/// `None` for a mode that does not say.
fn express(row: &Row<'_>, mode: Column) -> Option<bool> {
    row.keyword(mode, &[("EXPRESS", true), ("EXPRESS_BUS", true), ("LOCAL_BUS", false)]).ok()
}

fn fares(control: &Control<'_>) -> Result<Vec<Fare>, Fault> {
    let Some(text_file) = control.text_file(&["NET_TRANSIT_FARE_TABLE", "TRANSIT_FARE_FILE"])? else {
        return Ok(Vec::new());
    };
    let (mut table, [from, to, cents]) =
        Table::open(text_file, [&["FROM_ZONE", "FROMZONE"], &["TO_ZONE", "TOZONE"], &["FARE", "COST"]])?;
    let [mode, after, period, class] =
        [&["TO_MODE", "TOMODE", "MODE"][..], &["FROM_MODE", "FROMMODE"], &["PERIOD"], &["CLASS"]]
            .map(|names| table.column(names));
    let mut fares = Vec::new();
    let mut passed_over = Vec::new();
    table.for_each(control.log, |row| {
        let is_general = |column: Column, also: &[&str]| {
            ["", "ALL", "ANY"].iter().chain(also).any(|word| word.eq_ignore_ascii_case(row.text(column)))
        };
        let zones = |column| if is_general(column, &[]) { Ok(i64::MIN..=i64::MAX) } else { range(row, column) };
        let modes = if is_general(mode, &[]) { LetterSet::TRANSIT } else { row.keyword(mode, &TRANSIT_MODES)?.into() };
        let fare = Fare {
            from_zones: zones(from)?,
            to_zones: zones(to)?,
            modes,
            express: express(row, mode),
            cents: row.number_in(cents, 0.0..=1e6)?.round() as u32,
        };
        match is_general(after, &["NONE", "NO_TRANSIT", "0"])
            && is_general(period, &["0", "0..24", "0:00..24:00"])
            && is_general(class, &["CASH", "0"])
        {
            true => fares.push(fare),
            false => passed_over.push(row.line),
        }
        Ok(())
    });
    if let Some(first) = passed_over.first() {
        let cause = format!(
            "fares by previous mode, period or class are not supported; {} such rows are not used",
            passed_over.len()
        );
        control.log.warn(Fault::at(table.name(), *first, cause));
    }
    Ok(fares)
}
