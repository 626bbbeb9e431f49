//! Each kind of plan, through its kernel and from its tables, against the reference.

use std::sync::Arc;

use super::{assert_sound, heeding_hours, world};
use super::{city, facilities};
use crate::base::{Dice, Time};
use crate::lang::plan::Plan;
use crate::lang::tests::language;
use crate::lang::{Alternative, Terms};
use crate::network::{Extension, Graph};
use crate::search::costs::Cost;
use crate::search::engine::{Engine, EngineOptions, Method, Scratch};
use crate::search::program::Program;
use crate::search::query::{Path, Query, SearchError};
use crate::search::rare_rules::RareRules;

pub const TERMS: [&str; 27] = [
    "",
    "min wait: 2min",
    "max transfers: 1",
    "max walk: 400m, max bicycle: 600m",
    "max wait: 10min",
    "walk: 2, wait: 2",
    "walk: 2, wait: 2.5, per transfer: 5min",
    "walk: 2, wait: 2.5, per transfer: 5min, max walk: 600m, max wait: 30min, max transfers: 3",
    "walk: 2, wait: 2, per km: 100s, per cent: 1s, per transfer: 2min, left turn: 30s, u turn: 500s, min wait: 1min, \
     max walk: 700m, max bicycle: 1km, max wait: 1h, max transfers: 3, parking: adjacent",
    "walk: 3, bicycle: 3, drive: 3, first wait: 1, transfer wait: 2, bus: 1.5, per boarding: 1min",
    "walk: 4, drive: 2, ride: 2, first wait: 2, transfer wait: 1, per cent: 2s, per km: 2min",
    "wait: 3, per cent: 1s, max walk: 800m",
    "walk: 0.5, wait: 0.5, ride: 2, right turn: 1min",
    "walk: 6, wait: 5, drive: 5, per km: 10min, left turn: 2min, right turn: 20s",
    "walk: 0, per boarding: 1min",
    "drive: 0, ride: 0, wait: 0, per km: 1min",
    "noise: 30%, ride: 0.5",
    "noise: 10%, walk: 3, wait: 2, per km: 1min, left turn: 30s",
    "noise: 50%, walk: 2, wait: 2, min wait: 1min, max walk: 500m, max wait: 40min, max transfers: 2",
    "parking: adjacent",
    "max drive share: 50%, max detour: 2",
    "walk: 2, wait: 2, drive: 2.5, max drop off: 150m, drop off: stations, per parking: 1min, lot penalties: 1",
    "runs: next, first wait: 0.5, transfer wait: 3, boarding penalties: 1",
    "walk: 2, wait: 2, per cent: 1s, lot penalties: 2, boarding penalties: 1, per stop boarding: 2min, \
     per station boarding: 30s, runs: next, max walk: 800m, max wait: 1h, max transfers: 3, parking: adjacent",
    "rail bonus: 3min, rail bias: 0.8, bus bias: 1.5, per bus ride: 1min, per cent: 1s, boarding penalties: 1",
    "rail bonus: 4min, walk: 2, wait: 2, per transfer: 1min, max transfers: 2, max walk: 700m, max wait: 30min",
    "rail bonus: 2min, per transfer: 3min, max walk: 900m, per cent: 2s",
];

const TRIPS_PER_TOWN: usize = 6;

struct Searcher {
    engine: Engine,
    program: Program,
    scratch: Scratch,
}

type Rank = Result<(Cost, Time, usize), SearchError>;

pub fn rank_of(program: &Program, query: &Query<'_>, path: &Path) -> (Cost, Time, usize) {
    (program.prices.total(query, path).0.cost, path.arrive(), path.boardings())
}

/// Where a closure pays by filling a wait, a tie in the first search decides whether the second is made.
pub fn differ_by_a_tie(reference: &Engine, program: &Program, query: &Query<'_>, ranks: &[Rank]) -> bool {
    let [open, closed] = [RareRules::NONE, RareRules::FOOT_HOURS.with(RareRules::DRIVING_HOURS)].map(|rules| {
        let path = reference.search_heeding(rules, false, program, query, &mut Scratch::default())?;
        Ok(rank_of(program, query, &path))
    });
    closed.is_ok_and(|closed| open.is_ok_and(|open| closed < open))
        && ranks.iter().all(|rank| [open, closed].contains(rank))
}

impl Searcher {
    fn new(graph: &Arc<Graph>, wanted: &Alternative, method: Method) -> Searcher {
        let trips = if method == Method::Auto { u64::MAX } else { 100 };
        let engine = Engine::new(graph.clone(), EngineOptions { method, trips, overdo: 0.0 });
        Searcher { program: engine.prepare(&wanted.dfa, &wanted.terms), engine, scratch: Scratch::default() }
    }

    /// The cost, the arrival and the boardings of a path that is checked step by step.
    fn rank(&mut self, query: &Query<'_>) -> Rank {
        let path = self.engine.search(&self.program, query, &mut self.scratch)?;
        assert_sound(&heeding_hours(query), &path);
        let (tally, violation) = self.program.prices.total(query, &path);
        assert!(
            violation.is_none() && self.program.dfa.accepts(path.steps.iter().map(|step| step.letter)),
            "{violation:?}"
        );
        Ok((tally.cost, path.arrive(), path.boardings()))
    }
}

/// A long run sets `MODEC_TOWNS`.
pub fn towns_per_terms() -> u64 {
    std::env::var("MODEC_TOWNS").map_or(4, |count| count.parse().expect("MODEC_TOWNS is a number below 1000"))
}

/// Gives the number of trips that had a path.
fn assert_agrees_in_town(text: &str, seed: u64, town: fn(&mut Dice, usize) -> Arc<Graph>) -> usize {
    let searched = language(text).under(&Terms::default()).unwrap();
    let wanted = &searched.alternatives[0];
    let dice = &mut Dice::new(seed);
    assert!(Plan::of(&wanted.dfa).is_some(), "{text} has no plan");
    let graph = town(dice, 2 + seed as usize % 4);
    let mut searchers =
        [Method::Reference, Method::Auto, Method::Table].map(|method| Searcher::new(&graph, wanted, method));
    let has_path = |trip: &usize| {
        let mut extension = Extension::default();
        let query = world::trip(dice, &graph, &mut extension);
        let [reference, kernel, tables] = searchers.each_mut().map(|searcher| searcher.rank(&query));

        if reference == Err(SearchError::TooManyLabels) {
            return false;
        }
        let Searcher { engine, program, .. } = &searchers[0];
        if [kernel, tables] != [reference; 2] && differ_by_a_tie(engine, program, &query, &[reference, kernel, tables])
        {
            return true;
        }
        assert_eq!([kernel, tables], [reference; 2], "{text}, seed {seed}, trip {trip}");
        let Searcher { engine, program, scratch } = &mut searchers[1];
        assert_eq!(engine.has_path(program, &query, scratch), reference.is_ok(), "{text}, seed {seed}, trip {trip}");
        reference.is_ok()
    };
    (0..TRIPS_PER_TOWN).filter(has_path).count()
}

fn plain_town(dice: &mut Dice, side: usize) -> Arc<Graph> {
    Arc::new(Graph::build(world::plain_town(dice, side)))
}

fn assert_agrees_with_the_reference(expression: &str) {
    let (mut found, mut between_facilities) = (0, 0);
    for (terms, index) in TERMS.into_iter().zip(0..) {
        let seeds = (0..towns_per_terms()).map(|town| 100_000 * expression.len() as u64 + 1000 * index + town);
        let text = format!("{expression} with {{ {terms} }}");
        for seed in seeds {
            found += assert_agrees_in_town(&text, seed, world::town) + assert_agrees_in_town(&text, seed, city::town);
            between_facilities += assert_agrees_in_town(&text, seed, facilities::town);
        }
    }
    let trips = 2 * TERMS.len() * towns_per_terms() as usize * TRIPS_PER_TOWN;
    assert!(between_facilities > trips / 100, "{expression} had only {between_facilities} paths between facilities");
    assert!(found > trips / 20, "{expression} had only {found} paths, too few to show much");
}

#[test]
fn walks_and_bicycle_rides() {
    ["Walk", "Bike | Walk"].into_iter().for_each(assert_agrees_with_the_reference);
}

#[test]
fn drives() {
    ["Drive", "w+ c+ w | w+"].into_iter().for_each(assert_agrees_with_the_reference);
}

#[test]
fn a_lot_is_not_passed_over_where_walking_costs_more_than_its_bounds_can_hold() {
    let terms = "walk: 6, wait: 5, drive: 5, per km: 10min, left turn: 2min, right turn: 20s";
    assert!(assert_agrees_in_town(&format!("ParkAndRideBack with {{ {terms} }}"), 1_513_019, plain_town) > 0);
}

#[test]
fn a_corridor_allows_for_turns_that_save_time() {
    assert!(assert_agrees_in_town(&format!("ParkAndRideBack with {{ {} }}", TERMS[13]), 1_513_198, city::town) > 0);
}

#[test]
fn rides() {
    ["Transit", "[wt]+", "w+ (b+ w+)+"].into_iter().for_each(assert_agrees_with_the_reference);
}

#[test]
fn a_transfer_is_not_lost_when_a_new_round_lowers_its_bound() {
    assert!(assert_agrees_in_town(&format!("[wt]+ with {{ {} }}", TERMS[7]), 507_093, plain_town) > 0);
}

#[test]
fn a_stop_with_two_ways_out_is_left_by_the_better() {
    assert!(assert_agrees_in_town(&format!("w+ (b+ w+)+ with {{ {} }}", TERMS[7]), 1_107_020, world::town) > 0);
}

#[test]
fn rides_in_an_order() {
    ["w+ (t+ w+){1,2}", "Transit & .* r .*", "w+ b+ w+ p+ w+"].into_iter().for_each(assert_agrees_with_the_reference);
}

#[test]
fn park_and_ride() {
    ["ParkAndRide", "ParkAndRideBack", "Drive | ParkAndRide"].into_iter().for_each(assert_agrees_with_the_reference);
}

#[test]
fn rides_between_other_streets() {
    let languages = ["KissAndRide", "KissAndRideBack", "\"iwtwi\"", "w+ c+ w+ (t+ w+)*", "w+ (t+ w+)+ (c+ w+)?"];
    languages.into_iter().for_each(assert_agrees_with_the_reference);
}
