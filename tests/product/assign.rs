//! `modec assign`: what it comes to.

use crate::support::assignments::{bottleneck, for_each, only_road};
use crate::support::{Folder, assert_has, cells};

const ASSIGN: &str = "assign v4.ctl --out out";

#[test]
fn cars_leave_a_bottleneck_until_the_bypass_is_no_quicker() {
    let folder = bottleneck();
    let ran = folder.write_commuters(30).ok(ASSIGN);
    assert_has(&ran.out, "Converged: the gap is 0 after 2 iterations");
    assert_eq!(folder.link_rows("2", "from to start end volume seconds capacity"), ["2 3 28800 29700 10 200 10"]);
    assert_eq!(folder.link_rows("6", "from to volume seconds"), ["2 7 20 150"]);
    assert_eq!(folder.link_rows("1", "volume"), ["30"]);
    assert_eq!(cells(&folder.rows("out/trips.csv"), "arrive"), ["29320"; 30]);
    // At first all take 720 s, where the bypass takes 520.
    assert_eq!(cells(&folder.rows("out/iterations.csv"), "iteration rerouted"), ["1 30", "2 20"]);
    assert!((folder.gaps("out")[0] - 200.0 / 520.0).abs() < 1e-9);
    assert!(folder.read("out/links.csv").starts_with("link,from,to,start,end,volume,seconds,"));
    assert_has(&folder.read("out/Link_Delay.txt"), "\n2\t0\t28800\t29700\t10\t200\n");
}

#[test]
fn it_says_when_it_stops_at_the_limit_of_iterations() {
    let folder = bottleneck();
    let ran = folder.write_commuters(30).ok(&format!("{ASSIGN} --iterations 1"));
    assert_has(&ran.out, "1 of 14 link directions (7.1%) are over capacity");
    assert_has(&ran.out, "Stopped at the limit of 1 iteration: the gap is still 0.385.");
    assert_eq!(folder.record("out")["assignment"]["stop"], "iterations");
    folder.assert_gap_is_true("v4.ctl --set LINK_DELAY_FILE=out/Link_Delay.txt");
}

#[test]
fn a_plan_stands_for_scale_vehicles_and_a_period_holds_its_share_of_the_capacity() {
    let folder = bottleneck();
    folder.write_commuters(30);
    for (options, wanted) in [
        ("--scale 2.5", "28800 29700 10 200"),
        ("--set LINK_DELAY_VOL_FACTOR=5", "28800 29700 10 200"),
        ("--period 30min", "28800 30600 20 200"),
        ("--period 1h --scale 2", "28800 32400 40 200"),
        ("--equation 'BPR 2 1 1'", "28800 29700 5 200"),
        ("--set EQUATION_PARAMETERS_4=BPR,4,2,1", "28800 29700 5 200"),
        ("--set EQUATION_PARAMETERS_5=BPR,4,2,1", "28800 29700 10 200"),
    ] {
        folder.ok(&format!("{ASSIGN} {options}"));
        assert_eq!(folder.link_rows("2", "start end volume seconds"), [wanted], "{options}");
    }
}

#[test]
fn a_gap_that_only_a_plans_own_vehicles_leave_is_explained() {
    let folder = bottleneck();
    let ran = folder.write_commuters(30).ok(&format!("{ASSIGN} --scale 6 --iterations 6"));
    assert!(folder.gaps("out")[1] > 0.01 && folder.gaps("out")[1..] == [folder.gaps("out")[1]; 5]);
    assert_eq!(folder.link_rows("2", "volume seconds"), ["6 160"]);
    assert_has(&ran.out, "The gap has levelled off");
}

#[test]
fn a_trip_that_an_earlier_one_holds_up_is_counted_when_it_leaves() {
    let folder = only_road();
    let trips = for_each(5, |n| format!("{n} 1 1 2 {n} 29300 1 3\n{n} 1 2 2 {n} 29400 3 1\n{n} 1 3 2 {n} 29400 1 3"));
    folder.write_trips(&trips).ok(&format!("{ASSIGN} --scale 4 --set EQUATION_PARAMETERS_1=BPR,0.25,1,1"));
    assert_eq!(
        cells(&folder.rows("out/trips.csv")[..3], "depart arrive"),
        ["29300 29570", "29570 29840", "29840 30110"]
    );
    assert_eq!(folder.link_rows("2", "from start volume"), ["2 28800 20", "2 29700 20", "3 28800 20"]);
    folder.ok(&format!("{ASSIGN} --scale 4 --set EQUATION_PARAMETERS_1=BPR,0.75,1,1"));
    assert_eq!(folder.link_rows("2", "from start volume"), ["2 28800 20", "2 29700 20", "3 29700 20"]);
    assert_eq!(folder.record("out")["assignment"]["misplaced"], 0.0);
}

/// To location 3 and back, each time just as a bus leaves that takes 400 s.
fn round_trips(language: &str) -> Folder {
    let folder = only_road();
    folder
        .write_trips(&for_each(40, |n| format!("{n} 1 1 2 {n} 28795 1 3\n{n} 1 2 2 {n} 61595 3 1")))
        .write("my.modes", format!("2 = {language}"))
        .ok(&format!("{ASSIGN} --modes my.modes --gap 0"));
    folder
}

#[test]
fn congestion_changes_the_mode_and_cars_stay_where_they_were_left() {
    let folder = round_trips("Drive | Transit");
    let days: Vec<String> = cells(&folder.rows("out/trips.csv"), "modes").chunks(2).map(|day| day.join(" ")).collect();
    let count = |wanted: &str| days.iter().filter(|day| *day == wanted).count();
    // With 19 cars, a drive takes the bus's 410 s. Nobody drives back who came by bus.
    assert_eq!((count("wcw wcw"), count("wbw wbw")), (19, 21), "{days:?}");
    assert_eq!(folder.link_rows("2", "from volume seconds"), ["2 19 290", "3 19 290"]);
    folder.assert_gap_is_true("v4.ctl --modes my.modes --set LINK_DELAY_FILE=out/Link_Delay.txt");
}

#[test]
fn a_preference_holds_until_congestion_passes_its_margin() {
    assert_eq!(round_trips("Drive > Transit within 100s").link_rows("2", "volume"), ["29", "29"]);
    assert_eq!(round_trips("Drive > Transit").link_rows("2", "volume"), ["40", "40"]);
}

#[test]
fn nobody_stays_in_a_jam_because_it_is_cheaper_than_waiting_for_the_train() {
    let folder = bottleneck();
    // The train leaves stop 5 at 8:20, whichever way one drives there.
    folder.edit("parking.txt", "5 5 6 500 LOT", "5 5 6 500 PARKRIDE").edit(
        "parking.txt",
        "500 PARKRIDE\n3",
        "500 LOT\n3",
    );
    folder
        .write("my.modes", "2 = w+ c+ x w* p+ w+ with { wait: 3 }")
        .write_trips(&for_each(30, |n| format!("{n} 1 1 2 {n} 29200 1 2")));
    folder.ok(&format!("{ASSIGN} --modes my.modes --period 1h --scale 4"));
    assert_eq!(folder.link_rows("2", "volume seconds"), ["40 200"]);
    assert!(folder.gaps("out")[0] > 0.1);
}

#[test]
fn as_many_drive_as_can_be_on_time_and_the_others_have_a_reason() {
    let folder = only_road();
    let trips = for_each(30, |n| format!("{n} 1 1 2 {n} 28800 1 3 29145"));
    let ran = folder
        .write("trip.txt", format!("HHOLD PERSON TRIP MODE VEHICLE START ORIGIN DESTINATION ARRIVE\n{trips}"))
        .ok(&format!("{ASSIGN} --iterations 3"));
    assert_has(&ran.out, "12 of 30 trips planned");
    assert_eq!(folder.link_rows("2", "volume seconds"), ["12 220"]);
    let failed = folder.rows("out/trips.csv").into_iter().filter(|trip| trip["status"] != "ok");
    assert!(failed.into_iter().all(|trip| trip["status"] == "late" && trip["reason"].contains("stays off the roads")));
}

#[test]
fn a_car_counts_once_with_its_passenger_and_a_lift_counts_too() {
    let folder = bottleneck();
    let shared =
        |person, others| [(person, [0, 0], [28_800; 2], "2 -1 1 1 0"), (person, [0, 86_400], [86_400; 2], others)];
    folder
        .write_day(&[shared(1, "2 1 1 3 1 2"), shared(2, "2 -1 1 3 1 1")].concat())
        .ok("assign 1999.cfg --out out --scale 10 --equation 'BPR 1 1 1'");
    assert_eq!(cells(&folder.rows("out/trips.csv"), "modes arrive"), ["wcw 29120"; 2]);
    assert_eq!(folder.link_rows("2", "volume seconds"), ["10 200"]);
    folder
        .write("my.modes", "2 = w+ k+ w+")
        .write_trips("1 1 1 2 1 28800 1 3")
        .ok(&format!("{ASSIGN} --modes my.modes"));
    assert_eq!(folder.link_rows("2", "volume seconds"), ["1 110"]);
}

#[test]
fn the_gap_of_a_town_is_that_of_routing_it_again_by_any_search() {
    let folder = Folder::demo(400);
    let town = "Router.ctl --modes town.modes --set IGNORE_TIME_CONSTRAINTS=YES";
    // Searches may break a tie between two lots differently, and the way back from them need not cost the same.
    for (more, search) in [("", "auto"), ("5 = Drive\n6 = Drive", "reference")] {
        folder.write("town.modes", format!("20 = Drive | Transit\n21 = KissAndRide | Bike\n{more}"));
        folder.ok(&format!("assign {town} --scale 60 --gap 0 --iterations 4 --out out"));
        let gaps = folder.gaps("out");
        assert!(gaps[0] > 0.02 && gaps[3] < gaps[0] / 3.0, "{gaps:?}");
        folder.assert_gap_is_true(&format!("{town} --set LINK_DELAY_FILE=out/Link_Delay.txt --search {search}"));
    }
}
