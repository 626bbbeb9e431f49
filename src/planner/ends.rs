//! Putting a trip's ends and its car on the graph.

use super::demand::{Endpoint, Trip};
use super::problem::{Cause, Problem};
use super::request::{End, Parked, Request};
use super::setup::Planner;
use crate::base::{Id, Letter, LetterSet};
use crate::network::{Extension, Facility, FacilityWays, Layer, Means, Node, PlaceId, Point};
use crate::search::Program;

pub struct Located<'a> {
    pub ends: [End; 2],
    /// The lot where the car stands.
    pub car: Option<PlaceId>,
    /// The lots of the extension that stand for other points than the destination.
    kerbs: Vec<(PlaceId, &'a Endpoint)>,
}

impl Located<'_> {
    /// Where a car is that was left in a lot of the extension.
    pub fn kerb<'a>(&'a self, lot: PlaceId, destination: &'a Endpoint) -> &'a Endpoint {
        self.kerbs.iter().find(|(known, _)| *known == lot).map_or(destination, |(_, point)| point)
    }
}

impl Planner {
    /// `letters` are those that the trip may use.
    pub(super) fn locate_trip<'a>(
        &self,
        request: &'a Request<'a>,
        letters: LetterSet,
        extension: &mut Extension,
    ) -> Result<Located<'a>, Problem> {
        if let (Endpoint::Facility(from), Endpoint::Facility(to)) = (request.from, request.to) {
            let car = match &request.car {
                Ok(Parked::Beside(Endpoint::Facility(facility))) => Some(*facility),
                Ok(Parked::In(lot)) => {
                    let lot = &self.graph().places[lot.index()];
                    Some(Facility { at: lot.at, link: lot.position.map(|position| position.link) })
                }
                _ => None,
            };
            let end =
                self.locate_facilities([*from, *to], car, Means { letters, class: request.driver.class }, extension)?;
            return Ok(Located { ends: [end; 2], car: end.lot, kerbs: Vec::new() });
        }
        let origin = self.locate(request.from, "origin", extension)?;
        let destination = self.locate(request.to, "destination", extension)?;
        let mut ends = vec![(request.from, origin), (request.to, destination)];
        let car = match &request.car {
            _ if !letters.contains(Letter::CAR) => None,
            Ok(Parked::In(lot)) => Some(*lot),
            Ok(Parked::Beside(endpoint)) => {
                if ends.iter().all(|(known, _)| *known != endpoint) {
                    ends.extend(self.locate(endpoint, "car", extension).map(|end| (endpoint, end)));
                }
                ends.iter().find(|(known, _)| *known == endpoint).and_then(|(_, end)| end.lot)
            }
            Err(_) => None,
        };
        let others = ends.into_iter().filter(|(point, _)| car.is_some() && *point != request.to);
        let kerbs = others.filter_map(|(point, end)| Some((end.lot?, point))).collect();
        Ok(Located { ends: [origin, destination], car, kerbs })
    }

    /// It is left at the first, and reached at the second.
    pub(super) fn locate_facilities(
        &self,
        [from, to]: [Facility; 2],
        car: Option<Facility>,
        means: Means,
        extension: &mut Extension,
    ) -> Result<End, Problem> {
        let graph = self.graph();
        let mut ways = FacilityWays::new(graph, means, extension)
            .ok_or_else(|| Problem::new(Cause::OffNetwork, "this network has no facilities"))?;
        let origin = ways.leave(from, car);
        let [node, arrival] = [origin.location, ways.reach(to)].map(|place| graph.id(Node::Place(place)));
        Ok(End { arrival, ..End::at(node, origin.lot) })
    }

    /// Whether an end lies beyond the reach of the one kind of way that a mode must start and end on.
    pub(super) fn too_far(&self, ends: [End; 2], program: &Program) -> Option<Problem> {
        let letters = program.letters()?;
        let snap_index = self.graph().snap_index.as_ref()?;
        let (layer, users) = match letters - LetterSet::WALK {
            vehicles if LetterSet::TRANSIT.covers(vehicles) => (Layer::Walk, "walkers"),
            vehicles if LetterSet::STREET.covers(vehicles) && program.needs_car() => (Layer::Street, "cars"),
            _ if letters == Letter::BICYCLE.into() => (Layer::Bicycle, "bicycles"),
            _ => return None,
        };
        let (point, role) = match ends.map(|end| end.out_of_reach[layer as usize]) {
            [Some(point), _] => (point, "origin"),
            [None, point] => (point?, "destination"),
        };
        let gap = snap_index.gap(&self.graph().streets, point, layer).map_or("the map has none".to_owned(), |metres| {
            format!("{}, and the limit is {:.0} m", distance(metres), snap_index.reach)
        });
        Some(Problem::new(
            Cause::OffNetwork,
            format!("the {role} is too far from any street that {users} can use: {gap}"),
        ))
    }

    /// For a trip that is not searched, but must still be somewhere.
    pub(super) fn check_ends(&self, trip: &Trip) -> Result<(), Problem> {
        let mut extension = Extension::default();
        self.locate(&trip.from, "origin", &mut extension)?;
        self.locate(&trip.to, "destination", &mut extension).map(drop)
    }

    /// `role` names the endpoint in a problem.
    pub(super) fn locate(&self, endpoint: &Endpoint, role: &str, extension: &mut Extension) -> Result<End, Problem> {
        let graph = self.graph();
        let at_place = |place, lot| End::at(graph.id(Node::Place(place)), lot);
        match endpoint {
            Endpoint::Location(id) => self
                .locations
                .get(id)
                .map(|known| End { arrival: graph.id(Node::Place(known.entrance)), ..at_place(known.place, known.lot) })
                .ok_or_else(|| {
                    Problem::new(Cause::UnknownLocation, format!("the {role}, location {id}, is not in the network"))
                }),
            Endpoint::Node(node) => Ok(match graph.node(*node) {
                Node::Place(place) => at_place(place, graph.lot_of(place)),
                _ => End::at(*node, None),
            }),
            Endpoint::Station(station) => {
                let location = extension.attach_station(graph, station);
                Ok(at_place(location, station.platforms.iter().find_map(|stop| graph.lot_of(*stop))))
            }
            Endpoint::Facility(facility) => {
                let means = Means { letters: LetterSet::NONE, class: self.lone_driver().class };
                self.locate_facilities([*facility; 2], None, means, extension)
            }
            Endpoint::Unlisted(id) => {
                Err(Problem::new(Cause::UnknownLocation, format!("the {role}, {id}, is not in the file of points")))
            }
            Endpoint::Point(point) => self.locate_point(*point, role, extension),
        }
    }

    fn locate_point(&self, point: Point, role: &str, extension: &mut Extension) -> Result<End, Problem> {
        let graph = self.graph();
        let Some(snap_index) = &graph.snap_index else {
            return Err(Problem::new(Cause::OffNetwork, "this network has no latitudes and longitudes"));
        };
        let snapped = snap_index.snapped(&graph.streets, point).map_err(|metres| {
            let nearest = if snap_index.has_streets() { "street" } else { "stop" };
            let hint = match snap_index.snapped(&graph.streets, Point { x: point.y, y: point.x }) {
                Ok(_) => "; its latitude and longitude seem to be swapped".to_owned(),
                Err(_) => format!(", and the limit is {:.0} m", snap_index.reach),
            };
            Problem::new(
                Cause::OffNetwork,
                format!("the {role} is too far from any {nearest}: {}{hint}", distance(metres)),
            )
        })?;
        let attached = extension.attach(graph, &snapped, &Id::Text(format!("geo:{},{}", point.y, point.x).into()));
        Ok(End {
            out_of_reach: snapped.snaps.map(|snap| (snap_index.has_streets() && snap.is_none()).then_some(point)),
            ..End::at(graph.id(Node::Place(attached.location)), attached.lot)
        })
    }
}

fn distance(metres: f64) -> String {
    if metres < 10_000.0 { format!("{metres:.0} m") } else { format!("{:.0} km", metres / 1000.0) }
}
