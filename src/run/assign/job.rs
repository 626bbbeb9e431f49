//! An assignment from start to end.

use std::time::Instant;

use super::checkpoint::{Checkpoint, Identity};
use super::days::Days;
use super::flows::PathFlows;
use super::options::Options;
use super::outputs;
use super::travellers::{Interrupt, Interrupted, Travellers, Work};
use crate::formats::{Error, InputLog};
use crate::network::Congestion;
use crate::planner::Planner;
use crate::run::batch::{Effort, Finished, Job, Observer, OpenRun, Opened, Population};
use crate::run::folder::{Assignment, Iteration, Shard, Stop, names, refuse_overwrites, refuse_strangers};
use crate::run::ordered::thread_pool;
use crate::scenario::{Assignable, Source};

/// Where more of the plans' entries to roads than this lie in other periods than the volumes say, the user is told.
const MISPLACED_TO_WARN: f64 = 0.05;

pub trait Watcher: Observer {
    /// `number` is from 1.
    fn iterated(&mut self, number: usize, iteration: &Iteration);
}

pub fn run(
    source: &dyn Source,
    job: Job,
    options: &Options,
    interrupt: &Interrupt,
    log: &InputLog,
    watcher: &mut impl Watcher,
) -> Result<Finished, Error> {
    thread_pool(job.threads.or(source.threads()))?.install(|| {
        let Assignable { mut scenario, capacities, flows } =
            log.finish(source.scenario_to_assign(&job.modes.modes, log))?;
        if options.scale.is_none() && capacities.scale != 1.0 {
            log.note(format!(
                "each plan stands for {} vehicles, as the model says; --scale changes that",
                capacities.scale
            ));
        }
        if std::mem::take(&mut scenario.supply.overdo) > 0.0 {
            log.note("ROUTER_OVERDO is not used, since the gap needs exact searches");
        }
        let congestion = Congestion::new(&scenario.supply.graph, options.applied_to(capacities));
        let settings = source.settings_to_assign().into_iter().chain(options.settings(&congestion)).collect();
        let files = outputs::files(&scenario, flows.is_some());
        let Opened { run, planner, population, .. } = OpenRun::open(scenario, settings, job, files, log, watcher)?;
        refuse_overwrites(
            &[names::ITERATIONS, names::CHECKPOINT].map(|name| run.folder().join(name)),
            &log.input_paths(),
        )?;
        if log.has_tables_in_memory() {
            refuse_strangers(run.folder(), &[run.folder().join(names::ITERATIONS)])?;
        }

        let households =
            population.rows(Shard::WHOLE)?.map(|rows| rows.map(|(rows, _)| population.demand.household(rows)));
        let households = households.collect::<Result<Vec<_>, _>>()?;
        let job =
            Loop { run, planner, population: &population, congestion: &congestion, options, interrupt, log, watcher };
        match flows {
            Some(flows) => {
                let travellers = PathFlows::new(&job.planner, &congestion, households, flows);
                job.run(travellers)
            }
            None => {
                let travellers = Days::new(&job.planner, &congestion, households, options.selection);
                job.run(travellers)
            }
        }
    })
}

struct Loop<'a> {
    run: OpenRun,
    planner: Planner,
    population: &'a Population,
    congestion: &'a Congestion,
    options: &'a Options,
    interrupt: &'a Interrupt,
    log: &'a InputLog,
    watcher: &'a mut dyn Watcher,
}

/// One iteration. It has no `seconds` yet.
fn iterate(travellers: &mut impl Travellers, work: &mut Work<'_>) -> Result<Iteration, Interrupted> {
    let rerouted = travellers.reroute(work)?;
    Ok(Iteration { gap: travellers.measure(work)?, rerouted, seconds: 0.0, prepare: work.preparing.as_secs_f64() })
}

impl Loop<'_> {
    fn run<T: Travellers>(mut self, mut travellers: T) -> Result<Finished, Error> {
        let (folder, mut searches) = (self.run.folder().to_owned(), Effort::default());
        let identity = Identity::new(&self.run, self.population.seed, self.planner.graph());
        let mut iterations = Vec::new();
        if self.options.resumes {
            match Checkpoint::read(&folder, &identity)? {
                Some(checkpoint) => {
                    travellers.restore(checkpoint.state);
                    iterations = checkpoint.iterations;
                    self.interrupt.allow();
                }
                None => self.log.note(format!("{} has no iteration to resume, so this is the first", folder.display())),
            }
            self.watcher.loaded();
        }
        let mut must_resume = !iterations.is_empty();
        let stop = loop {
            if let Some(stop) = self.options.stop_after(&iterations) {
                break stop;
            }
            let (planner, observer) = (&mut self.planner, &mut *self.watcher);
            let work = &mut Work {
                planner,
                interrupt: self.interrupt,
                observer,
                effort: &mut searches,
                preparing: Default::default(),
            };
            let resumed = if std::mem::take(&mut must_resume) { travellers.resume(work) } else { Ok(()) };
            let started = Instant::now();
            work.preparing = Default::default();
            let Ok(iteration) = resumed.and_then(|()| iterate(&mut travellers, work)) else {
                let last = Checkpoint::read(&folder, &identity)?;
                travellers
                    .restore(last.ok_or_else(|| Error::new(format!("{} has been removed", names::CHECKPOINT)))?.state);
                break Stop::Interrupt;
            };
            iterations.push(Iteration { seconds: started.elapsed().as_secs_f64(), ..iteration });
            Checkpoint { iterations: iterations.clone(), state: travellers.state() }.write(&folder, &identity)?;
            self.interrupt.allow();
            outputs::write_iterations(&folder, &iterations)?;
            self.watcher.iterated(iterations.len(), &iterations[iterations.len() - 1]);
        };
        outputs::write_iterations(&folder, &iterations)?;
        self.finish(travellers, iterations, stop, searches)
    }

    fn finish(
        self,
        travellers: impl Travellers,
        iterations: Vec<Iteration>,
        stop: Stop,
        searches: Effort,
    ) -> Result<Finished, Error> {
        let Loop { mut run, mut planner, population, congestion, options, log, watcher, .. } = self;
        let results = travellers.into_results(&planner);
        planner.set_loads(congestion, results.loads.iter().copied());
        let assignment = Assignment {
            iterations,
            stop,
            wanted_gap: options.gap,
            scale: congestion.scale,
            roads: congestion.open_roads(planner.graph()).count() as u64,
            roads_over_capacity: outputs::roads_over_capacity(congestion, &results.loads),
            misplaced: results.misplaced,
        };
        if results.misplaced > MISPLACED_TO_WARN {
            log.warn(format!(
                "the volumes have not settled: under their times, {:.0}% of the plans' entries to links fall in \
                 another period, or on other links",
                100.0 * results.misplaced
            ));
        }
        if results.trips_without_path > 0.0 {
            log.warn(format!(
                "{:.1} trips have no path, and load nothing; trips.csv has their zones",
                results.trips_without_path
            ));
        }
        let mut totals = outputs::write(&mut run, &planner, population, congestion, results, watcher)?;
        totals.effort.add(searches);
        run.commit(&planner, population, totals, Some(assignment), log)
    }
}
