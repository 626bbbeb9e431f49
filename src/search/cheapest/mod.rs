//! The general search for the cheapest path within limits. It keeps at each node all labels that no other
//! [dominates](super::dominance), so it serves any language, and is slow where there are many such.
//!
//! It searches a whole trip, or for a plan only the streets before the first ride or after the last. Of two equally
//! cheap paths the earlier is taken, and then that with fewer boardings.

mod search;
mod steps;

use super::bounds::{Bounds, Goals, Rates};
use super::cursor::Cursor;
use super::dominance::{Dominance, Standing};
use super::labels::LabelId;
use super::objective::Context;
use super::outlook::Outlook;
use super::prices::{Cost, Prices, Tally};
use super::query::{Miss, Path, Query, Step};
use super::trail::Found;
use super::way::Way;
use crate::base::Duration;
use crate::lang::Dfa;
use crate::network::{CallId, NodeId};
pub use search::CheapestScratch;
use search::{Scope, Search};

/// All that is fixed for a language. Without `bounds`, every edge is taken one by one and no bound is used.
pub struct Setting<'a> {
    pub dfa: &'a Dfa,
    pub outlook: &'a Outlook,
    pub prices: &'a Prices,
    pub dominance: &'a Dominance,
    pub bounds: Option<(&'a Bounds, &'a Goals)>,
}

impl<'a> Setting<'a> {
    pub fn of(Context { dfa, outlook, objective, preprocessing, .. }: Context<'a>) -> Setting<'a> {
        let bounds = Some((&preprocessing.bounds, objective.goals(preprocessing, dfa, outlook)));
        Setting { dfa, outlook, prices: &objective.prices, dominance: &objective.dominance, bounds }
    }
}

/// Where a search starts, and with what behind it.
pub struct Seed {
    pub node: NodeId,
    pub cursor: Cursor,
    pub way: Way,
    pub boardings: u16,
}

impl Seed {
    fn origin(query: &Query<'_>) -> Seed {
        Seed { node: query.from, cursor: Cursor::START, way: Way::setting_out(query.depart), boardings: 0 }
    }

    fn standing(&self) -> Standing {
        let tally =
            Tally { cost: self.way.cost, walked: self.way.walked, boardings: self.boardings, ..Tally::default() };
        Standing { cursor: self.cursor, time: self.way.time, tally, stretch: None, pace: 0 }
    }
}

fn way(standing: &Standing) -> Way {
    Way { time: standing.time, cost: standing.tally.cost, walked: standing.tally.walked }
}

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
            Search::new(setting, query, (Scope::WholeTrip, ceiling), scratch).run(&[Seed::origin(query)], settled)?;
        match outcome.arrival {
            Some(label) => return Ok(Path { depart: query.depart, steps: scratch.steps(setting, query, label).1 }),
            None if outcome.least_cut == Cost::UNLIMITED => return Err(Miss::NoPath),
            None => (ceiling, raise) = (outcome.least_cut + raise, raise + raise),
        }
    }
}

/// One way onto the platforms of a stop.
pub struct Platform {
    pub label: LabelId,
    /// One of the stop's.
    pub call: CallId,
    pub cursor: Cursor,
    pub way: Way,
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
        Search::new(setting, query, (Scope::BeforeRides, ceiling), scratch).run(&[Seed::origin(query)], settled)?;
    let platform = |(label, call): (LabelId, CallId)| {
        let standing = scratch.standing(label);
        Platform { label, call, cursor: standing.cursor, way: way(standing) }
    };
    let found = |label| Found {
        cost: scratch.standing(label).tally.cost,
        path: Path { depart: query.depart, steps: scratch.steps(setting, query, label).1 },
    };
    let platforms = outcome.platforms.into_iter().map(platform).collect();
    Ok(BeforeRides { platforms, arrival: outcome.arrival.map(found), least_cut: outcome.least_cut })
}

pub struct AfterRides {
    /// Which seed the best path starts from, how it ends, and its steps.
    pub arrival: Option<(usize, Way, Vec<Step>)>,
    pub least_cut: Cost,
}

pub fn from_stops(
    setting: &Setting<'_>,
    query: &Query<'_>,
    (seeds, ceiling): (&[Seed], Cost),
    scratch: &mut CheapestScratch,
    settled: &mut u64,
) -> Result<AfterRides, Miss> {
    let outcome = Search::new(setting, query, (Scope::AfterRides, ceiling), scratch).run(seeds, settled)?;
    let arrival = outcome.arrival.map(|label| {
        let (seed, steps) = scratch.steps(setting, query, label);
        (seed, way(scratch.standing(label)), steps)
    });
    Ok(AfterRides { arrival, least_cut: outcome.least_cut })
}
