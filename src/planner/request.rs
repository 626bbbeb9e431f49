//! One trip as it is asked for.

use super::demand::Endpoint;
use super::problem::Problem;
use super::recall::TripSearches;
use crate::base::Time;
use crate::network::{Driver, NodeId, PlaceId, Point};
use crate::search::Query;

/// Where a car stands.
#[derive(Clone, Debug, PartialEq)]
pub enum Parked {
    In(PlaceId),
    /// In the lot of a location, or at the kerb nearest to a point.
    Beside(Endpoint),
}

pub struct Request<'a> {
    pub from: &'a Endpoint,
    pub to: &'a Endpoint,
    pub depart: Time,
    pub deadline: Time,
    /// Whether the trip is to leave as late as its deadline allows, whatever `depart` says.
    pub arrives_by: bool,
    /// Where the traveller's car stands, or why they have none.
    pub car: Result<Parked, Problem>,
    pub driver: Driver,
    /// Where its searches are remembered.
    pub searches: Option<&'a TripSearches<'a>>,
}

/// An endpoint in the graph, and the lot beside it.
#[derive(Clone, Copy)]
pub struct End {
    /// Where trips from it start, and where those to it end.
    pub node: NodeId,
    pub arrival: NodeId,
    pub lot: Option<PlaceId>,
    /// By layer: the point, where it lies among streets and none of that layer is within reach.
    pub out_of_reach: [Option<Point>; 3],
}

impl End {
    pub fn at(node: NodeId, lot: Option<PlaceId>) -> End {
        End { node, arrival: node, lot, out_of_reach: [None; 3] }
    }
}

/// A trip that failed.
pub struct FailedTrip<'a> {
    pub request: &'a Request<'a>,
    pub query: &'a Query<'a>,
    pub ends: [End; 2],
}
