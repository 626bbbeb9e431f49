//! The ways from the origin to the first stop.

use super::ends::Entrance;
use super::onward::{Boarder, StopPotential};
use crate::base::Letter;
use crate::lang::plan::{Opening, RideAutomaton, RideState, Rides, Stage};
use crate::network::{EdgeKind, Node, NodeId};
use crate::search::bounds::{Horizon, Potential, PotentialScratch, as_cost};
use crate::search::cch::Direction;
use crate::search::costs::{Ceiling, Cost};
use crate::search::drive::{DriveScratch, LotArrivals, Motorist, ParkAndRideLot, Traced};
use crate::search::general::cheapest::{self, CheapestScratch, Platform};
use crate::search::labels::{LabelId, Layout, Lead, Walk, Way};
use crate::search::path_builder::{Found, Trail};
use crate::search::query::Miss;
use crate::search::setup::Context;
use crate::search::stages::Cursor;
use crate::search::walk::{Allowance, Stretch, Stretches};

#[derive(Default)]
pub struct AccessScratch {
    drive: DriveScratch,
    streets: CheapestScratch,
    potential: PotentialScratch,
    settled: u64,
}

impl AccessScratch {
    pub fn take_settled(&mut self) -> u64 {
        std::mem::take(&mut self.settled) + self.drive.take_settled()
    }
}

enum Method<'a> {
    Walk,
    ParkAndRide(Box<ParkAndRide<'a>>),
    Streets { scratch: &'a mut CheapestScratch, settled: &'a mut u64 },
}

struct ParkAndRide<'a> {
    motorist: Motorist<'a>,
    driving: Stage,
    fetches: Vec<Traced>,
    lots: Vec<LotBounds>,
    drives: Vec<LotArrival>,
}

struct LotBounds {
    lot: NodeId,
    /// The least cost of getting there, and of going on.
    least: Cost,
    rest: Cost,
}

struct LotArrival {
    lot: NodeId,
    drive: Traced,
}

/// How an entrance was come to.
#[derive(Clone, Copy)]
enum Origin {
    Walk(Walk),
    /// By one of the drives.
    Lot(usize, Walk),
    Streets(LabelId),
}

#[derive(Clone, Copy)]
struct Candidate {
    entrance: Entrance,
    origin: Origin,
}

pub struct Access<'a> {
    context: Context<'a>,
    automaton: &'a RideAutomaton,
    method: Method<'a>,
    /// Of the walk to the first stop.
    lead: Lead,
    entrances: Vec<Entrance>,
    origins: Vec<Origin>,
    /// About the least that a way through the rides can cost.
    pub floor: Cost,
    /// The best way with no ride, which only the general search comes upon.
    pub without_rides: Option<Found>,
}

impl<'a> Access<'a> {
    /// `None` where no way gets to a stop. `onward` bounds what follows one.
    pub fn new(
        context: Context<'a>,
        Rides { opening, automaton, .. }: &'a Rides,
        limit: Cost,
        onward: &mut Potential<'_>,
        AccessScratch { drive, streets, potential, settled }: &'a mut AccessScratch,
    ) -> Result<Option<Access<'a>>, Miss> {
        let (floor, method) = match *opening {
            Opening::Walk => {
                (as_cost(onward.at_node(context.query.from)).map(|_| near_origin(context, onward)), Method::Walk)
            }
            Opening::Streets => {
                let measure = context.measure(&context.gauges().whole, Horizon::ALWAYS);
                let floor = near_origin(context, &mut Potential::towards(measure, context.query.to, potential));
                (Some(floor), Method::Streets { scratch: streets, settled })
            }
            Opening::ParkAndRide { fetch, driving } => {
                let Some(mut motorist) = Motorist::new(context, drive) else { return Ok(None) };
                let fetches = motorist.fetch(fetch, limit)?;
                let Some(walk) = fetches.iter().map(|fetch| fetch.way.cost).min() else { return Ok(None) };
                let with_bounds = |ParkAndRideLot { node, least_drive }| {
                    Some(LotBounds { lot: node, least: walk + least_drive, rest: as_cost(onward.at_node(node))? })
                };
                let lots: Vec<_> = motorist.lots().into_iter().filter_map(with_bounds).collect();
                let floor = lots.iter().map(|lot| lot.least + lot.rest).min();
                let park_and_ride = ParkAndRide { motorist, driving, fetches, lots, drives: Vec::new() };
                (floor, Method::ParkAndRide(Box::new(park_and_ride)))
            }
        };
        Ok(floor.map(|floor| Access {
            context,
            automaton,
            method,
            lead: context.lead(automaton.stage(RideState::default())),
            entrances: Vec::new(),
            origins: Vec::new(),
            floor,
            without_rides: None,
        }))
    }

    /// Those that may lead to a way within the ceiling.
    pub fn entrances<D: Layout>(
        &mut self,
        ceiling: &mut Ceiling,
        stretches: &mut Stretches<'_>,
        onward: &mut StopPotential<'_>,
    ) -> Result<&[Entrance], Miss> {
        let context = self.context;
        let query = self.context.query;
        let lead = self.lead;
        let mut found: Vec<Candidate> = Vec::new();
        let mut walk_from = |node, way: Way, ceiling: &mut Ceiling, origin: &dyn Fn(Walk) -> Origin| {
            let length = context.objective.prices.length_left(Letter::WALK, way.walked);
            let allowance = Allowance { cost: ceiling.cost - way.cost, time: query.latest() - way.time, length };
            let mut walks = Vec::new();
            let cut = if node == query.from {
                let mut onward = Boarder::new(context, onward, query.depart, false);
                stretches.around(node, Direction::Forward, allowance, lead, &mut onward, &mut walks)?
            } else {
                // A way that is too early to be of use still beats a later one from another lot.
                stretches.around(node, Direction::Forward, allowance, lead, onward, &mut walks)?
            };
            ceiling.note_cut(way.cost + cut);
            for Stretch { stop, walk } in walks {
                let entrance =
                    Entrance { stop, state: RideState::default(), way: way.then(walk), is_on_platform: false };
                found.push(Candidate { entrance, origin: origin(walk) });
            }
            Ok(())
        };
        match &mut self.method {
            Method::Walk => walk_from(query.from, Way::setting_out(query.depart), ceiling, &Origin::Walk)?,
            Method::ParkAndRide(park_and_ride) => {
                park_and_ride.drive::<D>(ceiling)?;
                for (index, LotArrival { lot, drive }) in park_and_ride.drives.iter().enumerate() {
                    walk_from(*lot, drive.way, ceiling, &|walk| Origin::Lot(index, walk))?;
                }
                keep_unbeaten(&mut found, lead);
            }
            Method::Streets { scratch, settled } => {
                let setting = cheapest::Setting::of(context);
                let mut reached = cheapest::to_platforms(&setting, query, ceiling.cost, scratch, settled)?;
                ceiling.note_cut(reached.least_cut);
                self.without_rides = reached.arrival.take();
                let stops = context.preprocessing.stops(context.graph());
                for Platform { label, call, cursor, way } in reached.platforms {
                    if let Some(state) =
                        self.automaton.states().find(|state| Cursor::of(self.automaton.stage(*state)) == cursor)
                    {
                        let entrance = Entrance { stop: stops.of_call(call), state, way, is_on_platform: true };
                        found.push(Candidate { entrance, origin: Origin::Streets(label) });
                    }
                }
            }
        }
        (self.entrances, self.origins) = found.into_iter().map(|found| (found.entrance, found.origin)).unzip();
        Ok(&self.entrances)
    }

    /// Leads a trail from the origin to an entrance's stop.
    pub fn retrace(&self, entrance: usize, trail: &mut Trail<'_>, stretches: &mut Stretches<'_>) -> Result<(), Miss> {
        let (context, graph) = (self.context, self.context.graph());
        let stop = context.preprocessing.stops(graph).node(graph, self.entrances[entrance].stop);
        match (self.origins[entrance], &self.method) {
            (Origin::Lot(drive, walk), Method::ParkAndRide(park_and_ride)) => {
                let LotArrival { lot, drive } = &park_and_ride.drives[drive];
                trail.follow(&park_and_ride.fetches[drive.start].edges);
                trail.follow(&drive.edges);
                trail.follow(&stretches.edges([*lot, stop], walk, self.lead)?);
            }
            (Origin::Streets(label), Method::Streets { scratch, .. }) => {
                let mut steps = scratch.trace(&cheapest::Setting::of(context), context.query, label).steps;
                // The platform that it stepped onto stood for all of its stop.
                steps.pop_if(|step| matches!(step.edge.kind, EdgeKind::Board { .. }));
                trail.path.steps = steps;
            }
            (Origin::Walk(walk), _) => trail.follow(&stretches.edges([context.query.from, stop], walk, self.lead)?),
            _ => unreachable!("an origin is of its own method"),
        }
        Ok(())
    }
}

impl ParkAndRide<'_> {
    /// To each lot that may lie on a way within the ceiling.
    fn drive<D: Layout>(&mut self, ceiling: &mut Ceiling) -> Result<(), Miss> {
        let starts: Vec<Way> = self.fetches.iter().map(|fetch| fetch.way).collect();
        self.drives.clear();
        for &LotBounds { lot, least, rest } in &self.lots {
            if ceiling.cuts(least + rest) {
                continue;
            }
            let LotArrivals { drives, is_cut } =
                self.motorist.drive_to_lot::<D>(&starts, self.driving, lot, ceiling.cost - rest)?;
            if is_cut {
                ceiling.note_cut(ceiling.cost + Cost::LEAST);
            }
            self.drives.extend(drives.into_iter().map(|drive| LotArrival { lot, drive }));
        }
        Ok(())
    }
}

/// The ways by all lots are one stretch, so at each stop those that another beats are not open.
fn keep_unbeaten(found: &mut Vec<Candidate>, lead: Lead) {
    found.sort_by_key(|Candidate { entrance: Entrance { stop, way, .. }, .. }| (*stop, way.cost, way.time, way.walked));
    let mut kept = 0;
    for at in 0..found.len() {
        let Entrance { stop, way, .. } = found[at].entrance;
        let mut rivals = found[..kept].iter().rev().map(|rival| &rival.entrance).take_while(|rival| rival.stop == stop);
        if !rivals.any(|rival| rival.way.beats(way, lead)) {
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
    as_cost(potential.beyond_pocket(node)).unwrap_or_default()
}
