//! Each answer of a matrix against the search for that trip alone.

use std::sync::Arc;

use super::plans::{TERMS, towns_per_terms};
use super::{city, facilities, world};
use crate::base::{Dice, Draw, Duration, Id, LetterSet, Time};
use crate::lang::Terms;
use crate::lang::tests::language;
use crate::network::{Driver, Extension, FacilityWays, Graph, Means, Node, PlaceId, Point, Spot, View};
use crate::search::engine::{Engine, EngineOptions, Method, Scratch};
use crate::search::matrix::{Answer, Matrix, MatrixScratch, Zone, departure_spans};
use crate::search::query::{Path, Query, SearchError};
use crate::search::rare_rules::RareRules;

const ZONES: usize = 5;

fn zone(dice: &mut Dice, graph: &Graph) -> Zone {
    let at = Point { x: dice.below(600) as f64, y: dice.below(600) as f64 };
    let (mut extension, node) = (Extension::default(), |place| graph.id(Node::Place(place)));
    let means = Means { letters: LetterSet::ALL, class: Default::default() };
    if let Some(mut ways) = FacilityWays::new(graph, means, &mut extension) {
        let facility = world::facility(dice, graph);
        let (origin, arrival) = (ways.leave(facility, Some(facility)), node(ways.reach(facility)));
        let spot = Spot::Facility(facility, means);
        return Zone { spot, extension, node: node(origin.location), arrival, car: origin.lot.map(node) };
    }
    let (spot, place, lot) = match world::snap(dice, graph, at) {
        Some(snapped) if dice.percent(50) => {
            let attached = extension.attach(graph, &snapped, &Id::Number(0));
            (Spot::Point(snapped), attached.location, attached.lot)
        }
        _ => {
            let place = PlaceId::new(dice.below(graph.places.len()));
            (Spot::Node(node(place)), place, graph.lot_of(place))
        }
    };
    Zone { spot, extension, node: node(place), arrival: node(place), car: lot.map(node) }
}

/// Gives the number of trips that had a path, and of those that the matrix knew.
fn assert_agrees_in_town(text: &str, seed: u64, town: fn(&mut Dice, usize) -> Arc<Graph>) -> [usize; 2] {
    let searched = language(text).under(&Terms::default()).unwrap();
    let dice = &mut Dice::new(seed);
    let graph = town(dice, 2 + seed as usize % 5);
    let engine = Engine::new(graph.clone(), EngineOptions { method: Method::Auto, trips: 100, overdo: 0.0 });
    let program = engine.prepare(&searched.alternatives[0].dfa, &searched.alternatives[0].terms);
    let zones: Vec<Zone> = (0..ZONES).map(|_| zone(dice, &graph)).collect();
    let driver = Driver { noise: Draw::from_seed(seed), ..Driver::default() };
    let (first, count) = (Time::ZERO + dice.duration(5000), dice.pick(&[1, 1, 3]));
    let departures: Vec<Time> = (0..count).map(|index| first + Duration::from_seconds(200 * index)).collect();
    let (mut counts, mut scratch) = ([0, 0], Scratch::default());
    for span in departure_spans(&graph, program.letters().unwrap_or_default(), &departures) {
        let matrix = Matrix::new(&engine, &program, &zones, span, driver);
        let mut row = MatrixScratch::default();
        for (origin, from) in zones.iter().enumerate() {
            for (cell, answer) in matrix.search(origin, &mut row).to_vec().into_iter().enumerate() {
                let (departure, destination) = (cell / ZONES, cell % ZONES);
                let mut extension = from.extension.clone();
                let to = zones[destination].spot.attach(&graph, &mut extension);
                let (view, depart) = (View::new(&graph, &extension), span[departure]);
                let query = Query { view, from: from.node, to, depart, deadline: Time::NEVER, car: from.car, driver };
                let rank = |path: Path| (program.prices.total(&query, &path).0.cost, path.arrive(), path.boardings());
                let wanted = engine.search(&program, &query, &mut scratch).map(rank);
                counts[0] += usize::from(wanted.is_ok());
                let found = match answer {
                    _ if wanted == Err(SearchError::TooManyLabels) => continue,
                    Answer::Unknown => continue,
                    Answer::NoPath => Err(SearchError::NoPath),
                    Answer::Arrival(arrive) => {
                        let measures = matrix.measures(departure, destination, &mut row);
                        assert_eq!(measures.seconds, arrive.seconds() - depart.seconds(), "{text}, seed {seed}");
                        Ok((measures.cost, arrive, measures.boardings.into()))
                    }
                };
                counts[1] += usize::from(found.is_ok());
                // A single trip passes up what a rare rule gains, and a matrix does not.
                let hours = RareRules::ALL;
                let mut strict = || engine.search_heeding(hours, false, &program, &query, &mut scratch).map(rank);
                if found != wanted
                    && !((graph.has_hours() || program.prices.weighs_expiry())
                        && found.is_ok_and(|found| wanted.ok().is_none_or(|wanted| found < wanted))
                        && found == strict())
                {
                    assert_eq!(found, wanted, "{text}, seed {seed}, from {origin} to {destination} at {depart}");
                }
            }
        }
    }
    counts
}

/// The matrix must know so many percent of the trips that have a path.
fn assert_agrees(expression: &str, terms: &[&str], percent: usize) {
    let mut counts = [0, 0];
    for (terms, index) in terms.iter().zip(0..) {
        for seed in
            (0..towns_per_terms().div_ceil(2)).map(|town| 100_000 * expression.len() as u64 + 1000 * index + town)
        {
            for town in [world::town, city::town, city::steady_town] {
                let [paths, known] = assert_agrees_in_town(&format!("{expression} with {{ {terms} }}"), seed, town);
                counts = [counts[0] + paths, counts[1] + known];
            }
        }
    }
    assert!(
        counts[1] > 0 && 100 * counts[1] >= percent * counts[0],
        "{expression}: {} of {} are known",
        counts[1],
        counts[0]
    );
}

#[test]
fn the_earliest_arrival_in_any_language() {
    let counts_stops = |language: &&str| ["(ww)+ b{2} w+"].contains(language);
    for language in world::LANGUAGES.into_iter().filter(|language| !counts_stops(language)) {
        assert_agrees(
            language,
            &["", "", "", "min wait: 2min", "max transfers: 1", "walk: 2, bicycle: 2, drive: 2, ride: 2, wait: 2"],
            10,
        );
    }
}

/// No matrix knows of the straight line from one to another, so these languages all need a vehicle.
#[test]
fn between_facilities() {
    for language in ["Drive", "w c+ w", "Transit", "ParkAndRide", "KissAndRide", "KissAndRideBack", "i w (t+ w+)+"] {
        let seeds = (0..towns_per_terms().div_ceil(2)).flat_map(|town| TERMS.into_iter().zip((town..).step_by(1000)));
        let known =
            |(terms, seed)| assert_agrees_in_town(&format!("{language} with {{ {terms} }}"), seed, facilities::town)[1];
        assert!(seeds.map(known).sum::<usize>() > 20, "{language}");
    }
}

#[test]
fn streets_under_weights_and_limits() {
    for language in ["Walk", "Bike", "Drive", "Bike | w+ k+ w+"] {
        assert_agrees(language, &TERMS, 20);
    }
}

#[test]
fn rides_under_weights_and_limits() {
    for language in ["Transit", "[wt]+", "w+ (t+ w+){1,2}", "Transit & .* r .*"] {
        assert_agrees(language, &TERMS, 30);
    }
}

#[test]
fn rides_after_other_streets() {
    for language in ["ParkAndRide", "Drive | ParkAndRide", "KissAndRide", "\"iwtw\""] {
        assert_agrees(language, &TERMS, 10);
    }
}

/// Each of these towns has a case that few others have.
#[test]
fn rare_towns() {
    let fares =
        "rail bonus: 3min, rail bias: 0.8, bus bias: 1.5, per bus ride: 1min, per cent: 1s, boarding penalties: 1";
    for (what, text, seed, town) in [
        (
            "both ends open one private road",
            "Drive | ParkAndRide with { max transfers: 1 }",
            1_902_004,
            city::steady_town as fn(&mut Dice, usize) -> Arc<Graph>,
        ),
        (
            "one end opens a road, and the other is local to it",
            "Bike with { drive: 0, ride: 0, wait: 0, per km: 1min }",
            415_016,
            city::town,
        ),
        ("it pays that a ticket runs out", &format!("Transit & .* r .* with {{ {fares} }}"), 1_724_017, city::town),
        ("the only way from a lot is the destination's", "Drive with { walk: 3, drive: 3 }", 509_040, city::town),
        ("a turn saves the delay at signals", "KissAndRideBack", 1_501_006, city::town),
    ] {
        let [paths, known] = assert_agrees_in_town(text, seed, town);
        assert!(known > paths / 4, "{what}: {known} of {paths} are known");
    }
}
