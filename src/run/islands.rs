//! The links and places that a mode cannot both reach and leave.

use std::collections::BTreeSet;

use crate::base::{Id, LetterSet};
use crate::network::{Access, Graph, JunctionId, Layer, LinkId, Node, PlaceId, PlaceKind, RoadId, Space, View};
use crate::search::MainComponent;

const IDS_SHOWN: usize = 10;

/// One line on what the network holds, and one for each kind of thing that is cut off for a mode.
pub fn describe_network(graph: &Graph) -> Vec<String> {
    let streets = &graph.streets;
    let (nodes, links) = (streets.own_junctions().len(), streets.own_links().len());
    let is_of_a_zone = |place| View::plain(graph).is_of_a_zone(place);
    let is_own_lot = |id: PlaceId| graph.places[id.index()].is_lot() && !is_of_a_zone(id);
    let is_zones_lot = |id: PlaceId| graph.places[id.index()].is_lot() && is_of_a_zone(id);
    let is_a = |kind| move |id: PlaceId| graph.places[id.index()].kind == kind;
    let lots = (0..graph.places.len()).filter(|place| is_own_lot(PlaceId::new(*place))).count();
    let stops = graph.places.iter().filter(|place| place.kind == PlaceKind::Stop).count();
    let runs: usize = graph.timetable.lines().iter().map(|line| line.runs.len()).sum();
    let mut lines = vec![format!("{nodes} nodes, {links} links, {lots} lots, {stops} stops, {runs} transit runs")];

    let has_only_kerbs = streets.space == Space::Globe || graph.beelines.is_some() || !graph.entrances.is_empty();
    for (layer, letters, activity) in
        [(Layer::Walk, "wxf", "walking"), (Layer::Bicycle, "i", "cycling"), (Layer::Street, "c", "driving")]
    {
        // Between facilities, nobody needs a network to walk on.
        if graph.beelines.is_some() && layer != Layer::Street {
            continue;
        }
        let islands = Islands { graph, layer, main_component: MainComponent::new(graph, LetterSet::of(letters)) };
        let mut note = |what, ids: Vec<&Id>| lines.extend(describe_island(activity, what, &ids));
        // On a plane a car can turn round in a lot, so there it is the lots that tell.
        if layer != Layer::Street || has_only_kerbs {
            note("links", islands.links());
        }
        match layer {
            Layer::Street => {
                note("lots", islands.places(is_own_lot, Node::Parked));
                note("zones", islands.places(is_zones_lot, Node::Parked));
            }
            Layer::Walk if links > 0 => note("stops", islands.places(is_a(PlaceKind::Stop), Node::Place)),
            _ => {}
        }
        if layer != Layer::Street && !has_only_kerbs {
            note("locations", islands.places(is_a(PlaceKind::Location), Node::Place));
        }
    }
    lines
}

fn describe_island(activity: &str, what: &str, ids: &[&Id]) -> Option<String> {
    let shown: Vec<String> =
        ids.iter().take(IDS_SHOWN).map(|id| id.to_string().replace(char::is_control, " ")).collect();
    let more = if ids.len() > IDS_SHOWN { ", ..." } else { "" };
    let count = ids.len();
    let shown = shown.join(", ");
    (count > 0).then(|| format!("island for {activity}: {count} {what} cut off from the main network: {shown}{more}"))
}

struct Islands<'a> {
    graph: &'a Graph,
    layer: Layer,
    main_component: MainComponent,
}

impl<'a> Islands<'a> {
    /// Whether one can get from `out` to the main network, and from there to `back`.
    fn is_joined(&self, out: Node, back: Node) -> bool {
        let view = View::plain(self.graph);
        self.main_component.can_be_reached_from(view, self.graph.id(out))
            && self.main_component.leads_to(view, self.graph.id(back))
    }

    fn links(&self) -> Vec<&'a Id> {
        let streets = &self.graph.streets;
        let stubs = &streets.links[streets.own_links().len()..][..streets.stubs.links];
        let in_zones: BTreeSet<JunctionId> = stubs.iter().flat_map(|stub| stub.ends).collect();
        let is_joined = |road: RoadId| match self.layer {
            // No other road leads into one that leaves a centroid. Its zone's lot tells.
            Layer::Street if [streets.tail(road), streets.head(road)].iter().any(|end| in_zones.contains(end)) => true,
            Layer::Street => self.is_joined(Node::Road(streets.twin(road).unwrap_or(road)), Node::Road(road)),
            _ => self.is_joined(Node::Junction(streets.head(road)), Node::Junction(streets.tail(road))),
        };
        let is_island = |link: &usize| {
            let roads = LinkId::new(*link).roads().into_iter();
            let is_open = |road: &RoadId| {
                streets.access(*road, self.layer) != Access::No
                    && !(streets.link(*road).is_ferry && self.layer == Layer::Walk)
            };
            let mut open = roads.filter(is_open).peekable();
            open.peek().is_some() && !open.any(is_joined)
        };
        (0..streets.own_links().len()).filter(is_island).map(|link| &streets.links[link].id).collect()
    }

    /// `arrival` gives the node at which the layer arrives at a place.
    fn places(&self, is_of_kind: impl Fn(PlaceId) -> bool, arrival: fn(PlaceId) -> Node) -> Vec<&'a Id> {
        let places = self.graph.places.iter().zip((0..).map(PlaceId::new));
        let cut_off = places.filter(|(_, id)| is_of_kind(*id) && !self.is_joined(self.graph.exit(*id), arrival(*id)));
        cut_off.map(|(place, _)| &place.id).collect()
    }
}
