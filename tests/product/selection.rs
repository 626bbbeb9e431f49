//! The keys that choose which trips are routed, and how a day goes on.

use crate::support::corridor::corridor;
use crate::support::{assert_has, cells};

#[test]
fn trips_outside_the_ranges_get_neither_a_plan_nor_a_problem() {
    let folder = corridor();
    let trips = "1 1 1 2 1 8:00 1 4\n2 1 1 3 0 9:00 2 5\n3 1 1 2 9 10:00 3 4";
    for (key, households) in [
        ("'ROUTE_SELECTED_MODES=1, 3..4'", "2"),
        ("ROUTE_FROM_SPECIFIED_LOCATIONS=1..2", "1 2"),
        ("ROUTE_TO_SPECIFIED_LOCATIONS=4", "1 3"),
        ("ROUTE_AT_SPECIFIED_TIMES=9:00..10:00", "2"),
        ("ROUTE_SELECTED_PURPOSES=ALL", "1 2 3"),
        ("ROUTE_SELECTED_PURPOSES=7", ""),
    ] {
        assert_eq!(
            cells(&folder.route_trips(trips, &format!("--set {key}")), "household").join(" "),
            households,
            "{key}"
        );
        assert_eq!(folder.read("out/problem.txt").lines().count(), 1 + usize::from(households.contains('3')));
    }
    folder.refuses("route v4.ctl --set ROUTE_SELECTED_MODES=cars", "ROUTE_SELECTED_MODES: expected numbers or ranges");
}

#[test]
fn the_specified_mode_is_that_of_the_selected_trips() {
    let trips = corridor().route_trips(
        "1 1 1 2 1 8:00 1 2\n2 1 1 1 0 8:00 1 2",
        "--set ROUTE_SELECTED_MODES=2 --set ROUTE_WITH_SPECIFIED_MODE=7",
    );
    assert_eq!(cells(&trips, "household modes"), ["1 i"]);
}

#[test]
fn without_a_trip_file_the_specified_locations_are_joined_at_each_step() {
    let folder = corridor();
    folder.edit(
        "v4.ctl",
        "TRIP_FILE trip.txt\n",
        "ROUTE_FROM_SPECIFIED_LOCATIONS 2\nROUTE_TO_SPECIFIED_LOCATIONS 2..4\n",
    );
    folder.append("v4.ctl", "ROUTE_AT_SPECIFIED_TIMES 8:00..9:00\nROUTE_BY_TIME_INCREMENT 30\n");
    let trips = |options| cells(&folder.route_trips("", options), "household person depart arrive");
    assert_eq!(
        trips("--set VEHICLE_FILE="),
        ["1 0 28800 28920", "2 0 28800 29020", "3 0 30600 30720", "4 0 30600 30820"]
    );
    assert_eq!(trips("--set ROUTE_AT_SPECIFIED_TIMES=8:00..8:00 --set ROUTE_SELECTED_PURPOSES=3").len(), 2);
    assert_eq!(trips("--set ROUTE_WITH_SPECIFIED_MODE=7")[..2], ["1 1 28800 29050", "2 1 30600 30850"]);
}

#[test]
fn an_activity_keeps_its_bounds_or_its_duration_as_the_keys_say() {
    let folder = corridor();
    // The drive to the second activity arrives at 29120, which is 220 s late.
    folder.write_activities(&["0 28800 28800 1 1 0", "28900 32500 3600 2 4 0", "36000 86400 50400 2 1 0"]);
    let second_departure = |key: &str| {
        cells(&folder.route_trips("", &format!("--set IGNORE_TIME_CONSTRAINTS=YES {key}")), "depart")[1].clone()
    };
    assert_eq!(second_departure(""), "32500");
    assert_eq!(second_departure("--set ADJUST_ACTIVITY_SCHEDULE=YES"), "32720");
    assert!(folder.plan_numbers("out/plan.txt", "start duration mode").contains(&"29120 3600 4".to_owned()));
    assert_eq!(second_departure("--set IGNORE_ACTIVITY_DURATIONS=YES"), "32500");
    assert!(!folder.plan_numbers("out/plan.txt", "mode").contains(&"4".to_owned()));
}

#[test]
fn a_problem_that_is_ignored_still_moves_the_traveller_and_the_car() {
    let folder = corridor();
    folder.write_activities(&["0 28800 28800 1 1 0", "28900 32500 3600 2 4 0", "36000 86400 50400 2 1 0"]);
    folder.append("v4.ctl", "IGNORE_ROUTING_PROBLEMS YES\n").ok("router v4.ctl");
    assert_eq!(folder.plan_numbers("plan.txt", "trip duration mode")[1..5], ["1 0 6", "2 3600 4", "3 10 2", "3 300 0"]);
    assert_has(&folder.read("v4.prn"), "Number of Time Schedule (#2) Problems = 1");
}

#[test]
fn a_pools_driver_counts_the_passengers_and_these_need_no_car() {
    let folder = corridor();
    folder
        .write_activities(&["0 28800 28800 1 1 0", "30000 32500 2500 2 4 2", "36000 86400 50400 11 1 0"])
        .ok("route v4.ctl");
    let legs = folder.plan_legs("plan.txt");
    assert_has(&legs[2], "/ 1 0 / 5 / 1 2 / 2 3 4");
    assert_eq!(legs[5], "101 0 3 1 / 32500 4 1 1 1 / 3500 36000 1 0 1 / 0 6 / 1 / 2");
}
