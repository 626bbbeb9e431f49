//! Which roads belong to a layer's main network, which lie behind private roads, and which are islands.

use super::streets::{Access, JunctionId, Layer, LinkId, RoadId, Streets};
use crate::base::{Rows, UnionFind, strong_components};

/// Roads that hang together and meet the main network only by private ones. It is named by one of its links.
pub type ZoneId = LinkId;

/// A strongly connected part is an island if it is shorter than this, and than half the longest part.
const MAINLAND_METRES: f64 = 100_000.0;

/// Of one road: on the main network, in a zone, or apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Connectivity(u32);

impl Connectivity {
    /// The layer does not go there, or cannot get both there and back.
    pub const APART: Connectivity = Connectivity(u32::MAX);
    pub const MAIN: Connectivity = Connectivity(u32::MAX - 1);

    pub fn zone(self) -> Option<ZoneId> {
        (self.0 < Connectivity::MAIN.0).then(|| ZoneId::new(self.0 as usize))
    }
}

/// The connectivity of each road in a layer. `turns` lists the roads that can follow each; without it, all can.
pub fn classify_roads(
    streets: &Streets,
    access: impl Fn(RoadId) -> Access,
    turns: Option<&Rows<RoadId>>,
) -> Vec<Connectivity> {
    let access: Vec<Access> = streets.roads().map(access).collect();
    let ends = link_ends(streets);
    let at_least = |least| {
        let is_open = |road: RoadId| access[road.index()] >= least;
        let parts = match turns {
            Some(turns) => parts_by_turns(turns, is_open),
            None => parts_by_junctions(streets.junctions.len(), &ends, is_open),
        };
        mainland(streets, &parts).unwrap_or_else(|| streets.roads().map(is_open).collect())
    };
    let (main, reached) =
        rayon::join(|| at_least(Access::Yes), || access.contains(&Access::Private).then(|| at_least(Access::Private)));
    let reached = reached.as_ref().unwrap_or(&main);
    let on_main = main_junctions(streets, |road| main[road.index()]);
    // Links and junctions are grouped together; a junction of the main network joins nothing.
    let mut zones = UnionFind::new(streets.links.len() + streets.junctions.len());
    for road in streets.roads().filter(|road| reached[road.index()] && !main[road.index()]) {
        for end in ends[road.link().index()].into_iter().filter(|end| !on_main[end.index()]) {
            zones.join(road.link().index(), streets.links.len() + end.index());
        }
    }
    let of_road = |road: RoadId| match (main[road.index()], reached[road.index()]) {
        (true, _) => Connectivity::MAIN,
        (false, true) => Connectivity(zones.find(road.link().index()) as u32),
        (false, false) => Connectivity::APART,
    };
    streets.roads().map(of_road).collect()
}

/// By junction: whether a road of the main network leaves it.
pub fn main_junctions(streets: &Streets, is_main: impl Fn(RoadId) -> bool) -> Vec<bool> {
    let mut on_main = vec![false; streets.junctions.len()];
    for road in streets.roads().filter(|road| is_main(*road)) {
        on_main[streets.tail(road).index()] = true;
    }
    on_main
}

/// The strongly connected part of a road that does not lead back to itself.
const NO_PART: u32 = u32::MAX;

/// By road.
fn parts_by_turns(turns: &Rows<RoadId>, is_open: impl Fn(RoadId) -> bool) -> Vec<u32> {
    let is_open = &is_open;
    let onward = |road: usize| {
        let turns = if is_open(RoadId::new(road)) { &turns[road] } else { &[] };
        turns.iter().filter(|next| is_open(**next)).map(|next| next.index())
    };
    let parts = strong_components(turns.len(), onward);
    let leads_back = |road: usize| onward(road).any(|next| parts[next] == parts[road]);
    (0..parts.len()).map(|road| if leads_back(road) { parts[road] } else { NO_PART }).collect()
}

/// By road. `ends` is by link.
fn parts_by_junctions(junctions: usize, ends: &[[JunctionId; 2]], is_open: impl Fn(RoadId) -> bool) -> Vec<u32> {
    // Most links are open both ways, and are far quicker to join than to search.
    let mut groups = UnionFind::new(junctions);
    let mut one_ways = Vec::new();
    for (link, [first, second]) in ends.iter().map(|ends| ends.map(JunctionId::index)).enumerate() {
        match LinkId::new(link).roads().map(&is_open) {
            [true, true] => groups.join(first, second),
            [true, false] => one_ways.push([first, second]),
            [false, true] => one_ways.push([second, first]),
            [false, false] => {}
        }
    }
    let groups: Vec<u32> = (0..junctions).map(|junction| groups.find(junction) as u32).collect();
    let between = one_ways.iter().map(|[tail, head]| (groups[*tail] as usize, groups[*head]));
    let heads = Rows::group(junctions, between.filter(|(tail, head)| *tail != *head as usize));
    let parts = strong_components(junctions, |group| heads[group].iter().map(|head| *head as usize));
    let of_link = |(link, ends): (usize, &[JunctionId; 2])| {
        let [first, second] = ends.map(|end| parts[groups[end.index()] as usize]);
        LinkId::new(link).roads().map(|road| if first == second && is_open(road) { first } else { NO_PART })
    };
    ends.iter().enumerate().flat_map(of_link).collect()
}

/// By road: whether a layer can come back to its start from its end, if all turns are allowed.
pub fn leads_back(streets: &Streets, layer: Layer) -> Vec<bool> {
    let is_open = |road| streets.access(road, layer) != Access::No;
    let parts = parts_by_junctions(streets.junctions.len(), &link_ends(streets), is_open);
    parts.into_iter().map(|part| part != NO_PART).collect()
}

/// A link is large, and these are read many times.
fn link_ends(streets: &Streets) -> Vec<[JunctionId; 2]> {
    streets.links.iter().map(|link| link.ends).collect()
}

/// By road. `None` where no road leads back to itself, so that none is more of an island than another.
fn mainland(streets: &Streets, parts: &[u32]) -> Option<Vec<bool>> {
    let mut metres = vec![0.0; *parts.iter().filter(|part| **part != NO_PART).max()? as usize + 1];
    for (road, part) in streets.roads().zip(parts).filter(|(_, part)| **part != NO_PART) {
        // No trip can start or end on a ferry.
        let link = streets.link(road);
        metres[*part as usize] += if link.is_ferry { 0.0 } else { link.metres };
    }
    let enough = (metres.iter().copied().fold(0.0, f64::max) / 2.0).min(MAINLAND_METRES);
    Some(parts.iter().map(|part| *part != NO_PART && metres[*part as usize] >= enough).collect())
}
