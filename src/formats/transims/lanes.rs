//! The lane use table. A road is open to the vehicles that have a through lane left.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::control::Control;
use super::ranges;
use super::rules::{TIMES, windows};
use super::streets::{Heading, LINK, Roads, USE};
use super::uses::{Uses, admitted};
use crate::base::{Time, Window};
use crate::formats::error::Fault;
use crate::formats::skipped::Unread;
use crate::formats::table::{Row, Table};
use crate::network::{CapacityChange, Classes, Closure, LinkId, Period, PostedTime, RoadId, Rule};

#[derive(Clone, Copy, PartialEq)]
enum Restriction {
    Only,
    Required,
    Not,
}

const RESTRICTIONS: [(&str, Restriction); 10] = {
    use Restriction::*;
    [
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
    ]
};

struct LaneRule {
    lanes: RangeInclusive<i64>,
    restriction: Restriction,
    classes: Classes,
    window: Window,
}

#[derive(Default)]
pub struct LaneUse {
    pub closures: Vec<Closure>,
    /// The Router lets pools move in free flow where some lanes, but not all, are theirs alone.
    pub own_lanes: Vec<PostedTime>,
    /// All the vehicles that a link admits at any time. Its closures shut them out at the others.
    pub admitted: Vec<(LinkId, Classes)>,
    /// By the lanes that are open to cars or trucks.
    pub capacity_changes: Vec<CapacityChange>,
}

pub fn read(control: &Control<'_>, roads: &Roads) -> Result<LaneUse, Fault> {
    let mut lane_use = LaneUse::default();
    for (link, rules) in read_rules(control, roads)? {
        let usual = roads.streets.links[link.index()].classes;
        let opened = rules.iter().flatten().filter(|rule| rule.restriction == Restriction::Only);
        let ever = admitted(opened.fold(usual, |classes, rule| classes | rule.classes));
        lane_use.admitted.push((link, ever));
        for (road, rules) in link.roads().into_iter().zip(&rules) {
            lane_use.add_road(control, roads, road, rules, ever);
        }
    }
    Ok(lane_use)
}

/// By link, then by direction.
fn read_rules(control: &Control<'_>, roads: &Roads) -> Result<BTreeMap<LinkId, [Vec<LaneRule>; 2]>, Fault> {
    let mut by_link = BTreeMap::<LinkId, [Vec<LaneRule>; 2]>::new();
    let Some(text_file) = control.text_file(&["NET_LANE_USE_TABLE"])? else { return Ok(by_link) };
    let (mut table, [link, lanes, uses]) = Table::open(text_file, [LINK, &["LANES", "LANE"], USE])?;
    let heading = Heading::or_sign(&table);
    let [kind, offset, length] = [&["TYPE", "RESTRICT"][..], &["OFFSET"], &["LENGTH"]].map(|names| table.column(names));
    let times = TIMES.map(|names| table.column(names));
    let mut unread = Unread::default();
    table.for_each(control.log, |row| {
        let road = roads.road(row, link, heading)?;
        let restriction = row.keyword(kind, &RESTRICTIONS)?;
        let Uses { vehicles: classes, is_restricted, .. } = roads.use_codes.read(row, uses)?;
        if is_restricted && !roads.restricted.contains(&road.link()) {
            unread.add(row.fault_in(uses, "RESTRICTED is honoured only in the link table"));
        }
        let text = row.text(lanes);
        let stated = if text.eq_ignore_ascii_case("ALL") { Some(0..=0) } else { ranges::range(text) };
        let stated = stated.ok_or_else(|| row.expected(lanes, "a number, or a range such as 1..5"))?;
        let lanes = if stated == (0..=0) { 0..=i64::MAX } else { stated };
        let is_stated = |column| row.optional(column, Row::quantity).map(|metres| metres > Some(0.0));
        let is_ignored = control.follows_router && (is_stated(offset)? || is_stated(length)?);
        let windows = windows(control, row, times)?;
        if !is_ignored && roads.lanes[road.index()].clone().any(|lane| lanes.contains(&(lane as i64))) {
            let rules =
                windows.into_iter().map(|window| LaneRule { lanes: lanes.clone(), restriction, classes, window });
            by_link.entry(road.link()).or_default()[road.direction()].extend(rules);
        }
        Ok(())
    });
    unread.warn(control.log, "through traffic is not barred");
    Ok(by_link)
}

impl LaneUse {
    fn add_road(&mut self, control: &Control<'_>, roads: &Roads, road: RoadId, rules: &[LaneRule], ever: Classes) {
        use crate::network::VehicleClass::*;
        let link = roads.streets.link(road);
        let ends = rules.iter().flat_map(|rule| [rule.window.start, rule.window.end]);
        let changes = Vec::from_iter(BTreeSet::from_iter(ends.chain([Time::ZERO, Time::NEVER])));
        let uses_of = if control.follows_router { row_by_row } else { all_at_once };
        for &[start, end] in changes.array_windows() {
            let window = Window { start, end };
            let in_force: Vec<&LaneRule> = rules.iter().filter(|rule| rule.window.contains(start)).collect();
            let lanes: Vec<Classes> = roads.lanes[road.index()]
                .clone()
                .map(|lane| admitted(uses_of(&in_force, lane as i64, link.classes)))
                .collect();
            let classes = lanes.iter().fold(ever, |shut_out, lane| shut_out & !*lane);
            if classes != Classes::NONE && !lanes.is_empty() {
                self.closures.push(Closure { road, rule: Rule { window, classes, delay: None } });
            }

            let pools = Classes::of(&[Pool2, Pool3, Pool4]);
            let for_pools = lanes.iter().filter(|lane| lane.meets(pools) && !lane.contains(Solo)).count();
            let for_traffic = lanes.iter().filter(|lane| lane.meets(pools | Classes::of(&[Solo, Truck]))).count();
            if for_traffic < lanes.len() && !in_force.is_empty() {
                self.capacity_changes.push(CapacityChange {
                    road,
                    window,
                    share: for_traffic as f64 / lanes.len() as f64,
                });
            }
            if control.follows_router && !in_force.is_empty() && (1..for_traffic).contains(&for_pools) {
                let period = Period::constant(window, link.free_flow[road.direction()]);
                self.own_lanes.push(PostedTime { road, classes: pools, period });
            }
        }
    }
}

/// The uses of a lane as the Router has them: each row changes what those before it left.
fn row_by_row(rules: &[&LaneRule], lane: i64, usual: Classes) -> Classes {
    rules.iter().fold(usual, |classes, rule| match (rule.restriction, rule.lanes.contains(&lane)) {
        (Restriction::Only, true) => rule.classes,
        (Restriction::Required, false) | (Restriction::Not, true) => classes & !rule.classes,
        _ => classes,
    })
}

/// The same where rows of one kind add up, in any order.
fn all_at_once(rules: &[&LaneRule], lane: i64, usual: Classes) -> Classes {
    let named = |kind, is_here: bool| {
        let rules = rules.iter().filter(|rule| rule.restriction == kind && rule.lanes.contains(&lane) == is_here);
        rules.map(|rule| rule.classes).reduce(|a, b| a | b)
    };
    let [elsewhere, here] = [false, true].map(|is_here| named(Restriction::Required, is_here).unwrap_or_default());
    let barred = elsewhere & !here | named(Restriction::Not, true).unwrap_or_default();
    named(Restriction::Only, true).unwrap_or(usual) & !barred
}
