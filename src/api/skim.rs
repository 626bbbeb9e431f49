//! `modec skim`, and what `modec report` and `modec merge` make of its file.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::language::Mode;
use super::monitor::Monitor;
use super::network::Network;
use super::reading::on_own_threads;
use crate::formats::arguments::{argument, optional_argument};
use crate::formats::{Error, TableFile};
use crate::report::write_skim_report;
use crate::run::check_threads;
use crate::run::skim::options::{
    check_names, parse_missing, parse_mode, parse_percentile, parse_period, parse_reach, parse_window, tidy_name,
};
use crate::run::skim::{self, Job, Reach, SkimMode, StoredSkim};
use crate::scenario::DemandOptions;
use crate::search::Method;

/// Each field is the flag of `modec skim` that has its name, and has that flag's default.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SkimOptions {
    /// The file to write: `.csv`, `.parquet` or `.omx`.
    pub out: PathBuf,
    /// Without it, the network's own.
    pub zones: Option<TableFile>,
    /// Each with any name for it. Text that has none may be `NAME=EXPR`.
    pub modes: Vec<(Option<String>, Mode)>,
    /// Each is `[PERIOD=]TIME`, such as `AM=8:00`.
    pub depart: Vec<String>,
    /// Trips leave at each minute of so long a time, such as `1h`, and the median is given.
    pub window: Option<String>,
    /// Another of a window's trips than the median.
    pub percentile: Option<f64>,
    /// What OMX has for a pair with no path.
    pub missing: Option<f64>,
    /// Each is `COLUMN:TIME`, such as `jobs:45min`.
    pub reach: Vec<String>,
    /// `I/N`, to search only from the I-th of N shares of the zones.
    pub shard: Option<String>,
    /// Without it, as many as a control file asks for, or else one for each core.
    pub threads: Option<usize>,
    /// As `--search`.
    pub method: Method,
}

impl SkimOptions {
    /// It has no mode and no departure yet.
    pub fn new(out: impl Into<PathBuf>) -> SkimOptions {
        let (zones, modes, depart, window, percentile, missing, reach, shard, threads, method) = Default::default();
        SkimOptions {
            out: out.into(),
            zones,
            modes,
            depart,
            window,
            percentile,
            missing,
            reach,
            shard,
            threads,
            method,
        }
    }

    fn job(&self, modes: Vec<SkimMode>) -> Result<Job, Error> {
        if self.percentile.is_some() && self.window.is_none() {
            return Err(Error::new("--percentile needs --window"));
        }
        let periods: Vec<_> = argument("--depart", self.depart.iter().map(|text| parse_period(text)).collect())?;
        check_names(&modes, &periods)?;
        let number = |flag, number: Option<f64>, parse: fn(&str) -> Result<f64, String>| {
            optional_argument(flag, &number.map(|number| number.to_string()), parse)
        };
        Ok(Job {
            zones: self.zones.clone(),
            modes,
            periods,
            window: optional_argument("--window", &self.window, parse_window)?.unwrap_or_default(),
            percentile: number("--percentile", self.percentile, parse_percentile)?.unwrap_or(50.0),
            out: self.out.clone(),
            missing: number("--missing", self.missing, parse_missing)?.filter(|missing| !missing.is_nan()),
            reach: parse_reaches(&self.reach)?,
            shard: optional_argument("--shard", &self.shard, str::parse)?,
            method: self.method,
            threads: check_threads(self.threads)?,
            started: Instant::now(),
        })
    }
}

fn parse_reaches(texts: &[String]) -> Result<Vec<Reach>, Error> {
    argument("--reach", texts.iter().map(|text| parse_reach(text)).collect())
}

impl Network {
    /// Writes the time and the cost between all pairs of zones, as `modec skim` does.
    pub fn skim(&self, options: &SkimOptions, monitor: &Monitor) -> Result<Skims, Error> {
        let reading = self.up_to_date(monitor)?;
        monitor.watch(&reading.warnings, |log, listener| {
            reading.loaded.sources.modes.iter().for_each(|file| log.note_input("--modes", file));
            let source = reading.loaded.source(&DemandOptions::default(), log)?;
            let compile = |(name, mode): &(Option<String>, Mode)| {
                if let (None, Mode::Text(text)) = (name, mode) {
                    return parse_mode(text, &*source, &reading.modes, log);
                }
                let (language, rules) = mode.on(&*source, &reading.modes, log)?;
                let name = Some(tidy_name(name.as_ref().unwrap_or(&language.name))).filter(|name| !name.is_empty());
                Ok(SkimMode { name: argument("--mode", name.ok_or("a name is empty".to_owned()))?, language, rules })
            };
            let job = options.job(options.modes.iter().map(compile).collect::<Result<_, _>>()?)?;
            skim::run(&*source, &job, log, listener).map(|_| Skims::at(job.out))
        })
    }
}

/// The file of a finished skim.
#[derive(Clone, Debug)]
pub struct Skims {
    path: PathBuf,
}

impl Skims {
    /// It is not read until it is used.
    pub fn at(path: impl Into<PathBuf>) -> Skims {
        Skims { path: path.into() }
    }

    /// Joins the files of all shards, as `modec merge` does. It replaces only an earlier skim.
    pub fn merge(shards: &[PathBuf], out: &Path, monitor: &Monitor) -> Result<Skims, Error> {
        skim::refuse_stranger(out)?;
        monitor.watch(&[], |log, _| on_own_threads(None, || skim::merge(shards, out, log))).map(|_| Skims::at(out))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes its map beside it, as `modec report` does, and gives that file.
    pub fn write_report(&self) -> Result<PathBuf, Error> {
        on_own_threads(None, || write_skim_report(&StoredSkim::open(&self.path)?, &[]))
    }
}
