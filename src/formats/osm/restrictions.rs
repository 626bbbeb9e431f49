//! From a turn restriction's members to the roads that it names.

use rustc_hash::FxHashSet;

use super::extract::{Element, Member, Restriction};
use super::streets::links_of;
use super::tags::RestrictionKind;
use crate::base::Id;
use crate::formats::skipped::Skipped;
use crate::network::{Access, Classes, Layer, LinkId, Manoeuvre, RoadId, Streets};

/// The most links that its via ways may have.
const MAX_VIA_LINKS: usize = 200;

pub fn manoeuvres(streets: &Streets, restrictions: &[Restriction], skipped: &mut Skipped) -> Vec<Manoeuvre> {
    let mut manoeuvres = Vec::new();
    for restriction in restrictions {
        let RestrictionKind { name, hours } = &restriction.kind;
        let manoeuvre = |roads| Manoeuvre {
            roads,
            is_required: name.starts_with("only_"),
            hours: hours.clone(),
            classes: Classes::ALL,
        };
        match named_roads(streets, restriction) {
            Ok(named) => manoeuvres.extend(named.into_iter().map(manoeuvre)),
            Err(cause) => skipped.add(cause, || format!("relation {}", restriction.id)),
        }
    }
    manoeuvres
}

/// Fails with why it cannot be honoured.
fn named_roads(streets: &Streets, restriction: &Restriction) -> Result<Vec<Vec<RoadId>>, &'static str> {
    let kind = &restriction.kind.name;
    let is_only = kind.starts_with("only_");
    if !(is_only || kind.starts_with("no_")) || kind.ends_with("_on_red") {
        return Err("an unknown kind");
    }
    let with_role = |role| restriction.members.iter().filter(move |member| member.role == role);
    let [from, via, to] = ["from", "via", "to"].map(|role| -> Vec<RoadId> {
        let links =
            with_role(role).filter(|member| member.kind == Element::Way).flat_map(|way| links_of(streets, way.id));
        links.flat_map(|link| LinkId::new(link).roads()).collect()
    });
    let approaches: Vec<Vec<RoadId>> = match with_role("via").collect::<Vec<_>>()[..] {
        [&Member { kind: Element::Node, id, .. }] => {
            let arrives = |road: &&RoadId| streets.junctions[streets.head(**road).index()].id == Id::Number(id);
            from.iter().filter(arrives).map(|road| vec![*road]).collect()
        }
        _ if via.len() > 2 * MAX_VIA_LINKS => return Err("via ways that are past the limit of 200 links"),
        ref ways @ [_, ..] if ways.iter().all(|member| member.kind == Element::Way) => {
            let has_all = |roads: &Vec<RoadId>| {
                ways.iter().all(|way| roads[1..].iter().any(|road| streets.link(*road).id == Id::Number(way.id)))
            };
            from.iter().flat_map(|first| along_via(streets, *first, &via, &to)).filter(has_all).collect()
        }
        _ => return Err("no single via node, and no via ways"),
    };
    let mut named = Vec::new();
    for approach in approaches {
        let end = streets.head(approach[approach.len() - 1]);
        named.extend(
            to.iter().filter(|road| streets.tail(**road) == end).map(|road| [&approach[..], &[*road]].concat()),
        );
    }
    if named.is_empty() {
        return Err("ways that are missing or do not meet at its via");
    }
    named.retain(|roads| {
        let on_one_way = roads.len() == 2 && streets.link(roads[0]).id == streets.link(roads[1]).id;
        roads.iter().all(|road| streets.access(*road, Layer::Street) != Access::No)
            && (!on_one_way || kind.ends_with("u_turn") == (roads[1] == roads[0].reversed()))
    });
    let between = |roads: &Vec<RoadId>| [0, roads.len() - 1].map(|end| &streets.link(roads[end]).id);
    let distinct = named.iter().map(between).collect::<FxHashSet<_>>().len();
    match named.len() {
        0 if is_only => Err("a turn that cars cannot make"),
        count if count > distinct && !kind.ends_with("u_turn") => Err("a way that runs on through its via"),
        _ => Ok(named),
    }
}

/// From one road, each way along the `via` roads to the last point at which one of those `to` starts.
fn along_via(streets: &Streets, first: RoadId, via: &[RoadId], to: &[RoadId]) -> Vec<Vec<RoadId>> {
    // A second link for pushing bicycles lies beside some.
    let is_street = |road: &RoadId| streets.link(*road).access[Layer::Street as usize] != [Access::No; 2];
    let follows =
        |road: RoadId, before: RoadId| streets.tail(road) == streets.head(before) && road.link() != before.link();
    let follow = |second: &RoadId| {
        let mut roads = vec![first, *second];
        let is_next = |road: &RoadId, roads: &[RoadId]| {
            is_street(road)
                && follows(*road, roads[roads.len() - 1])
                && roads.iter().all(|passed| passed.link() != road.link())
        };
        while let Some(next) = via.iter().find(|road| is_next(road, &roads)) {
            roads.push(*next);
        }
        let last =
            roads.iter().rposition(|road| to.iter().any(|onward| follows(*onward, *road))).filter(|last| *last > 0)?;
        roads.truncate(last + 1);
        Some(roads)
    };
    via.iter().filter(|road| is_street(road) && follows(**road, first)).filter_map(follow).collect()
}
