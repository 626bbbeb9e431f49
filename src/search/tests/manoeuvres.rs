//! Drives by twins against a search that remembers the roads behind it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::sync::Arc;

use super::city;
use super::world;
use crate::base::{Dice, Letter, Time};
use crate::lang::Terms;
use crate::lang::tests::dfa;
use crate::network::{Driver, Extension, Graph, Manoeuvre, Node, PlaceId, RoadId, View};
use crate::search::engine::{Engine, EngineOptions, Scratch};
use crate::search::query::Query;

/// Whether one who has driven some roads may turn onto the `next`.
fn allows(manoeuvres: &[Manoeuvre], behind: &[RoadId], next: RoadId) -> bool {
    (1..=behind.len()).all(|length| {
        let begun =
            manoeuvres.iter().filter(|each| each.roads.len() > length && behind.ends_with(&each.roads[..length]));
        let mut required = begun.clone().filter(|each| each.is_required).peekable();
        let mut forbidden = begun.filter(|each| !each.is_required && each.roads.len() == length + 1);
        (required.peek().is_none() || required.any(|each| each.roads[length] == next))
            && forbidden.all(|each| each.roads[length] != next)
    })
}

/// On a graph without the manoeuvres.
fn earliest(graph: &Graph, manoeuvres: &[Manoeuvre], [from, to]: [PlaceId; 2]) -> Option<Time> {
    let view = View::plain(graph);
    let mut queue = BinaryHeap::from([Reverse((Time::ZERO, graph.id(Node::Place(from)), Vec::new()))]);
    let mut seen = BTreeSet::new();
    while let Some(Reverse((time, node, behind))) = queue.pop() {
        if node == graph.id(Node::Parked(to)) {
            return Some(time);
        }
        if !seen.insert((node, behind.clone())) {
            continue;
        }
        for (_, edge) in view.edges(node).filter(|(_, edge)| edge.is_drive()) {
            let mut behind = behind[behind.len().saturating_sub(2)..].to_vec();
            behind.extend(edge.part().map(|part| part.road));
            let arrival = view.arrival(edge, Letter::CAR, time, Driver::default());
            if arrival != Time::NEVER && graph.road_at(edge.to).is_none_or(|next| allows(manoeuvres, &behind, next)) {
                queue.push(Reverse((arrival, edge.to, behind)));
            }
        }
    }
    None
}

#[test]
fn a_drive_is_the_quickest_that_keeps_every_restriction() {
    let mut detours = 0;
    for seed in 0..150 {
        let [plain, mut restricted] = [(); 2].map(|()| {
            let mut town = world::plain_town(&mut Dice::new(seed), 3);
            // A twin draws its own.
            town.conditions.noise = 0.0;
            town
        });
        let dice = &mut Dice::new(1000 + seed);
        let manoeuvres = city::manoeuvres(dice, &plain);
        restricted.manoeuvres.clone_from(&manoeuvres);
        let (plain, graph) = (Graph::build(plain), Arc::new(Graph::build(restricted)));
        let engine = Engine::new(graph.clone(), EngineOptions::default());
        let program = engine.prepare(&dfa("c+"), &Terms::default());
        let lots: Vec<PlaceId> =
            (0..graph.places.len()).map(PlaceId::new).filter(|place| graph.places[place.index()].is_lot()).collect();
        for _ in 0..10 {
            let ends = [dice.pick(&lots), dice.pick(&lots)];
            let (extension, from) = (Extension::default(), graph.id(Node::Place(ends[0])));
            let query = Query {
                view: View::new(&graph, &extension),
                from,
                to: graph.id(Node::Parked(ends[1])),
                depart: Time::ZERO,
                deadline: Time::NEVER,
                car: Some(from),
                driver: Driver::default(),
            };
            let found = engine.search(&program, &query, &mut Scratch::default()).ok().map(|path| path.arrive());
            assert_eq!(found, earliest(&plain, &manoeuvres, ends), "seed {seed}, {ends:?}");
            detours += usize::from(found.is_some() && found != earliest(&plain, &[], ends));
        }
    }
    assert!(detours >= 50, "only {detours} drives met a restriction");
}
