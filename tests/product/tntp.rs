//! Static problems in TNTP files.

use crate::support::{Folder, Row, assert_has, cells, nodes};

const ASSIGN: &str = "assign --tntp . --gap 1e-10 --out out";

fn volumes(folder: &Folder, options: &str) -> Vec<f64> {
    assert_has(&folder.ok(&format!("{ASSIGN} {options}")).out, "Converged");
    let rounded = |row: &Row| (row["volume"].parse::<f64>().unwrap() * 100.0).round() / 100.0;
    folder.rows("out/links.csv").iter().map(rounded).collect()
}

/// Each link is `from to capacity length time B power`.
fn problem(zones: u32, first_through: u32, links: &[&str], trips: &str) -> Folder {
    let folder = Folder::new();
    let counts = format!("<NUMBER OF NODES> 4\n<FIRST THRU NODE> {first_through}\n<NUMBER OF LINKS> {}", links.len());
    let start = |more: &str| format!("<NUMBER OF ZONES> {zones}\n{more}\n<END OF METADATA>\n");
    folder.write("p_net.tntp", start(&counts) + &links.join(" ;\n")).write("p_trips.tntp", start("") + trips);
    folder
}

#[test]
fn trips_are_shared_out_until_their_paths_cost_alike() {
    let folder = Folder::example("tntp", ".");
    assert_eq!(volumes(&folder, ""), [1000.0; 4]);
    assert_eq!(cells(&folder.rows("out/trips.csv"), "household person arrive"), ["1_2 1 1320", "1_2 2 1320"]);
    // The bypass is 7 miles longer, and has a toll of 50.
    assert_eq!(volumes(&folder, "--toll-weight 0.06"), [1200.0, 1200.0, 800.0, 800.0]);
    assert_eq!(volumes(&folder, "--toll-weight 0.05 --distance-weight 0.5"), [1400.0, 1400.0, 600.0, 600.0]);
    assert_eq!(cells(&folder.rows("out/paths.csv"), "nodes"), ["1 3 2", "1 4 2"]);
    for table in ["out/paths.csv", "out/trips.csv"] {
        assert!(
            folder.rows(table).iter().all(|row| (row["generalised_cost"].parse::<f64>().unwrap() - 1740.0).abs() < 0.5)
        );
    }
    assert_eq!(volumes(&folder, "--scale 0.2"), [400.0, 400.0, 0.0, 0.0]);
}

#[test]
fn the_paradox_of_braess_has_its_known_answer() {
    let links =
        ["1 3 1 1 1e-8 1e9 1", "1 4 1 1 50 0.02 1", "3 2 1 1 50 0.02 1", "3 4 1 1 10 0.1 1", "4 2 1 1 1e-8 1e9 1"];
    let folder = problem(2, 1, &links, "Origin 1\n2 : 6;");
    assert_eq!(volumes(&folder, ""), [4.0, 2.0, 2.0, 2.0, 4.0]);
    assert_eq!(cells(&folder.rows("out/trips.csv"), "status").len(), 3);
    folder.ok("report out");
}

#[test]
fn no_path_passes_a_node_below_the_first_through_node() {
    let links = ["1 2 9 1 1 0 4", "2 3 9 1 1 0 4", "1 4 9 1 5 0 4", "4 3 9 1 5 0 4"];
    let trips = "Origin 1\n1 : 8; 2 : 1.5; 3 : 0.25;\nOrigin 3\n1 : 7;";
    assert_eq!(volumes(&problem(3, 1, &links, trips), ""), [1.75, 0.25, 0.0, 0.0]);
    let folder = problem(3, 4, &links, trips);
    assert_eq!(volumes(&folder, ""), [1.5, 0.0, 0.25, 0.25]);
    assert_eq!(cells(&folder.rows("out/trips.csv"), "household status"), ["1_2 ok", "1_3 ok", "3_1 no_path"]);
    assert_has(&folder.ok(ASSIGN).err, "7.0 trips have no path");
    assert_eq!(nodes(&folder.path("--tntp . --from 1 --to 3 --depart 0 --mode Drive")), "1 4 3");
    folder.refuses("path --tntp . --from 1 --to 4 --depart 0 --mode Drive", "no zone `4`: they run from 1 to 3");
}

#[test]
fn every_job_takes_a_problem_and_its_delays() {
    let folder = Folder::example("tntp", ".");
    folder.ok("assign --tntp Bypass_net.tntp --iterations 1 --out out");
    assert_eq!(folder.arrival("--tntp . --from 1 --to 2 --depart 0 --mode Drive"), Some(720));
    folder.ok("route --tntp . --delays out/links.csv --out again");
    assert_eq!(cells(&folder.rows("again/trips.csv"), "arrive"), ["1020"]);
    folder.ok("skim --tntp . --delays out/links.csv --mode Drive --depart 0 --out skim.csv");
    assert!(cells(&folder.rows("skim.csv"), "from to seconds").contains(&"1 2 1020".to_owned()));
    assert_has(&folder.ok("check --tntp .").out, "No faults");
    folder.ok("assign --tntp . --resume --out out");
    folder.ok("assign --tntp . --out whole");
    assert!(folder.assigned("out") == folder.assigned("whole"));
}

#[test]
fn faulty_files_are_refused_with_their_line() {
    for (file, from, to, wanted) in [
        ("net", "<END OF METADATA>", "", "net.tntp:9: expected <KEY> and its value"),
        ("net", "LINKS> 4", "LINKS> 5", "net.tntp:4: <NUMBER OF LINKS> is 5, but the file has 4"),
        ("net", "<NUMBER OF NODES> 4", "", "it has no <NUMBER OF NODES>"),
        ("net", "  4     2 ", "  5     2 ", "net.tntp:12: from: expected a whole number from 1 to 4, found `5`"),
        ("net", "3000      12", "0 12", "net.tntp:11: capacity: it is 0"),
        ("net", "3000      12", "3000", "net.tntp:11: it has 9 values, and line 9 has 10"),
        ("net", "15  ", "-15 ", "net.tntp:11: free-flow time: expected a number from 0"),
        ("trips", "ZONES> 2", "ZONES> 3", "trips.tntp:1: <NUMBER OF ZONES> is `3`, but the network has 2"),
        ("trips", "Origin 1", "", "trips.tntp:6: these trips come before any `Origin`"),
        ("trips", "2 : 2000.0", "3 : 2000.0", "trips.tntp:6: destination: expected a whole number from 1 to 2"),
        ("trips", "1 : 0.0", "2 : 1", "trips.tntp:6: the trips from 1 to 2 are also on line 6"),
        ("trips", ": 2000.0", ": 2,000", "trips.tntp:6: trips: expected a number"),
        ("node", "9000", "east", "node.tntp:3: x: expected a number"),
    ] {
        Folder::example("tntp", ".").edit(&format!("Bypass_{file}.tntp"), from, to).refuses(ASSIGN, wanted);
    }
    let folder = Folder::example("tntp", ".");
    assert_has(&folder.edit("Bypass_trips.tntp", ": 2000.0", ": 200").ok(ASSIGN).err, "the trips add up to 200.0");
    folder.refuses(&format!("{ASSIGN} --period 1h"), "cannot be used with");
    folder.refuses(&format!("{ASSIGN} --delays out/links.csv"), "cannot go with --tntp");
    folder.write("other_net.tntp", "").refuses(ASSIGN, "the folder has 2 networks");
    Folder::new().refuses(ASSIGN, "the folder has no NAME_net.tntp");
}
