//! Old plans, merged with new ones or updated.

use crate::support::corridor::corridor;
use crate::support::{Folder, assert_has};

const TRIPS: &str =
    "1 1 1 2 1 8:00 1 4\n2 1 1 2 1 8:00 1 4\n2 1 2 2 1 9:00 4 1\n3 1 1 2 1 8:00 1 4\n4 1 1 2 1 8:00 1 4";
const MERGE: &str = "PLAN_FILE old.txt\nHOUSEHOLD_LIST list.txt\n";

/// With the plans of empty roads in `old.txt`. Link 2 then takes 200 s more eastwards, so that the bypass is quicker.
fn after_a_first_run(trips: &str, keys: &str) -> Folder {
    let folder = corridor();
    folder
        .write_trips(trips)
        .write("first.ctl", folder.read("v4.ctl").replace("plan.txt", "old.txt") + keys)
        .ok("route first.ctl");
    folder
        .write("delay.txt", "LINK DIR START_TIME END_TIME AVG_TIME\n2 0 0 86400 300\n")
        .append("v4.ctl", "LINK_DELAY_FILE delay.txt\n");
    folder
}

/// The traveller, trip and duration of each.
fn drives(folder: &Folder, plans: &str) -> Vec<String> {
    folder
        .plan_numbers(plans, "traveller trip duration mode")
        .iter()
        .filter_map(|leg| leg.strip_suffix(" 0"))
        .map(str::to_owned)
        .collect()
}

#[test]
fn listed_households_replace_their_old_plans_even_where_they_fail() {
    let folder = after_a_first_run(TRIPS, "");
    let unsorted = "5 1 1 2 1 8:00 1 4\n3 1 1 2 9 8:00 1 4\n2 1 1 2 1 8:00 1 4\n1 1 1 2 1 8:00 1 4";
    folder.write_trips(unsorted).append("v4.ctl", MERGE).write("list.txt", "5\n3\n2\n").ok("router v4.ctl");
    assert_eq!(drives(&folder, "plan.txt"), ["101 1 300", "201 1 400", "201 2 300", "401 1 300", "501 1 400"]);
    assert_eq!(folder.plan_legs("plan.txt")[..3], folder.plan_legs("old.txt")[..3]);
}

#[test]
fn an_empty_list_copies_the_old_plans() {
    let folder = after_a_first_run(TRIPS, "");
    folder.append("v4.ctl", MERGE).write("list.txt", "").ok("router v4.ctl");
    assert_eq!(folder.read("plan.txt"), folder.read("old.txt"));
}

#[test]
fn a_record_file_names_single_trips_whose_cars_are_at_their_origins() {
    let folder = after_a_first_run(TRIPS, "");
    folder.edit("delay.txt", "2 0 0", "2 1 0").write("records.txt", "HHOLD PERSON TRIP\n2 1 2\n");
    folder.append("v4.ctl", "PLAN_FILE old.txt\nHOUSEHOLD_RECORD_FILE records.txt\n").ok("router v4.ctl");
    assert_eq!(drives(&folder, "plan.txt")[1..3], ["201 1 300", "201 2 400"]);
}

#[test]
fn shards_of_a_merge_join_into_the_whole() {
    let folder = after_a_first_run(TRIPS, "");
    folder.append("v4.ctl", MERGE).write("list.txt", "2\n3\n").ok("route v4.ctl --out whole");
    for shard in 1..=2 {
        folder.ok(&format!("route v4.ctl --shard {shard}/2 --out {shard}"));
    }
    folder.ok("merge 1 2 --out joined");
    assert_eq!(drives(&folder, "whole/plan.txt").len(), 5);
    assert_eq!(folder.results("joined"), folder.results("whole"));
}

#[test]
fn the_old_plans_definition_gives_their_format_their_ids_and_their_kind_of_path() {
    let folder = after_a_first_run(TRIPS, "NEW_PLAN_FORMAT BINARY\nTRAVELER_SCALING_FACTOR 10\nNODE_LIST_PATHS NO\n");
    assert_eq!(folder.files(".")["old.txt"][..8], [11, 0, 0, 0, 0x80, 0x70, 0, 0]);
    folder.append("v4.ctl", MERGE).write("list.txt", "2\n").ok("router v4.ctl");
    assert_eq!(folder.read("plan.txt.def"), "AECOM HEADER, VERSION3, 10, LINK_BASED\n");
    let legs = folder.plan_legs("plan.txt");
    assert_eq!(legs[1], "11 0 1 2 / 28810 1 2 4 2 / 300 29110 1 0 3000 / 1 0 / 6 / 1 0 / 1 2 3 4");
    assert_eq!(legs[4], "21 0 1 2 / 28810 1 2 4 2 / 400 29210 1 0 4000 / 1 0 / 6 / 1 0 / 1 6 7 4");
}

#[test]
fn what_a_binary_plan_cannot_hold_is_refused() {
    corridor()
        .write_trips("1 1 128 1 0 8:00 1 2")
        .refuses("route v4.ctl --set NEW_PLAN_FORMAT=BINARY", "too large for a binary plan");
}

#[test]
fn faulty_old_plans_are_refused_with_their_line() {
    for (from, to, cause) in [
        ("301 0 1", "1 0 1", "old.txt:61: trip 1 of traveller 1 comes after trip 2 of traveller 201"),
        ("28810 1 2", "28810 one 2", "old.txt:8: expected a whole number, found `one`"),
        ("1 0\n5\n", "1 0\n4\n", "old.txt:7: this leg does not have the 4 tokens"),
        ("1 0\n5\n", "1 0\n-5\n", "old.txt:7: a leg cannot have -5 tokens"),
        ("401 0 1 3\n", "", "the file ends within this leg"),
    ] {
        let folder = after_a_first_run(TRIPS, "");
        folder
            .append("v4.ctl", MERGE)
            .write("list.txt", "2\n")
            .edit("old.txt", from, to)
            .refuses("route v4.ctl", cause);
        assert!(!folder.join("plan.txt").exists());
    }
    let folder = after_a_first_run(TRIPS, "");
    folder
        .append("v4.ctl", MERGE)
        .write("list.txt", "2\n")
        .refuses("route v4.ctl --set NEW_PLAN_FILE=old.txt", "would overwrite an input");
    folder
        .edit("old.txt.def", "VERSION3", "BINARY")
        .refuses("route v4.ctl", "old.txt: leg 1: this is no leg of a binary plan file");
    folder.edit("old.txt.def", "AECOM HEADER", "TRANSIMS50").refuses("route v4.ctl", "TRANSIMS version 5");
}

const UPDATE: &str = "route v4.ctl --set TRIP_FILE= --set PLAN_FILE=old.txt --set UPDATE_PLAN_RECORDS=YES";

#[test]
fn an_update_keeps_paths_and_renews_times() {
    for keys in ["", "NODE_LIST_PATHS NO\n"] {
        let folder = after_a_first_run("1 1 1 2 1 8:00 1 4", keys);
        folder.ok(UPDATE);
        assert_eq!(
            folder.plan_numbers("plan.txt", "start duration cost"),
            ["28800 10 100", "28810 500 5000", "29310 10 100"]
        );
    }
}

#[test]
fn an_update_with_nothing_changed_changes_nothing() {
    for keys in ["", "ADD_WAIT_TO_TRANSIT_LEG YES\n", "WALK_PATH_DETAILS YES\n"] {
        let keys = format!("{keys}STOP_WAITING_PENALTY 70\nFIRST_WAIT_VALUE 25\n");
        let folder = after_a_first_run("1 1 1 5 1 7:53 1 5\n2 1 1 3 0 7:59 1 4\n3 1 1 7 0 8:00 1 3", &keys);
        folder.append("v4.ctl", &keys).ok(&format!("{UPDATE} --set LINK_DELAY_FILE="));
        assert_eq!(folder.plan_legs("plan.txt"), folder.plan_legs("old.txt"), "{keys}");
    }
}

#[test]
fn an_updated_drive_that_is_late_takes_the_next_run() {
    let folder = after_a_first_run("1 1 1 5 1 7:57 1 5", "");
    folder.ok(UPDATE);
    let legs = ["28620 10 100", "28630 200 2000", "28830 570 5700", "29400 120 1200", "29520 5 50"];
    assert_eq!(folder.plan_numbers("plan.txt", "start duration cost"), legs);
}

#[test]
fn a_path_that_is_gone_keeps_its_duration_and_gets_a_problem() {
    let folder = after_a_first_run("1 1 1 2 1 8:00 1 4", "");
    folder.edit("link.txt", "3 3 4 1000 1 1 10 10 ANY\n", "3 3 4 1000 1 1 10 10 WALK/TRUCK\n").ok(UPDATE);
    assert_eq!(drives(&folder, "plan.txt"), ["101 1 300"]);
    assert_has(&folder.read("problem.txt"), "\n1\t1\t1\t0\t0\t25\t28810\t1\t29110\t4\n");
}
