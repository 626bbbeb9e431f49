//! The process link table, and the lots and links that stand in for missing tables.

use super::control::Control;
use super::places::{Kind, Places};
use super::rules::money;
use super::streets::Roads;
use crate::base::{Duration, Id, Rows};
use crate::formats::error::Fault;
use crate::formats::table::{Names, Table, TextFile};
use crate::network::{Classes, Connector, Place, PlaceId, PlaceKind, Position};

/// Far above the ids of real tables, so that a mistyped trip does not find one.
pub const FIRST_GENERATED_LOCATION: i64 = 2_000_000_000;

/// A location and a lot or stop on its link, to be joined both ways.
struct Neighbours {
    location: PlaceId,
    other: PlaceId,
}

impl Places {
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
            self.read_process_links(control, text_file, walk_speed)?;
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

    fn read_process_links(
        &mut self,
        control: &Control<'_>,
        text_file: TextFile<'_>,
        walk_speed: f64,
    ) -> Result<(), Fault> {
        const KINDS: [(&str, Kind); 5] = [
            ("ACTIVITY", Kind::Location),
            ("PARKING", Kind::Lot),
            ("TRANSIT", Kind::Stop),
            ("LOCATION", Kind::Location),
            ("STOP", Kind::Stop),
        ];
        const TIME: Names = &["TIME", "DELAY"];
        let required: [Names; 4] =
            [&["FROM_ID", "FROMID"], &["FROM_TYPE", "FROMTYPE"], &["TO_ID", "TOID"], &["TO_TYPE", "TOTYPE"]];
        let (mut table, [from, from_kind, to, to_kind]) = Table::open(text_file, required)?;
        let [time] = if control.follows_router { [table.column(TIME)] } else { table.require([TIME])? };
        let cost = table.column(&["COST"]);
        let has_stops = control.text("NET_TRANSIT_STOP_TABLE").is_some();
        table.for_each(control.log, |row| {
            let kinds = [row.keyword(from_kind, &KINDS)?, row.keyword(to_kind, &KINDS)?];
            // The Router walks only between a location and a lot or a stop.
            let is_routers = (kinds[0] == Kind::Location) != (kinds[1] == Kind::Location);
            if (kinds.contains(&Kind::Stop) && !has_stops) || (control.follows_router && !is_routers) {
                return Ok(());
            }
            let time = if time.exists() { row.duration(time)? } else { Duration::ZERO };
            self.connectors.push(Connector {
                from: self.indices[kinds[0] as usize].get(row, from)?,
                to: self.indices[kinds[1] as usize].get(row, to)?,
                time,
                // The Router's limit on walking is one on time.
                metres: if control.follows_router { (time.fractional_seconds() * walk_speed) as f32 } else { 0.0 },
                cents: row.optional(cost, money)?.unwrap_or(0),
                is_passage: false,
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
