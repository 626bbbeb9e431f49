//! The transit route, schedule and fare tables.

use std::collections::BTreeMap;

use super::control::Control;
use super::index::Index;
use super::places::{Kind, Places};
use super::rules::range;
use super::schedule::{self, Departure};
use super::streets::NAME;
use super::uses::TRANSIT_MODES;
use crate::base::{Id, LetterSet};
use crate::formats::error::Fault;
use crate::formats::table::value::TimeUnit;
use crate::formats::table::{Column, Row, Table};
use crate::network::{Call, Fare, Line, Run, Transit};

pub fn read(control: &Control<'_>, places: &Places) -> Result<Transit, Fault> {
    let fares = control.intake.keep(fares(control)).unwrap_or_default();
    let routes = control.source(&["NET_TRANSIT_ROUTE_TABLE", "TRANSIT_ROUTE_FILE"])?;
    let (routes, schedule) = match (routes, control.source(&["NET_TRANSIT_SCHEDULE_TABLE", "TRANSIT_SCHEDULE_FILE"])?) {
        (None, None) => return Ok(Transit::default()),
        (Some(routes), Some(schedule)) => (routes, schedule),
        (Some(_), None) => {
            return Err(control.fault("NET_TRANSIT_SCHEDULE_TABLE", "transit routes need their schedule"));
        }
        (None, Some(_)) => return Err(control.fault("NET_TRANSIT_ROUTE_TABLE", "a transit schedule needs its routes")),
    };
    let stops = places.index(Kind::Stop);
    let (mut table, [id, count, mode]) =
        Table::open_or_assume(routes, [&["ROUTE"], &["NSTOPS", "STOPS"], &["MODE"]], &["ROUTE", "NSTOPS", "MODE"])?;
    let [stop] = table.nest([&["STOP"]], &["STOP", "LINK", "NODE", "ZONE"])?;
    let (name, zone) = (table.column(NAME), table.nested_column(&["ZONE"]));
    let (mut index, mut routes, mut calls) =
        (Index::new("transit route"), Vec::new(), BTreeMap::<usize, Vec<Call>>::new());
    let master = |row: &Row<'_>| {
        index.add(row, id, |id| {
            let (letter, name) = (row.keyword(mode, &TRANSIT_MODES)?, row.optional(name, Row::filled)?.map(Into::into));
            routes.push(Line {
                route: Id::Number(id),
                source: None,
                name,
                letter,
                is_express: express(row, mode) == Some(true),
                calls: Vec::new(),
                runs: Vec::new(),
            });
            Ok(routes.len() - 1)
        })
    };
    table.for_each_group(control.intake, count, master, |route, row| {
        let call = Call {
            stop: stops.get(row, stop)?,
            can_board: true,
            can_alight: true,
            zone: row.optional(zone, Row::integer)?.unwrap_or(0),
            bends: Vec::new(),
        };
        calls.entry(*route).or_default().push(call);
        Ok(())
    });
    calls.into_iter().for_each(|(route, calls)| routes[route].calls = calls);
    let are_routes_sound = !control.intake.has_faults_in(table.name()) && !stops.is_lost;

    let (mut table, [route, time, stop]) =
        Table::open_or_assume(schedule, [&["ROUTE"], &["TIME"], &["STOP"]], &["ROUTE", "TIME", "STOP"])?;
    let mut departures = vec![Vec::new(); routes.len()];
    table.for_each(control.intake, |row| {
        let departure =
            Departure { time: row.time(time, TimeUnit::Seconds)?, stop: stops.get(row, stop)?, line: row.line };
        departures[index.get(row, route)?].push(departure);
        Ok(())
    });
    if departures.iter().all(Vec::is_empty) && !control.intake.has_faults() {
        control.intake.warn(Fault::in_file(table.name(), "it has no departures, so no transit runs"));
    }
    // With a row missing, whole runs would seem wrong.
    let is_sound = are_routes_sound
        && !control.intake.has_faults_in(table.name())
        && departures.iter().any(|rows| !rows.is_empty());
    let mut lines = Vec::new();
    for (route, departures) in routes.into_iter().zip(departures).filter(|_| is_sound) {
        let stops: Vec<_> = route.calls.iter().map(|call| call.stop).collect();
        let runs = schedule::runs(&stops, departures)
            .map_err(|(line, cause)| Fault::at(table.name(), line, format!("route {}: {cause}", route.route)));
        let mut by_calls: BTreeMap<Vec<usize>, Vec<Run>> = BTreeMap::new();
        for (run, number) in control.intake.keep(runs).into_iter().flatten().zip(1..) {
            by_calls
                .entry(run.calls)
                .or_default()
                .push(Run { id: Id::Number(number), times: run.times.into_iter().map(|time| [time; 2]).collect() });
        }
        lines.extend(by_calls.into_iter().map(|(calls, runs)| Line {
            calls: calls.iter().map(|call| route.calls[*call].clone()).collect(),
            runs,
            ..route.clone()
        }));
    }
    Ok(Transit { lines, fares, transfers: Vec::new() })
}

/// `None` for a mode that does not say.
fn express(row: &Row<'_>, mode: Column) -> Option<bool> {
    row.keyword(mode, &[("EXPRESS", true), ("EXPRESS_BUS", true), ("LOCAL_BUS", false)]).ok()
}

fn fares(control: &Control<'_>) -> Result<Vec<Fare>, Fault> {
    let Some(source) = control.source(&["NET_TRANSIT_FARE_TABLE", "TRANSIT_FARE_FILE"])? else { return Ok(Vec::new()) };
    let (mut table, [from, to, cents]) =
        Table::open(source, [&["FROM_ZONE", "FROMZONE"], &["TO_ZONE", "TOZONE"], &["FARE", "COST"]])?;
    let [mode, after, period, class] =
        [&["TO_MODE", "TOMODE", "MODE"][..], &["FROM_MODE", "FROMMODE"], &["PERIOD"], &["CLASS"]]
            .map(|names| table.column(names));
    let (mut fares, mut passed_over) = (Vec::new(), Vec::new());
    table.for_each(control.intake, |row| {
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
        control.intake.warn(Fault::at(table.name(), *first, cause));
    }
    Ok(fares)
}
