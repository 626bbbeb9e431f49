//! The tables that hold for a road by time of day and vehicle type: speeds and tolls.

use super::control::Control;
use super::ranges;
use super::streets::{self, Heading, LINK, Roads, USE};
use crate::base::{Duration, Time, Window};
use crate::formats::error::Fault;
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Names, Row, Table};
use crate::network::{Period, PostedTime, Toll};

pub const TIMES: [Names; 2] = [&["START", "STARTTIME", "START_TIME"], &["END", "ENDTIME", "END_TIME"]];

/// When a row holds.
pub fn windows(control: &Control<'_>, row: &Row<'_>, columns: [Column; 2]) -> Result<Vec<Window>, Fault> {
    let midnight = Time::ZERO + Duration::DAY;
    if control.follows_router {
        // It takes the times as they stand: a day's name alone is 0:00, and nothing repeats or runs past midnight.
        let time = |row: &Row<'_>, column| {
            if value::is_whole_day(row.text(column)) {
                Ok(Time::ZERO)
            } else {
                ranges::start_in(row, column, TimeUnit::Seconds)
            }
        };
        let [start, end] = columns.map(|column| row.optional(column, time));
        let window = match (start?, end?) {
            (None, None) => Window::ALWAYS,
            (start, end) => Window { start: start.unwrap_or_default(), end: end.unwrap_or(midnight) },
        };
        return Ok(Vec::from_iter((window.start < window.end).then_some(window)));
    }
    // No rule lasts under a minute from midnight, so two small numbers are hours.
    let is_small = |column: &Column| row.number(*column).map_or(true, |number| number <= 48.0);
    let unit = if columns.iter().all(is_small) { TimeUnit::Hours } else { TimeUnit::Seconds };
    let [start, end] = columns.map(|column| {
        let is_open = row.text(column).is_empty() || value::is_whole_day(row.text(column));
        (!is_open).then(|| row.time(column, unit)).transpose()
    });
    Ok(Window::daily(start?.unwrap_or(Time::ZERO), end?.unwrap_or(midnight)))
}

pub fn tolls(control: &Control<'_>, roads: &Roads) -> Result<Vec<Toll>, Fault> {
    let Some(text_file) = control.text_file(&["NET_TOLL_TABLE"])? else { return Ok(Vec::new()) };
    let (mut table, [link, cents]) = Table::open(text_file, [LINK, &["TOLL", "COST", "CENTS"]])?;
    let heading = Heading::or_sign(&table);
    let uses = table.column(USE);
    let times = TIMES.map(|names| table.column(names));
    let mut tolls = Vec::new();
    table.for_each(control.log, |row| {
        let road = roads.road(row, link, heading)?;
        let (classes, cents) = (roads.use_codes.vehicles(row, uses)?, money(row, cents)?);
        tolls.extend(windows(control, row, times)?.into_iter().map(|window| Toll { road, window, classes, cents }));
        Ok(())
    });
    Ok(tolls)
}

/// In whole cents.
pub fn money(row: &Row<'_>, column: Column) -> Result<u32, Fault> {
    Ok(row.number_in(column, 0.0..=1e6)?.round() as u32)
}

pub fn speeds(control: &Control<'_>, roads: &Roads) -> Result<Vec<PostedTime>, Fault> {
    const FREE: Names = &["FREESPD", "FSPD", "FREE_SPEED", "FREESPEED"];
    const LIMIT: Names = &["SPEEDLMT", "SPEED", "SPEED_LIMIT", "LIMIT"];
    let Some(text_file) = control.text_file(&["NET_SPEED_TABLE"])? else { return Ok(Vec::new()) };
    let (mut table, [link]) = Table::open(text_file, [LINK])?;
    let heading = Heading::of(&table)?;
    let uses = table.column(USE);
    let times = TIMES.map(|names| table.column(names));
    let columns = [FREE, LIMIT].map(|names| table.column(names));
    let mut speeds = Vec::new();
    if !columns[1].exists() {
        table.require([FREE])?;
    }
    table.for_each(control.log, |row| {
        let road = roads.road(row, link, heading)?;
        let classes = roads.use_codes.vehicles(row, uses)?;
        let time = streets::free_flow(row, roads.streets.link(road).metres, columns, None)?;
        speeds.extend(windows(control, row, times)?.into_iter().map(|window| PostedTime {
            road,
            classes,
            period: Period::constant(window, time),
        }));
        Ok(())
    });
    Ok(speeds)
}
