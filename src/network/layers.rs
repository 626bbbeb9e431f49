//! How nodes are numbered, and what lies along each link. From these, edges are made for the graph and for its
//! extensions alike.

use super::description::Pace;
use super::edge::{Edge, EdgeKind, Node, NodeId, Part};
use super::hours::Hours;
use super::places::{Place, PlaceId, PlaceKind};
use super::streets::{Access, JunctionId, Layer, Position, RoadId, Streets};
use super::timetable::CallId;
use super::turn::{TurnClass, TurnId};
use crate::base::{Duration, Letter, Rows};

/// Where each kind of node starts. Junctions start at 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Numbering {
    places: usize,
    roads: usize,
    calls: usize,
    end: usize,
}

impl Numbering {
    pub fn new(streets: &Streets, places: usize, calls: usize) -> Numbering {
        let first_place = streets.junctions.len();
        let first_road = first_place + 2 * places;
        let first_call = first_road + 2 * streets.links.len();
        Numbering { places: first_place, roads: first_road, calls: first_call, end: first_call + 2 * calls }
    }

    pub fn len(&self) -> usize {
        self.end
    }

    /// Of the junctions and places, which come first.
    pub fn foot_nodes(&self) -> usize {
        self.roads
    }

    /// A place of an extension is numbered after all the graph's own nodes.
    #[inline]
    pub fn id(&self, node: Node) -> NodeId {
        let place = |place: PlaceId| match self.places + 2 * place.index() {
            own if own < self.roads => own,
            beyond => beyond - self.roads + self.end,
        };
        NodeId::new(match node {
            Node::Junction(junction) => junction.index(),
            Node::Place(id) => place(id),
            Node::Parked(id) => place(id) + 1,
            Node::Road(road) => self.roads + road.index(),
            Node::Waiting(call) => self.calls + 2 * call.index(),
            Node::Aboard(call) => self.calls + 2 * call.index() + 1,
        })
    }

    #[inline(always)]
    pub fn node(&self, id: NodeId) -> Node {
        let place = |offset: usize| {
            if offset.is_multiple_of(2) {
                Node::Place(PlaceId::new(offset / 2))
            } else {
                Node::Parked(PlaceId::new(offset / 2))
            }
        };
        let call = |offset: usize| {
            if offset.is_multiple_of(2) {
                Node::Waiting(CallId::new(offset / 2))
            } else {
                Node::Aboard(CallId::new(offset / 2))
            }
        };
        match id.index() {
            index if index < self.places => Node::Junction(JunctionId::new(index)),
            index if index < self.roads => place(index - self.places),
            index if index < self.calls => Node::Road(RoadId::new(index - self.roads)),
            index if index < self.end => call(index - self.calls),
            index => place(index - self.end + self.roads - self.places),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct OnLink {
    pub place: PlaceId,
    pub position: Position,
}

/// A node along a road.
#[derive(Clone, Copy)]
pub struct Waypoint {
    pub node: NodeId,
    /// Of the road, that lies behind it.
    pub share: f32,
}

/// A lot on a link, with the rule for driving into it.
#[derive(Clone, Copy, Debug)]
pub struct LotEntrance {
    pub lot: PlaceId,
    pub position: Position,
    pub gate: TurnId,
}

/// A turn from some road.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub onto: RoadId,
    pub turn: TurnId,
    pub class: TurnClass,
}

#[derive(Debug, Default)]
pub struct Layers {
    pub numbering: Numbering,
    pub pace: Pace,
    /// By link, from its first end to its second.
    pub locations: Rows<OnLink>,
    pub lot_entrances: Rows<LotEntrance>,
    pub hours: Hours,
}

impl Layers {
    /// The nodes that walkers and cyclists pass along a road.
    pub fn chain(&self, streets: &Streets, road: RoadId) -> impl Iterator<Item = Waypoint> + Clone {
        let locations = &self.locations[road.link().index()];
        let between = (0..locations.len()).map(move |index| {
            let OnLink { place, position } =
                locations[if road.direction() == 0 { index } else { locations.len() - 1 - index }];
            Waypoint { node: self.numbering.id(Node::Place(place)), share: position.along(road) }
        });
        let end =
            |junction, share| std::iter::once(Waypoint { node: self.numbering.id(Node::Junction(junction)), share });
        end(streets.tail(road), 0.0).chain(between).chain(end(streets.head(road), 1.0))
    }

    /// The edge along `part` in the walk or bicycle layer, if that layer may go there.
    pub fn foot_edge(&self, streets: &Streets, layer: Layer, part: Part, to: NodeId) -> Option<Edge> {
        let link = streets.link(part.road);
        let letter = if layer == Layer::Walk { Letter::WALK } else { Letter::BICYCLE };
        let speed = if link.is_pushed[part.road.direction()] { self.pace.walk } else { self.pace.speed(letter) };
        let seconds = match (link.is_ferry, layer) {
            (false, _) => link.metres * part.share() / speed,
            (true, Layer::Walk) => return None,
            (true, _) => link.free_flow[part.road.direction()].fractional_seconds() * part.share(),
        };
        let kind = EdgeKind::Foot { part, time: Duration::from_fractional_seconds(seconds) };
        self.restrict(streets, Edge::new(to, letter, kind), part.road, None)
    }

    /// The edge from a share of a road into a lot, if the lot lies ahead.
    pub fn edge_into(&self, streets: &Streets, road: RoadId, from: f32, entrance: LotEntrance) -> Option<Edge> {
        let part = Part { road, from, to: entrance.position.along(road) };
        let edge = Edge::new(
            self.numbering.id(Node::Parked(entrance.lot)),
            Letter::CAR,
            EdgeKind::Drive { part, turn: entrance.gate },
        );
        self.restrict(streets, edge, road, None).filter(|_| part.from <= part.to)
    }

    /// The edges from the start of a road round each turn at its end, and then into each of its lots.
    pub fn drive_edges(&self, streets: &Streets, road: RoadId, exits: &[Exit]) -> impl Iterator<Item = Edge> {
        let lots = self.lot_entrances[road.link().index()].iter();
        self.turn_edges(streets, road, exits)
            .chain(lots.filter_map(move |lot| self.edge_into(streets, road, 0.0, *lot)))
    }

    /// The same from a lot at a share of the road, and into the other lots ahead. `turn_edges` gives those of a whole road.
    pub fn edges_from_lot<I: Iterator<Item = Edge>>(
        &self,
        streets: &Streets,
        road: RoadId,
        from: f32,
        lot: PlaceId,
        turn_edges: impl FnOnce(RoadId) -> I,
    ) -> impl Iterator<Item = Edge> {
        let others = self.lot_entrances[road.link().index()].iter().filter(move |entrance| entrance.lot != lot);
        let from_lot = move |mut edge: Edge| {
            if let EdgeKind::Drive { part, .. } = &mut edge.kind {
                part.from = from;
            }
            edge
        };
        turn_edges(streets.twin(road).unwrap_or(road))
            .map(from_lot)
            .chain(others.filter_map(move |entrance| self.edge_into(streets, road, from, *entrance)))
    }

    pub fn turn_edges(&self, streets: &Streets, road: RoadId, exits: &[Exit]) -> impl Iterator<Item = Edge> {
        exits.iter().filter_map(move |&Exit { onto, turn, class }| {
            let kind = EdgeKind::Drive { part: Part { road, from: 0.0, to: 1.0 }, turn };
            let edge = Edge::new(self.numbering.id(Node::Road(onto)), Letter::CAR, kind);
            self.restrict(streets, Edge { turn_class: class, ..edge }, road, Some(onto))
        })
    }

    /// An edge along a road, and perhaps `onto` another, as far as its layer may go there.
    #[inline]
    fn restrict(&self, streets: &Streets, edge: Edge, road: RoadId, onto: Option<RoadId>) -> Option<Edge> {
        let access = streets.access(road, edge.layer());
        (access != Access::No).then(|| Edge {
            private: access == Access::Private,
            has_hours: self.hours.bind(streets, road, edge.layer(), onto),
            ..edge
        })
    }
}

/// The places of one kind that lie on links.
pub fn positioned(places: &[Place], wanted: fn(&PlaceKind) -> bool) -> impl Iterator<Item = OnLink> {
    let chosen = places.iter().enumerate().filter(move |(_, place)| wanted(&place.kind));
    chosen.filter_map(|(index, place)| Some(OnLink { place: PlaceId::new(index), position: place.position? }))
}
