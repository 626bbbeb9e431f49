//! The targets for skims and for wanted arrivals. All run on one thread.

use std::path::Path;
use std::process::Command;

use crate::bench::{Bench, Result};
use crate::random::Dice;
use crate::targets::{LIMITS, RUNS, Target, WEIGHTS, milan_bench, porto_alegre_bench, report};

const ZONES: usize = 1000;
const MANY_ZONES: usize = 10_000;
const TRIPS: usize = 5000;
/// A zone lies within so many degrees of the start of a link, either way.
const SCATTER: f64 = 0.001;

/// A city with zones, and with trips between those.
struct Zoned {
    bench: Bench,
    points: Vec<String>,
    /// When they leave.
    hour: u32,
}

/// The seconds of the whole process and of its searches, and its memory.
#[derive(Clone, Copy)]
struct Figures {
    whole: f64,
    search: f64,
    megabytes: f64,
}

/// The median of each of two figures, which are taken in turn.
fn in_turns(mut both: impl FnMut() -> Result<[f64; 2]>) -> Result<[f64; 2]> {
    let runs = (0..RUNS).map(|_| both()).collect::<Result<Vec<_>>>()?;
    Ok([0, 1].map(|which| {
        let mut figures: Vec<f64> = runs.iter().map(|run| run[which]).collect();
        figures.sort_by(f64::total_cmp);
        figures[RUNS / 2]
    }))
}

impl Zoned {
    fn new(bench: Bench, hour: u32) -> Result<Zoned> {
        let (starts, mut dice) = (bench.link_starts()?, Dice::new(1));
        let mut point = || {
            let start = dice.pick(&starts);
            let scattered = start
                .split(',')
                .map(|degrees| Ok(degrees.parse::<f64>()? + SCATTER * (dice.below(2001) as f64 / 1000.0 - 1.0)));
            Ok(scattered
                .map(|degrees: Result<f64>| Ok(format!("{:.6}", degrees?)))
                .collect::<Result<Vec<_>>>()?
                .join(","))
        };
        let points = (0..MANY_ZONES).map(|_| point()).collect::<Result<_>>()?;
        std::fs::write(
            bench.path("bench.modes"),
            format!(
                "Weighted = Transit with {{ {WEIGHTS}, {LIMITS} }}\nEarly = Transit with {{ {WEIGHTS}, {LIMITS}, early: 1 }}\n"
            ),
        )?;
        Ok(Zoned { bench, points, hour })
    }

    fn skim(&self, zones: usize, mode: &str, out: &str, more: &[&str]) -> Result<Figures> {
        let rows: String =
            self.points[..zones].iter().enumerate().map(|(id, point)| format!("{id},{point}\n")).collect();
        let [table, modes, file, record] =
            ["zones.csv", "bench.modes", out, &format!("{out}.json")].map(|name| self.bench.path(name));
        std::fs::write(&table, format!("id,lat,lon\n{rows}"))?;
        let flags = [
            "--zones",
            &table,
            "--modes",
            &modes,
            "--mode",
            mode,
            "--depart",
            &format!("{}:00", self.hour),
            "--threads",
            "1",
            "--out",
            &file,
        ];
        let whole = self.bench.modec("skim", &self.bench.network, &[&flags, more].concat())?;
        let record: serde_json::Value = serde_json::from_slice(&std::fs::read(record)?)?;
        let [search, megabytes] =
            ["search", "peak_megabytes"].map(|name| record["timings"][name].as_f64().unwrap_or(f64::NAN));
        std::fs::remove_file(file)?;
        Ok(Figures { whole, search, megabytes })
    }

    /// The seconds for trips between the zones that leave at the hour, or arrive by the next.
    fn route(&self, mode: &str, trips: usize, arrives: bool) -> Result<f64> {
        let ((column, hour), mut dice) =
            (if arrives { ("arrive", self.hour + 1) } else { ("depart", self.hour) }, Dice::new(2));
        let mut end = || dice.pick(&self.points[..ZONES]);
        let rows: String = (0..trips).map(|id| format!("{id},{},{},{hour}:00,{mode}\n", end(), end())).collect();
        std::fs::write(
            self.bench.path("trips.csv"),
            format!("id,from_lat,from_lon,to_lat,to_lon,{column},mode\n{rows}"),
        )?;
        Ok(self.bench.route(&["--modes", &self.bench.path("bench.modes"), "--threads", "1"])?.seconds)
    }

    /// Against the seconds that `peers.py` gives for the same zones.
    fn beside(&self, python: &str, mode: &str, peer: &str) -> Result<()> {
        let [ours, theirs] = in_turns(|| {
            let ours = self.skim(ZONES, mode, "skim.csv", &[])?.search;
            let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/routing/peers.py");
            let ran = Command::new(python)
                .arg(script)
                .arg(self.bench.path(""))
                .args([peer, "--hour", &self.hour.to_string()])
                .args(&self.bench.network)
                .output()?;
            let theirs = String::from_utf8_lossy(&ran.stdout).trim().parse();
            Ok([ours, theirs.map_err(|_| String::from_utf8_lossy(&ran.stderr).into_owned())?])
        })?;
        report(
            &format!("{mode}: {ours:.2} s against {theirs:.2} s, times as fast"),
            theirs / ours,
            Target::AtLeast(1.0),
        );
        Ok(())
    }

    fn window(&self, mode: &str) -> Result<()> {
        let skim = |more: &[&str]| Ok::<_, Box<dyn std::error::Error>>(self.skim(ZONES, mode, "skim.csv", more)?.whole);
        let [one, hour] = in_turns(|| Ok([skim(&[])?, skim(&["--window", "1h"])?]))?;
        report(
            &format!("{mode}: an hour's {hour:.1} s against {one:.1} s, times as long"),
            hour / one,
            Target::AtMost(10.0),
        );
        Ok(())
    }

    fn arrive_by(&self, mode: &str, trips: usize) -> Result<()> {
        let [forward, back] = in_turns(|| Ok([self.route(mode, trips, false)?, self.route(mode, trips, true)?]))?;
        report(
            &format!("{mode}: arriving, {back:.1} s against {forward:.1} s, times as long"),
            back / forward,
            Target::AtMost(3.0),
        );
        Ok(())
    }
}

/// `python` has the packages `osrm-bindings` and `ferrobus`.
pub fn measure(data: &Path, python: Option<&str>) -> Result<()> {
    // Porto Alegre's feed has only the buses that set out from noon to four.
    let (milan, porto_alegre) = (Zoned::new(milan_bench(data)?, 8)?, Zoned::new(porto_alegre_bench(data)?, 13)?);
    let modes = ["Drive", "Walk", "Bike", "Transit", "Weighted"];
    println!("Milan, {ZONES} by {ZONES}, against {TRIPS} trips");
    for mode in modes {
        let [skim, route] =
            in_turns(|| Ok([milan.skim(ZONES, mode, "skim.csv", &[])?.whole, milan.route(mode, TRIPS, false)?]))?;
        let ratio = (route / TRIPS as f64) / (skim / (ZONES * ZONES) as f64);
        report(&format!("{mode}: {skim:.1} s against {route:.1} s, cells for a trip"), ratio, Target::AtLeast(100.0));
    }
    if let Some(python) = python {
        println!("The matrix alone: Milan beside OSRM, and Porto Alegre beside ferrobus");
        for (mode, profile) in [("Drive", "car"), ("Walk", "foot"), ("Bike", "bicycle")] {
            milan.beside(python, mode, profile)?;
        }
        porto_alegre.beside(python, "Transit", "ferrobus")?;
    }
    println!("Milan");
    milan.window("Transit")?;
    modes.into_iter().chain(["Early"]).try_for_each(|mode| milan.arrive_by(mode, TRIPS))?;
    println!("Porto Alegre");
    porto_alegre.window("Transit")?;
    ["Transit", "Weighted", "Early"].into_iter().try_for_each(|mode| porto_alegre.arrive_by(mode, TRIPS / 5))?;
    println!("Milan, Drive");
    for out in ["skim.csv", "skim.parquet", "skim.omx"] {
        let (few, many) = (milan.skim(ZONES, "Drive", out, &[])?, milan.skim(MANY_ZONES, "Drive", out, &[])?);
        let what =
            format!("{out}: {:.0} MB for {MANY_ZONES} zones in {:.0} s, times {ZONES}'s", many.megabytes, many.whole);
        report(&what, many.megabytes / few.megabytes, Target::AtMost((MANY_ZONES / ZONES) as f64));
    }
    Ok(())
}
