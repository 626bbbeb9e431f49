//! `stop_times.txt`: each trip's stop times in order, with blank times filled in. Calls on request are passed over.

use super::archive::Archive;
use super::stops::Stops;
use super::trips::{StopTime, Trips};
use crate::base::{Duration, Time};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Skipped;
use crate::formats::table::value::TimeUnit;
use crate::formats::table::{Column, Names, Row};
use crate::network::{Place, Space};

struct StopTimeRow {
    sequence: i64,
    line: u32,
    stop_time: StopTime,
    times: Option<[Time; 2]>,
    travelled: Option<f32>,
}

pub fn read(archive: &mut Archive, stops: &Stops, trips: &mut Trips, log: &InputLog) -> Result<(), Fault> {
    let required: [Names; 5] = [&["TRIP_ID"], &["STOP_ID"], &["STOP_SEQUENCE"], &["ARRIVAL_TIME"], &["DEPARTURE_TIME"]];
    let (mut table, [trip, stop, sequence, times @ ..]) = archive.required("stop_times.txt", required)?;
    let [pickup, drop_off, travelled] =
        [&["PICKUP_TYPE"], &["DROP_OFF_TYPE"], &["SHAPE_DIST_TRAVELED"]].map(|names| table.column(names));
    let on_request =
        [&["LOCATION_ID"], &["LOCATION_GROUP_ID"], &["START_PICKUP_DROP_OFF_WINDOW"], &["END_PICKUP_DROP_OFF_WINDOW"]];
    let on_request: Vec<Column> =
        on_request.map(|names| table.column(names)).into_iter().filter(|column| column.exists()).collect();
    let mut is_flexible = vec![false; trips.all.len()];
    table.allow_long_rows();
    let visit = |row: &Row<'_>| -> Result<StopTimeRow, &'static str> {
        if row.overruns() {
            return Err("a row that has more cells than the header");
        }
        let [arrival, departure] = times.map(|column| {
            row.optional(column, |row, column| row.time(column, TimeUnit::Seconds))
                .map_err(|_| "a time that cannot be read")
        });
        let arrival = arrival?;
        let departure = departure?;
        let is_served = |column| {
            row.code(column, 0..=3).map(|code| code != Some(1)).map_err(|_| "an unknown pickup or drop-off type")
        };
        let stop = stops.get(row.text(stop)).ok_or("a stop that stops.txt lacks or does not place")?;
        Ok(StopTimeRow {
            sequence: row.integer(sequence).map_err(|_| "a stop_sequence that is no whole number")?,
            line: row.line as u32,
            stop_time: StopTime { stop, can_board: is_served(pickup)?, can_alight: is_served(drop_off)? },
            times: arrival.or(departure).zip(departure.or(arrival)).map(Into::into),
            travelled: row.optional(travelled, Row::number).ok().flatten().map(|distance| distance as f32),
        })
    };
    let mut visits: Vec<Vec<StopTimeRow>> = trips.all.iter().map(|_| Vec::new()).collect();
    let mut strays = Skipped::default();
    table.for_each(log, |row| {
        match trips.ids.get(row.text(trip)).copied() {
            None => strays.add("a trip that is not in trips.txt", || format!("line {}", row.line)),
            Some(None) => {}
            Some(Some(index)) if on_request.iter().any(|column| !row.text(*column).is_empty()) => {
                is_flexible[index] = true
            }
            Some(Some(index)) => match visit(row) {
                Ok(visit) => visits[index].push(visit),
                Err(cause) => trips.break_trip(index, cause, || format!("stop_times.txt:{}", row.line)),
            },
        }
        Ok(())
    });

    let mut flexible = Skipped::default();
    for (index, mut visits) in visits.into_iter().enumerate() {
        if is_flexible[index] && visits.len() < 2 {
            let trip = &mut trips.all[index];
            trip.is_broken = true;
            flexible.add("service only on request", || format!("trip {}", quoted(&trip.id.to_string())));
            continue;
        }
        visits.sort_by_key(|visit| visit.sequence);
        for visit in take_untimed_ends(&mut visits) {
            strays.add("no time, before its trip's first time or after its last", || format!("line {}", visit.line));
        }
        trips.all[index].stop_times = visits.iter().map(|visit| visit.stop_time).collect();
        match timetable(&visits, &stops.places) {
            Ok(times) => trips.all[index].times = times,
            Err(Flaw { cause, line: Some(line) }) => {
                trips.break_trip(index, cause, || format!("stop_times.txt:{line}"))
            }
            Err(Flaw { cause, line: None }) => trips.break_trip(index, cause, || "stop_times.txt".to_owned()),
        }
    }
    strays.warn(log, table.name(), "row");
    flexible.warn(log, table.name(), "trip");
    Ok(())
}

/// Times can only be filled in between two others, so a trip is kept as far as it has them.
fn take_untimed_ends(visits: &mut Vec<StopTimeRow>) -> Vec<StopTimeRow> {
    let is_timed = |visit: &StopTimeRow| visit.times.is_some();
    match (visits.iter().position(is_timed), visits.iter().rposition(is_timed)) {
        (Some(first), Some(last)) if first < last => {
            let mut untimed = visits.split_off(last + 1);
            untimed.extend(visits.drain(..first));
            untimed
        }
        _ => Vec::new(),
    }
}

/// Why a trip is broken.
struct Flaw {
    cause: &'static str,
    line: Option<u32>,
}

/// The times of all visits.
fn timetable(visits: &[StopTimeRow], stops: &[Place]) -> Result<Vec<[Time; 2]>, Flaw> {
    let [first, .., last] = visits else {
        return Err(Flaw { cause: "fewer than two stops", line: visits.first().map(|only| only.line) });
    };
    if let Some(pair) = visits.windows(2).find(|pair| pair[0].sequence == pair[1].sequence) {
        return Err(Flaw { cause: "a stop_sequence that is used twice", line: Some(pair[1].line) });
    }
    if let Some(end) = [first, last].into_iter().find(|end| end.times.is_none()) {
        return Err(Flaw { cause: "fewer than two times", line: Some(end.line) });
    }
    let mut times: Vec<[Time; 2]> = Vec::with_capacity(visits.len());
    for (index, visit) in visits.iter().enumerate() {
        let Some([arrival, departure]) = visit.times else { continue };
        let left = times.last().map_or(Time::ZERO, |[_, departure]| *departure);
        if arrival < left || departure < arrival {
            return Err(Flaw { cause: "times that run backwards", line: Some(visit.line) });
        }
        if times.len() < index {
            let after =
                |share: f64| Duration::from_seconds((f64::from((arrival - left).seconds()) * share).round() as u32);
            times.extend(
                shares(&visits[times.len() - 1..=index], stops).into_iter().map(|share| [left + after(share); 2]),
            );
        }
        times.push([arrival, departure]);
    }
    Ok(times)
}

/// How far along a stretch each of its inner visits lies: by the feed's distances, else by straight lines, else evenly.
fn shares(stretch: &[StopTimeRow], stops: &[Place]) -> Vec<f64> {
    let last = stretch.len() - 1;
    let stated: Option<Vec<f64>> = stretch.iter().map(|visit| visit.travelled.map(f64::from)).collect();
    let point = |visit: &StopTimeRow| stops[visit.stop_time.stop.index()].at;
    let mut straight = vec![0.0];
    for [from, to] in stretch.array_windows() {
        straight.push(straight[straight.len() - 1] + Space::Globe.metres(point(from), point(to)));
    }
    let advances = |along: &Vec<f64>| along.is_sorted() && along[0] < along[last] && along[last].is_finite();
    match stated.into_iter().chain([straight]).find(advances) {
        Some(along) => (1..last).map(|at| (along[at] - along[0]) / (along[last] - along[0])).collect(),
        None => (1..last).map(|at| at as f64 / last as f64).collect(),
    }
}
