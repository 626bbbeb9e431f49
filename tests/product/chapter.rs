//! The Route Planner chapter: its worked examples, its trip requests and its four anomalies.

use crate::support::corridor::{Activity, corridor};
use crate::support::{Folder, assert_has, cells, nodes};

/// Arcs are written `from,to,label,time[,slope]`, with spaces between them.
fn solve(arcs: &str, query: &str) -> serde_json::Value {
    let folder = Folder::new();
    folder.write("arcs.csv", format!("from,to,label,time,slope\n{}", arcs.replace(' ', "\n")));
    let answer = folder.path(&format!("--arcs arcs.csv {query}"));
    assert_eq!(answer["arrive"], folder.path(&format!("--arcs arcs.csv {query} --search reference"))["arrive"]);
    answer
}

const COMMUTE_WALKS: &str = "H,W,w,10800 H,PH,w,5 PW,W,w,9 H,S1,w,60 S1,A1,w,3 S1,B1,w,3 A2,S2,w,4 B2,S2,w,4 S2,W,w,60";

#[test]
fn figure_5_25() {
    let answer = solve("1,2,a,1 1,3,a,4 2,3,a,2 2,4,a,3 3,4,a,2", "--from 1 --to 4 --depart 0 --mode .*");
    assert_eq!((nodes(&answer).as_str(), answer["arrive"].as_u64()), ("1 2 4", Some(4)));
}

#[test]
fn examples_5_8_1_1_and_5_8_2_2() {
    let arcs = format!("{COMMUTE_WALKS} PH,R1,c,600 R1,R2,c,179 R2,PW,c,345 A1,A2,b,1737 B1,B2,b,2821");
    for (mode, word, arrive) in
        [(".*", "wcccw", 29_938), ("w+c+w+|w+b+w+", "wcccw", 29_938), ("w+b+w+", "wwbww", 30_664), ("w+", "w", 39_600)]
    {
        let answer = solve(&arcs, &format!("--from H --to W --depart 28800 --mode {mode}"));
        assert_eq!((answer["word"].as_str(), answer["arrive"].as_u64()), (Some(word), Some(arrive)));
    }
}

#[test]
fn example_5_9_from_arcs() {
    let arcs =
        format!("{COMMUTE_WALKS} PH,R1,c,460,0.013 R1,R2,c,460,0.013 R2,PW,c,384 A1,A2,b,900,0.05 B1,B2,b,915,0.04");
    let answer = solve(&arcs, "--from H --to W --depart 8:00 --deadline 31800 --mode w+c+w+|w+b+w+");
    let starts: Vec<_> = answer["legs"].as_array().unwrap().iter().map(|leg| leg["depart"].as_u64().unwrap()).collect();
    assert_eq!((answer["arrive"].as_u64(), starts), (Some(30_877), vec![28_800, 28_805, 30_868]));
}

#[test]
fn appendix_example_2_is_not_fifo() {
    let arcs = "1,2,a,2 1,3,a,2 2,4,b,1 2,3,b,1 3,4,c,7,-2";
    let query = "--from 1 --to 4 --depart 0 --mode abc|ac";
    let answer = solve(arcs, query);
    assert_eq!((nodes(&answer).as_str(), answer["arrive"].as_u64()), ("1 2 3 4", Some(4)));
    assert_eq!(solve(arcs, &format!("{query} --deadline 3"))["found"], false);
}

#[test]
fn appendix_example_3() {
    let arcs = "1,2,a,2 1,3,a,5 2,3,b,2 2,4,b,3 3,5,c,1 3,4,d,4 4,5,c,2 5,6,d,3 4,6,e,1";
    let answer = solve(arcs, "--from 1 --to 6 --depart 0 --mode abcd|abde");
    assert_eq!((nodes(&answer).as_str(), answer["arrive"].as_u64()), ("1 2 3 5 6", Some(8)));
}

#[test]
fn appendix_remarks_1_and_2() {
    let status = |word: &str| Folder::new().run(&format!("compile abce|adcf --test {word}")).status;
    assert_eq!(["abce", "adcf", "abcf", "adce"].map(status), [0, 0, 1, 1].map(Some));
    assert_eq!(
        nodes(&solve("1,2,a,1 2,3,a,1 3,4,a,1 4,1,a,1", "--from 1 --to 2 --depart 0 --mode aaaaa")),
        "1 2 3 4 1 2"
    );
}

/// Section 5.9's street. Its sloping travel times are fitted to observations.
fn commute() -> Folder {
    let folder = Folder::new();
    let observed = |link: u32, time: u32| format!("{link},0,{time},{}\n", 460.0 + 0.013 * f64::from(time));
    let observations =
        [1, 2].map(|link| [28_800, 29_600, 29_700, 30_500].map(|time| observed(link, time)).concat()).concat();
    let walks = [(845_654, 735_654, 5), (833_503, 7_335_034, 9), (853_676, 7_335_034, 20)];
    let walks = walks.map(|(place, lot, time)| {
        format!("{place} ACTIVITY {lot} PARKING {time}\n{lot} PARKING {place} ACTIVITY {time}\n")
    });
    folder
        .write("node", "ID EASTING NORTHING\n1 0 0\n55654 3840 0\n35653 7680 0\n4 11520 0\n")
        .write("link", "ID NODEA NODEB LENGTH PERMLANESA PERMLANESB FREESPDA FREESPDB\n1 1 55654 3840 1 1 10 10\n2 55654 35653 3840 1 1 10 10\n3 35653 4 3840 1 1 10 10\n")
        .write("location", "ID LINK NODE OFFSET\n845654 1 1 0\n833503 3 4 0\n853676 3 4 0\n")
        .write("parking", "ID LINK NODE OFFSET\n735654 1 1 0\n7335034 3 4 0\n")
        .write("process", format!("FROMID FROMTYPE TOID TOTYPE DELAY\n{}", walks.concat()))
        .write("delays", format!("link,dir,time,travel_time\n{observations}"))
        .write("vehicle", "13092 13217 735654 1\n13092 13218 735654 1\n")
        .write("map", "1 w\n2 w+c+w+|w+b+w+\n")
        .write(
            "router.cfg",
            "NET_NODE_TABLE node\nNET_LINK_TABLE link\nNET_ACTIVITY_LOCATION_TABLE location\nNET_PARKING_TABLE parking\n\
             NET_PROCESS_LINK_TABLE process\nROUTER_LINK_DELAY_FILE delays\nVEHICLE_FILE vehicle\nMODE_MAP_FILE map\nPLAN-FILE plans\n",
        );
    folder
}

#[test]
fn example_5_9_field_for_field() {
    let folder = commute();
    folder.write("trips", "HHOLD PERSON TRIP MODE VEHICLE START ORIGIN ARRIVE DESTINATION\n13092 13300 1 2 13217 8:00 845654 8:50 833503\n");
    folder.ok("route router.cfg --set TRIP_FILE=trips");
    assert_eq!(
        folder.plan_legs("plans"),
        [
            "13300 0 1 1 / 28800 845654 1 735654 2 / 5 31800 1 0 0 / 0 2 / 0",
            "13300 0 1 2 / 28805 735654 2 7335034 2 / 2063 31800 1 0 0 / 1 0 / 4 / 13217 0 / 55654 35653",
            "13300 0 1 3 / 30868 7335034 2 833503 1 / 9 31800 1 0 0 / 0 2 / 0",
        ]
    );
}

#[test]
fn table_5_1_gives_the_requests_of_table_5_2() {
    let folder = commute();
    let table = "HHID|PERID|ACTNO|ACTTYP|PRIORITY|St Time|End T|Dur Tim|Mode|VEHid|N Loc|Location|N Others|OthersID
        13092|13300|1|0|9|0-0|7.0833-8.5833|7.0833-8.5833|1|-1|1|845654|0|-
        13092|13300|2|1|9|7.5833-8.0833|14.75-15.25|6.9167-7.4167|2|13217|1|833503|0|-
        13092|13300|3|0|9|14.75-16.25|24-24|7.75-9.25|2|13217|1|845654|0|-
        13092|13301|1|0|9|0-0|8.25-9.75|8.25-9.75|1|-1|1|845654|0|-
        13092|13301|2|1|9|9.1667-9.6667|16.25-16.75|6.8333-7.333|2|13218|1|853676|0|-
        13092|13301|3|0|9|16.25-17.75|24-24|6.25-7.75|2|13218|1|845654|0|-";
    // The traveller and trip, the bounds of the departure, the longest that the trip may take, and where it leads.
    let requests = [
        ([13_300, 2], 25_500..=30_900, 3600, 833_503),
        ([13_300, 4], 53_100..=54_900, 5400, 845_654),
        ([13_301, 2], 29_700..=35_100, 5100, 853_676),
        ([13_301, 4], 58_500..=60_300, 5400, 845_654),
    ];
    let mut departures = Vec::new();
    for (separator, seed) in [("\t", 1), (" ", 1), ("\t", 2)] {
        folder
            .write("day", table.replace('|', separator))
            .ok(&format!("route router.cfg --set ACTIVITY_FILE=day --set ROUTER_SEED={seed}"));
        let legs = folder.plan_legs("plans");
        let legs: Vec<Vec<u32>> =
            legs.iter().map(|leg| leg.split(' ').filter_map(|field| field.parse().ok()).collect()).collect();
        let activities: Vec<_> = legs.iter().filter(|leg| leg[15] == 4).map(|leg| leg[2]).collect();
        assert_eq!(activities, [1, 3, 5, 1, 3, 5]);
        for (who, bounds, allowance, destination) in requests.clone() {
            let trip: Vec<_> = legs.iter().filter(|leg| [leg[0], leg[2]] == who).collect();
            assert!(bounds.contains(&trip[0][4]), "{trip:?}");
            assert_eq!((trip[0][10] - trip[0][4], trip[2][7]), (allowance, destination));
        }
        departures.push(cells(&folder.rows("trips.csv"), "depart"));
    }
    assert!(departures[0] == departures[1] && departures[0] != departures[2], "{departures:?}");
}

const HOME: Activity = (1, [0, 0], [28_800; 2], "1 -1 1 1 0");

#[test]
fn no_path_ends_the_travellers_day() {
    let folder = corridor();
    // The walk takes 3000 s, and the bounds allow 2999.
    folder.write_day(&[
        HOME,
        (1, [29_000, 31_799], [40_000; 2], "1 -1 1 4 0"),
        (1, [40_000, 50_000], [86_400; 2], "1 -1 1 1 0"),
    ]);
    assert_has(
        &folder.ok("route 1999.cfg --out out").err,
        "No path found for activity 9 1 2 between 1 (ActLoc) and 4 (ActLoc), mode w departing 28800",
    );
    assert_eq!(folder.read("out/problem.txt"), "9 1 2 -1 -1 1 6 1 1 4 1 w 28800\n");
    assert_eq!(cells(&folder.rows("out/trips.csv"), "status"), ["late", "skipped"]);
    assert_eq!(folder.plan_legs("out/plan.txt"), ["1 0 1 1 / 0 1 1 1 1 / 28800 28800 1 0 0 / 0 4 / 0"]);
}

#[test]
fn an_invalid_time_is_still_planned() {
    let folder = corridor();
    folder.write_day(&[HOME, (1, [30_000, 31_000], [86_400; 2], "2 1 1 4 0")]);
    assert_has(
        &folder.ok("route 1999.cfg --out out").err,
        "Start of activity at time 29120 but Start Time bound is (30000, 31000)",
    );
    assert_eq!(folder.read("out/problem.txt"), "9 1 2 2 1 2 4 0 30000 31000 29120\n");
    assert_eq!(cells(&folder.rows("out/trips.csv"), "status arrive"), ["ok 29120"]);
    assert_eq!(folder.ok("route 1999.cfg --out out --set ROUTER_MESSAGE_LEVEL=0").err, "");
}

#[test]
fn a_ride_that_the_driver_never_makes_is_an_invalid_shared_ride() {
    let folder = corridor();
    folder.write_day(&[
        HOME,
        (2, [0, 0], [28_800; 2], "1 -1 1 1 0"),
        (2, [29_000, 30_000], [86_400; 2], "2 -1 1 4 1 1"),
    ]);
    assert_has(&folder.ok("route 1999.cfg --out out").err, "does not match any of the driver's activities");
    assert_eq!(folder.read("out/problem.txt"), "9 2 3 -1 -1 3 0\n");
}

#[test]
fn a_driver_who_is_late_makes_an_invalid_shared_ride_time() {
    let folder = corridor();
    let passenger = [(2, [0, 0], [27_000; 2], "1 -1 1 1 0"), (2, [27_000, 28_000], [40_000; 2], "2 -1 1 4 1 1")];
    folder
        .write_day(&[HOME, (1, [29_000, 30_000], [86_400; 2], "2 1 1 4 1 2"), passenger[0], passenger[1]])
        .ok("route 1999.cfg --out out");
    assert_has(&folder.read("out/problem.txt"), "9 2 4 2 1 4 3 29120 28000 40000\n");
    assert_eq!(cells(&folder.rows("out/trips.csv"), "person status arrive"), ["1 ok 29120", "2 ok 29120"]);
}
