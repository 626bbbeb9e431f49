//! The stops that some run calls at, numbered densely, with what a rider asks of each.

use super::skeleton::{SiteId, Skeleton};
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

impl Departure {
    #[inline]
    fn of(timetable: &Timetable, stops: &[StopId], call: CallId) -> Departure {
        let PatternCall { letter, least, last_departure, .. } = *timetable.call(call);
        Departure { call, letter, next_stop: stops[call.next().index()], least, last: last_departure }
    }
}

pub struct Stops {
    /// By stop.
    places: Vec<PlaceId>,
    sites: Vec<SiteId>,
    departures: Rows<Departure>,
    by_place: Vec<Option<StopId>>,
    by_call: Vec<StopId>,
}

impl Stops {
    pub fn new(graph: &Graph, skeleton: &Skeleton) -> Stops {
        let (timetable, mut places) = (&graph.timetable, Vec::new());
        let mut by_place = vec![None; graph.places.len()];
        let mut number = |place: PlaceId| {
            *by_place[place.index()].get_or_insert_with(|| {
                places.push(place);
                StopId::new(places.len() - 1)
            })
        };
        let by_call: Vec<StopId> = timetable.calls().map(|(_, call)| number(call.stop)).collect();
        let boardable = timetable.calls().filter(|(_, call)| call.can_board);
        let departures = boardable.map(|(id, _)| (by_call[id.index()].index(), Departure::of(timetable, &by_call, id)));
        let site = |place: &PlaceId| skeleton.site(graph.id(Node::Place(*place))).expect("every stop is a site");
        let (sites, departures) = (places.iter().map(site).collect(), Rows::group(places.len(), departures));
        Stops { places, sites, departures, by_place, by_call }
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
    pub fn site(&self, stop: StopId) -> SiteId {
        self.sites[stop.index()]
    }

    #[inline]
    pub fn at_node(&self, graph: &Graph, node: NodeId) -> Option<StopId> {
        let Node::Place(place) = graph.node(node) else { return None };
        *self.by_place.get(place.index())?
    }

    #[inline]
    pub fn of_call(&self, call: CallId) -> StopId {
        self.by_call[call.index()]
    }

    #[inline]
    pub fn departure(&self, timetable: &Timetable, call: CallId) -> Departure {
        Departure::of(timetable, &self.by_call, call)
    }

    #[inline]
    pub fn departures(&self, stop: StopId) -> &[Departure] {
        &self.departures[stop.index()]
    }
}
