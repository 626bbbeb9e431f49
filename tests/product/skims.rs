//! `modec skim`: its cells, its files, its shards and what is made of it.

use crate::support::city::{VILLAGE, osm, village};
use crate::support::skims::is_same_trip;
use crate::support::{Folder, assert_has, cells};

const ZONES: [(&str, &str); 4] =
    [("west", "0.0012,0.0015"), ("twin", "0.0011,0.0018"), ("north", "0.005,0.004"), ("east", "0.0012,0.009")];
const HEADER: &str = "from,to,mode,period,seconds,metres,generalised_cost,walk,wait,ride,boardings,cost\n";

fn zoned_village() -> Folder {
    let folder = village();
    let rows = ZONES.iter().zip([1, 20, 300, 4000]).map(|((id, at), jobs)| format!("{id},{at},{jobs},a name\n"));
    folder.write("zones.csv", format!("id,lat,lon,jobs,name\n{}", rows.collect::<String>()));
    folder
}

fn skim(options: &str) -> String {
    format!("skim {VILLAGE} --zones zones.csv {options}")
}

#[test]
fn each_cell_of_a_city_is_what_path_gives() {
    let folder = zoned_village();
    let modes = [
        "Walk",
        "Bike",
        "Drive",
        "Transit",
        "ParkAndRide",
        "Transit with { walk: 2, max walk: 500m }",
        "Transit > Walk within 5min",
        "w{3,4}",
    ];
    let flags: String = modes.iter().map(|mode| format!("--mode '{mode}' ")).collect();
    folder.ok(&skim(&format!("{flags} --depart AM=8:01 --out s.csv")));
    assert!(folder.read("s.csv").starts_with(HEADER));
    let found = folder.cells("s.csv");
    for mode in modes {
        assert!(found.keys().any(|key| key[2] == mode), "{mode} has no cell");
        for ((from, start), (to, end)) in ZONES.into_iter().flat_map(|from| ZONES.map(|to| (from, to))) {
            let trip = format!("{VILLAGE} --from {start} --to {end} --mode '{mode}' --depart 8:01");
            assert!(
                is_same_trip(found.get(&[from, to, mode, "AM"].map(str::to_owned)), &folder.path(&trip), &trip),
                "{trip}"
            );
        }
    }
}

#[test]
fn a_models_cells_are_those_of_the_reference_search() {
    let folder = Folder::demo(1);
    folder.write(
        "zones.csv",
        format!("id,location\n{}", (1..400).step_by(23).map(|id| format!("z{id},{id}\n")).collect::<String>()),
    );
    let modes = "--mode Walk --mode Drive --mode Transit --mode ParkAndRide --mode 'Easy=Transit with { per transfer: 5min, max walk: 1km }'";
    let [ours, theirs] = ["auto", "reference"].map(|search| {
        folder.ok(&format!("skim Router.ctl --zones zones.csv {modes} --depart 7:45 --search {search} --out s.csv"));
        cells(&folder.rows("s.csv"), "from to mode period seconds generalised_cost boardings")
    });
    assert!(ours.len() > 1000);
    assert_eq!(ours, theirs);
}

#[test]
fn an_arc_file_has_its_nodes_as_zones() {
    let folder = Folder::new();
    folder.write("arcs.csv", "from,to,label,time\nA,B,w,10\nB,C,b,20\n").write("zones.csv", "id\nA\nC\n");
    folder.ok("skim --arcs arcs.csv --zones zones.csv --mode wb --depart 0 --out s.csv");
    assert_eq!(folder.read("s.csv"), format!("{HEADER}A,C,wb,0,30,0,30,10,0,20,0,0\n"));
}

#[test]
fn a_window_gives_the_trip_at_its_percentile() {
    let folder = Folder::new();
    folder
        .write_feed("feed", &["1: A 8:03, B 8:10", "2: A 8:07, B 8:12"])
        .write("zones.csv", "id,location\n1,stop:A\n2,stop:B\n");
    let trip = |options: &str| {
        folder.ok(&format!(
            "skim --gtfs feed --date 2024-03-05 --zones zones.csv --depart 8:00 --window 10min --out s.csv {options}"
        ));
        cells(&folder.rows("s.csv"), "from to seconds wait ride")
    };
    // From 8:00 on, the trips take 10, 9, 8, 7, 8, 7, 6 and 5 minutes, and then there is none.
    for mode in ["--mode Transit", "--mode 'Transit with { max wait: 1h, max walk: 1km }'"] {
        assert_eq!(trip(mode), ["1 2 480 60 420"]);
        assert_eq!(trip(&format!("{mode} --percentile 0")), ["1 2 300 0 300"]);
        assert_eq!(trip(&format!("{mode} --percentile 80")), ["1 2 600 180 420"]);
        assert_eq!(trip(&format!("{mode} --percentile 81")), [""; 0]);
    }
}

#[test]
fn a_way_that_opens_within_a_window_counts_from_then() {
    let folder = Folder::new();
    let ways = [
        "way 1: 11 13: highway=footway foot:conditional=no@(00:00-08:05)",
        "way 2: 11 41 43 13: highway=footway",
        "way 3: 13 15: highway=footway",
        "way 4: 11 21: highway=footway",
    ];
    folder.write("map.osm", osm(&ways)).write("zones.csv", "id,lat,lon\n1,0.002,0.001\n2,0.001,0.005\n");
    let seconds = [10, 90].map(|percentile| {
        folder.ok(&format!("skim --osm map.osm --date 2024-03-05 --zones zones.csv --mode Walk --depart 8:00 --window 10min --percentile {percentile} --out s.csv"));
        folder.rows("s.csv")[1]["seconds"].parse::<u64>().unwrap()
    });
    let alone = |depart: u64| {
        folder
            .arrival(&format!(
                "--osm map.osm --date 2024-03-05 --from 0.002,0.001 --to 0.001,0.005 --mode Walk --depart {depart}"
            ))
            .unwrap()
            - depart
    };
    assert!(seconds[0] < seconds[1]);
    assert_eq!(seconds, [29_100, 28_800].map(alone));
}

#[test]
fn shards_of_any_format_merge_into_the_file_of_one_run() {
    let folder = zoned_village();
    folder.edit("zones.csv", "twin", "\"=1+1, \"\"é\"\"\"").append("zones.csv", "far,5,5,1,\n");
    let run = |options: &str| {
        folder.ok(&skim(&format!(
            "--mode Walk --mode Transit --depart AM=8:00 --depart PM=17:00 --missing 0 --reach jobs:5min {options}"
        )))
    };
    for (ending, other) in [("csv", "omx"), ("parquet", "csv"), ("omx", "parquet")] {
        run(&format!("--out whole/s.{ending} --threads 2"));
        run(&format!("--out 1.{ending} --shard 1/2 --threads 1"));
        run(&format!("--out 2.{other} --shard 2/2"));
        folder.ok(&format!("merge 2.{other} 1.{ending} --out merged/s.{ending}"));
        for name in [format!("s.{ending}"), format!("s.{ending}.reach.csv")] {
            assert_eq!(folder.files("merged")[&name], folder.files("whole")[&name], "{name}");
        }
    }
    assert_has(&folder.read("whole/s.csv"), "\nwest,\"'=1+1, \"\"é\"\"\",Walk,AM,");
    folder.refuses("merge 1.csv --out s.csv", "missing shards: 2/2");
    folder.refuses("merge 1.csv 1.omx --out s.csv", "shard 1/2 is repeated");
    folder.refuses("merge whole/s.csv --out s.csv", "is not a shard");
    folder.refuses("merge 1.csv 2.csv --out 1.csv", "would overwrite an input");
    run("--out 2.csv --shard 2/2 --window 5min");
    folder.refuses("merge 1.csv 2.csv --out s.csv", "the setting --percentile differs");
    folder.append("1.csv", "more").refuses("merge 1.csv 2.omx --out s.csv", "has been changed");
}

#[test]
fn a_zone_off_the_network_is_named_and_has_no_rows() {
    let folder = zoned_village();
    let said = folder.append("zones.csv", "far,5,5,0,\n").ok(&skim("--mode Walk --depart 8:00 --out s.csv"));
    assert_has(&said.err, "zones.csv:6: zone `far` has no paths: the zone is too far from any street");
    assert_has(&said.out, "          16            9  Walk, 8:00\n");
    assert!(!folder.read("s.csv").contains("far"));
}

#[test]
fn reach_adds_up_a_column_over_the_cells_that_are_in_time() {
    let folder = zoned_village();
    folder.ok(&skim("--mode Walk --depart 8:00 --reach jobs:2min --reach JOBS:1h --out s.csv"));
    let wanted = ["west 21 4321", "twin 21 4321", "north 300 4321", "east 4000 4321"];
    assert_eq!(cells(&folder.rows("s.csv.reach.csv"), "zone jobs_2min JOBS_60min"), wanted);
    folder.ok(&skim("--mode Walk --depart 8:00 --out s.parquet"));
    folder.ok("report s.parquet --reach jobs:2min --reach JOBS:1h");
    assert_eq!(folder.read("s.parquet.reach.csv"), folder.read("s.csv.reach.csv"));
    folder.refuses("report s.csv --reach job:5min", "no column `job`; did you mean `jobs`?");
    folder.refuses("report s.csv --reach name:5min", "zones.csv:2");
    folder.refuses("report s.csv --reach jobs:45", "could be minutes or seconds");
}

#[test]
fn bad_input_leaves_every_file_as_it_was() {
    let folder = zoned_village();
    folder
        .write("s.csv", "mine")
        .write("t.csv.json", "{}")
        .write("twice.csv", "id,lat,lon\n1,0,0\n1,0,0\n")
        .write("columns.csv", "id,lat,lon,jobs,jobs\n1,0,0,1,2\n")
        .write("none.csv", "id,lat,lon\n");
    let before = folder.files(".");
    for (options, wanted) in [
        ("--out s.txt", "must end in .csv, .parquet or .omx"),
        ("--out zones.csv", "would overwrite an input"),
        ("--out t.csv", "t.csv.json is in the way"),
        ("--out s.csv --mode Walk", "`Walk` is given twice"),
        ("--out s.csv --reach people:5min", "no column `people`"),
        ("--out s.csv --window 60", "a bare number is seconds"),
        ("--out s.csv --window 1h --percentile 101", "from 0 to 100"),
        ("--out s.csv --window 1h --percentile 0.85", "not a share"),
        ("--out s.csv --reach jobs:45min --reach jobs:2700", "`jobs_45min` is given twice"),
        ("--out s.omx --depart _a=9:00", "cannot name a matrix"),
        ("--out s.omx --depart a/b=9:00", "cannot name a matrix"),
    ] {
        folder.refuses(&skim(&format!("--mode Walk --depart 8:00 {options}")), wanted);
    }
    for (zones, wanted) in [
        ("twice", "twice.csv:3"),
        ("none", "it has no zones"),
        ("day", "day.csv:1"),
        ("columns", "two columns named `jobs`"),
    ] {
        folder.refuses(&format!("skim {VILLAGE} --zones {zones}.csv --mode Walk --depart 8:00 --out s.csv"), wanted);
    }
    folder.refuses("report absent.csv", "absent.csv cannot be read");
    assert_eq!(folder.files("."), before);
}

#[test]
fn a_matrix_with_no_path_and_a_file_of_an_earlier_skim_get_warnings() {
    let folder = zoned_village();
    folder.ok(&skim("--mode Walk --depart 8:00 --reach jobs:5min --out s.csv"));
    let warnings = folder.ok(&skim("--mode Walk --mode 'w+ f+ w+' --depart 8:00 --out s.csv")).err;
    assert_has(&warnings, "s.csv.reach.csv is left as it was");
    assert_has(&warnings, "by `w+ f+ w+` in the period `8:00`; from `west` to `east`, the network has no ferry");
    assert!(!warnings.contains("`Walk`"));
}

#[test]
fn an_id_that_stands_in_for_a_location_is_named_where_another_column_may_be_meant() {
    let folder = Folder::new();
    folder.write("arcs.csv", "from,to,label,time\nA,B,w,10\nB,A,w,20\n");
    let skim = |zones: &str| {
        let ran = folder.write("z.csv", zones).ok("skim --arcs arcs.csv --zones z.csv --mode w --depart 0 --out s.csv");
        (ran.err.contains("taken as its location"), cells(&folder.rows("s.csv"), "from to seconds").remove(0))
    };
    assert_eq!(skim("id\nA\nB\n"), (false, "A B 10".to_owned()));
    assert_eq!(skim("id,location_id\nA,B\nB,A\n"), (false, "A B 20".to_owned()));
    assert_eq!(skim("id,place\nA,B\nB,A\n"), (true, "A B 10".to_owned()));
}

#[test]
fn a_merge_knows_the_zones_by_what_they_are() {
    let folder = zoned_village();
    for shard in [1, 2] {
        folder.ok(&skim(&format!("--mode Walk --depart 8:00 --shard {shard}/2 --out {shard}.csv")));
    }
    folder.write("moved.csv", folder.read("zones.csv")).refuses("merge 1.csv 2.csv --out moved.csv", "an input");
    // Zones that came through a pipe leave no hash.
    folder.edit("2.csv.json", "\"twin\"", "\"other\"").refuses("merge 1.csv 2.csv --out s.csv", "the table of zones");
}

#[test]
fn a_row_of_sums_gets_a_warning() {
    let folder = zoned_village();
    let ran =
        folder.append("zones.csv", "Total,0.001,0.001,4321,\n").ok(&skim("--mode Walk --depart 8:00 --out s.csv"));
    assert_has(&ran.err, "zones.csv:6: it looks like a row of sums");
}
