//! What users stored with the last release. `MODEC_RELEASED` names the folder of its samples.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Folder, assert_has};

const ROUTE: &str = "route town/Router.ctl --modes town/town.modes";

/// A copy, since `report` writes into the folder that it reads.
fn samples() -> Folder {
    fn copy(from: &Path, to: &Path) {
        if from.is_dir() {
            std::fs::create_dir_all(to).unwrap();
            for entry in from.read_dir().unwrap().map(Result::unwrap) {
                copy(&entry.path(), &to.join(entry.file_name()));
            }
        } else {
            std::fs::write(to, std::fs::read(from).unwrap()).unwrap();
        }
    }
    let samples = PathBuf::from(std::env::var_os("MODEC_RELEASED").expect("MODEC_RELEASED names the samples' folder"));
    let folder = Folder::new();
    copy(&samples, &folder.join(""));
    folder
}

#[test]
#[ignore = "needs MODEC_RELEASED"]
fn its_town_routes_to_the_same_columns_and_perhaps_more() {
    let folder = samples();
    folder.ok(&format!("{ROUTE} --out fresh"));
    for table in ["trips.csv", "legs.csv", "loads.csv"] {
        let [old, new] = ["whole", "fresh"].map(|run| folder.read(&format!("{run}/{table}")));
        assert!(new.starts_with(old.lines().next().unwrap()), "{table}");
    }
    assert_eq!(folder.rows("fresh/trips.csv").len(), folder.rows("whole/trips.csv").len());
}

#[test]
#[ignore = "needs MODEC_RELEASED"]
fn its_run_folder_opens_whole() {
    let folder = samples();
    folder.ok("report whole");
    let page = folder.read("whole/report.html");
    let record = folder.record("whole");
    assert_has(&page, &format!("<b>{}</b>trips", record["counts"]["trips"]));
    assert_has(&page, &format!("All {} travellers.", record["counts"]["travellers"]));
    for mode in record["modes"].as_object().unwrap().keys() {
        assert_has(&page, &format!("<b>Mode {mode}</b>"));
    }
}

#[test]
#[ignore = "needs MODEC_RELEASED"]
fn its_shards_merge_into_its_whole_run() {
    let folder = samples();
    folder.ok("merge shard-2 shard-1 --out merged");
    assert!(folder.results("merged") == folder.results("whole"));
    assert_eq!(folder.record("merged")["counts"]["by_mode"], folder.record("whole")["counts"]["by_mode"]);
    folder.ok("report merged");
}

#[test]
#[ignore = "needs MODEC_RELEASED"]
fn its_shard_merges_with_one_of_this_release() {
    let folder = samples();
    folder.ok(&format!("{ROUTE} --shard 2/2 --out fresh-2"));
    folder.ok("merge shard-1 fresh-2 --out merged");
    let mut parts = [folder.rows("shard-1/trips.csv"), folder.rows("fresh-2/trips.csv")].concat();
    let mut merged = folder.rows("merged/trips.csv");
    parts.sort();
    merged.sort();
    assert!(merged == parts);
    folder.ok("report merged");
}

#[test]
#[ignore = "needs MODEC_RELEASED"]
fn its_modes_file_compiles_to_the_same_automata() {
    let folder = samples();
    let compiled: Value = serde_json::from_str(&folder.ok("compile every-term.modes --emit json").out).unwrap();
    assert_eq!(compiled, serde_json::from_str::<Value>(&folder.read("every-term.json")).unwrap());
}
