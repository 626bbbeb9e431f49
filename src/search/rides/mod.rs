//! A branch with rides: its access to the first stop, the rides and the walks between them, and its egress.
//!
//! The three phases run in turn under one ceiling on the cost, which keeps the searches at the ends near. The first
//! ceiling is a guess. It is raised until it holds a whole way, or no longer leaves anything out.

mod access;
mod egress;
mod labels;
mod runs;

use super::bounds::{Horizon, Potential, PotentialScratch};
use super::cheapest::CheapestScratch;
use super::cursor::Cursor;
use super::dominance::Lead;
use super::drive::{DriveScratch, Way};
use super::layout::{ByLayout, Layout};
use super::objective::{Context, transfer_stages};
use super::prices::Cost;
use super::query::{Miss, Path};
use super::trail::{Found, Trail};
use super::walk::{Stretches, Walk, WalkScratch};
use crate::base::{Duration, Letter};
use crate::lang::plan::{Closing, Opening, Rides};
use access::Access;
use egress::Egress;
use labels::Source;
use runs::{Ceiling, Exit, RunScratch, RunSearch, Setting};

/// The first ceiling allows for this much waiting, and each later one for several times as much.
const FIRST_WAIT: Duration = Duration::from_seconds(1200);
const GROWTH: u64 = 3;

#[derive(Default)]
pub struct RideScratch {
    runs: ByLayout,
    potential: PotentialScratch,
    pub ends: [EndScratch; 2],
    pub settled: u64,
}

/// For the access, or for the egress.
#[derive(Default)]
pub struct EndScratch {
    pub drive: DriveScratch,
    streets: CheapestScratch,
    potential: PotentialScratch,
    pub settled: u64,
}

/// The best way of a branch, if one costs no more than `limit`. Its drives have labels of the layout `D` where they can.
pub fn search<L: Layout, D: Layout, const HAS_STATES: bool>(
    context: Context<'_>,
    rides: &Rides,
    mut limit: Cost,
    (RideScratch { runs, potential, ends: [first, last], settled }, walks): (&mut RideScratch, &mut WalkScratch),
) -> Result<Option<Found>, Miss> {
    let (graph, objective, automaton) = (context.graph(), context.objective, &rides.automaton);
    let letters = automaton.letters() & context.outlook.ahead(Cursor::START).letters.unwrap_or_default();
    let last_departure = letters.into_iter().filter_map(|letter| graph.timetable.last_departure(letter)).max();
    if last_departure < Some(context.query.depart) && rides.opening != Opening::Streets {
        return Ok(None);
    }
    let (afoot, stops) = (context.afoot(Letter::WALK), context.preprocessing.stops(graph));
    let Some(mut egress) = Egress::new::<D>(context, rides, last)? else { return Ok(None) };
    let gauge = if rides.closing == Closing::Streets { &context.gauges().whole } else { &context.gauges().rides };
    let mut potential = Potential::towards(context.measure(gauge, Horizon::ALWAYS), egress.target(), potential);
    let Some(mut access) = Access::new(context, rides, limit, &mut potential, first)? else { return Ok(None) };

    let lead = transfer_stages(automaton, context.outlook).next().map_or(Lead::WORTHLESS, |stage| context.lead(stage));
    let rings = [context.preprocessing.quickest_rings(graph), objective.bounded_rings(stops.len())];
    let mut stretches = Stretches::new(&afoot, lead, rings, walks);
    let idle_rate = automaton.states().try_fold(0, |most, state| {
        let limits_waits = objective.prices.max_wait.is_some();
        Some(
            objective
                .dominance
                .idle_rate_between_stretches(Cursor::of(automaton.stage(state)), limits_waits)?
                .max(most),
        )
    });
    let setting = Setting { context, stops, automaton, wanted: egress.wanted(), idle_rate };
    let (runs, (penalty, wait_rate)) = (runs.get::<RunScratch<L>>(), objective.prices.boarding(true));
    let mut slack = Cost::of(FIRST_WAIT, wait_rate.max(objective.prices.rate(Letter::WALK)).max(1)) + penalty;
    let mut guess = access.floor + Cost(access.floor.0 / 4) + slack;
    loop {
        // All that follows the rides costs at least so much.
        let after = egress.least_after;
        let mut ceiling = Ceiling::new(guess.min(limit - after));
        let entrances = access.entrances::<D>(&mut ceiling, &mut stretches, &mut potential)?;
        let last_walks = egress.last_walks(&mut ceiling, entrances, &mut stretches)?;
        let mut search = RunSearch::<L, HAS_STATES>::new(setting, (&mut stretches, &mut potential), ceiling, runs);
        search.run(entrances, last_walks, settled)?;
        let (mut ceiling, exits) = (search.ceiling, search.exits);
        let finish = egress.finish::<D>(&exits, &mut ceiling, limit)?.filter(|finish| finish.way.cost <= limit);
        let without_rides = access.without_rides.take();
        let costs = finish.iter().map(|finish| finish.way.cost).chain(without_rides.iter().map(|found| found.cost));
        limit = costs.fold(limit, Cost::min);
        if ceiling.least_cut == Cost::UNLIMITED || ceiling.least_cut + after > limit {
            let found = finish.map(|finish| {
                let path =
                    retrace(setting, (&access, &egress), (&finish.exit, finish.tail), runs, (&mut stretches, lead))?;
                Ok(Found { cost: finish.way.cost, path })
            });
            return Ok(Found::best(without_rides, found.transpose()?));
        }
        slack = Cost(slack.0.saturating_mul(GROWTH));
        guess = ceiling.least_cut.max(guess) + slack;
    }
}

/// The path of an exit, and of the `tail` that follows it.
fn retrace<L: Layout>(
    Setting { context, stops, .. }: Setting<'_>,
    (access, egress): (&Access<'_>, &Egress<'_>),
    (exit, tail): (&Exit, egress::Tail),
    runs: &RunScratch<L>,
    (stretches, lead): (&mut Stretches<'_>, Lead),
) -> Result<Path, Miss> {
    let (query, graph) = (context.query, context.graph());
    let (mut legs, mut leg) = (Vec::new(), (exit.ride, exit.call));
    let entrance = loop {
        legs.push(leg);
        match runs.waiting[runs.aboard[leg.0].waiting].source {
            Source::Entrance(entrance) => break entrance,
            Source::Alighted(id) => leg = (runs.alighted[id].ride, runs.alighted[id].call),
        }
    };
    let mut trail = Trail::new(query);
    access.retrace(entrance.index(), &mut trail, stretches)?;
    for (ride, last_call) in legs.into_iter().rev() {
        let aboard = &runs.aboard[ride];
        let waiting = &runs.waiting[aboard.waiting];
        if let Source::Alighted(id) = waiting.source {
            let (left, platform) = (&runs.alighted[id], graph.pace().boarding);
            let [from, to]: [Way; 2] =
                [left.rider.way(left.time, query.depart), waiting.rider.way(waiting.ready, query.depart)];
            let walk = Walk {
                time: to.time - from.time - platform,
                length: to.walked - from.walked,
                cost: to.cost - from.cost,
            };
            trail.follow(stretches.edges([trail.at(), stops.node(graph, stops.of_call(aboard.call))], walk, lead)?);
        }
        trail.ride(aboard.call, aboard.run(), last_call);
    }
    egress.retrace(exit, tail, &mut trail, stretches)?;
    Ok(trail.path)
}
