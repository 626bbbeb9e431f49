//! The stops that some run calls at, numbered densely, with what a rider asks of each.
//!
//! A stop's own [exit](Graph::exit) counts as one more stop, from which nothing leaves.

use super::graph::{Overlay, VertexId};
use crate::base::{Duration, Letter, Rows, StopKind, Time, index_type};
use crate::network::{CallId, Graph, Node, NodeId, PatternCall, PlaceId, Timetable, View};

index_type!(StopId);

/// A call at which one can board.
#[derive(Clone, Copy)]
pub struct Departure {
    pub call: CallId,
    pub letter: Letter,
    pub bars_bicycles: bool,
    /// Where it goes next, and the least time that a run takes to get there.
    pub next_stop: StopId,
    pub least: Duration,
    /// When its last run leaves.
    pub last: Time,
}

/// A call of a pattern, as little of it as a rider needs.
#[derive(Clone, Copy)]
pub struct CompactCall {
    pub stop: StopId,
    /// Where one who alights is.
    pub exit: StopId,
    /// The least time that a run takes to the next.
    pub least: Duration,
    pub letter: Letter,
    pub can_board: bool,
    pub can_alight: bool,
    pub has_next: bool,
}

impl Departure {
    #[inline]
    fn of(timetable: &Timetable, compact_calls: &[CompactCall], call: CallId) -> Departure {
        let PatternCall { letter, bars_bicycles, least, last_departure, .. } = *timetable.call(call);
        Departure {
            call,
            letter,
            bars_bicycles,
            next_stop: compact_calls[call.next().index()].stop,
            least,
            last: last_departure,
        }
    }
}

/// A stop's first departure of the day, and its last.
#[derive(Clone, Copy)]
pub struct ServiceHours {
    pub first: Time,
    pub last: Time,
}

pub struct Stops {
    /// By stop.
    nodes: Vec<NodeId>,
    vertices: Vec<VertexId>,
    kinds: Vec<StopKind>,
    departures: Rows<Departure>,
    hours: Vec<ServiceHours>,
    /// Those where one can board, in the order of their first departures.
    by_first: Vec<StopId>,
    by_last: Vec<StopId>,
    /// By place: itself, and its own exit.
    by_place: Vec<[Option<StopId>; 2]>,
    /// By call.
    compact_calls: Vec<CompactCall>,
}

impl Stops {
    pub fn new(graph: &Graph, overlay: &Overlay) -> Stops {
        let timetable = &graph.timetable;
        let mut nodes = Vec::new();
        let mut by_place = vec![[None; 2]; graph.places.len()];
        let mut number = |place: PlaceId, node: Node| {
            *by_place[place.index()][usize::from(node != Node::Place(place))].get_or_insert_with(|| {
                nodes.push(graph.id(node));
                StopId::new(nodes.len() - 1)
            })
        };
        let compact_call = |(_, call): (CallId, &PatternCall)| {
            let PatternCall { stop, least, letter, can_board, can_alight, has_next, .. } = *call;
            let [stop, exit] = [Node::Place(stop), graph.exit(stop)].map(|node| number(stop, node));
            CompactCall { stop, exit, least, letter, can_board, can_alight, has_next }
        };
        let compact_calls: Vec<CompactCall> = timetable.calls().map(compact_call).collect();
        let boardable = timetable.calls().filter(|(_, call)| call.can_board);
        let departures = boardable
            .map(|(id, _)| (compact_calls[id.index()].stop.index(), Departure::of(timetable, &compact_calls, id)));
        let vertex = |node: &NodeId| overlay.vertex(*node).expect("every stop is a vertex");
        let vertices = nodes.iter().map(vertex).collect();
        let departures = Rows::group(nodes.len(), departures);
        let hours = |departures: &[Departure]| {
            let first = departures.iter().map(|departure| timetable.departures(departure.call).at(0)).min();
            let last = departures.iter().map(|departure| departure.last).max();
            ServiceHours { first: first.unwrap_or_default(), last: last.unwrap_or_default() }
        };
        let hours: Vec<ServiceHours> = departures.iter().map(hours).collect();
        let mut by_first: Vec<StopId> =
            (0..nodes.len()).filter(|stop| !departures[*stop].is_empty()).map(StopId::new).collect();
        let mut by_last = by_first.clone();
        by_first.sort_by_key(|stop| hours[stop.index()].first);
        by_last.sort_by_key(|stop| hours[stop.index()].last);
        let kind = |node: &NodeId| {
            View::plain(graph).place_at(*node).map(|place| timetable.stop_kind(place)).unwrap_or_default()
        };
        Stops {
            kinds: nodes.iter().map(kind).collect(),
            hours,
            by_first,
            by_last,
            nodes,
            vertices,
            departures,
            by_place,
            compact_calls,
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn all(&self) -> impl Iterator<Item = StopId> + use<> {
        (0..self.len()).map(StopId::new)
    }

    pub fn node(&self, stop: StopId) -> NodeId {
        self.nodes[stop.index()]
    }

    #[inline]
    pub fn kind(&self, stop: StopId) -> StopKind {
        self.kinds[stop.index()]
    }

    #[inline]
    pub fn vertex(&self, stop: StopId) -> VertexId {
        self.vertices[stop.index()]
    }

    #[inline]
    pub fn at_node(&self, graph: &Graph, node: NodeId) -> Option<StopId> {
        match graph.node(node) {
            Node::Place(place) => self.by_place.get(place.index())?[0],
            Node::Parked(place) => self.by_place.get(place.index())?[1],
            _ => None,
        }
    }

    #[inline]
    pub fn hours(&self, stop: StopId) -> ServiceHours {
        self.hours[stop.index()]
    }

    /// Those with a departure at this time or before.
    pub fn starting_by(&self, time: Time) -> &[StopId] {
        let stops = &self.by_first;
        &stops[..stops.partition_point(|stop| self.hours(*stop).first <= time)]
    }

    /// Those with a departure at this time or after.
    pub fn ending_after(&self, time: Time) -> &[StopId] {
        let stops = &self.by_last;
        &stops[stops.partition_point(|stop| self.hours(*stop).last < time)..]
    }

    /// By call.
    #[inline]
    pub fn compact_calls(&self) -> &[CompactCall] {
        &self.compact_calls
    }

    #[inline]
    pub fn exit_of_call(&self, call: CallId) -> StopId {
        self.compact_calls[call.index()].exit
    }

    #[inline]
    pub fn of_call(&self, call: CallId) -> StopId {
        self.compact_calls[call.index()].stop
    }

    #[inline]
    pub fn departure(&self, timetable: &Timetable, call: CallId) -> Departure {
        Departure::of(timetable, &self.compact_calls, call)
    }

    #[inline]
    pub fn departures(&self, stop: StopId) -> &[Departure] {
        &self.departures[stop.index()]
    }
}
