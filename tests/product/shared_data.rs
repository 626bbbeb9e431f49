//! Real networks, which are not part of the project. `MODEC_DATA` names their folder.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use crate::support::rides::{self, Timetable};
use crate::support::{Dice, Folder, Row, cells};

pub fn data(name: &str) -> PathBuf {
    std::path::absolute(std::env::var("MODEC_DATA").expect("MODEC_DATA names the folder of test data"))
        .unwrap()
        .join(name)
}

fn route(control: &str, options: &str) -> Folder {
    let folder = Folder::new();
    folder.ok(&format!("route '{}' --out out {options}", data(control).display()));
    folder
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn chicago_arrives_when_the_independent_solver_does() {
    for case in ["walk", "bike", "drive", "rush", "transit", "parkride"] {
        let trips = route(&format!("chicago/{case}/Router.ctl"), "").rows("out/trips.csv");
        let planned = trips.iter().filter(|trip| trip["status"] == "ok");
        let ours: HashMap<String, f64> = planned
            .map(|trip| (format!("{}0{}", trip["household"], trip["person"]), trip["arrive"].parse().unwrap()))
            .collect();
        let mut table = csv::ReaderBuilder::new()
            .delimiter(b'\t')
            .from_path(data(&format!("chicago/{case}/Expected.txt")))
            .unwrap();
        let expected: Vec<Row> = table.deserialize().map(Result::unwrap).collect();
        let is_off = |row: &&Row| {
            let [start, end] = ["START", "ARRIVAL"].map(|column| row[column].parse::<f64>().unwrap());
            (ours[&row["TRAVELER"]] - end).abs() > 2.0 + 0.005 * (end - start)
        };
        assert_eq!(ours.len(), expected.len(), "{case}");
        assert!(expected.iter().filter(is_off).count() <= expected.len() / 100, "{case}");
    }
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn the_chicago_day_agrees_with_the_reference_and_its_report_is_small() {
    let folder = route("chicago/day/Router.ctl", "--set IGNORE_VEHICLE_ID=YES");
    let sample = route("chicago/day/Router.ctl", "--set IGNORE_VEHICLE_ID=YES --search reference --shard 1/25")
        .rows("out/trips.csv");
    let whole: std::collections::HashSet<_> =
        cells(&folder.rows("out/trips.csv"), "household trip status arrive").into_iter().collect();
    assert!(sample.len() > 1500);
    for trip in cells(&sample, "household trip status arrive").iter() {
        assert!(whole.contains(trip), "{trip}");
    }
    folder.ok("report out");
    assert!(folder.read("out/report.html").len() < 15_000_000);
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn chicago_costs_what_the_independent_solver_found() {
    let trips = route("chicago/weighted/Router.ctl", "").rows("out/trips.csv");
    let expected = std::fs::read_to_string(data("chicago/weighted/Expected.txt")).unwrap();
    assert!(expected.lines().count() > 250 && trips.iter().all(|trip| trip["status"] != "search_limit"));
    for (household, cost) in expected.lines().skip(1).map(|line| line.split_once('\t').unwrap()) {
        let trip = trips.iter().find(|trip| trip["household"] == household).unwrap();
        match cost.parse::<f64>() {
            Ok(cost) => assert!((trip["generalised_cost"].parse::<f64>().unwrap() - cost).abs() <= 1.0, "{trip:?}"),
            Err(_) => assert_ne!(trip["status"], "ok", "{trip:?}"),
        }
    }
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn the_weighted_day_is_planned_whole_and_alike_by_kernels_and_tables() {
    for noise in [0, 20] {
        let [by_kernel, by_table] = ["auto", "table"].map(|search| {
            let options =
                format!("--search {search} --set IGNORE_VEHICLE_ID=YES --set PERCENT_RANDOM_IMPEDANCE={noise}");
            cells(&route("chicago/day/Model.ctl", &options).rows("out/trips.csv"), "status arrive generalised_cost")
        });
        assert!(by_kernel.iter().filter(|trip| trip.starts_with("ok")).count() > 45_000);
        assert!(by_kernel == by_table && !by_kernel.iter().any(|trip| trip.starts_with("search_limit")));
    }
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn dense_feeds_board_no_more_often_than_they_must() {
    for (feed, date, least) in [("kuopio", "2017-02-14", "1.95"), ("nyc-subway", "2018-08-30", "2.09")] {
        let folder = Folder::new();
        let [gtfs, trips] = ["gtfs.zip", "trips.csv"].map(|name| data(&format!("gtfs/{feed}/{name}")));
        folder.ok(&format!("route --gtfs '{}' --date {date} --trips '{}' --out out", gtfs.display(), trips.display()));
        let planned = folder.rows("out/trips.csv").iter().filter(|trip| trip["status"] == "ok").count();
        let boardings = folder.rows("out/legs.csv").iter().filter(|leg| !leg["trip_id"].is_empty()).count();
        assert_eq!(format!("{:.2}", boardings as f64 / planned as f64), least, "{feed}");
    }
}

/// By traveller and trip: the fields of each leg.
fn plans(text: &str) -> BTreeMap<(i64, i64), Vec<Vec<i64>>> {
    let mut trips = BTreeMap::<_, Vec<_>>::new();
    for leg in text.replace('\r', "").split("\n\n").filter(|leg| !leg.trim().is_empty()) {
        let fields: Vec<i64> = leg.split_whitespace().map(|field| field.parse().unwrap()).collect();
        assert_eq!(fields.len() as i64, 17 + fields[16], "{leg}");
        trips.entry((fields[0], fields[2])).or_default().push(fields);
    }
    trips
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn sioux_falls_agrees_with_transims_but_where_it_is_quicker() {
    let ours = plans(&route("siouxfalls/day/Router.ctl", "").read("out/Plan.txt"));
    let theirs = plans(&std::fs::read_to_string(data("siouxfalls/day/Transims_Plan.txt")).unwrap());
    assert!(ours.keys().eq(theirs.keys()));
    let ends = |legs: &[Vec<i64>]| {
        legs.iter().map(|leg| [leg[5], leg[6], leg[7], leg[8], leg[14], leg[15]]).collect::<Vec<_>>()
    };
    let mut alike = 0;
    let mut later = 0;
    for (ours, theirs) in ours.values().zip(theirs.values()) {
        let [our_end, their_end] = [ours, theirs].map(|legs| legs.last().map(|leg| leg[4] + leg[9]).unwrap());
        alike += usize::from(ends(ours) == ends(theirs) && (our_end - their_end).abs() <= 2);
        later += usize::from(our_end > their_end + 2);
    }
    println!("{alike} of {} trips and activities are alike, and {later} end later", ours.len());
    assert!(alike > ours.len() * 9 / 10 && later <= ours.len() / 500);
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn sioux_falls_runs_in_the_1999_dialect() {
    let trips = route("siouxfalls-v3/day/Router.cfg", "").rows("out/trips.csv");
    assert!(trips.len() > 700 && trips.iter().all(|trip| trip["status"] == "ok"));
}

/// Requires each ride of a run to be in its feed, and gives their number.
fn check_rides(folder: &Folder, feeds: &[PathBuf], date: &str) -> usize {
    let timetables: HashMap<_, _> =
        feeds.iter().map(|feed| (feed.file_stem().unwrap().to_str().unwrap(), Timetable::read(feed, date))).collect();
    let rides = folder.rows("out/legs.csv").into_iter().filter(|leg| !leg["trip_id"].is_empty());
    rides.inspect(|leg| assert!(timetables[leg["feed"].as_str()].has(leg), "{leg:?}")).count()
}

/// Plans 10,000 diaries within a box of longitudes and latitudes.
fn city(map: &str, feeds: &[&str], date: &str, [west, south, east, north]: [f64; 4], modes: &[(&str, &str)]) {
    let folder = Folder::new();
    let mut dice = Dice::new(5);
    let feeds = feeds.iter().map(|feed| data(feed)).collect::<Vec<_>>();
    let mut diaries = "household,person,type,lat,lon,start,end,mode\n".to_owned();
    for household in 0..10_000 {
        let mut between = |low: f64, high: f64| low + (high - low) * dice.below(100_000) as f64 / 1e5;
        let [home, work] = [(); 2].map(|()| format!("{:.6},{:.6}", between(south, north), between(west, east)));
        let (out, back) = dice.pick(modes);
        let leave = dice.below(12 * 3600);
        diaries += &format!(
            "h{household},1,home,{home},,{leave},\nh{household},1,work,{work},{},{},{out}\n",
            leave + 3600,
            leave + 9 * 3600
        );
        diaries += &format!("h{household},1,home,{home},{},,{back}\n", leave + 10 * 3600);
    }
    let sources: String = feeds.iter().map(|feed| format!(" --gtfs '{}'", feed.display())).collect();
    let route = format!("route --osm '{}' {sources} --date {date} --activities diaries.csv", data(map).display());
    folder.write("diaries.csv", diaries).ok(&format!("{route} --out out"));
    let trips = folder.rows("out/trips.csv");
    assert!(trips.len() == 20_000 && trips.iter().filter(|trip| trip["status"] == "ok").count() > 19_500);
    assert!(check_rides(&folder, &feeds, date) > 5000);
    // A tie on the way out may leave the car in another lot, so only there do the ways back not compare.
    folder.ok(&format!("{route} --out sample --search reference --shard 1/40"));
    let comparable = |trips: Vec<Row>| {
        cells(
            &trips.into_iter().filter(|trip| trip["mode"] != "ParkAndRideBack").collect::<Vec<_>>(),
            "household trip status arrive",
        )
    };
    let whole: std::collections::HashSet<_> = comparable(trips).into_iter().collect();
    for trip in comparable(folder.rows("sample/trips.csv")).iter() {
        assert!(whole.contains(trip), "{trip}");
    }
}

const MIXED: [(&str, &str); 8] = [
    ("Drive", "Drive"),
    ("Drive", "Drive"),
    ("Transit", "Transit"),
    ("Transit", "KissAndRideBack"),
    ("w+(t+w+)?t+w+", "3"),
    ("Walk", "Walk"),
    ("Bike", "Bike"),
    ("ParkAndRide", "ParkAndRideBack"),
];

#[test]
#[ignore = "needs MODEC_DATA"]
fn milan() {
    city("milan/milan.osm.pbf", &["milan/gtfs.zip"], "2014-10-28", [9.11, 45.42, 9.26, 45.53], &MIXED);
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn porto_alegre() {
    let feeds = ["porto-alegre/poa_eptc.zip", "porto-alegre/poa_trensurb.zip"];
    city("porto-alegre/poa.osm.pbf", &feeds, "2019-05-14", [-51.23, -30.08, -51.15, -30.02], &MIXED[..7]);
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn every_feed_routes_between_its_own_stops() {
    for (feed, date) in [
        ("amazon-shuttle/gtfs", "2017-08-02"),
        ("berlin-subset/gtfs.zip", "2021-03-04"),
        ("cairns/gtfs.zip", "2014-09-10"),
        ("caltrain-nested/gtfs.zip", "2018-07-19"),
        ("region-nord/gtfs", "2019-01-16"),
        ("sample-bom/gtfs.zip", "2008-12-31"),
    ] {
        let folder = Folder::new();
        let feed = data(&format!("gtfs/{feed}"));
        let mut dice = Dice::new(3);
        let stops = rides::table(&feed, "stops.txt").into_iter();
        let points: HashMap<_, _> =
            stops.map(|stop| (stop["stop_id"].clone(), format!("{},{}", stop["stop_lat"], stop["stop_lon"]))).collect();
        let timetable = Timetable::read(&feed, date);
        let mut calls: Vec<&Row> =
            timetable.calls.values().flatten().filter(|call| timetable.runs_today(&call["trip_id"])).collect();
        calls.sort();
        let trips = (0..300).map(|id| {
            let from = dice.pick(&calls);
            let to = dice.pick(&timetable.calls[&from["trip_id"]]);
            format!("{id},{},{},{},Transit\n", points[&from["stop_id"]], points[&to["stop_id"]], dice.below(14 * 3600))
        });
        folder.write(
            "trips.csv",
            format!("id,from_lat,from_lon,to_lat,to_lon,depart,mode\n{}", trips.collect::<String>()),
        );
        let arrivals = |search: &str| {
            folder.ok(&format!(
                "route --gtfs '{}' --date {date} --trips trips.csv --out out --search {search}",
                feed.display()
            ));
            cells(&folder.rows("out/trips.csv"), "status arrive")
        };
        assert_eq!(arrivals("reference"), arrivals("auto"));
        assert!(check_rides(&folder, std::slice::from_ref(&feed), date) > 100, "{}", feed.display());
    }
}
