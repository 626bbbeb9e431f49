//! Staying aboard, stations, clocks and fares.

use crate::gtfs::{TRANSFERS, feed, rides, rides_on};
use crate::support::{Folder, assert_has};

const FEED: &str = "--gtfs feed --date 2024-03-05";

/// The arrival and the cents of a trip that leaves at 7:59. `question` is two stops.
#[track_caller]
fn answer(folder: &Folder, question: &str, mode: &str) -> Option<(u64, u64)> {
    let (from, to) = question.split_once(' ').unwrap();
    let query = format!("{FEED} --from stop:{from} --to stop:{to} --depart 7:59 --mode '{mode}'");
    let [fast, reference] = ["auto", "reference"].map(|search| {
        let answer = folder.path(&format!("{query} --search {search}"));
        Some((
            answer["arrive"].as_u64()?,
            answer["legs"].as_array()?.iter().filter_map(|leg| leg["cost"].as_u64()).sum(),
        ))
    });
    assert_eq!(fast, reference);
    fast
}

fn with_column(folder: &Folder, file: &str, name: &str, cells: &[&str]) {
    let file = format!("feed/{file}.txt");
    let added = [name].into_iter().chain(cells.iter().copied()).chain(std::iter::repeat(""));
    folder.write(
        &file,
        folder.read(&file).lines().zip(added).map(|(line, cell)| format!("{line},{cell}\n")).collect::<String>(),
    );
}

#[test]
fn staying_aboard_is_no_transfer() {
    let folder = feed(&["t: A 8:00, B 8:10", "u: B 8:15, C 8:30"]);
    let direct = || answer(&folder, "A C", "Transit with {max transfers: 0}").map(|(arrival, _)| arrival);
    assert_eq!(direct(), None);
    folder.write("feed/transfers.txt", format!("{TRANSFERS},,4,,t,u\n"));
    assert_eq!(direct(), Some(30_600));
    with_column(&folder, "trips", "block_id", &["7", "7"]);
    folder.edit("feed/transfers.txt", ",4,", ",5,");
    assert_eq!(direct(), None);
    folder.write("feed/transfers.txt", TRANSFERS);
    assert_eq!((direct(), rides(&folder, "A C 7:00").as_str()), (Some(30_600), "t 8:00-8:15, u 8:15-8:30"));
}

#[test]
fn a_timed_transfer_waits_for_its_riders_and_for_no_walker() {
    let folder = feed(&["t: A 8:00, B 8:10", "u: C 8:11, D 8:30"]);
    folder.write("feed/transfers.txt", format!("{TRANSFERS}B,C,1,,,\n"));
    assert_eq!([rides(&folder, "A D 8:00"), rides(&folder, "B D 8:09")], ["t 8:00-8:10, u 8:11-8:30", ""]);
}

#[test]
fn pathways_have_their_own_times_and_directions() {
    let folder = feed(&["t: A 8:00, P 8:10", "u: Q 8:13, D 8:30", "v: Q 8:20, D 8:40"]);
    folder.append("feed/stops.txt", "S,Hub,0.001,0.017,1,\nP,,0.001,0.017,0,S\nQ,,0.001,0.0171,0,S\n");
    let pathway = |row: &str| {
        folder.write(
            "feed/pathways.txt",
            format!("pathway_id,from_stop_id,to_stop_id,pathway_mode,is_bidirectional,traversal_time\n{row}\n"),
        );
        rides(&folder, "A D 8:00")
    };
    assert_eq!(pathway("1,P,Q,1,0,60"), "t 8:00-8:10, u 8:13-8:30");
    assert_eq!(pathway("1,Q,P,1,1,300"), "t 8:00-8:10, v 8:20-8:40");
    assert_eq!(pathway("1,Q,P,1,0,300"), "t 8:00-8:10, v 8:20-8:40");
    folder.write("feed/transfers.txt", format!("{TRANSFERS}P,Q,0,,,\n"));
    assert_eq!(pathway("1,P,Q,1,1,300"), "t 8:00-8:10, v 8:20-8:40");
    pathway("1,P,nowhere,1,1,300");
    assert_has(&folder.ok(&format!("check {FEED}")).err, "pathways.txt:2");
}

#[test]
fn a_feed_alone_joins_stops_as_far_apart_as_asked() {
    let folder = feed(&["t: C 7:40, A 8:00", "u: B 8:15, D 8:30"]);
    assert_eq!(rides(&folder, "C D 7:00"), "");
    assert_eq!(rides_on(&folder, &format!("{FEED} --max-transfer-walk 900"), "C D 7:00"), "t 7:40-8:00, u 8:15-8:30");
}

#[test]
fn the_next_days_runs_are_there_until_28_00() {
    let folder = feed(&["early: A 3:50, B 4:10", "later: B 4:30, C 4:40"]);
    assert_eq!([rides(&folder, "A B 23:00"), rides(&folder, "B C 23:00")], ["early 27:50-28:10", ""]);
}

#[test]
fn the_first_feed_gives_the_clock_and_a_day_may_have_23_hours() {
    let folder = feed(&["owl: A 24:30, B 25:00"]);
    let agency = |zone: &str| format!("agency_name,agency_timezone\nOurs,{zone}\n");
    folder.write("feed/agency.txt", agency("Europe/Rome")).edit("feed/calendar.txt", "1,0,0,", "1,1,1,");
    // On the last of March, times count from 23:00 of the day before.
    assert_eq!(rides_on(&folder, "--gtfs feed --date 2024-03-31", "A B 0:00"), "owl 1:30-2:00");
    folder.write_feed("west", &["t: D 8:00, E 8:10"]).write("west/agency.txt", agency("Europe/London"));
    assert_eq!(rides_on(&folder, &format!("{FEED} --gtfs west"), "west:D west:E 8:00"), "t 9:00-9:10");
    assert_has(&folder.ok("check --gtfs feed --gtfs west --date 2024-03-10").err, "no service on 2024-03-10");
}

#[test]
fn fares_go_by_route_zone_and_the_ticket_that_is_held() {
    let folder = feed(&["fast: A 8:00, C 8:10", "slow: A 8:00, B 8:10, C 8:20", "on: C 8:40, D 8:50"]);
    folder.append("feed/routes.txt", "X,Express,3\n").edit("feed/trips.txt", "R,week,fast", "X,week,fast");
    with_column(&folder, "stops", "zone_id", &["in", "in", "out", "out"]);
    let attributes = "fare_id,price,currency_type,transfers,transfer_duration\n";
    folder
        .write(
            "feed/fare_attributes.txt",
            format!("{attributes}short,1.00,EUR,0,\nlong,2.50,EUR,,3600\nexpress,9,EUR,0,\n"),
        )
        .write(
            "feed/fare_rules.txt",
            "fare_id,route_id,origin_id,destination_id\nshort,R,in,in\nlong,R,,\nexpress,X,,\n",
        );
    let thrifty = "Transit with {per cent: 10s}";
    let paid = |question| answer(&folder, question, thrifty).map(|(_, cents)| cents);
    assert_eq!(["A B", "A C", "A D"].map(paid), [100, 250, 250].map(Some));
    assert_eq!(answer(&folder, "A C", "Transit"), Some((29_400, 900)));
    folder.edit("feed/fare_attributes.txt", "3600", "1800");
    assert_eq!(paid("A D"), Some(500));
}
