//! `modec route`.

use std::path::PathBuf;
use std::time::Instant;

use super::progress::Progress;
use super::sources::{DemandArgs, Search, SourceArgs};
use super::{Verdict, clean_up_on_interrupt, print, show_warnings};
use crate::formats::run::{self, Job, Shard};
use crate::formats::{Error, Intake, read_modes};

#[derive(clap::Args, Default)]
pub struct Args {
    /// The folder for all outputs [default: where the control file puts its plans]
    #[arg(long, value_name = "DIR", required_unless_present = "control")]
    pub out: Option<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    pub threads: Option<u16>,
    #[arg(long, value_enum, default_value = "auto")]
    pub search: Search,
    /// Plan only the I-th of N shares of the households, for `modec merge`
    #[arg(long, value_name = "I/N", requires = "out")]
    pub shard: Option<Shard>,
    /// Also write routes.geojson, with the course of every leg
    #[arg(long)]
    pub geojson: bool,
    #[command(flatten)]
    pub sources: SourceArgs,
    #[command(flatten)]
    pub demand: DemandArgs,
}

pub fn run(args: Args, intake: &Intake) -> Result<Verdict, Error> {
    let started = Instant::now();
    clean_up_on_interrupt();
    let sources = args.sources.open(args.demand, intake)?;
    let (modes, modes_text) = read_modes(args.sources.modes.as_deref(), intake)?;
    let threads = args.threads.map(|threads| usize::from(threads.max(1))).or(sources.threads());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build().map_err(Error::new)?;
    let (record, folder) = pool.install(|| {
        let scenario = sources.scenario(&modes, intake)?;
        show_warnings(intake);
        let progress = Progress::new(scenario.transims.as_ref().is_some_and(|outputs| outputs.logs_progress));
        let (out, method, inputs) = (args.out, args.search.into(), intake.inputs());
        run::execute(
            scenario,
            Job { out, method, shard: args.shard, writes_routes: args.geojson, modes_text, inputs, started },
            &progress,
        )
    })?;
    print(format!("{record}Written to {}\n", folder.display())).map(|()| Verdict::Yes)
}
