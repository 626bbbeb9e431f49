//! Speeds by time of day for the ways of an extract: `way,start,end,speed[,direction]`.

use super::streets::{driving_time, links_of};
use crate::base::{Duration, Rows, Time, Window};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Skipped;
use crate::formats::table::{Names, Table, TextFile};
use crate::formats::table_file::TableFile;
use crate::network::{LinkId, Period, RoadId, Streets};

const DIRECTIONS: [(&str, [bool; 2]); 3] =
    [("both", [true, true]), ("forward", [true, false]), ("backward", [false, true])];

struct SpeedRow {
    road: RoadId,
    period: Period,
    line: u64,
}

/// By road.
pub fn read(file: &TableFile, streets: &Streets, log: &InputLog) -> Result<Rows<Period>, Fault> {
    let required: [Names; 4] = [&["WAY", "WAY_ID", "OSM_WAY_ID"], &["START"], &["END"], &["SPEED", "KMH", "SPEED_KMH"]];
    let (mut table, [way, start, end, speed]) = Table::open(TextFile::of(file)?, required)?;
    let direction = table.column(&["DIRECTION"]);
    let mut periods = Vec::new();
    let mut skipped = Skipped::default();
    let second_midnight = Time::ZERO + Duration::DAY + Duration::DAY;
    table.for_each(log, |row| {
        let links = links_of(streets, row.integer(way)?);
        let speed = row.number_in(speed, 0.1..=300.0)?;
        let windows = Window::daily(row.clock_or_seconds(start)?, row.clock_or_seconds(end)?);
        let applies =
            row.optional(direction, |row, direction| row.keyword(direction, &DIRECTIONS))?.unwrap_or([true; 2]);
        if links.is_empty() {
            skipped.add("a way that is no street of the extract", || format!("line {}", row.line));
        }
        for road in links.flat_map(|link| LinkId::new(link).roads()).filter(|road| applies[road.direction()]) {
            let time = driving_time(streets.link(road).metres, speed);
            let windows = windows.iter().filter(|window| window.start < second_midnight);
            periods.extend(windows.map(|window| SpeedRow {
                road,
                period: Period::constant(*window, time),
                line: row.line,
            }));
        }
        Ok(())
    });
    skipped.warn(log, table.name(), "row");
    periods.sort_by_key(|row| (row.road, row.period.window, row.line));
    for [earlier, later] in periods.array_windows() {
        if earlier.road == later.road && later.period.window.start < earlier.period.window.end {
            let cause = format!("this period overlaps the one on line {} for the same way", earlier.line);
            log.report(Fault::at(table.name(), later.line, cause));
        }
    }
    Ok(Rows::group(2 * streets.links.len(), periods.iter().map(|row| (row.road.index(), row.period))))
}
