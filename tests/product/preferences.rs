//! Preferences, weights and limits, and the reasons that are given where there is no path.

use crate::support::corridor::corridor;
use crate::support::{Folder, assert_has, cells};

#[test]
fn a_later_alternative_must_beat_the_margin() {
    let folder = corridor();
    folder.write("m.modes", "20 = Transit > Drive within 6min\n21 = Transit > Drive within 4min\n22 = w+f+w+ > Walk\n");
    // Transit arrives at 8:12:05, and the car 305 s sooner.
    let trips =
        folder.route_trips("1 1 1 20 2 8:01:40 2 5\n2 1 1 21 2 8:01:40 2 5\n3 1 1 22 0 8:00 2 3", "--modes m.modes");
    assert_eq!(cells(&trips, "modes alternative"), ["wpw 1", "wcw 2", "w 2"]);
}

#[test]
fn weights_and_limits_in_a_file_and_as_keys_choose_alike() {
    let folder = corridor();
    folder
        .write("fare.txt", "FROM_ZONE TO_ZONE TO_MODE FARE\n1..5 1..5 RAPIDRAIL 300\n")
        .append("v4.ctl", "NET_TRANSIT_FARE_TABLE fare.txt\n");
    // The bus reaches stop 5 at 8:13:20. A change to rail at stop 2 saves 80 s, and waits 400.
    for (terms, key, modes) in [
        ("walk: 1", "WALK_TIME_VALUE=10", "wbwpw"),
        ("per transfer: 90s", "TRANSFER_PENALTY=900", "wbw"),
        // Riding on and back fills the wait, and is cheaper.
        ("transfer wait: 1.5", "TRANSFER_WAIT_VALUE=15", "wbwbwpw"),
        ("per cent: 1s", "COST_VALUE=10", "wbw"),
        ("max transfers: 0", "MAX_NUMBER_OF_TRANSFERS=0", "wbw"),
        ("max wait: 5min", "MAX_WAIT_TIME=5", "wbwbwpw"),
    ] {
        folder.write("m.modes", format!("3 = [wt]+ with {{ {terms} }}\n"));
        let [by_file, by_key] =
            ["--modes m.modes", &format!("--set {key}")].map(|option| folder.route_trips("1 1 1 3 0 7:59 1 5", option));
        assert_eq!((by_file[0]["modes"].as_str(), &by_file), (modes, &by_key), "{terms}");
    }
}

#[test]
fn the_value_of_distance_takes_the_shorter_road() {
    let folder = corridor();
    folder.edit("link.txt", "1500 1 1 10 10", "1500 1 1 20 20");
    let arrival =
        |value| folder.arrival(&format!("v4.ctl --set DISTANCE_VALUE={value} --from 1 --to 4 --depart 0 --mode Drive"));
    assert_eq!([0, 1].map(arrival), [Some(270), Some(320)]);
}

#[test]
fn parking_can_be_limited_to_the_ends_own_lots() {
    let folder = corridor();
    folder.edit("process.txt", "4 PARKING 4 ACTIVITY 10", "4 PARKING 4 ACTIVITY 5000");
    let arrival = |flag| {
        folder.arrival(&format!("v4.ctl --set LIMIT_PARKING_ACCESS={flag} --from 1 --to 4 --depart 0 --mode Drive"))
    };
    assert_eq!(["NO", "YES"].map(arrival), [Some(1220), Some(5310)]);
}

#[test]
fn each_cause_is_named() {
    let folder = corridor();
    folder
        .append("node.txt", "8 0 50\n9 0 90\n")
        .append("link.txt", "8 8 9 40 1 1 10 10 ANY\n")
        .append("location.txt", "6 8 9 5\n");
    for (query, reason) in [
        ("--from 6 --to 1 --depart 8:00 --mode Walk", "the origin is cut off for walking"),
        ("--from 1 --to 6 --depart 8:00 --mode Bike", "the destination is cut off for travel by bicycle"),
        ("--from 1 --to 5 --depart 8:00 --mode w+f+w+", "the network has no ferry at all"),
        ("--from 2 --to 5 --depart 23:50 --mode w+r+w+", "rail runs after 23:40"),
        ("--from 1 --to 2 --depart 8:00 --deadline 8:02:40 --mode Walk", "a path exists but arrives 14 minutes late"),
        (
            "--from 1 --to 5 --depart 8:00 --mode 'w+r+w+ with { max walk: 500m, max wait: 1h }'",
            "the walking limit of 500 m is what blocks it",
        ),
        (
            "--from 1 --to 5 --depart 8:00 --mode 'Bike with { max bicycle: 2km }'",
            "the cycling limit of 2000 m is what blocks it",
        ),
        (
            "--from 1 --to 5 --depart 3:00 --mode 'Transit with { max wait: 10min }'",
            "the waiting limit of 10 minutes is what blocks it",
        ),
        ("--from 1 --to 3 --car lot:5 --depart 8:00 --deadline 8:30 --mode Drive", "the car is in lot 5"),
        ("--from 1 --to 5 --depart 8:00 --deadline 8:01 --mode 'Bike with { max bicycle: 2km }'", "the cycling limit"),
        ("--from 1 --to 5 --depart 8:00 --mode b+", "must start and end with `w`"),
    ] {
        assert_has(&folder.reason(&format!("v4.ctl {query}")), reason);
    }
    folder.edit("parking.txt", "PARKRIDE", "LOT");
    assert_has(&folder.reason("v4.ctl --from 1 --to 5 --depart 8:00 --mode ParkAndRide"), "no park-and-ride lot");
}

#[test]
fn a_vehicle_that_the_roads_bar_is_told_so() {
    let folder = corridor();
    folder.edit("link.txt", "ANY", "AUTO/WALK").edit("vehicle.txt", "1 1 1 1", "1 1 1 2");
    assert_has(
        &folder.route_trips("1 1 1 2 1 8:00 1 4", "")[0]["reason"],
        "bars this kind of vehicle; a car has a path",
    );
}

#[test]
fn a_turn_costs_its_penalty_and_takes_no_time() {
    let folder = corridor();
    folder.edit("link.txt", "1500 1 1 10 10", "1500 1 1 20 20");
    // The bypass saves 50 s. Eastwards it has a right turn at node 7, and westwards a left one.
    for (terms, key, [from, to], arrival) in [
        ("right turn: 40s", "RIGHT_TURN_PENALTY=400", [1, 4], 270),
        ("right turn: 60s", "RIGHT_TURN_PENALTY=600", [1, 4], 320),
        ("left turn: 20s", "LEFT_TURN_PENALTY=200", [4, 1], 270),
        ("left turn: 60s", "LEFT_TURN_PENALTY=600", [4, 1], 320),
        ("u turn: 10min", "U_TURN_PENALTY=6000", [1, 4], 270),
    ] {
        for option in [format!("--mode 'Drive with {{ {terms} }}'"), format!("--mode Drive --set {key}")] {
            let query = format!("v4.ctl --from {from} --to {to} --depart 0 {option}");
            assert_eq!(folder.arrival(&query), Some(arrival), "{query}");
        }
    }
}

#[test]
fn a_least_wait_misses_the_run_that_would_just_be_caught() {
    let folder = corridor();
    // Rail leaves stop 2 at 8:00 and 8:10, and the platform is 5 s away.
    let arrival = |option: &str| folder.arrival(&format!("v4.ctl --from 2 --to 5 --depart 7:59 {option}")).unwrap();
    let first = arrival("--mode 'w+p+w+ with { min wait: 30s }'");
    assert_eq!(first, 28_925);
    assert_eq!(arrival("--mode 'w+p+w+ with { min wait: 1min }'"), first + 600);
    assert_eq!(arrival("--mode w+p+w+ --set MIN_WAIT_TIME=60"), first + 600);
}

#[test]
fn of_equal_plans_that_with_the_fewest_boardings_is_taken() {
    let folder = Folder::new();
    let trips = ["hop: A 8:00, B 8:04", "skip: B 8:06, C 8:12", "direct: A 8:15, C 8:25", "train: C 8:30, E 8:40"];
    folder.write_feed("feed", &trips);
    for terms in ["", "max transfers: 5", "walk: 2"] {
        for search in ["auto", "table", "reference"] {
            folder.write(
                "trips.csv",
                "id,from_lat,from_lon,to_lat,to_lon,depart,mode\n1,0.001,0.001,0.001,0.041,7:55,3\n",
            );
            folder.write("m.modes", format!("3 = Transit with {{ {terms} }}\n"));
            folder.ok(&format!(
                "route --gtfs feed --date 2024-03-05 --trips trips.csv --modes m.modes --out out --search {search}"
            ));
            let rides: Vec<_> =
                cells(&folder.rows("out/legs.csv"), "trip_id").into_iter().filter(|id| !id.is_empty()).collect();
            assert_eq!(rides, ["direct", "train"], "{terms}, {search}");
        }
    }
}
