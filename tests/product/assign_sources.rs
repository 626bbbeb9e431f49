//! `modec assign` on each source: its capacities, and its delays when they are read back.

use crate::support::assignments::{bottleneck, for_each};
use crate::support::city::{at, osm};
use crate::support::{Folder, assert_has, cells};

#[test]
fn a_transims_link_has_the_capacity_of_its_class_and_its_open_lanes() {
    let folder = bottleneck();
    let links = "LINK ANODE BNODE LENGTH LANES_AB LANES_BA FSPD_AB FSPD_BA USE TYPE CAP_AB\n\
        1 1 2 1000 2 1 10 10 ANY FREEWAY 0\n2 2 3 1000 3 1 10 10 ANY PRINCIPAL 0\n3 3 4 1000 1 1 10 10 ANY local 0\n\
        4 4 5 1000 2 1 10 10 ANY 5 1002\n5 5 6 1000 1 1 10 10 ANY MAJOR 0\n";
    folder
        .write("link.txt", links)
        .write("lanes.txt", "LINK NODE LANES USE TYPE START END\n2 3 1 BUS O 7:00 9:00\n")
        .write_trips("1 1 1 2 1 28800 1 5\n2 1 1 2 2 36000 1 3")
        .ok("assign v4.ctl --set NET_LANE_USE_TABLE=lanes.txt --set EQUATION_PARAMETERS_1= --scale 200 --out out");
    let wanted = ["1 1000", "1 1000", "2 700", "2 1050", "3 200", "3 200", "4 251", "5 200"];
    assert_eq!(cells(&folder.rows("out/links.csv"), "link capacity"), wanted);
    assert_eq!(folder.link_rows("5", "seconds"), ["147.41"]);
    folder
        .edit("link.txt", "local", "lane")
        .refuses("assign v4.ctl --out out", "link.txt:4: column TYPE: expected a class");
}

#[test]
fn delays_wrap_round_and_are_interpolated_as_the_control_file_has_them_read() {
    let folder = bottleneck();
    folder.write_trips(&for_each(40, |n| format!("{n} 1 1 2 {n} {} 1 5", 28_000 + 40 * n + n % 2 * 86_400)));
    for (keys, periods) in [("ROUTER_DEFAULTS=YES", 2), ("INTERPOLATE_LINK_DELAYS=YES", 4)] {
        folder.ok(&format!("assign v4.ctl --set {keys} --iterations 1 --out out"));
        assert_eq!(folder.link_rows("2", "start").len(), periods);
        folder.assert_gap_is_true(&format!("v4.ctl --set {keys} --set LINK_DELAY_FILE=out/Link_Delay.txt"));
    }
}

#[test]
fn a_model_s_own_delays_serve_only_for_the_first_plans() {
    let folder = bottleneck();
    folder
        .write("slow.txt", "LINK DIR START_TIME END_TIME AVG_VOLUME AVG_TIME\n3 0 0 86400 99 900\n")
        .write_commuters(4);
    folder.ok("assign v4.ctl --set LINK_DELAY_FILE=slow.txt --out out");
    assert_eq!(cells(&folder.rows("out/iterations.csv"), "rerouted"), ["4", "4"]);
    assert_eq!(folder.link_rows("3", "volume seconds"), ["4 100"]);
}

const GMNS: &str = "--gmns . --demand demand.csv --from-time 6:00 --to-time 6:05";

#[test]
fn a_gmns_capacity_is_by_the_lane_unless_its_dialect_says_otherwise() {
    let folder = Folder::example("gmns", ".");
    folder.write("demand.csv", "from,to,volume\n1,3,600\n").ok(&format!("assign {GMNS} --gap 0.001 --out out"));
    assert_eq!(folder.link_rows("west", "from to capacity"), ["11 12 200"]);
    assert_eq!(folder.link_rows("ring1", "from to capacity"), ["11 14 900"]);
    let volume = |link| folder.link_rows(link, "volume")[0].parse::<u32>().unwrap();
    assert!(volume("west") > 100 && volume("west") + volume("ring1") == 600);
    folder.assert_gap_is_true(&format!("{GMNS} --delays out/links.csv"));

    folder.write("link_tod.csv", "link_id,time_day,lanes,free_speed\nring1,11111111_0600_0700,1,36\n");
    folder.ok(&format!("assign {GMNS} --scale 3 --out out"));
    let slowed = folder.link_rows("ring1", "capacity volume seconds").remove(0);
    let [capacity, volume, seconds] = slowed.split(' ').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>()[..]
    else {
        panic!()
    };
    assert!(capacity == 450.0 && (seconds - 250.0 * (1.0 + 0.15 * (volume / 450.0).powi(4))).abs() < 0.01, "{slowed}");

    let table = |columns, cells| {
        format!("link_id,from_node_id,to_node_id,length,free_speed,lanes,{columns}\na,101,103,1000,36,2,{cells}\n")
    };
    std::fs::remove_file(folder.join("config.csv")).unwrap();
    for (columns, cells, wanted, said) in [
        ("capacity,osm_way_id", "2400,7", "600 115", "that of the whole link"),
        ("capacity,VDF_cap1,VDF_alpha1,VDF_beta1", "9,1200,0.5,2", "300 300", "iteration 1"),
        ("capacity", "", "400 175.94", "link.csv:2: cars may use it, but it has no `capacity`; for this row, 800"),
    ] {
        let ran = folder
            .write("link_tod.csv", "")
            .write("link.csv", table(columns, cells))
            .ok(&format!("assign {GMNS} --out out"));
        assert_eq!(folder.link_rows("a", "capacity seconds"), [wanted]);
        assert_has(&ran.err, said);
    }
    folder
        .write("link.csv", table("capacity", "wide"))
        .refuses(&format!("assign {GMNS} --out out"), "link.csv:2: column capacity");
    folder.ok(&format!("route {GMNS} --out out"));
}

#[test]
fn matsim_s_capacities_go_by_their_period_and_the_sample() {
    let folder = Folder::example("matsim", ".");
    let assign = |options: &str| folder.ok(&format!("assign --matsim config.xml --out out {options}"));
    assign("--scale 225");
    // A car does not enter the link that it starts on, but does enter its last.
    assert_eq!(folder.link_rows("ba", "start"), ["61200"]);
    assert_eq!(folder.link_rows("cd", "from to start volume capacity seconds"), ["c d 25200 225 225 230"]);
    folder.assert_gap_is_true("--matsim config.xml --delays out/links.csv");
    assert!(folder.join("out/output_plans.xml.gz").is_file());

    folder.edit("network.xml", "<links>", "<links capperiod=\"02:00:00\">");
    assert_has(&assign("--set qsim.flowCapacityFactor=0.1").err, "each plan stands for 10 vehicles");
    assert_eq!(folder.link_rows("ab", "volume capacity"), ["10 112.5"]);
    let event = r#"<networkChangeEvent startTime="06:00:00"><link refId="ab"/><flowCapacity type="absolute" value="0.01"/></networkChangeEvent>"#;
    folder.write("changes.xml", format!("<networkChangeEvents>{event}</networkChangeEvents>"));
    assign("--set network.timeVariantNetwork=true --set network.inputChangeEventsFile=changes.xml");
    assert_eq!(folder.link_rows("ab", "capacity"), ["9"]);

    folder
        .edit("network.xml", "capacity=\"900\"", "capacity=\"wide\"")
        .refuses("assign --matsim config.xml --out out", "network.xml:13");
    folder.ok("route --matsim config.xml --out out");
}

#[test]
fn only_matsim_s_motor_vehicles_load_links_and_a_bicycle_passes_the_queue() {
    let folder = Folder::example("matsim", ".");
    folder.edit("network.xml", "car,bus", "car,bus,bike,ride").edit("population.xml", "mode=\"pt\"", "mode=\"ride\"");
    folder
        .ok("assign --matsim config.xml --set routing.networkModes=car,bike,ride --scale 225 --iterations 1 --out out");
    assert_eq!(folder.link_rows("ab", "volume"), ["225"]);
    let arrival = |person| {
        folder.rows("out/trips.csv").into_iter().find(|trip| trip["household"] == person).unwrap()["arrive"].clone()
    };
    assert_eq!(["driver", "rider", "cyclist"].map(arrival), ["25660", "25660", "25600"]);
}

#[test]
fn a_map_s_ways_have_assumed_capacities_and_each_part_its_own_delays() {
    let folder = Folder::new();
    // Both halves of the ring join nodes 12 and 16, so only their parts tell them apart.
    let ways = [
        "way 1: 11 12: highway=primary lanes=4",
        "way 2: 12 34 16 14 12: highway=residential",
        "way 3: 16 17: highway=primary",
    ];
    let trips = for_each(200, |n| format!("{n},{},{},8:00,Drive", at(11), at(17)));
    let city = "--osm map.osm --trips trips.csv --modes my.modes";
    folder
        .write("map.osm", osm(&ways))
        .write("my.modes", "Drive = w+ c+ w+ with { parking: adjacent }")
        .write("trips.csv", format!("id,from_lat,from_lon,to_lat,to_lon,depart,mode\n{trips}"))
        .ok(&format!("assign {city} --scale 2 --out out"));
    assert_eq!(folder.link_rows("1", "from to volume capacity"), ["11 12 400 750"]);
    assert_eq!(folder.link_rows("2", "from to part direction capacity"), ["12 16 1 0 150", "12 16 2 1 150"]);
    assert!(folder.gaps("out")[0] > 1.0);
    folder.assert_gap_is_true(&format!("{city} --delays out/links.csv"));

    let drive =
        format!("--osm map.osm --from {} --to {} --depart 8:00 --mode 'w c+ w' --delays own.csv", at(11), at(17));
    let header = "link,from,to,start,end,seconds\n";
    let [quick, slow] = [100, 400]
        .map(|time| folder.write("own.csv", format!("{header}2,12,16,8:00,9:00,{time}\n")).arrival(&drive).unwrap());
    assert!(slow > quick + 100);
    for (rows, wanted) in [
        ("9,12,16,0,900,5", "own.csv:2: column link: the network has no link `9`"),
        ("2,12,17,0,900,5", "own.csv:2: link `2` does not lead from `12` to `17`"),
        ("2,12,16,900,900,5", "own.csv:2: column end"),
        ("2,12,16,0,900,5\n2,12,16,600,1200,5", "own.csv:3: this period overlaps the one on line 2"),
    ] {
        folder.write("own.csv", format!("{header}{rows}\n")).refuses(&format!("path {drive}"), wanted);
    }
}

#[test]
fn the_new_ways_of_an_edited_map_get_their_delays_back() {
    let folder = Folder::new();
    let map = osm(&["way -7: 11 19: highway=residential"]).replace("\"19\"", "\"-19\"");
    let trips = format!("id,from_lat,from_lon,to_lat,to_lon,depart,mode\n1,{},{},8:00,w c+ w\n", at(11), at(19));
    folder
        .write("map.osm", map)
        .write("trips.csv", trips)
        .ok("assign --osm map.osm --trips trips.csv --scale 300 --out out");
    assert_eq!(folder.link_rows("-7", "from to"), ["11 -19"]);
    folder.ok("route --osm map.osm --trips trips.csv --delays out/links.csv --out again");
    assert_eq!(folder.read("again/trips.csv"), folder.read("out/trips.csv"));
}
