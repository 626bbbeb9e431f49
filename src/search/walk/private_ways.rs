//! The ways that only one trip may take, and that the shared tables therefore lack.
//!
//! A trip opens the private roads around its ends, and its points may join stops that nothing else joins. Most trips
//! gain nothing by passing through either, and then this is empty.

use rustc_hash::FxHashMap;

use super::arcs::{FootArc, Head, Surface};
use super::foot_view::FootView;
use super::footways::Footways;
use crate::base::Duration;
use crate::network::{Graph, NodeId, ZoneId};
use crate::search::cch::Direction;
use crate::search::overlay::{Overlay, VertexId};

/// A point that is snapped to the very spot of more places than this is taken for a portal, which is only slower.
const PLACES_AT_ONE_SPOT: usize = 3;

#[derive(Default)]
struct Zone {
    /// Those next to its private edges.
    vertices: Vec<VertexId>,
    /// Those of them where a public way or a ride can begin or end.
    boundary: Vec<NodeId>,
}

pub struct PrivateZones(FxHashMap<ZoneId, Zone>);

/// A node's own vertex, or those around its cell.
fn vertices_near(overlay: &Overlay, node: NodeId) -> impl Iterator<Item = VertexId> {
    overlay.vertex(node).into_iter().chain(overlay.around_cell(node))
}

impl PrivateZones {
    pub fn new(graph: &Graph, overlay: &Overlay, footways: &Footways) -> PrivateZones {
        let mut zones: FxHashMap<ZoneId, Zone> = FxHashMap::default();
        let Some(snap_index) = &graph.snap_index else { return PrivateZones(zones) };
        for from in graph.foot_nodes() {
            for arc in footways.arcs(from, Direction::Forward).iter().filter(|arc| arc.is_private) {
                let road = graph.edges.items()[arc.edge.index()].part().map(|part| part.road);
                if let Some(zone) = road.and_then(|road| snap_index.zone(road, footways.layer())) {
                    let ends = [from, arc.to].into_iter().flat_map(|end| vertices_near(overlay, end));
                    zones.entry(zone).or_default().vertices.extend(ends);
                }
            }
        }
        let is_on_boundary = |node: &NodeId| {
            let mut arcs = Direction::BOTH.into_iter().flat_map(|direction| footways.arcs(*node, direction));
            arcs.any(|arc| !arc.is_private)
        };
        for Zone { vertices, boundary } in zones.values_mut() {
            vertices.sort_unstable();
            vertices.dedup();
            boundary
                .extend(vertices.iter().map(|vertex| overlay.vertex_nodes()[vertex.index()]).filter(is_on_boundary));
        }
        PrivateZones(zones)
    }
}

#[derive(Default)]
pub struct PrivateWays {
    /// The vertices at which the trip's own ways begin or end.
    pub vertices: Vec<VertexId>,
    /// Every way between two stops that is quicker than the public one passes one of these.
    pub portals: Vec<NodeId>,
}

impl PrivateWays {
    pub fn new(ways: &FootView<'_>, overlay: &Overlay, zones: &PrivateZones) -> PrivateWays {
        let mut private_ways = PrivateWays::default();
        let extension = ways.view.extension;
        for zone in extension.zones(ways.footways.layer()).filter_map(|zone| zones.0.get(&zone)) {
            private_ways.vertices.extend(&zone.vertices);
            // A way through a zone passes two of its boundary vertices.
            private_ways.portals.extend(zone.boundary.iter().skip(1));
        }
        for &point in extension.points() {
            let [exits, entries] = Direction::BOTH.map(|direction| attachments(ways, point, direction));
            let is_quicker = |entry: &Attachment, exit: &Attachment| {
                !leads_along_link(ways, [entry.node, exit.node], entry.time + exit.time, PLACES_AT_ONE_SPOT)
            };
            if entries.iter().any(|entry| exits.iter().any(|exit| is_quicker(entry, exit))) {
                private_ways.portals.push(point);
                private_ways
                    .vertices
                    .extend(entries.iter().chain(&exits).flat_map(|end| vertices_near(overlay, end.node)));
            }
        }
        private_ways.vertices.sort_unstable();
        private_ways.vertices.dedup();
        private_ways.portals.sort_unstable();
        private_ways.portals.dedup();
        private_ways
    }
}

/// Whether a few of the graph's own arcs lead from one node to another in time.
fn leads_along_link(ways: &FootView<'_>, [from, to]: [NodeId; 2], time: Duration, arcs: usize) -> bool {
    let is_usable = |arc: &&FootArc| matches!(arc.surface, Surface::Link(_)) && arc.time <= time && ways.may_take(arc);
    let mut onward = ways.footways.arcs(from, Direction::Forward).iter().filter(is_usable);
    from == to || (arcs > 0 && onward.any(|arc| leads_along_link(ways, [arc.to, to], time - arc.time, arcs - 1)))
}

#[derive(Clone, Copy)]
struct Attachment {
    node: NodeId,
    time: Duration,
}

/// The nodes of the graph that the extension's own arcs join a point to.
fn attachments(ways: &FootView<'_>, point: NodeId, direction: Direction) -> Vec<Attachment> {
    let mut reached = vec![Attachment { node: point, time: Duration::ZERO }];
    let mut done = 0;
    let is_added = |node: NodeId| node.index() >= ways.view.graph.node_count();
    while let Some(&Attachment { node, time }) = reached.get(done) {
        done += 1;
        for arc in ways.added(node, direction).filter(|arc| is_added(node) && ways.may_take(arc)) {
            let time = time + arc.time;
            let is_new =
                arc.head == Head::Stop || !reached.iter().any(|known| known.node == arc.to && known.time <= time);
            if is_new {
                reached.push(Attachment { node: arc.to, time });
            }
        }
    }
    reached.retain(|end| !is_added(end.node));
    reached
}
