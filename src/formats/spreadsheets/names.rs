//! The names that a column goes by: modec's own, and then those of r5r, r5py, ActivitySim, PAM and common surveys.

use crate::formats::table::Names;

/// Each prefix with each word, joined by an underscore.
macro_rules! combined {
    ($($prefix:literal)*; $first:literal $second:literal) => {
        &[$(concat!($prefix, "_", $first), concat!($prefix, "_", $second)),*]
    };
    ($($prefix:literal)*; $first:literal $second:literal $third:literal $fourth:literal) => {
        &[$(concat!($prefix, "_", $first), concat!($prefix, "_", $second), concat!($prefix, "_", $third), concat!($prefix, "_", $fourth)),*]
    };
}

pub const LATITUDE: Names = &["LAT", "LATITUDE"];
pub const LONGITUDE: Names = &["LON", "LONGITUDE", "LNG", "LONG"];
pub const MODE: Names = &["MODE", "TRIP_MODE"];

pub const POINT_ID: Names = &["ID", "ZONE_ID", "ZONE", "TAZ", "POINT_ID"];
pub const ZONE_PLACE: Names = &["LOCATION", "LOCATION_ID", "NODE", "NODE_ID"];
pub const ZONE_LINK: Names = &["LINK", "LINK_ID", "LINKID", "LOCATION"];
pub const GEOMETRY: Names = &["GEOMETRY", "WKT"];

pub const TRIP_ID: Names = &["ID", "TRIP_ID", "UID"];
pub const DEPART: Names = &["DEPART", "DEPARTURE_TIME", "DEPART_TIME", "DEPARTURE_DATETIME", "START_TIME", "TST"];
pub const ARRIVE: Names = &["ARRIVE", "ARRIVE_BY", "ARRIVAL_TIME", "ARRIVE_TIME"];
pub const ORIGIN: EndNames = EndNames {
    lat: combined!("FROM" "ORIGIN" "O"; "LAT" "LATITUDE"),
    lon: combined!("FROM" "ORIGIN" "O"; "LON" "LNG" "LONG" "LONGITUDE"),
    id: &["ORIGIN", "FROM_ID", "ORIGIN_ID", "OZONE"],
    zone: &["O_ZONE_ID", "ORIG_TAZ", "FROM_ZONE_ID", "FROM_ZONE", "O_NODE_ID", "FROM_NODE_ID", "FROM_NODE", "FROM"],
};
pub const DESTINATION: EndNames = EndNames {
    lat: combined!("TO" "DESTINATION" "DEST" "D"; "LAT" "LATITUDE"),
    lon: combined!("TO" "DESTINATION" "DEST" "D"; "LON" "LNG" "LONG" "LONGITUDE"),
    id: &["DESTINATION", "TO_ID", "DESTINATION_ID", "DZONE"],
    zone: &["D_ZONE_ID", "DEST_TAZ", "TO_ZONE_ID", "TO_ZONE", "D_NODE_ID", "TO_NODE_ID", "TO_NODE", "TO"],
};

pub const HOUSEHOLD: Names = &["HOUSEHOLD", "HOUSEHOLD_ID", "HH_ID", "HID"];
pub const PERSON: Names = &["PERSON", "PERSON_ID", "PID"];
pub const START: Names = &["START", "START_TIME"];
pub const END: Names = &["END", "END_TIME"];
pub const VEHICLE: Names = &["VEHICLE"];
pub const PLACE: EndNames = EndNames {
    lat: LATITUDE,
    lon: LONGITUDE,
    id: &["LOCATION", "LOCATION_ID", "ZONE", "ZONE_ID"],
    zone: &["NODE_ID", "NODE"],
};

/// Of the columns that give a place: by its coordinates, or by the id of a point.
pub struct EndNames {
    pub lat: Names,
    pub lon: Names,
    pub id: Names,
    /// Further names of that, on a network that has zones of its own.
    pub zone: Names,
}
