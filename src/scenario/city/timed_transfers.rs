//! Timed transfers between two stops, which take no time for riders and are of no use to anyone else.
//!
//! Vehicles call at a one-way platform behind each such stop. A passage leads from where riders alight at the one to
//! where they board at the other, and no walker can get to its start or away from its end.

use rustc_hash::FxHashMap;

use crate::base::StopKind;
use crate::network::{Connector, Description, PlaceId};

pub fn add(description: &mut Description, mut passages: Vec<Connector>) {
    let Description { places, connectors, transit, pace, .. } = description;
    passages.sort_by_key(|passage| (passage.from, passage.to));
    passages.dedup_by_key(|passage| (passage.from, passage.to));
    let mut platforms = FxHashMap::default();
    for stop in passages.iter_mut().flat_map(|passage| [&mut passage.from, &mut passage.to]) {
        *stop = *platforms.entry(*stop).or_insert_with(|| {
            let platform = PlaceId::new(places.len());
            places.push(places[stop.index()].clone());
            transit.stop_kinds.resize(places.len(), StopKind::Stop);
            transit.stop_kinds[platform.index()] = transit.stop_kinds[stop.index()];
            transit.one_way_stops.push(platform);
            connectors.extend(Connector::both_ways(*stop, platform, 0.0, pace.walk));
            platform
        });
    }
    connectors.extend(passages);
    let calls = transit.lines.iter_mut().flat_map(|line| &mut line.calls).map(|call| &mut call.stop);
    for stop in calls.chain(transit.transfers.iter_mut().flat_map(|rule| [&mut rule.from.stop, &mut rule.to.stop])) {
        *stop = platforms.get(stop).copied().unwrap_or(*stop);
    }
}
