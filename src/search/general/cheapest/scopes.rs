//! The parts of a trip that the search can be asked for.

use super::search::{CheapestScratch, Platform, Scope, Search};
use super::setup::{Seed, Setting};
use super::steps::TracedSteps;
use crate::base::Duration;
use crate::search::costs::{Cost, Rates};
use crate::search::path_builder::Found;
use crate::search::query::{Miss, Path, Query};

/// A ceiling on the cost keeps the labels few. It is raised until a path is found, or it no longer cuts anything off.
pub fn whole_trip(
    setting: &Setting<'_>,
    query: &Query<'_>,
    mut ceiling: Cost,
    scratch: &mut CheapestScratch,
    settled: &mut u64,
) -> Result<Path, Miss> {
    let mut raise = Cost::of(Duration::from_seconds(600), Rates::UNIT);
    loop {
        let outcome =
            Search::new(setting, query, Scope::WholeTrip, ceiling, scratch).run(&[Seed::origin(query)], settled)?;
        match outcome.arrival {
            Some(label) => return Ok(Path { depart: query.depart, steps: scratch.trace(setting, query, label).steps }),
            None if outcome.least_cut == Cost::UNLIMITED => return Err(Miss::NoPath),
            None => (ceiling, raise) = (outcome.least_cut + raise, raise + raise),
        }
    }
}

pub struct BeforeRides {
    pub platforms: Vec<Platform>,
    /// The best path with no ride.
    pub arrival: Option<Found>,
    /// The least that anything cut off by the ceiling could have cost.
    pub least_cut: Cost,
}

pub fn to_platforms(
    setting: &Setting<'_>,
    query: &Query<'_>,
    ceiling: Cost,
    scratch: &mut CheapestScratch,
    settled: &mut u64,
) -> Result<BeforeRides, Miss> {
    let outcome =
        Search::new(setting, query, Scope::BeforeRides, ceiling, scratch).run(&[Seed::origin(query)], settled)?;

    let found = |label| Found {
        cost: scratch.standing(label).tally.cost,
        path: Path { depart: query.depart, steps: scratch.trace(setting, query, label).steps },
    };

    Ok(BeforeRides { platforms: outcome.platforms, arrival: outcome.arrival.map(found), least_cut: outcome.least_cut })
}

pub struct AfterRides {
    /// The best path.
    pub arrival: Option<TracedSteps>,
    pub least_cut: Cost,
}

pub fn from_stops(
    setting: &Setting<'_>,
    query: &Query<'_>,
    seeds: &[Seed],
    ceiling: Cost,
    scratch: &mut CheapestScratch,
    settled: &mut u64,
) -> Result<AfterRides, Miss> {
    let outcome = Search::new(setting, query, Scope::AfterRides, ceiling, scratch).run(seeds, settled)?;
    let arrival = outcome.arrival.map(|label| scratch.trace(setting, query, label));
    Ok(AfterRides { arrival, least_cut: outcome.least_cut })
}
