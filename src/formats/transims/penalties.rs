//! The parking penalty and transit penalty files. A later row replaces an earlier one.

use std::collections::BTreeMap;

use super::control::Control;
use super::index::Index;
use super::places::{Kind, Places, slot};
use super::streets::ROUTE;
use super::terms::cost_unit;
use crate::base::Duration;
use crate::formats::error::Fault;
use crate::formats::skipped::Unread;
use crate::formats::table::{Column, Names, Row, Table};
use crate::network::PlaceId;

const PENALTY: Names = &["PENALTY", "IMP", "IMPEDANCE", "IMPED", "PEN"];
/// The Router adds only this share of a transit penalty.
const ROUTER_TRANSIT_SHARE: f64 = 0.125;

/// `None` for a row that asks for nothing. `unit` is the impedance of a second.
fn penalty(row: &Row<'_>, column: Column, unit: f64) -> Result<Option<Duration>, Fault> {
    let impedance = row.number_in(column, -1e7..=1e7)?;
    if row.text(column).split_once('.').is_some_and(|(whole, decimals)| whole.len() <= 3 && decimals.len() == 3)
        && impedance.fract() != 0.0
    {
        return Err(row.expected(column, "a whole number, with no point between its thousands"));
    }
    Ok((impedance > 0.0).then(|| Duration::from_fractional_seconds(impedance / unit)))
}

/// What a cell refers to, or `None` for 0 or an empty cell, which stand for all.
fn named<T: Copy>(row: &Row<'_>, column: Column, index: &Index<T>) -> Result<Result<Option<T>, Fault>, Fault> {
    let id = row.optional(column, Row::integer)?.filter(|id| *id > 0);
    Ok(id.map(|id| index.by_id(row, column, id)).transpose())
}

pub fn read_parking(control: &Control<'_>, places: &mut Places) -> Result<(), Fault> {
    let Some(text_file) = control.text_file(&["PARKING_PENALTY_FILE"])? else { return Ok(()) };
    let (mut table, [lot, amount]) = Table::open(text_file, [&["PARKING", "LOT", "ID", "NUMBER", "LOT_ID"], PENALTY])?;
    let unit = cost_unit(control);
    let mut unread = Unread::default();
    table.for_each(control.log, |row| {
        let lot = unread.tolerate(named(row, lot, places.index(Kind::Lot))?);
        if let Some((lot, penalty)) = lot.zip(penalty(row, amount, unit)?) {
            slot(&mut places.lot_prices, lot).penalty = penalty;
        }
        Ok(())
    });
    unread.warn(control.log, "no penalty is added");
    Ok(())
}

/// `None` stands for all.
struct BoardingPenalty {
    stop: Option<PlaceId>,
    /// From 1, in the order of the schedule.
    run: Option<usize>,
    penalty: Duration,
    line: u64,
}

/// By the index of a route, or `None` for all routes.
#[derive(Default)]
pub struct BoardingPenalties(BTreeMap<Option<usize>, Vec<BoardingPenalty>>);

impl BoardingPenalties {
    pub fn read(
        control: &Control<'_>,
        stops: &Index<PlaceId>,
        routes: &Index<usize>,
    ) -> Result<BoardingPenalties, Fault> {
        let mut penalties = BoardingPenalties::default();
        let Some(text_file) = control.text_file(&["TRANSIT_PENALTY_FILE"])? else { return Ok(penalties) };
        let (mut table, [stop, amount]) = Table::open(text_file, [&["STOP", "STOP_ID", "ID"], PENALTY])?;
        let [route, run] = [ROUTE, &["RUN", "TRIP"]].map(|names| table.column(names));
        let unit = cost_unit(control) / if control.follows_router { ROUTER_TRANSIT_SHARE } else { 1.0 };
        let mut unread = Unread::default();
        table.for_each(control.log, |row| {
            let (stop, route) = (named(row, stop, stops)?, named(row, route, routes)?);
            let run = row.optional(run, Row::count)?.filter(|run| *run > 0);
            let known = unread.tolerate(stop.and_then(|stop| Ok(Some((stop, route?)))));
            if let Some(((stop, route), penalty)) = known.zip(penalty(row, amount, unit)?) {
                penalties.0.entry(route).or_default().push(BoardingPenalty { stop, run, penalty, line: row.line });
            }
            Ok(())
        });
        unread.warn(control.log, "no penalty is added");
        Ok(penalties)
    }

    /// For a route with these stops: its runs' penalties at each of them, or none at all.
    pub fn of_route(&self, route: usize, stops: &[PlaceId]) -> impl Fn(usize) -> Vec<Duration> {
        let rows = [None, Some(route)].into_iter().filter_map(|route| self.0.get(&route)).flatten();
        let mut rows: Vec<_> = rows.filter(|row| row.stop.is_none_or(|stop| stops.contains(&stop))).collect();
        rows.sort_by_key(|row| row.line);
        move |run| {
            let rows: Vec<_> = rows.iter().filter(|row| row.run.is_none_or(|number| number == run + 1)).collect();
            let at = |stop: &PlaceId| {
                rows.iter().rfind(|row| row.stop.is_none_or(|named| named == *stop)).map(|row| row.penalty)
            };
            stops.iter().filter(|_| !rows.is_empty()).map(|stop| at(stop).unwrap_or_default()).collect()
        }
    }
}
