//! `stops.txt`.

use std::collections::BTreeMap;

use super::archive::Archive;
use super::ids::Ids;
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::Row;
use crate::network::{Place, PlaceId, PlaceKind, Point, Space, Station};

const MAX_PLATFORMS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub enum LocationType {
    Stop,
    Station,
    Entrance,
    Node,
    BoardingArea,
}

impl LocationType {
    /// By code.
    const ALL: [LocationType; 5] = [Self::Stop, Self::Station, Self::Entrance, Self::Node, Self::BoardingArea];

    fn is_called_at(self) -> bool {
        matches!(self, LocationType::Stop | LocationType::Station)
    }
}

pub struct Location {
    pub kind: LocationType,
    pub parent: Box<str>,
    pub zone: Box<str>,
    /// Whether it is reached straight from the street, though it is in a station.
    pub is_on_street: bool,
    /// Otherwise it has no coordinates, and lies where its parent does.
    pub is_placed: bool,
}

#[derive(Default)]
pub struct Stops {
    pub places: Vec<Place>,
    /// By place.
    pub locations: Vec<Location>,
    pub stations: Vec<Station>,
    /// `None` for a stop or a station with no coordinates.
    ids: Ids<Option<PlaceId>>,
}

impl Stops {
    /// A stop or a station, which a vehicle can call at.
    pub fn get(&self, id: &str) -> Option<PlaceId> {
        self.location(id).filter(|place| self.kind(*place).is_called_at())
    }

    /// Of any type.
    pub fn location(&self, id: &str) -> Option<PlaceId> {
        *self.ids.get(id)?
    }

    pub fn kind(&self, place: PlaceId) -> LocationType {
        self.locations[place.index()].kind
    }

    pub fn all(&self) -> impl Iterator<Item = PlaceId> + use<> {
        (0..self.places.len()).map(PlaceId::new)
    }

    pub fn metres(&self, a: PlaceId, b: PlaceId) -> f64 {
        Space::Globe.metres(self.places[a.index()].at, self.places[b.index()].at)
    }

    /// By its id, or by that of any of its other spellings.
    pub fn station(&self, id: &str) -> Option<usize> {
        let own = self.get(id).map_or_else(|| id.into(), |stop| self.places[stop.index()].id.clone());
        self.stations.binary_search_by_key(&&own, |station| &station.id).ok()
    }

    /// The stop itself, or all platforms of a station.
    pub fn platforms(&self, id: &str) -> Vec<PlaceId> {
        self.station(id)
            .map_or_else(|| Vec::from_iter(self.get(id)), |station| self.stations[station].platforms.clone())
    }

    fn place_at_parents(&mut self) {
        for place in self.all().filter(|place| !self.locations[place.index()].is_placed).collect::<Vec<_>>() {
            let parent = &self.locations[place.index()].parent;
            let of_station = self.station(parent).map(|station| self.stations[station].at);
            let at = of_station.or_else(|| Some(self.places[self.get(parent)?.index()].at));
            self.places[place.index()].at = at.unwrap_or_default();
        }
    }
}

pub fn read(archive: &mut Archive, log: &InputLog) -> Result<Stops, Fault> {
    let (mut table, [id, lat, lon]) = archive.required("stops.txt", [&["STOP_ID"], &["STOP_LAT"], &["STOP_LON"]])?;
    let [name, kind, parent, zone, access] =
        [&["STOP_NAME"], &["LOCATION_TYPE"], &["PARENT_STATION"], &["ZONE_ID"], &["STOP_ACCESS"]]
            .map(|names| table.column(names));
    let mut stops = Stops::default();
    let mut children = BTreeMap::<Box<str>, Vec<PlaceId>>::new();
    table.for_each(log, |row| {
        let kind = LocationType::ALL[row.code(kind, 0..=4)?.unwrap_or(0) as usize];
        let point = || Ok(Point { x: row.number_in(lon, -180.0..=180.0)?, y: row.number_in(lat, -90.0..=90.0)? });
        let at = match kind {
            _ if kind.is_called_at() && row.text(lat).is_empty() && row.text(lon).is_empty() => {
                return stops.ids.add(row, id, None);
            }
            _ if kind.is_called_at() => Some(point()?),
            _ => point().ok(),
        };
        let place = PlaceId::new(stops.places.len());
        let name = row.optional(name, Row::filled)?.map(Into::into);
        stops.ids.add(row, id, Some(place))?;
        stops.places.push(Place {
            id: row.text(id).into(),
            name,
            kind: PlaceKind::Stop,
            at: at.unwrap_or_default(),
            position: None,
        });
        stops.locations.push(Location {
            kind,
            parent: row.text(parent).into(),
            zone: row.id_text(zone).into(),
            is_on_street: row.id_text(access) == "1",
            is_placed: at.is_some(),
        });
        if kind == LocationType::Stop && !row.text(parent).is_empty() {
            children.entry(row.text(parent).into()).or_default().push(place);
        }
        Ok(())
    });
    for (id, mut platforms) in children {
        // A parent that the file lacks still tells which stops belong together. One that it has may be called at.
        let Place { name, at, .. } = stops.places[stops.get(&id).unwrap_or(platforms[0]).index()].clone();
        platforms.extend(stops.get(&id).filter(|own| !platforms.contains(own)));
        if platforms.len() > MAX_PLATFORMS {
            return Err(Fault::in_file(
                table.name(),
                format!("station {} is past the limit of {MAX_PLATFORMS} platforms", quoted(&id)),
            ));
        }
        let id = stops.get(&id).map_or_else(|| Id::from(&*id), |own| stops.places[own.index()].id.clone());
        stops.stations.push(Station { id, name, at, platforms });
    }
    stops.stations.sort_by(|a, b| a.id.cmp(&b.id));
    stops.place_at_parents();
    Ok(stops)
}
