//! Where a drive is bound.

use crate::base::{Letter, Time};
use crate::network::{Edge, EdgeId, Node, NodeId, RoadId};
use crate::search::costs::Cost;
use crate::search::labels::Way;
use crate::search::overlay::VertexId;
use crate::search::query::SearchError;
use crate::search::setup::{Context, Road};

/// A way into a lot.
#[derive(Clone, Copy)]
pub struct Parked {
    pub lot: NodeId,
    pub way: Way,
    pub predecessor: Predecessor,
}

/// A way with its edges, and which of the ways that it might have gone on from it did.
pub struct Traced {
    pub start: usize,
    pub way: Way,
    pub edges: Vec<EdgeId>,
}

#[derive(Clone, Copy)]
pub struct Predecessor {
    /// The label of the road that `edge` leaves, or [`Predecessor::FROM_THE_LOT`].
    pub parent: u32,
    pub edge: EdgeId,
    pub start: u16,
}

impl Predecessor {
    pub const FROM_THE_LOT: u32 = u32::MAX;
}

pub enum NextStep {
    GoOn,
    Done,
    /// The trip may outlast the part of the day for which the bounds hold.
    Widen,
    /// There are so many labels that closer bounds would pay.
    Refine,
}

pub trait Target {
    /// The least cost from a junction.
    fn to_go(&mut self, junction: VertexId) -> Option<Cost>;

    /// Says that the roads from a junction may soon be asked about.
    #[inline]
    fn expect(&self, _junction: VertexId) {}

    /// Whether a way at a junction can lead to nothing better than is known.
    fn rules_out(&mut self, way: Way, junction: VertexId) -> bool;

    /// The least cost of parking, and after it, along a road that starts at `tail`. `None` where none of its lots is
    /// wanted.
    fn bound_along(&mut self, road: &Road, tail: VertexId) -> Option<Cost>;

    /// The least cost after parking in one lot.
    fn bound_from(&mut self, lot: NodeId) -> Option<Cost>;

    /// `key` is the least that the way can come to. Gives a higher one, if the way should be put off until then.
    fn park(&mut self, parked: Parked, key: Cost) -> Result<Option<Cost>, SearchError>;

    /// No way is wanted that costs more.
    fn ceiling(&self) -> Cost;

    /// `key` is the least in the queue, if that is not empty.
    fn judge(&mut self, key: Option<Cost>) -> NextStep;

    /// The roads along which the drive must end, if they are few.
    fn last_roads(&self) -> Option<&[RoadId]>;
}

/// Waiting is allowed, so what cannot be passed from the start of the day can never be.
pub fn is_ever_open(context: Context<'_>, drive: &Edge) -> bool {
    context.query.view.arrival(drive, Letter::CAR, Time::ZERO, context.query.driver) != Time::NEVER
}

/// A drive from the start of a road into a lot.
pub struct LotDrive<'a> {
    pub road: RoadId,
    pub edge: &'a Edge,
}

/// The edges by which this trip can drive into a lot from the start of a road.
pub fn drives_into<'a>(context: Context<'a>, lot: NodeId) -> impl Iterator<Item = LotDrive<'a>> {
    let view = context.query.view;
    let graph = context.graph();
    let position = view.place_at(lot).and_then(|place| view.place(place).position);
    let roads = position.into_iter().flat_map(|at| at.link.roads());
    let own = roads.flat_map(move |road| {
        graph.edges[graph.id(Node::Road(road)).index()].iter().map(move |edge| LotDrive { road, edge })
    });
    let added = view
        .added_edges()
        .filter_map(move |added| Some(LotDrive { road: graph.road_at(added.from)?, edge: added.edge }));
    own.chain(added).filter(move |drive| drive.edge.to == lot && is_ever_open(context, drive.edge))
}
