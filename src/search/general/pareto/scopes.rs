//! The parts of a trip that the search can be asked for.

use super::search::{ParetoScratch, Platform, Scope, Search};
use super::setup::{ParetoSetup, Seed};
use super::steps::TracedSteps;
use crate::base::Duration;
use crate::search::costs::{Cost, Rates};
use crate::search::path_builder::PricedPath;
use crate::search::query::{Path, Query, SearchError};

/// A ceiling on the cost keeps the labels few. It is raised until a path is found, or it no longer cuts anything off.
pub fn whole_trip(
    setup: &ParetoSetup<'_>,
    query: &Query<'_>,
    mut ceiling: Cost,
    scratch: &mut ParetoScratch,
    settled: &mut u64,
) -> Result<Path, SearchError> {
    let mut raise = Cost::of(Duration::from_seconds(600), Rates::UNIT);
    loop {
        let outcome =
            Search::new(setup, query, Scope::WholeTrip, ceiling, scratch).run(&[Seed::origin(query)], settled)?;
        match outcome.arrival {
            Some(label) => return Ok(Path { depart: query.depart, steps: scratch.trace(setup, query, label).steps }),
            None if outcome.least_cut == Cost::UNLIMITED => return Err(SearchError::NoPath),
            None => (ceiling, raise) = (outcome.least_cut + raise, raise + raise),
        }
    }
}

pub struct BeforeRides {
    pub platforms: Vec<Platform>,
    /// The best path with no ride.
    pub arrival: Option<PricedPath>,
    /// The least that anything cut off by the ceiling could have cost.
    pub least_cut: Cost,
}

pub fn to_platforms(
    setup: &ParetoSetup<'_>,
    query: &Query<'_>,
    ceiling: Cost,
    scratch: &mut ParetoScratch,
    settled: &mut u64,
) -> Result<BeforeRides, SearchError> {
    let outcome =
        Search::new(setup, query, Scope::BeforeRides, ceiling, scratch).run(&[Seed::origin(query)], settled)?;

    let found = |label| PricedPath {
        cost: scratch.label_state(label).tally.cost,
        path: Path { depart: query.depart, steps: scratch.trace(setup, query, label).steps },
    };

    Ok(BeforeRides { platforms: outcome.platforms, arrival: outcome.arrival.map(found), least_cut: outcome.least_cut })
}

pub struct AfterRides {
    /// The best path.
    pub arrival: Option<TracedSteps>,
    pub least_cut: Cost,
}

pub fn from_stops(
    setup: &ParetoSetup<'_>,
    query: &Query<'_>,
    seeds: &[Seed],
    ceiling: Cost,
    scratch: &mut ParetoScratch,
    settled: &mut u64,
) -> Result<AfterRides, SearchError> {
    let outcome = Search::new(setup, query, Scope::AfterRides, ceiling, scratch).run(seeds, settled)?;
    let arrival = outcome.arrival.map(|label| scratch.trace(setup, query, label));
    Ok(AfterRides { arrival, least_cut: outcome.least_cut })
}
