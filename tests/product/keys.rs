//! The keys of a control file.

use crate::support::corridor::corridor;
use crate::support::{assert_has, cells};

const DRIVE_AND_RIDE: &str = "1 1 1 2 1 8:00 1 4\n2 1 1 3 0 7:59:50 2 5";

#[test]
fn none_is_dropped_in_silence() {
    let folder = corridor();
    folder
        .write_trips(DRIVE_AND_RIDE)
        .append("v4.ctl", "WALK_SPED 2\nARCVIEW_PROBLEM_DUMP a.shp\nLINK_DELAY_UPDATE_RATE 0\nMAX_CIRCUITY_RATIO 2\nROUTER_INTERNAL_PLAN_SIZE 400\n");
    let said = folder.ok("route v4.ctl --out out").err;
    assert_has(&said, "v4.ctl:14: WALK_SPED: unknown key, ignored; did you mean WALK_SPEED?");
    assert_has(&said, "v4.ctl:15: ARCVIEW_PROBLEM_DUMP: this key is not honoured");
    assert_eq!(said.lines().count(), 2);
    folder.refuses("route v4.ctl --out out --set WALK_SPEED=fast", "WALK_SPEED: expected one number");
}

#[test]
fn speeds_and_boarding_delays() {
    let folder = corridor();
    let trips = "1 1 1 1 0 0 1 2\n2 1 1 7 0 0 1 2\n3 1 1 3 0 7:59:50 2 5";
    let arrivals = |options| cells(&folder.route_trips(trips, options), "arrive");
    assert_eq!(
        arrivals("--set ROUTER_WALKING_SPEED=2 --set ROUTER_BIKING_SPEED=5 --set ROUTER_GET_OFF_TRANSIT_DELAY=7"),
        ["500", "200", "28932"]
    );
    assert_eq!(arrivals("--set ROUTER_GET_ON_TRANSIT_DELAY=6"), ["1000", "250", "29525"]);
}

#[test]
fn the_household_list_and_the_filters_choose_what_is_written() {
    let folder = corridor();
    folder.write("list.txt", "2\n");
    assert_eq!(cells(&folder.route_trips(DRIVE_AND_RIDE, "--set ROUTER_HOUSEHOLD_FILE=list.txt"), "household"), ["2"]);
    let legs = |option: &str| {
        folder.route_trips(DRIVE_AND_RIDE, &format!("--set ROUTER_FILTER_{option}"));
        folder
            .plan_legs("out/plan.txt")
            .iter()
            .map(|leg| leg.split(" / ").nth(3).unwrap()[2..].to_owned())
            .collect::<String>()
    };
    assert_eq!(
        ["INCLUDE_MODE=0", "EXCLUDE_MODE=2", "EXCLUDE_VEHICLE=1", "INCLUDE_VEHICLE=1"].map(legs),
        ["0", "01", "22212", "20222"]
    );
}

#[test]
fn noise_depends_on_the_seed_and_the_traveller_alone() {
    let folder = corridor();
    let arrivals = |trips, seed| {
        cells(
            &folder.route_trips(trips, &format!("--set ROUTER_DELAY_NOISE=20 --set RANDOM_NUMBER_SEED={seed}")),
            "arrive",
        )
    };
    let both = arrivals("1 1 1 2 1 0 1 4\n2 1 1 2 1 0 1 4", 5);
    assert!(both[0] != both[1] && both.iter().all(|arrive| (260..=380).contains(&arrive.parse().unwrap())), "{both:?}");
    assert_eq!(arrivals("2 1 1 2 1 0 1 4", 5), both[1..]);
    assert_ne!(arrivals("2 1 1 2 1 0 1 4", 6), both[1..]);
}

#[test]
fn overdo_is_announced_and_logging_says_how_each_trip_came_out() {
    let said = corridor()
        .write_trips(DRIVE_AND_RIDE)
        .ok("route v4.ctl --out out --set ROUTER_OVERDO=0.5 --set LOG_ROUTER_DETAIL=1")
        .err;
    assert_has(&said, "the search is inexact");
    assert_has(&said, "traveler 101 trip 1 from 1 to 4 at 8:00: arrives 8:05:20");
}

#[test]
fn corr_lengthens_a_link_that_is_shorter_than_its_nodes_allow() {
    let folder = corridor();
    folder.edit("link.txt", "3 3 4 1000", "3 3 4 600");
    let arrival =
        |ratio| folder.arrival(&format!("v4.ctl --set ROUTER_CORR={ratio} --from 1 --to 4 --depart 0 --mode Drive"));
    assert_eq!([0.0, 0.5, 0.9].map(arrival), [280, 280, 320].map(Some));
}

#[test]
fn a_version_4_trip_must_be_on_time_unless_told_otherwise() {
    let folder = corridor();
    folder.write("trip.txt", "HHOLD PERSON TRIP MODE START ORIGIN ARRIVE DESTINATION\n1 1 1 1 0 1 900 2\n");
    let problems = |option| {
        folder.ok(&format!("route v4.ctl --out out {option}"));
        folder.read("out/problem.txt").lines().skip(1).collect::<String>()
    };
    assert_eq!(
        ["", "--set END_TIME_CONSTRAINT=2", "--set IGNORE_TIME_CONSTRAINTS=YES"].map(problems),
        ["1\t1\t1\t0\t1\t2\t0\t1\t900\t2", "", ""]
    );
}
