//! `modec skim`.

use std::path::PathBuf;
use std::time::Instant;

use super::console::{Verdict, clean_up_on_interrupt, print};
use super::progress::Progress;
use super::sources::{NetworkArgs, Search};
use crate::base::Duration;
use crate::formats::{Error, InputLog, ModesFile};
use crate::run::check_threads;
use crate::run::folder::Shard;
use crate::run::skim::options::{
    check_names, parse_missing, parse_mode, parse_percentile, parse_period, parse_reach, parse_window,
};
use crate::run::skim::{self, Job, Period, Reach, SkimMode};

#[derive(clap::Args)]
pub struct Args {
    /// The zones: id,lat,lon, id,location (TRANSIMS), id,link (MATSim) or node ids (GMNS, whose centroids are the default).
    /// Further columns may count jobs or people
    #[arg(long, value_name = "TABLE")]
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
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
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
        args.mode.iter().map(|text| parse_mode(text, &*source, &known, log)).collect::<Result<_, _>>()?;
    check_names(&modes, &args.depart)?;
    let job = Job {
        zones: args.zones.map(Into::into),
        modes,
        periods: args.depart,
        window: args.window.unwrap_or_default(),
        percentile: args.percentile.unwrap_or(50.0),
        out: args.out,
        missing: args.missing.filter(|missing| !missing.is_nan()),
        reach: args.reach,
        shard: args.shard,
        method: args.search.into(),
        threads: check_threads(args.threads)?,
        started,
    };
    let record = skim::run(&*source, &job, log, &mut Progress::counting("rows", log))?;
    let reach = if job.reach.is_empty() { String::new() } else { format!(" and {}.reach.csv", job.out.display()) };
    print(format!("{record}Written to {}{reach}\n", job.out.display())).map(|()| Verdict::Yes)
}
