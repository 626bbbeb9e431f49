//! A scenario, made ready to plan: its planner, and its people.

use std::collections::BTreeMap;

use crate::base::{Cancellation, Id, release_freed_memory};
use crate::formats::{Demand, DemandRow, DemandSummary, Error, ModeDefinition};
use crate::planner::Planner;
use crate::run::folder::Shard;
use crate::scenario::{DelayUpdates, OwnOutputs, Scenario};
use crate::search::Method;

/// Where link times change as a batch goes, its preprocessing is that of at most so many trips.
const TRIPS_BETWEEN_UPDATES: u64 = 5000;

/// All of a scenario that its planner does not hold.
pub struct Population {
    pub demand: Demand,
    pub summary: DemandSummary,
    pub mode_definitions: BTreeMap<Id, ModeDefinition>,
    pub outputs: Option<Box<dyn OwnOutputs>>,
    pub seed: u64,
}

/// The planner has the graph to itself, so its delays can be changed.
pub fn prepare(
    scenario: Scenario,
    method: Method,
    cancellation: Cancellation,
) -> Result<(Planner, Population, Option<DelayUpdates>), Error> {
    release_freed_memory();
    let Scenario { supply, demand, summary, fleet, mode_definitions, outputs, updates } = scenario;
    let trips = if updates.is_some() { summary.trips.min(TRIPS_BETWEEN_UPDATES) } else { summary.trips };
    let mut planner = Planner::new(supply.engine(method, trips), demand.conventions.clone(), fleet, supply.seed);
    planner.engine.cancellation = cancellation;
    for (id, definition) in &mode_definitions {
        let defaults = supply.defaults_for(&id.to_string());
        planner
            .add_mode(id, definition.language(), defaults, definition.rules())
            .map_err(|cause| Error::new(format!("mode {id}: {cause}")))?;
    }
    planner.warm_up();
    Ok((planner, Population { demand, summary, mode_definitions, outputs, seed: supply.seed }, updates))
}

impl Population {
    /// The rows of each household of a shard, with its place in the input.
    pub fn rows(
        &self,
        shard: Shard,
    ) -> Result<impl Iterator<Item = Result<(Vec<DemandRow>, u64), Error>> + Send, Error> {
        Ok(self.demand.selected(&self.summary)?.zip(0..).filter_map(move |(rows, ordinal)| match rows {
            Ok(rows) => shard.owns(ordinal).then_some(Ok((rows, ordinal))),
            Err(fault) => Some(Err(Error::from(fault))),
        }))
    }
}
