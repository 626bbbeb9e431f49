//! `modec router`: its arguments, files, report and exit status.

use std::process::Command;

use crate::support::corridor::corridor;
use crate::support::{Folder, assert_has};

/// The third names a vehicle that does not exist.
const TRIPS: &str = "1 1 1 2 1 8:00 1 4\n2 1 1 2 2 8:00 2 4\n3 1 1 2 9 8:00 3 4";

fn model() -> Folder {
    let folder = corridor();
    folder.write_trips(TRIPS);
    folder
}

fn travellers(folder: &Folder, plans: &str) -> Vec<String> {
    let mut travellers = folder.plan_numbers(plans, "traveller");
    travellers.dedup();
    travellers
}

#[test]
fn it_writes_the_named_files_and_a_report_and_nothing_else() {
    let folder = model();
    let before = folder.files(".");
    let ran = folder.ok("router -b -Quiet v4.ctl");
    assert_eq!(ran.out + &ran.err, "");
    let written: Vec<String> = folder.files(".").into_keys().filter(|name| !before.contains_key(name)).collect();
    assert_eq!(written, ["plan.txt", "plan.txt.def", "problem.txt", "problem.txt.def", "v4.prn"]);
    let report = folder.read("v4.prn");
    for line in [
        "TRIP_FILE = trip.txt",
        "Number of Trips Processed = 3",
        "Number of Output Trips = 2",
        "Total Number of Problems = 1",
        "Number of Vehicle ID (#31) Problems = 1 (100.0%)",
    ] {
        assert_has(&report, line);
    }
    assert!(report.lines().last().unwrap().starts_with("Process Complete ("));
}

#[test]
fn plans_and_problems_are_each_optional() {
    let folder = model();
    folder.edit("v4.ctl", "NEW_PLAN_FILE plan.txt\n", "").ok("router v4.ctl");
    assert!(folder.join("problem.txt").exists() && !folder.join("Plan.txt").exists());
    let said = folder.edit("v4.ctl", "NEW_PROBLEM_FILE problem.txt\n", "").ok("router v4.ctl").out;
    assert_has(&said, "Total Number of Problems = 1");
}

#[test]
fn the_program_is_the_router_under_that_name() {
    let folder = model();
    let bin = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let program = bin.path().join(format!("Router{}", std::env::consts::EXE_SUFFIX));
    std::fs::hard_link(env!("CARGO_BIN_EXE_modec"), &program).unwrap();
    assert!(
        Command::new(program).current_dir(folder.join(".")).args(["-B", "-Q", "v4.ctl"]).status().unwrap().success()
    );
    assert_eq!(travellers(&folder, "plan.txt"), ["101", "201"]);
}

#[test]
fn paths_are_relative_to_the_working_directory() {
    let folder = model();
    folder.write("control/1.Router.ctl", folder.read("v4.ctl")).ok(r"router control\1.router.ctl");
    assert!(folder.join("plan.txt").exists() && folder.join("control/1.Router.prn").exists());
}

#[test]
fn partitions_run_side_by_side_on_their_own_files() {
    let folder = model();
    folder.append("v4.ctl", "HOUSEHOLD_LIST list\n").write("list.tAA", "1\n").write("list.tBB", "2\n3\n");
    let runs = ["0", "27"].map(|partition| folder.command(&format!("router -Q v4.ctl {partition}")).spawn().unwrap());
    assert!(runs.map(|mut run| run.wait().unwrap().success()) == [true; 2]);
    assert_eq!(["plan.txt.tAA", "plan.txt.tBB"].map(|plans| travellers(&folder, plans)), [["101"], ["201"]]);
    assert_has(&folder.read("v4_27.prn"), "Total Number of Problems = 1");

    folder
        .write("trip.tBB", folder.read("trip.txt").replace("2 2 8:00", "2 2 9:00"))
        .edit("v4.ctl", "trip.txt", "trip.t*");
    folder.ok("router v4.ctl 27");
    assert_eq!(folder.plan_numbers("plan.txt.tBB", "start")[0], "32400");
}

#[test]
fn a_warning_ends_in_2_and_unknown_keys_get_one_only_if_asked() {
    let folder = model();
    folder.write_trips("").append("v4.ctl", "WALK_SPED 2\nMAX_CIRCUITY_RATIO 2\n").ok("router v4.ctl");
    assert_eq!(folder.run("router -K v4.ctl").status, Some(2));
    let report = folder.read("v4.prn");
    assert_has(&report, "Warning: v4.ctl:14: WALK_SPED: unknown key");
    assert_has(&report, "Process Complete with 1 Warning");
}

#[test]
fn an_error_ends_in_1_and_leaves_earlier_plans_as_they_were() {
    for (keys, cause) in [
        ("LINK_DELAY_FILE absent.txt", "there is no file absent.txt"),
        ("NODE_FILE node.txt", "TRANSIMS version 5"),
        ("MAX_ROUTING_PROBLEMS 1\nMAX_WALK_DISTANCE 1", "more than 1 trips have problems"),
        ("NEW_PATH_ATTRIBUTE_FILE trip.txt", "would overwrite an input"),
    ] {
        let folder = model();
        let ran = folder.write("plan.txt", "earlier").append("v4.ctl", keys).run("router -Q v4.ctl");
        assert_eq!((ran.status, folder.read("plan.txt").as_str()), (Some(1), "earlier"), "{keys}");
        let report = folder.read("v4.prn");
        for text in [&ran.err, &report] {
            assert_has(text, cause);
        }
        assert_has(&report, "\nError: ");
        assert_has(report.lines().last().unwrap(), "Process Terminated Due to Errors");
    }
    for arguments in ["", "-X v4.ctl", "v4.ctl one", "v4.ctl 676", "v4.ctl 1 2", "absent.ctl"] {
        assert_eq!(model().run(&format!("router {arguments}")).status, Some(1), "{arguments}");
    }
}

#[test]
fn the_report_can_be_named_and_appended_to_but_takes_the_place_of_no_input() {
    let folder = model();
    folder.append("v4.ctl", "REPORT_FILE all.log\nREPORT_FLAG YES\n").ok("router v4.ctl");
    folder.ok("router v4.ctl");
    assert_eq!(folder.read("all.log").matches("Process Complete").count(), 2);
    let trips = folder.read("trip.txt");
    for keys in ["", "NET_NODE_TABLE absent.txt\n", "NODE_FILE node.txt\n"] {
        folder.write("other.ctl", folder.read("v4.ctl").replace("all.log", "trip.txt").replace("YES", "NO") + keys);
        assert_eq!((folder.run("router other.ctl").status, &folder.read("trip.txt")), (Some(1), &trips), "{keys}");
    }
}

#[test]
fn problems_and_path_attributes_have_the_routers_form() {
    let folder = corridor();
    folder.write_trips("1 1 1 2 9 13:05 1 4\n2 1 1 3 0 7:59 2 5").edit("v4.ctl", "SECONDS", "12_HOUR_CLOCK");
    folder.append(
        "v4.ctl",
        "NEW_PROBLEM_FORMAT COMMA_DELIMITED\nNEW_PATH_ATTRIBUTE_FILE parts.txt\nSTOP_WAITING_PENALTY 70\n",
    );
    folder.ok("router v4.ctl");
    assert_has(&folder.read("problem.txt"), "\n1,1,1,0,2,31,1:05PM,1,");
    assert_has(&folder.read("problem.txt.def"), "COMMA_DELIMITED");
    assert_has(&folder.read("parts.txt"), "COST\n201\t1\t2570\t10\t55\t0\t0\t70\t120\t0\t0\n");
}

#[test]
fn the_report_takes_the_place_of_no_plans() {
    let folder = model();
    folder.write("plan.txt", "earlier").append("v4.ctl", "REPORT_FILE plan.txt\n");
    assert_eq!((folder.run("router v4.ctl").status, folder.read("plan.txt").as_str()), (Some(1), "earlier"));
}

#[test]
fn names_are_read_as_the_router_reads_them() {
    let folder = model();
    folder.write("Results/notes.txt", "").edit("v4.ctl", "plan.txt", "results/plan.t*//the plans");
    folder.edit("v4.ctl", "problem.txt", "results/new/problem.txt##all").ok("router v4.ctl");
    assert!(folder.join("Results/plan.tAA").is_file() && folder.join("Results/new/problem.txt").is_file());
}

#[test]
fn keys_that_the_router_does_not_know_change_nothing() {
    let folder = model();
    folder
        .write("list.txt", "1\n")
        .append("v4.ctl", "ROUTER_HOUSEHOLD_FILE list.txt\nMODE_MAP_FILE absent.txt\nMAX_ROUTING_PROBLEMS N/A\n");
    folder.ok("router v4.ctl");
    assert_eq!(travellers(&folder, "plan.txt"), ["101", "201"]);
    assert_has(&folder.run("router -K v4.ctl").err, "MODE_MAP_FILE: ignored, since the Router does not know");
}

#[cfg(unix)]
#[test]
fn it_writes_through_a_link_and_replaces_no_socket() {
    let folder = model();
    std::os::unix::fs::symlink("big/plans", folder.write("big/notes.txt", "").join("plan.txt")).unwrap();
    folder.ok("router v4.ctl");
    assert!(folder.join("plan.txt").is_symlink());
    assert_eq!(travellers(&folder, "big/plans"), ["101", "201"]);
    std::os::unix::net::UnixListener::bind(folder.join("socket")).unwrap();
    assert_has(&folder.edit("v4.ctl", "problem.txt", "socket").run("router v4.ctl").err, "not a file");
}
