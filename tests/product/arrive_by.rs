//! Trips that are to arrive by a time.

use modec::{Language, Network};

use crate::support::city::{VILLAGE, village};
use crate::support::{Folder, assert_has, cells};

#[test]
fn leaving_then_is_in_time_and_a_second_later_is_not() {
    let network = Network::from_control(Folder::demo(1).join("Router.ctl")).unwrap();
    for mode in [
        "Walk",
        "Bike",
        "Drive",
        "Transit",
        "ParkAndRide",
        "KissAndRide",
        "w+ c{3,} w+",
        "Transit with { max walk: 3km, max wait: 20min }",
    ] {
        let router = network.router(&Language::compile(mode).unwrap()).build().unwrap();
        let trips = (239..400).step_by(27).zip((30_000..).step_by(777)).map(|(to, by)| (to.to_string(), by));
        let plans: Vec<_> =
            trips.filter_map(|(to, by)| Some((router.plan_to_arrive("37", &to, by).ok()?, to, by))).collect();
        assert!(!plans.is_empty(), "{mode}");
        for (plan, to, by) in plans {
            let arrival = |depart| router.plan("37", &to, depart).map_or(u32::MAX, |plan| plan.arrive);
            assert!(
                plan.arrive <= by && arrival(plan.depart) == plan.arrive && arrival(plan.depart + 1) > by,
                "{mode} to {to}"
            );
        }
    }
}

/// A slow bus with no change, and a way with one that leaves later.
fn two_ways() -> Folder {
    let folder = Folder::new();
    folder.write_feed(
        "feed",
        &[
            "early: A 7:00, C 7:29",
            "direct: A 8:00, C 8:30",
            "first: A 8:05, B 8:10",
            "second: B 8:15, C 8:32",
            "late: A 8:20, C 8:50",
        ],
    );
    folder
}

#[test]
fn weights_choose_the_cheapest_plan_and_preferences_go_by_the_departure() {
    let folder = two_ways();
    let depart = |mode: &str| {
        folder.path(&format!("--gtfs feed --date 2024-03-05 --from stop:A --to stop:C --arrive 8:35 --mode '{mode}'"))["depart"].clone()
    };
    assert_eq!(depart("Transit"), 29_100);
    // The early bus costs a minute less, but leaves an hour more to spare.
    assert_eq!(depart("Transit with { per transfer: 10min }"), 25_200);
    assert_eq!(depart("Transit with { per transfer: 10min, early: 1 }"), 28_800);
    assert_eq!(depart("Transit with { per transfer: 10min, early: 0.01 }"), 25_200);
    assert_eq!(depart("w+ b+ w+ > Transit within 5min"), 28_800);
    assert_eq!(depart("w+ b+ w+ > Transit within 4min"), 29_100);
    assert_eq!(depart("Transit with { max wait: 2min }"), 28_800);
}

#[test]
fn a_trip_that_cannot_be_in_time_says_why() {
    let folder = two_ways();
    let trip = "--gtfs feed --date 2024-03-05 --from stop:A --to stop:C --mode Transit";
    let answer = folder.path(&format!("{trip} --arrive 7:28"));
    assert_eq!((&answer["status"], &answer["arrive"]), (&"late".into(), &26_880.into()));
    assert_has(answer["reason"].as_str().unwrap(), "7:29");
    let status = |terms: &str, by: &str| {
        let trip = trip.replace("Transit", &format!("'Transit with {{ {terms} }}'"));
        folder.path(&format!("{trip} --arrive {by}"))["status"].clone()
    };
    assert_eq!(status("max wait: 1min", "7:28"), "late");
    assert_eq!(status("min wait: 2min, max wait: 1min", "23:00"), "wait_limit");
    folder.refuses(&format!("path {trip} --arrive 9:00 --depart 8:00"), "cannot be used with");
}

#[test]
fn an_arc_that_is_not_fifo_is_left_as_late_as_can_be() {
    let folder = Folder::new();
    folder
        .write("arcs.csv", "from,to,label,time,slope,start,end\nA,B,w,10,0,0,20\nA,B,w,100,0,20,50\nA,B,w,5,0,50,60\n");
    let depart =
        |by: u32| folder.path(&format!("--arcs arcs.csv --from A --to B --mode w --arrive {by}"))["depart"].as_u64();
    assert_eq!([9, 25, 54, 55, 500].map(depart), [None, Some(15), Some(19), Some(50), Some(59)]);
}

#[test]
fn a_trips_table_may_say_when_to_arrive() {
    let folder = village();
    let route = |table: &str| {
        folder.write("trips.csv", table).ok(&format!("route {VILLAGE} --trips trips.csv --out out"));
        cells(&folder.rows("out/trips.csv"), "depart arrive status")
    };
    let ends = "0.001,0.001,0.001,0.009,Transit";
    assert_eq!(
        route(&format!("id,from_lat,from_lon,to_lat,to_lon,mode,arrive\n1,{ends},8:15\n2,{ends},8:11\n")),
        ["29400 29520 ok", "29460  late"]
    );
    let both = format!("id,from_lat,from_lon,to_lat,to_lon,mode,depart,arrive\n1,{ends},8:00,8:01\n2,{ends},,8:15\n");
    for table in [both.replace(",,", ",NA,"), both] {
        assert_eq!(route(&table), ["28800 29520 ok", "29400 29520 ok"]);
    }
}
