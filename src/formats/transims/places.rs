//! The activity location, parking and transit stop tables.

use super::control::Control;
use super::index::Index;
use super::rules::money;
use super::streets::{self, Heading, LINK, NAME, Roads, USE, X, Y};
use super::uses::STOP_KINDS;
use crate::base::{Duration, Id, StopKind};
use crate::formats::error::Fault;
use crate::formats::skipped::Unread;
use crate::formats::table::{Column, Names, Row, Table, TextFile};
use crate::network::{Classes, Connector, LotPrice, Place, PlaceId, PlaceKind, Position};

/// By how many metres an offset may pass its link's end, as rounded lengths do.
const OFFSET_TOLERANCE: f64 = 1.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Location,
    Lot,
    Stop,
}

pub struct Places {
    pub places: Vec<Place>,
    pub connectors: Vec<Connector>,
    /// Both by place, as far as they go.
    pub lot_prices: Vec<LotPrice>,
    pub stop_kinds: Vec<StopKind>,
    /// By [`Kind`]: ids are unique only within their table.
    pub(super) indices: [Index<PlaceId>; 3],
    pub(super) highest: [Option<i64>; 3],
}

impl Places {
    pub fn read(control: &Control<'_>, roads: &Roads) -> Places {
        let indices = ["activity location", "parking lot", "transit stop"].map(Index::new);
        let mut all = Places {
            places: Vec::new(),
            connectors: Vec::new(),
            lot_prices: Vec::new(),
            stop_kinds: Vec::new(),
            indices,
            highest: [None; 3],
        };
        let tables: [(_, _, Names); 3] = [
            (Kind::Location, control.required_text_file("NET_ACTIVITY_LOCATION_TABLE").map(Some), &["LOCATION", "ID"]),
            (Kind::Lot, control.text_file(&["NET_PARKING_TABLE"]), &["PARKING", "ID"]),
            (Kind::Stop, control.text_file(&["NET_TRANSIT_STOP_TABLE"]), &["STOP", "STOP_ID", "ID"]),
        ];
        for (kind, text_file, id) in tables {
            let read = text_file.and_then(|text_file| {
                text_file.map_or(Ok(()), |text_file| all.read_table(control, roads, kind, text_file, id))
            });
            all.indices[kind as usize].is_lost |= control.log.or_report(read).is_none();
        }
        all
    }

    pub fn index(&self, kind: Kind) -> &Index<PlaceId> {
        &self.indices[kind as usize]
    }

    fn read_table(
        &mut self,
        control: &Control<'_>,
        roads: &Roads,
        kind: Kind,
        text_file: TextFile<'_>,
        id: Names,
    ) -> Result<(), Fault> {
        let (mut table, [id, link, offset]) = Table::open(text_file, [id, LINK, &["OFFSET"]])?;
        let heading = if kind == Kind::Stop { Heading::or_sign(&table) } else { Heading::of(&table)? };
        let rates = [&["HOURLY", "RATE"][..], &["DAILY", "MAXIMUM"]].map(|names| table.column(names));
        let has_rates = control.text("PARKING_HOURS_BY_PURPOSE").is_some();
        let mut unread = Unread::default();
        let [name, style, uses, x, y] = [NAME, &["TYPE", "STYLE"], USE, X, Y].map(|names| table.column(names));
        table.for_each(control.log, |row| {
            let read = |id| {
                let road = roads.road(row, link, heading)?;
                let back = row.quantity(offset)?;
                let metres = roads.stated_metres[road.link().index()];
                if back > metres + OFFSET_TOLERANCE {
                    let fault =
                        row.fault_in(offset, format!("{back} is beyond the end of the link, which is {metres} m long"));
                    if !control.follows_router {
                        return Err(fault);
                    }
                    unread.add(fault);
                }
                let ahead = if metres > 0.0 { (back / metres).min(1.0) } else { 0.0 };
                let position = Position {
                    link: road.link(),
                    share: if road.direction() == 0 { 1.0 - ahead } else { ahead } as f32,
                };
                let has_coordinates = !row.text(x).is_empty() && !row.text(y).is_empty();
                let at = if has_coordinates { streets::point(row, [x, y])? } else { roads.streets.point_at(position) };
                let id_of_place = PlaceId::new(self.places.len());
                let kind = match kind {
                    Kind::Location => PlaceKind::Location,
                    Kind::Stop => {
                        let listed = row.optional(style, |row, style| row.keyword(style, &STOP_KINDS));
                        *slot(&mut self.stop_kinds, id_of_place) =
                            listed.map_or(StopKind::Other, Option::unwrap_or_default);
                        PlaceKind::Stop
                    }
                    Kind::Lot => {
                        if has_rates {
                            *slot(&mut self.lot_prices, id_of_place) = lot_price(control, row, rates)?;
                        }
                        let park_and_ride =
                            ["PARKRIDE", "PARKR"].iter().any(|word| word.eq_ignore_ascii_case(row.text(style)));
                        // The Router lets any vehicle into any lot.
                        let classes =
                            if control.follows_router { Classes::ALL } else { roads.use_codes.vehicles(row, uses)? };
                        PlaceKind::Lot { park_and_ride, classes }
                    }
                };
                let name = row.optional(name, Row::filled)?.map(Into::into);
                self.places.push(Place { id: Id::Number(id), name, kind, at, position: Some(position) });
                Ok(id_of_place)
            };
            self.indices[kind as usize].add(row, id, read).map(drop)
        });
        unread.warn(control.log, "the place lies at the end");
        Ok(())
    }
}

/// A place's entry in a table that grows as far as it must.
pub fn slot<T: Default>(table: &mut Vec<T>, place: PlaceId) -> &mut T {
    table.resize_with(table.len().max(place.index() + 1), T::default);
    &mut table[place.index()]
}

/// With no daily rate, the Router charges nothing.
fn lot_price(control: &Control<'_>, row: &Row<'_>, rates: [Column; 2]) -> Result<LotPrice, Fault> {
    let [hourly, daily] = rates.map(|column| row.optional(column, money));
    let daily = daily?.unwrap_or(if control.follows_router { 0 } else { u32::MAX });
    Ok(LotPrice { hourly: hourly?.unwrap_or(0), daily, penalty: Duration::ZERO })
}
