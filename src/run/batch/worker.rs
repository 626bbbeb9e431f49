//! One thread's work: plans in, a block of each growing file out.

use rustc_hash::FxHashMap;

use super::chunk::{Blocks, Chunk};
use crate::base::Id;
use crate::formats::results::loads::Loads;
use crate::formats::results::trips::{self, TripKey};
use crate::formats::results::{geojson, legs, tracks};
use crate::formats::{Crs, Fault};
use crate::planner::{Doubt, Household, Outcome, PersonPlan, Planner, TravellerDay, Trip};
use crate::run::folder::{Counts, ModeCounts};
use crate::scenario::OwnOutputs;
use crate::search::Scratch;

/// What all threads share.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub planner: &'a Planner,
    pub own_outputs: Option<&'a dyn OwnOutputs>,
    /// One household in so many is kept for the report.
    pub sample_step: u64,
    /// Of a projected network, for its routes.
    pub crs: Option<&'a Crs>,
}

pub struct Planned {
    pub household: Household,
    /// Its place in the input.
    pub ordinal: u64,
    pub plans: Vec<PersonPlan>,
}

impl Planned {
    /// `households` have their places in the input.
    pub(super) fn all(
        planner: &Planner,
        households: impl Iterator<Item = (Household, u64)>,
        scratch: &mut Scratch,
    ) -> Vec<Planned> {
        let (households, ordinals): (Vec<_>, Vec<_>) = households.unzip();
        let plans = planner.plan_households(&households, scratch);
        let all = households.into_iter().zip(ordinals).zip(plans);
        all.map(|((household, ordinal), plans)| Planned { household, ordinal, plans }).collect()
    }
}

pub struct Worker<'a> {
    batch: Batch<'a>,
    /// Of the household that is being written.
    blocks: Blocks,
    pub scratch: Scratch,
    pub loads: Loads,
    /// Without those by mode, which are quicker to count by id.
    pub counts: Counts,
    pub by_mode: FxHashMap<Id, ModeCounts>,
}

impl<'a> Worker<'a> {
    pub fn new(batch: Batch<'a>, blocks: Blocks) -> Worker<'a> {
        let loads = Loads::new(batch.planner.graph());
        Worker {
            batch,
            blocks,
            scratch: Scratch::default(),
            loads,
            counts: Counts::default(),
            by_mode: FxHashMap::default(),
        }
    }

    pub fn write(&mut self, planned: Vec<Planned>) -> Result<Chunk, Fault> {
        let mut chunk = Chunk::default();
        for Planned { household, ordinal, plans } in planned {
            let is_sampled = ordinal.is_multiple_of(self.batch.sample_step);
            for (person, plan) in household.people.iter().zip(&plans) {
                let day = TravellerDay { household: &household.id, person, plan };
                self.write_traveller(day, is_sampled, &mut chunk.messages)?;
            }
            self.counts.households += 1;
            chunk.take(ordinal, &mut self.blocks);
        }
        Ok(chunk)
    }

    fn write_traveller(
        &mut self,
        day: TravellerDay<'_>,
        is_sampled: bool,
        messages: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        let graph = self.batch.planner.graph();
        self.counts.travellers += 1;
        for (trip, outcome) in day.trips() {
            self.count(trip, outcome);
        }
        if let Some(outputs) = self.batch.own_outputs {
            outputs.write_traveller(self.batch.planner, day, &mut self.blocks.own, messages)?;
        }
        let Some(results) = &mut self.blocks.results else { return Ok(()) };
        if is_sampled {
            tracks::write(graph, day, &mut results.tracks);
        }
        for (trip, outcome) in day.trips() {
            let key = TripKey { household: day.household, person: &day.person.id, trip: trip.number };
            trips::write(key, &trip.travel.mode, outcome, &mut results.trips);
            if let Ok(journey) = &outcome.plan {
                legs::write(graph, key, journey, &mut results.legs);
                if let Some(routes) = &mut self.blocks.routes {
                    geojson::write(graph, self.batch.crs, key, journey, routes)?;
                }
            }
            self.loads.count(graph, outcome);
        }
        Ok(())
    }

    fn count(&mut self, trip: &Trip, outcome: &Outcome) {
        let of_mode = self.by_mode.entry(trip.travel.mode.clone()).or_default();
        self.counts.trips += 1;
        of_mode.trips += 1;
        match &outcome.plan {
            Ok(journey) => {
                self.counts.planned += 1;
                of_mode.planned += 1;
                self.counts.legs += journey.legs.len() as u64;
                for doubt in
                    Doubt::ALL.into_iter().filter(|doubt| doubt.applies_to(journey, self.batch.planner.graph()))
                {
                    *self.counts.doubtful.entry(doubt.limit().to_owned()).or_default() += 1;
                }
            }
            Err(problem) => *self.counts.problems.entry(problem.cause.status().to_owned()).or_default() += 1,
        }
    }
}
