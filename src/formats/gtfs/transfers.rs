//! `transfers.txt`: minimum times, forbidden transfers, and the walks that it names.

use std::cmp::Reverse;

use super::archive::Archive;
use super::stops::Stops;
use crate::base::Duration;
use crate::formats::error::{Fault, Intake};
use crate::formats::input::{Names, Row};
use crate::formats::skipped::Skipped;
use crate::network::{Connector, RideFilter, Space, TransferRule};

const NEEDS_TIME: i64 = 2;
const FORBIDDEN: i64 = 3;

/// The rules come with the most specific first.
pub fn read(
    archive: &mut Archive,
    stops: &Stops,
    walk_speed: f64,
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
            0 | 1 => (Some(Duration::ZERO), None),
            // Staying aboard is planned as alighting and boarding again.
            _ => return Ok(()),
        };
        let [from, to] = sides.map(|[stop, route, trip]| {
            let [route, run] = [route, trip].map(|column| row.id(column).ok());
            let filter = |stop| RideFilter { stop, route: route.clone().filter(|_| run.is_none()), run: run.clone() };
            stops.platforms(row.id_text(stop)).into_iter().map(filter).collect::<Vec<_>>()
        });
        if from.is_empty() || to.is_empty() {
            skipped.add("a stop that stops.txt lacks", || format!("line {}", row.line));
        }
        let breadth = from.len() * to.len();
        for (from, to) in from.iter().flat_map(|from| to.iter().map(move |to| (from, to))) {
            let rank: u8 =
                [from, to].iter().map(|side| 3 * u8::from(side.run.is_some()) + u8::from(side.route.is_some())).sum();
            rules.push(((Reverse(rank), breadth), TransferRule { from: from.clone(), to: to.clone(), minimum }));
            if minimum.is_some() && from.stop != to.stop {
                let metres = Space::Globe.metres(stops.places[from.stop.index()].at, stops.places[to.stop.index()].at);
                // The feed knows its own passages, so a time that it gives for all rides stands for the walk.
                let walking = Duration::from_fractional_seconds(metres / walk_speed);
                let time = stated.filter(|_| rank == 0).map_or(walking, |stated| stated.min(walking));
                walks.push(Connector { from: from.stop, to: to.stop, time, metres: metres as f32, cents: 0 });
            }
        }
        Ok(())
    });
    skipped.warn(intake, table.name(), "row");
    rules.sort_by_key(|(order, _)| *order);
    Ok((rules.into_iter().map(|(_, rule)| rule).collect(), walks))
}
