//! The three phases in turn.

use super::access::{Access, AccessScratch};
use super::egress::{Egress, EgressScratch, Finish};
use super::ends::{AccessPath, EgressPath};
use super::onward::{StopPotential, StopScratch};
use super::rounds::BackwardRounds;
use super::runs::{RunScratch, RunSearch, TracedRides};
use super::setup::RideSetup;
use crate::base::{Duration, Letter};
use crate::lang::plan::{AccessPhase, EgressPhase, Rides};
use crate::search::bounds::{Interval, Potential, PotentialScratch};
use crate::search::costs::{BoardingPrice, Ceiling, Cost};
use crate::search::labels::{ByLayout, EarlinessCost, Field, Layout};
use crate::search::path_builder::{PathBuilder, PricedPath};
use crate::search::query::{Path, SearchError};
use crate::search::setup::{Context, transfer_stages};
use crate::search::stages::StageId;
use crate::search::walk::{Footpath, Footpaths, WalkScratch};

/// The first ceiling allows for this much waiting, and each later one for several times as much.
const FIRST_WAIT: Duration = Duration::from_seconds(1500);
const GROWTH: u64 = 3;
/// Under a limit on walking that is no longer than this, the ends need no ceiling.
const SHORT_WALK: Duration = Duration::from_seconds(3000);

#[derive(Default)]
pub struct RideScratch {
    runs: ByLayout,
    potential: PotentialScratch,
    at_stops: StopScratch,
    rounds: BackwardRounds,
    access: AccessScratch,
    egress: EgressScratch,
    settled: u64,
}

impl RideScratch {
    pub fn take_settled(&mut self) -> u64 {
        std::mem::take(&mut self.settled) + self.access.take_settled() + self.egress.take_settled()
    }
}

/// The best way of a branch, if one costs no more than `limit`. Its drives have labels of the layout `D` where they
/// can.
pub fn search<L: Layout, D: Layout, const HAS_STATES: bool>(
    context: Context<'_>,
    rides: &Rides,
    first_limit: Cost,
    scratch: &mut RideScratch,
    walks: &mut WalkScratch,
) -> Result<Option<PricedPath>, SearchError> {
    if has_missed_all_runs(context, rides) {
        return Ok(None);
    }
    let mut limit = first_limit;
    let graph = context.graph();
    let setup = RideSetup::new(context, rides);
    let walk_phase = context.walk_phase(Letter::WALK);
    let Some(mut egress) = Egress::new::<D>(context, rides, &mut scratch.egress)? else { return Ok(None) };
    let metric =
        if rides.egress_phase == EgressPhase::Streets { &context.metrics().whole } else { &context.metrics().rides };
    let mut potential =
        Potential::towards(context.potential_source(metric, Interval::ALWAYS), egress.target(), &mut scratch.potential);
    let Some(mut access) = Access::new(context, rides, limit, &mut potential, &mut scratch.access)? else {
        return Ok(None);
    };
    let earliness = transfer_stages(&rides.automaton, context.stage_graph)
        .next()
        .map_or(EarlinessCost::WORTHLESS, |stage| context.earliness(stage));
    let rings = [
        context.preprocessing.quickest_rings(graph),
        context.objective.bounded_rings(context.preprocessing, graph, earliness),
    ];
    let dawdling_pays = context.objective.dominance.dawdling_pays(StageId::START);
    let mut ride_phase = RidePhase::<L> {
        setup,
        footpaths: Footpaths::new(&walk_phase, earliness, dawdling_pays, rings, walks),
        potential: StopPotential::new(potential, setup, &mut scratch.at_stops),
        runs: scratch.runs.get(),
        rounds: &mut scratch.rounds,
        settled: &mut scratch.settled,
    };
    if rides.access_phase == AccessPhase::Walk && !L::Cost::IS_KEPT {
        ride_phase.footpaths.set_out_from(context.query.from);
    }
    let Guess { ceiling: mut guess, mut slack } = first_guess(context, rides, access.floor);
    loop {
        let mut ceiling = Ceiling::new(guess.min(limit - egress.least_after));
        let access_paths =
            access.access_paths::<D>(&mut ceiling, &mut ride_phase.footpaths, &mut ride_phase.potential)?;
        let last_walks = egress.last_walks(&mut ceiling, access_paths, &mut ride_phase.footpaths)?;
        let is_wide = 4 * last_walks.map_or(access_paths.len(), <[_]>::len) > setup.stops.len()
            && rides.egress_phase == EgressPhase::Walk
            && rides.access_phase == AccessPhase::Walk;
        let egress_paths = ride_phase.search::<HAS_STATES>(access_paths, last_walks, &mut ceiling)?;
        let finish = egress.finish::<D>(&egress_paths, &mut ceiling, limit)?.filter(|finish| finish.way.cost <= limit);
        let without_rides = access.without_rides.take();
        let costs = finish.iter().map(|finish| finish.way.cost).chain(without_rides.iter().map(|found| found.cost));
        limit = costs.fold(limit, Cost::min);
        let is_enough = context.takes_any && (finish.is_some() || without_rides.is_some());
        if is_enough || ceiling.least_cut == Cost::UNLIMITED || ceiling.least_cut + egress.least_after > limit {
            let found = |finish: Finish| {
                Ok(PricedPath { cost: finish.way.cost, path: ride_phase.retrace(&access, &egress, finish)? })
            };
            match finish.map(found).transpose() {
                // One of its walks was closed.
                Err(SearchError::NoPath) => limit = first_limit,
                with_rides => return Ok(PricedPath::best(without_rides, with_rides?)),
            }
            continue;
        }
        slack = Cost(slack.0.saturating_mul(GROWTH));
        // Once the ends span much of the network, a ceiling saves less than starting again costs.
        guess = if is_wide { Cost::UNLIMITED } else { ceiling.least_cut.max(guess) + slack };
    }
}

/// The general search may also find a way with no ride, so it is always asked.
fn has_missed_all_runs(context: Context<'_>, rides: &Rides) -> bool {
    let letters = (rides.automaton.letters() & context.graph().letters).into_iter();
    let last_departure = letters.filter_map(|letter| context.graph().timetable.last_departure(letter)).max();
    last_departure < Some(context.query.depart) && rides.access_phase != AccessPhase::Streets
}

struct Guess {
    ceiling: Cost,
    /// The part of it that allows for waiting.
    slack: Cost,
}

fn first_guess(context: Context<'_>, rides: &Rides, floor: Cost) -> Guess {
    let prices = &context.objective.prices;
    let BoardingPrice { penalty, wait_rate } = prices.boarding(true);
    let slack = Cost::of(FIRST_WAIT, wait_rate.max(prices.rate(Letter::WALK)).max(1)) + penalty;
    let walks_are_short = prices.max_length(Letter::WALK).is_some_and(|limit| limit <= SHORT_WALK);
    match (rides.access_phase, rides.egress_phase) {
        (AccessPhase::Walk, EgressPhase::Walk) if walks_are_short => Guess { ceiling: Cost::UNLIMITED, slack },
        (AccessPhase::Walk, EgressPhase::Walk) => Guess { ceiling: floor + Cost(floor.0 / 2) + slack, slack },
        // Where the ends are dear to search, too high a guess costs more than too low a one.
        _ => Guess { ceiling: floor + Cost(slack.0 / 2), slack: Cost(slack.0 / 8) },
    }
}

/// The phase between the first stop and the last.
struct RidePhase<'a, L: Layout> {
    setup: RideSetup<'a>,
    footpaths: Footpaths<'a>,
    potential: StopPotential<'a>,
    runs: &'a mut RunScratch<L>,
    rounds: &'a mut BackwardRounds,
    settled: &'a mut u64,
}

impl<L: Layout> RidePhase<'_, L> {
    fn search<const HAS_STATES: bool>(
        &mut self,
        access_paths: &[AccessPath],
        last_walks: Option<&[Footpath]>,
        ceiling: &mut Ceiling,
    ) -> Result<Vec<EgressPath>, SearchError> {
        let mut search = RunSearch::<L, HAS_STATES>::new(
            self.setup,
            &mut self.footpaths,
            &mut self.potential,
            self.rounds,
            *ceiling,
            self.runs,
        );
        search.run(access_paths, last_walks, self.settled)?;
        *ceiling = search.ceiling;
        Ok(search.egress_paths)
    }

    fn retrace(&mut self, access: &Access<'_>, egress: &Egress<'_>, finish: Finish) -> Result<Path, SearchError> {
        let RideSetup { context, stops, .. } = self.setup;
        let TracedRides { access_path, rides } = self.runs.trace(self.setup, &finish.egress_path);
        let mut builder = PathBuilder::new(context.query);
        access.retrace(access_path, &mut builder, &mut self.footpaths)?;
        for ride in rides {
            if let Some(walk) = ride.walk {
                let stop = stops.node(stops.of_call(ride.boarded));
                builder.follow(&self.footpaths.edges([builder.at(), stop], walk, self.footpaths.earliness)?);
            }
            builder.ride(ride.boarded, ride.run, ride.alighted);
        }
        egress.retrace(&finish.egress_path, finish.tail, &mut builder, &mut self.footpaths)?;
        Ok(builder.path)
    }
}
