//! Tolls, fares, penalties and biases, and the limits on where a drive to transit ends.

use crate::support::corridor::corridor;
use crate::support::{Folder, cells};

/// Neither waits, so plainly they cost 130 and 210.
const RAIL: &str = "1 1 1 3 0 7:59:55 2 5";
const BUS: &str = "1 1 1 3 0 8:03:15 2 3";

fn cost(folder: &Folder, trip: &str, options: &str) -> String {
    cells(&folder.route_trips(trip, options), "modes generalised_cost").join(", ")
}

#[test]
fn keys_and_terms_charge_alike() {
    let folder = corridor();
    folder.write("lots.txt", "PARKING PENALTY\n2 400\n");
    for (trip, mode, key, term, wanted) in [
        (RAIL, "[wt]+", "STOP_WAITING_PENALTY=300", "per stop boarding: 30s", "wpw 160"),
        (RAIL, "[wt]+", "STATION_WAITING_PENALTY=300", "per station boarding: 30s", "wpw 130"),
        (RAIL, "[wt]+", "RAIL_BIAS_FACTOR=0.5", "rail bias: 0.5", "wpw 70"),
        (RAIL, "[wt]+", "RAIL_BIAS_CONSTANT=-400", "rail bonus: 40s", "wpw 90"),
        (RAIL, "[wt]+", "RAIL_BIAS_CONSTANT=-1500", "rail bonus: 150s", "wpw 10"),
        (BUS, "[wt]+", "BUS_BIAS_FACTOR=1.5", "bus bias: 1.5", "wbw 310"),
        (BUS, "[wt]+", "BUS_BIAS_CONSTANT=9000", "per bus ride: 15min", "w 1000"),
        ("1 1 1 5 1 7:57:55 1 5", "ParkAndRide", "PARKING_PENALTY_FILE=lots.txt", "per parking: 40s", "wcwpw 290"),
        ("1 1 1 5 1 7:57:55 1 5", "ParkAndRide", "MAX_PARK_RIDE_PERCENTAGE=25", "max drive share: 25%", "wcwpw 250"),
        ("1 1 1 5 1 7:57:55 1 5", "ParkAndRide", "MAX_PARK_RIDE_PERCENTAGE=24", "max drive share: 24%", ""),
    ] {
        folder.write("own.modes", format!("{} = {mode} with {{ {term} }}\n", trip.split(' ').nth(3).unwrap()));
        assert_eq!(cost(&folder, trip, &format!("--set {key}")), wanted, "{key}");
        assert_eq!(cost(&folder, trip, "--modes own.modes"), wanted, "{term}");
    }
}

#[test]
fn a_drop_off_must_be_near_a_stop_of_the_wanted_kind() {
    let folder = corridor();
    folder.write("stop.txt", "STOP LINK NODE OFFSET TYPE\n1 1 2 500 STOP\n2 2 3 450 STATION\n3 3 4 500 STOP\n4 4 5 500 STOP\n5 5 6 500 STOP\n");
    let status = |metres| {
        let keys = format!("--set KISS_RIDE_STOP_TYPES=STATION --set MAX_KISS_RIDE_DROPOFF_WALK={metres}");
        cells(&folder.route_trips("1 1 1 13 0 7:57 1 5", &keys), "status")
    };
    assert_eq!([51, 49].map(status), [["ok"], ["no_kiss_and_ride_lot"]]);
    let arrival = |terms| {
        folder.arrival(&format!("v4.ctl --from 1 --to 5 --depart 7:57 --mode 'KissAndRide with {{ {terms} }}'"))
    };
    assert_eq!(
        ["max drop off: 51m, drop off: stations", "max drop off: 49m, drop off: stations"].map(arrival),
        [Some(28_925), None]
    );
}

#[test]
fn a_toll_is_paid_by_time_and_class_and_avoided_where_money_counts() {
    let folder = corridor();
    folder
        .write("tolls.txt", "LINK DIR START END USE TOLL\n3 0 7:00 9:00 AUTO 50\n3 0 7:00 9:00 SOV 300\n")
        .append("v4.ctl", "NET_TOLL_TABLE tolls.txt\n");
    let drives = |options| {
        folder.route_trips("1 1 1 2 1 8:00 1 4\n2 1 1 10 1 8:00 1 4\n3 1 1 2 1 10:00 1 4", options);
        folder.plan_numbers("out/plan.txt", "duration cents cost").into_iter().skip(1).step_by(3).collect::<Vec<_>>()
    };
    assert_eq!(drives(""), ["300 300 3000", "300 50 3000", "300 0 3000"]);
    assert_eq!(drives("--set COST_VALUE=5"), ["400 0 4000", "300 50 3250", "300 0 3000"]);
}

#[test]
fn a_lot_costs_by_the_hour_up_to_its_daily_rate() {
    let folder = corridor();
    folder.write("parking.txt", "PARKING LINK NODE OFFSET HOURLY DAILY\n1 1 2 500 0 0\n2 2 3 500 0 0\n3 3 4 500 0 0\n4 4 5 500 100 600\n5 5 6 500 0 0\n");
    folder.write(
        "trip.txt",
        "HHOLD PERSON TRIP PURPOSE MODE VEHICLE START ORIGIN DESTINATION\n1 1 1 1 2 1 8:00 1 4\n2 1 1 2 2 1 8:00 1 4\n",
    );
    folder.ok("route v4.ctl --set 'PARKING_HOURS_BY_PURPOSE=8, 2.5'");
    assert_eq!(folder.plan_numbers("plan.txt", "cents"), ["0", "0", "600", "0", "0", "250"]);
}

#[test]
fn a_fare_goes_by_the_ride_before_the_period_and_the_class() {
    let folder = corridor();
    let fares = "FROM_ZONE TO_ZONE FROM_MODE TO_MODE PERIOD CLASS FARE\n1..5 1..5 ALL ALL ALL ALL 200\n\
                 1..5 1..5 BUS RAPIDRAIL ALL ALL 30\n1..5 1..5 ALL BUS 7:00..9:00 CARD 120\n";
    folder.write("fares.txt", fares).append("v4.ctl", "NET_TRANSIT_FARE_TABLE fares.txt\n");
    let paid = |depart: &str, options| {
        folder.route_trips(&format!("1 1 1 3 0 {depart} 1 5"), options);
        folder.plan_numbers("out/plan.txt", "cents").into_iter().filter(|cents| cents != "0").collect::<Vec<_>>()
    };
    assert_eq!(paid("7:59", ""), ["200", "30"]);
    assert_eq!(paid("7:59", "--set 'FARE_CLASS_DISTRIBUTION=0, 1'"), ["120", "30"]);
    assert_eq!(paid("9:59", "--set 'FARE_CLASS_DISTRIBUTION=0, 1'"), ["200", "30"]);
}

#[test]
fn a_penalty_on_one_run_is_avoided_unless_only_the_next_may_be_taken() {
    let folder = corridor();
    folder
        .write("runs.txt", "STOP ROUTE RUN PENALTY\n2 1 1 90000\n")
        .append("v4.ctl", "TRANSIT_PENALTY_FILE runs.txt\n");
    let arrival = |runs| {
        folder.arrival(&format!(
            "v4.ctl --from 2 --to 5 --depart 5:59 --mode 'w+ p+ w+ with {{ runs: {runs}, max walk: 10m }}'"
        ))
    };
    assert_eq!(["any", "next"].map(arrival), [Some(22_325), Some(21_725)]);
}

#[test]
fn a_penalty_whose_point_may_mark_thousands_is_refused() {
    let folder = corridor();
    folder.write_trips(RAIL).write("lots.txt", "PARKING PENALTY\n2 1.486\n");
    folder.refuses(
        "route v4.ctl --set PARKING_PENALTY_FILE=lots.txt",
        "lots.txt:2: column PENALTY: expected a whole number",
    );
}
