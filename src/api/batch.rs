//! `modec route` and `modec assign`.

use std::path::PathBuf;
use std::time::Instant;

use super::monitor::Monitor;
use super::network::Network;
use super::run::Run;
use crate::formats::arguments::{argument, optional_argument};
use crate::formats::{Error, InputLog, ModesFile, parse_equation};
use crate::run::assign::options::{GAP, SCALE, USUAL_GAP, USUAL_ITERATIONS, parse_period};
use crate::run::assign::{self, Interrupt, Selection};
use crate::run::batch::{self, FileOptions, Job};
use crate::run::check_threads;
use crate::run::folder::Format;
use crate::scenario::{DemandOptions, Sources};
use crate::search::Method;

/// Who travels, and where their plans go. Each field is the flag of `modec route` that has its name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BatchOptions {
    /// The run's folder.
    pub out: PathBuf,
    /// Without any, those whom the network's own files name.
    pub demand: DemandOptions,
    /// A `.modes` file, in place of the network's.
    pub modes: Option<PathBuf>,
    /// Of the trips and the legs.
    pub format: Format,
    /// Whether to keep the course of every leg.
    pub geojson: bool,
    /// The system of a projected network's coordinates, for those: `EPSG:32616`, or a PROJ string.
    pub crs: Option<String>,
    /// `I/N`, to plan only the I-th of N shares of the households.
    pub shard: Option<String>,
    /// Without it, as many as a control file asks for, or else one for each core.
    pub threads: Option<usize>,
    /// As `--search`.
    pub method: Method,
}

/// Each field is the flag of `modec assign` that has its name, and has that flag's default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AssignOptions {
    /// It stops when the plans cost at most this share more than the cheapest.
    pub gap: Option<f64>,
    /// It stops after so many in any case.
    pub iterations: Option<u32>,
    /// The vehicles that one plan stands for.
    pub scale: Option<f64>,
    /// The length of the periods in which vehicles are counted, such as `15min`.
    pub period: Option<String>,
    /// One volume-delay function for all links, such as `BPR, 0.15, 4, 1`.
    pub equation: Option<String>,
    /// Whether to go on from the last whole iteration in the run's folder.
    pub resume: bool,
}

impl BatchOptions {
    /// With the defaults for all else.
    pub fn new(out: impl Into<PathBuf>) -> BatchOptions {
        let (demand, modes, format, geojson, crs, shard, threads, method) = Default::default();
        BatchOptions { out: out.into(), demand, modes, format, geojson, crs, shard, threads, method }
    }

    fn job(&self, sources: &Sources, log: &InputLog) -> Result<Job, Error> {
        if self.crs.is_some() && !self.geojson {
            return Err(Error::new("--crs needs --geojson"));
        }
        Ok(Job {
            files: FileOptions {
                out: Some(self.out.clone()),
                shard: optional_argument("--shard", &self.shard, str::parse)?,
                format: self.format,
                writes_routes: self.geojson,
                crs: optional_argument("--crs", &self.crs, str::parse)?,
            },
            modes: ModesFile::read(self.modes.as_deref().or(sources.modes.as_deref()), log)?,
            method: self.method,
            threads: check_threads(self.threads)?,
            started: Instant::now(),
        })
    }
}

impl AssignOptions {
    fn checked(&self) -> Result<assign::Options, Error> {
        let iterations = Some(self.iterations.unwrap_or(USUAL_ITERATIONS) as usize).filter(|count| *count > 0);
        Ok(assign::Options {
            gap: GAP.check("--gap", self.gap)?.unwrap_or(USUAL_GAP),
            iterations: argument("--iterations", iterations.ok_or("expected 1 or more".to_owned()))?,
            scale: SCALE.check("--scale", self.scale)?,
            period: optional_argument("--period", &self.period, parse_period)?,
            equation: optional_argument("--equation", &self.equation, parse_equation)?,
            selection: Selection::default(),
            resumes: self.resume,
        })
    }
}

impl Network {
    /// Plans a whole population into a run folder, as `modec route` does.
    pub fn route(&self, options: &BatchOptions, monitor: &Monitor) -> Result<Run, Error> {
        let reading = self.up_to_date(monitor)?;
        monitor.watch(&reading.warnings, |log, listener| {
            let job = options.job(&reading.loaded.sources, log)?;
            batch::run(&*reading.loaded.source(&options.demand, log)?, job, log, listener).map(Run::from)
        })
    }

    /// Routes, loads the roads and routes again, as `modec assign` does. One that is cancelled can be resumed.
    pub fn assign(&self, options: &BatchOptions, assignment: &AssignOptions, monitor: &Monitor) -> Result<Run, Error> {
        if options.shard.is_some() {
            return Err(Error::new("an assignment cannot be sharded"));
        }
        let (assignment, reading) = (assignment.checked()?, self.up_to_date(monitor)?);
        let sources = &reading.loaded.sources;
        assignment
            .check_against(&Sources { modes: options.modes.clone().or(sources.modes.clone()), ..sources.clone() })?;
        monitor.watch(&reading.warnings, |log, listener| {
            let (job, source) = (options.job(sources, log)?, reading.loaded.source(&options.demand, log)?);
            let interrupt = Interrupt::or(log.cancellation.clone());
            assign::run(&*source, job, &assignment, &interrupt, log, listener).map(Run::from)
        })
    }
}
