//! Every control key that is known, and what becomes of it. A test holds `docs/transims.md` to these lists.

/// A key that is honoured, then its other spellings.
pub const HONOURED: &[&[&str]] = &[
    &["PROJECT_DIRECTORY"],
    &["NET_DIRECTORY"],
    &["NET_NODE_TABLE"],
    &["NET_LINK_TABLE"],
    &["NET_LANE_CONNECTIVITY_TABLE"],
    &["NET_TURN_PROHIBITION_TABLE"],
    &["NET_LANE_USE_TABLE"],
    &["NET_SPEED_TABLE"],
    &["NET_PARKING_TABLE"],
    &["NET_ACTIVITY_LOCATION_TABLE"],
    &["NET_PROCESS_LINK_TABLE"],
    &["NET_TRANSIT_STOP_TABLE", "NET_TRANSITS_STOP_TABLE"],
    &["NET_TRANSIT_ROUTE_TABLE"],
    &["NET_TRANSIT_SCHEDULE_TABLE"],
    &["NET_TRANSIT_DRIVER_TABLE"],
    &["NET_TRANSIT_FARE_TABLE"],
    &["TRANSIT_ROUTE_FILE"],
    &["TRANSIT_SCHEDULE_FILE"],
    &["TRANSIT_DRIVER_FILE"],
    &["TRANSIT_FARE_FILE", "TRANSIT_ZONE_FILE"],
    &["TRANSIT_DRIVER_PLANS"],
    &["LINK_DELAY_FILE", "ROUTER_LINK_DELAY_FILE"],
    &["INTERPOLATE_LINK_DELAYS"],
    &["ACTIVITY_FILE"],
    &["TRIP_FILE"],
    &["VEHICLE_FILE"],
    &["MODE_MAP_FILE"],
    &["HOUSEHOLD_LIST", "ROUTER_HOUSEHOLD_FILE"],
    &["TIME_OF_DAY_FORMAT"],
    &["PLAN_FILE"],
    &["NEW_PLAN_FILE"],
    &["NEW_PROBLEM_FILE", "ROUTER_PROBLEM_FILE"],
    &["TRAVELER_SCALING_FACTOR"],
    &["NODE_LIST_PATHS"],
    &["WALK_PATH_DETAILS"],
    &["ADD_WAIT_TO_TRANSIT_LEG"],
    &["ROUTER_FILTER_INCLUDE_MODE"],
    &["ROUTER_FILTER_EXCLUDE_MODE"],
    &["ROUTER_FILTER_INCLUDE_VEHICLE"],
    &["ROUTER_FILTER_EXCLUDE_VEHICLE"],
    &["ROUTER_MESSAGE_LEVEL"],
    &["LOG_ROUTING"],
    &["LOG_ROUTER_DETAIL", "LOG_ROUTING_DETAIL"],
    &["WALK_SPEED", "ROUTER_WALKING_SPEED"],
    &["BICYCLE_SPEED", "ROUTER_BIKING_SPEED"],
    &["ROUTER_GET_ON_TRANSIT_DELAY"],
    &["ROUTER_GET_OFF_TRANSIT_DELAY"],
    &["ROUTER_NUMBER_THREADS", "NUMBER_OF_THREADS"],
    &["RANDOM_NUMBER_SEED", "ROUTER_SEED"],
    &["ROUTER_DELAY_NOISE"],
    &["ROUTER_OVERDO"],
    &["ROUTER_CORR"],
    &["IGNORE_TIME_CONSTRAINTS"],
    &["END_TIME_CONSTRAINT"],
    &["IGNORE_VEHICLE_ID"],
    &["WALK_TIME_VALUE"],
    &["BICYCLE_TIME_VALUE"],
    &["FIRST_WAIT_VALUE"],
    &["TRANSFER_WAIT_VALUE"],
    &["VEHICLE_TIME_VALUE"],
    &["DISTANCE_VALUE"],
    &["COST_VALUE"],
    &["TRANSFER_PENALTY"],
    &["LEFT_TURN_PENALTY"],
    &["RIGHT_TURN_PENALTY"],
    &["U_TURN_PENALTY"],
    &["MIN_WAIT_TIME"],
    &["MAX_WALK_DISTANCE"],
    &["MAX_BICYCLE_DISTANCE"],
    &["MAX_WAIT_TIME"],
    &["MAX_NUMBER_OF_TRANSFERS"],
    &["LIMIT_PARKING_ACCESS"],
    &["PERCENT_RANDOM_IMPEDANCE"],
];

/// Keys that have nothing to do here. A final `*` stands for any ending.
pub const NO_EFFECT: &[&str] = &[
    "TITLE",
    "DEFAULT_FILE_FORMAT",
    "CREATE_NOTES_AND_NAME_FIELDS",
    "REPORT_FILE",
    "REPORT_FLAG",
    "MAX_WARNING_MESSAGES",
    "MAX_WARNING_EXIT_FLAG",
    "ROUTER_REPORT_*",
    "ROUTER_INTERNAL_PLAN_SIZE",
    "ROUTER_ZERO_BACKD",
    "MAX_NUMBER_OF_PATHS",
    "MAX_LEGS_PER_PATH",
    "MAX_ROUTING_PROBLEMS",
    "PRINT_UPDATE_WARNINGS",
    "ACTIVITY_FORMAT",
    "TRIP_FORMAT",
    "VEHICLE_FORMAT",
    "LINK_DELAY_FORMAT",
    "PLAN_FORMAT",
    "VEHICLE_TYPE_FILE",
    "SORT_VEHICLES",
    "NET_POCKET_LANE_TABLE",
    "NET_BARRIER_TABLE",
    "NET_SHAPE_TABLE",
    "NET_ZONE_TABLE",
    "NET_SIGNALIZED_NODE_TABLE",
    "NET_UNSIGNALIZED_NODE_TABLE",
    "NET_TIMING_PLAN_TABLE",
    "NET_PHASING_PLAN_TABLE",
    "NET_DETECTOR_TABLE",
    "NET_SIGNAL_COORDINATOR_TABLE",
];

const OFF: &[&str] = &["NO", "FALSE", "0"];
const ZERO: &[&str] = &["0"];

/// Keys that would change TRANSIMS's results but not these, each with the values at which it would change nothing.
pub const NOT_SUPPORTED: &[(&str, &[&str])] = &[
    ("CONFIG_DEFAULT_FILE", &[]),
    ("NET_TOLL_TABLE", &[]),
    ("NEW_PLAN_FORMAT", &["VERSION3"]),
    ("NEW_PROBLEM_FORMAT", &["VERSION3", "TAB_DELIMITED"]),
    ("HOUSEHOLD_FILE", &[]),
    ("HOUSEHOLD_RECORD_FILE", &[]),
    ("HOUSEHOLD_TYPE_SCRIPT", &[]),
    ("PARKING_PENALTY_FILE", &[]),
    ("TRANSIT_PENALTY_FILE", &[]),
    ("ROUTE_SELECTED_MODES", &["ALL"]),
    ("ROUTE_SELECTED_PURPOSES", &["ALL"]),
    ("ROUTE_WITH_SPECIFIED_MODE", &[]),
    ("ROUTE_FROM_SPECIFIED_LOCATIONS", &[]),
    ("ROUTE_TO_SPECIFIED_LOCATIONS", &[]),
    ("ROUTE_AT_SPECIFIED_TIMES", &[]),
    ("ROUTE_BY_TIME_INCREMENT", &[]),
    ("UPDATE_PLAN_RECORDS", OFF),
    ("ADJUST_ACTIVITY_SCHEDULE", OFF),
    ("IGNORE_ACTIVITY_DURATIONS", OFF),
    ("IGNORE_ROUTING_PROBLEMS", OFF),
    ("STOP_WAITING_PENALTY", ZERO),
    ("STATION_WAITING_PENALTY", ZERO),
    ("BUS_BIAS_FACTOR", &["1"]),
    ("BUS_BIAS_CONSTANT", ZERO),
    ("RAIL_BIAS_FACTOR", &["1"]),
    ("RAIL_BIAS_CONSTANT", ZERO),
    ("MAX_PARK_RIDE_PERCENTAGE", &["100"]),
    ("MAX_KISS_RIDE_PERCENTAGE", &["100"]),
    ("KISS_RIDE_TIME_FACTOR", &["1"]),
    ("KISS_RIDE_STOP_TYPES", &[]),
    ("MAX_KISS_RIDE_DROPOFF_WALK", &[]),
    ("FARE_CLASS_DISTRIBUTION", ZERO),
    ("PARKING_HOURS_BY_PURPOSE", ZERO),
    ("LOCAL_ACCESS_DISTANCE", &[]),
    ("LOCAL_FACILITY_TYPE", &["EXTERNAL"]),
    ("MAX_CIRCUITY_RATIO", ZERO),
    ("MIN_CIRCUITY_DISTANCE", &[]),
    ("MAX_CIRCUITY_DISTANCE", &[]),
    ("LINK_DELAY_UPDATE_RATE", ZERO),
    ("LINK_DELAY_VOL_FACTOR", &["1"]),
    ("LINK_DELAY_START_TIME", &[]),
    ("LINK_DELAY_END_TIME", &[]),
    ("EQUATION_PARAMETERS_*", &[]),
    ("NEW_LINK_DELAY_FILE", &[]),
    ("NEW_PATH_ATTRIBUTE_FILE", &[]),
    ("ARCVIEW_PROBLEM_DUMP", &[]),
    ("PROBLEM_DUMP_TYPE", &[]),
    ("PERCENT_PROBLEMS_DUMPED", &[]),
];

pub fn matches(pattern: &str, key: &str) -> bool {
    pattern.strip_suffix('*').map_or(pattern == key, |start| key.starts_with(start))
}

pub fn all() -> impl Iterator<Item = &'static str> {
    HONOURED
        .iter()
        .flat_map(|names| names.iter())
        .chain(NO_EFFECT)
        .copied()
        .chain(NOT_SUPPORTED.iter().map(|(key, _)| *key))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_each_key_under_what_becomes_of_it() {
        let manual = include_str!("../../../docs/transims.md");
        let section = |heading: &str| manual.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
        for (heading, keys) in [
            ("Keys that are honoured", HONOURED.concat()),
            ("Keys with no effect", NO_EFFECT.to_vec()),
            ("Keys that are not supported", NOT_SUPPORTED.iter().map(|(key, _)| *key).collect()),
        ] {
            for key in keys {
                assert!(section(heading).contains(&format!("`{key}`")), "{key} under {heading}");
            }
        }
    }
}
