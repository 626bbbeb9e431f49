//! The graph, and the time that each of its edges takes.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::beelines::Beelines;
use super::conditions::Delays;
use super::connectivity::ZoneId;
use super::description::Pace;
use super::driver::Driver;
use super::edge::{Edge, EdgeKind, Node, NodeId, Part};
use super::function::Function;
use super::geometry::Point;
use super::layers::Layers;
use super::places::{LotPrice, Place, PlaceId};
use super::snap_index::SnapIndex;
use super::stop_index::StopIndex;
use super::streets::{Layer, Link, RoadId, Streets};
use super::timetable::Timetable;
use super::tolls::Tolls;
use super::traffic::Traffic;
use crate::base::{Duration, Lazy, Letter, LetterSet, Rows, StopKind, Time, Window};

#[derive(Debug)]
pub struct Graph {
    pub streets: Streets,
    pub places: Vec<Place>,
    pub timetable: Timetable,
    pub traffic: Traffic,
    pub tolls: Tolls,
    pub snap_index: Option<SnapIndex>,
    pub beelines: Option<Beelines>,
    /// As [`Description::entrances`](super::Description::entrances).
    pub entrances: FxHashMap<PlaceId, PlaceId>,
    /// By node. A road's turns come before its lots, and a stop's boardings last.
    pub edges: Rows<Edge>,
    /// The letters that a path can spell.
    pub letters: LetterSet,
    /// The moment from which every edge is FIFO.
    pub fifo_from: Time,
    /// Whether any process link or lot costs money.
    pub(super) has_fees: bool,
    /// By place, as far as it goes.
    pub(super) lot_prices: Vec<LotPrice>,
    pub(super) stop_index: Lazy<StopIndex>,
    pub(super) layers: Layers,
    /// By road, at any time of day.
    pub(super) least_drive: Vec<Duration>,
    pub(super) functions: Vec<Function>,
}

impl Graph {
    pub fn node_count(&self) -> usize {
        self.layers.numbering.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (0..self.node_count()).map(NodeId::new)
    }

    #[inline]
    pub fn id(&self, node: Node) -> NodeId {
        self.layers.numbering.id(node)
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> Node {
        self.layers.numbering.node(id)
    }

    #[inline]
    pub fn road_at(&self, id: NodeId) -> Option<RoadId> {
        if let Node::Road(road) = self.node(id) { Some(road) } else { None }
    }

    /// The edges from the start of a road round each turn at its end.
    pub fn turns(&self, road: RoadId) -> &[Edge] {
        let edges = &self.edges[self.id(Node::Road(road)).index()];
        &edges[..edges.partition_point(|edge| self.road_at(edge.to).is_some())]
    }

    /// The junctions and places, which are all that a walk passes. They come first.
    pub fn foot_nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone + use<> {
        (0..self.layers.numbering.foot_nodes()).map(NodeId::new)
    }

    /// Whether anything costs money.
    pub fn has_prices(&self) -> bool {
        self.has_fees || self.timetable.has_fares() || !self.tolls.is_empty()
    }

    #[inline]
    pub fn lot_price(&self, lot: PlaceId) -> LotPrice {
        self.lot_prices.get(lot.index()).copied().unwrap_or_default()
    }

    /// The node from which one walks on from a place.
    pub fn exit(&self, place: PlaceId) -> Node {
        if self.timetable.has_own_exit(place) { Node::Parked(place) } else { Node::Place(place) }
    }

    /// Whether a stop of a wanted kind lies less than so far from a point, east and north added up.
    pub fn has_stop_near(&self, point: Point, metres: f64, is_wanted: impl Fn(StopKind) -> bool) -> bool {
        let index = self.stop_index.get_or_init(|| StopIndex::new(&self.places));
        index.near(self.streets.space, point, metres).any(|stop| is_wanted(self.timetable.stop_kind(stop)))
    }

    /// Whether any way or turn is closed at certain hours.
    pub fn has_hours(&self) -> bool {
        !self.layers.hours.is_empty()
    }

    /// The moments at which a way or a turn for any of these letters closes or opens, in order.
    pub fn changes_of_hours(&self, letters: LetterSet) -> Vec<Time> {
        let users = [
            (Layer::Walk, LetterSet::WALK),
            (Layer::Bicycle, Letter::BICYCLE.into()),
            (Layer::Street, LetterSet::STREET),
        ];
        let layers = users.into_iter().filter(|(_, users)| letters.meets(*users)).map(|(layer, _)| layer);
        self.layers.hours.changes(&layers.collect::<Vec<_>>())
    }

    /// Whether an edge is at times open only to local trips.
    pub fn is_ever_local(&self, edge: &Edge) -> bool {
        let is_local = |part: Part| self.layers.hours.is_ever_local(&self.streets, part.road, edge.layer());
        edge.has_hours && edge.part().is_some_and(is_local)
    }

    /// The zone whose trips may take an edge, if it is private.
    pub fn zone_of(&self, edge: &Edge) -> Option<ZoneId> {
        self.snap_index.as_ref()?.zone(self.streets.original(edge.part()?.road), edge.layer())
    }

    /// Says whether each road's [least time](Graph::least_time) is what it was, so that bounds for the whole day hold
    /// on.
    pub fn set_delays(&mut self, delays: &Delays) -> bool {
        self.traffic.set_delays(&self.streets, delays);
        let roads = (0..self.least_drive.len()).into_par_iter().map(RoadId::new);
        let least: Vec<Duration> = roads.map(|road| self.traffic.least_ever(&self.streets, road)).collect();
        std::mem::replace(&mut self.least_drive, least) == self.least_drive
    }

    /// No vehicle that enters a road within `window` gets through it in less.
    pub fn least_on(&self, road: RoadId, window: Window) -> Duration {
        if window == Window::ALWAYS { self.least_drive[road.index()] } else { self.traffic.least(road, window) }
    }

    pub fn pace(&self) -> Pace {
        self.layers.pace
    }

    /// In a plain arc file there are no vehicles or timetables: letters are only letters.
    pub fn is_plain(&self) -> bool {
        !self.functions.is_empty()
    }

    /// The lot where a car stands for someone at `place`: the one with the quickest process link from there.
    pub fn lot_of(&self, place: PlaceId) -> Option<PlaceId> {
        let lots = self.edges[self.id(Node::Place(place)).index()].iter().filter_map(|edge| {
            match (edge.kind, self.node(edge.to)) {
                (EdgeKind::Connector { time, .. }, Node::Place(lot)) if self.places[lot.index()].is_lot() => {
                    Some((time, lot))
                }
                _ => None,
            }
        });
        lots.min().map(|(_, lot)| lot)
    }

    /// When one who reaches an edge at `entry` can be at its end. `NEVER` where it cannot be taken.
    #[inline]
    pub fn arrival(&self, edge: &Edge, entry: Time, driver: Driver) -> Time {
        match edge.kind {
            EdgeKind::Foot { time, .. }
            | EdgeKind::Connector { time, .. }
            | EdgeKind::Board { time, .. }
            | EdgeKind::Alight { time, .. } => entry + time,
            EdgeKind::Drive { part, turn } => self.traffic.arrival(part, turn, entry, driver),
            EdgeKind::Ride { call, boarding: true } if !driver.may_board(self.timetable.call(call).bars_bicycles) => {
                Time::NEVER
            }
            EdgeKind::Ride { call, .. } => {
                let run = self.timetable.first_run(call, entry);
                self.timetable.arrivals(call.next()).get(run).unwrap_or(Time::NEVER)
            }
            EdgeKind::Function { index } => self.functions[index as usize].arrival(entry).unwrap_or(Time::NEVER),
        }
    }

    /// Nobody takes less for an edge, at any time of day.
    #[inline]
    pub fn least_time(&self, edge: &Edge) -> Duration {
        match edge.kind {
            EdgeKind::Foot { time, .. }
            | EdgeKind::Connector { time, .. }
            | EdgeKind::Board { time, .. }
            | EdgeKind::Alight { time, .. } => time,
            // What a turn saves is not shared out by length.
            EdgeKind::Drive { part, turn } if part.from > 0.0 && self.traffic.can_save_time(turn) => Duration::ZERO,
            EdgeKind::Drive { part, .. } => {
                let not_reached = if part.to < 1.0 { self.traffic.signal_delay(part.road) } else { Duration::ZERO };
                let least = self.least_drive[part.road.index()] - not_reached;
                Duration::from_ticks((f64::from(least.ticks()) * part.share()) as u32)
            }
            EdgeKind::Ride { call, .. } => self.timetable.call(call).least,
            EdgeKind::Function { index } => self.functions[index as usize].least_time(),
        }
    }

    /// The length of a walk or a bicycle ride, as the time that it takes at that mode's pace. So measured, the quickest
    /// way along links is also the shortest, to the last tick.
    #[inline]
    pub fn paced_length(&self, edge: &Edge) -> Duration {
        match edge.kind {
            EdgeKind::Foot { part, time } if edge.letter == Letter::BICYCLE => match self.streets.link(part.road) {
                Link { is_ferry: true, .. } => Duration::ZERO,
                Link { is_pushed, metres, .. } if is_pushed[part.road.direction()] => {
                    Duration::from_fractional_seconds(metres * part.share() / self.pace().bicycle)
                }
                _ => time,
            },
            EdgeKind::Foot { time, .. } | EdgeKind::Connector { time, is_passage: true, .. } => time,
            EdgeKind::Connector { time, metres, .. } => {
                let length = Duration::from_fractional_seconds(f64::from(metres) / self.pace().speed(edge.letter));
                // Its metres are kept less precisely than its time was worked out.
                if length.ticks().abs_diff(time.ticks()) <= 1 { time } else { length }
            }
            _ => Duration::ZERO,
        }
    }

    pub fn metres(&self, edge: &Edge) -> f64 {
        match edge.kind {
            EdgeKind::Foot { part, .. } | EdgeKind::Drive { part, .. } => {
                self.streets.link(part.road).metres * part.share()
            }
            EdgeKind::Connector { metres, .. } => metres.into(),
            EdgeKind::Ride { call, .. } => self.timetable.call(call).metres.into(),
            EdgeKind::Board { .. } | EdgeKind::Alight { .. } | EdgeKind::Function { .. } => 0.0,
        }
    }
}
