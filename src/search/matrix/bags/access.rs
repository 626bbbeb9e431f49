//! The ways from an origin to the platforms of its first rides.

use super::network::Bags;
use crate::base::{Duration, Letter, LetterSet, Time};
use crate::network::NodeId;
use crate::search::cch::Direction;
use crate::search::costs::Cost;
use crate::search::general::pareto::{self, ParetoScratch, ParetoSetup};
use crate::search::labels::{LabelId, Walk, Way};
use crate::search::matrix::measures::Progress;
use crate::search::matrix::stretch::Stretch;
use crate::search::overlay::StopId;
use crate::search::query::{Query, SearchError};
use crate::search::stages::StageId;
use crate::search::walk::{MeasuredFootpath, Survey};

/// It includes the step onto the platform.
pub struct Access {
    pub stop: StopId,
    pub stage: StageId,
    pub way: Way,
    by: By,
}

enum By {
    Footpath(usize),
    /// A label of the general search.
    Streets(LabelId),
}

#[derive(Default)]
pub struct Accesses {
    pub all: Vec<Access>,
    footpaths: Vec<MeasuredFootpath>,
    pareto: ParetoScratch,
}

impl Bags<'_> {
    /// Finds what is the same for all departures.
    pub(super) fn survey_origin(
        &self,
        query: &Query<'_>,
        accesses: &mut Accesses,
        survey: &mut Survey,
    ) -> Result<(), SearchError> {
        if let Some(stage) = self.first_walk {
            let earliness = self.program.objective.dominance.earliness(stage, Time::NEVER);
            accesses.footpaths = self.footpaths(query.view, query.from, Direction::Forward, earliness, survey)?;
        }
        Ok(())
    }

    pub(super) fn find_accesses(&self, query: &Query<'_>, accesses: &mut Accesses) -> Result<(), SearchError> {
        accesses.all.clear();
        if let Some(stage) = self.first_walk {
            let access = |(index, &MeasuredFootpath { stop, walk, .. }): (usize, &MeasuredFootpath)| {
                let way = Way::setting_out(query.depart).then(walk).then(self.step(query.view.graph.pace().boarding));
                Access { stop, stage, way, by: By::Footpath(index) }
            };
            accesses.all.extend(accesses.footpaths.iter().enumerate().map(access));
            return Ok(());
        }
        let nowhere = &Query { to: NodeId::new(query.view.node_count()), ..*query };
        let found =
            pareto::to_platforms(&self.general_setup(), nowhere, Cost::UNLIMITED, &mut accesses.pareto, &mut 0)?;
        accesses.all.extend(found.platforms.iter().map(|platform| Access {
            stop: self.stops.of_call(platform.call),
            stage: platform.stage,
            way: platform.way,
            by: By::Streets(platform.label),
        }));
        Ok(())
    }

    fn general_setup(&self) -> ParetoSetup<'_> {
        let program = self.program;
        let dominance = &program.objective.dominance;
        ParetoSetup {
            dfa: &program.dfa,
            stage_graph: &program.stage_graph,
            prices: self.prices(),
            dominance,
            bounds: None,
        }
    }

    /// Onto a platform, or off it.
    pub(super) fn step(&self, time: Duration) -> Walk {
        Walk { time, length: Duration::ZERO, cost: self.prices().moving(Letter::WALK, time) }
    }

    /// Up to the stop.
    pub(super) fn progress_of_access(&self, query: &Query<'_>, accesses: &Accesses, index: usize) -> Progress {
        let prices = &self.program.prices;
        let mut progress = Progress::setting_out(query.depart);
        match accesses.all[index].by {
            By::Footpath(index) => self.add_walk(&mut progress, &accesses.footpaths[index]),
            By::Streets(label) => {
                let steps = accesses.pareto.trace(&self.general_setup(), query, label).steps;
                steps[..steps.len() - 1]
                    .iter()
                    .for_each(|step| progress.add(prices, &Stretch::of(query, prices, step)));
            }
        }
        progress
    }

    pub(super) fn add_walk(
        &self,
        progress: &mut Progress,
        &MeasuredFootpath { walk, metres, cents, .. }: &MeasuredFootpath,
    ) {
        let prices = &self.program.prices;
        // A search by time alone leaves out the one weight that all share.
        let cost =
            if self.program.objective.weighs_only_time { prices.moving(Letter::WALK, walk.time) } else { walk.cost };
        let stretch = Stretch {
            cost,
            time: walk.time,
            walked: walk.length,
            metres_walked: metres,
            cents,
            letters: LetterSet::WALK,
            ..Stretch::default()
        };
        progress.add(prices, &stretch);
    }
}
