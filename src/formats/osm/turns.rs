//! The turns that a car may make: all but U-turns and those that a restriction forbids. It turns round at a dead end,
//! and where the only ways on never lead back, as at the edge of an extract.

use rustc_hash::FxHashSet;

use crate::base::{Duration, Rows};
use crate::network::{Access, Layer, Manoeuvre, Movement, RoadId, Streets, Turn, TurnClass, leads_back};

/// Also gives the manoeuvres that no list of turns can stand for.
pub fn build(streets: &Streets, mut manoeuvres: Vec<Manoeuvre>) -> (Vec<Turn>, Vec<Manoeuvre>) {
    let mut forbidden = FxHashSet::default();
    let mut required = FxHashSet::default();
    for simple in manoeuvres.extract_if(.., |manoeuvre| manoeuvre.roads.len() == 2 && manoeuvre.hours.is_none()) {
        let movement = Movement { from: simple.roads[0], to: simple.roads[1] };
        if simple.is_required { &mut required } else { &mut forbidden }.insert(movement);
    }
    let is_bound: FxHashSet<RoadId> = required.iter().map(|movement| movement.from).collect();
    let leaving = streets.leaving(Layer::Street);
    // A link is large, and these are read many times.
    let access: Vec<Access> = streets.roads().map(|road| streets.access(road, Layer::Street)).collect();
    let leads_back = leads_back(streets, Layer::Street);
    let turns = Rows::on_all_threads(access.len(), |road, turns| {
        let from = RoadId::new(road);
        if access[road] == Access::No {
            return;
        }
        let onward = &leaving[streets.head(from).index()];
        let is_as_open = |to: RoadId| access[to.index()] >= access[road];
        let is_dead_end = !onward.iter().any(|to| *to != from.reversed() && is_as_open(*to) && leads_back[to.index()]);
        let is_allowed = |&&to: &&RoadId| {
            let movement = Movement { from, to };
            let is_open = if is_bound.contains(&from) {
                required.contains(&movement)
            } else {
                is_dead_end || to != from.reversed()
            };
            is_open && !forbidden.contains(&movement)
        };
        // Where only one street goes on, it is no turn to follow its bend.
        let is_bend = onward.iter().filter(|to| **to != from.reversed()).count() == 1;
        let class = |to: RoadId| (is_bend && to != from.reversed()).then_some(TurnClass::Through);
        let turn = |&to: &RoadId| Turn { from, to, delay: Duration::ZERO, class: class(to) };
        turns.extend(onward.iter().filter(is_allowed).map(turn));
    });
    (turns.into_items(), manoeuvres)
}
