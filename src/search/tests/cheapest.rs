use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::city;
use super::world::{self, LANGUAGES};
use super::{assert_sound, heeding_hours};
use crate::base::{Dice, Time};
use crate::lang::Alternative;
use crate::lang::tests::language;
use crate::network::{EdgeKind, Extension, Graph, Node};
use crate::search::costs::{Cost, Prices, Tally};
use crate::search::engine::{Engine, EngineOptions, Method, Scratch};
use crate::search::labels::Dominance;
use crate::search::query::{Query, Step};
use crate::search::stages::{StageGraph, StageId};

const TERMS: [&str; 18] = [
    "",
    "walk: 2, wait: 2",
    "walk: 3, bicycle: 3, drive: 3, first wait: 1, transfer wait: 2, bus: 1.5, per boarding: 1min",
    "per transfer: 5min, per cent: 2s",
    "max walk: 300m, max bicycle: 500m",
    "max transfers: 0",
    "walk: 2, wait: 2, max walk: 500m, max transfers: 1",
    "wait: 3",
    "max wait: 10min",
    "walk: 2, first wait: 2, transfer wait: 4, max wait: 20min, per cent: 1s",
    "per km: 3min, drive: 2",
    "noise: 30%, ride: 0.5",
    "left turn: 1min, right turn: 10s, u turn: 5min, min wait: 1min",
    "min wait: 3min",
    "rail bonus: 3min, bus bias: 1.5, per bus ride: 1min, per cent: 1s",
    "boarding penalties: 1, lot penalties: 1, per stop boarding: 2min, per cent: 1s",
    "runs: next, first wait: 0.5, transfer wait: 3",
    "max drive share: 50%, max drop off: 150m",
];

/// Tries every path in order of cost, on every run, merging only those that are alike in every way. The one thing
/// that it leaves out is dawdling. `Err` where that is too much work.
fn exhaustive(query: &Query<'_>, wanted: &Alternative) -> Result<Option<(Cost, Time, usize)>, ()> {
    let graph = query.view.graph;
    let prices = Prices::new(&wanted.terms, graph);
    let dominance = Dominance::new(graph, &StageGraph::new(&wanted.dfa, graph), &prices);
    let mut states = vec![(query.from, StageId::START, Tally::default(), 0)];
    let mut queue = BinaryHeap::from([Reverse((Cost::default(), query.depart, 0, 0))]);
    let mut seen = FxHashSet::default();
    let mut in_stretch = FxHashMap::<_, Vec<_>>::default();
    while let Some(Reverse((cost, time, boardings, index))) = queue.pop() {
        let (node, stage, tally, stretch) = states[index];
        if node == query.to && stage.accepts(&wanted.dfa) {
            return Ok(Some((cost, time, usize::from(boardings))));
        }
        let is_aboard = matches!(graph.node(node), Node::Aboard(_));
        if dominance.dawdling_pays(stage) && !is_aboard {
            let rivals = in_stretch.entry((stretch, node, stage)).or_default();
            let beats = |(at, rival): &(Time, Tally)| {
                *at <= time
                    && rival.walked <= tally.walked
                    && rival.cycled <= tally.cycled
                    && rival.is_barred <= tally.is_barred
                    && rival.bicycle <= tally.bicycle
            };
            if rivals.iter().any(beats) {
                continue;
            }
            rivals.push((time, tally));
        } else if !seen.insert((
            node,
            stage,
            time,
            tally.walked,
            tally.cycled,
            tally.boardings,
            is_aboard.then_some(tally.boarded_at),
            tally.alighted,
            (tally.fare_history, tally.bicycle),
            tally.is_barred,
        )) {
            continue;
        }
        if states.len() > 8_000 {
            return Err(());
        }
        for (_, edge) in query.view.edges(node) {
            for next in stage.moves(&wanted.dfa, query, node, edge) {
                let letter = next.letter_of(edge);
                let leaves = match edge.kind {
                    EdgeKind::Ride { call, boarding: true } => (graph.timetable.first_run(call, time)..)
                        .map_while(|run| graph.timetable.arrivals(call.next()).get(run))
                        .collect(),
                    _ => Vec::from_iter(query.arrival(edge, letter, time)),
                };
                for leave in leaves.into_iter().filter(|leave| *leave <= query.deadline) {
                    let mut tally = tally;
                    let step = Step { from: node, edge: *edge, letter, enter: time, leave };
                    if prices.add(query, &mut tally, &step).is_none() {
                        let stretch = if matches!(edge.kind, EdgeKind::Alight { .. }) { states.len() } else { stretch };
                        queue.push(Reverse((tally.cost, leave, tally.boardings, states.len())));
                        states.push((edge.to, next, tally, stretch));
                    }
                }
            }
        }
    }
    Ok(None)
}

#[test]
fn the_cheapest_path_matches_brute_force() {
    assert_matches_brute_force(world::town);
}

#[test]
fn so_it_does_under_the_rules_of_maps_and_feeds() {
    assert_matches_brute_force(city::town);
}

fn assert_matches_brute_force(town: fn(&mut Dice, usize) -> Arc<Graph>) {
    for (index, terms) in TERMS.into_iter().enumerate() {
        let mut proven = 0;
        for seed in 0..66 {
            let dice = &mut Dice::new(1000 * index as u64 + seed as u64);
            let graph = town(dice, 2 + seed % 3);
            let text = format!(
                "{} with {{ {terms} }}",
                if seed < 44 { LANGUAGES[seed % 22] } else { ["Transit", "Transit", "[wit]+"][seed % 3] }
            );
            let wanted = &language(&text).alternatives[0];
            let engines = [Method::Reference, Method::Auto]
                .map(|method| Engine::new(graph.clone(), EngineOptions { method, ..EngineOptions::default() }));
            let programs = engines.each_ref().map(|engine| engine.prepare(&wanted.dfa, &wanted.terms));
            for trip in 0..5 {
                let mut extension = Extension::default();
                let query = world::trip(dice, &graph, &mut extension);
                let [plain, guided] = [0, 1].map(|n| {
                    let path = engines[n].search(&programs[n], &query, &mut Scratch::default()).ok()?;
                    assert_sound(&heeding_hours(&query), &path);
                    let (tally, violation) = programs[n].prices.total(&query, &path);
                    assert!(violation.is_none() && wanted.dfa.accepts(path.steps.iter().map(|step| step.letter)));
                    Some((tally.cost, path.arrive(), path.boardings()))
                });
                assert_eq!(guided, plain, "{text}, seed {seed}, trip {trip}");
                if let Ok(best) = exhaustive(&heeding_hours(&query), wanted) {
                    assert_eq!(guided, best, "{text}, seed {seed}, trip {trip}");
                    proven += usize::from(best.is_some());
                }
            }
        }
        assert!(proven >= 40, "brute force confirmed only {proven} paths with {{ {terms} }}");
    }
}
