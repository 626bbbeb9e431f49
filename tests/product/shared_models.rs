//! Real MATSim scenarios and GMNS networks, against their answers. `MODEC_DATA` names their folder.

use std::collections::HashMap;
use std::process::Command;

use crate::shared_data::data;
use crate::support::plans::legs;
use crate::support::{Folder, Row, assert_has, cells};

fn rows(name: &str) -> Vec<Row> {
    csv::Reader::from_path(data(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

/// What the checker beside the data says of the plans in `out`. `files` are the network, the plans and any schedule.
fn check(folder: &Folder, scenario: &str, files: &[&str]) -> String {
    let mut paths: Vec<_> = files.iter().map(|file| data(&format!("matsim/{scenario}/{file}"))).collect();
    paths.insert(2, folder.join("out/output_plans.xml.gz"));
    let ran = Command::new("python3").arg(data("../tools/check_matsim.py")).args(paths).output().unwrap();
    let said = String::from_utf8_lossy(&ran.stdout).into_owned();
    assert!(ran.status.success(), "{said}");
    said
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn melun_is_routed_as_well_as_matsim_routed_it() {
    let folder = Folder::new();
    folder.write("earliest.modes", "Pt = Walk | Transit");
    for options in ["--modes earliest.modes", ""] {
        let route = format!("route --matsim '{}' {options}", data("matsim/melun/config.xml").display());
        folder.ok(&format!("{route} --out out"));
        let said = check(&folder, "melun", &["network.xml.gz", "population.xml.gz", "transit_schedule.xml.gz"]);
        assert_has(&said, "15544 trips: 0 faults; car no slower: 4826 of 4826");
        let no_later: f64 = said.trim_end().trim_end_matches("%)").rsplit('(').next().unwrap().parse().unwrap();
        assert!(no_later >= 99.0, "{said}");
        folder.ok(&format!("{route} --search reference --out plain"));
        let [ours, plain] = ["out", "plain"]
            .map(|run| cells(&folder.rows(&format!("{run}/trips.csv")), "person arrive generalised_cost"));
        assert!(ours == plain);
    }
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn an_assignment_spreads_equil_over_its_nine_routes_in_plans_that_matsim_takes() {
    let folder = Folder::new();
    let scenario = format!("--matsim '{}'", data("matsim/equil/config.xml").display());
    assert_has(&folder.ok(&format!("assign {scenario} --scale 30 --out out")).out, "Converged");
    for link in 11..=19 {
        assert!(["330", "360"].contains(&folder.link_rows(&link.to_string(), "volume")[0].as_str()), "link {link}");
    }
    assert_has(&check(&folder, "equil", &["network.xml", "plans100.xml"]), ": 0 faults");
    folder.assert_gap_is_true(&format!("{scenario} --delays out/links.csv"));
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn the_old_versions_of_the_tutorials_are_routed() {
    let folder = Folder::new();
    for plans in ["0.plans.xml.gz", "population.xml"] {
        folder.ok(&format!(
            "route --matsim '{}' --set plans.inputPlansFile={plans} --out out",
            data("matsim/pt-tutorial/0.config.xml").display()
        ));
        assert_has(
            &check(&folder, "pt-tutorial", &["multimodalnetwork.xml", plans, "transitschedule.xml"]),
            "2228 trips: 0 faults",
        );
    }
    folder.ok(&format!("route --matsim '{}' --out out", data("matsim/equil/config.xml").display()));
    assert_has(&check(&folder, "equil", &["network.xml", "plans100.xml"]), "201 of 201");
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn equil_avoids_the_queue_that_its_events_show() {
    let folder = Folder::new();
    let [config, events] =
        ["equil/config.xml", "equil-events/output_events.xml.gz"].map(|file| data(&format!("matsim/{file}")));
    let source = format!("--matsim '{}' --events '{}'", config.display(), events.display());
    folder.ok(&format!("route {source} --out out"));
    let plans = folder.plans("out");
    for leg in (1..=100).map(|person| legs(&plans, &person.to_string()).remove(0)) {
        assert!(leg.contains("+00:08:59 1>20 1 ") && !leg.contains(" 6 15 "), "{leg}");
    }
    for row in rows("matsim/equil-events/expected_link_times.csv") {
        let [from, to] = match row["link"].as_str() {
            "6" => [1, 15],
            "15" => [6, 20],
            "21" => [20, 22],
            "22" => [21, 23],
            _ => [22, 1],
        };
        let answer = folder.path(&format!("{source} --from {from} --to {to} --depart {} --mode car", row["bin_start"]));
        assert_eq!(answer["generalised_cost"].as_f64(), row["mean_seconds"].parse().ok(), "{row:?}");
    }
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn a_skim_of_lima_has_the_expected_times() {
    let (folder, expected) = (Folder::new(), rows("gmns/lima/expected_skim.csv"));
    let source = format!("--gmns '{}'", data("gmns/lima").display());
    let said = folder.ok(&format!("skim {source} --mode Drive --depart 8:00 --out skim.csv"));
    assert_has(&said.out, "449 by 449 zones");
    assert_has(&said.err, "so they are taken as feet");
    let number = |row: &Row, column: &str| row[column].parse::<f64>().unwrap();
    let skim: HashMap<String, f64> = folder
        .rows("skim.csv")
        .iter()
        .map(|row| (format!("{}_{}", row["from"], row["to"]), number(row, "seconds")))
        .collect();
    folder.ok(&format!("route {source} --demand '{}' --out out", data("gmns/lima/demand.csv").display()));
    let trips = folder.rows("out/trips.csv");
    assert_eq!(trips.len(), 32_041);
    let routed: HashMap<&str, f64> = trips
        .iter()
        .map(|trip| (trip["household"].as_str(), number(trip, "arrive") - number(trip, "depart")))
        .collect();
    assert_eq!(expected.len(), 2000);
    for row in expected {
        let pair = format!("{}_{}", row["o_zone_id"], row["d_zone_id"]);
        assert!((skim[&pair] - 60.0 * number(&row, "minutes")).abs() < 1.0, "{row:?}");
        assert_eq!(routed[format!("{pair}_1").as_str()], skim[&pair], "{row:?}");
    }
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn other_gmns_networks_agree_with_the_reference() {
    let feed = format!("--gtfs '{}' --date 2019-05-14", data("porto-alegre/poa_eptc.zip").display());
    for (name, transit) in [("cambridge", ""), ("cambridge-intersection", ""), ("osm2gmns", &feed)] {
        let folder = Folder::new();
        let nodes = rows(&format!("gmns/{name}/node.csv"));
        let some = nodes.iter().step_by(nodes.len() / 12).map(|node| node["node_id"].clone() + "\n");
        folder.write("zones.csv", format!("id\n{}", some.collect::<String>()));
        let modes = if transit.is_empty() { "" } else { "--mode Transit" };
        let skim = |search: &str| {
            let source = format!(
                "--gmns '{}' {transit} --zones zones.csv --depart 13:00",
                data(&format!("gmns/{name}")).display()
            );
            folder.ok(&format!(
                "skim {source} --mode Drive --mode Walk --mode Bike {modes} --search {search} --out skim.csv"
            ));
            cells(&folder.rows("skim.csv"), "from to mode seconds")
        };
        let swept = skim("auto");
        assert!(swept.len() > 100 && swept == skim("reference"), "{name}");
    }
}
