//! Maps and feeds at the equator, where a step of 0.001 degrees is 111.2 m either way.

use super::Folder;

/// Node `yx`, such as 23, lies 2 steps north and 3 east. The coordinates of one, for a command line.
pub fn at(node: u32) -> String {
    format!("{},{}", f64::from(node / 10) / 1000.0, f64::from(node % 10) / 1000.0)
}

fn tags(tags: &str) -> String {
    tags.split(' ')
        .filter_map(|tag| tag.split_once('='))
        .map(|(key, value)| format!("<tag k=\"{key}\" v=\"{value}\"/>"))
        .collect()
}

/// Each line is one of `node 12: tags`, `way 1: 11 12 13: tags` and `relation 1: from=w1 via=n12 to=w2: tags`.
/// Nodes 11 to 99 exist without being listed.
pub fn osm(lines: &[&str]) -> String {
    let mut xml = String::from("<?xml version=\"1.0\"?>\n<osm version=\"0.6\">\n");
    for node in 11..100 {
        let own = lines.iter().find_map(|line| line.strip_prefix(&format!("node {node}: "))).unwrap_or_default();
        xml +=
            &format!("<node id=\"{node}\" lat=\"0.00{}\" lon=\"0.00{}\">{}</node>\n", node / 10, node % 10, tags(own));
    }
    for line in lines {
        let [head, parts, own] = line.splitn(3, ": ").collect::<Vec<_>>()[..] else { continue };
        let (kind, id) = head.split_once(' ').unwrap();
        let parts = parts.split(' ').map(|part| match part.split_once('=') {
            Some((role, member)) => {
                let kind = if member.starts_with('w') { "way" } else { "node" };
                format!("<member type=\"{kind}\" ref=\"{}\" role=\"{role}\"/>", &member[1..])
            }
            None => format!("<nd ref=\"{part}\"/>"),
        });
        xml += &format!("<{kind} id=\"{id}\">{}{}</{kind}>\n", parts.collect::<String>(), tags(own));
    }
    xml + "</osm>\n"
}

pub const STOP_TIMES: &str = "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type\n";

impl Folder {
    /// A feed that runs on the weekdays of March 2024, with stops A to E a kilometre or so apart and one bus route.
    /// Each trip is written `id: A 8:00, B 8:10-8:12, C, D 8:30 1 0`, the last with its pickup and drop-off types.
    pub fn write_feed(&self, name: &str, trips: &[&str]) -> &Folder {
        let mut listed = "route_id,service_id,trip_id\n".to_owned();
        let mut times = STOP_TIMES.to_owned();
        for (id, calls) in trips.iter().map(|trip| trip.split_once(": ").unwrap()) {
            listed += &format!("R,week,{id}\n");
            for (call, sequence) in calls.split(", ").zip(1..) {
                let field = |index| call.split(' ').nth(index).unwrap_or_default();
                let (arrival, departure) = field(1).split_once('-').unwrap_or((field(1), field(1)));
                times += &format!("{id},{arrival},{departure},{},{sequence},{},{}\n", field(0), field(2), field(3));
            }
        }
        let stops = "A,Alder,0.001,0.001,,\nB,Birch,0.001,0.009,,\nC,Cedar,0.001,0.025,,\nD,Damson,0.001,0.033,,\nE,Elm,0.001,0.041,,\n";
        let week = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n";
        self.write(
            &format!("{name}/stops.txt"),
            format!("stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station\n{stops}"),
        )
        .write(&format!("{name}/routes.txt"), "route_id,route_short_name,route_type\nR,Ring,3\n")
        .write(&format!("{name}/calendar.txt"), format!("{week}week,1,1,1,1,1,0,0,20240301,20240331\n"))
        .write(&format!("{name}/trips.txt"), listed)
        .write(&format!("{name}/stop_times.txt"), times)
    }
}

/// One street from stop A past stop B, with a lot for park-and-ride, a side street, and buses both ways.
pub fn village() -> Folder {
    let folder = Folder::new();
    let map =
        ["way 1: 11 12 13 15 19: highway=residential name=High maxspeed=40", "way 2: 13 23 24 54: highway=residential"];
    folder
        .write("map.osm", osm(&[map[0], map[1], "node 21: amenity=parking park_ride=yes name=Green"]))
        .write_feed("feed", &["out: A 8:10, B 8:12, C 8:20", "back: C 17:00, B 17:08, A 17:10"])
        .write(
            "day.csv",
            "household,person,type,lat,lon,start,end,mode\n\
             smith,ann,home,0.005,0.004,,8:00,\nsmith,ann,work,0.0012,0.009,8:30,17:00,ParkAndRide\n\
             smith,ann,home,0.005,0.004,18:00,,ParkAndRideBack\n\
             7,1,home,0.001,0.0015,0:00,9:00,\n7,1,shop,0.004,0.004,9:30,10:00,Bike\n7,1,home,0.001,0.0015,10:30,24:00,w+\n",
        );
    folder
}

pub const VILLAGE: &str = "--osm map.osm --gtfs feed --date 2024-03-05";
