//! Running the `modec` command, and reading what it wrote.

use std::collections::HashMap;
use std::error::Error;
use std::process::Command;
use std::time::Instant;

use crate::random::Dice;

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;
pub type Row = HashMap<String, String>;

const CITY_TRIPS: u64 = 2000;
const CITY_LOTS: usize = 12;
const MODE_CODES: u32 = 100;

pub struct Bench {
    folder: tempfile::TempDir,
    /// The arguments that name the network, and those that name the trips.
    pub network: Vec<String>,
    pub demand: Vec<String>,
}

pub struct Run {
    record: serde_json::Value,
    pub seconds: f64,
    /// By household, person and trip, but for those where the search gave up at its cap on labels.
    costs: HashMap<[String; 3], [String; 2]>,
}

impl Run {
    pub fn figure(&self, pointer: &str) -> f64 {
        self.record.pointer(pointer).and_then(serde_json::Value::as_f64).unwrap_or(f64::NAN)
    }

    pub fn microseconds(&self) -> f64 {
        1e6 * self.figure("/timings/search") / self.figure("/counts/trips")
    }

    pub fn labels(&self) -> f64 {
        self.figure("/counts/labels_settled") / self.figure("/counts/trips")
    }

    /// How many times the mean the slowest trip took.
    pub fn slowest(&self) -> f64 {
        1e6 * self.figure("/timings/slowest_trip") / self.microseconds()
    }

    pub fn given_up(&self) -> u64 {
        self.record.pointer("/counts/problems/search_limit").and_then(serde_json::Value::as_u64).unwrap_or(0)
    }

    pub fn check_against(&self, other: &Run) -> Result<()> {
        match other.costs.iter().find(|(trip, cost)| self.costs.get(*trip) != Some(cost)) {
            Some((trip, cost)) => {
                Err(format!("the searches disagree on {trip:?}: {:?} and {cost:?}", self.costs.get(trip)).into())
            }
            None => Ok(()),
        }
    }
}

impl Bench {
    pub fn new(network: Vec<String>) -> Result<Bench> {
        Ok(Bench { folder: tempfile::tempdir()?, network, demand: Vec::new() })
    }

    pub fn path(&self, name: &str) -> String {
        self.folder.path().join(name).display().to_string()
    }

    pub fn rows(&self, name: &str) -> Result<Vec<Row>> {
        Ok(csv::Reader::from_path(self.path(name))?.deserialize().collect::<std::result::Result<_, _>>()?)
    }

    /// Gives the seconds that the whole process took.
    pub fn modec(&self, subcommand: &str, given: &[String], more: &[&str]) -> Result<f64> {
        let started = Instant::now();
        let ran = Command::new(env!("CARGO_BIN_EXE_modec")).arg(subcommand).args(given).args(more).output()?;
        match ran.status.code() {
            Some(0 | 1) => Ok(started.elapsed().as_secs_f64()),
            _ => Err(String::from_utf8_lossy(&ran.stderr).into()),
        }
    }

    pub fn route(&self, more: &[&str]) -> Result<Run> {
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
    /// It also writes `lots.csv`, for a map that has no park-and-ride lots.
    pub fn invent_trips(&mut self) -> Result<[String; 2]> {
        let mut trips = "id,from_lat,from_lon,to_lat,to_lon,depart,mode\n".to_owned();
        std::fs::write(self.path("trips.csv"), &trips)?;
        self.demand = vec!["--trips".to_owned(), self.path("trips.csv")];
        self.route(&[])?;
        let points = self.link_starts()?;
        let mut dice = Dice::new(1);
        for id in 0..CITY_TRIPS {
            let [from, to] = [(); 2].map(|()| dice.pick(&points));
            let minute = 360 + dice.below(900);
            trips += &format!("{id},{from},{to},{},{}\n", minute * 60, 2 + id % 2);
        }
        std::fs::write(self.path("trips.csv"), trips)?;
        let lots: String = (0..CITY_LOTS).map(|id| format!("{id},{}\n", dice.pick(&points))).collect();
        std::fs::write(self.path("lots.csv"), format!("id,lat,lon\n{lots}"))?;
        Ok([(); 2].map(|()| dice.pick(&points)))
    }

    /// As `LAT,LON`, from the last run.
    pub fn link_starts(&self) -> Result<Vec<String>> {
        let start = |link: &Row| {
            let (lon, lat) = link["wkt"].trim_start_matches("LINESTRING(").split(',').next()?.split_once(' ')?;
            Some(format!("{lat},{lon}"))
        };
        Ok(self.rows("out/loads.csv")?.iter().filter_map(start).collect())
    }

    /// Gives all trips to one language.
    pub fn search(&self, language: &str, method: &str, shard: &str) -> Result<Run> {
        let modes = self.path("bench.modes");
        std::fs::write(&modes, (0..MODE_CODES).map(|code| format!("{code} = {language}\n")).collect::<String>())?;
        self.route(&["--modes", &modes, "--search", method, "--shard", shard])
    }

    /// Any trip of a scenario can then go by any mode, and no tie in where a car is left bears on a later trip.
    pub fn free_the_cars(&mut self) {
        self.demand =
            ["--set", "IGNORE_VEHICLE_ID=YES", "--set", "IGNORE_TIME_CONSTRAINTS=YES"].map(str::to_owned).to_vec();
    }
}
