//! `modec assign`: threads, stopping and going on, and what it refuses.

use crate::support::assignments::bottleneck;
use crate::support::{Folder, assert_has};

const ASSIGN: &str = "assign Router.ctl --modes town.modes --scale 120 --gap 0";

#[test]
fn results_are_the_same_on_any_threads_and_when_resumed() {
    let folder = Folder::demo(400);
    folder.ok(&format!("{ASSIGN} --iterations 5 --threads 1 --out one"));
    assert!(folder.rows("one/iterations.csv").iter().all(|row| row["rerouted"] != "0"));
    folder.ok(&format!("{ASSIGN} --iterations 5 --threads 5 --out five"));
    assert!(folder.assigned("five") == folder.assigned("one"));
    assert_has(&folder.ok(&format!("{ASSIGN} --iterations 1 --resume --out parts")).err, "has no iteration to resume");
    for (iterations, new) in [(3, 2), (3, 0), (5, 2)] {
        let ran = folder.ok(&format!("{ASSIGN} --iterations {iterations} --resume --out parts"));
        assert_eq!(ran.err.matches("rerouted").count(), new);
    }
    assert!(folder.assigned("parts") == folder.assigned("one"));
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_the_last_whole_iteration_and_a_kill_loses_none() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let folder = Folder::demo(300);
    for signal in ["-INT", "-KILL"] {
        let out = signal.trim_start_matches('-');
        let mut command = folder.command(&format!("{ASSIGN} --iterations 100000 --out {out}"));
        let mut run = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut said = BufReader::new(run.stderr.take().unwrap()).lines().map(Result::unwrap);
        said.find(|line| line.starts_with("iteration 2:")).unwrap();
        Command::new("sh").args(["-c", "kill \"$0\" \"$1\"", signal, &run.id().to_string()]).status().unwrap();
        said.for_each(drop);
        let (status, done) = (run.wait().unwrap().code(), folder.gaps(out).len());
        if signal == "-INT" {
            assert_eq!((status, folder.record(out)["assignment"]["stop"].as_str()), (Some(130), Some("interrupt")));
            folder.ok(&format!("{ASSIGN} --iterations {done} --out whole"));
            assert!(folder.assigned(out) == folder.assigned("whole"));
        }
        folder.ok(&format!("{ASSIGN} --iterations {} --resume --out {out}", done + 2));
        folder.ok(&format!("{ASSIGN} --iterations {} --out whole", done + 2));
        assert!(folder.assigned(out) == folder.assigned("whole"), "{signal}");
    }
}

#[test]
fn only_the_same_assignment_is_resumed() {
    let folder = bottleneck();
    folder.write_commuters(30).ok("assign v4.ctl --iterations 1 --out out");
    let before = folder.files("out");
    for (options, wanted) in [
        ("--scale 2", "they differ in the setting --scale"),
        ("--period 1h", "the setting --period"),
        ("--equation 'CON 4'", "the setting --equation"),
        ("--set EQUATION_PARAMETERS_2=CON,4", "the setting EQUATION_PARAMETERS_2"),
    ] {
        folder.refuses(&format!("assign v4.ctl --resume --out out {options}"), wanted);
    }
    folder.write_commuters(31).refuses("assign v4.ctl --resume --out out", "the input TRIP_FILE");
    assert!(folder.files("out") == before);
    let state = &before["assignment.state"];
    for damaged in [&state[..state.len() - 1], &state[..10], &[&state[..], b"x"].concat()] {
        folder
            .write_commuters(30)
            .write("out/assignment.state", damaged)
            .refuses("assign v4.ctl --resume --out out", "it is damaged");
    }
}

#[test]
fn bad_options_and_tables_are_refused_with_their_cause() {
    let folder = bottleneck();
    folder.write_commuters(3);
    for (options, wanted) in [
        ("--gap 2", "a number from 0 to 1"),
        ("--iterations 0", "--iterations"),
        ("--scale 0", "a number from 0.001"),
        ("--period 15", "could be minutes or seconds"),
        ("--period 25h", "from 1min to 24h"),
        ("--equation 'AKCELIK 1'", "expected BPR, BPR_PLUS, EXPONENTIAL or CONICAL"),
        ("--equation 'BPR 0.15 4'", "C of BPR must be from 0.4 to 1000000, and it is missing"),
        ("--equation 'BPR 0,15 4 0,75'", "at most four numbers"),
        ("--set EQUATION_PARAMETERS_3=CON,1", "--set: EQUATION_PARAMETERS_3: A of CON must be"),
        ("--toll-weight 1", "cannot be used with"),
        ("--delays x.csv", "cannot be used with"),
    ] {
        folder.refuses(&format!("assign v4.ctl --out out {options}"), wanted);
    }
    assert_has(&folder.ok("assign v4.ctl --set EQUATION_PARAMETERS_18=x --out out").err, "run from 1 to 17");
    folder.refuses("assign v4.ctl --set LINK_DELAY_FILE=out/Link_Delay.txt --out out", "would overwrite an input");
    folder.write("out/iterations.csv", folder.read("trip.txt"));
    folder.refuses("assign v4.ctl --set TRIP_FILE=out/iterations.csv --out out", "would overwrite an input");

    // A run that needs no capacities is not stopped by them.
    folder
        .edit("link.txt", "40 40", "many 40")
        .refuses("assign v4.ctl --out out", "link.txt:3: column CAP_AB: expected a number");
    folder.ok("route v4.ctl --out out");
}
