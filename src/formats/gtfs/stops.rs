//! `stops.txt`.

use std::collections::BTreeMap;

use super::archive::Archive;
use super::ids::Ids;
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::Row;
use crate::network::{Place, PlaceId, PlaceKind, Point, Station};

const MAX_PLATFORMS: usize = 1000;

#[derive(Default)]
pub struct Stops {
    pub places: Vec<Place>,
    pub stations: Vec<Station>,
    /// `None` for a row with no coordinates.
    ids: Ids<Option<PlaceId>>,
}

impl Stops {
    pub fn get(&self, id: &str) -> Option<PlaceId> {
        *self.ids.get(id)?
    }

    /// The stop itself, or all platforms of a station.
    pub fn platforms(&self, id: &str) -> Vec<PlaceId> {
        let own = self.get(id).map_or_else(|| id.into(), |stop| self.places[stop.index()].id.clone());
        let station = self.stations.binary_search_by_key(&&own, |station| &station.id).ok();
        station.map_or_else(|| Vec::from_iter(self.get(id)), |station| self.stations[station].platforms.clone())
    }
}

pub fn read(archive: &mut Archive, log: &InputLog) -> Result<Stops, Fault> {
    let (mut table, [id, lat, lon]) = archive.required("stops.txt", [&["STOP_ID"], &["STOP_LAT"], &["STOP_LON"]])?;
    let [name, kind, parent] =
        [&["STOP_NAME"], &["LOCATION_TYPE"], &["PARENT_STATION"]].map(|names| table.column(names));
    let mut stops = Stops::default();
    let mut children = BTreeMap::<Box<str>, Vec<PlaceId>>::new();
    table.for_each(log, |row| {
        // Entrances, and the nodes within a station, are not used.
        let kind = row.code(kind, 0..=4)?.unwrap_or(0);
        if kind > 1 || (row.text(lat).is_empty() && row.text(lon).is_empty()) {
            return stops.ids.add(row, id, None);
        }
        let at = Point { x: row.number_in(lon, -180.0..=180.0)?, y: row.number_in(lat, -90.0..=90.0)? };
        let place = PlaceId::new(stops.places.len());
        let name = row.optional(name, Row::filled)?.map(Into::into);
        stops.ids.add(row, id, Some(place))?;
        stops.places.push(Place { id: row.text(id).into(), name, kind: PlaceKind::Stop, at, position: None });
        if kind == 0 && !row.text(parent).is_empty() {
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
    Ok(stops)
}
