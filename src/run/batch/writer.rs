//! Planning households on all threads, and writing them in order.

use super::chunk::Chunk;
use super::files::Files;
use super::population::Population;
use super::totals::Totals;
use super::worker::{Batch, Planned, Worker};
use crate::formats::{Crs, Error, Fault};
use crate::planner::{Planner, Retimer};
use crate::run::folder::Shard;
use crate::run::ordered;
use crate::scenario::{Merger, OwnOutputs};
use crate::search::Scratch;

/// The routes of at most this many households are kept for the report.
const SAMPLE: u64 = 2000;

/// Is told how a run goes.
pub trait Observer: Send {
    /// The files have been read, so their warnings are all known.
    fn loaded(&mut self);

    fn start(&mut self, households: u64, logs_progress: bool);

    /// `messages` are whole lines.
    fn advance(&mut self, households: u64, messages: &str);
}

pub fn sample_step(population: &Population) -> u64 {
    population.summary.households.div_ceil(SAMPLE).max(1)
}

/// Of the households of one shard.
pub struct Writer<'a> {
    population: &'a Population,
    shard: Shard,
    crs: Option<&'a Crs>,
    files: &'a mut Files,
    merger: Option<Box<dyn Merger + 'a>>,
    observer: &'a mut dyn Observer,
    pub totals: Totals,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        population: &'a Population,
        shard: Shard,
        crs: Option<&'a Crs>,
        files: &'a mut Files,
        observer: &'a mut dyn Observer,
    ) -> Result<Writer<'a>, Error> {
        let outputs = population.outputs.as_deref();
        observer.start(shard.share_of(population.summary.households), outputs.is_some_and(OwnOutputs::logs_progress));
        let merger = outputs.map_or(Ok(None), OwnOutputs::merger)?;
        Ok(Writer { population, shard, crs, files, merger, observer, totals: Totals::default() })
    }

    fn retimer<'p>(&self, planner: &'p Planner) -> Option<Retimer<'p>> {
        Some(Retimer::new(planner, self.population.outputs.as_ref()?.retiming_terms()?))
    }

    /// Writes what `plan` makes of the next `count` households.
    pub fn write<I: Send>(
        &mut self,
        planner: &Planner,
        households: impl Iterator<Item = Result<I, Error>> + Send,
        count: u64,
        plan: impl Fn(Vec<I>, &mut Scratch) -> Vec<Planned> + Sync,
    ) -> Result<(), Error> {
        let Population { demand, outputs, mode_definitions, .. } = self.population;
        let batch = Batch {
            planner,
            own_outputs: outputs.as_deref(),
            sample_step: sample_step(self.population),
            crs: self.crs,
        };
        let (blocks, mut retimer) = (self.files.blocks.clone(), self.retimer(planner));
        let work = |worker: &mut Worker<'_>, chunk| {
            let planned = plan(chunk, &mut worker.scratch);
            worker.write(planned)
        };
        let append = |chunk: Result<Chunk, Fault>| {
            let chunk = chunk?;
            self.files.append(&chunk, &mut self.merger, &mut retimer)?;
            self.observer.advance(chunk.ordinals.len() as u64, &String::from_utf8_lossy(&chunk.messages));
            Ok(())
        };
        let new_worker = || Worker::new(batch, blocks.clone());
        for worker in ordered::run(households, count, demand.households_at_once, new_worker, work, append)? {
            self.totals.add(worker, mode_definitions);
        }
        Ok(())
    }

    /// Once all households are written.
    pub fn finish(mut self, planner: &Planner) -> Result<Totals, Error> {
        let Population { demand, summary, outputs, .. } = self.population;
        if self.totals.counts.households != self.shard.share_of(summary.households) {
            return Err(Error::new(format!("{}: the file changed while it was being planned", demand.name())));
        }
        // What follows the last household is dealt out as if it were one more.
        if self.shard.owns(summary.households) {
            let (mut blocks, mut retimer) = (self.files.blocks.clone(), self.retimer(planner));
            if let Some(outputs) = outputs {
                outputs.write_last(planner.graph(), &mut blocks.own)?;
            }
            let mut last = Chunk::default();
            last.take(summary.households, &mut blocks);
            self.files.append(&last, &mut self.merger, &mut retimer)?;
        }
        Ok(self.totals)
    }
}
