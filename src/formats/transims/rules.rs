//! The tables that hold by time of day and vehicle type: turn prohibitions, lane use and speeds.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::control::Control;
use super::streets::{self, Heading, LINK, MOVEMENT, Roads, USE};
use super::uses::Uses;
use crate::base::{Duration, Time, Window};
use crate::formats::error::Fault;
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Names, Row, Table};
use crate::network::{Classes, Closure, Period, PostedTime, RoadId, Rule, TurnRule, VehicleClass};

pub const TIMES: [Names; 2] = [&["START", "STARTTIME", "START_TIME"], &["END", "ENDTIME", "END_TIME"]];

/// When a row holds.
fn windows(row: &Row<'_>, columns: [Column; 2]) -> Result<Vec<Window>, Fault> {
    // No rule lasts under a minute from midnight, so two small numbers are hours.
    let is_small = |column: &Column| row.number(*column).map_or(true, |number| number <= 48.0);
    let unit = if columns.iter().all(is_small) { TimeUnit::Hours } else { TimeUnit::Seconds };
    let [start, end] = columns.map(|column| {
        let is_open = row.text(column).is_empty() || value::is_whole_day(row.text(column));
        (!is_open).then(|| row.time(column, unit)).transpose()
    });
    Ok(Window::daily(start?.unwrap_or(Time::ZERO), end?.unwrap_or(Time::ZERO + Duration::DAY)))
}

/// A range such as `1..5`, or one number.
pub fn range(row: &Row<'_>, column: Column) -> Result<RangeInclusive<i64>, Fault> {
    let Some((first, last)) =
        row.text(column).split_once("..").or(row.text(column).split_once('-').filter(|(first, _)| !first.is_empty()))
    else {
        return row.integer(column).map(|only| only..=only);
    };
    let bounds = value::integer(first.trim()).zip(value::integer(last.trim())).filter(|(first, last)| first <= last);
    bounds.map(|(first, last)| first..=last).ok_or_else(|| row.expected(column, "a number, or a range such as 1..5"))
}

pub fn turn_rules(control: &Control<'_>, roads: &Roads) -> Result<Vec<TurnRule>, Fault> {
    let Some(text_file) = control.text_file(&["NET_TURN_PROHIBITION_TABLE"])? else { return Ok(Vec::new()) };
    let (mut table, movement) = Table::open(text_file, MOVEMENT)?;
    let [uses, penalty] = [USE, &["PENALTY"]].map(|names| table.column(names));
    let times = TIMES.map(|names| table.column(names));
    let mut rules = Vec::new();
    table.for_each(control.log, |row| {
        let movement = roads.movement(row, movement)?;
        let classes = Uses::read(row, uses)?.vehicles;
        let delay = row.optional(penalty, Row::duration)?.filter(|delay| *delay > Duration::ZERO);
        rules.extend(
            windows(row, times)?.into_iter().map(|window| TurnRule { movement, rule: Rule { window, classes, delay } }),
        );
        Ok(())
    });
    Ok(rules)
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
        let classes = Uses::read(row, uses)?.vehicles;
        let time = streets::free_flow(row, roads.streets.link(road).metres, columns)?;
        speeds.extend(windows(row, times)?.into_iter().map(|window| PostedTime {
            road,
            classes,
            period: Period::constant(window, time),
        }));
        Ok(())
    });
    Ok(speeds)
}

#[derive(Clone, Copy, PartialEq)]
enum Restriction {
    Only,
    Required,
    Not,
}

struct LaneRule {
    lanes: RangeInclusive<i64>,
    restriction: Restriction,
    classes: Classes,
    window: Window,
}

/// A road is closed to the vehicles that lane use leaves no lane for.
pub fn closures(control: &Control<'_>, roads: &Roads) -> Result<Vec<Closure>, Fault> {
    use Restriction::*;
    const WORDS: [(&str, Restriction); 10] = [
        ("O", Only),
        ("ONLY", Only),
        ("LIMIT", Only),
        ("", Only),
        ("R", Required),
        ("REQUIRE", Required),
        ("REQUIRED", Required),
        ("N", Not),
        ("NOT", Not),
        ("PROHIBIT", Not),
    ];
    let Some(text_file) = control.text_file(&["NET_LANE_USE_TABLE"])? else { return Ok(Vec::new()) };
    let (mut table, [link, lanes, uses]) = Table::open(text_file, [LINK, &["LANES", "LANE"], USE])?;
    let heading = Heading::of(&table)?;
    let kind = table.column(&["TYPE", "RESTRICT"]);
    let times = TIMES.map(|names| table.column(names));
    let mut by_road: BTreeMap<RoadId, Vec<LaneRule>> = BTreeMap::new();
    table.for_each(control.log, |row| {
        let road = roads.road(row, link, heading)?;
        let restriction = row.keyword(kind, &WORDS)?;
        let classes = Uses::read(row, uses)?.vehicles;
        let lanes = if row.text(lanes).eq_ignore_ascii_case("ALL") { 0..=0 } else { range(row, lanes)? };
        let lanes = if lanes == (0..=0) { 0..=i64::MAX } else { lanes };
        let rules = windows(row, times)?.into_iter().map(|window| LaneRule {
            lanes: lanes.clone(),
            restriction,
            classes,
            window,
        });
        by_road.entry(road).or_default().extend(rules);
        Ok(())
    });
    let mut closures = Vec::new();
    for (road, rules) in by_road {
        let mut changes: Vec<Time> = rules.iter().flat_map(|rule| [rule.window.start, rule.window.end]).collect();
        changes.sort_unstable();
        changes.dedup();
        for window in changes.windows(2).map(|pair| Window { start: pair[0], end: pair[1] }) {
            let in_force: Vec<&LaneRule> = rules.iter().filter(|rule| rule.window.contains(window.start)).collect();
            let is_shut_out = |class: &VehicleClass| {
                !roads.lanes[road.index()].clone().any(|lane| may_use(&in_force, lane as i64, *class))
            };
            let classes = Classes::of(&VehicleClass::ALL.into_iter().filter(is_shut_out).collect::<Vec<_>>());
            closures.extend(
                (classes != Classes::NONE).then_some(Closure { road, rule: Rule { window, classes, delay: None } }),
            );
        }
    }
    Ok(closures)
}

fn may_use(rules: &[&LaneRule], lane: i64, class: VehicleClass) -> bool {
    let of_kind = |kind| rules.iter().filter(move |rule| rule.restriction == kind);
    let here = |kind| of_kind(kind).filter(|rule| rule.lanes.contains(&lane));
    let names_class = |rule: &&LaneRule| rule.classes.contains(class);
    let is_admitted = here(Restriction::Only).next().is_none() || here(Restriction::Only).any(names_class);
    let is_sent_elsewhere =
        of_kind(Restriction::Required).any(names_class) && !here(Restriction::Required).any(names_class);
    is_admitted && !is_sent_elsewhere && !here(Restriction::Not).any(names_class)
}
