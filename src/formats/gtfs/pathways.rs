//! `pathways.txt`.

use super::archive::Archive;
use super::stops::Stops;
use crate::base::Duration;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table::{Names, Row};
use crate::network::Connector;

const MAX_PATHWAYS: usize = 1_000_000;
/// The value of `pathway_mode`.
const LIFT: i64 = 5;
/// For a pathway that states no time.
const LIFT_SECONDS: f64 = 60.0;
const SECONDS_PER_STAIR: f64 = 0.6;

/// One for each direction that a pathway can be taken in.
pub fn read(archive: &mut Archive, stops: &Stops, walk_speed: f64, log: &InputLog) -> Result<Vec<Connector>, Fault> {
    let required: [Names; 3] = [&["FROM_STOP_ID"], &["TO_STOP_ID"], &["IS_BIDIRECTIONAL"]];
    let Some((mut table, [from, to, both_ways])) = archive.dispensable("pathways.txt", required, log) else {
        return Ok(Vec::new());
    };
    let [mode, length, time, stairs] =
        [&["PATHWAY_MODE"], &["LENGTH"], &["TRAVERSAL_TIME"], &["STAIR_COUNT"]].map(|names| table.column(names));
    let mut pathways = Vec::new();
    table.for_each_sound(log, |row| {
        let end = |column| stops.location(row.text(column)).ok_or_else(|| row.expected(column, "an id of stops.txt"));
        let (from, to) = (end(from)?, end(to)?);
        let are_placed = [from, to].iter().all(|end| stops.locations[end.index()].is_placed);
        let straight = if are_placed { stops.metres(from, to) } else { 0.0 };
        let metres = row.optional(length, |row, length| row.number_in(length, 0.0..=1e5))?.unwrap_or(straight);
        let climbing = row.optional(stairs, |row, stairs| row.number_in(stairs, -1e4..=1e4))?.unwrap_or(0.0).abs()
            * SECONDS_PER_STAIR;
        let least = if row.optional(mode, Row::integer)? == Some(LIFT) { LIFT_SECONDS } else { climbing };
        let estimate = Duration::from_fractional_seconds(least.max(metres / walk_speed));
        let time = row.optional(time, Row::duration)?.unwrap_or(estimate);
        let is_two_way = row.code(both_ways, 0..=1)? != Some(0);
        if pathways.len() <= MAX_PATHWAYS && from != to {
            pathways.push(Connector::passage(from, to, time, metres));
            pathways.extend(is_two_way.then(|| Connector::passage(to, from, time, metres)));
        }
        Ok(())
    });
    if pathways.len() > MAX_PATHWAYS {
        return Err(Fault::in_file(
            table.name(),
            format!("it is past the limit of {MAX_PATHWAYS} pathways, each direction counted"),
        ));
    }
    Ok(pathways)
}
