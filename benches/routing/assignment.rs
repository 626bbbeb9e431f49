//! The feedback loop: the Chicago day beside the Router and by each rule for whom to reroute, and the test problems.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use crate::bench::{Bench, Result};
use crate::targets::{RUNS, Target, copy_folder, report, time_router};

const SCALE: &str = "60";
const SCALES: [&str; 4] = ["40", SCALE, "80", "100"];
const OTHER_RULES: [&str; 3] = ["greatest-gains", "averages", "thresholds"];
const MAX_ITERATIONS: &str = "25";
const UPDATE_RATES: [u32; 2] = [1000, 50];
/// A problem's folder and name, and its weights of toll and distance.
const PROBLEMS: [[&str; 4]; 2] =
    [["siouxfalls", "SiouxFalls", "0", "0"], ["chicago-sketch", "ChicagoSketch", "0.02", "0.04"]];

struct Assigned {
    seconds: f64,
    record: Value,
}

impl Assigned {
    fn run(bench: &Bench, options: &[&str]) -> Result<Assigned> {
        let out = bench.path("out");
        let seconds = bench.modec("assign", &bench.network, &[&["--out", &out, "--threads", "2"], options].concat())?;
        Ok(Assigned { seconds, record: serde_json::from_slice(&std::fs::read(bench.path("out/run.json"))?)? })
    }

    fn figure(&self, pointer: &str) -> f64 {
        self.record.pointer(pointer).and_then(Value::as_f64).unwrap_or(f64::NAN)
    }

    fn percent_over_capacity(&self) -> f64 {
        100.0 * self.figure("/assignment/roads_over_capacity") / self.figure("/assignment/roads")
    }

    /// Of each iteration.
    fn figures(&self, name: &str) -> Vec<f64> {
        let iterations = self.record["assignment"]["iterations"].as_array();
        iterations.into_iter().flatten().filter_map(|iteration| iteration[name].as_f64()).collect()
    }

    fn gap(&self) -> f64 {
        self.figures("gap").last().copied().unwrap_or(f64::NAN)
    }

    fn show(&self, name: &str) {
        println!("| {name} | {} | {:.2e} | {:.2} s |", self.figures("gap").len(), self.gap(), self.seconds);
    }
}

fn chicago_day(day: &Path, router: Option<&Path>) -> Result<()> {
    let bench = Bench::new(vec![day.join("Model.ctl").display().to_string()])?;
    let options = ["--scale", SCALE, "--iterations", MAX_ITERATIONS];
    let ours = || (0..RUNS).map(|_| Assigned::run(&bench, &options)).collect::<Result<Vec<_>>>();
    let mut runs = ours()?;
    let theirs = router.map(|router| time_router(router, day, "Model.ctl")).transpose()?;
    runs.extend(ours()?);
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let median = &runs[runs.len() / 2];
    let over = median.percent_over_capacity();
    println!(
        "Chicago day at --scale {SCALE}: {over:.1}% of link directions over capacity, {:.0} MB",
        median.figure("/timings/peak_megabytes")
    );
    report("gap, in percent", 100.0 * median.gap(), Target::AtMost(1.0));
    match theirs {
        Some(theirs) => report(
            &format!("time, over the {theirs:.1} s of one pass of the Router"),
            median.seconds / theirs,
            Target::AtMost(1.0),
        ),
        None => println!("  no Router was named"),
    }
    let shares =
        median.figures("prepare").into_iter().zip(median.figures("seconds")).map(|(prepare, all)| prepare / all);
    report("preparation's share of an iteration, at most", shares.fold(0.0, f64::max), Target::AtMost(0.2));

    println!("\n| rule | iterations | gap | whole run |\n|---|--:|--:|--:|");
    median.show("in-turn");
    for rule in OTHER_RULES {
        Assigned::run(&bench, &[&options[..], &["--select", rule]].concat())?.show(rule);
    }

    println!("\n| `--scale` | over capacity | first gap | after 3 iterations | after 10 |\n|--:|--:|--:|--:|--:|");
    for scale in SCALES {
        let run = Assigned::run(&bench, &["--scale", scale, "--gap", "0", "--iterations", "10"])?;
        let [first, third, last] = [0, 2, 9].map(|iteration| run.figures("gap")[iteration]);
        println!("| {scale} | {:.1}% | {first:.3} | {third:.4} | {last:.4} |", run.percent_over_capacity());
    }
    Ok(())
}

fn loading_within_a_run(day: &Path, router: Option<&Path>) -> Result<()> {
    let (model, control) = (std::fs::read_to_string(day.join("Model.ctl"))?, day.join("Bench.ctl"));
    let bench = Bench::new(vec![control.display().to_string()])?;
    println!("\n| `LINK_DELAY_UPDATE_RATE` | modec | Router |\n|--:|--:|--:|");
    for rate in UPDATE_RATES {
        std::fs::write(&control, format!("{model}\nLINK_DELAY_UPDATE_RATE {rate}\n"))?;
        let ours = bench.route(&["--threads", "2"])?.seconds;
        let theirs = router.map(|router| time_router(router, day, "Bench.ctl")).transpose()?;
        println!("| {rate} | {ours:.1} s | {} |", theirs.map_or(String::new(), |theirs| format!("{theirs:.1} s")));
    }
    Ok(())
}

/// The root mean square error of the volumes, over the mean of the best known.
fn error(bench: &Bench, flows: &Path) -> Result<f64> {
    let ours: HashMap<_, _> =
        bench.rows("out/links.csv")?.into_iter().map(|row| (format!("{} {}", row["from"], row["to"]), row)).collect();
    let (mut squares, mut sum) = (0.0, 0.0);
    for line in std::fs::read_to_string(flows)?.lines().skip(1) {
        if let [from, to, best, ..] = line.split_whitespace().collect::<Vec<_>>()[..] {
            let best: f64 = best.parse()?;
            squares += (ours[&format!("{from} {to}")]["volume"].parse::<f64>()? - best).powi(2);
            sum += best;
        }
    }
    Ok((squares * ours.len() as f64).sqrt() / sum)
}

pub fn measure(data: &Path, router: Option<&Path>) -> Result<()> {
    // The Router writes beside its control file.
    let copy = tempfile::tempdir()?;
    copy_folder(&data.join("chicago"), copy.path())?;
    let day = copy.path().join("day");
    chicago_day(&day, router)?;
    loading_within_a_run(&day, router)?;
    for [folder, name, toll, distance] in PROBLEMS {
        let folder = data.join("tntp").join(folder);
        let source = ["--tntp", &folder.display().to_string(), "--toll-weight", toll, "--distance-weight", distance];
        let bench = Bench::new(source.map(str::to_owned).to_vec())?;
        for gap in ["1e-4", "1e-9"] {
            Assigned::run(&bench, &["--gap", gap])?.show(&format!("{name} to {gap}"));
            let error = error(&bench, &folder.join(format!("{name}_flow.tntp")))?;
            report(&format!("error of the volumes ({error:.1e}), in percent"), 100.0 * error, Target::AtMost(2.0));
        }
    }
    Ok(())
}
