//! OpenStreetMap's rules that reach over several ways, hold at certain hours, or lead over water.

use crate::osm::{SHORT_SIDE, map, steps};
use crate::support::city::at;
use crate::support::{Folder, assert_has};

/// The seconds that a trip takes, by the fast search and the reference alike.
#[track_caller]
fn takes(folder: &Folder, [from, to]: [u32; 2], hour: f64, rest: &str) -> u64 {
    let depart = (hour * 3600.0).round() as u64;
    let query = format!("--osm map.osm --from {} --to {} --depart {depart} {rest}", at(from), at(to));
    let arrival = folder.arrival(&query);
    assert_eq!(arrival, folder.arrival(&format!("{query} --search reference")));
    arrival.unwrap() - depart
}

/// By car, over the short side and the long way round.
const SHORT: u64 = 53;
const ROUND: u64 = 106;

#[test]
fn a_restriction_through_a_way_binds_only_those_who_follow_all_of_it() {
    let side_street = "way 5: 14 24: highway=residential";
    let ban = "relation 1: from=w3 via=w1 to=w4: type=restriction restriction=no_straight_on";
    let folder = map(&[SHORT_SIDE, ban]);
    assert_eq!([[11, 15], [13, 15], [11, 14], [15, 11]].map(|[from, to]| steps(&folder, from, to)[2]), [8, 2, 3, 4]);
    // Each of two that share their via leaves the other's turn open.
    let other = "relation 2: from=w2 via=w1 to=w5: type=restriction restriction=no_left_turn";
    let folder = map(&[SHORT_SIDE, "way 6: 24 26 29 99: highway=residential", side_street, ban, other]);
    assert_eq!([steps(&folder, 11, 24)[2], steps(&folder, 22, 15)[2]], [4, 4]);
}

#[test]
fn conditional_tags_hold_by_the_runs_date_and_the_hour() {
    let turn = "relation 1: from=w3 via=n12 to=w1: type=restriction restriction:conditional=no_straight_on@(Mo-Fr_07:00-09:00)";
    for lines in [
        &["way 1: 12 13 14: highway=residential motor_vehicle:conditional=no@(Mo-Fr_07:00-09:00)"][..],
        &["way 1: 12 13 14: highway=residential oneway:conditional=-1@(Mo-Fr_07:00-09:00)"],
        &[SHORT_SIDE, "node 13: barrier=gate access:conditional=no@(Mo-Fr_07:00-09:00)"],
        &[SHORT_SIDE, turn],
    ] {
        let folder = map(lines);
        folder.edit("map.osm", "Fr_07", "Fr 07");
        let drive = |date: &str, hour| takes(&folder, [11, 15], hour, &format!("--mode Drive --date {date}"));
        assert_eq!([6.9, 8.0, 9.0].map(|hour| drive("2024-03-05", hour)), [SHORT, ROUND, SHORT], "{lines:?}");
        assert_eq!(drive("2024-03-09", 8.0), SHORT, "{lines:?}");
        let waiting = drive("2024-03-05", 8.99);
        assert!(SHORT < waiting && waiting < ROUND, "{lines:?}");
        assert_has(&folder.ok("check --osm map.osm").err, "needs --date");
    }
}

#[test]
fn a_park_that_is_shut_is_walked_round_in_a_batch_too() {
    let folder = map(&["way 1: 12 13 14: highway=footway foot:conditional=no@(20:00-06:00)"]);
    let trip = |hour| format!("{hour},{},{},{hour}:00,Walk\n", at(11), at(15));
    folder.write("trips.csv", format!("id,from_lat,from_lon,to_lat,to_lon,depart,mode\n{}{}", trip(12), trip(22)));
    folder.ok("route --osm map.osm --trips trips.csv --out out");
    let metres = folder.rows("out/legs.csv").into_iter().map(|leg| leg["metres"].clone());
    assert_eq!(metres.collect::<Vec<_>>(), ["445", "890"]);
}

#[test]
fn a_shut_park_lengthens_the_walks_before_between_and_after_rides() {
    let folder = map(&["way 1: 12 13 14: highway=footway foot:conditional=no@(20:00-06:00)"]);
    let runs = ["E H:50, A J:00", "E H:50, B J:08", "B J:07, C J:30", "B J:20, C J:40"];
    let at_hour = |hour: u32| {
        let times = move |run: &str| run.replace('H', &(hour - 1).to_string()).replace('J', &hour.to_string());
        runs.iter().zip(0..).map(move |(run, number)| format!("t{hour}{number}: {}", times(run)))
    };
    let trips: Vec<String> = [12, 22].into_iter().flat_map(at_hour).collect();
    folder.write_feed("feed", &trips.iter().map(String::as_str).collect::<Vec<_>>());
    folder.edit("feed/stops.txt", "Birch,0.001,0.009", "Birch,0.001,0.005");
    let minutes_past = |hour: u64| {
        [(&at(11)[..], "stop:C", 0), ("stop:E", "stop:C", 600), ("stop:E", &at(15), 600)].map(|(from, to, lead)| {
            let ends = format!("--from {from} --to {to} --depart {} --mode Transit", hour * 3600 - lead);
            let query = format!("--osm map.osm --gtfs feed --date 2024-03-05 {ends}");
            let arrival = folder.arrival(&query);
            assert_eq!(arrival, folder.arrival(&format!("{query} --search reference")));
            arrival.unwrap() / 60 - hour * 60
        })
    };
    assert_eq!([12, 22].map(minutes_past), [[30, 30, 5], [40, 40, 8]]);
}

#[test]
fn signals_take_time_only_when_asked_and_only_the_way_that_they_face() {
    let folder = map(&[SHORT_SIDE, "node 13: highway=traffic_signals traffic_signals:direction=forward"]);
    let drive = |ends, delay| takes(&folder, ends, 8.0, &format!("--mode Drive --signal-delay {delay}"));
    assert_eq!([0, 20, 100].map(|delay| drive([11, 15], delay)), [SHORT, SHORT + 20, ROUND]);
    assert_eq!(drive([15, 11], 20), SHORT);
    assert_eq!(takes(&folder, [11, 15], 8.0, "--mode Walk --signal-delay 20"), 342);
}

#[test]
fn a_ferry_is_a_ride_for_a_walker_and_a_road_for_the_rest() {
    let folder = map(&[
        SHORT_SIDE,
        "way 5: 15 19: route=ferry duration=00:05 interval=00:20",
        "way 6: 19 29 99: highway=residential",
    ]);
    let modes = |mode: &str| {
        let answer =
            folder.path(&format!("--osm map.osm --from {} --to {} --depart 8:01 --mode {mode}", at(14), at(29)));
        answer["legs"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|leg| leg["mode"].as_str().unwrap().to_owned())
            .collect::<String>()
    };
    assert_eq!(["Transit", "Walk"].map(modes), ["wfw", ""]);
    assert_eq!(["Drive", "Bike"].map(|mode| modes(mode).replace('w', "")), ["c", "i"]);
    // The boat leaves at 8:20, and a car waits half an interval.
    assert_eq!(takes(&folder, [14, 29], 8.0, "--mode Transit"), 1200 + 300 + 85);
    assert_eq!(takes(&folder, [14, 29], 8.0, "--mode Drive"), 600 + 300 + 26);
}

#[test]
fn a_square_that_is_a_relation_is_walked_along_its_sides() {
    let folder = map(&[
        "way 1: 12 13 14: ",
        "way 7: 14 23 12: ",
        "relation 1: outer=w1 outer=w7: type=multipolygon highway=pedestrian",
    ]);
    assert_eq!(steps(&folder, 11, 15), [4, 8, 8]);
}

#[test]
fn a_ferrys_barriers_and_tags_bear_on_its_own_crossing_alone() {
    let crossing = |tags: &str, nodes: &[&str]| {
        let ferry = format!("way 5: 15 19: route=ferry duration=00:05 interval=00:20 {tags}");
        map(&[&[SHORT_SIDE, &ferry, "way 6: 19 29 99: highway=residential"], nodes].concat())
    };
    let times =
        |folder: Folder| ["Transit", "Bike"].map(|mode| takes(&folder, [14, 29], 8.0, &format!("--mode {mode}")));
    let plain = times(crossing("", &[]));
    assert_eq!(times(crossing("", &["node 19: barrier=bollard"])), plain);
    assert_eq!(times(crossing("foot=yes bicycle=dismount", &[])), plain);
    let cycling = format!("--osm map.osm --from {} --to {} --depart 8:00 --mode w*i+w+f+w+i+w*", at(13), at(39));
    assert_eq!(["", "bicycle=no"].map(|tags| crossing(tags, &[]).arrival(&cycling).is_some()), [true, false]);
    let long = map(&[SHORT_SIDE, "way 5: 15 99 91 19: route=ferry", "node 15: barrier=wall"]);
    assert_eq!(steps(&long, 11, 14), [3; 3]);
}

const FERRY: &str = "way 5: 16 19: route=ferry duration=00:05 interval=00:20";
const ISLAND: &str = "way 6: 29 69: highway=residential";

#[test]
fn a_ferrys_passengers_are_its_terminals_customers() {
    let times = |access: &str| {
        let quay = format!("way 7: 14 16: highway=service access={access}");
        let far_quay = format!("way 8: 19 29: highway=service access={access}");
        let folder = map(&[SHORT_SIDE, FERRY, ISLAND, &quay, &far_quay]);
        let by = |mode| [[11, 69], [69, 11]].map(|ends| takes(&folder, ends, 8.0, &format!("--mode {mode}")));
        ["Transit", "Bike", "Drive"].map(by)
    };
    assert_eq!(times("customers"), times("yes"));
}

#[test]
fn a_drive_that_waits_long_for_a_closed_ferry_is_doubted() {
    let ferry = format!("{FERRY} opening_hours=09:00-17:00");
    let folder = map(&[SHORT_SIDE, &ferry, "way 6: 19 29 69: highway=residential", "way 7: 15 16: highway=service"]);
    let trip = |hour| format!("{hour},{},{},{hour}:00,Drive\n", at(11), at(69));
    let trips: String = [8, 12, 18].map(trip).concat();
    folder.write("trips.csv", format!("id,from_lat,from_lon,to_lat,to_lon,depart,mode\n{trips}"));
    let said = folder.ok("route --osm map.osm --trips trips.csv --out out").err;
    assert_has(&said, "1 plan has a wait of more than 2 hours for a closed or jammed road; a latest arrival would");
}

#[test]
fn a_feeds_boat_replaces_a_ferry_only_where_it_calls_at_both_its_ends() {
    let ride = |calls: &str| {
        let folder = map(&[SHORT_SIDE, "way 5: 15 17: route=ferry", "way 6: 17 27 97: highway=residential"]);
        folder.write_feed("feed", &[&format!("boat: {calls}")]).edit("feed/routes.txt", "Ring,3", "Ring,4");
        folder.edit("feed/stops.txt", "Alder,0.001,0.001", "Alder,0.001,0.005");
        folder.edit("feed/stops.txt", "Birch,0.001,0.009", "Birch,0.001,0.007");
        let ends = format!("--from {} --to {}", at(14), at(27));
        folder.arrival(&format!("--osm map.osm --gtfs feed --date 2024-03-05 {ends} --depart 8:00 --mode Transit"))
    };
    assert!(ride("A 9:00, C 9:30").is_some_and(|arrival| arrival < 9 * 3600));
    assert!(ride("A 9:00, B 9:05").is_some_and(|arrival| arrival > 9 * 3600));
}

#[test]
fn a_limit_that_forbids_the_way_round_a_closure_is_named() {
    let folder = map(&["way 1: 12 13 14: highway=footway foot:conditional=no@(20:00-06:00)"]);
    let query = format!("--osm map.osm --from {} --to {} --depart 22:00", at(11), at(15));
    let answer = folder.path(&format!("{query} --mode 'Walk with {{max walk: 600m}}'"));
    assert_has(&answer.to_string(), "walking limit of 600 m");
}
