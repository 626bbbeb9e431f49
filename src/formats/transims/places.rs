//! The activity location, parking, transit stop and process link tables.

use super::control::Control;
use super::index::Index;
use super::streets::{self, Heading, LINK, NAME, Roads, USE, X, Y};
use super::uses::Uses;
use crate::base::{Id, Rows};
use crate::formats::error::Fault;
use crate::formats::table::{Names, Row, Table, TextFile};
use crate::network::{Classes, Connector, Place, PlaceId, PlaceKind, Position};

/// By how many metres an offset may pass its link's end, as rounded lengths do.
const OFFSET_TOLERANCE: f64 = 1.0;

/// Far above the ids of real tables, so that a mistyped trip does not find one.
const FIRST_GENERATED_LOCATION: i64 = 2_000_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Location,
    Lot,
    Stop,
}

pub struct Places {
    pub places: Vec<Place>,
    pub connectors: Vec<Connector>,
    /// By [`Kind`]: ids are unique only within their table.
    indices: [Index<PlaceId>; 3],
    highest: [Option<i64>; 3],
}

/// A location and a lot or stop on its link, to be joined both ways.
struct Neighbours {
    location: PlaceId,
    other: PlaceId,
}

impl Places {
    pub fn read(control: &Control<'_>, roads: &Roads) -> Places {
        let indices = ["activity location", "parking lot", "transit stop"].map(Index::new);
        let mut all = Places { places: Vec::new(), connectors: Vec::new(), indices, highest: [None; 3] };
        let tables: [(_, _, Names); 3] = [
            (Kind::Location, control.required_text_file("NET_ACTIVITY_LOCATION_TABLE").map(Some), &["LOCATION", "ID"]),
            (Kind::Lot, control.text_file(&["NET_PARKING_TABLE"]), &["PARKING", "ID"]),
            (Kind::Stop, control.text_file(&["NET_TRANSIT_STOP_TABLE"]), &["STOP", "ID"]),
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
        let heading = Heading::of(&table)?;
        let [name, style, uses, x, y] = [NAME, &["TYPE", "STYLE"], USE, X, Y].map(|names| table.column(names));
        table.for_each(control.log, |row| {
            let read = |id| {
                let road = roads.road(row, link, heading)?;
                let back = row.quantity(offset)?;
                let metres = roads.stated_metres[road.link().index()];
                if back > metres + OFFSET_TOLERANCE {
                    return Err(
                        row.fault_in(offset, format!("{back} is beyond the end of the link, which is {metres} m long"))
                    );
                }
                let ahead = if metres > 0.0 { (back / metres).min(1.0) } else { 0.0 };
                let position = Position {
                    link: road.link(),
                    share: if road.direction() == 0 { 1.0 - ahead } else { ahead } as f32,
                };
                let has_coordinates = !row.text(x).is_empty() && !row.text(y).is_empty();
                let at = if has_coordinates { streets::point(row, [x, y])? } else { roads.streets.point_at(position) };
                let kind = match kind {
                    Kind::Location => PlaceKind::Location,
                    Kind::Stop => PlaceKind::Stop,
                    Kind::Lot => PlaceKind::Lot {
                        park_and_ride: row.text(style).eq_ignore_ascii_case("PARKRIDE"),
                        classes: Uses::read(row, uses)?.vehicles,
                    },
                };
                let name = row.optional(name, Row::filled)?.map(Into::into);
                self.places.push(Place { id: Id::Number(id), name, kind, at, position: Some(position) });
                Ok(PlaceId::new(self.places.len() - 1))
            };
            self.indices[kind as usize].add(row, id, read).map(drop)
        });
        Ok(())
    }

    /// Reads the process links. Without a parking table each location gets a lot, and without a process link table
    /// places are joined to their nearest neighbours on the same link.
    pub fn connect(&mut self, control: &Control<'_>, roads: &Roads, walk_speed: f64) -> Result<(), Fault> {
        let has_lots = control.text("NET_PARKING_TABLE").is_some();
        let locations = self.of_kind(|kind| kind == PlaceKind::Location);
        let mut pairs = Vec::new();
        if !has_lots {
            pairs.extend(
                locations.iter().map(|&location| Neighbours { location, other: self.generate(Kind::Lot, location) }),
            );
        }
        if let Some(text_file) = control.text_file(&["NET_PROCESS_LINK_TABLE"])? {
            self.read_process_links(control, text_file)?;
            let is_joined = self.marked(self.connectors.iter().map(|connector| connector.to));
            pairs.retain(|pair| !is_joined[pair.other.index()]);
        } else {
            if has_lots {
                self.give_each_a_lot(roads, &locations, &mut pairs);
            }
            self.give_the_rest_a_location(roads, &locations, &mut pairs);
        }
        for Neighbours { location, other } in pairs {
            let [here, there] = [location, other].map(|place| self.position(place));
            let metres = f64::from((here.share - there.share).abs()) * roads.streets.links[here.link.index()].metres;
            self.connectors.extend(Connector::both_ways(location, other, metres, walk_speed));
        }
        Ok(())
    }

    /// An ordinary lot comes before a park-and-ride lot, and that before a new one.
    fn give_each_a_lot(&mut self, roads: &Roads, locations: &[PlaceId], pairs: &mut Vec<Neighbours>) {
        let ordinary =
            self.by_link(roads, &self.of_kind(|kind| matches!(kind, PlaceKind::Lot { park_and_ride: false, .. })));
        let any = self.by_link(roads, &self.of_kind(|kind| matches!(kind, PlaceKind::Lot { .. })));
        for &location in locations {
            let nearest = self.nearest(&ordinary, location).or_else(|| self.nearest(&any, location));
            pairs.push(Neighbours { location, other: nearest.unwrap_or_else(|| self.generate(Kind::Lot, location)) });
        }
    }

    /// For the lots and stops that are in no pair yet.
    fn give_the_rest_a_location(&mut self, roads: &Roads, locations: &[PlaceId], pairs: &mut Vec<Neighbours>) {
        let is_joined = self.marked(pairs.iter().map(|pair| pair.other));
        let locations = self.by_link(roads, locations);
        for other in self.of_kind(|kind| kind != PlaceKind::Location) {
            if !is_joined[other.index()] {
                let location = self.nearest(&locations, other).unwrap_or_else(|| self.generate(Kind::Location, other));
                pairs.push(Neighbours { location, other });
            }
        }
    }

    /// By place: whether it is among these.
    fn marked(&self, places: impl Iterator<Item = PlaceId>) -> Vec<bool> {
        let mut is_marked = vec![false; self.places.len()];
        for place in places {
            is_marked[place.index()] = true;
        }
        is_marked
    }

    fn read_process_links(&mut self, control: &Control<'_>, text_file: TextFile<'_>) -> Result<(), Fault> {
        const KINDS: [(&str, Kind); 5] = [
            ("ACTIVITY", Kind::Location),
            ("PARKING", Kind::Lot),
            ("TRANSIT", Kind::Stop),
            ("LOCATION", Kind::Location),
            ("STOP", Kind::Stop),
        ];
        let required: [Names; 5] = [
            &["FROM_ID", "FROMID"],
            &["FROM_TYPE", "FROMTYPE"],
            &["TO_ID", "TOID"],
            &["TO_TYPE", "TOTYPE"],
            &["TIME", "DELAY"],
        ];
        let (mut table, [from, from_kind, to, to_kind, time]) = Table::open(text_file, required)?;
        let cost = table.column(&["COST"]);
        table.for_each(control.log, |row| {
            let place = |id, kind| self.indices[row.keyword(kind, &KINDS)? as usize].get(row, id);
            let cents = row.optional(cost, |row, cost| row.number_in(cost, 0.0..=1e6))?.unwrap_or(0.0).round() as u32;
            self.connectors.push(Connector {
                from: place(from, from_kind)?,
                to: place(to, to_kind)?,
                time: row.duration(time)?,
                metres: 0.0,
                cents,
            });
            Ok(())
        });
        Ok(())
    }

    fn of_kind(&self, wanted: impl Fn(PlaceKind) -> bool) -> Vec<PlaceId> {
        (0..self.places.len()).filter(|place| wanted(self.places[*place].kind)).map(PlaceId::new).collect()
    }

    fn position(&self, place: PlaceId) -> Position {
        self.places[place.index()].position.expect("every place of these tables lies on a link")
    }

    fn by_link(&self, roads: &Roads, places: &[PlaceId]) -> Rows<PlaceId> {
        Rows::group(roads.streets.links.len(), places.iter().map(|place| (self.position(*place).link.index(), *place)))
    }

    /// Of two equally near, one with the same id.
    fn nearest(&self, candidates: &Rows<PlaceId>, to: PlaceId) -> Option<PlaceId> {
        let position = self.position(to);
        let id = &self.places[to.index()].id;
        let gap = |place: &PlaceId| {
            ((self.position(*place).share - position.share).abs().to_bits(), self.places[place.index()].id != *id)
        };
        candidates[position.link.index()].iter().copied().min_by_key(gap)
    }

    /// Adds a place where another is. A lot takes its location's id if it can.
    fn generate(&mut self, kind: Kind, beside: PlaceId) -> PlaceId {
        let new = PlaceId::new(self.places.len());
        let model = self.places[beside.index()].clone();
        let id = self.indices[kind as usize].generate(
            model.id.number().map(|id| if kind == Kind::Lot { id } else { id.max(FIRST_GENERATED_LOCATION) }),
            &mut self.highest[kind as usize],
            new,
        );
        let kind = if kind == Kind::Lot {
            PlaceKind::Lot { park_and_ride: false, classes: Classes::ALL }
        } else {
            PlaceKind::Location
        };
        self.places.push(Place { id: Id::Number(id), name: None, kind, ..model });
        new
    }
}
