//! The stops that some run calls at, numbered densely, with what a rider asks of each.

use super::graph::{Overlay, VertexId};
use crate::base::{Duration, Letter, Rows, Time, index_type};
use crate::network::{CallId, Graph, Node, NodeId, PatternCall, PlaceId, Timetable};

index_type!(StopId);

/// A call at which one can board.
#[derive(Clone, Copy)]
pub struct Departure {
    pub call: CallId,
    pub letter: Letter,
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
        let PatternCall { letter, least, last_departure, .. } = *timetable.call(call);
        Departure { call, letter, next_stop: compact_calls[call.next().index()].stop, least, last: last_departure }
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
    places: Vec<PlaceId>,
    vertices: Vec<VertexId>,
    departures: Rows<Departure>,
    hours: Vec<ServiceHours>,
    /// Those where one can board, in the order of their first departures.
    by_first: Vec<StopId>,
    by_last: Vec<StopId>,
    by_place: Vec<Option<StopId>>,
    /// By call.
    compact_calls: Vec<CompactCall>,
}

impl Stops {
    pub fn new(graph: &Graph, overlay: &Overlay) -> Stops {
        let timetable = &graph.timetable;
        let mut places = Vec::new();
        let mut by_place = vec![None; graph.places.len()];
        let mut number = |place: PlaceId| {
            *by_place[place.index()].get_or_insert_with(|| {
                places.push(place);
                StopId::new(places.len() - 1)
            })
        };
        let compact_call = |(_, call): (CallId, &PatternCall)| {
            let PatternCall { least, letter, can_board, can_alight, has_next, .. } = *call;
            CompactCall { stop: number(call.stop), least, letter, can_board, can_alight, has_next }
        };
        let compact_calls: Vec<CompactCall> = timetable.calls().map(compact_call).collect();
        let boardable = timetable.calls().filter(|(_, call)| call.can_board);
        let departures = boardable
            .map(|(id, _)| (compact_calls[id.index()].stop.index(), Departure::of(timetable, &compact_calls, id)));
        let vertex = |place: &PlaceId| overlay.vertex(graph.id(Node::Place(*place))).expect("every stop is a vertex");
        let vertices = places.iter().map(vertex).collect();
        let departures = Rows::group(places.len(), departures);
        let hours = |departures: &[Departure]| {
            let first = departures.iter().map(|departure| timetable.departures(departure.call).at(0)).min();
            let last = departures.iter().map(|departure| departure.last).max();
            ServiceHours { first: first.unwrap_or_default(), last: last.unwrap_or_default() }
        };
        let hours: Vec<ServiceHours> = departures.iter().map(hours).collect();
        let mut by_first: Vec<StopId> =
            (0..places.len()).filter(|stop| !departures[*stop].is_empty()).map(StopId::new).collect();
        let mut by_last = by_first.clone();
        by_first.sort_by_key(|stop| hours[stop.index()].first);
        by_last.sort_by_key(|stop| hours[stop.index()].last);
        Stops { hours, by_first, by_last, places, vertices, departures, by_place, compact_calls }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn all(&self) -> impl Iterator<Item = StopId> + use<> {
        (0..self.len()).map(StopId::new)
    }

    pub fn place(&self, stop: StopId) -> PlaceId {
        self.places[stop.index()]
    }

    pub fn node(&self, graph: &Graph, stop: StopId) -> NodeId {
        graph.id(Node::Place(self.places[stop.index()]))
    }

    #[inline]
    pub fn vertex(&self, stop: StopId) -> VertexId {
        self.vertices[stop.index()]
    }

    #[inline]
    pub fn at_node(&self, graph: &Graph, node: NodeId) -> Option<StopId> {
        let Node::Place(place) = graph.node(node) else { return None };
        *self.by_place.get(place.index())?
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
