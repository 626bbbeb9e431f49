//! The lots between cars and transit, which a scenario does not have.
//!
//! Each stop gets one on its nearest car link to leave a car in, and one to be picked up at. Neither can be walked through.

use std::collections::BTreeMap;

use super::network::{LinkIds, Network};
use super::schedule::Schedule;
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::{Table, TextFile};
use crate::formats::table_file::TableFile;
use crate::network::{
    Beelines, Classes, Connector, Facility, LinkId, Place, PlaceId, PlaceKind, Position, Space, StopPoint, Streets,
    VehicleClass, nearest_point,
};

/// The user's park-and-ride lots: `id,link`. Each lies at the head of its link.
pub fn read(file: &TableFile, links: &LinkIds, streets: &Streets, log: &InputLog) -> Result<Vec<Place>, Fault> {
    let (mut table, [id, link]) = Table::open(TextFile::of(file)?, [&["ID", "LOT"], &["LINK", "LINK_ID"]])?;
    let name = table.column(&["NAME"]);
    let mut lots = Vec::new();
    table.for_each(log, |row| {
        let found = links
            .get(row.id_text(link))
            .filter(|link| streets.links[link.index()].classes.contains(VehicleClass::Solo));
        let link = found
            .ok_or_else(|| row.fault_in(link, format!("the network has no car link {}", quoted(row.text(link)))))?;
        let position = Position { link, share: 1.0 };
        let name = Some(row.text(name)).filter(|name| !name.is_empty()).map(Into::into);
        lots.push(Place {
            position: Some(position),
            ..Place::park_and_ride(row.id(id)?, name, streets.point_at(position))
        });
        Ok(())
    });
    Ok(lots)
}

/// The lots, which are numbered on from the stops, and their walks. With `listed` ones, no other is for park-and-ride.
pub fn join(
    listed: Option<Vec<Place>>,
    schedule: &Schedule,
    network: &Network,
    beelines: &Beelines,
) -> (Vec<Place>, Vec<Connector>) {
    let (streets, walk) = (&network.streets, beelines.rules.walk);
    let mut by_link = BTreeMap::<LinkId, Vec<StopPoint>>::new();
    for stop in schedule.served_stops() {
        let facility = Facility { at: stop.at, link: schedule.stop_links[stop.stop.index()] };
        if let Some(link) = beelines.link_for(streets, facility, VehicleClass::Solo) {
            by_link.entry(link).or_default().push(stop);
        }
    }
    let (mut lots, mut connectors) = (Vec::new(), Vec::new());
    let mut add = |lot: Place, stops: &[PlaceId], is_left_on_foot: bool| {
        for &stop in stops {
            let (own, straight) = (
                PlaceId::new(schedule.stops.len() + lots.len()),
                Space::Plane.metres(lot.at, schedule.stops[stop.index()].at),
            );
            let [from, to] = if is_left_on_foot { [own, stop] } else { [stop, own] };
            let (time, metres) = (walk.time_to_stop(straight), walk.metres(straight) as f32);
            connectors.push(Connector { from, to, time, metres, cents: 0, is_passage: false });
        }
        lots.push(lot);
    };
    for (link, stops) in by_link {
        let (at, id): (_, &Id) = (nearest_point(streets, link, stops[0].at), &streets.links[link.index()].id);
        let stops: Vec<PlaceId> = stops.iter().map(|stop| stop.stop).collect();
        for (park_and_ride, is_left_on_foot) in [(listed.is_none(), true), (false, false)] {
            let kind = PlaceKind::Lot { park_and_ride, classes: Classes::ALL };
            add(
                Place { id: id.clone(), name: None, kind, at, position: Some(Position { link, share: 1.0 }) },
                &stops,
                is_left_on_foot,
            );
        }
    }
    for lot in listed.into_iter().flatten() {
        let stops: Vec<PlaceId> = beelines.stops_for(lot.at, walk).iter().map(|near| near.stop).collect();
        add(lot, &stops, true);
    }
    (lots, connectors)
}
