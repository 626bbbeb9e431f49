//! Times the searches against each other, and checks their answers as it does.
//!
//! ```text
//! cargo bench                                              a generated city
//! cargo bench -- CONTROL_FILE [--set KEY=VALUE]...         any TRANSIMS scenario
//! cargo bench -- --osm FILE --gtfs FEED --date DATE        any city, with seeded trips between its streets
//! ```
//!
//! Each language is given all the scenario's trips in turn. It runs the `modec` command and reads `run.json`.

use std::collections::HashMap;
use std::error::Error;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Row = HashMap<String, String>;

/// Each with about how many households the reference search is given.
const LANGUAGES: [(&str, u64); 9] = [
    ("Walk", 1000),
    ("Bike", 1000),
    ("Drive", 1000),
    ("w+ c c+ w+", 1000),
    ("Transit", 1000),
    ("w+ ([bp]+ w+)+", 1000),
    ("w+c+w+|w+b+w+", 1000),
    ("ParkAndRide", 200),
    ("Transit with { walk: 2, wait: 2 }", 6),
];
const CITY_TRIPS: u64 = 2000;
const MODE_CODES: u32 = 100;

struct Bench {
    folder: tempfile::TempDir,
    /// The arguments that name the network, and those that name the trips.
    network: Vec<String>,
    demand: Vec<String>,
}

struct Run {
    record: serde_json::Value,
    seconds: f64,
    /// By household, person and trip, but for those where the search gave up at its cap on labels.
    costs: HashMap<[String; 3], [String; 2]>,
}

impl Run {
    fn figure(&self, pointer: &str) -> f64 {
        self.record.pointer(pointer).and_then(serde_json::Value::as_f64).unwrap_or(f64::NAN)
    }

    fn microseconds(&self) -> f64 {
        1e6 * self.figure("/timings/search") / self.figure("/counts/trips")
    }

    fn labels(&self) -> f64 {
        self.figure("/counts/labels_settled") / self.figure("/counts/trips")
    }

    fn check_against(&self, other: &Run) -> Result<()> {
        match other.costs.iter().find(|(trip, cost)| self.costs.get(*trip) != Some(cost)) {
            Some((trip, cost)) => {
                Err(format!("the searches disagree on {trip:?}: {:?} and {cost:?}", self.costs.get(trip)).into())
            }
            None => Ok(()),
        }
    }
}

impl Bench {
    fn path(&self, name: &str) -> String {
        self.folder.path().join(name).display().to_string()
    }

    fn rows(&self, name: &str) -> Result<Vec<Row>> {
        Ok(csv::Reader::from_path(self.path(name))?.deserialize().collect::<std::result::Result<_, _>>()?)
    }

    /// Gives the seconds that the whole process took.
    fn modec(&self, subcommand: &str, given: &[String], more: &[&str]) -> Result<f64> {
        let started = Instant::now();
        let ran = Command::new(env!("CARGO_BIN_EXE_modec")).arg(subcommand).args(given).args(more).output()?;
        match ran.status.code() {
            Some(0 | 1) => Ok(started.elapsed().as_secs_f64()),
            _ => Err(String::from_utf8_lossy(&ran.stderr).into()),
        }
    }

    fn route(&self, more: &[&str]) -> Result<Run> {
        let seconds = self.modec(
            "route",
            &[&self.network[..], &self.demand].concat(),
            &[&["--out", &self.path("out")], more].concat(),
        )?;
        let entry = |row: Row| {
            (
                ["household", "person", "trip"].map(|key| row[key].clone()),
                ["arrive", "generalised_cost"].map(|key| row[key].clone()),
            )
        };
        let costs =
            self.rows("out/trips.csv")?.into_iter().filter(|row| row["status"] != "search_limit").map(entry).collect();
        Ok(Run { record: serde_json::from_slice(&std::fs::read(self.path("out/run.json"))?)?, seconds, costs })
    }

    /// Trips between the starts of the city's links, at seeded times of day. Gives the ends of one.
    fn invent_trips(&mut self) -> Result<[String; 2]> {
        let mut trips = "id,from_lat,from_lon,to_lat,to_lon,depart,mode\n".to_owned();
        std::fs::write(self.path("trips.csv"), &trips)?;
        self.demand = vec!["--trips".to_owned(), self.path("trips.csv")];
        self.route(&[])?;
        let start = |link: &Row| {
            let (lon, lat) = link["wkt"].trim_start_matches("LINESTRING(").split(',').next()?.split_once(' ')?;
            Some(format!("{lat},{lon}"))
        };
        let (points, mut state): (Vec<String>, u64) =
            (self.rows("out/loads.csv")?.iter().filter_map(start).collect(), 1);
        let mut below = |bound: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as usize % bound
        };
        for id in 0..CITY_TRIPS {
            let ([from, to], minute) = ([(); 2].map(|()| &points[below(points.len())]), 360 + below(900));
            trips += &format!("{id},{from},{to},{},{}\n", minute * 60, 2 + id % 2);
        }
        std::fs::write(self.path("trips.csv"), trips)?;
        Ok([(); 2].map(|()| points[below(points.len())].clone()))
    }

    fn whole_process(&self) -> Result<Run> {
        let [one, two] = ["1", "2"].map(|threads| self.route(&["--threads", threads]));
        let (one, two) = (one?, two?);
        two.check_against(&one)?;
        let [trips, load, prepare, plan, megabytes] =
            ["/counts/trips", "/timings/load", "/timings/prepare", "/timings/plan", "/timings/peak_megabytes"]
                .map(|figure| two.figure(figure));
        println!(
            "{trips} trips as given, 2 threads: {:.2} s (load {load:.2}, prepare {prepare:.2}, plan {plan:.2}), {megabytes:.0} MB",
            two.seconds
        );
        println!("1 thread: {:.2} s, {:.2} times as long", one.seconds, one.seconds / two.seconds);
        Ok(two)
    }

    fn searches(&self, households: u64) -> Result<()> {
        println!(
            "\n{:36}{:>9}{:>9}{:>10}{:>14}{:>9}{:>9}",
            "a trip's search", "auto µs", "labels", "table µs", "reference µs", "labels", "ratio"
        );
        let modes = self.path("bench.modes");
        for (language, sample) in LANGUAGES {
            std::fs::write(&modes, (0..MODE_CODES).map(|code| format!("{code} = {language}\n")).collect::<String>())?;
            let search = |method, shard: &str| self.route(&["--modes", &modes, "--search", method, "--shard", shard]);
            let (auto, table) = (search("auto", "1/1")?, search("table", "1/1")?);
            let reference = search("reference", &format!("1/{}", households.div_ceil(sample).clamp(1, 100_000)))?;
            auto.check_against(&table).and_then(|()| auto.check_against(&reference))?;
            let [ours, by_table, theirs] = [&auto, &table, &reference].map(Run::microseconds);
            println!(
                "{language:36}{ours:9.0}{:9.0}{by_table:10.0}{theirs:14.0}{:9.0}{:9.1}",
                auto.labels(),
                reference.labels(),
                theirs / ours
            );
        }
        Ok(())
    }
}

fn main() -> Result<()> {
    let network: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let mut bench = Bench { folder: tempfile::tempdir()?, network, demand: Vec::new() };
    if bench.network.is_empty() {
        bench.modec("demo", &[bench.path("city")], &["--blocks", "64", "--households", "1500"])?;
        bench.network.push(PathBuf::from(bench.path("city")).join("Router.ctl").display().to_string());
    }
    let is_city = bench.network.iter().any(|argument| argument.starts_with("--osm") || argument.starts_with("--gtfs"));
    if is_city {
        let [from, to] = bench.invent_trips()?;
        let seconds = bench.modec(
            "path",
            &bench.network,
            &["--from", &from, "--to", &to, "--depart", "8:00", "--mode", "Transit"],
        )?;
        println!("one `modec path` by transit: {seconds:.2} s");
    }
    let households = bench.whole_process()?.figure("/counts/households") as u64;
    if !is_city {
        // Any trip can then go by any mode, and no tie in where a car is left bears on a later trip.
        bench.demand =
            ["--set", "IGNORE_VEHICLE_ID=YES", "--set", "IGNORE_TIME_CONSTRAINTS=YES"].map(str::to_owned).to_vec();
    }
    bench.searches(households)
}
