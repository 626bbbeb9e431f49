//! Planning a scenario into a run folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rayon::prelude::*;

use super::folder::{Folder, Staged};
use super::record::{self, Counts, Frame, Input, Kind, Record, Timings};
use super::render::{Chunk, Renderer, STREAMS, Stream, Worker};
use super::shard::Shard;
use super::{INDEX, LEGS, LOADS, ROUTES, TRACKS, TRIPS, tables, tracks};
use crate::base::Id;
use crate::formats::error::Error;
use crate::formats::output::Put;
use crate::formats::scenario::{Meaning, Scenario};
use crate::network::Space;
use crate::planner::{Fleet, Mode, Planner, batch};
use crate::search::{Engine, Method, Tuning};

/// The routes of at most this many households are kept for the report.
const SAMPLE: u64 = 2000;

pub struct Job {
    /// Without it, files go where the control file says.
    pub out: Option<PathBuf>,
    pub method: Method,
    pub shard: Option<Shard>,
    pub writes_routes: bool,
    pub modes_text: String,
    /// Each with the key or flag that named it.
    pub inputs: Vec<(String, PathBuf)>,
    pub started: Instant,
}

/// Is told how a run goes.
pub trait Observer: Sync {
    fn start(&self, households: u64);
    /// `messages` are whole lines.
    fn advance(&self, households: u64, messages: &str);
}

/// Gives the record, and the folder that it was written to.
pub fn execute(mut scenario: Scenario, job: Job, observer: &impl Observer) -> Result<(Record, PathBuf), Error> {
    let loaded = Instant::now();
    let (home, layout) = layout(&scenario, &job)?;
    let folder = Folder::claim(
        &home,
        &layout.iter().map(|file| file.path.clone()).collect::<Vec<_>>(),
        job.inputs.iter().map(|(_, path)| path.clone()),
    )?;
    let mut files = Files::create(layout)?;

    let hash =
        || job.inputs.par_iter().map(|(role, path)| Input::hash(role.clone(), path)).collect::<Result<Vec<_>, _>>();
    let fleet = std::mem::replace(&mut scenario.fleet, Fleet::AtOrigin);
    let (planner, inputs) = rayon::join(|| planner(&scenario, fleet, job.method), hash);
    let (planner, inputs, prepared) = (planner?, inputs?, Instant::now());

    let Scenario { demand, survey, transims, .. } = &scenario;
    let (shard, sample_step) =
        (job.shard.unwrap_or(Shard { index: 1, count: 1 }), survey.households.div_ceil(SAMPLE).max(1));
    let renderer =
        Renderer { planner: &planner, transims: transims.as_ref(), sample_step, writes_routes: job.writes_routes };
    let households = demand
        .selected(survey)?
        .zip(0..)
        .filter(|(rows, ordinal)| rows.is_err() || Shard::owner(shard.count, *ordinal) == shard);
    let work = |worker: &mut Worker, households: Vec<_>| {
        let (households, ordinals): (Vec<_>, Vec<_>) =
            households.into_iter().map(|(rows, ordinal)| (demand.household(rows), ordinal)).unzip();
        renderer.plan(&households, &ordinals, worker)
    };
    let sink = |chunk: Chunk| {
        files
            .append(&chunk)
            .map(|()| observer.advance(chunk.ends.len() as u64, &String::from_utf8_lossy(&chunk.messages)))
    };
    observer.start(shard.share_of(survey.households));
    let workers = batch::run(
        households.map(|(rows, ordinal)| Ok((rows?, ordinal))),
        shard.share_of(survey.households),
        || renderer.worker(),
        work,
        sink,
    )?;

    // The transit drivers come last, dealt out as if they were one more household.
    if Shard::owner(shard.count, survey.households) == shard {
        let mut drivers = Chunk::default();
        transims
            .iter()
            .for_each(|outputs| outputs.write_drivers(planner.graph(), &mut drivers.bytes[Stream::Plans as usize]));
        drivers.end_block();
        files.append(&drivers)?;
    }
    let total = sum(workers, &renderer, &scenario.meanings);
    if total.counts.households != shard.share_of(survey.households) {
        return Err(Error::new(format!("{}: the file changed while it was being planned", demand.name())));
    }
    let files = files.into_staged(&total.loads.render(planner.graph()))?;
    let mut settings = scenario.settings.clone();
    settings.insert("search".to_owned(), format!("{:?}", job.method).to_lowercase());
    let seconds = |from: Instant, to: Instant| (to - from).as_secs_f64();
    let record = folder.commit(files, |files| Record {
        format: record::FORMAT,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        inputs,
        settings,
        seed: scenario.ground.seed,
        shard: job.shard,
        threads: rayon::current_num_threads(),
        modes_text: job.modes_text,
        modes: scenario
            .meanings
            .iter()
            .filter_map(|(mode, meaning)| Some((mode.to_string(), meaning.language()?.name.clone())))
            .collect(),
        geographic: planner.graph().streets.space == Space::Globe,
        total_households: survey.households,
        sample_step,
        counts: total.counts,
        timings: Timings {
            load: seconds(job.started, loaded),
            prepare: seconds(loaded, prepared),
            plan: seconds(prepared, Instant::now()),
            search: total.scratch.elapsed.as_secs_f64(),
            slowest_trip: total.scratch.longest.as_secs_f64(),
            total: seconds(job.started, Instant::now()),
            peak_megabytes: record::peak_megabytes(),
        },
        files,
    })?;
    // The process is about to end, and freeing a large network piece by piece takes a noticeable time.
    std::mem::forget((planner, scenario.ground));
    Ok((record, home))
}

fn planner(scenario: &Scenario, fleet: Fleet, method: Method) -> Result<Planner, Error> {
    let ground = &scenario.ground;
    let engine =
        Engine::new(ground.graph.clone(), Tuning { method, trips: scenario.survey.trips, overdo: ground.overdo });
    let mut planner = Planner::new(engine, scenario.demand.customs, fleet, ground.seed);
    for (label, meaning) in &scenario.meanings {
        let mode = meaning
            .language()
            .map_or(Ok(Mode::Unrouted), |language| Mode::new(&planner.engine, language, &ground.defaults));
        planner.modes.insert(label.clone(), mode.map_err(|cause| Error::new(format!("mode {label}: {cause}")))?);
    }
    planner.warm_up();
    Ok(planner)
}

fn sum(workers: Vec<Worker>, renderer: &Renderer<'_>, meanings: &BTreeMap<Id, Meaning>) -> Worker {
    let label = |mode: Id| match (mode.number(), meanings.get(&mode).and_then(Meaning::language)) {
        (Some(code), Some(language)) => format!(
            "{code} = {}",
            language.alternatives.iter().map(|a| a.text.as_str()).collect::<Vec<_>>().join(" > ")
        ),
        _ => mode.to_string(),
    };
    let mut total = renderer.worker();
    for Worker { scratch, loads, counts, by_mode } in workers {
        let by_mode = by_mode.into_iter().map(|(mode, counts)| (label(mode), counts)).collect();
        total.counts.add(&Counts { labels_settled: scratch.settled, by_mode, ..counts });
        total.loads.add(&loads);
        total.scratch.elapsed += scratch.elapsed;
        total.scratch.longest = total.scratch.longest.max(scratch.longest);
    }
    total
}

/// A file that the run will write.
struct Planned {
    path: PathBuf,
    kind: Kind,
    stream: Option<Stream>,
    text: String,
}

/// The run's folder, and its files.
fn layout(scenario: &Scenario, job: &Job) -> Result<(PathBuf, Vec<Planned>), Error> {
    let beside_plans =
        scenario.transims.as_ref().and_then(|outputs| outputs.plan_path.parent()).filter(|_| job.shard.is_none());
    let home = job.out.as_deref().or(beside_plans).ok_or_else(|| Error::new("--out is required here"))?;
    let home = if home.as_os_str().is_empty() { Path::new(".") } else { home };
    let blocks = |path, stream, header: &str| {
        let kind = Kind::Blocks(Frame { header: header.to_owned(), ..Frame::default() });
        Planned { path, kind, stream: Some(stream), text: String::new() }
    };
    let other = |path, kind, text| Planned { path, kind, stream: None, text };
    let mut files = vec![
        blocks(home.join(TRIPS), Stream::Trips, tables::TRIPS_HEADER),
        blocks(home.join(LEGS), Stream::Legs, tables::LEGS_HEADER),
        blocks(home.join(TRACKS), Stream::Tracks, ""),
        other(home.join(LOADS), Kind::Loads, String::new()),
    ];
    if let Some(outputs) = &scenario.transims {
        let moved = |path: &PathBuf| {
            job.out.as_ref().map_or_else(|| path.clone(), |out| out.join(path.file_name().unwrap_or_default()))
        };
        let paths = [moved(&outputs.plan_path), moved(&outputs.problem_path)];
        files.extend([
            blocks(paths[0].clone(), Stream::Plans, ""),
            blocks(paths[1].clone(), Stream::Problems, &outputs.problem_header()),
        ]);
        let definitions = outputs.definitions().into_iter().flatten().zip(paths);
        files.extend(definitions.map(|(text, path)| other(path.with_added_extension("def"), Kind::Fixed, text)));
    }
    if job.writes_routes {
        let frame = tracks::routes_frame();
        files.push(Planned { kind: Kind::Blocks(frame), ..blocks(home.join(ROUTES), Stream::Routes, "") });
    }
    files.extend(job.shard.map(|_| other(home.join(INDEX), Kind::Index, String::new())));
    Ok((home.to_owned(), files))
}

struct Files(Vec<(Staged, Planned)>);

impl Files {
    fn create(layout: Vec<Planned>) -> Result<Files, Error> {
        let create = |planned: Planned| {
            let mut staged = Staged::create(planned.path.clone(), planned.kind.clone())?;
            staged.write(planned.text.as_bytes()).map(|()| (staged, planned))
        };
        layout.into_iter().map(create).collect::<Result<_, _>>().map(Files)
    }

    /// A shard's index gets a line for each block, with its length in each file.
    fn append(&mut self, chunk: &Chunk) -> Result<(), Error> {
        let (mut starts, mut lengths) = ([0; STREAMS], Vec::new());
        for ends in &chunk.ends {
            lengths.clear();
            for (staged, planned) in &mut self.0 {
                if let Some(stream) = planned.stream.map(|stream| stream as usize) {
                    staged.write_block(&chunk.bytes[stream][starts[stream]..ends[stream]])?;
                    lengths.push((ends[stream] - starts[stream]) as i64);
                } else if planned.kind == Kind::Index {
                    staged.write(Vec::new().line(" ", &lengths))?;
                }
            }
            starts = *ends;
        }
        Ok(())
    }

    fn into_staged(mut self, loads: &[u8]) -> Result<Vec<Staged>, Error> {
        self.0
            .iter_mut()
            .filter(|(_, planned)| planned.kind == Kind::Loads)
            .try_for_each(|(staged, _)| staged.write(loads))?;
        Ok(self.0.into_iter().map(|(staged, _)| staged).collect())
    }
}
