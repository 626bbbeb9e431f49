//! The three phases in turn.

use super::access::{Access, AccessScratch};
use super::egress::{Egress, EgressScratch, Finish};
use super::ends::{Entrance, Exit};
use super::onward::{StopPotential, StopScratch};
use super::remaining::Remaining;
use super::runs::{RunScratch, RunSearch, TracedRides};
use super::setting::Setting;
use crate::base::{Duration, Letter};
use crate::lang::plan::{Closing, Opening, Rides};
use crate::search::bounds::{Horizon, Potential, PotentialScratch};
use crate::search::costs::{BoardingPrice, Ceiling, Cost};
use crate::search::labels::{ByLayout, Field, Layout, Lead};
use crate::search::path_builder::{Found, Trail};
use crate::search::query::{Miss, Path};
use crate::search::setup::{Context, transfer_stages};
use crate::search::walk::{Stretch, Stretches, WalkScratch};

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
    remaining: Remaining,
    access: AccessScratch,
    egress: EgressScratch,
    settled: u64,
}

impl RideScratch {
    pub fn take_settled(&mut self) -> u64 {
        std::mem::take(&mut self.settled) + self.access.take_settled() + self.egress.take_settled()
    }
}

/// The best way of a branch, if one costs no more than `limit`. Its drives have labels of the layout `D` where they can.
pub fn search<L: Layout, D: Layout, const HAS_STATES: bool>(
    context: Context<'_>,
    rides: &Rides,
    mut limit: Cost,
    scratch: &mut RideScratch,
    walks: &mut WalkScratch,
) -> Result<Option<Found>, Miss> {
    if has_missed_all_runs(context, rides) {
        return Ok(None);
    }
    let graph = context.graph();
    let setting = Setting::new(context, rides);
    let afoot = context.afoot(Letter::WALK);
    let Some(mut egress) = Egress::new::<D>(context, rides, &mut scratch.egress)? else { return Ok(None) };
    let gauge = if rides.closing == Closing::Streets { &context.gauges().whole } else { &context.gauges().rides };
    let mut potential =
        Potential::towards(context.measure(gauge, Horizon::ALWAYS), egress.target(), &mut scratch.potential);
    let Some(mut access) = Access::new(context, rides, limit, &mut potential, &mut scratch.access)? else {
        return Ok(None);
    };
    let lead =
        transfer_stages(&rides.automaton, context.outlook).next().map_or(Lead::WORTHLESS, |stage| context.lead(stage));
    let rings = [
        context.preprocessing.quickest_rings(graph),
        context.objective.bounded_rings(context.preprocessing, graph, lead),
    ];
    let mut between = Between::<L> {
        setting,
        stretches: Stretches::new(&afoot, lead, rings, walks),
        potential: StopPotential::new(potential, setting, &mut scratch.at_stops),
        runs: scratch.runs.get(),
        remaining: &mut scratch.remaining,
        settled: &mut scratch.settled,
    };
    if rides.opening == Opening::Walk && !L::Cost::IS_KEPT {
        between.stretches.set_out_from(context.query.from);
    }
    let Guess { ceiling: mut guess, mut slack } = first_guess(context, rides, access.floor);
    loop {
        let mut ceiling = Ceiling::new(guess.min(limit - egress.least_after));
        let entrances = access.entrances::<D>(&mut ceiling, &mut between.stretches, &mut between.potential)?;
        let last_walks = egress.last_walks(&mut ceiling, entrances, &mut between.stretches)?;
        let is_wide = 4 * last_walks.map_or(entrances.len(), <[_]>::len) > setting.stops.len()
            && rides.closing == Closing::Walk
            && rides.opening == Opening::Walk;
        let exits = between.search::<HAS_STATES>(entrances, last_walks, &mut ceiling)?;
        let finish = egress.finish::<D>(&exits, &mut ceiling, limit)?.filter(|finish| finish.way.cost <= limit);
        let without_rides = access.without_rides.take();
        let costs = finish.iter().map(|finish| finish.way.cost).chain(without_rides.iter().map(|found| found.cost));
        limit = costs.fold(limit, Cost::min);
        let is_enough = context.takes_any && (finish.is_some() || without_rides.is_some());
        if is_enough || ceiling.least_cut == Cost::UNLIMITED || ceiling.least_cut + egress.least_after > limit {
            let found =
                |finish: Finish| Ok(Found { cost: finish.way.cost, path: between.retrace(&access, &egress, finish)? });
            return Ok(Found::best(without_rides, finish.map(found).transpose()?));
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
    last_departure < Some(context.query.depart) && rides.opening != Opening::Streets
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
    match (rides.opening, rides.closing) {
        (Opening::Walk, Closing::Walk) if walks_are_short => Guess { ceiling: Cost::UNLIMITED, slack },
        (Opening::Walk, Closing::Walk) => Guess { ceiling: floor + Cost(floor.0 / 2) + slack, slack },
        // Where the ends are dear to search, too high a guess costs more than too low a one.
        _ => Guess { ceiling: floor + Cost(slack.0 / 2), slack: Cost(slack.0 / 8) },
    }
}

/// The phase between the first stop and the last.
struct Between<'a, L: Layout> {
    setting: Setting<'a>,
    stretches: Stretches<'a>,
    potential: StopPotential<'a>,
    runs: &'a mut RunScratch<L>,
    remaining: &'a mut Remaining,
    settled: &'a mut u64,
}

impl<L: Layout> Between<'_, L> {
    fn search<const HAS_STATES: bool>(
        &mut self,
        entrances: &[Entrance],
        last_walks: Option<&[Stretch]>,
        ceiling: &mut Ceiling,
    ) -> Result<Vec<Exit>, Miss> {
        let mut search = RunSearch::<L, HAS_STATES>::new(
            self.setting,
            &mut self.stretches,
            &mut self.potential,
            self.remaining,
            *ceiling,
            self.runs,
        );
        search.run(entrances, last_walks, self.settled)?;
        *ceiling = search.ceiling;
        Ok(search.exits)
    }

    fn retrace(&mut self, access: &Access<'_>, egress: &Egress<'_>, finish: Finish) -> Result<Path, Miss> {
        let Setting { context, stops, .. } = self.setting;
        let TracedRides { entrance, rides } = self.runs.trace(self.setting, &finish.exit);
        let mut trail = Trail::new(context.query);
        access.retrace(entrance, &mut trail, &mut self.stretches)?;
        for ride in rides {
            if let Some(walk) = ride.walk {
                let stop = stops.node(context.graph(), stops.of_call(ride.boarded));
                trail.follow(&self.stretches.edges([trail.at(), stop], walk, self.stretches.lead)?);
            }
            trail.ride(ride.boarded, ride.run, ride.alighted);
        }
        egress.retrace(&finish.exit, finish.tail, &mut trail, &mut self.stretches)?;
        Ok(trail.path)
    }
}
