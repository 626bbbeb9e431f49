//! The ways from the last stop to the destination.

use super::ends::{Entrance, Exit, Rank};
use crate::base::{Duration, Letter};
use crate::lang::plan::{Closing, LastDrive, RideAutomaton, Rides};
use crate::network::{EdgeId, NodeId};
use crate::search::cch::Direction;
use crate::search::costs::{Ceiling, Cost};
use crate::search::drive::{DriveScratch, Motorist, Traced};
use crate::search::general::cheapest::{self, CheapestScratch, Seed, TracedSteps};
use crate::search::labels::{Layout, Lead, Way};
use crate::search::path_builder::Trail;
use crate::search::query::{Miss, Step};
use crate::search::setup::{Context, final_stages};
use crate::search::stages::Cursor;
use crate::search::walk::{Allowance, Nothing, Stretch, Stretches};

#[derive(Default)]
pub struct EgressScratch {
    drive: DriveScratch,
    streets: CheapestScratch,
    settled: u64,
}

impl EgressScratch {
    pub fn take_settled(&mut self) -> u64 {
        std::mem::take(&mut self.settled) + self.drive.take_settled()
    }
}

enum Method<'a> {
    Walk,
    Car(Motorist<'a>, LastDrive),
    Streets { scratch: &'a mut CheapestScratch, settled: &'a mut u64 },
}

/// What follows an exit.
pub enum Tail {
    Edges(Vec<EdgeId>),
    Steps(Vec<Step>),
}

/// An exit, with the way from it to the destination.
pub struct Finish {
    pub exit: Exit,
    pub way: Way,
    pub tail: Tail,
}

pub struct Egress<'a> {
    context: Context<'a>,
    automaton: &'a RideAutomaton,
    method: Method<'a>,
    /// Of the walk from the last stop.
    lead: Lead,
    last_walks: Vec<Stretch>,
    /// What follows the [target](Egress::target) costs no less.
    pub least_after: Cost,
}

impl<'a> Egress<'a> {
    /// `None` where it cannot be made, whenever the rides end.
    pub fn new<D: Layout>(
        context: Context<'a>,
        Rides { closing, automaton, .. }: &'a Rides,
        EgressScratch { drive: scratch, streets, settled }: &'a mut EgressScratch,
    ) -> Result<Option<Egress<'a>>, Miss> {
        let mut least_after = Cost::ZERO;
        let mut lead = Lead::at_the_end(context.query.deadline);
        let method = match *closing {
            Closing::Walk => Method::Walk,
            Closing::Streets => Method::Streets { scratch: streets, settled },
            Closing::Car(drive) => {
                let Some(mut motorist) = Motorist::new(context, scratch) else { return Ok(None) };
                let at_once = Way::setting_out(context.query.depart);
                let Some(soonest) = motorist.drive_to_destination::<D>(&[at_once], drive, Cost::UNLIMITED)? else {
                    return Ok(None);
                };
                lead = final_stages(automaton, context.outlook).next().map_or(lead, |stage| context.lead(stage));
                let is_congested = context.objective.dominance.has_traffic(Cursor::of(drive.driving));
                least_after = if is_congested { motorist.least_to_destination() } else { soonest.way.cost };
                Method::Car(motorist, drive)
            }
        };
        Ok(Some(Egress { context, automaton, method, lead, last_walks: Vec::new(), least_after }))
    }

    /// Where the rides are bound.
    pub fn target(&self) -> NodeId {
        let query = self.context.query;
        query.car.filter(|_| matches!(self.method, Method::Car(..))).unwrap_or(query.to)
    }

    /// The walks from stops to the target that can follow one of the entrances within the ceiling. `None` where
    /// `stretches` can measure each when it is needed.
    pub fn last_walks(
        &mut self,
        ceiling: &mut Ceiling,
        entrances: &[Entrance],
        stretches: &mut Stretches<'_>,
    ) -> Result<Option<&[Stretch]>, Miss> {
        self.last_walks.clear();
        let (query, prices) = (self.context.query, &self.context.objective.prices);
        if !matches!(self.method, Method::Streets { .. })
            && let Some(spent) = entrances.iter().map(|at| at.way.cost).min()
        {
            if stretches.aim_at(self.target()) {
                return Ok(None);
            }
            let length = prices.length_left(Letter::WALK, Duration::ZERO);
            let allowance = Allowance { cost: ceiling.cost - spent, time: query.latest() - query.depart, length };
            let cut = stretches.around(
                self.target(),
                Direction::Backward,
                allowance,
                self.lead,
                &mut Nothing,
                &mut self.last_walks,
            )?;
            ceiling.note_cut(spent + cut);
        }
        Ok(Some(&self.last_walks))
    }

    /// The best way on from any of the exits.
    pub fn finish<D: Layout>(
        &mut self,
        exits: &[Exit],
        ceiling: &mut Ceiling,
        limit: Cost,
    ) -> Result<Option<Finish>, Miss> {
        let context = self.context;
        match &mut self.method {
            Method::Walk => {
                Ok(exits.last().map(|exit| Finish { exit: *exit, way: exit.way(), tail: Tail::Edges(Vec::new()) }))
            }
            Method::Car(motorist, drive) => best_drive::<D>(context, motorist, *drive, exits, self.least_after, limit),
            Method::Streets { scratch, settled } => {
                let setting = cheapest::Setting::of(context);
                let graph = context.graph();
                let stops = context.preprocessing.stops(graph);
                let seeds = exits.iter().map(|exit| Seed {
                    node: stops.node(graph, stops.of_call(exit.call)),
                    cursor: Cursor::of(self.automaton.stage(exit.state)),
                    way: exit.alighted,
                    boardings: exit.boardings,
                });
                let seeds: Vec<Seed> = seeds.collect();
                let reached = cheapest::from_stops(&setting, context.query, &seeds, ceiling.cost, scratch, settled)?;
                ceiling.note_cut(reached.least_cut);
                Ok(reached.arrival.map(|TracedSteps { seed, way, steps }| Finish {
                    exit: exits[seed],
                    way,
                    tail: Tail::Steps(steps),
                }))
            }
        }
    }

    /// Leads a trail from an exit's stop to the destination.
    pub fn retrace(
        &self,
        exit: &Exit,
        tail: Tail,
        trail: &mut Trail<'_>,
        stretches: &mut Stretches<'_>,
    ) -> Result<(), Miss> {
        match tail {
            Tail::Edges(edges) => {
                trail.follow(&stretches.edges([trail.at(), self.target()], exit.walk, self.lead)?);
                trail.follow(&edges);
            }
            Tail::Steps(steps) => trail.path.steps.extend(steps),
        }
        Ok(())
    }
}

/// Drives on from each exit that could be the best, the cheapest first.
fn best_drive<D: Layout>(
    context: Context<'_>,
    motorist: &mut Motorist<'_>,
    drive: LastDrive,
    exits: &[Exit],
    least_drive: Cost,
    mut limit: Cost,
) -> Result<Option<Finish>, Miss> {
    // The walks from one alighting are one stretch with the drive, and so are searched together.
    let mut alightings: Vec<&[Exit]> = exits.chunk_by(|a, b| (a.ride, a.call) == (b.ride, b.call)).collect();
    let least = |alighting: &[Exit]| alighting.iter().map(|exit| exit.way().cost).min().unwrap_or_default();
    alightings.sort_by_key(|alighting| (least(alighting), alighting[0].boardings));
    let dominance = &context.objective.dominance;
    let driving = Cursor::of(drive.driving);
    let idle_rate = Some(dominance.idle_rate(driving)).filter(|_| !dominance.later_can_pay(driving));
    let beats = |ours: &Exit, theirs: &Exit| {
        let (our_way, their_way) = (ours.way(), theirs.way());
        let cost = our_way.cost + Cost::of(their_way.time - our_way.time, idle_rate.unwrap_or(0));
        idle_rate.is_some()
            && our_way.time <= their_way.time
            && our_way.walked <= their_way.walked
            && (cost, ours.boardings) <= (their_way.cost, theirs.boardings)
    };
    let mut tried = Vec::<Exit>::new();
    let mut best = None::<Finish>;
    for alighting in alightings {
        let is_beaten = |exit: &Exit| tried.iter().any(|known| beats(known, exit));
        if least(alighting) + least_drive > limit || alighting.iter().all(is_beaten) {
            continue;
        }
        tried.extend(alighting);
        let starts: Vec<Way> = alighting.iter().map(Exit::way).collect();
        if let Some(Traced { start, way, edges }) = motorist.drive_to_destination::<D>(&starts, drive, limit)? {
            let rank = |way: Way, exit: &Exit| Rank { cost: way.cost, time: way.time, boardings: exit.boardings };
            if best.as_ref().is_none_or(|best| rank(way, &alighting[start]) < rank(best.way, &best.exit)) {
                limit = way.cost;
                best = Some(Finish { exit: alighting[start], way, tail: Tail::Edges(edges) });
            }
        }
    }
    Ok(best)
}
