//! `modec skim`.

use std::path::PathBuf;
use std::time::Instant;

use super::console::{Verdict, clean_up_on_interrupt, print};
use super::progress::Progress;
use super::sources::{NetworkArgs, Search, mode_named};
use super::times::{parse_duration, parse_reach, parse_time};
use crate::base::Duration;
use crate::formats::{Error, InputLog, ModesFile, quoted};
use crate::lang::Modes;
use crate::run::folder::Shard;
use crate::run::skim::{self, Job, Period, Reach, SkimMode};
use crate::scenario::Source;

#[derive(clap::Args)]
pub struct Args {
    /// The zones: id,lat,lon, id,location (TRANSIMS), id,link (MATSim) or node ids (GMNS, whose centroids are the default).
    /// Further columns may count jobs or people
    #[arg(long, value_name = "CSV")]
    zones: Option<PathBuf>,
    /// A name, a code, an expression or a MATSim mode, which NAME= before it names; repeat it for several
    #[arg(long, value_name = "[NAME=]EXPR", required = true)]
    mode: Vec<String>,
    /// Seconds after midnight, or a clock time, as in AM=8:00; repeat it for several periods
    #[arg(long, value_name = "[PERIOD=]TIME", required = true, value_parser = parse_period)]
    depart: Vec<Period>,
    /// Leave at each minute of so long a time, such as 1h, and give the median trip
    #[arg(long, value_name = "TIME", value_parser = parse_window)]
    window: Option<Duration>,
    /// Give another of a window's trips than the median [default: 50]
    #[arg(long, value_name = "P", requires = "window", value_parser = parse_percentile)]
    percentile: Option<f64>,
    /// The file to write: .csv, .parquet or .omx
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// What OMX has for a pair with no path [default: NaN]
    #[arg(long, value_name = "NUMBER", allow_hyphen_values = true, value_parser = parse_missing)]
    missing: Option<f64>,
    /// Also write how much of a column of the zones each zone can reach in a time, as jobs:45min
    #[arg(long, value_name = "COLUMN:TIME", value_parser = parse_reach)]
    reach: Vec<Reach>,
    /// Search only from the I-th of N shares of the zones, for `modec merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
    #[arg(long, value_enum, default_value = "auto")]
    search: Search,
    #[command(flatten)]
    network: NetworkArgs,
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    let started = Instant::now();
    clean_up_on_interrupt();
    let known = ModesFile::read(args.network.sources.modes.as_deref(), log)?.modes;
    let source = args.network.open(log)?;
    let modes: Vec<SkimMode> =
        args.mode.iter().map(|text| compile(&*source, &known, text, log)).collect::<Result<_, _>>()?;
    refuse_repeats("--mode", modes.iter().map(|mode| &mode.name))?;
    refuse_repeats("--depart", args.depart.iter().map(|period| &period.name))?;
    let job = Job {
        zones: args.zones,
        modes,
        periods: args.depart,
        window: args.window.unwrap_or_default(),
        percentile: args.percentile.unwrap_or(50.0),
        out: args.out,
        missing: args.missing.filter(|missing| !missing.is_nan()),
        reach: args.reach,
        shard: args.shard,
        method: args.search.into(),
        threads: args.threads.map(|threads| usize::from(threads.max(1))),
        started,
    };
    let record = skim::run(&*source, &job, log, &mut Progress::counting("rows", log))?;
    let reach = if job.reach.is_empty() { String::new() } else { format!(" and {}.reach.csv", job.out.display()) };
    print(format!("{record}Written to {}{reach}\n", job.out.display())).map(|()| Verdict::Yes)
}

/// What stands before any `=`, and what stands after it. Without one, the text is its own name.
fn named(text: &str) -> Result<(String, &str), String> {
    let (name, rest) = text.split_once('=').unwrap_or((text, text));
    if name.trim().is_empty() && text.contains('=') {
        return Err("expected a name before `=`".to_owned());
    }
    Ok((name.split_whitespace().collect::<Vec<_>>().join(" "), rest))
}

fn compile(source: &dyn Source, modes: &Modes, text: &str, log: &InputLog) -> Result<SkimMode, Error> {
    let (name, expression) = named(text).map_err(|cause| Error::new(format!("--mode: {cause}")))?;
    let (language, rules) = mode_named(expression, source, modes, log)?;
    Ok(SkimMode { name, language, rules })
}

fn refuse_repeats<'a>(flag: &str, names: impl Iterator<Item = &'a String>) -> Result<(), Error> {
    let mut seen = std::collections::BTreeSet::new();
    let repeated = names.into_iter().find(|name| !seen.insert(*name));
    repeated.map_or(Ok(()), |name| Err(Error::new(format!("{flag}: {} is given twice", quoted(name)))))
}

fn parse_period(text: &str) -> Result<Period, String> {
    let (name, time) = named(text)?;
    Ok(Period { name, depart: parse_time(time)? })
}

fn parse_window(text: &str) -> Result<Duration, String> {
    let window = parse_duration(text)?;
    let is_ambiguous = text.trim().parse::<f64>().is_ok_and(|seconds| seconds <= 60.0);
    if is_ambiguous || !(Duration::from_seconds(60)..=Duration::DAY).contains(&window) {
        return Err("expected from 1min to 24h; a bare number is seconds".to_owned());
    }
    Ok(window)
}

fn parse_percentile(text: &str) -> Result<f64, String> {
    // Between 0 and 1 it is more likely a share.
    let percent = text.parse().ok().filter(|number| *number == 0.0 || (1.0..=100.0).contains(number));
    percent.ok_or_else(|| "expected a percentage from 0 to 100, such as 85, and not a share of 1".to_owned())
}

fn parse_missing(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number: &f64| !number.is_infinite())
        .ok_or_else(|| "expected a finite number, or NaN".to_owned())
}
