//! The lane connectivity and turn prohibition tables.

use super::control::Control;
use super::rules::{TIMES, windows};
use super::streets::{Roads, USE};
use crate::base::{Duration, Rows};
use crate::formats::error::Fault;
use crate::formats::skipped::Unread;
use crate::formats::table::{Column, Names, Row, Table};
use crate::network::{Movement, RoadId, Rule, Turn, TurnClass, TurnRule};

const MOVEMENT: [Names; 3] = [
    &["NODE", "AT", "THRU"],
    &["IN_LINK", "INLINK", "LINK_IN", "LINKIN"],
    &["OUT_LINK", "OUTLINK", "LINK_OUT", "LINKOUT"],
];

const BY_NODES: [Names; 2] = [&["FROM", "FROM_NODE", "FROMNODE"], &["TO", "TO_NODE", "TONODE"]];
const TURN_CLASS: Names = &["TYPE", "MOVEMENT", "TURN", "TURNTYPE", "TURN_TYPE"];

const TURN_CLASSES: [(&str, Option<TurnClass>); 21] = {
    use crate::network::TurnClass::*;
    [
        ("THRU", Some(Through)),
        ("LEFT", Some(Left)),
        ("RIGHT", Some(Right)),
        ("UTURN", Some(UTurn)),
        ("R_MERGE", Some(Through)),
        ("L_MERGE", Some(Through)),
        ("R_SPLIT", Some(Through)),
        ("L_SPLIT", Some(Through)),
        ("MERGE", Some(Through)),
        ("DIVERGE", Some(Through)),
        ("T", Some(Through)),
        ("L", Some(Left)),
        ("R", Some(Right)),
        ("U", Some(UTurn)),
        ("M", Some(Through)),
        ("D", Some(Through)),
        ("RM", Some(Through)),
        ("LM", Some(Through)),
        ("RS", Some(Through)),
        ("LS", Some(Through)),
        ("0", None),
    ]
};

/// The movements that exist, if a table lists them. The Router does not use their penalties.
pub fn connectivity(control: &Control<'_>, roads: &Roads) -> Result<Option<Vec<Turn>>, Fault> {
    let Some(text_file) = control.text_file(&["NET_LANE_CONNECTIVITY_TABLE"])? else { return Ok(None) };
    let (mut table, movement) = Table::open(text_file, MOVEMENT)?;
    let penalty = Some(table.column(&["PENALTY"])).filter(|_| !control.follows_router);
    let class = table.column(TURN_CLASS);
    let mut turns = Vec::new();
    let mut unread = Unread::default();
    table.for_each(control.log, |row| {
        let Movement { from, to } = roads.movement(row, movement)?;
        let delay = penalty.map_or(Ok(None), |penalty| row.optional(penalty, Row::duration))?.unwrap_or_default();
        let class = unread.tolerate(row.optional(class, |row, class| row.keyword(class, &TURN_CLASSES))).flatten();
        turns.push(Turn { from, to, delay, class });
        Ok(())
    });
    unread.warn(control.log, "bearings tell which way the turn goes");
    Ok(Some(turns))
}

/// The Router takes a penalty as tenths of a second.
pub fn prohibitions(control: &Control<'_>, roads: &Roads) -> Result<Vec<TurnRule>, Fault> {
    let Some(text_file) = control.text_file(&["NET_TURN_PROHIBITION_TABLE"])? else { return Ok(Vec::new()) };
    let (mut table, [node]) = Table::open(text_file, [MOVEMENT[0]])?;
    let is_by_nodes = !table.column(MOVEMENT[1]).exists() && table.column(BY_NODES[0]).exists();
    let [before, after] = table.require(if is_by_nodes { BY_NODES } else { [MOVEMENT[1], MOVEMENT[2]] })?;
    let streets = &roads.streets;
    let leaving = is_by_nodes
        .then(|| Rows::group(streets.junctions.len(), streets.roads().map(|road| (streets.tail(road).index(), road))));
    let [uses, penalty] = [USE, &["PENALTY", "DELAY"]].map(|names| table.column(names));
    let times = TIMES.map(|names| table.column(names));
    let to_a_second = if control.follows_router { 10 } else { 1 };
    let mut rules = Vec::new();
    table.for_each(control.log, |row| {
        let movements = match &leaving {
            Some(leaving) => roads.movements_by_nodes(row, leaving, [node, before, after])?,
            None => vec![roads.movement(row, [node, before, after])?],
        };
        let classes = roads.use_codes.vehicles(row, uses)?;
        let stated = row.optional(penalty, Row::duration)?.filter(|delay| *delay > Duration::ZERO);
        let delay = stated.map(|delay| Duration::from_ticks(delay.ticks() / to_a_second));
        for window in windows(control, row, times)? {
            rules
                .extend(movements.iter().map(|&movement| TurnRule { movement, rule: Rule { window, classes, delay } }));
        }
        Ok(())
    });
    Ok(rules)
}

impl Roads {
    /// The movements through a node, in a table that names the nodes before and after it. Of parallel links, each
    /// counts.
    fn movements_by_nodes(
        &self,
        row: &Row<'_>,
        leaving: &Rows<RoadId>,
        [node, from, to]: [Column; 3],
    ) -> Result<Vec<Movement>, Fault> {
        let between = |tail: Column, head: Column| {
            let (start, end) = (self.nodes.get(row, tail)?, self.nodes.get(row, head)?);
            let roads: Vec<RoadId> =
                leaving[start.index()].iter().copied().filter(|road| self.streets.head(*road) == end).collect();
            let missing =
                || row.fault_in(head, format!("no link joins node {} to node {}", row.text(tail), row.text(head)));
            Some(roads).filter(|roads| !roads.is_empty()).ok_or_else(missing)
        };
        let (into, out) = (between(from, node)?, between(node, to)?);
        Ok(into.iter().flat_map(|from| out.iter().map(|to| Movement { from: *from, to: *to })).collect())
    }

    /// The roads into and out of a node, in the columns of [`MOVEMENT`].
    fn movement(&self, row: &Row<'_>, [node, into, out]: [Column; 3]) -> Result<Movement, Fault> {
        let from = self.road_towards(row, into, node)?;
        Ok(Movement { from, to: self.road_after(row, from, out)? })
    }
}
