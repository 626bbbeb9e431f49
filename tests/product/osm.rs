//! OpenStreetMap's rules as they bear on a route, and snapping.

use crate::support::city::{at, osm};
use crate::support::{Folder, assert_has, nodes};

/// A block with a short side from 12 to 14, a long way round by 32 and 34, and a stub at each end.
const BLOCK: [&str; 3] = [
    "way 2: 12 32 34 14: highway=residential",
    "way 3: 11 12: highway=residential",
    "way 4: 14 15: highway=residential",
];
pub const SHORT_SIDE: &str = "way 1: 12 13 14: highway=residential";

pub fn map(lines: &[&str]) -> Folder {
    let folder = Folder::new();
    folder.write("map.osm", osm(&[&BLOCK, lines].concat()));
    folder
}

fn ask(folder: &Folder, from: &str, to: &str, mode: &str) -> serde_json::Value {
    let query = format!("--osm map.osm --from {from} --to {to} --depart 8:00 --mode {mode}");
    let answer = folder.path(&query);
    assert_eq!(answer["arrive"].as_u64(), folder.arrival(&format!("{query} --search reference")));
    answer
}

/// How many steps of the grid a walker, a cyclist and a driver cover.
pub fn steps(folder: &Folder, from: u32, to: u32) -> [u64; 3] {
    ["Walk", "Bike", "Drive"].map(|mode| {
        let answer = ask(folder, &at(from), &at(to), mode);
        (answer["legs"].as_array().into_iter().flatten().map(|leg| leg["metres"].as_u64().unwrap()).sum::<u64>() + 55)
            / 111
    })
}

#[test]
fn access_and_one_way_streets_send_each_mode_its_own_way() {
    for (tags, there, back) in [
        ("highway=residential", [4, 4, 4], [4, 4, 4]),
        ("highway=residential oneway=yes", [4, 4, 4], [4, 8, 8]),
        ("highway=residential oneway=-1 oneway:bicycle=no", [4, 4, 8], [4, 4, 4]),
        ("highway=motorway", [8, 8, 4], [8, 8, 8]),
        ("highway=residential access=no bicycle=yes", [8, 4, 8], [8, 4, 8]),
        ("highway=residential access=private", [8, 8, 8], [8, 8, 8]),
    ] {
        let folder = map(&[&format!("way 1: 12 13 14: {tags}")]);
        assert_eq!((steps(&folder, 11, 15), steps(&folder, 15, 11)), (there, back), "{tags}");
    }
}

#[test]
fn a_private_road_serves_the_trips_that_start_or_end_on_it() {
    let folder = map(&["way 1: 12 13 14: highway=residential access=private"]);
    assert_eq!((steps(&folder, 11, 13), steps(&folder, 13, 15)), ([2; 3], [2; 3]));
}

#[test]
fn barriers_stop_those_whom_they_are_for() {
    for (tags, wanted) in [
        ("barrier=bollard", [4, 4, 8]),
        ("barrier=stile", [4, 8, 8]),
        ("barrier=gate", [4, 4, 4]),
        ("barrier=gate access=private foot=yes", [4, 4, 8]),
        ("barrier=gate access=private foot=yes bicycle=no", [4, 8, 8]),
        ("barrier=kissing_gate bicycle=dismount", [4, 4, 8]),
        ("barrier=gate locked=yes access=yes", [8, 8, 8]),
        ("barrier=gate locked=yes motor_vehicle=yes foot=yes", [4, 4, 8]),
        ("barrier=guard_rail", [8, 8, 8]),
        ("barrier=never_heard_of", [8, 8, 8]),
        ("barrier=never_heard_of access=yes", [4, 4, 4]),
        ("barrier=wall access=yes", [8, 8, 8]),
        ("barrier=bollard motorcar=yes", [4, 4, 4]),
    ] {
        assert_eq!(steps(&map(&[SHORT_SIDE, &format!("node 13: {tags}")]), 11, 15), wanted, "{tags}");
    }
}

#[test]
fn a_way_that_leaves_the_extract_is_kept_but_not_bridged() {
    let folder = map(&["way 1: 12 13 777 14: highway=residential"]);
    assert_eq!((steps(&folder, 11, 13), steps(&folder, 11, 15)), ([2; 3], [8; 3]));
}

#[test]
fn turn_restrictions_bind_cars() {
    for (members, tags, driven) in [
        ("from=w3 via=n12 to=w1", "restriction=no_straight_on", 8),
        ("from=w3 via=n12 to=w2", "restriction=only_left_turn", 8),
        ("from=w3 via=n12 to=w1", "restriction=only_straight_on", 4),
        ("from=w3 via=n12 to=w1", "restriction=no_straight_on except=psv;motorcar", 4),
        ("from=w3 via=n12 to=w1", "restriction:hgv=no_straight_on", 4),
        ("from=w1 via=n12 to=w3", "restriction=no_straight_on", 4),
    ] {
        let folder = map(&[SHORT_SIDE, &format!("relation 1: {members}: type=restriction {tags}")]);
        assert_eq!(steps(&folder, 11, 15), [4, 4, driven], "{members} {tags}");
    }
    let folder = map(&[SHORT_SIDE, "relation 7: from=w3 via=w4 to=w1: type=restriction restriction=no_straight_on"]);
    assert_has(
        &folder.ok("check --osm map.osm").err,
        "skipped 1 turn restriction:\n  1 with ways that are missing or do not meet at its via, such as relation 7",
    );
}

#[test]
fn speeds_come_from_maxspeed_and_by_time_of_day_from_a_file() {
    let folder = map(&["way 1: 12 13 14: highway=residential maxspeed=50mph"]);
    folder.write("speeds.csv", "way,start,end,speed,direction\n1,7:00,9:00,20,forward\n999,7:00,9:00,20,\n");
    let took = |ends: [u32; 2], depart: u64| {
        let [from, to] = ends.map(at);
        folder
            .arrival(&format!(
                "--osm map.osm --speeds speeds.csv --from {from} --to {to} --depart {depart} --mode Drive"
            ))
            .unwrap()
            - depart
    };
    // Each stub takes 13.3 s, and the short side 9.9 or 40.
    assert_eq!([took([11, 15], 0), took([11, 15], 28_800), took([15, 11], 28_800)], [36, 66, 36]);
    assert_has(&folder.ok("check --osm map.osm --speeds speeds.csv").err, "speeds.csv: skipped 1 row");
    folder
        .append("speeds.csv", "1,8:00,10:00,30,\n")
        .refuses("check --osm map.osm --speeds speeds.csv", "speeds.csv:4: this period overlaps the one on line 2");
}

#[test]
fn a_point_snaps_along_a_way_and_the_walk_to_it_takes_time() {
    // A step to the street, and a step along it, at 1.3 m/s. No junction is passed.
    let answer = ask(&map(&[SHORT_SIDE]), "0,0.0025", "0.001,0.0035", "Walk");
    assert_eq!((answer["arrive"].as_u64(), nodes(&answer).as_str()), (Some(28_800 + 171), ""));
}

#[test]
fn no_point_snaps_to_an_island() {
    let apart = map(&[SHORT_SIDE, "way 5: 16 17: highway=residential"]);
    assert_eq!(steps(&apart, 11, 17), [6; 3]);
    // Cars can leave this stub, but no turn leads into it.
    let bans = [
        "relation 1: from=w1 via=n14 to=w4: type=restriction restriction=no_straight_on",
        "relation 2: from=w2 via=n14 to=w4: type=restriction restriction=no_left_turn",
    ];
    let answer = ask(&map(&[SHORT_SIDE, bans[0], bans[1]]), &at(11), &at(15), "Drive");
    assert_eq!(answer["legs"][2]["metres"], 111);
}

#[test]
fn a_point_that_is_too_far_says_which_end_and_how_far() {
    let folder = map(&[SHORT_SIDE]);
    assert_has(
        ask(&folder, &at(11), "0.001,0.025", "Walk")["reason"].as_str().unwrap(),
        "the destination is too far from any street: 2224 m",
    );
    folder.write("map.osm", folder.read("map.osm").replace("lat=\"0.", "lat=\"45.").replace("lon=\"0.", "lon=\"120."));
    assert_has(
        ask(&folder, "120.001,45.001", "45.001,120.005", "Walk")["reason"].as_str().unwrap(),
        "latitude and longitude seem to be swapped",
    );
}

#[test]
fn a_damaged_map_is_refused_with_its_line() {
    let folder = map(&[SHORT_SIDE]);
    let whole = folder.read("map.osm");
    folder.write("map.osm", whole.replace("</osm>", "")).refuses("check --osm map.osm", "cut short");
    folder
        .write("map.osm", whole.replacen("lat=\"0.001\"", "lat=\"north\"", 1))
        .refuses("check --osm map.osm", "map.osm:3: <node> lat: expected degrees");
    folder
        .write("map.osm", "a,b\n1,2\n")
        .refuses("check --osm map.osm", "neither an .osm.pbf file nor OpenStreetMap XML");
}

#[test]
fn a_point_must_be_near_a_way_of_its_own_mode() {
    let folder = map(&[SHORT_SIDE, "way 5: 15 19: highway=footway"]);
    let query =
        |mode| format!("--osm map.osm --max-snap 200 --from {} --to {} --depart 0 --mode {mode}", at(11), at(19));
    assert_eq!(folder.arrival(&query("Walk")), Some(684));
    assert_has(&folder.reason(&query("Drive")), "the destination is too far from any street that cars can use: 445 m");
}

#[test]
fn a_one_way_street_to_nowhere_is_neither_snapped_to_nor_a_trap() {
    // The stub ends where a long one-way street leads off the map. Cars turn round there.
    let folder = map(&[SHORT_SIDE, "way 5: 15 19 99 91: highway=residential oneway=yes"]);
    let answer = ask(&folder, &at(16), &at(11), "Drive");
    assert_eq!([0, 1].map(|leg| answer["legs"][leg]["metres"].as_u64()), [Some(111), Some(445)]);
}
