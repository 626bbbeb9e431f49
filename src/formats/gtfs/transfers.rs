//! `transfers.txt`: minimum times, forbidden transfers, and the walks that it names.

use std::cmp::Reverse;

use super::archive::Archive;
use super::request::Request;
use super::stops::Stops;
use crate::base::{Duration, Id};
use crate::formats::error::Fault;
use crate::formats::input_log::Intake;
use crate::formats::skipped::Skipped;
use crate::formats::table::{Names, Row};
use crate::network::{Connector, RideFilter, Space, TransferRule};

const NEEDS_TIME: i64 = 2;
const FORBIDDEN: i64 = 3;
const TIMED: i64 = 1;
const IN_SEAT: i64 = 4;
const MAX_RULES: usize = 2_000_000;

/// The rules come with the most specific first.
pub fn read(
    archive: &mut Archive,
    stops: &Stops,
    request: &Request<'_>,
    intake: &Intake,
) -> Result<(Vec<TransferRule>, Vec<Connector>), Fault> {
    let Some((mut table, [kind])) = archive.optional("transfers.txt", [&["TRANSFER_TYPE"]])? else {
        return Ok(Default::default());
    };
    let sides: [[Names; 3]; 2] = [
        [&["FROM_STOP_ID"], &["FROM_ROUTE_ID"], &["FROM_TRIP_ID"]],
        [&["TO_STOP_ID"], &["TO_ROUTE_ID"], &["TO_TRIP_ID"]],
    ];
    let (sides, least_time) =
        (sides.map(|side| side.map(|names| table.column(names))), table.column(&["MIN_TRANSFER_TIME"]));
    let (mut rules, mut walks, mut skipped) = (Vec::new(), Vec::new(), Skipped::default());
    table.for_each(intake, |row| {
        let (minimum, stated) = match row.code(kind, 0..=5)?.unwrap_or(0) {
            NEEDS_TIME => row.optional(least_time, Row::duration).map(|time| (Some(time.unwrap_or_default()), time))?,
            FORBIDDEN => (None, None),
            0 => (Some(Duration::ZERO), None),
            // Staying aboard is planned as alighting and boarding again, which needs no rule where it names no stop.
            IN_SEAT if row.text(sides[0][0]).is_empty() => return Ok(()),
            TIMED | IN_SEAT => (Some(Duration::ZERO), Some(Duration::ZERO)),
            _ => return Ok(()),
        };
        let [from, to] = sides.map(|[stop, route, trip]| {
            let [route, run] = [route, trip].map(|column| row.filled(column).ok().map(Id::from));
            let filter = |stop| RideFilter { stop, route: route.clone().filter(|_| run.is_none()), run: run.clone() };
            stops.platforms(row.text(stop)).into_iter().map(filter).collect::<Vec<_>>()
        });
        if from.is_empty() || to.is_empty() {
            skipped.add("a stop that stops.txt lacks", || format!("line {}", row.line));
        }
        let breadth = from.len() * to.len();
        if rules.len() + breadth > MAX_RULES {
            return Err(row.fault(format!("the transfers are past the limit of {MAX_RULES} pairs of platforms")));
        }
        for (from, to) in from.iter().flat_map(|from| to.iter().map(move |to| (from, to))) {
            let rank: u8 =
                [from, to].iter().map(|side| 3 * u8::from(side.run.is_some()) + u8::from(side.route.is_some())).sum();
            rules.push(((Reverse(rank), breadth), TransferRule { from: from.clone(), to: to.clone(), minimum }));
            if minimum.is_some() && from.stop != to.stop {
                let metres = Space::Globe.metres(stops.places[from.stop.index()].at, stops.places[to.stop.index()].at);
                let walking = Duration::from_fractional_seconds(metres / request.walk_speed);
                // A feed alone knows its own passages. Among streets, a walk that quick would be open to every walker.
                let time = stated.filter(|_| !request.has_streets).map_or(walking, |stated| stated.min(walking));
                if rank > 0 && time < walking {
                    let [from, to] = [from, to].map(|side| RideFilter { stop: side.stop, route: None, run: None });
                    rules.push(((Reverse(0), usize::MAX), TransferRule { from, to, minimum: Some(walking) }));
                }
                walks.push(Connector { from: from.stop, to: to.stop, time, metres: metres as f32, cents: 0 });
            }
        }
        Ok(())
    });
    skipped.warn(intake, table.name(), "row");
    rules.sort_by_key(|(order, _)| *order);
    Ok((rules.into_iter().map(|(_, rule)| rule).collect(), walks))
}
