//! Cars that stay where they were left, shared rides, and the legs of a plan file.

use crate::support::corridor::corridor;
use crate::support::{Folder, assert_has, cells};

#[test]
fn park_and_ride_comes_back_to_the_same_lot() {
    let folder = corridor();
    let trips = folder.route_trips("1 1 1 5 1 8:00 1 5\n1 1 2 6 1 17:00 5 1", "");
    assert_eq!(cells(&trips, "modes arrive"), ["wcwpw 29525", "wpwcw 62045"]);
    let drives: Vec<_> = folder.rows("out/legs.csv").into_iter().filter(|leg| leg["mode"] == "c").collect();
    assert_eq!(cells(&drives, "from to metres vehicle"), ["1 2 1000 1", "2 1 1000 1"]);
}

#[test]
fn two_people_use_one_car_in_turn() {
    let trips = corridor().route_trips("1 1 1 2 1 9:00 4 1\n1 2 1 2 1 8:00 1 4", "");
    assert_eq!(cells(&trips, "person arrive"), ["1 32720", "2 29120"]);
}

#[test]
fn a_car_that_is_in_use_or_out_of_reach_is_named() {
    let folder = corridor();
    let trips = folder.route_trips(
        "1 1 1 2 1 8:00 1 5\n1 2 1 2 1 8:01 1 3\n1 3 1 2 1 9:00 1 3\n2 1 1 2 77 8:00 1 3",
        "--set MAX_WALK_DISTANCE=800",
    );
    assert_eq!(cells(&trips, "status"), ["ok", "car_in_use", "car_elsewhere", "no_vehicle"]);
    assert_has(&trips[1]["reason"], "in use by person 1 until 8:06:50");
    assert_has(&trips[2]["reason"], "the car is in lot 5");
    let problems = folder.read("out/problem.txt");
    assert_eq!(
        problems.lines().skip(1).map(|row| row.split('\t').nth(5).unwrap()).collect::<Vec<_>>(),
        ["7", "7", "31"]
    );
}

#[test]
fn a_driver_picks_up_and_drops_off() {
    let folder = corridor();
    folder.write_day(&[
        (1, [0, 0], [28_800; 2], "1 -1 1 1 0"),
        (1, [28_800, 32_000], [86_400; 2], "2 1 1 5 1 2"),
        (2, [0, 0], [29_000; 2], "1 -1 1 2 0"),
        (2, [28_800, 32_000], [86_400; 2], "2 -1 1 4 1 1"),
    ]);
    folder.ok("route 1999.cfg --out out");
    let drives: Vec<_> = folder
        .plan_legs("out/plan.txt")
        .into_iter()
        .filter(|leg| leg.contains("0 0 / 1 0 /") || leg.contains("0 0 / 0 0 /"))
        .collect();
    assert_eq!(
        drives,
        [
            "1 0 2 2 / 28810 1 2 2 2 / 200 32000 1 0 0 / 1 0 / 3 / 1 0 / 2",
            "1 0 2 3 / 29010 2 2 4 2 / 200 32000 1 0 0 / 1 0 / 5 / 1 1 / 3 4 2",
            "1 0 2 4 / 29210 4 2 5 2 / 100 32000 1 0 0 / 1 0 / 3 / 1 0 / 5",
            "2 0 2 2 / 29010 2 2 4 2 / 200 32000 1 0 0 / 0 0 / 1 / 1",
        ]
    );
}

#[test]
fn riders_cyclists_and_the_unrouted_have_their_tokens() {
    let folder = corridor();
    folder.route_trips("1 1 1 3 0 7:59 2 5\n2 1 1 7 0 8:00 1 3\n3 1 1 8 0 8:00 1 3", "");
    assert_eq!(
        folder.plan_legs("out/plan.txt"),
        [
            "101 0 1 1 / 28740 2 1 2 3 / 60 28800 1 0 600 / 0 2 / 0",
            "101 0 1 2 / 28800 2 3 5 3 / 120 28920 1 0 1200 / 0 1 / 1 / 1",
            "101 0 1 3 / 28920 5 3 5 1 / 5 28925 1 0 50 / 0 2 / 0",
            "201 0 1 1 / 28800 1 1 3 1 / 500 29300 1 0 5000 / 0 3 / 2 / 2 3",
            "301 0 1 1 / 28800 1 1 3 1 / 0 28800 1 0 1 / 0 6 / 1 / 2",
        ]
    );
}

#[test]
fn link_lists_are_signed() {
    let folder = corridor();
    folder.route_trips("1 1 1 2 4 8:00 4 1", "--set NODE_LIST_PATHS=NO");
    assert_has(&folder.read("out/plan.txt"), "\n6\n4 0\n-4 -3 -2 -1\n");
}

#[test]
fn fares_and_fees_are_charged_to_their_legs() {
    let folder = corridor();
    folder.write("fare.txt", "FROM_ZONE TO_ZONE TO_MODE FARE\n1..5 1..5 ANY 100\n2 4..5 RAPIDRAIL 275\n");
    folder.edit("process.txt", "2 PARKING 2 ACTIVITY 10 0", "2 PARKING 2 ACTIVITY 10 50");
    folder.route_trips("1 1 1 5 1 8:00 1 5\n2 1 1 3 0 7:59 1 2", "--set NET_TRANSIT_FARE_TABLE=fare.txt");
    assert_eq!(
        cells(&folder.rows("out/legs.csv"), "mode cost"),
        ["w 0", "c 0", "w 50", "p 275", "w 0", "w 0", "b 100", "w 0"]
    );
}

#[test]
fn transit_drivers_get_a_plan_for_each_run() {
    let folder = corridor();
    folder.write("schedule.txt", "ROUTE TIME STOP\n1 100 2\n1 220 5\n1 700 2\n1 820 5\n");
    folder.write("driver.txt", "ROUTE NLINKS\nLINK NODE\n1 4\n2 3\n3 4\n4 5\n5 6\n");
    folder
        .route_trips("1 1 1 1 0 8:00 1 2", "--set NET_TRANSIT_DRIVER_TABLE=driver.txt --set TRANSIT_DRIVER_PLANS=YES");
    assert_eq!(
        folder.plan_legs("out/plan.txt")[1..],
        [
            "102 0 1 1 / 100 2 3 5 3 / 120 220 1 0 0 / 1 1 / 10 / 2 6 1 / 3 4 5 2 100 5 220",
            "103 0 1 1 / 700 2 3 5 3 / 120 820 1 0 0 / 1 1 / 10 / 2 7 1 / 3 4 5 2 700 5 820",
        ]
    );
}

#[test]
fn nobody_leaves_before_arriving() {
    let trips = corridor().route_trips("1 1 1 1 0 8:00 1 3\n1 1 2 1 0 8:10 3 1", "");
    assert_eq!(cells(&trips, "depart arrive"), ["28800 30800", "30800 32800"]);
}

#[test]
fn of_two_lots_at_one_spot_the_destinations_own_is_taken() {
    let folder = corridor();
    folder
        .append("location.txt", "6 4 4 500\n")
        .append("parking.txt", "6 4 4 500 LOT\n")
        .append("process.txt", "6 PARKING 6 ACTIVITY 10 0\n");
    folder.route_trips("1 1 1 2 1 8:00 1 4\n2 1 1 2 1 8:00 1 6", "");
    assert_eq!(cells(&folder.rows("out/legs.csv"), "to"), ["1", "4", "4", "1", "6", "6"]);
}

const MORNING: [u32; 2] = [28_800; 2];
const EVENING: [u32; 2] = [61_200; 2];
const ANY_TIME: [u32; 2] = [0, 86_400];

#[test]
fn a_couple_may_swap_seats() {
    let folder = corridor();
    let day = |person, out, back| {
        [
            (person, [0, 0], MORNING, "1 -1 1 1 0"),
            (person, ANY_TIME, EVENING, out),
            (person, ANY_TIME, [86_400; 2], back),
        ]
    };
    folder
        .write_day(&[day(1, "2 1 1 4 1 2", "2 -1 1 1 1 2"), day(2, "2 -1 1 4 1 1", "2 1 1 1 1 1")].concat())
        .ok("route 1999.cfg --out out");
    assert_eq!(cells(&folder.rows("out/trips.csv"), "arrive"), ["29120", "61520", "29120", "61520"]);
}

/// Routes version 4 activities, each `PERSON ACTIVITY START END MODE VEHICLE LOCATION OTHERS`, and gives the outcomes.
fn outcomes(folder: &Folder, rows: &str, options: &str) -> Vec<String> {
    let rows: String = rows.split("; ").map(|row| format!("1 {row}\n")).collect();
    folder.write("day.txt", format!("HHOLD PERSON ACTIVITY START END MODE VEHICLE LOCATION OTHERS\n{rows}"));
    folder.ok(&format!("route v4.ctl --set TRIP_FILE= --set ACTIVITY_FILE=day.txt --out out {options}"));
    cells(&folder.rows("out/trips.csv"), "status arrive")
}

#[test]
fn a_ride_that_cannot_be_made_leaves_the_others_their_trips() {
    let folder = corridor();
    let driver = "1 1 0:00 8:00 1 0 1; 1 2 9:00 17:00 2 1 4 2 3; 3 1 0:00 8:00 1 0 1; 3 2 9:00 17:00 2 0 4 1";
    for (passenger, status) in [
        ("2 1 0:00 7:00 1 0 1; 2 2 7:30 17:00 2 0 4 1", "late"),
        ("2 1 0:00 11:00 1 0 2; 2 2 12:00 17:00 2 0 4 1", "shared_ride"),
        ("2 1 0:00 8:00 1 0 1; 2 2 9:00 17:00 2 0 44 1", "unknown_location"),
    ] {
        assert_eq!(outcomes(&folder, &format!("{driver}; {passenger}"), ""), ["ok 29120", status, "ok 29120"]);
    }
}

#[test]
fn a_ride_is_matched_to_the_drive_nearest_in_time() {
    let driver = "1 1 0:00 17:00 1 0 4; 1 2 18:00 24:00 2 4 1 2";
    let passenger = "2 1 0:00 8:00 1 0 1; 2 2 9:00 17:00 2 0 4 1; 2 3 18:00 24:00 2 0 1 1";
    assert_eq!(outcomes(&corridor(), &format!("{driver}; {passenger}"), ""), ["ok 61520", "shared_ride", "ok 61520"]);
}

#[test]
fn a_shared_ride_heeds_limits_and_is_a_car_pool_only_with_someone_aboard() {
    let folder = corridor();
    let day = "1 1 0:00 8:00 1 0 1; 1 2 10:00 17:00 2 1 5 2; 2 1 0:00 8:00 1 0 4; 2 2 10:00 17:00 2 0 5 1";
    folder.edit("link.txt", "3 3 4 1000 1 1 10 10 ANY", "3 3 4 1000 1 1 10 10 HOV2/WALK");
    assert_eq!(outcomes(&folder, day, ""), ["ok 29320"; 2]);
    folder.edit("process.txt", "4 ACTIVITY 4 PARKING 10 0\n4 PARKING 4 ACTIVITY 10 0\n", "");
    assert_eq!(
        outcomes(&folder, &day.replace("17:00 2 0 5", "17:00 2 0 1"), "--set MAX_WALK_DISTANCE=100"),
        ["ok 29320", "shared_ride"]
    );
}

#[test]
fn a_clock_that_passes_midnight_is_on_the_next_day() {
    let day = "1 1 22:00 8:00 1 0 1; 1 2 23:30 1:00 1 0 2; 1 3 2:00 6:00 1 0 1";
    assert_eq!(outcomes(&corridor(), day, ""), ["ok 29800", "ok 91000"]);
}

#[test]
fn a_local_bus_does_not_pay_the_express_fare() {
    let folder = corridor();
    folder.write("fare.txt", "FROM_ZONE TO_ZONE TO_MODE FARE\n1..5 1..5 LOCAL_BUS 100\n1..5 1..5 EXPRESS 300\n").edit(
        "route.txt",
        "4 5 BUS",
        "4 5 EXPRESS",
    );
    folder.route_trips("1 1 1 3 0 7:59 1 2\n2 1 1 3 0 7:59 5 4", "--set NET_TRANSIT_FARE_TABLE=fare.txt");
    assert_eq!(cells(&folder.rows("out/legs.csv"), "cost"), ["0", "100", "0", "0", "300", "0"]);
}
