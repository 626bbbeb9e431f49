//! The ways from the origin to the first stop.

use super::ends::AccessPath;
use super::onward::{BoardingBound, StopPotential};
use crate::base::Letter;
use crate::lang::plan::{AccessPhase, RideAutomaton, RideState, Rides, Stage};
use crate::network::{EdgeKind, Node, NodeId};
use crate::search::bounds::{Interval, Potential, PotentialScratch, as_cost};
use crate::search::cch::Direction;
use crate::search::costs::{Ceiling, Cost};
use crate::search::drive::{DrivePhase, DriveScratch, LotArrivals, ParkAndRideLot, Traced};
use crate::search::general::pareto::{self, ParetoScratch, Platform};
use crate::search::labels::{EarlinessCost, LabelId, Layout, Walk, Way};
use crate::search::path_builder::{PathBuilder, PricedPath};
use crate::search::query::SearchError;
use crate::search::setup::Context;
use crate::search::stages::StageId;
use crate::search::walk::{Budget, Footpath, Footpaths};

#[derive(Default)]
pub struct AccessScratch {
    drive: DriveScratch,
    streets: ParetoScratch,
    potential: PotentialScratch,
    settled: u64,
}

impl AccessScratch {
    pub fn take_settled(&mut self) -> u64 {
        std::mem::take(&mut self.settled) + self.drive.take_settled()
    }
}

enum AccessMethod<'a> {
    Walk,
    ParkAndRide(Box<ParkAndRide<'a>>),
    Streets { scratch: &'a mut ParetoScratch, settled: &'a mut u64 },
}

struct ParkAndRide<'a> {
    drive_phase: DrivePhase<'a>,
    driving: Stage,
    walks_to_car: Vec<Traced>,
    lots: Vec<LotBounds>,
    drives: Vec<LotArrival>,
}

struct LotBounds {
    lot: NodeId,
    /// The least cost of getting there, and of going on.
    least: Cost,
    to_go: Cost,
}

struct LotArrival {
    lot: NodeId,
    drive: Traced,
}

/// How an access path was come to.
#[derive(Clone, Copy)]
enum Origin {
    Walk(Walk),
    /// By one of the drives.
    Lot(usize, Walk),
    Streets(LabelId),
}

#[derive(Clone, Copy)]
struct Candidate {
    access_path: AccessPath,
    origin: Origin,
}

pub struct Access<'a> {
    context: Context<'a>,
    automaton: &'a RideAutomaton,
    method: AccessMethod<'a>,
    /// Of the walk to the first stop.
    earliness: EarlinessCost,
    access_paths: Vec<AccessPath>,
    origins: Vec<Origin>,
    /// About the least that a way through the rides can cost.
    pub floor: Cost,
    /// The best way with no ride, which only the general search comes upon.
    pub without_rides: Option<PricedPath>,
}

impl<'a> Access<'a> {
    /// `None` where no way gets to a stop. `onward` bounds what follows one.
    pub fn new(
        context: Context<'a>,
        Rides { access_phase, automaton, .. }: &'a Rides,
        limit: Cost,
        onward: &mut Potential<'_>,
        AccessScratch { drive, streets, potential, settled }: &'a mut AccessScratch,
    ) -> Result<Option<Access<'a>>, SearchError> {
        let (floor, method) = match *access_phase {
            AccessPhase::Walk => {
                (as_cost(onward.at_node(context.query.from)).map(|_| near_origin(context, onward)), AccessMethod::Walk)
            }
            AccessPhase::Streets => {
                let source = context.potential_source(&context.metrics().whole, Interval::ALWAYS);
                let floor = near_origin(context, &mut Potential::towards(source, context.query.to, potential));
                (Some(floor), AccessMethod::Streets { scratch: streets, settled })
            }
            AccessPhase::ParkAndRide { to_car, driving } => {
                let Some(mut drive_phase) = DrivePhase::new(context, drive) else { return Ok(None) };
                let walks_to_car = drive_phase.walk_to_car(to_car, limit)?;
                let Some(walk) = walks_to_car.iter().map(|to_car| to_car.way.cost).min() else { return Ok(None) };
                let slack = context.objective.prices.bonus_slack().unwrap_or_default();
                let with_bounds = |ParkAndRideLot { node, least_drive }| {
                    Some(LotBounds {
                        lot: node,
                        least: walk + least_drive,
                        to_go: as_cost(onward.at_node(node))? - slack,
                    })
                };
                let lots: Vec<_> = drive_phase.lots().into_iter().filter_map(with_bounds).collect();
                let floor = lots.iter().map(|lot| lot.least + lot.to_go).min();
                let park_and_ride = ParkAndRide { drive_phase, driving, walks_to_car, lots, drives: Vec::new() };
                (floor, AccessMethod::ParkAndRide(Box::new(park_and_ride)))
            }
        };
        Ok(floor.map(|floor| Access {
            context,
            automaton,
            method,
            earliness: context.earliness(automaton.stage(RideState::default())),
            access_paths: Vec::new(),
            origins: Vec::new(),
            floor,
            without_rides: None,
        }))
    }

    /// Those that may lead to a way within the ceiling.
    pub fn access_paths<D: Layout>(
        &mut self,
        ceiling: &mut Ceiling,
        footpaths: &mut Footpaths<'_>,
        onward: &mut StopPotential<'_>,
    ) -> Result<&[AccessPath], SearchError> {
        let context = self.context;
        let query = self.context.query;
        let earliness = self.earliness;
        let mut found: Vec<Candidate> = Vec::new();
        let mut walk_from = |node, way: Way, ceiling: &mut Ceiling, origin: &dyn Fn(Walk) -> Origin| {
            let length = context.objective.prices.length_left(Letter::WALK, way.walked);
            let budget = Budget { cost: ceiling.cost - way.cost, time: query.latest() - way.time, length };
            let mut walks = Vec::new();
            let cut = if node == query.from {
                let mut onward = BoardingBound::new(context, onward, query.depart, false);
                footpaths.around(node, Direction::Forward, budget, earliness, &mut onward, &mut walks)?
            } else {
                // A way that is too early to be of use still dominates a later one from another lot.
                footpaths.around(node, Direction::Forward, budget, earliness, onward, &mut walks)?
            };
            ceiling.note_cut(way.cost + cut);
            for Footpath { stop, walk } in walks {
                let access_path =
                    AccessPath { stop, state: RideState::default(), way: way.then(walk), is_on_platform: false };
                found.push(Candidate { access_path, origin: origin(walk) });
            }
            Ok(())
        };
        match &mut self.method {
            AccessMethod::Walk => walk_from(query.from, Way::setting_out(query.depart), ceiling, &Origin::Walk)?,
            AccessMethod::ParkAndRide(park_and_ride) => {
                park_and_ride.drive::<D>(ceiling)?;
                for (index, LotArrival { lot, drive }) in park_and_ride.drives.iter().enumerate() {
                    walk_from(*lot, drive.way, ceiling, &|walk| Origin::Lot(index, walk))?;
                }
                keep_unbeaten(&mut found, earliness);
            }
            AccessMethod::Streets { scratch, settled } => {
                let setup = pareto::ParetoSetup::of(context);
                let mut reached = pareto::to_platforms(&setup, query, ceiling.cost, scratch, settled)?;
                ceiling.note_cut(reached.least_cut);
                self.without_rides = reached.arrival.take();
                let stops = context.preprocessing.stops(context.graph());
                for Platform { label, call, stage, way } in reached.platforms {
                    if let Some(state) =
                        self.automaton.states().find(|state| StageId::of(self.automaton.stage(*state)) == stage)
                    {
                        let access_path = AccessPath { stop: stops.of_call(call), state, way, is_on_platform: true };
                        found.push(Candidate { access_path, origin: Origin::Streets(label) });
                    }
                }
            }
        }
        (self.access_paths, self.origins) = found.into_iter().map(|found| (found.access_path, found.origin)).unzip();
        Ok(&self.access_paths)
    }

    /// Builds the path from the origin to an access path's stop.
    pub fn retrace(
        &self,
        access_path: usize,
        builder: &mut PathBuilder<'_>,
        footpaths: &mut Footpaths<'_>,
    ) -> Result<(), SearchError> {
        let (context, graph) = (self.context, self.context.graph());
        let stop = context.preprocessing.stops(graph).node(self.access_paths[access_path].stop);
        match (self.origins[access_path], &self.method) {
            (Origin::Lot(drive, walk), AccessMethod::ParkAndRide(park_and_ride)) => {
                let LotArrival { lot, drive } = &park_and_ride.drives[drive];
                builder.follow(&park_and_ride.walks_to_car[drive.start].edges);
                builder.follow(&drive.edges);
                builder.follow(&footpaths.edges([*lot, stop], walk, self.earliness)?);
            }
            (Origin::Streets(label), AccessMethod::Streets { scratch, .. }) => {
                let mut steps = scratch.trace(&pareto::ParetoSetup::of(context), context.query, label).steps;
                // The platform that it stepped onto stood for all of its stop.
                steps.pop_if(|step| matches!(step.edge.kind, EdgeKind::Board { .. }));
                builder.path.steps = steps;
            }
            (Origin::Walk(walk), _) => {
                builder.follow(&footpaths.edges([context.query.from, stop], walk, self.earliness)?)
            }
            _ => unreachable!("an origin is of its own method"),
        }
        Ok(())
    }
}

impl ParkAndRide<'_> {
    /// To each lot that may lie on a way within the ceiling.
    fn drive<D: Layout>(&mut self, ceiling: &mut Ceiling) -> Result<(), SearchError> {
        let starts: Vec<Way> = self.walks_to_car.iter().map(|to_car| to_car.way).collect();
        self.drives.clear();
        for &LotBounds { lot, least, to_go } in &self.lots {
            if ceiling.cuts(least + to_go) {
                continue;
            }
            let LotArrivals { drives, is_cut } =
                self.drive_phase.drive_to_lot::<D>(&starts, self.driving, lot, ceiling.cost - to_go)?;
            if is_cut {
                ceiling.note_cut(ceiling.cost + Cost::LEAST);
            }
            self.drives.extend(drives.into_iter().map(|drive| LotArrival { lot, drive }));
        }
        Ok(())
    }
}

/// The ways by all lots have one start, so at each stop those that another dominates are not open.
fn keep_unbeaten(found: &mut Vec<Candidate>, earliness: EarlinessCost) {
    found.sort_by_key(|Candidate { access_path: AccessPath { stop, way, .. }, .. }| {
        (*stop, way.cost, way.time, way.walked)
    });
    let mut kept = 0;
    for at in 0..found.len() {
        let AccessPath { stop, way, .. } = found[at].access_path;
        let mut rivals =
            found[..kept].iter().rev().map(|rival| &rival.access_path).take_while(|rival| rival.stop == stop);
        if !rivals.any(|rival| rival.way.dominates(way, earliness)) {
            found[kept] = found[at];
            kept += 1;
        }
    }
    found.truncate(kept);
}

/// A potential's value where the origin joins the graph.
fn near_origin(context: Context<'_>, potential: &mut Potential<'_>) -> Cost {
    let view = context.query.view;
    let mut node = context.query.from;
    while node.index() >= view.graph.node_count() {
        let leads_on = |to: &NodeId| {
            !matches!(view.graph.node(*to), Node::Parked(_)) && (*to > node || to.index() < view.graph.node_count())
        };
        let Some(next) = view.edges(node).map(|(_, edge)| edge.to).find(leads_on) else { break };
        node = next;
    }
    as_cost(potential.beyond_cell(node)).unwrap_or_default()
}
