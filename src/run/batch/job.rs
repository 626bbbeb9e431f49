//! A batch from start to end.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rayon::prelude::*;

use super::chunk::Chunk;
use super::files::{FileOptions, Files, RunFiles};
use super::totals::Totals;
use super::worker::{Batch, Worker};
use crate::base::{peak_megabytes, release_freed_memory};
use crate::formats::results::geojson;
use crate::formats::{Error, Fault, InputFile, InputLog, ModesFile};
use crate::lang::Modes;
use crate::network::Space;
use crate::planner::Planner;
use crate::run::folder::{FORMAT, Input, RunRecord, Shard, Timings};
use crate::run::ordered::{self, thread_pool};
use crate::scenario::{OwnOutputs, Scenario, Source};
use crate::search::Method;

/// The routes of at most this many households are kept for the report.
const SAMPLE: u64 = 2000;

pub struct Job {
    pub files: FileOptions,
    pub modes: ModesFile,
    pub method: Method,
    /// Without it, as many as the source asks for, or else one for each core.
    pub threads: Option<usize>,
    pub started: Instant,
}

/// Is told how a run goes.
pub trait Observer: Send {
    /// The files have been read, so their warnings are all known.
    fn loaded(&mut self);

    fn start(&mut self, households: u64, logs_progress: bool);

    /// `messages` are whole lines.
    fn advance(&mut self, households: u64, messages: &str);
}

pub struct Finished {
    pub record: RunRecord,
    pub folder: PathBuf,
}

pub fn run(source: &dyn Source, mut job: Job, log: &InputLog, observer: &mut impl Observer) -> Result<Finished, Error> {
    thread_pool(job.threads.or(source.threads()))?.install(|| {
        let scenario = log.finish(source.scenario_to_route(&job.modes.modes, log))?;
        if job.files.writes_routes {
            job.files.crs = job.files.crs.or(scenario.supply.crs.clone());
            geojson::check_system(&scenario.supply.graph, job.files.crs.as_ref(), log)?;
        }
        observer.loaded();
        let finished = run_scenario(&scenario, source.settings(), job, &log.inputs(), observer)?;
        finished.record.counts.warn_of_doubts(log);
        Ok(finished)
    })
}

/// Writes the source's own files and nothing else, and gives its summary. None may be an input, or the `reserved` file.
pub fn run_without_folder(
    source: &dyn Source,
    reserved: &Path,
    log: &InputLog,
    observer: &mut impl Observer,
) -> Result<Vec<String>, Error> {
    thread_pool(source.threads())?.install(|| {
        let scenario = log.finish(source.scenario(Modes::standard(), log))?;
        observer.loaded();
        let own_outputs = scenario.outputs.as_deref();
        let kept: Vec<PathBuf> =
            log.inputs().into_iter().map(|input| input.path).chain([reserved.to_owned()]).collect();
        let mut files = Files::without_folder(own_outputs.map(OwnOutputs::files).unwrap_or_default(), &kept)?;
        let planner = prepare(&scenario, Method::Auto)?;
        plan_share(
            &scenario,
            Batch { planner: &planner, own_outputs, sample_step: 1, crs: None },
            Shard::WHOLE,
            &mut files,
            observer,
        )?;
        files.commit()?;
        Ok(own_outputs.map(OwnOutputs::summary).unwrap_or_default())
    })
}

fn run_scenario(
    scenario: &Scenario,
    mut settings: BTreeMap<String, String>,
    job: Job,
    inputs: &[InputFile],
    observer: &mut impl Observer,
) -> Result<Finished, Error> {
    let loaded = Instant::now();
    let own_outputs = scenario.outputs.as_deref();
    let mut files = RunFiles::create(&job.files, own_outputs.map(OwnOutputs::files).unwrap_or_default(), inputs)?;
    let hash_inputs = || inputs.par_iter().map(Input::hash).collect::<Result<Vec<_>, _>>();
    let (planner, inputs) = rayon::join(|| prepare(scenario, job.method), hash_inputs);
    let planner = planner?;
    let inputs = inputs?;
    let prepared = Instant::now();

    let sample_step = scenario.summary.households.div_ceil(SAMPLE).max(1);
    let batch = Batch { planner: &planner, own_outputs, sample_step, crs: job.files.crs.as_ref() };
    let workers = plan_share(scenario, batch, job.files.shard.unwrap_or(Shard::WHOLE), &mut files.files, observer)?;
    let totals = Totals::of(workers, scenario);

    settings.insert("search".to_owned(), format!("{:?}", job.method).to_lowercase());
    settings.extend(job.files.crs.as_ref().map(|crs| ("--crs".to_owned(), crs.to_string())));
    let expressions = scenario
        .mode_definitions
        .iter()
        .filter_map(|(mode, definition)| Some((mode.to_string(), definition.language()?.name.clone())));
    let folder = files.home.clone();
    let record = files.commit(&totals.loads, planner.graph(), |files| RunRecord {
        format: FORMAT,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        inputs,
        settings,
        seed: scenario.supply.seed,
        shard: job.files.shard,
        threads: rayon::current_num_threads(),
        modes_text: job.modes.text,
        modes: expressions.collect(),
        geographic: planner.graph().streets.space == Space::Globe,
        total_households: scenario.summary.households,
        sample_step,
        counts: totals.counts,
        timings: Timings {
            load: (loaded - job.started).as_secs_f64(),
            prepare: (prepared - loaded).as_secs_f64(),
            plan: prepared.elapsed().as_secs_f64(),
            search: totals.search_time.as_secs_f64(),
            slowest_trip: totals.slowest_trip.as_secs_f64(),
            total: job.started.elapsed().as_secs_f64(),
            peak_megabytes: peak_megabytes(),
        },
        files,
    })?;
    Ok(Finished { record, folder })
}

fn prepare(scenario: &Scenario, method: Method) -> Result<Planner, Error> {
    release_freed_memory();
    let supply = &scenario.supply;
    let engine = supply.engine(method, scenario.summary.trips);
    let mut planner = Planner::new(engine, scenario.demand.conventions.clone(), scenario.fleet.clone(), supply.seed);
    for (id, definition) in &scenario.mode_definitions {
        let defaults = supply.defaults_for(&id.to_string());
        planner
            .add_mode(id, definition.language(), defaults, definition.rules())
            .map_err(|cause| Error::new(format!("mode {id}: {cause}")))?;
    }
    planner.warm_up();
    Ok(planner)
}

/// Plans and writes the households of one shard.
fn plan_share<'a>(
    scenario: &Scenario,
    batch: Batch<'a>,
    shard: Shard,
    files: &mut Files,
    observer: &mut impl Observer,
) -> Result<Vec<Worker<'a>>, Error> {
    let Scenario { demand, summary, .. } = scenario;
    let expected = shard.share_of(summary.households);
    let share = demand.selected(summary)?.zip(0..).filter_map(|(rows, ordinal)| match rows {
        Ok(rows) => shard.owns(ordinal).then_some(Ok((rows, ordinal))),
        Err(fault) => Some(Err(Error::from(fault))),
    });
    let plan = |worker: &mut Worker<'a>, chunk: Vec<_>| {
        let (households, ordinals): (Vec<_>, Vec<_>) =
            chunk.into_iter().map(|(rows, ordinal)| (demand.household(rows), ordinal)).unzip();
        worker.plan(&households, &ordinals)
    };
    let mut blocks = files.blocks.clone();
    observer.start(expected, batch.own_outputs.is_some_and(OwnOutputs::logs_progress));
    let mut merger = batch.own_outputs.map_or(Ok(None), |outputs| outputs.merger(batch.planner))?;
    let write = |chunk: Result<Chunk, Fault>| {
        let chunk = chunk?;
        files.append(&chunk, &mut merger)?;
        observer.advance(chunk.ordinals.len() as u64, &String::from_utf8_lossy(&chunk.messages));
        Ok(())
    };
    let workers =
        ordered::run(share, expected, demand.households_at_once, || Worker::new(batch, blocks.clone()), plan, write)?;
    if workers.iter().map(|worker| worker.counts.households).sum::<u64>() != expected {
        return Err(Error::new(format!("{}: the file changed while it was being planned", demand.name())));
    }

    // What follows the last household is dealt out as if it were one more.
    if shard.owns(summary.households) {
        if let Some(outputs) = batch.own_outputs {
            outputs.write_last(batch.planner.graph(), &mut blocks.own)?;
        }
        let mut last = Chunk::default();
        last.take(summary.households, &mut blocks);
        files.append(&last, &mut merger)?;
    }
    Ok(workers)
}
