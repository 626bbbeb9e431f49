//! `modec route`.

use std::path::PathBuf;
use std::time::Instant;

use clap::ValueEnum;

use super::console::{Verdict, clean_up_on_interrupt, print};
use super::demand::DemandArgs;
use super::progress::Progress;
use super::sources::{Search, SourceArgs};
use crate::base::map_large_tables_apart;
use crate::formats::{Crs, Error, InputLog, ModesFile};
use crate::run::batch::{self, FileOptions, Finished, Job};
use crate::run::check_threads;
use crate::run::folder::{Format, Shard};

#[derive(clap::Args, Default)]
pub struct Args {
    /// The folder for all outputs [default: where the control file puts its plans]
    #[arg(long, value_name = "DIR", required_unless_present = "control")]
    pub out: Option<PathBuf>,
    /// Plan only the I-th of N shares of the households, for `modec merge`
    #[arg(long, value_name = "I/N", requires = "out")]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub batch: BatchArgs,
    #[command(flatten)]
    pub sources: SourceArgs,
    #[command(flatten)]
    pub demand: DemandArgs,
}

// Those that an assignment takes too. A doc comment here would be taken for the command's help.
#[derive(clap::Args, Default)]
pub struct BatchArgs {
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    #[arg(long, value_enum, default_value = "auto")]
    pub search: Search,
    /// How to write the trips and the legs
    #[arg(long, value_enum, default_value = "csv", ignore_case = true)]
    format: TableFormat,
    /// Also write routes.geojson, with the course of every leg
    #[arg(long)]
    pub geojson: bool,
    /// The system of a projected network's coordinates, for routes.geojson: EPSG:32616, or a PROJ string
    #[arg(long, value_name = "CRS", requires = "geojson", conflicts_with = "city", allow_hyphen_values = true)]
    pub crs: Option<Crs>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum TableFormat {
    #[default]
    Csv,
    Parquet,
}

impl BatchArgs {
    pub fn job(
        self,
        out: Option<PathBuf>,
        shard: Option<Shard>,
        sources: &SourceArgs,
        started: Instant,
        log: &InputLog,
    ) -> Result<Job, Error> {
        let format = match self.format {
            TableFormat::Csv => Format::Csv,
            TableFormat::Parquet => Format::Parquet,
        };
        Ok(Job {
            files: FileOptions { out, shard, format, writes_routes: self.geojson, crs: self.crs },
            modes: ModesFile::read(sources.modes.as_deref(), log)?,
            method: self.search.into(),
            threads: check_threads(self.threads)?,
            started,
        })
    }
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    let started = Instant::now();
    map_large_tables_apart();
    clean_up_on_interrupt();
    let source = args.sources.open(args.demand, log)?;
    let job = args.batch.job(args.out, args.shard, &args.sources, started, log)?;
    let Finished { record, folder } = batch::run(&*source, job, log, &mut Progress::new(log))?;
    print(format!("{record}Written to {}\n", folder.display())).map(|()| Verdict::Yes)
}
