//! The project's targets for speed and memory, on the real networks that the tests use.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::bench::{Bench, Result, Row, Run};
use crate::region;

pub const WEIGHTS: &str = "walk: 2, wait: 2.5, per transfer: 5min";
pub const LIMITS: &str = "max walk: 2km, max wait: 30min, max transfers: 3";
/// A figure is the median of so many runs.
pub const RUNS: usize = 3;
/// A kernel's gain is not far above the noise of one run.
const KERNEL_RUNS: usize = 7;
const REGION_TRIPS: usize = 400;

/// A control file, a line to add to it, and how many times as fast as the Router modec should be.
const DAYS: [(&str, &str, f64); 4] = [
    ("Model.ctl", "", 25.0),
    ("Model.ctl", "PERCENT_RANDOM_IMPEDANCE 20", 10.0),
    ("Model.ctl", "PERCENT_RANDOM_IMPEDANCE 100", 1.0),
    ("Router.ctl", "", 35.0),
];

#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
}

pub fn report(what: &str, figure: f64, target: Target) {
    let (relation, bound, is_met) = match target {
        Target::AtLeast(bound) => (">=", bound, figure >= bound),
        Target::AtMost(bound) => ("<=", bound, figure <= bound),
    };
    println!("  {what:58}{figure:8.2}  {relation} {bound:<5}{}", if is_met { "" } else { "MISSED" });
}

fn median(runs: &[Run], figure: impl Fn(&Run) -> f64) -> f64 {
    let mut figures: Vec<f64> = runs.iter().map(figure).collect();
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

fn report_hard_trips(runs: &[Run]) -> Result<()> {
    report("slowest trip, times the mean", median(runs, Run::slowest), Target::AtMost(100.0));
    match runs[0].given_up() {
        0 => Ok(()),
        count => Err(format!("{count} trips ended in search_limit").into()),
    }
}

/// The runs of each job. They take turns, so that the machine's drift bears on all alike.
fn in_turns<J: Copy, const N: usize>(
    count: usize,
    jobs: [J; N],
    run: impl Fn(J) -> Result<Run>,
) -> Result<[Vec<Run>; N]> {
    let mut runs = jobs.map(|_| Vec::new());
    for _ in 0..count {
        for (job, runs) in jobs.into_iter().zip(&mut runs) {
            runs.push(run(job)?);
        }
    }
    Ok(runs)
}

pub fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    std::fs::create_dir_all(to)?;
    for entry in std::fs::read_dir(from)? {
        let entry = entry?;
        let from = entry.path();
        let to = to.join(entry.file_name());
        // Unlike `fs::copy`, this leaves a copy of a read-only file writable.
        if from.is_dir() { copy_folder(&from, &to)? } else { std::fs::write(to, std::fs::read(from)?)? }
    }
    Ok(())
}

pub fn time_router(router: &Path, day: &Path, control: &str) -> Result<f64> {
    let started = Instant::now();
    let ran = Command::new(std::path::absolute(router)?).args(["-B", "-Q", control]).current_dir(day).output()?;
    // It exits with 2 where it has warned.
    match ran.status.code() {
        Some(0 | 2) => Ok(started.elapsed().as_secs_f64()),
        _ => Err(format!("the Router failed: {}", String::from_utf8_lossy(&ran.stdout)).into()),
    }
}

fn chicago_days(data: &Path, router: Option<&Path>) -> Result<()> {
    // The Router writes beside its control file.
    let copy = tempfile::tempdir()?;
    copy_folder(&data.join("chicago"), copy.path())?;
    let day = copy.path().join("day");
    let bench = Bench::new(vec![day.join("Bench.ctl").display().to_string()])?;
    for (control, line, speed_up) in DAYS {
        std::fs::write(day.join("Bench.ctl"), format!("{}\n{line}\n", std::fs::read_to_string(day.join(control))?))?;
        let ours = || (0..RUNS).map(|_| bench.route(&["--threads", "2"])).collect::<Result<Vec<Run>>>();
        let mut runs = ours()?;
        let theirs = router.map(|router| time_router(router, &day, "Bench.ctl")).transpose()?;
        runs.extend(ours()?);
        let seconds = median(&runs, |run| run.seconds);
        let megabytes = median(&runs, |run| run.figure("/timings/peak_megabytes"));
        println!("Chicago day, {control} {line}: {seconds:.2} s, {megabytes:.0} MB");
        match theirs {
            Some(theirs) => report(
                &format!("times as fast as the Router's {theirs:.1} s"),
                theirs / seconds,
                Target::AtLeast(speed_up),
            ),
            None => println!("  no Router was named"),
        }
        if (control, line) == ("Model.ctl", "") {
            report("megabytes", megabytes, Target::AtMost(250.0));
        }
        report_hard_trips(&runs)?;
    }
    Ok(())
}

fn scenario(data: &Path, control: &str) -> Result<Bench> {
    Bench::new(vec![data.join(control).display().to_string()])
}

fn chicago_weighted(data: &Path) -> Result<()> {
    let bench = scenario(data, "chicago/weighted/Router.ctl")?;
    let [runs] = in_turns(RUNS, [()], |()| bench.route(&[]))?;
    let trips = bench.rows("out/trips.csv")?;
    let mut expected =
        csv::ReaderBuilder::new().delimiter(b'\t').from_path(data.join("chicago/weighted/Expected.txt"))?;
    let is_wrong = |row: &Row| {
        let trip = trips.iter().find(|trip| trip["household"] == row["HHOLD"]);
        match (trip.map(|trip| trip["generalised_cost"].parse::<f64>()), row["COST"].parse::<f64>()) {
            (Some(Ok(ours)), Ok(theirs)) => (ours - theirs).abs() > 1.0,
            (ours, theirs) => !matches!((ours, theirs), (Some(Err(_)), Err(_))),
        }
    };
    let expected: Vec<Row> = expected.deserialize().collect::<std::result::Result<_, _>>()?;
    println!("Chicago, weighted trips: {:.0} µs a trip", median(&runs, Run::microseconds));
    report("wrong costs", expected.into_iter().filter(is_wrong).count() as f64, Target::AtMost(0.0));
    report_hard_trips(&runs)
}

fn impossible_trips(data: &Path) -> Result<()> {
    let mut bench = scenario(data, "siouxfalls/day/Router.ctl")?;
    bench.free_the_cars();
    let language = format!("Transit with {{ {WEIGHTS}, max walk: 800m, max wait: 10min, max transfers: 1 }}");
    let [runs] = in_turns(RUNS, [()], |()| bench.search(&language, "auto", "1/1"))?;
    let trips = runs[0].figure("/counts/trips");
    let planned = runs[0].figure("/counts/planned");
    println!(
        "Sioux Falls, where limits block {} of {trips} trips: {:.0} µs a trip",
        trips - planned,
        median(&runs, Run::microseconds)
    );
    report_hard_trips(&runs)
}

fn kernel(bench: &Bench, place: &str, language: &str, shard: &str) -> Result<()> {
    let [by_kernel, by_table] =
        in_turns(KERNEL_RUNS, ["auto", "table"], |method| bench.search(language, method, shard))?;
    by_kernel[0].check_against(&by_table[0])?;
    let [ours, theirs] = [by_kernel, by_table].map(|runs| median(&runs, Run::microseconds));
    println!("{place}, {language}: {ours:.0} µs a trip by its kernel");
    report("times as fast as from tables", theirs / ours, Target::AtLeast(1.3));
    Ok(())
}

fn terms(bench: &Bench, place: &str, language: &str) -> Result<()> {
    let languages = [String::new(), WEIGHTS.to_owned(), format!("{WEIGHTS}, {LIMITS}")]
        .map(|terms| format!("{language} with {{ {terms} }}"));
    let all = in_turns(RUNS, languages.each_ref(), |language| bench.search(language, "auto", "1/1"))?;
    let plain = median(&all[0], Run::microseconds);
    println!("{place}, {language}: {plain:.0} µs a trip");
    report_hard_trips(&all[0])?;
    for (runs, name) in all[1..].iter().zip(["weights", "weights and limits"]) {
        report(&format!("with {name}, times as long"), median(runs, Run::microseconds) / plain, Target::AtMost(4.0));
        report_hard_trips(runs)?;
    }
    Ok(())
}

fn city(data: &Path, map: &str, feeds: &[&str], date: &str) -> Result<Bench> {
    let file = |flag: &str, name: &str| [flag.to_owned(), data.join(name).display().to_string()];
    let files = file("--osm", map).into_iter().chain(feeds.iter().flat_map(|feed| file("--gtfs", feed)));
    let mut bench = Bench::new(files.chain(["--date", date].map(str::to_owned)).collect())?;
    bench.invent_trips()?;
    Ok(bench)
}

pub fn milan_bench(data: &Path) -> Result<Bench> {
    city(data, "milan/milan.osm.pbf", &["milan/gtfs.zip"], "2014-10-28")
}

pub fn porto_alegre_bench(data: &Path) -> Result<Bench> {
    city(
        data,
        "porto-alegre/poa.osm.pbf",
        &["porto-alegre/poa_eptc.zip", "porto-alegre/poa_trensurb.zip"],
        "2019-05-14",
    )
}

fn milan(data: &Path) -> Result<()> {
    let bench = milan_bench(data)?;
    ["Transit", "ParkAndRide"].into_iter().try_for_each(|language| terms(&bench, "Milan", language))?;
    ["Transit", "Drive"].into_iter().try_for_each(|language| kernel(&bench, "Milan", language, "1/1"))
}

fn porto_alegre(data: &Path) -> Result<()> {
    let mut bench = porto_alegre_bench(data)?;
    let [ours, theirs] = in_turns(RUNS, [("auto", "1/1"), ("reference", "1/8")], |(method, shard)| {
        bench.search("Transit", method, shard)
    })?;
    ours[0].check_against(&theirs[0])?;
    let [ours, theirs] = [ours, theirs].map(|runs| median(&runs, Run::microseconds));
    println!("Porto Alegre, Transit: {theirs:.0} µs a trip by the reference");
    report("times as fast as the reference", theirs / ours, Target::AtLeast(15.0));
    bench.network.extend(["--park-and-ride".to_owned(), bench.path("lots.csv")]);
    ["Transit", "ParkAndRide"].into_iter().try_for_each(|language| terms(&bench, "Porto Alegre", language))
}

/// Milan's map twelve times over, with its own feed and trips.
pub fn large_region(data: &Path) -> Result<()> {
    let mut bench = milan_bench(data)?;
    let maps = [bench.network[1].clone(), bench.path("region.osm.pbf")];
    let [east, north] = region::tile(Path::new(&maps[0]), [4, 3], Path::new(&maps[1]))?;
    let trips = std::fs::read_to_string(bench.path("trips.csv"))?;
    let few: Vec<&str> = trips.lines().take(1 + REGION_TRIPS).collect();

    for languages in [&["Drive"][..], &["Transit"], &["Drive", "Transit"], &["Drive", "Transit", "Walk", "Bike"]] {
        let row = |(line, index): (&&str, usize)| {
            format!("{},{}\n", line.rsplit_once(',').unwrap_or_default().0, languages[index % languages.len()])
        };
        std::fs::write(
            bench.path("trips.csv"),
            format!("{}\n{}", few[0], few[1..].iter().zip(0..).map(row).collect::<String>()),
        )?;
        let mut runs = [Vec::new(), Vec::new()];
        for turn in 0..2 * RUNS {
            bench.network[1].clone_from(&maps[turn % 2]);
            runs[turn % 2].push(bench.route(&["--threads", "2"])?);
        }
        let seconds = |pointer| runs.each_ref().map(|runs| median(runs, |run| run.figure(pointer)));
        let (load, prepare) = (seconds("/timings/load"), seconds("/timings/prepare"));
        println!(
            "Milan twelve times, {}: {:.1} s to load, {:.1} s to prepare",
            languages.join(", "),
            load[1],
            prepare[1]
        );
        report("loading, times as long as Milan", load[1] / load[0], Target::AtMost(15.0));
        report("preparing, times as long as Milan", prepare[1] / prepare[0], Target::AtMost(15.0));
        report("megabytes", median(&runs[1], |run| run.figure("/timings/peak_megabytes")), Target::AtMost(1000.0));
    }
    let far = format!("{},{}", 45.46 + north, 9.19 + east);
    let path = |_| {
        bench.modec(
            "path",
            &bench.network,
            &["--from", "45.46,9.19", "--to", &far, "--depart", "8:00", "--mode", "Drive"],
        )
    };
    let mut seconds = (0..RUNS).map(path).collect::<Result<Vec<f64>>>()?;
    seconds.sort_by(f64::total_cmp);
    report("one drive from corner to corner, in seconds", seconds[RUNS / 2], Target::AtMost(4.0));
    Ok(())
}

/// Without a `router`, the Chicago days have their times but no ratios.
pub fn measure(data: &Path, router: Option<&Path>) -> Result<()> {
    chicago_days(data, router)?;
    chicago_weighted(data)?;
    impossible_trips(data)?;
    let mut chicago = scenario(data, "chicago/day/Router.ctl")?;
    chicago.free_the_cars();
    kernel(&chicago, "Chicago", "Drive", "1/1")?;
    kernel(&chicago, "Chicago", "Transit", "1/16")?;
    milan(data)?;
    porto_alegre(data)?;
    large_region(data)
}
