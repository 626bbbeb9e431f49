//! The departure for a wanted arrival against searches from other departures.

use std::sync::Arc;

use super::plans::{TERMS, towns_per_terms};
use super::{assert_sound, city, heeding_hours, world};
use crate::base::{Dice, Duration, Time};
use crate::lang::Terms;
use crate::lang::tests::language;
use crate::network::{Extension, Graph};
use crate::search::costs::Cost;
use crate::search::engine::{Engine, EngineOptions, Method, Scratch};
use crate::search::query::{Query, SearchError};

const OTHER_DEPARTURES: usize = 8;

/// Says whether the trip had a path.
fn assert_holds_in_town(text: &str, seed: u64, town: fn(&mut Dice, usize) -> Arc<Graph>) -> bool {
    let searched = language(text).under(&Terms::default()).unwrap();
    let dice = &mut Dice::new(seed);
    let graph = town(dice, 2 + seed as usize % 3);
    let engine = Engine::new(graph.clone(), EngineOptions { method: Method::Auto, trips: 100, overdo: 0.0 });
    let program = engine.prepare(&searched.alternatives[0].dfa, &searched.alternatives[0].terms);
    let (mut extension, scratch) = (Extension::default(), &mut Scratch::default());
    let deadline = Time::from_ticks(99) + dice.duration(9000);
    let query = Query { deadline, ..world::trip(dice, &graph, &mut extension) };
    let answer = match engine.arrive_by(&program, &query, scratch) {
        Err(SearchError::TooManyLabels) => return false,
        answer => answer.ok(),
    };
    let mut leaving_at = |second: u32| {
        let query = Query { depart: Time::from_seconds(second), ..query };
        let path = engine.search(&program, &query, scratch).ok()?;
        Some((program.prices.total(&query, &path).0.cost, path.arrive()))
    };
    let others: Vec<u32> = (0..OTHER_DEPARTURES).map(|_| dice.below(deadline.seconds() as usize + 1) as u32).collect();
    let Some(path) = answer else {
        assert!(others.into_iter().all(|second| leaving_at(second).is_none()), "{text}, seed {seed}: it has a path");
        return false;
    };
    let (depart, query) = (path.depart.seconds(), Query { depart: path.depart, ..query });
    assert_sound(&heeding_hours(&query), &path);
    let (tally, violation) = program.prices.total(&query, &path);
    assert!(violation.is_none() && path.depart == Time::from_seconds(depart), "{text}, seed {seed}");
    // Where waits are limited, a way that is closed may hide the path from a search that runs forwards.
    let may_be_hidden = graph.has_hours() && program.prices.max_wait.is_some();
    let forwards = leaving_at(depart).or(may_be_hidden.then_some((tally.cost, path.arrive())));
    assert_eq!(forwards, Some((tally.cost, path.arrive())), "{text}, seed {seed}");
    if program.objective.weighs_only_time {
        let spare = deadline.seconds() + 1 - depart;
        for later in [1, 2, 10, 60].into_iter().chain(others.into_iter().map(|second| 1 + second % spare)) {
            assert_eq!(leaving_at(depart + later), None, "{text}, seed {seed}: {later} s after {depart}");
        }
    } else if !graph.traffic.depends_on_time() && !graph.has_hours() {
        let price = |(cost, arrive): (Cost, Time)| cost + Cost::of(deadline - arrive, program.prices.early);
        // Plans are put off in whole seconds, so one may wait, or have to spare, almost a second more than another.
        let rate = if program.prices.early > 0 { program.prices.early } else { program.prices.wait_rates()[0] };
        let ours = price((tally.cost, path.arrive())) - Cost::of(Duration::from_seconds(1), rate);
        for second in others.iter().flat_map(|second| [*second, (depart + second % 1800).saturating_sub(900)]) {
            let other = leaving_at(second);
            let is_as_cheap = other.is_some_and(|other| price(other) <= price((tally.cost, path.arrive())));
            assert!(
                second <= depart || !is_as_cheap || program.prices.early > 0,
                "{text}, seed {seed}: {second} is later than {depart}"
            );
            if let Some(other) = other.filter(|other| price(*other) < ours) {
                let mut later = (second + 1..=deadline.seconds()).filter_map(&mut leaving_at);
                assert!(
                    program.prices.early > 0 && later.any(|(cost, _)| cost <= other.0),
                    "{text}, seed {seed}: {second} is better than {depart}"
                );
            }
        }
    }
    true
}

fn assert_holds(expression: &str, terms: &[&str]) {
    let mut found = 0;
    for (terms, index) in terms.iter().zip(0..) {
        for seed in (0..towns_per_terms()).map(|town| 100_000 * expression.len() as u64 + 1000 * index + town) {
            for town in [world::town, city::town, city::steady_town] {
                found += usize::from(assert_holds_in_town(&format!("{expression} with {{ {terms} }}"), seed, town));
            }
        }
    }
    assert!(found > 0, "{expression} had no path at all");
}

#[test]
fn nobody_can_leave_later_in_any_language() {
    let limits =
        ["", "min wait: 2min", "max wait: 5min", "max walk: 600m, max transfers: 1", "runs: next, max wait: 20min"];
    world::LANGUAGES.into_iter().for_each(|language| assert_holds(language, &limits));
}

const WEIGHTED: [&str; 5] = ["Walk", "Drive", "Transit", "[wt]+", "ParkAndRide"];

#[test]
fn under_weights_no_plan_that_is_on_time_is_cheaper() {
    WEIGHTED.into_iter().for_each(|language| assert_holds(language, &TERMS[5..]));
}

#[test]
fn nor_is_any_with_its_time_to_spare() {
    let terms: Vec<String> = TERMS[5..].iter().step_by(2).map(|terms| format!("{terms}, early: 0.8")).collect();
    WEIGHTED.into_iter().for_each(|language| assert_holds(language, &Vec::from_iter(terms.iter().map(String::as_str))));
}

#[test]
fn a_walk_does_not_pay_for_the_least_wait() {
    let terms = "walk: 2, per cent: 1s, min wait: 1min, max walk: 700m";
    assert!(assert_holds_in_town(&format!("[wt]+ with {{ {terms} }}"), 503_080, world::town));
}
