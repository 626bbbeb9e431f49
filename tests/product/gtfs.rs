//! GTFS feeds alone, from stop to stop.

use std::io::Write;

use crate::support::{Folder, assert_has};

pub const TRANSFERS: &str = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id,to_trip_id\n";

pub fn feed(trips: &[&str]) -> Folder {
    let folder = Folder::new();
    folder.write_feed("feed", trips);
    folder
}

/// `question` is two stops and a time. Each ride is given as its trip, with when it leaves and arrives.
#[track_caller]
pub fn rides_on(folder: &Folder, sources: &str, question: &str) -> String {
    let [from, to, depart] = question.split(' ').collect::<Vec<_>>()[..] else { panic!("{question}") };
    let query = format!("{sources} --from stop:{from} --to stop:{to} --depart {depart} --mode Transit");
    let answer = folder.path(&query);
    assert_eq!(answer["arrive"].as_u64(), folder.arrival(&format!("{query} --search reference")));
    let clock = |time: &serde_json::Value| {
        time.as_u64().map(|seconds| format!("{}:{:02}", seconds / 3600, seconds / 60 % 60)).unwrap()
    };
    let legs = answer["legs"].as_array().into_iter().flatten();
    let rides = legs.filter_map(|leg| {
        Some(format!("{} {}-{}", leg["trip_id"].as_str()?, clock(&leg["depart"]), clock(&leg["arrive"])))
    });
    rides.collect::<Vec<_>>().join(", ")
}

#[track_caller]
pub fn rides(folder: &Folder, question: &str) -> String {
    rides_on(folder, "--gtfs feed --date 2024-03-05", question)
}

#[test]
fn yesterdays_late_trip_is_there_after_midnight() {
    let folder = feed(&["owl: A 23:50, B 25:30, C 25:40"]);
    assert_eq!([rides(&folder, "B C 1:00"), rides(&folder, "A C 1:00")], ["owl 1:30-1:40", "owl 23:50-25:40"]);
    // Saturday has only Friday's, and Monday none of Sunday's.
    assert_eq!(rides_on(&folder, "--gtfs feed --date 2024-03-09", "B C 1:00"), "owl 1:30-1:40");
    assert_eq!(rides_on(&folder, "--gtfs feed --date 2024-03-04", "B C 1:00"), "owl 25:30-25:40");
}

#[test]
fn either_calendar_or_both_decide_the_day() {
    let folder = feed(&["t: A 8:00, B 8:10"]);
    let on = |date: &str| format!("check --gtfs feed --date {date}");
    folder
        .refuses(&on("2024-03-10"), "no service on 2024-03-10, a Sunday; the feed runs from 2024-03-01 to 2024-03-31");
    folder.refuses("check --gtfs feed", "choose a day with --date; the feed runs from 2024-03-01");
    folder.refuses(&on("2024-02-30"), "expected a date");
    folder
        .write("feed/calendar_dates.txt", "service_id,date,exception_type\nweek,20240310,1\nweek,20240305,2\n")
        .ok(&on("2024-03-10"));
    folder.refuses(&on("2024-03-05"), "no service on 2024-03-05");
    std::fs::remove_file(folder.join("feed/calendar.txt")).unwrap();
    folder.ok(&on("2024-03-10"));
    folder.refuses(&on("2024-03-06"), "the feed runs from 2024-03-10 to 2024-03-10");
}

#[test]
fn frequencies_repeat_a_trip_until_their_end() {
    let folder = feed(&["t: A 0:00, B 0:07"]);
    for exact in ["", "0", "1"] {
        folder.write(
            "feed/frequencies.txt",
            format!("trip_id,start_time,end_time,headway_secs,exact_times\nt,8:00:00,9:00:00,1200,{exact}\n"),
        );
        assert_eq!(
            ["0:00", "8:21", "8:41"].map(|time| rides(&folder, &format!("A B {time}"))),
            ["t 8:00-8:07", "t 8:40-8:47", ""]
        );
    }
    folder
        .append("feed/frequencies.txt", "t,10:00:00,700:00:00,1,\n")
        .refuses("check --gtfs feed --date 2024-03-05", "frequencies.txt:3: trip `t` expands past the limit");
}

#[test]
fn an_endless_period_is_refused_and_a_mistyped_one_skipped() {
    let folder = feed(&["t: A 0:00, B 0:07", "u: A 9:00, B 9:07"]);
    let period = |end: &str| format!("trip_id,start_time,end_time,headway_secs\nt,8:00:00,{end},1200\n");
    let check = "check --gtfs feed --date 2024-03-05";
    for end in ["9999:00:00", "999999999999:00:00", "1e9"] {
        folder.write("feed/frequencies.txt", period(end)).refuses(check, "frequencies.txt:2");
    }
    for end in ["9:00:xx", "morning:00:00", "7:00:00", "900:00:00", "1900:00:00"] {
        assert_has(&folder.write("feed/frequencies.txt", period(end)).ok(check).err, "a faulty period or headway");
        assert_eq!(rides(&folder, "A B 0:00"), "u 9:00-9:07");
    }
}

#[test]
fn blank_times_are_filled_in_by_distance() {
    let folder = feed(&["t: A 8:00, B, C, D 8:40, E"]);
    assert_eq!([rides(&folder, "B C 7:00"), rides(&folder, "D E 7:00")], ["t 8:10-8:30", ""]);
    assert_has(
        &folder.ok("check --gtfs feed --date 2024-03-05").err,
        "1 with no time, before its trip's first time or after its last, such as line 6",
    );
}

#[test]
fn dwells_loops_and_overtaking() {
    let dwell = feed(&["t: A 8:00, B 8:10-8:15, C 8:20"]);
    assert_eq!([rides(&dwell, "A B 8:00"), rides(&dwell, "B C 8:13")], ["t 8:00-8:10", "t 8:15-8:20"]);
    let round = feed(&["t: A 8:00, B 8:10, C 8:20, B 8:30, D 8:40"]);
    assert_eq!([rides(&round, "C B 8:00"), rides(&round, "B D 8:15")], ["t 8:20-8:30", "t 8:30-8:40"]);
    let overtaking = feed(&["slow: A 8:00, B 8:20, C 9:00", "fast: A 8:05, B 8:15, C 8:30"]);
    assert_eq!(rides(&overtaking, "A C 7:55"), "fast 8:05-8:30");
}

#[test]
fn nobody_boards_or_alights_where_the_feed_forbids_it() {
    let folder = feed(&["t: A 8:00, B 8:10 1 0, C 8:20 0 1, D 8:30"]);
    assert_eq!(
        ["A B", "B D", "A C", "C D"].map(|ends| rides(&folder, &format!("{ends} 7:00"))),
        ["t 8:00-8:10", "", "", "t 8:20-8:30"]
    );
}

#[test]
fn transfers_have_minimum_times_and_bans() {
    let folder =
        feed(&["in: A 8:00, B 8:10, E 9:30", "tight: B 8:11, C 8:20", "next: B 8:20, C 8:30", "far: D 8:13, C 8:15"]);
    for (rules, onward) in [
        ("", "in 8:00-8:10, tight 8:11-8:20"),
        ("B,B,2,120,,", "in 8:00-8:10, next 8:20-8:30"),
        ("B,B,3,,,", ""),
        ("B,B,3,,in,tight", "in 8:00-8:10, next 8:20-8:30"),
        ("B,B,3,,,\nB,B,1,,in,tight", "in 8:00-8:10, tight 8:11-8:20"),
        ("B,D,2,180,,", "in 8:00-8:10, far 8:13-8:15"),
        ("B,D,2,180,in,far", "in 8:00-8:10, far 8:13-8:15"),
        ("B,D,1,,in,next", "in 8:00-8:10, tight 8:11-8:20"),
        ("B,B,2,120,,\nB,B,4,,in,tight", "in 8:00-8:10, tight 8:11-8:20"),
        ("B,D,2,181,,", "in 8:00-8:10, tight 8:11-8:20"),
    ] {
        assert_eq!(
            rides(folder.write("feed/transfers.txt", format!("{TRANSFERS}{rules}")), "A C 7:00"),
            onward,
            "{rules}"
        );
    }
    // Staying aboard is no transfer, and nor is setting out.
    folder.write("feed/transfers.txt", format!("{TRANSFERS}B,B,3,,,"));
    assert_eq!([rides(&folder, "A E 7:00"), rides(&folder, "B C 8:11")], ["in 8:00-9:30", "tight 8:11-8:20"]);
}

#[test]
fn a_station_stands_for_its_platforms() {
    let folder = feed(&["in: A 8:00, P1 8:10", "soon: P2 8:15, C 8:20", "later: P2 8:25, C 8:30"]);
    folder.append(
        "feed/stops.txt",
        "S,Cross,0.02,0.02,1,\nP1,Cross 1,0.02,0.019,0,S\nP2,Cross 2,0.02,0.0215,0,S\nN,,,,3,S\n",
    );
    assert_eq!(
        [rides(&folder, "A C 7:00"), rides(&folder, "S C 8:15"), rides(&folder, "A S 7:00")],
        ["in 8:00-8:10, soon 8:15-8:20", "soon 8:15-8:20", "in 8:00-8:10"]
    );
    folder.write("feed/transfers.txt", format!("{TRANSFERS}S,S,2,600,,"));
    assert_eq!(rides(&folder, "A C 7:00"), "in 8:00-8:10, later 8:25-8:30");
}

#[test]
fn route_types_have_their_letters() {
    let folder = feed(&["t: A 8:00, B 8:10"]);
    let letter = |kind: u32| {
        folder.write("feed/routes.txt", format!("route_id,route_type\nR,{kind}\n"));
        folder.path("--gtfs feed --date 2024-03-05 --from stop:A --to stop:B --depart 0 --mode Transit")["word"]
            .as_str()
            .unwrap()[1..2]
            .to_owned()
    };
    assert_eq!(
        [0, 1, 2, 3, 4, 7, 11, 109, 200, 401, 715, 800, 900, 1200, 1300].map(letter).concat(),
        "spgbfoygbpbysfo"
    );
}

#[test]
fn broken_trips_are_skipped_and_counted() {
    let folder = feed(&[
        "back: A 7:30, B 7:20",
        "lost: A 7:30, Z 7:35, B 7:40",
        "lone: A 7:30",
        "odd: A 7:30, B soon",
        "good: A 8:00, B 8:10",
    ]);
    assert_eq!(rides(&folder, "A B 7:00"), "good 8:00-8:10");
    let said = folder.ok("check --gtfs feed --date 2024-03-05").err;
    assert_has(&said, "feed: skipped 4 broken trips");
    assert_has(&said, "1 with times that run backwards, such as trip `back` (stop_times.txt:3)");
}

#[test]
fn feeds_may_share_ids() {
    let folder = feed(&["t: A 8:00, B 8:10"]);
    // The other feed's A is this one's B, and its B is far to the north.
    folder
        .write_feed("other", &["t: A 8:15, B 8:25"])
        .write("other/stops.txt", "stop_id,stop_lat,stop_lon\nA,0.0011,0.009\nB,0.05,0.009\n");
    let sources = "--gtfs feed --gtfs other --date 2024-03-05";
    assert_eq!(rides_on(&folder, sources, "feed:A other:B 7:00"), "t 8:00-8:10, t 8:15-8:25");
    folder.refuses(
        &format!("path {sources} --from stop:A --to stop:C --depart 0 --mode Transit"),
        "write `stop:feed:A` or `stop:other:A`",
    );
}

#[test]
fn a_zip_may_nest_its_files_but_not_unpack_without_end() {
    let folder = feed(&["t: A 8:00, B 8:10"]);
    let pack = |name: &str, padding_mebibytes: usize| {
        let mut zip = zip::ZipWriter::new(std::fs::File::create(folder.join(name)).unwrap());
        for (file, bytes) in folder.files("feed") {
            zip.start_file(format!("some/where/{file}"), zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(&bytes).unwrap();
            zip.write_all(&vec![b'\n'; if file == "stops.txt" { padding_mebibytes << 20 } else { 0 }]).unwrap();
        }
        zip.finish().unwrap();
    };
    pack("nested.zip", 0);
    assert_eq!(rides_on(&folder, "--gtfs nested.zip --date 2024-03-05", "A B 7:00"), "t 8:00-8:10");
    pack("bomb.zip", 70);
    folder.refuses("check --gtfs bomb.zip --date 2024-03-05", "bomb.zip/stops.txt: it unpacks to 70 MiB: the limit is");
}

#[test]
fn a_walk_by_way_of_the_origin_counts_in_every_search() {
    // The only way that has a ride goes to B, and back on foot past the origin and W.
    let folder = feed(&["t: A 8:00, B 8:10", "w: W 6:00, E 6:10"]);
    folder.append("feed/stops.txt", "W,West,0.001,-0.007,,\n");
    let query = "--gtfs feed --date 2024-03-05 --from 0.001,0.001 --to 0.001,-0.015 --depart 7:00 --mode Transit";
    assert_eq!(
        ["auto", "reference"].map(|search| folder.arrival(&format!("{query} --search {search}"))),
        [Some(31_452); 2]
    );
}

#[test]
fn ids_are_kept_as_written_and_still_found_after_a_spreadsheet() {
    let folder = feed(&["5: A 8:00, B 8:10", "5.0: A 9:00, B 9:10", "6.0: A 10:00, B 10:10"]);
    folder.edit("feed/trips.txt", "6.0", "6");
    assert_eq!(
        ["8:00", "9:00", "10:00"].map(|time| rides(&folder, &format!("A B {time}"))),
        ["5 8:00-8:10", "5.0 9:00-9:10", "6 10:00-10:10"]
    );
}

#[test]
fn stray_and_overlong_rows_are_counted() {
    let folder = feed(&["t: A 8:00, B 8:10", "u: A 9:00, B 9:10"]);
    folder
        .append("feed/stop_times.txt", "u,9:20,9:20,C,3,,,extra\n")
        .write("feed/frequencies.txt", "trip_id,start_time,end_time,headway_secs\nv,8:00,9:00,60\n");
    let said = folder.ok("check --gtfs feed --date 2024-03-05").err;
    assert_has(&said, "1 with a row that has more cells than the header, such as trip `u`");
    assert_has(&said, "frequencies.txt: skipped 1 row");
}
