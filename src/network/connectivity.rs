//! Which roads belong to a layer's main network, which lie behind private roads, and which are islands.

use super::streets::{Access, Layer, LinkId, RoadId, Streets};
use crate::base::{Rows, UnionFind, strong_components};

/// Roads that hang together and meet the main network only by private ones. It is named by one of its links.
pub type ZoneId = LinkId;

/// A strongly connected part is an island if it is shorter than this, and than half the longest part.
const MAINLAND_METRES: f64 = 100_000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Connectivity {
    /// The layer does not go there, or cannot get both there and back.
    Apart,
    Main,
    Zone(ZoneId),
}

/// The connectivity of each road in a layer, where `onward` lists the roads that can follow each.
pub fn classify_roads(
    streets: &Streets,
    access: impl Fn(RoadId) -> Access,
    onward: &Rows<RoadId>,
) -> Vec<Connectivity> {
    let access: Vec<Access> = streets.roads().map(access).collect();
    let at_least = |least| main_component(streets, onward, |road| access[road.index()] >= least);
    let main = at_least(Access::Yes);
    let reached = if access.contains(&Access::Private) { at_least(Access::Private) } else { main.clone() };
    let on_main = main_junctions(streets, |road| main[road.index()]);
    // Links and junctions are grouped together; a junction of the main network joins nothing.
    let mut zones = UnionFind::new(streets.links.len() + streets.junctions.len());
    for road in streets.roads().filter(|road| reached[road.index()] && !main[road.index()]) {
        for end in streets.link(road).ends.into_iter().filter(|end| !on_main[end.index()]) {
            zones.join(road.link().index(), streets.links.len() + end.index());
        }
    }
    let of_road = |road: RoadId| match (main[road.index()], reached[road.index()]) {
        (true, _) => Connectivity::Main,
        (false, true) => Connectivity::Zone(ZoneId::new(zones.find(road.link().index()))),
        (false, false) => Connectivity::Apart,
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

/// For each road, the roads of a layer that leave its end: all turns are allowed.
pub fn free_turns(streets: &Streets, layer: Layer) -> Rows<RoadId> {
    let leaving = streets.leaving(layer);
    let mut onward = Rows::default();
    for road in streets.roads() {
        onward.push_row(leaving[streets.head(road).index()].iter().copied());
    }
    onward
}

fn main_component(streets: &Streets, onward: &Rows<RoadId>, is_open: impl Fn(RoadId) -> bool) -> Vec<bool> {
    let open: Vec<bool> = streets.roads().map(is_open).collect();
    let component = strong_components(open.len(), |road| {
        let from_open = open[road];
        let open = &open;
        onward[road].iter().map(|next| next.index()).filter(move |next| from_open && open[*next])
    });
    let mut metres = vec![0.0; open.len()];
    let mut is_cycle = vec![false; open.len()];
    for road in streets.roads().filter(|road| open[road.index()]) {
        let part = component[road.index()];
        metres[part] += streets.link(road).metres;
        is_cycle[part] |= part != road.index() || onward[part].contains(&road);
    }
    // Where no road leads back to itself, none is more of an island than another.
    let Some(longest) = (0..open.len()).filter(|part| is_cycle[*part]).map(|part| metres[part]).reduce(f64::max) else {
        return open;
    };
    let enough = (longest / 2.0).min(MAINLAND_METRES);
    (0..open.len()).map(|road| is_cycle[component[road]] && metres[component[road]] >= enough).collect()
}
