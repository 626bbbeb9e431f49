//! From a description to the layered graph.

use rayon::prelude::*;

use super::description::Description;
use super::edge::{Edge, EdgeKind, Node, NodeId, Part};
use super::function::Function;
use super::graph::Graph;
use super::hours::Hours;
use super::layers::{self, Exit, Layers, LotEntrance, Numbering, OnLink};
use super::manoeuvres::restrict_manoeuvres;
use super::places::{Connector, Place, PlaceId, PlaceKind};
use super::restricted::bar_through_traffic;
use super::streets::{Access, Layer, RoadId, Streets, Turn};
use super::timetable::{CallId, Timetable};
use super::tolls::Tolls;
use super::traffic::{Traffic, TurnConditions};
use crate::base::{Lazy, Letter, LetterSet, Rows, Time};

/// An arc of a plain arc file.
pub struct PlainArc {
    pub from: NodeId,
    pub to: NodeId,
    pub letter: Letter,
    pub function: Function,
}

impl Graph {
    pub fn build(description: Description) -> Graph {
        let Description {
            mut streets,
            places,
            connectors,
            turns,
            restricted,
            manoeuvres,
            hours,
            conditions,
            tolls,
            lot_prices,
            transit,
            pace,
            snap_index,
            beelines,
            entrances,
        } = description;
        let ((mut traffic, turn_conditions), timetable) =
            rayon::join(|| Traffic::new(&streets, conditions), || Timetable::new(transit, &places, streets.space));
        let exits = exits(&streets, turns, &mut traffic, turn_conditions);
        let mut hours = Hours::new(hours);
        let turns = if manoeuvres.is_empty() {
            bar_through_traffic(restricted, &mut streets, &mut traffic, exits)
        } else {
            restrict_manoeuvres(&manoeuvres, &mut streets, &mut traffic, &mut hours, exits)
        };
        let numbering = Numbering::new(&streets, places.len(), timetable.calls().count());
        let layers = Layers { numbering, pace, hours, ..along_links(&streets, &places, &mut traffic) };
        let (edges, least_drive) = rayon::join(
            || Builder::new(&streets, &places, &connectors, &layers, &turns, &timetable).edges(),
            || {
                traffic.tabulate();
                streets.roads().map(|road| traffic.least_ever(&streets, road)).collect()
            },
        );
        let mut letters: LetterSet = edges.items().iter().map(|edge| edge.letter).collect();
        // An extension can add a walk or a drive even where the graph has none of its own.
        letters |= Letter::WALK.into();
        if streets.roads().any(|road| streets.access(road, Layer::Street) != Access::No) {
            letters |= LetterSet::STREET;
        }
        if beelines.as_ref().is_some_and(|beelines| beelines.rules.bicycle.is_some()) {
            letters |= Letter::BICYCLE.into();
        }
        let functions = Vec::new();
        Graph {
            tolls: Tolls::new(&streets, &tolls),
            stop_index: Lazy::default(),
            streets,
            places,
            layers,
            edges,
            traffic,
            snap_index,
            beelines,
            entrances,
            least_drive,
            timetable,
            functions,
            has_fees: connectors.iter().any(|connector| connector.cents > 0)
                || lot_prices.iter().any(|price| price.hourly > 0),
            lot_prices,
            letters,
            fifo_from: Time::ZERO,
        }
    }

    /// The graph of a plain arc file. Its nodes are the junctions of `streets`, which has no links.
    pub fn from_arcs(streets: Streets, arcs: Vec<PlainArc>) -> Graph {
        let mut graph = Graph::build(Description { streets, ..Description::default() });
        let edge = |(arc, index): (&PlainArc, u32)| {
            (arc.from.index(), Edge::new(arc.to, arc.letter, EdgeKind::Function { index }))
        };
        graph.edges = Rows::group(graph.node_count(), arcs.iter().zip(0..).map(edge));
        graph.letters = arcs.iter().map(|arc| arc.letter).collect();
        graph.functions = arcs.into_iter().map(|arc| arc.function).collect();
        graph.fifo_from = graph.functions.iter().map(Function::fifo_from).max().unwrap_or_default();
        graph
    }
}

/// By road.
fn exits(
    streets: &Streets,
    turns: Option<Vec<Turn>>,
    traffic: &mut Traffic,
    mut conditions: TurnConditions,
) -> Rows<Exit> {
    let mut turns = turns
        .unwrap_or_else(|| streets.all_turns().into_iter().filter(|turn| turn.to != turn.from.reversed()).collect());
    let is_driven: Vec<bool> = streets.roads().map(|road| streets.access(road, Layer::Street) != Access::No).collect();
    turns.retain(|turn| is_driven[turn.from.index()] && is_driven[turn.to.index()]);
    // Several lanes may make one movement, and the quickest counts.
    turns.sort_unstable();
    turns.dedup_by_key(|turn| (turn.from, turn.to));
    let class = |turn: &Turn| turn.class.unwrap_or_else(|| streets.turn_class(turn.from, turn.to));
    let classes: Vec<_> = turns.par_iter().map(class).collect();
    let mut turns = turns.into_iter().zip(classes).peekable();
    let mut exits = Rows::default();
    for road in streets.roads() {
        while let Some((Turn { from, to, delay, .. }, class)) = turns.next_if(|(turn, _)| turn.from == road) {
            exits.push(Exit { onto: to, turn: traffic.add_turn(from, to, delay, &mut conditions), class });
        }
        exits.end_row();
    }
    exits
}

fn along_links(streets: &Streets, places: &[Place], traffic: &mut Traffic) -> Layers {
    let mut locations: Vec<_> = layers::positioned(places, |kind| *kind == PlaceKind::Location).collect();
    locations.sort_by(|a, b| a.position.share.total_cmp(&b.position.share));
    let lot_entrances: Vec<LotEntrance> = layers::positioned(places, |kind| matches!(kind, PlaceKind::Lot { .. }))
        .filter_map(|OnLink { place: lot, position }| match places[lot.index()].kind {
            PlaceKind::Lot { classes, .. } => Some(LotEntrance { lot, position, gate: traffic.add_gate(classes) }),
            _ => None,
        })
        .collect();
    let links = streets.links.len();
    Layers {
        locations: Rows::group(links, locations.iter().map(|location| (location.position.link.index(), *location))),
        lot_entrances: Rows::group(
            links,
            lot_entrances.iter().map(|entrance| (entrance.position.link.index(), *entrance)),
        ),

        ..Layers::default()
    }
}

/// Writes the edges of each node.
struct Builder<'a> {
    streets: &'a Streets,
    places: &'a [Place],
    layers: &'a Layers,
    /// By road.
    turns: &'a Rows<Exit>,
    timetable: &'a Timetable,
    /// By place.
    connectors: Rows<Connector>,
    calls: Rows<CallId>,
}

impl<'a> Builder<'a> {
    fn new(
        streets: &'a Streets,
        places: &'a [Place],
        connectors: &[Connector],
        layers: &'a Layers,
        turns: &'a Rows<Exit>,
        timetable: &'a Timetable,
    ) -> Self {
        let connectors =
            Rows::group(places.len(), connectors.iter().map(|connector| (connector.from.index(), *connector)));
        let boardable = timetable.calls().filter(|(_, call)| call.can_board);
        let calls = Rows::group(places.len(), boardable.map(|(id, call)| (call.stop.index(), id)));
        Builder { streets, places, layers, turns, timetable, connectors, calls }
    }

    fn edges(&self) -> Rows<Edge> {
        let Builder { streets, layers, .. } = *self;
        let leaving =
            Rows::group(streets.junctions.len(), streets.roads().map(|road| (streets.tail(road).index(), road)));
        Rows::on_all_threads(layers.numbering.len(), |row, edges| {
            let node = NodeId::new(row);
            match layers.numbering.node(node) {
                Node::Junction(junction) => {
                    for road in leaving[junction.index()].iter() {
                        self.foot(node, *road, edges);
                    }
                }
                Node::Place(place) => self.place(node, place, edges),
                Node::Parked(place) if self.places[place.index()].is_lot() || self.timetable.has_own_exit(place) => {
                    self.process_links(place, edges)
                }
                Node::Parked(_) => {}
                Node::Road(road) => edges.extend(layers.drive_edges(streets, road, &self.turns[road.index()])),
                Node::Waiting(call) => self.ride(call, true, edges),
                Node::Aboard(call) => {
                    self.alight(call, edges);
                    self.ride(call, false, edges);
                }
            }
        })
    }

    /// From a node on a road to the next one.
    fn foot(&self, node: NodeId, road: RoadId, edges: &mut Rows<Edge>) {
        let mut onward = self.layers.chain(self.streets, road).skip_while(|passed| passed.node != node);
        let (Some(here), Some(next)) = (onward.next(), onward.next()) else { return };
        let part = Part { road, from: here.share, to: next.share };
        for layer in [Layer::Walk, Layer::Bicycle] {
            if let Some(edge) = self.layers.foot_edge(self.streets, layer, part, next.node) {
                edges.push(edge);
            }
        }
    }

    fn place(&self, node: NodeId, id: PlaceId, edges: &mut Rows<Edge>) {
        if !self.timetable.has_own_exit(id) {
            self.process_links(id, edges);
        }
        let place = &self.places[id.index()];
        for (position, road) in place.position.iter().flat_map(|at| at.link.roads().map(|road| (at, road))) {
            match place.kind {
                PlaceKind::Location => self.foot(node, road, edges),
                PlaceKind::Lot { .. } => {
                    let Builder { streets, layers, turns, .. } = *self;
                    let turn_edges = |road: RoadId| layers.turn_edges(streets, road, &turns[road.index()]);
                    edges.extend(layers.edges_from_lot(streets, road, position.along(road), id, turn_edges));
                }
                PlaceKind::Stop => {}
            }
        }
        for &call in &self.calls[id.index()] {
            let kind = EdgeKind::Board { call, time: self.layers.pace.boarding };
            edges.push(Edge::new(self.layers.numbering.id(Node::Waiting(call)), Letter::WALK, kind));
        }
    }

    fn process_links(&self, place: PlaceId, edges: &mut Rows<Edge>) {
        let letter = if self.places[place.index()].is_park_and_ride() { Letter::LOT_EXIT } else { Letter::WALK };
        for &Connector { to, time, metres, cents, is_passage, .. } in &self.connectors[place.index()] {
            let kind = EdgeKind::Connector { time, metres, cents, is_passage };
            edges.push(Edge::new(self.layers.numbering.id(Node::Place(to)), letter, kind));
        }
    }

    fn ride(&self, call: CallId, boarding: bool, edges: &mut Rows<Edge>) {
        let here = self.timetable.call(call);
        if here.has_next {
            let to = self.layers.numbering.id(Node::Aboard(call.next()));
            edges.push(Edge::new(to, here.letter, EdgeKind::Ride { call, boarding }));
        }
    }

    fn alight(&self, call: CallId, edges: &mut Rows<Edge>) {
        let here = self.timetable.call(call);
        if here.can_alight {
            let kind = EdgeKind::Alight { call, time: self.layers.pace.alighting };
            let exit =
                if self.timetable.has_own_exit(here.stop) { Node::Parked(here.stop) } else { Node::Place(here.stop) };
            edges.push(Edge::new(self.layers.numbering.id(exit), Letter::WALK, kind));
        }
    }
}
