//! One thread's work: households in, a block of each output file out.

use rustc_hash::FxHashMap;

use super::loads::Loads;
use super::record::Counts;
use super::{tables, tracks};
use crate::base::Id;
use crate::formats::transims;
use crate::planner::{Household, PersonPlan, Planner};
use crate::search::Scratch;

/// The files that grow by a block for each household.
#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Plans,
    Problems,
    Trips,
    Legs,
    Tracks,
    Routes,
}

pub const STREAMS: usize = 6;

/// The output of some households.
#[derive(Default)]
pub struct Chunk {
    /// By stream.
    pub bytes: [Vec<u8>; STREAMS],
    /// For each household, where its block ends in each stream.
    pub ends: Vec<[usize; STREAMS]>,
    pub messages: Vec<u8>,
}

impl Chunk {
    pub fn end_block(&mut self) {
        self.ends.push(self.bytes.each_ref().map(Vec::len));
    }
}

pub struct Renderer<'a> {
    pub planner: &'a Planner,
    pub transims: Option<&'a transims::Outputs>,
    pub sample_step: u64,
    pub writes_routes: bool,
}

/// What a thread keeps from chunk to chunk.
pub struct Worker {
    pub scratch: Scratch,
    pub loads: Loads,
    pub counts: Counts,
    pub by_mode: FxHashMap<Id, [u64; 2]>,
}

impl Renderer<'_> {
    pub fn worker(&self) -> Worker {
        Worker {
            scratch: Scratch::default(),
            loads: Loads::new(self.planner.graph()),
            counts: Counts::default(),
            by_mode: FxHashMap::default(),
        }
    }

    /// `ordinals` are the households' places in the input.
    pub fn plan(&self, households: &[Household], ordinals: &[u64], worker: &mut Worker) -> Chunk {
        let (plans, mut chunk) = (self.planner.plan_households(households, &mut worker.scratch), Chunk::default());
        for ((household, ordinal), plans) in households.iter().zip(ordinals).zip(plans) {
            self.render(*ordinal, household, plans, worker, &mut chunk);
        }
        chunk
    }

    fn render(
        &self,
        ordinal: u64,
        household: &Household,
        days: Vec<PersonPlan>,
        worker: &mut Worker,
        chunk: &mut Chunk,
    ) {
        let (graph, Worker { loads, counts, by_mode, .. }) = (self.planner.graph(), worker);
        let [plans, problems, trips, legs, sample, routes] = &mut chunk.bytes;
        let routes_start = routes.len();
        counts.households += 1;
        for (person, plan) in household.people.iter().zip(days) {
            counts.travellers += 1;
            if let Some(transims) = self.transims {
                transims.write_plans(self.planner, household, person, &plan, plans);
                transims.write_problems(household, person, &plan, problems, &mut chunk.messages);
            }
            if ordinal.is_multiple_of(self.sample_step) {
                tracks::write_track(graph, &household.id, person, &plan, sample);
            }
            for (trip, outcome) in person.trips.iter().zip(&plan.outcomes) {
                let (who, of_mode) = ([&household.id, &person.id], by_mode.entry(trip.mode.clone()).or_default());
                tables::write_trip(who, trip, outcome, trips);
                loads.count(graph, outcome);
                (counts.trips, of_mode[0]) = (counts.trips + 1, of_mode[0] + 1);
                match &outcome.plan {
                    Ok(journey) => {
                        (counts.planned, of_mode[1]) = (counts.planned + 1, of_mode[1] + 1);
                        counts.legs += journey.legs.len() as u64;
                        tables::write_legs(graph, who, trip, journey, legs);
                        if self.writes_routes {
                            tracks::write_features(graph, who, trip, journey, routes_start, routes);
                        }
                    }
                    Err(problem) => *counts.problems.entry(problem.cause.status().to_owned()).or_default() += 1,
                }
            }
        }
        chunk.end_block();
    }
}
