//! `transfers.txt`: minimum times, forbidden and timed transfers, linked trips, and the walks that it names.

use std::cmp::Reverse;

use super::archive::Archive;
use super::linked_trips::StatedLinks;
use super::request::Request;
use super::stops::Stops;
use super::trips::{StopTime, Trips};
use crate::base::{Duration, Id};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Skipped;
use crate::formats::table::{Column, Row};
use crate::network::{Connector, PlaceId, RideFilter, TransferRule};

/// The values of `transfer_type`.
const RECOMMENDED: i64 = 0;
const TIMED: i64 = 1;
const NEEDS_TIME: i64 = 2;
const FORBIDDEN: i64 = 3;
const IN_SEAT: i64 = 4;
const NOT_IN_SEAT: i64 = 5;
const MAX_RULES: usize = 2_000_000;

#[derive(Default)]
pub struct Transfers {
    /// The most specific first.
    pub rules: Vec<TransferRule>,
    pub walks: Vec<Connector>,
    /// From one stop to another, for riders whose connection waits for them.
    pub timed: Vec<Connector>,
    pub links: StatedLinks,
}

/// What a row asks of a transfer.
#[derive(Clone, Copy)]
struct Timing {
    /// `None` forbids it.
    minimum: Option<Duration>,
    /// The time that the row says is enough.
    stated: Option<Duration>,
    is_timed: bool,
}

/// What a row of type 4 or 5 names.
enum Linked {
    /// By their places.
    EndToEnd(usize, usize),
    /// Stops, but not the one trip's last and the other's first.
    Midway,
    NotRunning,
    Unknown,
}

struct RankedRule {
    /// A trip counts for more than a route, and a route for more than a stop alone.
    specificity: u8,
    /// How many pairs of platforms its row is for. Among equally specific rules, the narrower wins.
    breadth: usize,
    rule: TransferRule,
}

struct Collector<'a> {
    stops: &'a Stops,
    request: &'a Request<'a>,
    rules: Vec<RankedRule>,
    transfers: Transfers,
}

pub fn read(
    archive: &mut Archive,
    stops: &Stops,
    trips: &Trips,
    request: &Request<'_>,
    log: &InputLog,
) -> Result<Transfers, Fault> {
    let Some((mut table, [kind])) = archive.optional("transfers.txt", [&["TRANSFER_TYPE"]])? else {
        return Ok(Transfers::default());
    };
    let from_columns = [&["FROM_STOP_ID"], &["FROM_ROUTE_ID"], &["FROM_TRIP_ID"]].map(|names| table.column(names));
    let to_columns = [&["TO_STOP_ID"], &["TO_ROUTE_ID"], &["TO_TRIP_ID"]].map(|names| table.column(names));
    let least_time = table.column(&["MIN_TRANSFER_TIME"]);
    let mut collector = Collector { stops, request, rules: Vec::new(), transfers: Transfers::default() };
    let mut skipped = Skipped::default();
    table.for_each(log, |row| {
        let at_once = Timing { minimum: Some(Duration::ZERO), stated: None, is_timed: false };
        let timing = match row.code(kind, 0..=NOT_IN_SEAT)?.unwrap_or(RECOMMENDED) {
            RECOMMENDED => at_once,
            TIMED => Timing { is_timed: true, ..at_once },
            NEEDS_TIME => {
                let stated = row.optional(least_time, Row::duration)?;
                Timing { minimum: Some(stated.unwrap_or_default()), stated, ..at_once }
            }
            FORBIDDEN => Timing { minimum: None, ..at_once },
            kind => match linked_trips(row, [from_columns, to_columns], stops, trips) {
                Linked::Unknown => {
                    skipped.add("a linked trip that trips.txt lacks", || format!("line {}", row.line));
                    return Ok(());
                }
                Linked::EndToEnd(from, to) => {
                    collector.transfers.links.add(from, to, kind == IN_SEAT);
                    return Ok(());
                }
                Linked::Midway if kind == IN_SEAT => Timing { is_timed: true, ..at_once },
                Linked::Midway | Linked::NotRunning => return Ok(()),
            },
        };
        let [from, to] = [from_columns, to_columns].map(|columns| filters(row, columns, stops));
        let breadth = from.len() * to.len();
        if breadth == 0 {
            skipped.add("a stop that stops.txt lacks", || format!("line {}", row.line));
        }
        if collector.rules.len() + breadth > MAX_RULES {
            return Err(row.fault(format!("the transfers are past the limit of {MAX_RULES} pairs of platforms")));
        }
        for from in &from {
            for to in &to {
                collector.add(from, to, timing, breadth);
            }
        }
        Ok(())
    });
    skipped.warn(log, table.name(), "row");
    let Collector { mut rules, transfers, .. } = collector;
    rules.sort_by_key(|ranked| (Reverse(ranked.specificity), ranked.breadth));
    Ok(Transfers { rules: rules.into_iter().map(|ranked| ranked.rule).collect(), ..transfers })
}

fn linked_trips(row: &Row<'_>, sides: [[Column; 3]; 2], stops: &Stops, trips: &Trips) -> Linked {
    let [from_stops, to_stops] = sides.map(|[stop, ..]| stops.platforms(row.text(stop)));
    let names_stops = !from_stops.is_empty() && !to_stops.is_empty();
    let (from, to) = match sides.map(|[.., trip]| trips.ids.get(row.text(trip)).copied()) {
        [Some(Some(from)), Some(Some(to))] => (from, to),
        [Some(_), Some(_)] => return Linked::NotRunning,
        _ if names_stops && sides.iter().any(|[.., trip]| row.text(*trip).is_empty()) => return Linked::Midway,
        _ => return Linked::Unknown,
    };
    let is_among = |call: Option<&StopTime>, named: &[PlaceId]| call.is_none_or(|call| named.contains(&call.stop));
    let is_end_to_end = is_among(trips.all[from].stop_times.last(), &from_stops)
        && is_among(trips.all[to].stop_times.first(), &to_stops);
    if is_end_to_end || !names_stops { Linked::EndToEnd(from, to) } else { Linked::Midway }
}

/// One for each platform of one side of a row.
fn filters(row: &Row<'_>, [stop, route, trip]: [Column; 3], stops: &Stops) -> Vec<RideFilter> {
    let id = |column| row.filled(column).ok().map(Id::from);
    let run = id(trip);
    let route = id(route).filter(|_| run.is_none());
    let platforms = stops.platforms(row.text(stop));
    platforms.into_iter().map(|stop| RideFilter { stop, route: route.clone(), run: run.clone() }).collect()
}

impl Collector<'_> {
    fn add(
        &mut self,
        from: &RideFilter,
        to: &RideFilter,
        Timing { minimum, stated, is_timed }: Timing,
        breadth: usize,
    ) {
        let specificity = |side: &RideFilter| 3 * u8::from(side.run.is_some()) + u8::from(side.route.is_some());
        let specificity = specificity(from) + specificity(to);
        let rule = TransferRule { from: from.clone(), to: to.clone(), minimum };
        self.rules.push(RankedRule { specificity, breadth, rule });
        if minimum.is_none() || from.stop == to.stop {
            return;
        }

        let metres = self.stops.metres(from.stop, to.stop);
        let walking = Duration::from_fractional_seconds(metres / self.request.walk_speed);
        // A feed alone knows its own passages. Among streets, a walk that quick would be open to every walker.
        let time = stated.filter(|_| !self.request.has_streets).map_or(walking, |stated| stated.min(walking));
        let walk = Connector { from: from.stop, to: to.stop, time, metres: metres as f32, cents: 0, is_passage: false };
        self.transfers.walks.push(walk);
        self.transfers.timed.extend(is_timed.then(|| Connector::passage(from.stop, to.stop, Duration::ZERO, metres)));
        // The quick walk is only for the rides that the row names.
        if specificity > 0 && (is_timed || time < walking) {
            let [from, to] = [from, to].map(|side| RideFilter { stop: side.stop, route: None, run: None });
            let rule = TransferRule { from, to, minimum: Some(walking) };
            self.rules.push(RankedRule { specificity: 0, breadth: usize::MAX, rule });
        }
    }
}
