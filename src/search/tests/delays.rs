//! An engine whose delays change, and routes that are followed again.

use std::sync::Arc;

use super::plans::{TERMS, differ_by_a_tie, rank_of, towns_per_terms};
use super::{assert_sound, city, facilities, heeding_hours, world};
use crate::base::{Dice, Duration, Rows, Time, Window};
use crate::lang::Terms;
use crate::lang::tests::language;
use crate::network::{Delays, Extension, Graph, Period};
use crate::search::engine::{Engine, EngineOptions, Method, Scratch};
use crate::search::query::{Path, Query, SearchError};
use crate::search::route::Route;

type Town = fn(&mut Dice, usize) -> Arc<Graph>;

const TOWNS: [Town; 3] = [world::town, city::steady_town, facilities::town];
const TRIPS_PER_TOWN: usize = 5;

/// Only a `hasty` road can be quicker than in free flow, which no bound that was kept would allow for.
fn delays(dice: &mut Dice, graph: &Graph, is_hasty: bool) -> Delays {
    let mut by_road = Rows::default();
    for road in graph.streets.roads().take(2 * graph.streets.own_links().len()) {
        let free_flow = graph.streets.link(road).free_flow[road.direction()];
        for period in 0..12 {
            let [start, end] = [period, period + 1].map(|period| Time::from_seconds(900 * period));
            let time = if is_hasty && dice.percent(20) { Duration::ZERO } else { free_flow + dice.duration(400) };
            by_road.extend(dice.percent(90).then(|| Period::constant(Window { start, end }, time)));
        }
        by_road.end_row();
    }
    Delays { by_road, cycle: None }
}

#[test]
fn bounds_that_are_kept_through_new_delays_still_give_the_cheapest_path() {
    let mut found = 0;
    for seed in 0..20 * towns_per_terms() {
        let expression = ["Drive", "ParkAndRide", "KissAndRide", "Drive | Transit"][seed as usize % 4];
        let text = format!("{expression} with {{ {} }}", TERMS[[0, 5, 8, 10, 17][seed as usize % 5]]);
        let wanted = language(&text).under(&Terms::default()).unwrap().alternatives.remove(0);
        let mut engines = [Method::Reference, Method::Auto].map(|method| {
            let graph = TOWNS[seed as usize % 3](&mut Dice::new(seed), 4);
            Engine::new(graph, EngineOptions { method, trips: u64::MAX, overdo: 0.0 })
        });
        let dice = &mut Dice::new(seed + 1);
        for round in 0..5 {
            let programs = engines.each_ref().map(|engine| engine.prepare(&wanted.dfa, &wanted.terms));
            engines[1].warm_up(&[&programs[1]]);
            for trip in 0..TRIPS_PER_TOWN {
                let trip_seed = dice.below(1 << 30) as u64;
                let [mut reference_ends, mut kept_ends] = [Extension::default(), Extension::default()];
                let queries = [(0, &mut reference_ends), (1, &mut kept_ends)]
                    .map(|(at, ends)| world::trip(&mut Dice::new(trip_seed), engines[at].graph(), ends));
                let [reference, kept] = [0, 1].map(|at| {
                    let path = engines[at].search(&programs[at], &queries[at], &mut Scratch::default())?;
                    Ok(rank_of(&programs[at], &queries[at], &path))
                });
                assert!(
                    kept == reference
                        || reference == Err(SearchError::TooManyLabels)
                        || differ_by_a_tie(&engines[0], &programs[0], &queries[0], &[reference, kept]),
                    "{kept:?} is not {reference:?}: {text}, seed {seed}, round {round}, trip {trip}"
                );
                found += usize::from(reference.is_ok());
            }
            let delays = delays(dice, engines[0].graph(), round == 2);
            engines.iter_mut().for_each(|engine| engine.set_delays(&delays));
        }
    }
    assert!(found > 200, "only {found} paths");
}

#[test]
fn a_route_gives_its_path_again_and_later_a_lawful_one_that_is_no_cheaper_than_the_best() {
    let (mut same, mut later) = (0, 0);
    for (terms, index) in TERMS.into_iter().zip(0..) {
        for seed in (0..2 * towns_per_terms()).map(|town| 1000 * index + town) {
            let expression = ["Drive", "ParkAndRide", "KissAndRideBack", "Transit"][seed as usize % 4];
            let text = format!("{expression} with {{ {terms} }}");
            let wanted = language(&text).under(&Terms::default()).unwrap().alternatives.remove(0);
            let dice = &mut Dice::new(seed);
            let graph = [world::town, city::town, facilities::town][seed as usize % 3](dice, 4);
            let engine = Engine::new(graph.clone(), EngineOptions { trips: 100, ..EngineOptions::default() });
            let (program, scratch) = (&engine.prepare(&wanted.dfa, &wanted.terms), &mut Scratch::default());
            for _ in 0..TRIPS_PER_TOWN {
                let mut extension = Extension::default();
                let query = world::trip(dice, &graph, &mut extension);
                let Ok(path) = engine.search(program, &query, scratch) else { continue };
                let route = Route::of(query.view, &path);
                let times =
                    |path: &Path| Vec::from_iter(path.steps.iter().map(|step| (step.edge, step.letter, step.leave)));
                assert_eq!(
                    route.follow(program, &query).as_ref().map(times),
                    Some(times(&path)),
                    "{text}, seed {seed}"
                );
                same += 1;

                let query = Query { depart: query.depart + dice.duration(900), ..query };
                let Some(path) = route.follow(program, &query) else { continue };
                assert_sound(&heeding_hours(&query), &path);
                // Where dawdling pays, a search keeps from it, and a route that is followed need not.
                if !terms.contains("wait") && !terms.contains("noise") && !terms.contains("runs") && !graph.has_hours()
                {
                    let best = engine.search(program, &query, scratch).unwrap();
                    let [least, cost] = [&best, &path].map(|path| rank_of(program, &query, path).0);
                    assert!(least <= cost, "{text}, seed {seed}");
                    later += 1;
                }
            }
        }
    }
    assert!(same > 200 && later > 50, "only {same} and {later} paths");
}
