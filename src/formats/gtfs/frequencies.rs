//! `frequencies.txt`. Exact or not, a run starts at the period's start and then at every headway before its end.

use super::archive::Archive;
use super::trips::{Frequency, Trip, Trips};
use crate::base::{Duration, Time};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Skipped;
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Row};

const MAX_RUNS_OF_A_TRIP: u64 = 20_000;
const MAX_RUNS: u64 = 1_000_000;
const MAX_CALLS: u64 = 30_000_000;

pub fn read(archive: &mut Archive, trips: &mut Trips, log: &InputLog) -> Result<(), Fault> {
    let opened =
        archive.optional("frequencies.txt", [&["TRIP_ID"], &["START_TIME"], &["END_TIME"], &["HEADWAY_SECS"]])?;
    let Some((mut table, [id, start, end, headway])) = opened else { return Ok(()) };
    let mut runs = vec![0; trips.all.len()];
    let mut strays = Skipped::default();
    table.for_each(log, |row| {
        let known = trips.ids.get(row.text(id));
        if known.is_none() {
            strays.add("a trip that is not in trips.txt", || format!("line {}", row.line));
        }
        let Some(&Some(index)) = known else { return Ok(()) };
        let period = match read_period(row, [start, end], headway) {
            Ok(period) => period,
            // To skip it would hide a timetable that is too large, and not merely mistyped.
            Err(fault) if asks_for_too_many_runs(row, [start, end], headway) => return Err(fault),
            Err(_) => {
                trips.break_trip(index, "a faulty period or headway", || format!("frequencies.txt:{}", row.line));
                return Ok(());
            }
        };
        runs[index] += period.run_count();
        trips.all[index].headways.push(period);
        if runs[index] > MAX_RUNS_OF_A_TRIP {
            let trip = quoted(row.text(id));
            return Err(row.fault(format!("trip {trip} expands past the limit of {MAX_RUNS_OF_A_TRIP} runs")));
        }
        Ok(())
    });
    strays.warn(log, table.name(), "row");
    if log.has_faults_in(table.name()) { Err(Fault::KNOWN) } else { Ok(()) }
}

fn read_period(row: &Row<'_>, [start, end]: [Column; 2], headway: Column) -> Result<Frequency, Fault> {
    let period = Frequency {
        end: row.time(end, TimeUnit::Seconds)?,
        start: row.time(start, TimeUnit::Seconds)?,
        headway: row.duration(headway)?,
    };
    if period.start > period.end || period.headway < Duration::from_seconds(1) {
        return Err(row.fault("the period runs backwards, or has no headway"));
    }
    Ok(period)
}

/// For a period whose times may lie past the limit of time.
fn asks_for_too_many_runs(row: &Row<'_>, [start, end]: [Column; 2], headway: Column) -> bool {
    let seconds = |column| value::seconds(row.text(column), TimeUnit::Seconds);
    let (Some(start), Some(end), Some(headway)) = (seconds(start), seconds(end), seconds(headway)) else {
        return false;
    };
    end > Time::MAX_INPUT_SECONDS.into() && end - start > headway.max(1.0) * MAX_RUNS_OF_A_TRIP as f64
}

/// Refuses a feed that would expand too far, before it does.
pub fn check_size(feed: &str, trips: &Trips) -> Result<(), Fault> {
    let runs = |trip: &Trip| trip.headways.iter().map(Frequency::run_count).sum::<u64>();
    let calls: u64 = trips.sound().map(|trip| runs(trip) * trip.stop_times.len() as u64).sum();
    if trips.sound().map(runs).sum::<u64>() > MAX_RUNS || calls > MAX_CALLS {
        let cause = format!("frequencies.txt expands past the limit of {MAX_RUNS} runs or {MAX_CALLS} stop times");
        return Err(Fault::in_file(feed, cause));
    }
    Ok(())
}

/// When each of a trip's runs leaves its first stop.
pub fn starts(trip: &Trip) -> impl Iterator<Item = Time> {
    let repeated = trip.headways.iter().flat_map(Frequency::starts);
    repeated.chain(trip.headways.is_empty().then_some(trip.times[0][1]))
}
