//! A whole MATSim scenario, and the same with its people many times over.

use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use crate::bench::{Bench, Result, Run};

const RUNS: usize = 5;

/// Each copy of a person gets an id of its own.
fn multiply(population: &Path, copies: usize, path: &str) -> Result<()> {
    let mut text = String::new();
    GzDecoder::new(File::open(population)?).read_to_string(&mut text)?;
    let (start, end) = text.find("<person ").zip(text.rfind("</population>")).ok_or("the population has no people")?;
    let mut file = GzEncoder::new(BufWriter::new(File::create(path)?), Compression::fast());
    file.write_all(&text.as_bytes()[..start])?;
    for copy in 0..copies {
        file.write_all(text[start..end].replace("<person id=\"", &format!("<person id=\"{copy}-")).as_bytes())?;
    }
    file.write_all(&text.as_bytes()[end..])?;
    Ok(file.finish()?.flush()?)
}

fn median_run(bench: &Bench, runs: usize, options: &[&str]) -> Result<Run> {
    let mut runs: Vec<Run> = (0..runs).map(|_| bench.route(options)).collect::<Result<_>>()?;
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.swap_remove(runs.len() / 2))
}

pub fn measure(data: &Path) -> Result<()> {
    let melun = data.join("matsim/melun");
    let bench = Bench::new(vec!["--matsim".to_owned(), melun.join("config.xml").display().to_string()])?;
    let show = |name: &str, run: &Run| {
        let [trips, load, memory] =
            ["/counts/trips", "/timings/load", "/timings/peak_megabytes"].map(|name| run.figure(name));
        println!(
            "| {name} | {trips} | {:.2} s | {load:.2} s | {:.0} | {memory:.1} MB |",
            run.seconds,
            run.microseconds()
        );
    };
    println!("| Melun | trips | whole run | loading | µs a search | peak memory |\n|---|--:|--:|--:|--:|--:|");
    let whole = median_run(&bench, RUNS, &[])?;
    show("as configured", &whole);
    let reference = bench.route(&["--search", "reference"])?;
    whole.check_against(&reference)?;
    show("`--search reference`", &reference);
    for (name, language) in [
        ("`Pt = Walk \\| Transit`", "Walk | Transit"),
        ("with park-and-ride too", "Walk | Transit | ParkAndRide | ParkAndRideBack"),
    ] {
        std::fs::write(bench.path("bench.modes"), format!("Pt = {language}\n"))?;
        show(name, &median_run(&bench, RUNS, &["--modes", &bench.path("bench.modes")])?);
    }
    let mut memory = whole.figure("/timings/peak_megabytes");
    let mut growth = Vec::new();
    for copies in [10, 100] {
        let path = bench.path("population.xml.gz");
        multiply(&melun.join("population.xml.gz"), copies, &path)?;
        let run = median_run(&bench, 1, &["--set", &format!("plans.inputPlansFile={path}")])?;
        show(&format!("{copies} times the people"), &run);
        let peak = run.figure("/timings/peak_megabytes");
        growth.push(format!("{:.2}", peak / std::mem::replace(&mut memory, peak)));
    }
    println!("\nEach tenfold takes {} times the memory (target: at most 1.3).", growth.join(" and "));
    Ok(())
}
