//! The turns that a car may make: all but U-turns and those that a restriction forbids. It turns round at a dead end,
//! and where the only ways on never lead back, as at the edge of an extract.

use rustc_hash::FxHashSet;

use super::extract::{Element, Member, Restriction};
use super::streets::links_of;
use crate::base::{Duration, Id, strong_components};
use crate::formats::skipped::Skipped;
use crate::network::{Access, Layer, LinkId, Movement, RoadId, Streets, Turn, TurnClass};

/// The movements that a restriction names.
enum Restricted {
    /// No other may be made from their roads.
    Only(Vec<Movement>),
    Forbidden(Vec<Movement>),
}

pub fn build(streets: &Streets, restrictions: &[Restriction]) -> (Vec<Turn>, Skipped) {
    let mut forbidden = FxHashSet::default();
    let mut required = FxHashSet::default();
    let mut skipped = Skipped::default();
    for restriction in restrictions {
        match movements(streets, restriction) {
            Ok(Restricted::Only(movements)) => required.extend(movements),
            Ok(Restricted::Forbidden(movements)) => forbidden.extend(movements),
            Err(cause) => skipped.add(cause, || format!("relation {}", restriction.id)),
        }
    }
    let is_bound: FxHashSet<RoadId> = required.iter().map(|movement| movement.from).collect();
    let leaving = streets.leaving(Layer::Street);
    let mut turns = Vec::new();
    let part =
        strong_components(leaving.len(), |junction| leaving[junction].iter().map(|road| streets.head(*road).index()));
    let leads_back = |road: RoadId| part[streets.tail(road).index()] == part[streets.head(road).index()];
    for from in streets.roads().filter(|road| streets.access(*road, Layer::Street) != Access::No) {
        let onward = &leaving[streets.head(from).index()];
        let is_as_open = |to: RoadId| streets.access(to, Layer::Street) >= streets.access(from, Layer::Street);
        let is_dead_end = !onward.iter().any(|to| *to != from.reversed() && is_as_open(*to) && leads_back(*to));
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
    }
    (turns, skipped)
}

/// Fails with why it cannot be honoured.
fn movements(streets: &Streets, restriction: &Restriction) -> Result<Restricted, &'static str> {
    let kind = restriction.kind.as_deref().ok_or("a condition")?;
    let is_only = kind.starts_with("only_");
    if !(is_only || kind.starts_with("no_")) || kind.ends_with("_on_red") {
        return Err("an unknown kind");
    }
    let with_role = |role| restriction.members.iter().filter(move |member| member.role == role);
    let via = match with_role("via").collect::<Vec<_>>()[..] {
        [Member { kind: Element::Node, id, .. }] => Id::Number(*id),
        [Member { kind: Element::Way, .. }, ..] => return Err("a way as its via"),
        _ => return Err("no single via node"),
    };
    let arriving = |role| -> Vec<RoadId> {
        let links =
            with_role(role).filter(|member| member.kind == Element::Way).flat_map(|way| links_of(streets, way.id));
        let roads = links.flat_map(|link| LinkId::new(link).roads());
        roads.filter(|road| streets.junctions[streets.head(*road).index()].id == via).collect()
    };
    let (into, out_of) = (arriving("from"), arriving("to"));
    let named = into.iter().flat_map(|from| out_of.iter().map(move |to| Movement { from: *from, to: to.reversed() }));
    let named: Vec<_> = named.filter(|Movement { from, to }| streets.head(*from) == streets.tail(*to)).collect();
    if named.is_empty() {
        return Err("ways that are missing or do not meet at its via node");
    }
    let is_meant = |&Movement { from, to }: &Movement| {
        let is_open = |road| streets.access(road, Layer::Street) != Access::No;
        let on_one_way = streets.link(from).id == streets.link(to).id;
        is_open(from) && is_open(to) && (!on_one_way || kind.ends_with("u_turn") == (to == from.reversed()))
    };
    let named: Vec<_> = named.into_iter().filter(is_meant).collect();
    let between = |Movement { from, to }: &Movement| (&streets.link(*from).id, &streets.link(*to).id);
    let distinct: FxHashSet<_> = named.iter().map(between).collect();
    match named.len() {
        0 if is_only => Err("a turn that cars cannot make"),
        count if count > distinct.len() && !kind.ends_with("u_turn") => Err("a way that runs on through its via node"),
        _ if is_only => Ok(Restricted::Only(named)),
        _ => Ok(Restricted::Forbidden(named)),
    }
}
