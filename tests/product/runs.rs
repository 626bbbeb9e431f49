//! Run folders: the same from any number of threads or shards, and whole or not there at all.

use crate::support::{Folder, assert_has, cells};

const ROUTE: &str = "route Router.ctl --modes town.modes";

#[test]
fn threads_change_no_byte() {
    let folder = Folder::demo(400);
    for threads in [1, 5] {
        folder.ok(&format!("{ROUTE} --out again --threads {threads}"));
        assert!(folder.results("again") == folder.results("out"), "{threads} threads");
    }
}

#[test]
fn every_search_finds_the_same_costs() {
    let folder = Folder::demo(150);
    // A tie may leave a car in another lot, so each trip gets its own.
    let costs = |search: &str| {
        folder.ok(&format!(
            "{ROUTE} --set IGNORE_VEHICLE_ID=YES --set ROUTER_DELAY_NOISE=15 --out again --search {search}"
        ));
        cells(&folder.rows("again/trips.csv"), "household trip status arrive alternative generalised_cost")
    };
    assert_eq!([costs("auto"), costs("table")], [costs("reference"), costs("reference")]);
}

#[test]
fn bounds_for_each_part_of_the_day_change_no_arrival() {
    let folder = Folder::demo(4500);
    folder.write("some.txt", (1..=4500).step_by(15).map(|household| format!("{household}\n")).collect::<String>());
    folder.write("drive.modes", [1, 2, 3, 7, 20, 21].map(|code| format!("{code} = Drive\n")).concat());
    let arrivals = |search: &str| {
        folder.ok(&format!("route Router.ctl --modes drive.modes --set IGNORE_VEHICLE_ID=YES --set HOUSEHOLD_LIST=some.txt --out again --search {search}"));
        cells(&folder.rows("again/trips.csv"), "household trip arrive")
    };
    assert_eq!(arrivals("auto"), arrivals("reference"));
}

fn sharded() -> Folder {
    let folder = Folder::demo(100);
    for shard in 1..=3 {
        folder.ok(&format!("{ROUTE} --geojson --shard {shard}/3 --out s{shard}"));
    }
    folder
}

#[test]
fn merged_shards_are_the_single_run() {
    let folder = sharded();
    folder.ok(&format!("{ROUTE} --geojson --out whole"));
    folder.ok("merge s3 s1 s2 --out joined");
    assert!(folder.results("joined") == folder.results("whole"));
    folder.ok("report joined");
}

#[test]
fn merge_refuses_shards_that_are_not_one_whole_run() {
    let folder = sharded();
    folder.refuses("merge s1 s3 --out joined", "missing shards: 2/3");
    folder.refuses("merge s1 s2 s2 s3 --out joined", "shard 2/3 is repeated");
    folder.refuses("merge s1 s2 s3 --out s1", "would overwrite an input");
    folder.ok(&format!("{ROUTE} --geojson --shard 2/3 --out slow --set WALK_SPEED=1"));
    folder.refuses("merge s1 slow s3 --out joined", "the setting WALK_SPEED differs");
    folder.append("town.modes", "1 = Bike\n").ok(&format!("{ROUTE} --geojson --shard 2/3 --out other"));
    folder.refuses("merge s1 other s3 --out joined", "the input --modes differs");
    folder.append("s2/legs.csv", "1").refuses("merge s1 s2 s3 --out joined", "unfinished or has been changed");
    std::fs::remove_file(folder.join("s2/run.json")).unwrap();
    folder.refuses("merge s1 s2 s3 --out joined", "s2 holds no finished run");
    assert!(!folder.join("joined").exists());
}

/// As if its run had written it so.
fn rewrite_in_shard(folder: &Folder, shard: &str, file: &str, from: &str, to: &str) {
    let path = format!("{shard}/{file}");
    let hash = || format!("{:016x}", xxhash_rust::xxh3::xxh3_64(folder.read(&path).as_bytes()));
    let before = hash();
    folder.edit(&path, from, to).edit(&format!("{shard}/run.json"), &before, &hash());
}

#[test]
fn shards_that_agree_merge_whichever_release_wrote_them() {
    let folder = sharded();
    folder.ok("merge s1 s2 s3 --out alike");
    folder.edit("s2/run.json", &format!("\"version\": \"{}\"", env!("CARGO_PKG_VERSION")), "\"version\": \"9.9.9\"");
    assert_has(&folder.ok("merge s1 s2 s3 --out mixed").err, "and 9.9.9`, whose plans may differ");
    assert!(folder.results("mixed") == folder.results("alike"));

    rewrite_in_shard(&folder, "s2", "loads.csv", "street,1,", "street,1000001,");
    folder.refuses("merge s1 s2 s3 --out joined", "the network in loads.csv differs");
    rewrite_in_shard(&folder, "s2", "Plan.txt.def", "NODE_BASED", "LINK_BASED");
    folder.refuses("merge s1 s2 s3 --out joined", "the file Plan.txt.def differs");
    assert!(!folder.join("joined").exists());
}

#[test]
fn the_record_names_the_inputs_and_counts_the_trips() {
    let folder = Folder::demo(20);
    folder.write("empty.modes", "").ok("route Router.ctl --modes empty.modes --set RANDOM_NUMBER_SEED=42 --out out");
    let record = folder.record("out");
    assert_eq!((&record["seed"], &record["counts"]["trips"]), (&42.into(), &folder.rows("out/trips.csv").len().into()));
    assert_eq!(record["inputs"][0]["sha256"], "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
    assert!(!folder.join("out/report.html").exists(), "the earlier run's report would pass for this one's");
}

#[test]
fn a_later_run_leaves_the_files_that_a_user_named() {
    let folder = Folder::demo(20);
    let route = |plans: &str, problems: &str| {
        folder.ok(&format!("{ROUTE} --out loop --set NEW_PLAN_FILE={plans} --set NEW_PROBLEM_FILE={problems}"));
    };
    folder.ok(&format!("{ROUTE} --out loop --geojson"));
    route("1.Plan.txt", "1.Problem.txt");
    assert!(!folder.join("loop/routes.geojson").exists());
    route("routes.geojson", "report.html");
    let before = folder.files("loop");
    route("3.Plan.txt", "3.Problem.txt");
    let after = folder.files("loop");
    for name in ["Plan.txt", "1.Plan.txt", "1.Plan.txt.def", "1.Problem.txt", "routes.geojson", "report.html"] {
        assert_eq!(after.get(name), Some(&before[name]), "{name}");
    }
}

#[test]
fn an_output_may_not_be_an_input() {
    let folder = Folder::demo(20);
    let before = folder.read("Activity.txt");
    assert_has(
        &folder.refuses(&format!("{ROUTE} --set NEW_PLAN_FILE=network/../Activity.txt"), "would overwrite an input"),
        "Activity.txt",
    );
    assert_eq!(folder.read("Activity.txt"), before);
}

#[cfg(unix)]
mod interrupted {
    use std::process::{Command, Stdio};

    use super::*;

    #[test]
    fn a_signal_leaves_the_previous_run_intact() {
        let folder = Folder::demo(20);
        let before = folder.files("out");
        // Enough trips that the run is never done before the signal comes.
        let rows: String = (1..=60_000).map(|household| format!("{household} 1 1 3 8:00 37 501\n")).collect();
        folder.write("many.txt", format!("HHOLD PERSON TRIP MODE START ORIGIN DESTINATION\n{rows}"));
        for signal in ["-INT", "-TERM", "-KILL"] {
            let mut run = folder
                .command(&format!("{ROUTE} --set ACTIVITY_FILE= --set TRIP_FILE=many.txt --out out --search reference"))
                .spawn()
                .unwrap();
            while !folder.join("out/.Problem.txt.def.partial").exists() && run.try_wait().unwrap().is_none() {
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
            Command::new("sh").args(["-c", "kill \"$0\" \"$1\"", signal, &run.id().to_string()]).status().unwrap();
            assert!(matches!(run.wait().unwrap().code(), None | Some(130)));
            let mut after = folder.files("out");
            after.retain(|name, _| signal != "-KILL" || !name.starts_with('.'));
            assert!(after == before, "{signal}: {:?}", after.keys());
        }
        folder.ok(&format!("{ROUTE} --out out"));
        assert!(folder.files("out").keys().all(|name| !name.starts_with('.')));
    }

    #[test]
    fn a_disk_that_takes_no_more_leaves_the_previous_run_intact() {
        let folder = Folder::demo(200);
        let before = folder.files("out");
        let script = format!("trap '' XFSZ; ulimit -f 40; exec \"$0\" {ROUTE} --set WALK_SPEED=2 --out out");
        let ran = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_modec")])
            .current_dir(folder.join(""))
            .output()
            .unwrap();
        assert_has(&String::from_utf8_lossy(&ran.stderr), "cannot be written");
        assert!(ran.status.code() == Some(2) && folder.files("out") == before);
    }

    #[test]
    fn a_closed_pipe_is_quiet() {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = Folder::new().command("compile Transit").stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((ran.status.code(), ran.stderr), (Some(0), Vec::new()));
    }
}
