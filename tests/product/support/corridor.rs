//! A TRANSIMS network whose times can be worked out in the head.
//!
//! ```text
//!                 7
//!             6 /   \ 7            a bypass of two links, 1500 m each
//! 1 --1-- 2 --2-- 3 --3-- 4 --4-- 5 --5-- 6        1000 m each
//! ```
//!
//! The bypass joins nodes 2 and 4. Cars do 10 m/s and walkers 1. The middle of each of links 1 to 5 has a location, a
//! lot 10 s from it and a stop 5 s from it, all with the link's number. Lot 2 is for park-and-ride. Rail runs between
//! stops 2 and 5 in 120 s, every 10 minutes from 6:00 to 23:40. A bus calls at all stops, 200 s apart, and leaves each
//! end every 20 minutes from 6:00 to 20:00. Vehicle `n` stands in lot `n`.

use super::{Folder, Row, cells};

const CONTROL: &str = "NET_NODE_TABLE node.txt
NET_LINK_TABLE link.txt
NET_ACTIVITY_LOCATION_TABLE location.txt
NET_PARKING_TABLE parking.txt
NET_PROCESS_LINK_TABLE process.txt
NET_TRANSIT_STOP_TABLE stop.txt
NET_TRANSIT_ROUTE_TABLE route.txt
NET_TRANSIT_SCHEDULE_TABLE schedule.txt
VEHICLE_FILE vehicle.txt
TIME_OF_DAY_FORMAT SECONDS
";

const ROUTES: [(&str, &[u32], u32, usize, u32); 4] = [
    ("RAPIDRAIL", &[2, 5], 120, 600, 85_200),
    ("RAPIDRAIL", &[5, 2], 120, 600, 85_200),
    ("BUS", &[1, 2, 3, 4, 5], 200, 1200, 72_000),
    ("BUS", &[5, 4, 3, 2, 1], 200, 1200, 72_000),
];

/// The person, the start's bounds, the end's bounds, then the rest of a 1999 row from the mode on.
pub type Activity = (u32, [u32; 2], [u32; 2], &'static str);

pub fn corridor() -> Folder {
    let each = |row: &dyn Fn(u32) -> String| (1..=5).map(|n| row(n) + "\n").collect::<String>();
    let place = |n: u32| format!("{n} {n} {} 500", n + 1);
    let mut routes = "ROUTE NSTOPS MODE\nSTOP ZONE\n".to_owned();
    let mut schedule = "ROUTE TIME STOP\n".to_owned();
    for ((mode, stops, hop, headway, last), route) in ROUTES.into_iter().zip(1..) {
        routes += &format!("{route} {} {mode}\n", stops.len());
        routes.extend(stops.iter().map(|stop| format!("{stop} {stop}\n")));
        for start in (21_600..=last).step_by(headway) {
            schedule
                .extend(stops.iter().zip(0..).map(|(stop, call)| format!("{route} {} {stop}\n", start + call * hop)));
        }
    }
    let links = each(&|n| format!("{n} {n} {} 1000 1 1 10 10 ANY", n + 1))
        + "6 2 7 1500 1 1 10 10 ANY\n7 7 4 1500 1 1 10 10 ANY\n";
    let walks = |n| {
        format!(
            "{n} ACTIVITY {n} PARKING 10 0\n{n} PARKING {n} ACTIVITY 10 0\n{n} ACTIVITY {n} TRANSIT 5 0\n{n} TRANSIT {n} ACTIVITY 5 0"
        )
    };
    let folder = Folder::new();
    folder
        .write("node.txt", format!("NODE X Y\n{}6 6000 0\n7 3000 1000\n", each(&|n| format!("{n} {n}000 0"))))
        .write("link.txt", format!("LINK ANODE BNODE LENGTH LANES_AB LANES_BA FSPD_AB FSPD_BA USE\n{links}"))
        .write("location.txt", format!("LOCATION LINK NODE OFFSET\n{}", each(&place)))
        .write("parking.txt", format!("PARKING LINK NODE OFFSET TYPE\n{}", each(&|n| place(n) + if n == 2 { " PARKRIDE" } else { " LOT" })))
        .write("stop.txt", format!("STOP LINK NODE OFFSET\n{}", each(&place)))
        .write("process.txt", format!("FROM_ID FROM_TYPE TO_ID TO_TYPE TIME COST\n{}", each(&walks)))
        .write("route.txt", routes)
        .write("schedule.txt", schedule)
        .write("vehicle.txt", format!("VEHICLE HHOLD LOCATION TYPE\n{}", each(&|n| format!("{n} 1 {n} 1"))))
        .write("v4.ctl", format!("{CONTROL}NEW_PLAN_FILE plan.txt\nNEW_PROBLEM_FILE problem.txt\nTRIP_FILE trip.txt\n"))
        .write("map.txt", "1 w\n2 wcw\n3 wtw\n4 wfw\n")
        .write("1999.cfg", format!("{CONTROL}PLAN_FILE plan.txt\nROUTER_PROBLEM_FILE problem.txt\nMODE_MAP_FILE map.txt\nACTIVITY_FILE day.txt\n"));
    folder
}

impl Folder {
    /// Each row is `HHOLD PERSON TRIP MODE VEHICLE START ORIGIN DESTINATION`.
    pub fn write_trips(&self, rows: &str) -> &Folder {
        self.write("trip.txt", format!("HHOLD PERSON TRIP MODE VEHICLE START ORIGIN DESTINATION\n{rows}\n"))
    }

    /// Routes in the version 4 dialect, and gives `trips.csv`.
    #[track_caller]
    pub fn route_trips(&self, rows: &str, options: &str) -> Vec<Row> {
        self.write_trips(rows).ok(&format!("route v4.ctl --out out {options}"));
        self.rows("out/trips.csv")
    }

    /// Writes a version 4 activity file for person 1 of household 1, in place of the trips. Each row is
    /// `START END DURATION MODE LOCATION PASSENGERS`, and the vehicle is 1.
    pub fn write_activities(&self, rows: &[&str]) -> &Folder {
        let rows: String = rows.iter().zip(1..).map(|(row, number)| format!("1 1 {number} 1 {row}\n")).collect();
        self.write(
            "day.txt",
            format!("HHOLD PERSON ACTIVITY VEHICLE START END DURATION MODE LOCATION PASSENGERS\n{rows}"),
        )
        .write("v4.ctl", self.read("v4.ctl").replace("TRIP_FILE trip.txt", "ACTIVITY_FILE day.txt"))
    }

    /// The named numbers of each leg of a plan file, among `traveller trip leg start from to duration cents cost mode`.
    pub fn plan_numbers(&self, name: &str, wanted: &str) -> Vec<String> {
        const NAMES: &str = "traveller - trip leg start from - to - duration - - cents cost - mode";
        let numbers = |leg: &str| {
            NAMES
                .split(' ')
                .zip(leg.split_whitespace())
                .map(|(name, number)| (name.to_owned(), number.to_owned()))
                .collect()
        };
        cells(&self.read(name).split_terminator("\n\n").map(numbers).collect::<Vec<Row>>(), wanted)
    }

    /// Writes a 1999 activity file for household 9.
    pub fn write_day(&self, rows: &[Activity]) -> &Folder {
        let row = |((person, [from, to], [first, last], rest), number): (&Activity, u32)| {
            format!("9 {person} {number} 0 9 {from} {to} -1 -1 {first} {last} -1 -1 0 86400 -1 -1 {rest}\n")
        };
        self.write("day.txt", rows.iter().zip(1..).map(row).collect::<String>())
    }

    /// The legs of the plan file, each on one line with ` / ` for its line breaks.
    pub fn plan_legs(&self, name: &str) -> Vec<String> {
        self.read(name).split_terminator("\n\n").map(|leg| leg.replace('\n', " / ")).collect()
    }
}
