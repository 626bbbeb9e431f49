//! One trip: its ends, the choice among its alternatives, and its legs.

use std::time::Instant;

use super::demand::{Endpoint, Trip};
use super::journey::{self, Journey, Leg};
use super::mode::{Mode, PreparedAlternative};
use super::problem::{Cause, Problem};
use super::request::{End, FailedTrip, Parked, Request};
use super::setup::Planner;
use crate::base::{Duration, Id, Letter, LetterSet, Time, time_preparing};
use crate::network::{Extension, Layer, Node, Point, View};
use crate::search::{Engine, Path, Program, Query, Scratch, SearchError};

struct Chosen {
    alternative: usize,
    path: Path,
}

impl Planner {
    /// For one who neither gives nor takes a lift.
    pub(super) fn plan_alone(
        &self,
        trip: &Trip,
        request: &Request<'_>,
        scratch: &mut Scratch,
    ) -> Result<Journey, Problem> {
        let depart = request.depart;
        match self.mode(trip) {
            None => Err(Problem::new(
                Cause::UnknownMode,
                format!("mode {} has no language; bind it in a .modes file", trip.travel.mode),
            )),
            Some(Mode::Unrouted) => self.check_ends(trip).and_then(|()| self.move_without_path(trip, request)),
            Some(_) if trip.from == trip.to => self.check_ends(trip).map(|()| Journey::without_legs(depart, depart)),
            Some(Mode::Routed(choices)) => self.plan_or_leave_car(trip, request, choices, scratch),
        }
    }

    /// It ends when it is due. One that starts after that takes no time, or else lasts until its deadline.
    fn move_without_path(
        &self,
        trip: &Trip,
        &Request { depart, deadline, .. }: &Request<'_>,
    ) -> Result<Journey, Problem> {
        if trip.due >= depart || deadline == Time::NEVER || !self.conventions.unrouted_can_be_late {
            return Ok(Journey::without_legs(depart, trip.due.max(depart)));
        }
        let late = || Problem::new(Cause::Late, format!("it starts at {depart}, but must end by {deadline}"));
        (depart <= deadline).then(|| Journey::without_legs(depart, deadline)).ok_or_else(late)
    }

    pub(super) fn require_a_node(&self, journey: Journey) -> Result<Journey, Problem> {
        let stays_on_its_link = |leg: &Leg| leg.mode == Letter::CAR && leg.steps.len() == 1;
        if self.conventions.drives_must_pass_a_node && journey.legs.iter().any(stays_on_its_link) {
            return Err(Problem::new(
                Cause::NoNode,
                "the drive passes no node, so a list of nodes cannot give its path",
            ));
        }
        Ok(journey)
    }

    /// The first alternative that has a path, unless a later one beats it by more than its margin.
    pub fn plan_trip(
        &self,
        request: &Request<'_>,
        choices: &[PreparedAlternative],
        scratch: &mut Scratch,
    ) -> Result<Journey, Problem> {
        let graph = self.graph();
        let mut extension = Extension::default();
        let origin = self.locate(request.from, "origin", &mut extension)?;
        let destination = self.locate(request.to, "destination", &mut extension)?;
        let mut ends = vec![(request.from, origin), (request.to, destination)];
        let lot = match &request.car {
            _ if !choices.iter().any(|choice| choice.program.can_drive()) => None,
            Ok(Parked::In(lot)) => Some(*lot),
            Ok(Parked::Beside(endpoint)) => {
                if ends.iter().all(|(known, _)| *known != endpoint) {
                    ends.extend(self.locate(endpoint, "car", &mut extension).map(|end| (endpoint, end)));
                }
                ends.iter().find(|(known, _)| *known == endpoint).and_then(|(_, end)| end.lot)
            }
            Err(_) => None,
        };
        let Request { mut depart, mut deadline, driver, .. } = *request;
        if request.arrives_by {
            // One is on time whose arrival, cut to seconds, is. The departure serves only to explain a failure.
            deadline = Time::from_seconds(deadline.seconds() + 1).earlier_by(Duration::from_ticks(1));
            depart = Time::ZERO;
        }
        let view = View::new(graph, &extension);
        let car = lot.map(|lot| graph.id(Node::Place(lot)));
        let query = Query { view, from: origin.node, to: destination.node, depart, deadline, car, driver };

        let started = Instant::now();
        let prepared = time_preparing();
        let best =
            self.best_path(&FailedTrip { request, query: &query, ends: [origin, destination] }, choices, scratch);
        let elapsed = started.elapsed();
        scratch.elapsed += elapsed;
        scratch.longest = scratch.longest.max(elapsed.saturating_sub(time_preparing() - prepared));
        let Chosen { alternative, path } = best?;
        let depart = path.depart;
        let legs = journey::legs(&Query { depart, ..query }, &choices[alternative].program.prices, &path);
        let left_in = legs.iter().find(|leg| leg.mode == Letter::CAR).and_then(|drive| view.place_at(drive.to()));
        let parked = left_in.map(|lot| {
            match ends.iter().find(|(_, end)| end.lot == Some(lot) && lot.index() >= graph.places.len()) {
                Some((point, _)) => Parked::Beside((*point).clone()),
                None => Parked::In(lot),
            }
        });
        Ok(Journey { depart, arrive: path.arrive(), legs, alternative, extension, parked })
    }

    fn best_path(
        &self,
        failed: &FailedTrip<'_>,
        choices: &[PreparedAlternative],
        scratch: &mut Scratch,
    ) -> Result<Chosen, Problem> {
        let mut best: Option<Chosen> = None;
        for (index, choice) in choices.iter().enumerate() {
            if (best.is_some() && choice.alternative.margin.is_none())
                || !self.may_have_path(failed.ends, failed.query, choice)
            {
                continue;
            }
            let margin = choice.alternative.margin.unwrap_or_default();
            let arrives_by = failed.request.arrives_by;
            let is_better = |ours: &Path, best: &Path| match arrives_by {
                true => ours.depart > best.depart + margin,
                false => ours.arrive() + margin < best.arrive(),
            };
            let search = if arrives_by { Engine::arrive_by } else { Engine::search };
            match search(&self.engine, &choice.program, failed.query, scratch) {
                Ok(path) if best.as_ref().is_none_or(|best| is_better(&path, &best.path)) => {
                    best = Some(Chosen { alternative: index, path })
                }
                Ok(_) | Err(SearchError::NoPath) => {}
                Err(error @ SearchError::TooManyLabels) => {
                    return Err(Problem::new(Cause::SearchLimit, error.to_string()));
                }
            }
        }
        best.ok_or_else(|| self.diagnose(failed, choices, scratch))
    }

    /// False where it is plain without a search that it has none.
    pub(super) fn may_have_path(&self, ends: [End; 2], query: &Query<'_>, choice: &PreparedAlternative) -> bool {
        self.too_far(ends, &choice.program).is_none() && self.no_lot_allowed(query, choice).is_none()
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
        let at_place = |place, lot| End { node: graph.id(Node::Place(place)), lot, out_of_reach: [None; 3] };
        match endpoint {
            Endpoint::Location(id) => {
                self.locations.get(id).map(|known| at_place(known.place, known.lot)).ok_or_else(|| {
                    Problem::new(Cause::UnknownLocation, format!("the {role}, location {id}, is not in the network"))
                })
            }
            Endpoint::Node(node) => Ok(match graph.node(*node) {
                Node::Place(place) => at_place(place, graph.lot_of(place)),
                _ => End { node: *node, lot: None, out_of_reach: [None; 3] },
            }),
            Endpoint::Station(station) => {
                let location = extension.attach_station(graph, station);
                Ok(End {
                    node: graph.id(Node::Place(location)),
                    lot: station.platforms.iter().find_map(|stop| graph.lot_of(*stop)),
                    out_of_reach: [None; 3],
                })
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
            node: graph.id(Node::Place(attached.location)),
            lot: attached.lot,
            out_of_reach: snapped.snaps.map(|snap| (snap_index.has_streets() && snap.is_none()).then_some(point)),
        })
    }
}

fn distance(metres: f64) -> String {
    if metres < 10_000.0 { format!("{metres:.0} m") } else { format!("{:.0} km", metres / 1000.0) }
}
