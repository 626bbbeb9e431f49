//! Every control key that is known, and what becomes of it. A test holds `docs/transims-keys.md` to these lists.

use crate::base::closest;
use crate::formats::table::value;

/// A key that is honoured, then its other spellings. A `*` stands for any text.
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
    &["ROUTER_DEFAULTS"],
    &["NET_TOLL_TABLE"],
    &["VEHICLE_TYPE_FILE"],
    &["PARKING_PENALTY_FILE"],
    &["TRANSIT_PENALTY_FILE"],
    &["HOUSEHOLD_RECORD_FILE"],
    &["PLAN_FORMAT"],
    &["NEW_PLAN_FORMAT"],
    &["NEW_PROBLEM_FORMAT"],
    &["DEFAULT_FILE_FORMAT"],
    &["NEW_PATH_ATTRIBUTE_FILE"],
    &["UPDATE_PLAN_RECORDS"],
    &["ROUTE_SELECTED_MODES"],
    &["ROUTE_SELECTED_PURPOSES"],
    &["ROUTE_WITH_SPECIFIED_MODE"],
    &["ROUTE_FROM_SPECIFIED_LOCATIONS"],
    &["ROUTE_TO_SPECIFIED_LOCATIONS"],
    &["ROUTE_AT_SPECIFIED_TIMES"],
    &["ROUTE_BY_TIME_INCREMENT"],
    &["ADJUST_ACTIVITY_SCHEDULE"],
    &["IGNORE_ACTIVITY_DURATIONS"],
    &["IGNORE_ROUTING_PROBLEMS"],
    &["STOP_WAITING_PENALTY"],
    &["STATION_WAITING_PENALTY"],
    &["BUS_BIAS_FACTOR"],
    &["BUS_BIAS_CONSTANT"],
    &["RAIL_BIAS_FACTOR"],
    &["RAIL_BIAS_CONSTANT"],
    &["MAX_PARK_RIDE_PERCENTAGE"],
    &["MAX_KISS_RIDE_PERCENTAGE"],
    &["KISS_RIDE_TIME_FACTOR"],
    &["KISS_RIDE_STOP_TYPES"],
    &["MAX_KISS_RIDE_DROPOFF_WALK"],
    &["FARE_CLASS_DISTRIBUTION"],
    &["PARKING_HOURS_BY_PURPOSE"],
    &["LINK_DELAY_START_TIME"],
    &["LINK_DELAY_END_TIME"],
    &["LINK_DELAY_UPDATE_RATE"],
    &["LINK_DELAY_VOL_FACTOR"],
    &["EQUATION_PARAMETERS_*"],
    &["MAX_LINK_DELAY_ERRORS"],
    &["MAX_ROUTING_PROBLEMS"],
    &["TITLE"],
    &["REPORT_FILE"],
    &["REPORT_FLAG"],
];

/// Keys that have nothing to do here.
pub const NO_EFFECT: &[&str] = &[
    "CREATE_NOTES_AND_NAME_FIELDS",
    "MAX_WARNING_MESSAGES",
    "MAX_WARNING_EXIT_FLAG",
    "ROUTER_REPORT_*",
    "ROUTER_INTERNAL_PLAN_SIZE",
    "ROUTER_ZERO_BACKD",
    "PRINT_UPDATE_WARNINGS",
    "NET_*_FORMAT",
    "DEMAND_FILE_FORMAT",
    "ACTIVITY_FORMAT",
    "TRIP_FORMAT",
    "VEHICLE_FORMAT",
    "VEHICLE_TYPE_FORMAT",
    "LINK_DELAY_FORMAT",
    "HOUSEHOLD_FORMAT",
    "HOUSEHOLD_FILE",
    "HOUSEHOLD_TYPE_SCRIPT",
    "SORT_VEHICLES",
    "PROBLEM_DUMP_TYPE",
    "PERCENT_PROBLEMS_DUMPED",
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

/// Keys that only cut the Router's own search short. An exact search needs none of them.
pub const ONLY_PRUNE: &[&str] = &[
    "MAX_CIRCUITY_RATIO",
    "MIN_CIRCUITY_DISTANCE",
    "MAX_CIRCUITY_DISTANCE",
    "LOCAL_FACILITY_TYPE",
    "LOCAL_ACCESS_DISTANCE",
    "MAX_NUMBER_OF_PATHS",
    "MAX_LEGS_PER_PATH",
];

/// Keys of the 1999 dialect that would change the plans. The Router does not know them, so where modec is called as it
/// is, one that is left in a control file must change nothing.
pub const UNKNOWN_TO_ROUTER: &[&str] = &[
    "MODE_MAP_FILE",
    "NET_SPEED_TABLE",
    "NET_TRANSITS_STOP_TABLE",
    "TRANSIT_ROUTE_FILE",
    "TRANSIT_SCHEDULE_FILE",
    "TRANSIT_DRIVER_FILE",
    "TRANSIT_FARE_FILE",
    "TRANSIT_ZONE_FILE",
    "ROUTER_*_FILE",
    "ROUTER_*_SPEED",
    "ROUTER_*_DELAY",
    "ROUTER_FILTER_*",
    "ROUTER_SEED",
    "ROUTER_DELAY_NOISE",
    "ROUTER_OVERDO",
    "ROUTER_CORR",
];

pub struct Unsupported {
    pub key: &'static str,
    pub reason: &'static str,
    /// Else the Router passes over it as over any unknown key.
    pub is_routers: bool,
}

/// Keys that ask for something that is not done, unless their value is 0.
pub const NOT_SUPPORTED: &[Unsupported] = &[
    Unsupported {
        key: "ARCVIEW_PROBLEM_DUMP",
        reason: "`modec route` gives each failed trip's reason in trips.csv",
        is_routers: true,
    },
    Unsupported {
        key: "NEW_LINK_DELAY_FILE",
        reason: "`modec assign` writes link delays, as Link_Delay.txt in its folder",
        is_routers: false,
    },
    Unsupported { key: "CONFIG_DEFAULT_FILE", reason: "put its keys in this file", is_routers: false },
];

pub fn matches(pattern: &str, key: &str) -> bool {
    let around = |(start, end)| key.strip_prefix(start).is_some_and(|rest: &str| rest.ends_with(end));
    pattern.split_once('*').map_or(pattern == key, |parts: (&str, &str)| around(parts))
}

/// Of a key's first spelling.
pub fn is_honoured(key: &str) -> bool {
    HONOURED.iter().any(|names| matches(names[0], key))
}

pub fn all() -> impl Iterator<Item = &'static str> {
    let accepted = HONOURED.iter().copied().chain([NO_EFFECT, ONLY_PRUNE]).flatten().copied();
    accepted.chain(NOT_SUPPORTED.iter().map(|unsupported| unsupported.key))
}

/// What to say of a key that is not honoured, if anything. Unless `checks_keys`, one that the Router does not know
/// passes in silence.
pub fn warning(key: &str, text: &str, checks_keys: bool) -> Option<String> {
    if let Some(Unsupported { reason, is_routers, .. }) = NOT_SUPPORTED.iter().find(|known| known.key == key) {
        let asks = !text.is_empty() && value::decimal(text) != Some(0.0);
        return (asks && (checks_keys || *is_routers)).then(|| format!("this key is not honoured: {reason}"));
    }
    if !checks_keys || all().any(|known| matches(known, key)) {
        return None;
    }
    let hint = closest(key, all()).map(|near| format!("; did you mean {near}?"));
    Some(format!("unknown key, ignored{}", hint.unwrap_or_default()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_each_key_under_what_becomes_of_it() {
        let manual = include_str!("../../../docs/transims-keys.md");
        let section = |heading: &str| manual.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
        for (heading, keys) in [
            ("Keys that are honoured", HONOURED.concat()),
            ("Keys with no effect", NO_EFFECT.to_vec()),
            ("Keys that `modec router` ignores", UNKNOWN_TO_ROUTER.to_vec()),
            ("Keys that only prune", ONLY_PRUNE.to_vec()),
            ("Keys that are not supported", NOT_SUPPORTED.iter().map(|unsupported| unsupported.key).collect()),
        ] {
            for key in keys {
                assert!(section(heading).contains(&format!("`{key}`")), "{key} under {heading}");
            }
        }
    }
}
