//! A batch from start to end.

use std::path::{Path, PathBuf};

use super::files::Files;
use super::open_run::{Finished, Job, OpenRun, Opened};
use super::population::{Population, prepare};
use super::totals::Totals;
use super::updates::plan_with_updates;
use super::worker::Planned;
use super::writer::{Observer, Writer};
use crate::formats::{Error, InputLog};
use crate::lang::Modes;
use crate::planner::Planner;
use crate::run::folder::Shard;
use crate::run::ordered::thread_pool;
use crate::scenario::{DelayUpdates, OwnOutputs, Source};
use crate::search::Method;

pub fn run(source: &dyn Source, job: Job, log: &InputLog, observer: &mut impl Observer) -> Result<Finished, Error> {
    thread_pool(job.threads.or(source.threads()))?.install(|| {
        let scenario = log.finish(source.scenario_to_route(&job.modes.modes, log))?;
        let shard = job.files.shard.unwrap_or(Shard::WHOLE);
        if scenario.updates.is_some() && shard.count > 1 {
            return Err(Error::new(
                "--shard cannot go with LINK_DELAY_UPDATE_RATE, by which each plan depends on all before it",
            ));
        }
        let Opened { mut run, mut planner, population, updates } =
            OpenRun::open(scenario, source.settings(), job, Vec::new(), log, observer)?;
        let totals = plan_share(&mut planner, &population, updates, shard, run.writer(&population, observer)?)?;
        run.commit(&planner, &population, totals, None, log)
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
        let kept: Vec<PathBuf> = log.input_paths().into_iter().chain([reserved.to_owned()]).collect();
        let mut files =
            Files::without_folder(scenario.outputs.as_deref().map(OwnOutputs::files).unwrap_or_default(), &kept)?;
        let (mut planner, population, updates) = prepare(scenario, Method::Auto, log.cancellation.clone())?;
        let writer = Writer::new(&population, Shard::WHOLE, None, &mut files, observer)?;
        plan_share(&mut planner, &population, updates, Shard::WHOLE, writer)?;
        files.commit()?;
        Ok(population.outputs.as_deref().map(OwnOutputs::summary).unwrap_or_default())
    })
}

/// Plans and writes the households of one shard.
fn plan_share(
    planner: &mut Planner,
    population: &Population,
    updates: Option<DelayUpdates>,
    shard: Shard,
    mut writer: Writer<'_>,
) -> Result<Totals, Error> {
    let rows = population.rows(shard)?;
    let household = |(rows, ordinal)| (population.demand.household(rows), ordinal);
    match updates {
        Some(updates) => plan_with_updates(planner, rows.map(|rows| rows.map(household)), updates, &mut writer)?,
        None => writer.write(planner, rows, shard.share_of(population.summary.households), |chunk, scratch| {
            Planned::all(planner, chunk.into_iter().map(household), scratch)
        })?,
    }
    writer.finish(planner)
}
