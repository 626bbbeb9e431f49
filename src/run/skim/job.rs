//! A skim from start to end.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;

use super::backdrop::main_streets;
use super::files::{SkimFiles, refuse_stranger};
use super::record::{Reach, SKIM_FORMAT, SkimCounts, SkimRecord, SkimTimings};
use super::zones::SkimZones;
use crate::base::{Duration, LetterSet, Time, peak_megabytes, release_freed_memory, time_preparing};
use crate::formats::results::skims::{Cell, Format, Row};
use crate::formats::{Error, InputLog, TableFile, quoted};
use crate::lang::Language;
use crate::network::Space;
use crate::planner::{Conventions, Departures, Fleet, ModeRules, Planner, Skim, SkimScratch};
use crate::run::batch::Observer;
use crate::run::folder::{Input, Shard};
use crate::run::ordered::{self, thread_pool};
use crate::run::path::mode_on;
use crate::scenario::{Source, Supply, ZoneTable};
use crate::search::Method;

/// A thread takes as many origins at once as have so many cells.
const CELLS_AT_ONCE: usize = 1 << 14;
/// The trips that a matrix leaves are mostly short, and bounds for each part of the day would not pay.
const MOST_SINGLE_TRIPS: u64 = 1000;

pub struct SkimMode {
    pub name: String,
    pub language: Arc<Language>,
    pub rules: ModeRules,
}

#[derive(Clone)]
pub struct Period {
    pub name: String,
    pub depart: Time,
}

pub struct Job {
    /// Without it, the source's own.
    pub zones: Option<TableFile>,
    pub modes: Vec<SkimMode>,
    pub periods: Vec<Period>,
    pub window: Duration,
    pub percentile: f64,
    pub out: PathBuf,
    pub missing: Option<f64>,
    pub reach: Vec<Reach>,
    pub shard: Option<Shard>,
    pub method: Method,
    /// Without it, as many as the source asks for, or else one for each core.
    pub threads: Option<usize>,
    pub started: Instant,
}

pub fn run(source: &dyn Source, job: &Job, log: &InputLog, observer: &mut impl Observer) -> Result<SkimRecord, Error> {
    let format = Format::of(&job.out)?;
    thread_pool(job.threads.or(source.threads()))?.install(|| {
        let letters = job.modes.iter().fold(LetterSet::NONE, |letters, mode| letters | mode.language.letters());
        let (supply, table) = log.finish(source.supply_with_zones(job.zones.as_ref(), letters, log))?;
        let loaded = job.started.elapsed();
        release_freed_memory();
        let trips = (table.zones.len() as u64).pow(2).min(MOST_SINGLE_TRIPS);
        let mut planner =
            Planner::new(supply.engine(job.method, trips), Conventions::PLAIN, Fleet::AtOrigin, supply.seed);
        planner.engine.cancellation = log.cancellation.clone();
        let modes = job
            .modes
            .iter()
            .map(|mode| mode_on(&supply, &planner.engine, &mode.language, mode.rules))
            .collect::<Result<Vec<_>, _>>()?;
        let zones = SkimZones::place(&table, &supply, &planner, log)?;
        for (mode, SkimMode { name, .. }) in modes.iter().zip(&job.modes) {
            zones.warn_of_mode(&table, &planner, name, mode, log);
        }
        let mut record = describe(job, source.settings(), &supply, &table, &zones, log)?;
        let layout = record.layout();
        if format == Format::Omx && layout.zone_numbers().is_none() {
            log.note("not all the zones' ids are numbers, so the lookup `zone` holds text; ActivitySim needs numbers");
        }
        if format != Format::Omx && job.missing.is_some() && job.shard.is_none() {
            log.note("--missing is for OMX; in this format a pair with no path has no row");
        }
        log.cancellation.check();
        if log.has_tables_in_memory() {
            refuse_stranger(&job.out)?;
        }
        let mut files = SkimFiles::create(&job.out, &record, &layout, &[], log)?;
        record.timings.load = loaded.as_secs_f64();
        record.timings.prepare = (job.started.elapsed() - loaded).as_secs_f64();
        observer.loaded();
        let shard = job.shard.unwrap_or(Shard::WHOLE);
        observer.start(shard.share_of(table.zones.len() as u64) * layout.matrices().count() as u64, false);
        let matrices = modes.iter().flat_map(|mode| job.periods.iter().map(move |period| (mode, period)));
        for (matrix, (mode, period)) in matrices.enumerate() {
            let (started, departures) = (Instant::now(), Departures::new(period.depart, job.window, job.percentile));
            let placed = zones.placed.for_mode(&planner, mode);
            let skim = Skim::new(&planner, mode, placed.as_ref().unwrap_or(&zones.placed), &departures);
            record.timings.prepare += started.elapsed().as_secs_f64();
            let mut is_empty = true;
            let write = |rows: Vec<Row>| {
                is_empty &= rows.iter().all(|row| row.cells.is_empty());
                rows.iter().try_for_each(|row| files.add(row)).map(|()| observer.advance(rows.len() as u64, ""))
            };
            for worker in search(&skim, &zones, matrix, shard, write)? {
                record.counts.searched_singly += worker.scratch.searched_singly;
                record.counts.search_limit += worker.scratch.given_up;
                record.timings.search += worker.searching.as_secs_f64();
            }
            if is_empty && let Some(example) = zones.failed_example(&table, &planner, mode, period.depart, shard) {
                let [mode, period] = layout.matrices().nth(matrix).unwrap_or_default().map(quoted);
                log.warn(format!("no pair has a path by {mode} in the period {period}; {example}"));
            }
        }
        if record.counts.search_limit > 0 {
            log.warn(format!(
                "{} pairs have no cell, since their search reached its limit of labels",
                record.counts.search_limit
            ));
        }
        files.commit(record, |record| {
            record.timings.total = job.started.elapsed().as_secs_f64();
            record.timings.peak_megabytes = peak_megabytes();
        })
    })
}

#[derive(Default)]
struct Worker {
    scratch: SkimScratch,
    /// Without the tables that are built on first use.
    searching: std::time::Duration,
}

/// The rows of one matrix, on all threads.
fn search(
    skim: &Skim<'_>,
    zones: &SkimZones,
    matrix: usize,
    shard: Shard,
    write: impl FnMut(Vec<Row>) -> Result<(), Error> + Send,
) -> Result<Vec<Worker>, Error> {
    let count = zones.numbers.len();
    let origins = (0..count).filter(|origin| shard.owns(*origin as u64)).map(Ok);
    let row = |scratch: &mut SkimScratch, origin: usize| {
        let mut cells = Vec::with_capacity(count);
        if let Some(number) = zones.numbers[origin] {
            skim.row(number, scratch, |to, measures| cells.push(Cell::new(zones.listed[to], measures)));
        }
        Row { matrix, origin, cells }
    };
    let work = |worker: &mut Worker, origins: Vec<usize>| {
        let (started, prepared) = (Instant::now(), time_preparing());
        let rows: Vec<Row> = origins.into_iter().map(|origin| row(&mut worker.scratch, origin)).collect();
        worker.searching += started.elapsed().saturating_sub(time_preparing() - prepared);
        rows
    };
    ordered::run(
        origins,
        shard.share_of(count as u64),
        CELLS_AT_ONCE.div_ceil(count) as u64,
        Worker::default,
        work,
        write,
    )
}

fn describe(
    job: &Job,
    mut settings: BTreeMap<String, String>,
    supply: &Supply,
    table: &ZoneTable,
    zones: &SkimZones,
    log: &InputLog,
) -> Result<SkimRecord, Error> {
    for SkimMode { name, language, .. } in &job.modes {
        settings.insert(format!("--mode {name}"), language.name.clone());
    }
    settings
        .extend(job.periods.iter().map(|Period { name, depart }| (format!("--depart {name}"), format!("{depart:#}"))));
    settings.insert("search".to_owned(), format!("{:?}", job.method).to_lowercase());
    if job.window > Duration::ZERO {
        settings.insert("--window".to_owned(), job.window.to_string());
        settings.insert("--percentile".to_owned(), job.percentile.to_string());
    }
    let amounts =
        table.amounts.iter().map(|(name, values)| (name.clone(), values.clone().map_err(|fault| fault.to_string())));
    Ok(SkimRecord {
        skim_format: SKIM_FORMAT,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        inputs: log.inputs().par_iter().map(Input::hash).collect::<Result<_, _>>()?,
        settings,
        shard: job.shard,
        modes: job.modes.iter().map(|mode| mode.name.clone()).collect(),
        periods: job.periods.iter().map(|period| period.name.clone()).collect(),
        missing: job.missing,
        reach: job.reach.clone(),
        counts: SkimCounts::default(),
        timings: SkimTimings::default(),
        file: None,
        geographic: supply.graph.streets.space == Space::Globe,
        zones: zones.recorded.clone(),
        amounts: amounts.collect(),
        streets: main_streets(&supply.graph, zones.recorded.iter().filter_map(|zone| zone.at)),
    })
}
