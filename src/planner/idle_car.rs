//! Trips whose car already stands where their drive could end. Where the conventions allow, it then stays there.

use super::conventions::DriveEnd;
use super::demand::{Endpoint, Trip};
use super::journey::Journey;
use super::mode::{IdleCarMode, Mode, PreparedAlternative};
use super::problem::Problem;
use super::request::{Parked, Request};
use super::setup::Planner;
use crate::base::{Id, LetterSet};
use crate::lang::{Language, Modes, Terms};
use crate::network::{Node, PlaceKind, View};
use crate::search::{Prices, Query, Scratch};

impl Planner {
    /// `language` is `None` for a mode with no path. Fails where the `defaults` make an automaton too large.
    pub fn add_mode(&mut self, id: &Id, language: Option<&Language>, defaults: &Terms) -> Result<(), String> {
        let mode = language.map_or(Ok(Mode::Unrouted), |language| Mode::new(&self.engine, language, defaults))?;
        self.modes.insert(id.clone(), mode);
        if let Some((language, &(_, end))) =
            language.zip(self.conventions.optional_drives.iter().find(|(known, _)| known == id))
        {
            let text = if (language.letters() & LetterSet::TRANSIT).is_empty() { "w+" } else { "w+ (t+ w+)+" };
            let undriven = Modes::standard().compile("built-in", text).expect("a fixed expression compiles").language;
            self.idle_car_modes
                .insert(id.clone(), IdleCarMode { end, mode: Mode::new(&self.engine, &undriven, defaults)? });
        }
        Ok(())
    }

    /// With a drive or without, whichever is better. Nobody drives from their destination's lot back to it.
    pub(super) fn plan_or_leave_car(
        &self,
        trip: &Trip,
        request: &Request<'_>,
        choices: &[PreparedAlternative],
        scratch: &mut Scratch,
    ) -> Result<Journey, Problem> {
        let idle = self
            .idle_car_modes
            .get(&trip.travel.mode)
            .filter(|idle| self.stands_at(idle.end, request, &choices[0].program.prices));
        let undriven =
            idle.and_then(|idle| Some((idle.end, self.plan_trip(request, idle.mode.choices(), scratch).ok()?)));
        match undriven {
            Some((DriveEnd::Destination, journey)) => Ok(journey),
            Some((_, journey)) => Ok(self
                .plan_trip(request, choices, scratch)
                .ok()
                .filter(|driven| driven.cost() < journey.cost())
                .unwrap_or(journey)),
            None => self.plan_trip(request, choices, scratch),
        }
    }

    fn stands_at(&self, end: DriveEnd, request: &Request<'_>, prices: &Prices) -> bool {
        let graph = self.graph();
        let node = |endpoint: &Endpoint| {
            if let Endpoint::Location(id) = endpoint { Some(graph.id(Node::Place(self.location(id)?))) } else { None }
        };
        let lot = match &request.car {
            Ok(Parked::In(lot)) => Some(*lot),
            Ok(Parked::Beside(endpoint)) => self.lot_of(endpoint),
            Err(_) => None,
        };
        let (Some(lot), Some(from), Some(to)) = (lot, node(request.from), node(request.to)) else { return false };
        let view = View::plain(graph);
        let [entrance, exit] = [Node::Place(lot), Node::Parked(lot)].map(|node| graph.id(node));
        let adjoins = |from, to| view.edges(from).any(|(_, edge)| edge.to == to);
        let Request { depart, deadline, driver, .. } = *request;
        match end {
            DriveEnd::Destination => adjoins(exit, to),
            DriveEnd::ParkAndRideLot
                if !matches!(graph.places[lot.index()].kind, PlaceKind::Lot { park_and_ride: true, .. }) =>
            {
                false
            }
            _ => {
                adjoins(from, entrance)
                    && prices.allows_lot(&Query { view, from, to, depart, deadline, car: None, driver }, exit)
            }
        }
    }
}
