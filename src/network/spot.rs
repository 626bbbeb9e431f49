//! Where a trip ends, ready to be added to any extension.

use super::beelines::Facility;
use super::edge::{Node, NodeId};
use super::extension::Extension;
use super::facilities::{FacilityWays, Means};
use super::graph::Graph;
use super::places::Station;
use super::snap_index::SnappedPoint;
use crate::base::Id;

#[derive(Clone, Debug)]
pub enum Spot {
    /// Of the graph.
    Node(NodeId),
    Point(SnappedPoint),
    Station(Station),
    /// Only on a network that has them.
    Facility(Facility, Means),
}

impl Spot {
    pub fn attach(&self, graph: &Graph, extension: &mut Extension) -> NodeId {
        let place = match self {
            Spot::Node(node) => return *node,
            Spot::Point(snapped) => extension.attach(graph, snapped, &Id::Number(0)).location,
            Spot::Station(station) => extension.attach_station(graph, station),
            Spot::Facility(facility, means) => {
                FacilityWays::new(graph, *means, extension).expect("the network has facilities").reach(*facility)
            }
        };
        graph.id(Node::Place(place))
    }
}
