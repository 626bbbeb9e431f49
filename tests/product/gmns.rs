//! GMNS networks and their demand, on the example.

use crate::support::{Dice, Folder, assert_has, cells, nodes};

const ROUTE: &str = "route --gmns . --demand demand.csv --out out";

fn network() -> Folder {
    Folder::example("gmns", ".")
}

/// The seconds from zone 1 to zone 3, and the nodes between the centroids.
#[track_caller]
fn way(folder: &Folder, options: &str) -> String {
    let answer = folder.path(&format!("--gmns . --from 1 --to 3 {options}"));
    let seconds = answer["arrive"].as_u64().zip(answer["depart"].as_u64()).map(|(arrive, depart)| arrive - depart);
    seconds.map_or("none".to_owned(), |seconds| {
        format!("{seconds} s by {}", nodes(&answer).trim_start_matches("101 ").trim_end_matches(" 103"))
    })
}

#[track_caller]
fn drive(folder: &Folder, depart: &str) -> String {
    way(folder, &format!("--mode Drive --depart {depart}"))
}

const HIGH_STREET: &str = "320 s by 11 12 13";
const RING_ROAD: &str = "330 s by 11 14 13";

#[test]
fn no_path_passes_through_a_centroid() {
    let folder = network();
    assert_eq!(drive(&folder, "6:00"), HIGH_STREET);
    assert_eq!(drive(&folder, "6:00 --through-centroids"), "190 s by 11 102 13");
    for (mode, seconds, through) in [("Walk --walk-speed 1", 3200, 3000), ("Bike", 800, 750)] {
        assert_eq!(way(&folder, &format!("--depart 0 --mode {mode}")), format!("{seconds} s by 11 12 13"));
        assert_eq!(
            way(&folder, &format!("--depart 0 --mode {mode} --through-centroids")),
            format!("{through} s by 11 102 13")
        );
    }
    let from_the_middle = |to| folder.arrival(&format!("--gmns . --from 2 --to {to} --depart 0 --mode Drive"));
    assert_eq!(["1", "3", "2", "node:12"].map(from_the_middle), [95, 95, 0, 175].map(Some));
}

#[test]
fn a_centroids_links_are_streets_like_any_other() {
    let folder = network();
    let arrival = |trip: &str| folder.arrival(&format!("--gmns . --depart 0 --walk-speed 1 {trip}"));
    assert_eq!(arrival("--from 50,9.996 --to 1 --mode Walk"), Some(80));
    assert_eq!(
        ["--to 1 --mode Bike", "--to 101 --mode Walk"].map(|rest| arrival(&format!("--from 1 {rest}"))),
        [Some(0); 2]
    );
    assert_eq!(arrival("--from 3 --to 1 --car 13 --mode Drive"), Some(680));
    let day = "1,1,home,1,0:00,8:00,\n1,1,work,13,9:00,12:00,Drive\n1,1,lunch,3,12:30,13:00,Walk\n1,1,home,1,18:00,24:00,Drive\n";
    folder.write("day.csv", format!("household,person,type,location,start,end,mode\n{day}"));
    folder.ok("route --gmns . --activities day.csv --walk-speed 1 --out out");
    assert_eq!(cells(&folder.rows("out/trips.csv"), "modes arrive")[2], "wcw 47480");
    assert_eq!(cells(&folder.rows("out/loads.csv"), "id walk car")[7], "c3 2 0");
    folder.edit("link.csv", "101,11,false,0.4,36,1,9999,all", "101,11,false,0.4,36,1,9999,walk");
    assert_has(&folder.reason("--gmns . --from 1 --to 3 --depart 0 --mode Drive"), "the origin is cut off");
}

#[test]
fn what_is_passed_over_is_named_in_a_warning() {
    for (file, text, wanted) in [
        ("demand.csv", "o_zone_id,d_zone_id,volume\n1,3,\n3,1,2\n", "demand.csv:2: column volume: the cell is empty"),
        ("zone.csv", "zone_id\n7\n7\n", "zone.csv:3: column zone_id: `7` is on an earlier line too"),
        ("link_tod.csv", "link_id,time_day,speed\n", "link_tod.csv:1: it changes nothing"),
        (
            "movement.csv",
            "node_id,ib_link_id,ob_link_id\n12,east,west\n",
            "movement.csv:2: it goes against a directed link",
        ),
        (
            "geometry.csv",
            "geometry_id,geometry\n800,LINESTRING(5e5 5e6)\n1800,\n9999,\n",
            "link.csv:2: its shape lies far from its nodes",
        ),
        (
            "geometry.csv",
            "geometry_id,geometry\n800,{}\n1800,\n9999,\n",
            "geometry.csv:2: column geometry: expected a LINESTRING",
        ),
    ] {
        let folder = network();
        folder.edit("link.csv", "11,12,false", "11,12,T").edit("link.csv", "capacity", "geometry_id");
        assert_has(&folder.write(file, text).ok(ROUTE).err, wanted);
    }
    for flag in ["--speeds x", "--events x", "--set a=b", "--trips x", "--time-unit hours"] {
        network().refuses(&format!("{ROUTE} {flag}"), "cannot be used with");
    }
}

#[test]
fn zones_are_found_however_a_network_marks_them() {
    let folder = network();
    // With no centroids, a zone is all of its nodes.
    folder.edit("node.csv", "centroid", "");
    assert_eq!(drive(&folder, "0"), "110 s by 11 102 13");
    // Zones that are numbered as their nodes.
    folder.edit("node.csv", ",1\n", ",101\n").edit("node.csv", ",2\n", ",102\n").edit("node.csv", ",3\n", ",103\n");
    assert_eq!(folder.arrival("--gmns . --from 101 --to 103 --depart 0 --mode Drive"), Some(320));
    // Nothing marks them but the job.
    folder.edit("node.csv", "zone_id", "notes");
    assert_eq!(folder.arrival("--gmns . --from 101 --to 103 --depart 0 --mode Drive"), Some(190));
    let skim = "skim --gmns . --mode Drive --depart 0 --out skim.csv";
    folder.refuses(skim, "it marks no zones");
    folder.write("zones.csv", "id\n101\n103\n102\n").ok(&format!("{skim} --zones zones.csv"));
    assert_eq!(cells(&folder.rows("skim.csv"), "to seconds")[..3], ["101 0", "103 320", "102 95"]);
    folder
        .write("demand.csv", "orig_taz,dest_taz,total\n101,103,1\n102,103,1\n")
        .ok(&format!("{ROUTE} --from-time 0 --to-time 0"));
    assert_eq!(cells(&folder.rows("out/trips.csv"), "household arrive"), ["101_103_1 320", "102_103_1 95"]);
    let square = |west| format!("\"POLYGON (({west} 49, {0} 49, {0} 51, {west} 51, {west} 49))\"", west + 0.01);
    folder.write("zone.csv", format!("zone_id,boundary\n1,{}\n2,POLYGON EMPTY\n3,{}\n", square(9.989), square(10.031)));
    assert_eq!(drive(&folder, "0"), "190 s by 11 102 13");
}

#[test]
fn nodes_that_are_numbered_apart_with_the_centroids_are_centroids_too() {
    // Node 4 is an external station, and the short way between the two junctions.
    let skim = |junction: u32| {
        let (folder, other) = (Folder::new(), junction + 1);
        let nodes = format!("1,0,0,1\n2,900,0,2\n3,900,90,3\n4,450,9,0\n{junction},90,0,1\n{other},810,0,2\n");
        let links = [(1, junction, 100), (2, other, 100), (3, other, 100), (junction, 4, 400), (4, other, 400)];
        let links = links.into_iter().chain([(junction, other, 2000)]);
        let links = links.map(|(from, to, metres)| format!("{from}-{to},{from},{to},0,{metres},36\n"));
        folder.write("node.csv", format!("node_id,x_coord,y_coord,zone_id\n{nodes}"));
        let header = "link_id,from_node_id,to_node_id,directed,length,free_speed\n";
        folder.write("link.csv", header.to_owned() + &links.collect::<String>());
        let said = folder.ok("skim --gmns . --mode Drive --depart 0 --out skim.csv").err;
        (said, cells(&folder.rows("skim.csv"), "from to seconds")[..4].join(", "))
    };
    let (said, apart) = skim(1000);
    assert_has(&said, "node.csv: it marks no centroids, so the nodes that are numbered as zones are taken: 4 in all");
    assert_eq!(apart, "1 1 0, 1 2 220, 1 3 220, 1 4 50");
    assert_eq!(skim(10).1, "1 1 0, 1 2 100, 1 3 100, 2 1 100");
}

#[test]
fn outputs_speak_of_zones_and_not_of_what_joins_them_to_the_network() {
    let folder = network();
    for mode in ["Drive", "Walk", "Bike"] {
        assert_eq!(
            nodes(&folder.path(&format!("--gmns . --from 1 --to 3 --depart 0 --mode {mode}"))),
            "101 11 12 13 103"
        );
    }
    folder.ok(ROUTE);
    let day: serde_json::Value = serde_json::from_str(folder.read("out/tracks.jsonl").lines().next().unwrap()).unwrap();
    let legs = day["trips"][0]["legs"].as_array().unwrap();
    assert_eq!(legs.iter().map(|leg| &leg["mode"]).collect::<Vec<_>>(), ["c"]);
    let said = folder.edit("link.csv", "103,13,false", "103,13,true").ok("check --gmns .").out;
    assert_has(&said, "7 nodes, 8 links, 0 lots");
    assert_has(&said, "island for driving: 1 zones cut off from the main network: 3");
    folder.write("trips.csv", "id,from_node,to_node,depart,mode\n1,11,9,0,Drive\n");
    folder.refuses("check --gmns . --trips trips.csv", "trips.csv:2: column DESTINATION: there is no zone or node 9");
}

#[test]
fn where_every_node_is_a_zone_paths_pass_through_them() {
    let folder = Folder::new();
    folder.write("node.csv", "node_id,x_coord,y_coord,zone_id\n1,0,0,1\n2,300,400,2\n3,600,0,3\n");
    folder.write("link.csv", "link_id,from_node_id,to_node_id,free_speed\na,1,2,36\nb,2,3,36\n");
    assert_eq!(drive(&folder, "0"), "100 s by 1 2 3");
    assert_has(&folder.ok("check --gmns .").err, "every node is a zone");
}

#[test]
fn uses_and_directions_say_who_may_go_where() {
    let folder = network();
    let with = |uses: &str| {
        let text = folder.read("link.csv");
        folder.edit("link.csv", "800,all", &format!("800,{uses}"));
        let ways = ["Drive", "'w k+ w'", "Walk", "Bike"]
            .map(|mode| way(&folder, &format!("--depart 0 --mode {mode}")).contains(" 12 "));
        folder.write("link.csv", text);
        ways.map(u8::from)
    };
    assert_eq!(with(""), [1, 1, 1, 1]);
    assert_eq!(with("\"HOV2, Walk\""), [0, 1, 1, 0]);
    assert_eq!(with("bus;bike"), [0, 0, 0, 1]);
    assert_eq!(with("soft"), [0, 0, 0, 0]);
    folder.write("use_group.csv", "use_group,uses\nsoft,\"slow, bike\"\nslow,\"walk, soft\"\n");
    assert_eq!(with("soft"), [0, 0, 1, 1]);
    folder.edit("link.csv", "11,12,false", "12,11,");
    assert_eq!(with("all"), [0, 0, 1, 0]);
    assert_has(
        &folder.edit("link.csv", "1800,auto", "1800,auto;tank").ok("check --gmns .").err,
        "link.csv:4: column allowed_uses: `tank`",
    );
}

#[test]
fn at_a_node_with_movements_only_those_are_made() {
    let folder = network();
    let with = |rows: &str| {
        folder
            .write("movement.csv", format!("mvmt_id,node_id,ib_link_id,ob_link_id,type,penalty,allowed_uses\n{rows}"));
        drive(&folder, "6:00")
    };
    assert_eq!(with("1,12,east,west,thru,,\n"), RING_ROAD);
    assert_eq!(with("1,12,west,east,thru,,bike\n2,12,west,east,thru,,hov2\n"), RING_ROAD);
    assert_eq!(
        with("1,12,west,east,left,9,\n2,12,west,east,left,4,sov\n3,12,west,east,left,0,hov2\n"),
        "324 s by 11 12 13"
    );
    assert_eq!(way(&folder, "--depart 6:00 --mode 'Drive with { left turn: 1min }'"), RING_ROAD);
    assert_eq!(with("1,12,west,east,thru,,\n"), HIGH_STREET);
    folder.write(
        "movement_tod.csv",
        "mvmt_id,time_day,penalty,allowed_uses\n1,11111111_0500_0630,7,\n1,11111111_2300_0100,,bus\n",
    );
    assert_eq!(
        ["6:00", "6:30", "0:30", "23:30"].map(|depart| drive(&folder, depart)),
        ["327 s by 11 12 13", HIGH_STREET, RING_ROAD, RING_ROAD]
    );
}

#[test]
fn a_links_rules_go_by_the_day_and_the_hour() {
    let folder = network();
    let times = ["7:00", "8:00", "9:00", "8:00 --date 2024-03-09", "32:00 --date 2024-03-10"];
    assert_eq!(
        times.map(|depart| drive(&folder, depart)),
        [HIGH_STREET, RING_ROAD, HIGH_STREET, HIGH_STREET, RING_ROAD]
    );
    folder.write("time_set_definitions.csv", "timeday_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_time,end_time\nam,1,1,1,1,1,0,0,07:00,09:00\n");
    let with = |cells: &str, mode: &str| {
        folder.write("link_tod.csv", format!("link_id,timeday_id,lanes,allowed_uses,toll\neast,am,{cells}\n"));
        ["8:00", "10:00"].map(|depart| way(&folder, &format!("--depart {depart} --mode {mode}")).contains(" 12 "))
    };
    assert_eq!([with("0,,", "Drive"), with(",walk,", "Drive"), with(",auto,", "Bike")], [[false, true]; 3]);
    assert_eq!([with("0,,", "Bike"), with(",,0.5", "Drive")], [[true; 2]; 2]);
    assert_eq!(with(",,0.5", "'Drive with { per cent: 1s }'"), [false, true]);
    assert_eq!(folder.path("--gmns . --from 1 --to 3 --depart 8:00 --mode Drive")["legs"][1]["cost"], 50);
    for always in ["0,", ",0"] {
        folder.write("link_tod.csv", format!("link_id,time_day,lanes,free_speed\nc3,11111111_0000_2400,{always}\n"));
        assert_eq!(drive(&folder, "8:00"), "none");
    }
}

#[test]
fn units_are_the_configs_unless_the_lengths_belie_them() {
    let folder = network();
    folder.edit("config.csv", "km,kph", "mile,mph");
    assert_eq!(folder.path("--gmns . --from 1 --to 3 --depart 0 --mode Drive")["legs"][1]["metres"], 5150);
    for (km, metres) in [("1.2", "1200"), ("2.5", "2500"), ("0.4", "400"), ("1.1", "1100")] {
        folder.edit("link.csv", km, metres);
    }
    assert_has(
        &folder.edit("config.csv", "mile,mph", "km,kph").ok("check --gmns .").err,
        "so they are taken as metres",
    );
    assert_eq!(drive(&folder, "0"), HIGH_STREET);
    std::fs::remove_file(folder.join("config.csv")).unwrap();
    assert_has(&folder.ok("check --gmns .").err, "lengths are taken as metres and speeds as km/h");
    assert_eq!(drive(&folder, "0"), HIGH_STREET);
    assert_has(
        &folder.edit("link.csv", "00,36", ",36").edit("link.csv", "00,72", ",72").ok("check --gmns .").err,
        "times the straight lines",
    );
}

#[test]
fn lengths_that_are_no_metres_are_doubted_where_there_is_no_config() {
    let folder = network();
    std::fs::remove_file(folder.join("config.csv")).unwrap();
    assert_has(&folder.ok("check --gmns .").err, "times the straight lines, and would fit in kilometres; see to");
    folder.edit("node.csv", "9.995", "9995").edit("node.csv", "10.0", "100");
    assert_has(&folder.ok("check --gmns .").err, "link.csv: in metres, its links are typically 1.20 m long");
}

#[test]
fn a_link_with_no_length_has_that_of_its_shape() {
    let folder = Folder::new();
    folder
        .write("config.csv", "long_length,speed\nkm,kph\n")
        .write("node.csv", "node_id,x_coord,y_coord\n1,0,0\n2,1,0\n3,5,0\n");
    folder.write("geometry.csv", "geometry_id,geometry\ng,\"LINESTRING (5 0, 5 3, 1 0)\"\n");
    folder.write("link.csv", "link_id,from_node_,to_node_id,length,free_speed,geometry_id,dir_flag,VDF_fftt1\na,1,2,1,36,,,2\nb,2,3, ,36,g,-1,\n");
    assert_eq!(drive(&folder, "0"), "920 s by 1 2 3");
    folder
        .write("trips.csv", "id,o_zone_id,d_zone_id,depart,mode\n1,1,3,8:00,car\n2,1,9,8:00,car\n")
        .ok("route --gmns . --trips trips.csv --out out");
    assert_eq!(cells(&folder.rows("out/trips.csv"), "status arrive"), ["ok 29720", "unknown_location"]);
    assert_eq!(
        cells(&folder.rows("out/loads.csv"), "id car wkt"),
        ["a 1 LINESTRING(0 0,1 0)", "b 1 LINESTRING(1 0,5 3,5 0)"]
    );
    folder.refuses("check --gmns . --trips trips.csv", "trips.csv:3: column DESTINATION");
    folder.refuses("check --gmns . --gtfs feed --date 2024-03-05", "its coordinates are not degrees");
}

#[test]
fn a_feed_adds_transit_to_a_network_that_is_projected() {
    let folder = network();
    // The same nodes in Web Mercator.
    let project = |row: &crate::support::Row| {
        let [x, y] = ["x_coord", "y_coord"].map(|key| row[key].parse::<f64>().unwrap().to_radians());
        format!(
            "{},{},{},{},{}\n",
            row["node_id"],
            x * 6_378_137.0,
            y.tan().asinh() * 6_378_137.0,
            row["node_type"],
            row["zone_id"]
        )
    };
    let projected: String = folder.rows("node.csv").iter().map(project).collect();
    folder.write("node.csv", format!("node_id,x_coord,y_coord,node_type,zone_id\n{projected}")).edit(
        "config.csv",
        "4326",
        "EPSG:3857",
    );
    folder
        .write("feed/agency.txt", "agency_name,agency_timezone\nA,Europe/Berlin\n")
        .write("feed/routes.txt", "route_id,route_type\nr,3\n");
    folder
        .write("feed/calendar_dates.txt", "service_id,date,exception_type\ns,20240305,1\n")
        .write("feed/trips.txt", "route_id,service_id,trip_id\nr,s,t\n");
    folder.write("feed/stops.txt", "stop_id,stop_lat,stop_lon\n1,50,10\n3,50,10.03\n");
    folder.write(
        "feed/stop_times.txt",
        "trip_id,stop_id,stop_sequence,arrival_time,departure_time\nt,1,1,8:10:00,8:10:00\nt,3,2,8:15:00,8:15:00\n",
    );
    let source = "--gmns . --gtfs feed --date 2024-03-05 --walk-speed 1 --depart 8:00";
    let arrival = |from| folder.arrival(&format!("{source} --from {from} --to 3 --mode Transit"));
    assert_eq!(["1", "50,10.001", "stop:1"].map(arrival), [Some(30_100); 3]);
    for mode in ["Transit", "Walk", "Bike", "Drive", "'Transit | Walk with { walk: 2 }'", "KissAndRide"] {
        folder.ok(&format!("skim {source} --mode {mode} --out skim.csv"));
        let of_pair = |(from, to)| {
            Some(format!(
                "{from} {to} {}",
                folder.arrival(&format!("{source} --from {from} --to {to} --mode {mode} --search reference"))? - 28_800
            ))
        };
        let single: Vec<String> =
            (1..=3).flat_map(|from| (1..=3).map(move |to| (from, to))).filter_map(of_pair).collect();
        assert!(!single.is_empty() && cells(&folder.rows("skim.csv"), "from to seconds") == single, "{mode}");
    }
}

#[test]
fn demand_is_spread_by_the_seed_and_the_zones_alone() {
    let folder = network();
    let trips = |options: &str| {
        folder.ok(&format!("{ROUTE} --from-time 6:00 --to-time 6:30 {options}"));
        let mut trips = cells(&folder.rows("out/trips.csv"), "household depart status");
        trips.sort();
        trips
    };
    let all = trips("");
    let departures = || all.iter().map(|trip| trip.split(' ').nth(1).unwrap().parse::<u32>().unwrap());
    assert!((59..=61).contains(&all.len()) && departures().all(|time| (21_600..23_400).contains(&time)));
    assert!(departures().min() < Some(21_900) && departures().max() > Some(23_100));
    assert_ne!(trips("--seed 1"), all);
    for shard in 1..=2 {
        folder.ok(&format!("route --gmns . --demand demand.csv --from-time 6:00 --to-time 6:30 --seed 1 --shard {shard}/2 --out {shard}"));
    }
    folder.ok("merge 1 2 --out merged");
    assert!(folder.results("merged") == folder.results("out"));
    folder.ok("report merged");
    folder.write("demand.csv", "o_zone_id,d_zone_id,volume\n2,3,7.5\n1,3,15\n3,1,12.5\n1,3,25\n9,9,0\n");
    assert_eq!(trips(""), all);
    folder.write("demand.csv", "o_zone_id,d_zone_id,volume,mode\n1,3,0.25,Bike\n");
    assert!((3..=18).contains(&(0..40).map(|seed| trips(&format!("--seed {seed}")).len()).sum::<usize>()));
}

#[test]
fn faults_name_their_file_line_and_cause() {
    for (file, from, to, wanted) in [
        ("link.csv", "11,14", "11,15", "link.csv:4: column to_node_id: node.csv has no node `15`"),
        ("link.csv", "ring2", "ring1", "link.csv:5: column link_id: `ring1` is also on line 4"),
        ("link.csv", "12,13,false", "12,13,both", "link.csv:3: column directed: expected true, false"),
        ("link.csv", "0.4", "-0.4", "link.csv:6: column length: -0.4 is negative"),
        ("node.csv", "\n14,", "\n13,", "node.csv:8: column node_id: `13` is also on line 7"),
        ("node.csv", "50.008", "500", "node.csv:8: it lies at no place in the system"),
        ("config.csv", ",km,", ",league,", "config.csv:2: column long_length: expected one of the units mile, km"),
        ("config.csv", "kph", "knots", "config.csv:2: column speed: expected one of the units mph, kph"),
        ("link_tod.csv", "west", "north", "link_tod.csv:2: column link_id: link.csv has no link `north`"),
        ("link_tod.csv", "_0730", "_0790", "link_tod.csv:2: column time_day: expected days and times"),
        ("demand.csv", "3,1,", "3,7,", "demand.csv:3: column d_zone_id: the network has no zone or node `7`"),
    ] {
        network().edit(file, from, to).refuses(ROUTE, wanted);
    }
    let folder = network();
    folder.refuses("path --gmns . --from 1 --to 7 --depart 0 --mode Drive", "the network has no zone or node `7`");
    folder.refuses(&format!("{ROUTE} --from-time 23:00 --to-time 1:00"), "for the next day, write 25:00");
    folder.write("movement.csv", "mvmt_id,node_id,ib_link_id,ob_link_id\n1,12,west,c3\n");
    folder.refuses(ROUTE, "movement.csv:2: column ob_link_id: link `c3` does not meet this row's node");
    folder.refuses("check --gmns node.csv", "it is no folder");
}

#[test]
fn no_damage_makes_it_panic() {
    let (folder, mut dice) = (network(), Dice::new(15));
    let mut refused = 0;
    for _ in 0..80 {
        let file = dice.pick(&["config.csv", "node.csv", "link.csv", "link_tod.csv", "demand.csv"]);
        let text = folder.read(file);
        let mut parts: Vec<&str> = text.split(',').collect();
        let at = dice.below(parts.len());
        parts[at] = dice.pick(&["", "0", "-1", "1e-300", "1e308", "NaN", "11", "101", "centroid", "\"", "x"]);
        let ran = folder.write(file, parts.join(",")).run(ROUTE);
        assert!(matches!(ran.status, Some(0 | 2)), "{}\n{}", parts.join(","), ran.err);
        refused += usize::from(ran.status == Some(2));
        folder.write(file, text);
    }
    assert!((20..75).contains(&refused), "{refused}");
}
