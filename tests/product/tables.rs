//! The TRANSIMS tables that bear on a drive.

use crate::support::corridor::corridor;
use crate::support::{Folder, assert_has, cells};

/// The seconds from location 1 to location 4, which take 320 straight on and 420 by the bypass.
fn drive(folder: &Folder, key: &str, table: &str, mode: u32, depart: &str) -> u32 {
    folder.write("table.txt", table);
    let trip = &folder.route_trips(&format!("1 1 1 {mode} 1 {depart} 1 4"), &format!("--set {key}=table.txt"))[0];
    trip["arrive"].parse::<u32>().unwrap() - trip["depart"].parse::<u32>().unwrap()
}

#[test]
fn only_the_listed_movements_exist() {
    let turns = "NODE IN_LINK OUT_LINK PENALTY\n2 1 2 0\n2 1 6 0\n7 6 7 15\n4 7 4 0\n4 3 4 0\n";
    assert_eq!(drive(&corridor(), "NET_LANE_CONNECTIVITY_TABLE", turns, 2, "8:00"), 435);
}

#[test]
fn passing_a_lot_is_no_way_to_turn_round() {
    let folder = corridor();
    folder.write("turns.txt", "NODE IN_LINK OUT_LINK\n2 1 2\n2 2 6\n7 6 7\n4 7 4\n").edit("link.txt", "ANY", "AUTO");
    let query = "v4.ctl --set NET_LANE_CONNECTIVITY_TABLE=turns.txt --to 4 --depart 0 --mode Drive";
    assert_eq!([1, 2].map(|from| folder.arrival(&format!("{query} --from {from}"))), [None, Some(420)]);
}

#[test]
fn turn_prohibitions_hold_by_time_of_day_and_vehicle() {
    let folder = corridor();
    let table = "NODE IN_LINK OUT_LINK START END USE PENALTY\n3 2 3 7:00 9:00 SOV 0\n3 2 3 16:00 17:00 ANY 30\n";
    let took = |mode, depart| drive(&folder, "NET_TURN_PROHIBITION_TABLE", table, mode, depart);
    assert_eq!([took(2, "8:00"), took(10, "8:00"), took(2, "10:00"), took(2, "16:10")], [420, 320, 320, 350]);
}

#[test]
fn lane_use_closes_a_road_to_those_it_leaves_no_lane() {
    let folder = corridor();
    let table = "LINK NODE LANES USE TYPE START END\n3 4 0 HOV3 O 7:00 9:00\n";
    let took = |mode, depart| drive(&folder, "NET_LANE_USE_TABLE", table, mode, depart);
    assert_eq!([took(2, "8:00"), took(10, "8:00"), took(11, "8:00"), took(2, "10:00")], [420, 420, 320, 320]);
}

#[test]
fn the_speed_table_replaces_free_flow() {
    let table = "LINK NODE SPEEDLMT FREESPD VEHICLE STARTTIME ENDTIME\n2 3 25 20 AUTO ALL07:00 ALL09:00\n";
    assert_eq!(["8:00", "12:00"].map(|depart| drive(&corridor(), "NET_SPEED_TABLE", table, 2, depart)), [270, 320]);
}

#[test]
fn link_delays_in_each_layout() {
    let version_4 = "LINK DIR START_TIME END_TIME AVG_VOLUME AVG_TIME";
    for (table, seconds) in [
        (format!("{version_4}\n2 0 28800 29700 5 160\n3 0 28800 29700 0 49\n3 1 28800 29700 5 900\n"), 380),
        // A row with no volume counts, unless it is under half the free-flow time, as above.
        (format!("{version_4}\n2 0 28800 29700 0 160\n"), 380),
        (format!("{version_4}\n2 0 28800 29700 5 40\n"), 260),
        (
            format!("{version_4} NCONNECT\nOUT_LINK OUT_DIR OUT_TURN OUT_TIME\n1 0 28800 29700 5 100 1\n2 0 3 400\n"),
            420,
        ),
        (
            "METADATA TIME_STEP 900\nCOUNT LINK NODE SUM TIME\n2 2 2 200 29700\n2 2 2 440 29700\n1 2 3 900 29700\n"
                .to_owned(),
            380,
        ),
        ("link,dir,time,travel_time\n2,0,28800,100\n2,0,29400,400\n".to_owned(), 350),
        // Those who wait for the jam to end at 8:02 are through sooner.
        (format!("{version_4}\n2 0 28800 28920 5 5000\n"), 380),
    ] {
        assert_eq!(drive(&corridor(), "LINK_DELAY_FILE", &table, 2, "8:00"), seconds, "{table}");
    }
}

#[test]
fn lots_and_process_links_are_generated_where_they_are_missing() {
    let trips = corridor().route_trips(
        "1 1 1 2 1 8:00 1 4\n2 1 1 3 0 8:00 2 5",
        "--set NET_PARKING_TABLE= --set NET_PROCESS_LINK_TABLE=",
    );
    assert_eq!(cells(&trips, "modes arrive"), ["wcw 29100", "wpw 28920"]);
}

#[test]
fn an_express_that_overtakes_is_found() {
    let folder = corridor();
    folder.write("schedule.txt", "ROUTE TIME STOP\n1 100 2\n1 900 5\n1 200 2\n1 400 5\n");
    assert_eq!(folder.arrival("v4.ctl --from 2 --to 5 --depart 0 --mode Transit"), Some(405));
}

#[test]
fn faults_of_several_tables_are_reported_together() {
    let folder = corridor();
    folder
        .append("node.txt", "3 0 0\n")
        .append("link.txt", "8 1 99 10 1 1 10 10 ANY\n9 1 2 -5 1 1 10 10 ANY\n")
        .write_trips("1 1 1 2 1 soon 1 4");
    let said =
        folder.refuses("route v4.ctl --out out", "node.txt:9: column NODE: duplicate node 3; it is also on line 4");
    assert_has(&said, "link.txt:9: column BNODE: there is no node 99");
    assert_has(&said, "link.txt:10: column LENGTH: -5 is negative");
    assert_has(&said, "trip.txt:2: column START: expected a time");
    assert!(!folder.join("out").exists());
}

#[test]
fn check_finds_islands_and_dangling_trips() {
    let folder = corridor();
    assert_has(&folder.write_trips("1 1 1 2 1 8:00 1 4").ok("check v4.ctl").out, "No faults found");
    folder
        .append("node.txt", "8 0 50\n9 0 90\n")
        .append("link.txt", "8 8 9 40 1 1 10 10 ANY\n")
        .append("location.txt", "6 8 9 5\n");
    assert_has(&folder.ok("check v4.ctl").out, "island for walking: 1 locations cut off from the main network: 6");
    folder
        .write_trips("1 1 1 2 1 8:00 1 44")
        .refuses("check v4.ctl", "trip.txt:2: column DESTINATION: there is no activity location 44");
}

#[test]
fn a_turn_type_or_a_bearing_that_cannot_be_read_is_worked_out_with_a_warning() {
    let folder = corridor();
    folder.edit("link.txt", " USE", " USE BEARING_A BEARING_B").edit("link.txt", " ANY", " ANY east east");
    let query = "path v4.ctl --set NET_LANE_CONNECTIVITY_TABLE=turns.txt --from 1 --to 4 --depart 0 --json";
    let route = |kind: &str| {
        folder.write("turns.txt", format!("NODE IN_LINK OUT_LINK TYPE\n2 1 6 THRU\n7 6 7 {kind}\n4 7 4 THRU\n"));
        let ran = folder.ok(&format!("{query} --mode 'Drive with {{ right turn: 1min }}'"));
        (serde_json::from_str::<serde_json::Value>(&ran.out).unwrap()["generalised_cost"].as_f64(), ran.err)
    };
    let [(through, _), (unknown, said)] = ["THRU", "BEND"].map(route);
    assert_eq!([through, unknown], [Some(420.0), Some(480.0)]);
    assert_has(&said, "turns.txt:3: column TYPE");
    assert_has(&said, "link.txt:2: column BEARING_A");
    assert_has(&said, "for 7 such rows");
}

#[test]
fn a_turns_delay_is_looked_up_at_the_node_and_may_be_negative() {
    let took = |turn_time| {
        let rows = format!("2 0 28800 28900 5 100 0\n2 0 28900 29700 5 100 1\n3 0 0 {turn_time}\n");
        let table = format!(
            "LINK DIR START_TIME END_TIME AVG_VOLUME AVG_TIME NCONNECT\nOUT_LINK OUT_DIR OUT_TURN OUT_TIME\n{rows}"
        );
        drive(&corridor(), "LINK_DELAY_FILE", &table, 2, "8:00")
    };
    assert_eq!([130, 80].map(took), [350, 300]);
}

#[test]
fn delays_for_links_that_do_not_exist_are_refused_beyond_their_limit() {
    let folder = corridor();
    folder
        .write_trips("1 1 1 2 1 8:00 1 4")
        .write("delay.txt", "LINK DIR START_TIME END_TIME AVG_TIME\n99 0 0 900 50\n");
    folder
        .append("v4.ctl", "LINK_DELAY_FILE delay.txt\n")
        .refuses("route v4.ctl", "delay.txt:2: column LINK: there is no link 99");
    folder.ok("route v4.ctl --set MAX_LINK_DELAY_ERRORS=1");
}

#[test]
fn restricted_links_only_start_or_end_a_drive() {
    let folder = corridor();
    for link in ["2 2 3", "3 3 4"] {
        folder.edit(
            "link.txt",
            &format!("{link} 1000 1 1 10 10 ANY"),
            &format!("{link} 1000 1 1 10 10 WALK/AUTO/RESTRICTED"),
        );
    }
    let trips =
        folder.route_trips("1 1 1 2 1 0 1 4\n2 1 1 2 1 0 1 3\n3 1 1 2 2 0 2 4", "--set LIMIT_PARKING_ACCESS=YES");
    assert_eq!(cells(&trips, "arrive"), ["420", "220", "220"]);
}

#[test]
fn a_vehicles_class_is_the_use_of_its_type_and_subtype() {
    let folder = corridor();
    folder.edit("link.txt", "3 3 4 1000 1 1 10 10 ANY", "3 3 4 1000 1 1 10 10 WALK/AUTO/LIGHTTRUCK");
    folder.write("vehicle.txt", "VEHICLE HHOLD LOCATION TYPE SUBTYPE\n1 1 1 1 1\n");
    let took =
        |class| drive(&folder, "VEHICLE_TYPE_FILE", &format!("TYPE SUBTYPE USE\n1 0 BUS\n1 1 {class}\n"), 2, "8:00");
    assert_eq!(["SOV", "LIGHTTRUCK", "HEAVYTRUCK"].map(took), [320, 320, 420]);
}

#[test]
fn only_lanes_open_a_road_and_required_lanes_keep_their_users_off_the_others() {
    let folder = corridor();
    folder.edit("link.txt", "3 3 4 1000 1 1 10 10 ANY", "3 3 4 1000 2 2 10 10 WALK/BUS");
    let took = |rows| drive(&folder, "NET_LANE_USE_TABLE", &format!("LINK DIR LANE USE TYPE\n{rows}"), 2, "8:00");
    assert_eq!(
        ["3 0 1 AUTO ONLY\n", "3 1 1 AUTO ONLY\n", "3 0 1 AUTO ONLY\n3 0 2 AUTO REQUIRE\n"].map(took),
        [320, 420, 420]
    );
}

#[test]
fn bicycles_use_walk_links_in_the_1999_dialect_alone() {
    let folder = corridor();
    folder.edit("link.txt", "3 3 4 1000 1 1 10 10 ANY", "3 3 4 1000 1 1 10 10 WALK/AUTO");
    let arrival = |control| folder.arrival(&format!("{control} --from 1 --to 4 --depart 0 --mode Bike"));
    assert_eq!(["1999.cfg", "v4.ctl"].map(arrival), [Some(750), Some(1000)]);
}

#[test]
fn each_sign_of_a_later_version_is_refused_by_name() {
    let spoil: [fn(&Folder) -> &Folder; 3] = [
        |folder| folder.append("v4.ctl", "LINK_FILE link.txt\n"),
        |folder| folder.write("link.txt.def", "TRANSIMS60, SPACE_DELIMITED, 1\n"),
        |folder| folder.edit("link.txt", "ANODE BNODE", "NODE_A NODE_B"),
    ];
    for (spoil, version) in spoil.into_iter().zip(["5 or 6", "6", "5 or 6"]) {
        spoil(corridor().write_trips("1 1 1 2 1 8:00 1 4"))
            .refuses("route v4.ctl", &format!("TRANSIMS version {version},"));
    }
}
