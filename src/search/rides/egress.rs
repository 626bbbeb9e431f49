//! The ways from the last stop to the destination.

use super::ends::{AccessPath, EgressPath, Rank};
use crate::base::{Duration, Letter};
use crate::lang::plan::{EgressPhase, LastDrive, RideAutomaton, Rides};
use crate::network::{EdgeId, NodeId};
use crate::search::cch::Direction;
use crate::search::costs::{Ceiling, Cost};
use crate::search::drive::{DrivePhase, DriveScratch, Traced};
use crate::search::general::pareto::{self, ParetoScratch, Seed, TracedSteps};
use crate::search::labels::{EarlinessCost, Layout, Way};
use crate::search::path_builder::PathBuilder;
use crate::search::query::{SearchError, Step};
use crate::search::setup::{Context, final_stages};
use crate::search::stages::StageId;
use crate::search::walk::{Budget, Footpath, Footpaths, ZeroBound};

#[derive(Default)]
pub struct EgressScratch {
    drive: DriveScratch,
    streets: ParetoScratch,
    settled: u64,
}

impl EgressScratch {
    pub fn take_settled(&mut self) -> u64 {
        std::mem::take(&mut self.settled) + self.drive.take_settled()
    }
}

enum EgressMethod<'a> {
    Walk,
    Car(DrivePhase<'a>, LastDrive),
    Streets { scratch: &'a mut ParetoScratch, settled: &'a mut u64 },
}

/// What follows an egress path.
pub enum Tail {
    Edges(Vec<EdgeId>),
    Steps(Vec<Step>),
}

/// An egress path, with the way from it to the destination.
pub struct Finish {
    pub egress_path: EgressPath,
    pub way: Way,
    pub tail: Tail,
}

pub struct Egress<'a> {
    context: Context<'a>,
    automaton: &'a RideAutomaton,
    method: EgressMethod<'a>,
    /// Of the walk from the last stop.
    earliness: EarlinessCost,
    last_walks: Vec<Footpath>,
    /// What follows the [target](Egress::target) costs no less.
    pub least_after: Cost,
}

impl<'a> Egress<'a> {
    /// `None` where it cannot be made, whenever the rides end.
    pub fn new<D: Layout>(
        context: Context<'a>,
        Rides { egress_phase, automaton, .. }: &'a Rides,
        EgressScratch { drive: scratch, streets, settled }: &'a mut EgressScratch,
    ) -> Result<Option<Egress<'a>>, SearchError> {
        let mut least_after = Cost::ZERO;
        let mut earliness = EarlinessCost::at_the_end(context.query.deadline);
        let method = match *egress_phase {
            EgressPhase::Walk => EgressMethod::Walk,
            EgressPhase::Streets => EgressMethod::Streets { scratch: streets, settled },
            EgressPhase::Car(drive) => {
                let Some(mut drive_phase) = DrivePhase::new(context, scratch) else { return Ok(None) };
                let at_once = Way::setting_out(context.query.depart);
                let Some(soonest) = drive_phase.drive_to_destination::<D>(&[at_once], drive, Cost::UNLIMITED)? else {
                    return Ok(None);
                };
                earliness = final_stages(automaton, context.stage_graph)
                    .next()
                    .map_or(earliness, |stage| context.earliness(stage));
                let is_congested = context.objective.dominance.has_traffic(StageId::of(drive.driving));
                least_after = if is_congested { drive_phase.least_to_destination() } else { soonest.way.cost };
                EgressMethod::Car(drive_phase, drive)
            }
        };
        Ok(Some(Egress { context, automaton, method, earliness, last_walks: Vec::new(), least_after }))
    }

    /// Where the rides are bound.
    pub fn target(&self) -> NodeId {
        let query = self.context.query;
        query.car.filter(|_| matches!(self.method, EgressMethod::Car(..))).unwrap_or(query.to)
    }

    /// The walks from stops to the target that can follow one of the access paths within the ceiling. `None` where
    /// `footpaths` can measure each when it is needed.
    pub fn last_walks(
        &mut self,
        ceiling: &mut Ceiling,
        access_paths: &[AccessPath],
        footpaths: &mut Footpaths<'_>,
    ) -> Result<Option<&[Footpath]>, SearchError> {
        self.last_walks.clear();
        let (query, prices) = (self.context.query, &self.context.objective.prices);
        if !matches!(self.method, EgressMethod::Streets { .. })
            && let Some(spent) = access_paths.iter().map(|at| at.way.cost).min()
        {
            if footpaths.aim_at(self.target()) {
                return Ok(None);
            }
            let length = prices.length_left(Letter::WALK, Duration::ZERO);
            let budget = Budget { cost: ceiling.cost - spent, time: query.latest() - query.depart, length };
            let cut = footpaths.around(
                self.target(),
                Direction::Backward,
                budget,
                self.earliness,
                &mut ZeroBound,
                &mut self.last_walks,
            )?;
            ceiling.note_cut(spent + cut);
        }
        Ok(Some(&self.last_walks))
    }

    /// The best way on from any of the egress paths.
    pub fn finish<D: Layout>(
        &mut self,
        egress_paths: &[EgressPath],
        ceiling: &mut Ceiling,
        limit: Cost,
    ) -> Result<Option<Finish>, SearchError> {
        let context = self.context;
        match &mut self.method {
            EgressMethod::Walk => Ok(egress_paths.last().map(|egress_path| Finish {
                egress_path: *egress_path,
                way: egress_path.way(),
                tail: Tail::Edges(Vec::new()),
            })),
            EgressMethod::Car(drive_phase, drive) => {
                best_drive::<D>(context, drive_phase, *drive, egress_paths, self.least_after, limit)
            }
            EgressMethod::Streets { scratch, settled } => {
                let setup = pareto::ParetoSetup::of(context);
                let graph = context.graph();
                let stops = context.preprocessing.stops(graph);
                let seeds = egress_paths.iter().map(|egress_path| Seed {
                    node: stops.node(stops.exit_of_call(egress_path.call)),
                    stage: StageId::of(self.automaton.stage(egress_path.state)),
                    way: egress_path.alighted,
                    boardings: egress_path.boardings,
                });
                let seeds: Vec<Seed> = seeds.collect();
                let reached = pareto::from_stops(&setup, context.query, &seeds, ceiling.cost, scratch, settled)?;
                ceiling.note_cut(reached.least_cut);
                Ok(reached.arrival.map(|TracedSteps { seed, way, steps }| Finish {
                    egress_path: egress_paths[seed],
                    way,
                    tail: Tail::Steps(steps),
                }))
            }
        }
    }

    /// Builds the path from an egress path's stop to the destination.
    pub fn retrace(
        &self,
        egress_path: &EgressPath,
        tail: Tail,
        builder: &mut PathBuilder<'_>,
        footpaths: &mut Footpaths<'_>,
    ) -> Result<(), SearchError> {
        match tail {
            Tail::Edges(edges) => {
                builder.follow(&footpaths.edges([builder.at(), self.target()], egress_path.walk, self.earliness)?);
                builder.follow(&edges);
            }
            Tail::Steps(steps) => builder.path.steps.extend(steps),
        }
        Ok(())
    }
}

/// Drives on from each egress path that could be the best, the cheapest first.
fn best_drive<D: Layout>(
    context: Context<'_>,
    drive_phase: &mut DrivePhase<'_>,
    drive: LastDrive,
    egress_paths: &[EgressPath],
    least_drive: Cost,
    mut limit: Cost,
) -> Result<Option<Finish>, SearchError> {
    // The walks from one alighting all lead into one drive, and so are searched together.
    let mut alightings: Vec<&[EgressPath]> =
        egress_paths.chunk_by(|a, b| (a.ride, a.call) == (b.ride, b.call)).collect();
    let least =
        |alighting: &[EgressPath]| alighting.iter().map(|egress_path| egress_path.way().cost).min().unwrap_or_default();
    alightings.sort_by_key(|alighting| (least(alighting), alighting[0].boardings));
    let dominance = &context.objective.dominance;
    let driving = StageId::of(drive.driving);
    let idle_rate = Some(dominance.idle_rate(driving)).filter(|_| !dominance.later_can_pay(driving));
    let dominates = |ours: &EgressPath, theirs: &EgressPath| {
        let (our_way, their_way) = (ours.way(), theirs.way());
        let cost = our_way.cost + Cost::of(their_way.time - our_way.time, idle_rate.unwrap_or(0));
        idle_rate.is_some()
            && our_way.time <= their_way.time
            && our_way.walked <= their_way.walked
            && (cost, ours.boardings) <= (their_way.cost, theirs.boardings)
    };
    let mut tried = Vec::<EgressPath>::new();
    let mut best = None::<Finish>;
    for alighting in alightings {
        let is_dominated = |egress_path: &EgressPath| tried.iter().any(|known| dominates(known, egress_path));
        if least(alighting) + least_drive > limit || alighting.iter().all(is_dominated) {
            continue;
        }
        tried.extend(alighting);
        let starts: Vec<Way> = alighting.iter().map(EgressPath::way).collect();
        if let Some(Traced { start, way, edges }) = drive_phase.drive_to_destination::<D>(&starts, drive, limit)? {
            let rank = |way: Way, egress_path: &EgressPath| Rank {
                cost: way.cost,
                time: way.time,
                boardings: egress_path.boardings,
            };
            if best.as_ref().is_none_or(|best| rank(way, &alighting[start]) < rank(best.way, &best.egress_path)) {
                limit = way.cost;
                best = Some(Finish { egress_path: alighting[start], way, tail: Tail::Edges(edges) });
            }
        }
    }
    Ok(best)
}
