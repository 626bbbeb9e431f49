//! A matrix's zones, and the edges that only their own trips have.
//!
//! Those are the edges that join a point to the graph, and the private or local roads that it opens. A search from an
//! origin takes the origin's. A destination's mostly just end a trip. Where they can also lead back to the shared
//! streets, and do better than those, the destination has a *short cut*.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::explore::Explorer;
use super::streets::{State, Streets, is_street};
use super::stretch::{Stretch, Weight};
use crate::base::Time;
use crate::network::{Edge, Extension, Layer, LinkId, NodeId, Spot, View, ZoneId};
use crate::search::labels::TimedCost;
use crate::search::overlay::InEdge;
use crate::search::query::Query;
use crate::search::stages::StageId;

/// A way that the shared streets do not match within so many states counts as a short cut.
const MAX_STATES: usize = 400;

/// Where trips start and end.
pub struct Zone {
    pub spot: Spot,
    /// With that spot alone, and the nodes there at which trips start and end. Those are mostly one.
    pub extension: Extension,
    pub node: NodeId,
    pub arrival: NodeId,
    /// The lot where its travellers' cars stand.
    pub car: Option<NodeId>,
}

#[derive(Clone, Copy)]
pub struct OwnEdge {
    pub from: NodeId,
    pub edge: Edge,
}

/// A zone with its own edges.
pub struct Site<'a> {
    pub zone: &'a Zone,
    /// In the order of the nodes that they leave.
    pub edges: Vec<OwnEdge>,
    /// Those of them that are the graph's.
    pub opened: Vec<OwnEdge>,
    /// The zones that have an edge on one link with it, itself among them, or one from its car. A trip between two has edges that
    /// neither has alone.
    pub neighbours: Vec<u32>,
}

/// A way by a zone's own edges from one shared state to another, which the shared streets may not match.
#[derive(Clone, Copy)]
pub struct ShortCut {
    pub from: State,
    pub to: State,
    /// Its live drives are at their least.
    pub stretch: Stretch,
}

/// The graph's edges that only some trips may take.
#[derive(Default)]
struct Restricted {
    private: FxHashMap<(usize, ZoneId), Vec<OwnEdge>>,
    local: Vec<OwnEdge>,
}

impl Restricted {
    fn new(streets: &Streets<'_>) -> Restricted {
        let graph = streets.graph;
        let plain = streets.plain();
        let mut restricted = Restricted::default();
        for from in graph.nodes() {
            for &edge in
                graph.edges[from.index()].iter().filter(|edge| (edge.private | edge.has_hours) && streets.uses(edge))
            {
                let is_open_to_all = || {
                    let stretch = streets.stretch(&plain, from, &edge, edge.letter);
                    !(streets.is_live && edge.is_drive()) && stretch.is_some_and(|stretch| !stretch.may_be_closed)
                };
                if let Some(zone) = graph.zone_of(&edge).filter(|_| edge.private) {
                    restricted.private.entry((edge.layer() as usize, zone)).or_default().push(OwnEdge { from, edge });
                }
                // One end of a trip may open a private road, and the other be local to it.
                if graph.is_ever_local(&edge) && !is_open_to_all() {
                    restricted.local.push(OwnEdge { from, edge });
                }
            }
        }
        restricted
    }

    fn opened_by(&self, streets: &Streets<'_>, zone: &Zone) -> Vec<OwnEdge> {
        let view = View::new(streets.graph, &zone.extension);
        let mut edges: Vec<OwnEdge> = Vec::new();
        for layer in Layer::ALL {
            let mut open: Vec<ZoneId> = zone.extension.zones(layer).collect();
            open.dedup();
            edges.extend(open.into_iter().filter_map(|zone| self.private.get(&(layer as usize, zone))).flatten());
        }
        if !streets.is_shared(zone.node) {
            let is_listed = |edge: &Edge| edge.private && view.is_open(edge);
            edges.extend(self.local.iter().filter(|own| view.is_local_to(&own.edge) && !is_listed(&own.edge)));
        }
        edges.sort_by_key(|own| own.from);
        edges
    }
}

/// Those that the language can use, in the order of the nodes that they leave.
pub fn added_edges(streets: &Streets<'_>, extension: &Extension) -> Vec<OwnEdge> {
    let added = View::new(streets.graph, extension).added_edges().filter(|added| streets.uses(added.edge));
    let mut edges: Vec<OwnEdge> = added.map(|added| OwnEdge { from: added.from, edge: *added.edge }).collect();
    edges.sort_by_key(|own| own.from);
    edges
}

pub fn sites<'a>(streets: &mut Streets<'_>, zones: &'a [Zone]) -> Vec<Site<'a>> {
    streets.admit_origins(zones.iter().map(|zone| zone.node));
    let restricted = Restricted::new(streets);
    let site = |zone: &'a Zone| {
        let opened = restricted.opened_by(streets, zone);
        let mut edges = [added_edges(streets, &zone.extension), opened.clone()].concat();
        edges.sort_by_key(|own| own.from);
        Site { zone, edges, opened, neighbours: Vec::new() }
    };
    let mut sites: Vec<Site<'a>> = zones.par_iter().map(site).collect();
    let links = |site: &Site<'_>| {
        let mut links: Vec<LinkId> = site.edges.iter().filter_map(|own| Some(own.edge.part()?.road.link())).collect();
        links.sort_unstable();
        links.dedup();
        links
    };
    let mut on_link = FxHashMap::<LinkId, Vec<u32>>::default();
    let mut driven_from = FxHashMap::<NodeId, Vec<u32>>::default();
    for (site, index) in sites.iter().zip(0..) {
        site.edges.iter().for_each(|own| streets.admit(&own.edge));
        links(site).into_iter().for_each(|link| on_link.entry(link).or_default().push(index));
        for own in site.edges.iter().filter(|own| own.edge.is_drive() && streets.is_shared(own.from)) {
            driven_from.entry(own.from).or_default().push(index);
        }
    }
    for site in &mut sites {
        let from_car = site.zone.car.and_then(|car| driven_from.get(&car));
        let mut lists: Vec<&Vec<u32>> =
            links(site).iter().filter_map(|link| on_link.get(link)).chain(from_car).collect();
        lists.dedup();
        site.neighbours = lists.into_iter().flatten().copied().collect();
        site.neighbours.sort_unstable();
        site.neighbours.dedup();
    }
    sites
}

/// `edges` are in the order of the nodes that they leave.
pub fn leaving(edges: &[OwnEdge], node: NodeId) -> impl Iterator<Item = &Edge> {
    let rest = &edges[edges.partition_point(|own| own.from < node)..];
    rest.iter().take_while(move |own| own.from == node).map(|own| &own.edge)
}

impl<'a> Site<'a> {
    pub fn query(&self, streets: &Streets<'a>) -> Query<'a> {
        let Zone { extension, node, car, .. } = self.zone;
        Query { from: *node, car: *car, ..streets.query(View::new(streets.graph, extension)) }
    }

    pub fn leaving(&self, node: NodeId) -> impl Iterator<Item = &Edge> {
        leaving(&self.edges, node)
    }

    /// The states from which one of its edges can be taken by one who has come by a shared edge, or starts there.
    pub fn entries(&self, streets: &Streets<'a>) -> Vec<State> {
        let (plain, own) = (streets.plain(), self.query(streets));
        let is_own = |&InEdge { from, edge }: &InEdge| {
            let edge = plain.view.edge(edge);
            let is_open = |query| streets.stretch(query, from, edge, edge.letter).is_some();
            (edge.private | edge.has_hours) && is_open(&own) && !is_open(&plain)
        };
        let has_restricted = self.edges.iter().any(|own| own.edge.private | own.edge.has_hours);
        // A trip may also start at a place.
        let is_inside = |node| {
            has_restricted
                && plain.view.place_at(node).is_none()
                && !streets.incoming(node).is_empty()
                && streets.incoming(node).iter().all(is_own)
        };
        let mut entries = Vec::new();
        for same in self
            .edges
            .chunk_by(|a, b| a.from == b.from)
            .filter(|same| streets.is_shared(same[0].from) && !is_inside(same[0].from))
        {
            let from = same[0].from;
            let leads_on = |stage: &StageId| same.iter().any(|own| streets.after(*stage, &own.edge).is_some());
            entries.extend(
                streets.stages().filter(leads_on).map(|stage| (from, stage)).filter(|state| streets.can_hold(*state)),
            );
        }
        entries.sort_unstable();
        entries
    }

    /// A trip `to_it` does not go on from where it could end.
    pub fn short_cuts<W: Weight>(&self, streets: &Streets<'a>, to_it: bool, weigh: fn(&Stretch) -> W) -> Vec<ShortCut> {
        let from_entry = |from| {
            let exits = unmatched(streets, from, self.exits(streets, from, to_it, weigh), weigh);
            exits.into_iter().map(move |(to, stretch)| ShortCut { from, to, stretch })
        };
        self.entries(streets).into_iter().flat_map(from_entry).collect()
    }

    /// The states that its edges lead to from an entry, where a shared edge goes on.
    fn exits<W: Weight>(
        &self,
        streets: &Streets<'a>,
        entry: State,
        to_it: bool,
        weigh: fn(&Stretch) -> W,
    ) -> FxHashMap<State, (W, Stretch)> {
        let query = self.query(streets);
        let mut explorer = Explorer::from([entry], weigh);
        let mut exits = FxHashMap::default();
        while let Some((state @ (node, stage), weight, way)) = explorer.settle() {
            if to_it && node == self.zone.arrival && streets.accepts(stage) {
                continue;
            }
            if streets.outgoing(node).iter().any(|edge| !edge.private && streets.after(stage, edge).is_some()) {
                exits.insert(state, (weight, way));
            }
            for edge in self.leaving(node) {
                if let Some(next) = streets.after(stage, edge)
                    && let Some(stretch) = streets.stretch(&query, node, edge, next.letter_of(edge))
                {
                    explorer.offer((edge.to, next), way + stretch);
                }
            }
        }
        exits
    }
}

/// Those of some exits to which the shared streets have no way from an entry that is as good in every respect.
fn unmatched<W: Weight>(
    streets: &Streets<'_>,
    entry: State,
    mut exits: FxHashMap<State, (W, Stretch)>,
    weigh: fn(&Stretch) -> W,
) -> Vec<(State, Stretch)> {
    let query = streets.plain();
    let mut better = Vec::new();
    let mut explorer = Explorer::from([entry], weigh);
    for _ in 0..MAX_STATES {
        let Some((state @ (node, stage), weight, way)) = explorer.settle().filter(|_| !exits.is_empty()) else { break };
        // Where waiting has a price, to be there sooner is not by itself as good.
        let earliness = streets.program.objective.dominance.earliness(stage, Time::NEVER);
        let timed = |way: &Stretch| TimedCost { cost: way.cost, time: Time::ZERO + way.time };
        let pays = |own: &Stretch| {
            !streets.program.objective.weighs_only_time && !earliness.dominates(timed(&way), timed(own))
        };
        let is_better = |(own, by): &(W, Stretch)| {
            *own < weight
                || by.walked < way.walked
                || by.cycled < way.cycled
                || by.time < way.time
                || by.cost < way.cost
                || pays(by)
        };
        better.extend(exits.remove(&state).filter(is_better).map(|(_, own)| (state, own)));
        let is_fixed = |edge: &&Edge| is_street(edge) && !(streets.is_live && edge.is_drive());
        for edge in streets.outgoing(node).iter().filter(is_fixed) {
            if let Some(next) = streets.after(stage, edge)
                && let Some(stretch) = streets.stretch(&query, node, edge, next.letter_of(edge))
            {
                explorer.offer((edge.to, next), way + stretch);
            }
        }
    }
    better.extend(exits.into_iter().map(|(state, (_, own))| (state, own)));
    better
}
