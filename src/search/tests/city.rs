//! Random towns with the rules that only maps and feeds state.

use std::sync::Arc;

use super::world::plain_town;
use crate::base::{Dice, Duration, Id, Time, Window};
use crate::network::*;

pub fn town(dice: &mut Dice, side: usize) -> Arc<Graph> {
    Arc::new(Graph::build(description(dice, side)))
}

/// With or without those rules, and with roads whose times never change.
pub fn steady_town(dice: &mut Dice, side: usize) -> Arc<Graph> {
    let town = if dice.percent(50) { plain_town(dice, side) } else { description(dice, side) };
    Arc::new(Graph::build(Description { conditions: Conditions::default(), ..town }))
}

fn description(dice: &mut Dice, side: usize) -> Description {
    let mut town = plain_town(dice, side);
    street_rules(dice, &mut town);
    town.manoeuvres = manoeuvres(dice, &town);
    for manoeuvre in &mut town.manoeuvres {
        manoeuvre.hours = dice.percent(40).then(|| windows(dice));
    }
    feed_rules(dice, &mut town);
    let turns = town.turns.as_deref().unwrap_or_default();
    town.snap_index = Some(SnapIndex::new(&town.streets, turns, &town.hours, &[], f64::MAX));
    town
}

fn windows(dice: &mut Dice) -> Vec<Window> {
    Window::union((0..1 + dice.below(3)).map(|_| dice.window()))
}

fn street_rules(dice: &mut Dice, town: &mut Description) {
    for link in &mut town.streets.links {
        link.is_pushed = [(); 2].map(|()| dice.percent(20));
        link.is_ferry = dice.percent(4);
    }
    town.conditions.signal_delay = dice.duration(60);
    town.conditions.signals = town.streets.roads().filter(|_| dice.percent(20)).collect();
    let timed = dice.pick(&[5, 25]);
    for (road, layer) in town.streets.roads().flat_map(|road| Layer::ALL.map(|layer| (road, layer))) {
        if dice.percent(timed) {
            let closed = if layer == Layer::Street && dice.percent(60) { windows(dice) } else { Vec::new() };
            town.hours.push(RoadHours { road, layer, closed, local_only: windows(dice) });
        }
    }
    for connector in &mut town.connectors {
        connector.is_passage = dice.percent(10);
    }
}

/// They overlap often, and hold at all hours.
pub fn manoeuvres(dice: &mut Dice, town: &Description) -> Vec<Manoeuvre> {
    let turns = town.turns.as_deref().unwrap_or_default();
    let mut manoeuvres = Vec::new();
    for _ in 0..turns.len() / 8 {
        let first = &turns[dice.below(turns.len())];
        let mut roads = vec![first.from, first.to];
        for _ in 0..dice.below(3) {
            let onward: Vec<RoadId> =
                turns.iter().filter(|turn| Some(&turn.from) == roads.last()).map(|turn| turn.to).collect();
            roads.extend((!onward.is_empty()).then(|| dice.pick(&onward)));
        }
        manoeuvres.push(Manoeuvre { roads, is_required: dice.percent(20), hours: None, classes: Classes::ALL });
    }
    manoeuvres
}

fn feed_rules(dice: &mut Dice, town: &mut Description) {
    let transit = &mut town.transit;
    let routes = transit.lines.len();
    transit.fares.clear();
    transit.tariffs =
        (0..2).map(|_| Tariff::new((0..1 + dice.below(3)).map(|_| product(dice, routes)).collect())).collect();
    for line in &mut transit.lines {
        line.bars_bicycles = dice.percent(40);
        line.tariff = dice.pick(&[None, Some(0), Some(0), Some(0), Some(1)]);
        line.calls.iter_mut().for_each(|call| call.zone += 1);
        transit.one_way_stops.extend(dice.percent(20).then_some(line.calls[0].stop));
        if dice.percent(30) {
            go_on(dice, line, routes);
        }
    }
}

fn product(dice: &mut Dice, routes: usize) -> FareProduct {
    let route = |dice: &mut Dice| Id::Number(dice.below(routes) as i64);
    let zone = |dice: &mut Dice| dice.percent(30).then(|| dice.pick(&[1, 2]));
    let scope = |dice: &mut Dice| FareScope {
        route: dice.percent(20).then(|| route(dice)),
        origin: zone(dice),
        destination: zone(dice),
    };
    FareProduct {
        cents: dice.pick(&[0, 100, 100, 150, 400]),
        transfers: dice.pick(&[None, None, Some(0), Some(1)]),
        duration: dice.percent(60).then(|| dice.duration(1500)),
        routes: dice.percent(20).then(|| (0..routes as i64).filter(|_| dice.percent(70)).map(Id::Number).collect()),
        zones: dice.pick(&[&[][..], &[], &[], &[1], &[1, 2]]).to_vec(),
        scopes: (0..1 + dice.below(2)).map(|_| scope(dice)).collect(),
    }
}

/// Has a line's vehicles go on as another route's, back to its first stop.
fn go_on(dice: &mut Dice, line: &mut Line, routes: usize) {
    let position = line.calls.len();
    line.continuations.push(Continuation { position, route: Id::Number(dice.below(routes) as i64), name: None });
    line.calls[position - 1].can_board = false;
    for (call, can_alight) in [(position - 1, false), (0, true)] {
        line.calls.push(Call { can_board: false, can_alight, ..line.calls[call].clone() });
    }
    let layover = dice.duration(300);
    for run in &mut line.runs {
        let leaves: Time = run.times[position - 1][1] + layover;
        run.times.extend([[leaves; 2], [leaves + Duration::from_seconds(100); 2]]);
        run.later_ids.push(run.id.clone());
    }
}
