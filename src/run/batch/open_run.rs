//! A run from the claim of its folder to its record.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rayon::prelude::*;

use super::files::{FileOptions, RunFiles};
use super::population::{Population, prepare};
use super::totals::Totals;
use super::writer::{Observer, Writer, sample_step};
use crate::base::peak_megabytes;
use crate::formats::results::geojson;
use crate::formats::results::loads::Loads;
use crate::formats::{Error, InputLog, ModesFile};
use crate::network::Space;
use crate::planner::Planner;
use crate::run::folder::{Assignment, Counts, FORMAT, Input, RunRecord, Shard, Timings};
use crate::scenario::{DelayUpdates, OwnFile, OwnOutputs, Scenario};
use crate::search::Method;

pub struct Job {
    pub files: FileOptions,
    pub modes: ModesFile,
    pub method: Method,
    /// Without it, as many as the source asks for, or else one for each core.
    pub threads: Option<usize>,
    pub started: Instant,
}

pub struct Finished {
    pub record: RunRecord,
    pub folder: PathBuf,
}

pub struct OpenRun {
    job: Job,
    files: RunFiles,
    pub inputs: Vec<Input>,
    pub settings: BTreeMap<String, String>,
    loaded: Instant,
    prepared: Instant,
}

pub struct Opened {
    pub run: OpenRun,
    pub planner: Planner,
    pub population: Population,
    pub updates: Option<DelayUpdates>,
}

impl OpenRun {
    /// Claims the folder for the source's own files and for `more`, and prepares the scenario.
    pub fn open(
        scenario: Scenario,
        mut settings: BTreeMap<String, String>,
        mut job: Job,
        more: Vec<OwnFile>,
        log: &InputLog,
        observer: &mut dyn Observer,
    ) -> Result<Opened, Error> {
        if job.files.writes_routes {
            job.files.crs = job.files.crs.or(scenario.supply.crs.clone());
            geojson::check_system(&scenario.supply.graph, job.files.crs.as_ref(), log)?;
        }
        observer.loaded();
        log.cancellation.check();
        let (loaded, inputs) = (Instant::now(), log.inputs());
        let mut own = scenario.outputs.as_deref().map(OwnOutputs::files).unwrap_or_default();
        own.extend(more);
        let files = RunFiles::create(&job.files, own, &scenario.summary, log)?;
        let hash_inputs = || inputs.par_iter().map(Input::hash).collect::<Result<Vec<_>, _>>();
        let (prepared, inputs) = rayon::join(|| prepare(scenario, job.method, log.cancellation.clone()), hash_inputs);
        let (planner, population, updates) = prepared?;
        settings.insert("search".to_owned(), format!("{:?}", job.method).to_lowercase());
        settings.extend(job.files.crs.as_ref().map(|crs| ("--crs".to_owned(), crs.to_string())));
        let run = OpenRun { job, files, inputs: inputs?, settings, loaded, prepared: Instant::now() };
        Ok(Opened { run, planner, population, updates })
    }

    pub fn folder(&self) -> &Path {
        &self.files.home
    }

    pub fn writer<'a>(
        &'a mut self,
        population: &'a Population,
        observer: &'a mut dyn Observer,
    ) -> Result<Writer<'a>, Error> {
        let FileOptions { shard, crs, .. } = &self.job.files;
        Writer::new(population, shard.unwrap_or(Shard::WHOLE), crs.as_ref(), &mut self.files.files, observer)
    }

    /// Adds to one of the further files that it was opened with.
    pub fn write_to(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        self.files.write_to(name, bytes)
    }

    pub fn commit(
        self,
        planner: &Planner,
        population: &Population,
        totals: Totals,
        assignment: Option<Assignment>,
        log: &InputLog,
    ) -> Result<Finished, Error> {
        log.cancellation.check();
        let OpenRun { job, files, inputs, settings, loaded, prepared } = self;
        let expressions = population
            .mode_definitions
            .iter()
            .filter_map(|(mode, definition)| Some((mode.to_string(), definition.language()?.name.clone())));
        let (folder, graph) = (files.home.clone(), planner.graph());
        let record = files.commit(&totals.loads.unwrap_or_else(|| Loads::new(graph)), graph, |files| RunRecord {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            inputs,
            settings,
            seed: population.seed,
            shard: job.files.shard,
            threads: rayon::current_num_threads(),
            modes_text: job.modes.text,
            modes: expressions.collect(),
            geographic: graph.streets.space == Space::Globe,
            total_households: population.summary.households,
            sample_step: sample_step(population),
            counts: Counts { labels_settled: totals.effort.labels_settled, ..totals.counts },
            timings: Timings {
                load: (loaded - job.started).as_secs_f64(),
                prepare: (prepared - loaded).as_secs_f64(),
                plan: prepared.elapsed().as_secs_f64(),
                search: totals.effort.time.as_secs_f64(),
                slowest_trip: totals.effort.slowest_trip.as_secs_f64(),
                total: job.started.elapsed().as_secs_f64(),
                peak_megabytes: peak_megabytes(),
            },
            assignment,
            files,
        })?;
        record.counts.warn_of_doubts(log);
        Ok(Finished { record, folder })
    }
}
