//! Where the Router's defaults and rules give other plans than those of plain `modec route`.

use crate::support::corridor::corridor;
use crate::support::{Folder, assert_has, cells};

/// Some columns of all trips: plainly, and then under the Router's rules.
fn both_ways(folder: &Folder, trips: &str, columns: &str) -> [String; 2] {
    ["NO", "YES"]
        .map(|is_on| cells(&folder.route_trips(trips, &format!("--set ROUTER_DEFAULTS={is_on}")), columns).join(", "))
}

fn with_table(key: &str, table: &str) -> Folder {
    let folder = corridor();
    folder.write("table.txt", table).append("v4.ctl", &format!("{key} table.txt\n"));
    folder
}

const DRIVE: &str = "1 1 1 2 1 8:00 1 4";

#[test]
fn absent_keys_have_its_weights_and_limits() {
    let folder = corridor();
    assert_eq!(
        both_ways(&folder, "1 1 1 1 0 8:00 1 2\n2 1 1 1 0 8:00 1 4", "status generalised_cost"),
        ["ok 1000, ok 3000", "ok 2000, walk_limit"]
    );
    assert_eq!(both_ways(&folder, "1 1 1 2 2 8:00 1 4", "status"), ["ok", "car_elsewhere"]);
    folder.append("v4.ctl", "MAX_WALK_DISTANCE N/A\n");
    assert_eq!(both_ways(&folder, "2 1 1 1 0 8:00 1 4", "status"), ["ok", "ok"]);
}

#[test]
fn a_trip_to_its_own_origin_is_left_out() {
    assert_eq!(both_ways(&corridor(), "1 1 1 1 0 8:00 1 1", "status"), ["ok", ""]);
}

#[test]
fn turn_penalties_are_tenths_or_nothing() {
    let folder = with_table("NET_TURN_PROHIBITION_TABLE", "NODE IN_LINK OUT_LINK PENALTY\n3 2 3 50\n");
    assert_eq!(both_ways(&folder, DRIVE, "arrive"), ["29170", "29125"]);
    let folder =
        with_table("NET_LANE_CONNECTIVITY_TABLE", "NODE IN_LINK OUT_LINK PENALTY\n2 1 2 0\n3 2 3 50\n4 3 4 0\n");
    assert_eq!(both_ways(&folder, DRIVE, "arrive"), ["29170", "29120"]);
}

#[test]
fn an_hov_code_means_exactly_so_many() {
    let folder = corridor();
    folder.edit("link.txt", "3 3 4 1000 1 1 10 10 ANY", "3 3 4 1000 1 1 10 10 WALK/AUTO/HOV2");
    let trips = "1 1 1 2 1 8:00 1 4\n2 1 1 10 1 8:00 1 4\n3 1 1 11 1 8:00 1 4";
    assert_eq!(both_ways(&folder, trips, "arrive"), ["29220, 29120, 29120", "29220, 29120, 29220"]);
}

#[test]
fn pools_with_a_lane_of_their_own_move_in_free_flow() {
    let folder = with_table("NET_LANE_USE_TABLE", "LINK DIR LANE USE TYPE\n2 0 1 HOV2 ONLY\n");
    folder.edit("link.txt", "2 2 3 1000 1 1", "2 2 3 1000 2 2").append("v4.ctl", "LINK_DELAY_FILE delay.txt\n");
    folder.write("delay.txt", "LINK DIR START_TIME END_TIME AVG_TIME\n2 0 0 86400 150\n");
    assert_eq!(
        both_ways(&folder, "1 1 1 2 1 8:00 1 4\n2 1 1 10 1 8:00 1 4", "arrive"),
        ["29170, 29170", "29170, 29120"]
    );
}

#[test]
fn delays_repeat_each_day() {
    let folder = with_table("LINK_DELAY_FILE", "LINK DIR START_TIME END_TIME AVG_TIME\n2 0 3600 7200 150\n");
    assert_eq!(both_ways(&folder, "1 1 1 2 1 25:00 1 4", "arrive"), ["90320", "90370"]);
}

#[test]
fn an_eighth_of_a_transit_penalty_is_added() {
    let folder = with_table("TRANSIT_PENALTY_FILE", "STOP PENALTY\n2 800\n");
    assert_eq!(both_ways(&folder, "1 1 1 3 0 7:59:55 2 5", "generalised_cost"), ["210", "150"]);
}

#[test]
fn a_transfer_goes_by_way_of_a_location() {
    // The bus is at stop 2 as the train leaves.
    let folder = corridor();
    folder.edit("schedule.txt", "3 29000 2", "3 29400 2").edit(
        "schedule.txt",
        "3 29200 3\n3 29400 4\n3 29600 5",
        "3 29600 3\n3 29800 4\n3 30500 5",
    );
    folder.append("v4.ctl", "MAX_WALK_DISTANCE 100\n");
    assert_eq!(both_ways(&folder, "1 1 1 3 0 7:59:55 1 5", "arrive"), ["29525", "30505"]);
}

#[test]
fn a_trip_is_due_in_the_middle_of_the_next_start() {
    let folder = corridor();
    folder.write_activities(&["0 28800 28800 1 1 0", "28900-29200 36000 7000 2 4 0"]);
    assert_eq!(both_ways(&folder, "", "status"), ["ok", "late"]);
}

#[test]
fn a_drive_that_passes_no_node_fails_and_one_to_the_cars_own_lot_is_not_made() {
    let folder = corridor();
    folder.append("location.txt", "6 1 2 200\n7 1 2 450\n").append("parking.txt", "6 1 2 200 LOT\n");
    folder.append("process.txt", "6 PARKING 6 ACTIVITY 10 0\n1 PARKING 7 ACTIVITY 10 0\n");
    assert_eq!(both_ways(&folder, "1 1 1 2 1 8:00 1 6", "status"), ["ok", "no_node"]);
    assert_eq!(both_ways(&folder, "1 1 1 2 1 8:00 1 7", "modes"), ["wcw", "w"]);
    assert_eq!(both_ways(&folder, "1 1 1 5 2 7:59 2 5", "modes")[1], "wpw");
    assert_eq!(both_ways(&folder, "1 1 1 2 2 8:00 1 2", "status")[1], "car_elsewhere");
}

#[test]
fn a_kiss_and_ride_traveller_drives_their_own_car_with_a_passenger() {
    let folder = corridor();
    folder.edit("process.txt", "1 ACTIVITY 1 TRANSIT 5 0\n", "").edit("stop.txt", "1 1 2 500", "1 1 2 900");
    assert_eq!(
        both_ways(&folder, "1 1 1 13 1 7:57 1 5\n1 1 2 14 1 16:59 5 1", "modes"),
        ["wkwpw, wpwkw", "wcwpw, wpwcw"]
    );
    let legs = folder.plan_legs("out/plan.txt");
    assert_eq!(legs[1], "101 0 1 2 / 28630 1 2 2 2 / 100 28730 1 0 2500 / 1 0 / 3 / 1 1 / 2");
    assert_eq!(folder.plan_numbers("out/plan.txt", "duration mode")[2..5], ["10 2", "60 2", "120 1"]);
}

#[test]
fn a_persons_trips_are_made_in_the_order_of_the_file() {
    assert_eq!(both_ways(&corridor(), "1 1 2 1 0 8:00 1 2\n1 1 1 1 0 9:00 2 1", "trip"), ["1, 2", "2, 1"]);
}

#[test]
fn odd_vehicles_and_void_delays_do_not_stop_a_run() {
    let folder =
        with_table("LINK_DELAY_FILE", "LINK DIR START_TIME END_TIME AVG_TIME\n2 0 0 86400 -1\n3 0 900 900 500\n");
    folder.append("vehicle.txt", "6 1 99 1\n2 1 1 1\n");
    let trips = folder.route_trips("1 1 1 2 2 8:00 1 4\n2 1 1 2 6 8:00 1 4", "--set ROUTER_DEFAULTS=YES");
    assert_eq!(cells(&trips, "status arrive"), ["ok 29120", "no_vehicle"]);
    assert_has(&folder.ok("route v4.ctl --set ROUTER_DEFAULTS=YES").err, "there is no parking lot 99");
    folder.refuses("route v4.ctl", "duplicate vehicle 2");
}
