//! Tables as other tools write them, plans that a person would doubt, and maps of the result.

use serde_json::Value;

use crate::support::city::{VILLAGE, village};
use crate::support::corridor::corridor;
use crate::support::{Folder, assert_has, cells};

const HEADER: &str = "id,from_lat,from_lon,to_lat,to_lon,depart,mode\n";
/// From stop A to stop B.
const ENDS: &str = "0.001,0.001,0.001,0.009";

fn route(options: &str) -> String {
    format!("route {VILLAGE} --trips trips.csv --out out {options}")
}

/// Gives what was said, and some columns of the result.
#[track_caller]
fn planned(folder: &Folder, table: &str, options: &str, columns: &str) -> (String, Vec<String>) {
    let said = folder.write("trips.csv", table).ok(&route(options)).err;
    (said, cells(&folder.rows("out/trips.csv"), columns))
}

#[test]
fn everyday_words_mean_what_they_say_in_a_batch_of_any_modes() {
    let folder = village();
    let words = [("Car", "wcw"), ("FOOT", "w"), ("bicycle", "i"), ("pt", "wbw"), ("bus", "wbw"), ("rail", "")];
    let row = |(word, _): &(&str, &str)| format!("{word},{ENDS},8:05,{word}\n");
    let (said, together) =
        planned(&folder, &(HEADER.to_owned() + &words.iter().map(row).collect::<String>()), "", "modes arrive");
    assert_has(&said, "`pt` as Transit");
    // A network is built only for the modes in use.
    for (word, plan) in words.iter().zip(together) {
        assert_eq!(plan.split(' ').next(), Some(word.1));
        assert_eq!(planned(&folder, &(HEADER.to_owned() + &row(word)), "", "modes arrive").1, [plan]);
    }
}

#[test]
fn places_by_id_and_other_tools_column_names() {
    let folder = village();
    let table = "trip_id,origin,destination,depart,trip_mode\n1,a,b,8.5,walk\n2,a,nowhere,9,walk\n";
    folder.write("trips.csv", table).refuses(&route(""), "--points FILE");
    folder.write("zones.csv", "zone_id,latitude,longitude\na,0.001,0.001\nb,0.001,0.009\n");
    let (said, trips) = planned(&folder, table, "--points zones.csv --time-unit hours", "household status depart");
    assert_eq!(trips, ["1 ok 30600", "2 unknown_location 32400"]);
    assert_has(&said, "`trip_mode` as mode");
    folder.refuses(&route("--points zones.csv"), "trips.csv:2");
    folder.append("zones.csv", "a,0.002,0.001\n").refuses(&route("--points zones.csv"), "zones.csv:4");
    let twice =
        format!("{}\n1,{ENDS},8:00,walk,8:00\n", HEADER.trim().replace("depart", "start_time") + ",departure_time");
    folder.write("trips.csv", twice).refuses(&route(""), "could both be `depart`");
}

#[test]
fn times_with_dates_and_numbers_that_are_hardly_seconds() {
    let folder = village();
    folder.write("feed/agency.txt", "agency_timezone\nEurope/Rome\n");
    let table = |time: &str| format!("{HEADER}1,{ENDS},{time},walk\n");
    for (time, wanted) in
        [("2024-03-05T08:30:00", "30600"), ("2024-03-06 01:00", "90000"), ("2024-03-05T07:30Z", "30600")]
    {
        assert_eq!(planned(&folder, &table(time), "", "depart").1, [wanted]);
    }
    let eve = route("").replace("2024-03-05", "2024-03-29");
    folder.write("trips.csv", table("2024-03-31T03:30+02:00")).ok(&eve);
    assert_eq!(
        cells(&folder.rows("out/trips.csv"), "depart"),
        [(48 * 3600 + 9000).to_string()],
        "the clocks went forward"
    );
    folder.write("trips.csv", table("2024-03-04T08:00")).refuses(&route(""), "before the run's date");
    assert_has(&planned(&folder, &table("8"), "", "depart").0, "may be hours");
    assert_has(&planned(&folder, &table("480"), "", "depart").0, "may be minutes");
    assert_has(&planned(&folder, &table("45356.354166"), "", "depart").0, "may be a spreadsheet's dates");
    assert!(!planned(&folder, &table("480"), "--time-unit seconds", "depart").0.contains("may be"));
}

#[test]
fn a_long_wait_is_planned_but_counted_in_the_run_its_merge_and_its_report() {
    let folder = village();
    let (said, trips) =
        planned(&folder, &format!("{HEADER}1,{ENDS},1:00,pt\n2,{ENDS},8:00,pt\n3,{ENDS},2:00,pt\n"), "", "status");
    let warning = "2 plans have a wait of more than 2 hours; the term `max wait` would rule that out";
    assert_eq!(trips, ["ok"; 3]);
    assert_has(&said, warning);
    for shard in 1..=2 {
        folder.ok(&format!("route {VILLAGE} --trips trips.csv --out part{shard} --shard {shard}/2"));
    }
    assert_has(&folder.ok("merge part1 part2 --out whole").err, warning);
    folder.ok("report whole");
    let report = folder.read("whole/report.html");
    assert_has(&report, "2 plans with a wait of more than 2 hours");
    assert_has(&report, "max wait");
}

#[test]
fn a_projected_networks_routes_are_in_degrees_once_its_system_is_named() {
    let folder = corridor();
    let route = "route v4.ctl --out out --geojson";
    assert_has(&folder.write_trips("1 1 1 2 1 28800 1 5").ok(route).err, "--crs");
    folder.ok(&format!("{route} --crs EPSG:3857"));
    let routes: Value = serde_json::from_str(&folder.read("out/routes.geojson")).unwrap();
    let [walk, drive] = [0, 1].map(|leg| &routes["features"][leg]["geometry"]);
    assert_eq!([&walk["type"], &drive["type"]], ["Point", "LineString"]);
    // A degree is 111,319.5 m at the equator.
    assert!((drive["coordinates"][0][0].as_f64().unwrap() - 1500.0 / 111_319.5).abs() < 1e-6);
    folder.refuses(&format!("{route} --crs EPSG:1"), "no system with this code");
}

#[test]
fn a_single_trip_takes_the_words_that_a_table_does() {
    let folder = crate::support::city::village();
    let trip = format!("{} --from 0.001,0.001 --to 0.001,0.009 --depart 8:00", crate::support::city::VILLAGE);
    for (word, name) in [("car", "Drive"), ("pt", "Transit"), ("bus", "Transit"), ("walk", "Walk"), ("BIKE", "Bike")] {
        let answer = folder.path(&format!("{trip} --mode {word}"));
        assert!(answer["found"] == true && answer == folder.path(&format!("{trip} --mode {name}")), "{word}");
    }
    folder.write("my.modes", "Ww = Drive\nCar = Walk\n");
    assert_eq!(
        folder.arrival(&format!("{trip} --modes my.modes --mode ww")),
        folder.arrival(&format!("{trip} --mode ww"))
    );
    assert_eq!(
        folder.path(&format!("{trip} --modes my.modes --mode car")),
        folder.path(&format!("{trip} --mode Walk"))
    );
}
