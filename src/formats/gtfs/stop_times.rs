//! `stop_times.txt`: each trip's halts in order, with blank times filled in.

use super::archive::Archive;
use super::stops::Stops;
use super::trips::{Halt, Trips};
use crate::base::{Duration, Time};
use crate::formats::error::Fault;
use crate::formats::input_log::Intake;
use crate::formats::skipped::Skipped;
use crate::formats::table::value::TimeUnit;
use crate::formats::table::{Names, Row};
use crate::network::{Place, Space};

struct Visit {
    sequence: i64,
    line: u32,
    halt: Halt,
    times: Option<[Time; 2]>,
    travelled: Option<f32>,
}

pub fn read(archive: &mut Archive, stops: &Stops, trips: &mut Trips, intake: &Intake) -> Result<(), Fault> {
    let required: [Names; 5] = [&["TRIP_ID"], &["STOP_ID"], &["STOP_SEQUENCE"], &["ARRIVAL_TIME"], &["DEPARTURE_TIME"]];
    let (mut table, [trip, stop, sequence, times @ ..]) = archive.required("stop_times.txt", required)?;
    let [pickup, drop_off, travelled] =
        [&["PICKUP_TYPE"], &["DROP_OFF_TYPE"], &["SHAPE_DIST_TRAVELED"]].map(|names| table.column(names));
    table.allow_long_rows();
    let visit = |row: &Row<'_>| -> Result<Visit, &'static str> {
        if row.overruns() {
            return Err("a row that has more cells than the header");
        }
        let [arrival, departure] = times.map(|column| {
            row.optional(column, |row, column| row.time(column, TimeUnit::Seconds))
                .map_err(|_| "a time that cannot be read")
        });
        let (arrival, departure) = (arrival?, departure?);
        let is_served = |column| {
            row.code(column, 0..=3).map(|code| code != Some(1)).map_err(|_| "an unknown pickup or drop-off type")
        };
        let stop = stops.get(row.text(stop)).ok_or("a stop that stops.txt lacks or does not place")?;
        Ok(Visit {
            sequence: row.integer(sequence).map_err(|_| "a stop_sequence that is no whole number")?,
            line: row.line as u32,
            halt: Halt { stop, can_board: is_served(pickup)?, can_alight: is_served(drop_off)? },
            times: arrival.or(departure).zip(departure.or(arrival)).map(Into::into),
            travelled: row.optional(travelled, Row::number).ok().flatten().map(|distance| distance as f32),
        })
    };
    let mut visits: Vec<Vec<Visit>> = trips.all.iter().map(|_| Vec::new()).collect();
    let mut strays = Skipped::default();
    table.for_each(intake, |row| {
        match trips.ids.get(row.text(trip)).copied() {
            None => strays.add("a trip that is not in trips.txt", || format!("line {}", row.line)),
            Some(None) => {}
            Some(Some(index)) => match visit(row) {
                Ok(visit) => visits[index].push(visit),
                Err(cause) => trips.break_trip(index, cause, || format!("stop_times.txt:{}", row.line)),
            },
        }
        Ok(())
    });

    for (index, mut visits) in visits.into_iter().enumerate() {
        visits.sort_by_key(|visit| visit.sequence);
        // Times can only be filled in between two others, so a trip is kept as far as it has them.
        let is_timed = |visit: &Visit| visit.times.is_some();
        if let Some((first, last)) =
            visits.iter().position(is_timed).zip(visits.iter().rposition(is_timed)).filter(|(a, b)| a < b)
        {
            for visit in visits.split_off(last + 1).into_iter().chain(visits.drain(..first)) {
                strays
                    .add("no time, before its trip's first time or after its last", || format!("line {}", visit.line));
            }
        }
        trips.all[index].halts = visits.iter().map(|visit| visit.halt).collect();
        match timetable(&visits, &stops.places) {
            Ok(times) => trips.all[index].times = times,
            Err((cause, Some(line))) => trips.break_trip(index, cause, || format!("stop_times.txt:{line}")),
            Err((cause, None)) => trips.break_trip(index, cause, || "stop_times.txt".to_owned()),
        }
    }
    strays.warn(intake, table.name(), "row");
    Ok(())
}

/// The times of all visits, or else what is wrong and on which line.
fn timetable(visits: &[Visit], stops: &[Place]) -> Result<Vec<[Time; 2]>, (&'static str, Option<u32>)> {
    let [first, .., last] = visits else { return Err(("fewer than two stops", visits.first().map(|only| only.line))) };
    if let Some(pair) = visits.windows(2).find(|pair| pair[0].sequence == pair[1].sequence) {
        return Err(("a stop_sequence that is used twice", Some(pair[1].line)));
    }
    if let Some(end) = [first, last].into_iter().find(|end| end.times.is_none()) {
        return Err(("fewer than two times", Some(end.line)));
    }
    let mut times: Vec<[Time; 2]> = Vec::with_capacity(visits.len());
    for (index, visit) in visits.iter().enumerate() {
        let Some([arrival, departure]) = visit.times else { continue };
        let left = times.last().map_or(Time::ZERO, |[_, departure]| *departure);
        if arrival < left || departure < arrival {
            return Err(("times that run backwards", Some(visit.line)));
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
fn shares(stretch: &[Visit], stops: &[Place]) -> Vec<f64> {
    let stated: Option<Vec<f64>> = stretch.iter().map(|visit| visit.travelled.map(f64::from)).collect();
    let points = stretch.iter().map(|visit| stops[visit.halt.stop.index()].at);
    let straight = points.scan((0.0, None), |(metres, last), at| {
        *metres += Space::Globe.metres(last.replace(at).unwrap_or(at), at);
        Some(*metres)
    });
    let last = stretch.len() - 1;
    let mut measures = stated.into_iter().chain([straight.collect()]);
    let along =
        measures.find(|along: &Vec<f64>| along.is_sorted() && along[0] < along[last] && along[last].is_finite());
    let share = |at: usize| {
        along.as_ref().map_or(at as f64 / last as f64, |along| (along[at] - along[0]) / (along[last] - along[0]))
    };
    (1..last).map(share).collect()
}
