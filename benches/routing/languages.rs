//! The searches against each other on any network. Each language is given all the trips in turn.

use std::path::PathBuf;

use crate::bench::{Bench, Result, Run};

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

impl Bench {
    fn whole_process(&self) -> Result<Run> {
        let [one, two] = ["1", "2"].map(|threads| self.route(&["--threads", threads]));
        let one = one?;
        let two = two?;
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
        for (language, sample) in LANGUAGES {
            let search = |method, shard: &str| self.search(language, method, shard);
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

/// `network` is the arguments that name one, or none for a generated city.
pub fn compare(network: Vec<String>) -> Result<()> {
    let mut bench = Bench::new(network)?;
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
        bench.free_the_cars();
    }
    bench.searches(households)
}
