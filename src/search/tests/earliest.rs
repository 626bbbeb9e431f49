use std::sync::Arc;

use proptest::prelude::*;

use super::city;
use super::world::{self, LANGUAGES};
use super::{assert_sound, keeps_car_rules, word};
use crate::base::tests::seeded;
use crate::base::{Dice, Id, Letter, Time, Window};
use crate::lang::Terms;
use crate::lang::tests::{Naive, dfa};
use crate::network::{Driver, Extension, Function, Graph, Junction, NodeId, PlainArc, Point, Segment, Streets, View};
use crate::search::engine::{Engine, EngineOptions, Method, Scratch};
use crate::search::query::{Path, Query, Step};

/// The earliest arrival among all paths of at most `depth` more edges.
fn brute_force(query: &Query<'_>, naive: &Naive, path: &mut Path, depth: usize) -> Time {
    let at = path.steps.last().map_or(query.from, |step| step.edge.to);
    let time = path.arrive();
    if time > query.deadline || time == Time::NEVER || !keeps_car_rules(query, path) {
        return Time::NEVER;
    }
    let mut best = if at == query.to && naive.matches(&word(path)) { time } else { Time::NEVER };
    for (_, edge) in query.view.edges(at).filter(|_| depth > 0) {
        for letter in [edge.letter].into_iter().chain(edge.is_drive().then_some(Letter::DRIVEN)) {
            let leave = query.view.arrival(edge, letter, time, query.driver);
            path.steps.push(Step { from: at, edge: *edge, letter, enter: time, leave });
            best = best.min(brute_force(query, naive, path, depth - 1));
            path.steps.pop();
        }
    }
    best
}

fn assert_no_short_path_is_quicker(graph: &Arc<Graph>, query: &Query<'_>, naive: &Naive, depth: usize) {
    let engine = Engine::new(graph.clone(), EngineOptions { method: Method::Reference, ..EngineOptions::default() });
    let found =
        engine.earliest(&engine.prepare(&dfa(&naive.text()), &Terms::default()), query, &mut Scratch::default());
    let best = brute_force(query, naive, &mut Path { depart: query.depart, steps: Vec::new() }, depth);
    let Ok(path) = found else { return assert_eq!(best, Time::NEVER) };
    assert_sound(query, &path);
    if path.steps.len() <= depth {
        assert!(naive.matches(&word(&path)));
        assert_eq!(path.arrive(), best);
    }
    assert!(path.arrive() <= best);
}

/// Half are not FIFO: they have steep slopes, or gaps in which an arc is closed.
fn arc_graph(dice: &mut Dice) -> Arc<Graph> {
    let junctions = (0..5).map(|id| Junction { id: Id::Number(id), at: Point::default() }).collect();
    let is_fifo = dice.percent(50);
    let arcs = (0..12).map(|_| {
        let slope = dice.pick(if is_fifo { &[0.0, 0.5, -1.0] } else { &[0.0, -2.0, -3.0] });
        let start = Time::from_seconds(dice.below(9) as u32);
        let length = dice.duration(20);
        let window = if is_fifo || dice.percent(70) { Window::ALWAYS } else { Window { start, end: start + length } };
        let function = Function(vec![Segment { window, seconds: dice.below(12) as f64, slope }]);
        let [from, to] = [(); 2].map(|()| NodeId::new(dice.below(5)));
        PlainArc { from, to, letter: Letter::of(dice.pick(b"wbc")), function }
    });
    Arc::new(Graph::from_arcs(Streets { junctions, ..Streets::default() }, arcs.collect()))
}

/// The number of trips that had a path.
fn assert_astar_agrees(dice: &mut Dice, graph: &Arc<Graph>, language: &str, trips: usize) -> usize {
    let engine_options = [(Method::Reference, 0), (Method::Auto, u64::MAX), (Method::Table, 100)];
    let engines =
        engine_options.map(|(method, trips)| Engine::new(graph.clone(), EngineOptions { method, trips, overdo: 0.0 }));
    let dfa = dfa(language);
    let mut scratch = Scratch::default();
    let mut found = 0;
    let programs = engines.each_ref().map(|engine| engine.prepare(&dfa, &Terms::default()));
    for _ in 0..trips {
        let mut extension = Extension::default();
        let query = world::trip(dice, graph, &mut extension);
        let arrivals = [0, 1, 2].map(|n| {
            let path = engines[n].earliest(&programs[n], &query, &mut scratch).ok()?;
            assert_sound(&query, &path);
            assert!(dfa.accepts(path.steps.iter().map(|step| step.letter)));
            Some((path.arrive(), path.boardings()))
        });
        assert_eq!(
            arrivals, [arrivals[0]; 3],
            "{language} from {:?} to {:?} at {}",
            query.from, query.to, query.depart
        );
        found += usize::from(arrivals[0].is_some());
    }
    found
}

proptest! {

    #![proptest_config(seeded(300))]

    #[test]
    fn the_reference_matches_brute_force_on_streets(seed: u64, naive in Naive::over("wwwckbi.")) {
        let dice = &mut Dice::new(seed);
        let graph = world::town(dice, 2);
        let mut extension = Extension::default();
        assert_no_short_path_is_quicker(&graph, &world::trip(dice, &graph, &mut extension), &naive, 5);
    }

    #[test]
    fn arc_files_match_brute_force_fifo_or_not(seed: u64, naive in Naive::over("wbc.")) {
        let dice = &mut Dice::new(seed);
        let graph = arc_graph(dice);
        let extension = Extension::default();
        let from = NodeId::new(0);
        let to = NodeId::new(dice.below(5));
        let depart = Time::from_seconds(dice.below(4) as u32);
        let deadline = if dice.percent(30) { depart + dice.duration(20) } else { Time::NEVER };
        let query = Query {
            view: View::new(&graph, &extension),
            from,
            to,
            depart,
            deadline,
            car: None,
            driver: Driver::default(),
        };
        assert_no_short_path_is_quicker(&graph, &query, &naive, 6);
    }

    #[test]
    fn astar_matches_the_reference_on_random_expressions(seed: u64, naive in Naive::over("wwwxckbti.")) {
        let dice = &mut Dice::new(seed);
        let graph = world::town(dice, 4);
        assert_astar_agrees(dice, &graph, &naive.text(), 5);
        assert_astar_agrees(dice, &graph, &format!("w+ {} w+", naive.text()), 5);
    }
}

#[test]
fn astar_matches_the_reference_on_real_languages() {
    for (index, language) in LANGUAGES.into_iter().enumerate() {
        let found: usize = (0..25)
            .map(|seed| {
                let dice = &mut Dice::new(100 * index as u64 + seed);
                let graph = [world::town, city::town][seed as usize % 2](dice, 2 + seed as usize % 7);
                assert_astar_agrees(dice, &graph, language, 20)
            })
            .sum();
        assert!(found >= 25, "{language} had only {found} paths, too few to show much");
    }
}
