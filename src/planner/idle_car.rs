//! Trips whose car already stands where their drive could end. Where the conventions allow, it then stays there.

use super::conventions::DriveEnd;
use super::demand::{Endpoint, Trip};
use super::journey::Journey;
use super::mode::{IdleCarMode, Mode, ModeRules, PreparedAlternative};
use super::problem::Problem;
use super::request::{Parked, Request};
use super::setup::Planner;
use crate::base::{Id, LetterSet};
use crate::lang::{Alternative, Language, Modes, Term, Terms};
use crate::network::{Node, View};
use crate::search::{Query, Scratch};

impl Planner {
    /// `language` is that of the mode with its drive.
    pub(super) fn add_idle_car_mode(&mut self, id: &Id, language: &Language, defaults: &Terms) -> Result<(), String> {
        let Some(&(_, end)) = self.conventions.optional_drives.iter().find(|(known, _)| known == id) else {
            return Ok(());
        };
        let text = if language.letters().meets(LetterSet::TRANSIT) { "w+ (t+ w+)+" } else { "w+" };
        let undriven = Modes::fixed(text);
        self.idle_car_modes.insert(
            id.clone(),
            IdleCarMode { end, mode: Mode::new(&self.engine, &undriven, defaults, ModeRules::default())? },
        );
        Ok(())
    }

    /// With a drive or without, whichever is better. Nobody drives from their destination's lot back to it.
    pub(super) fn plan_or_leave_car(
        &self,
        trip: &Trip,
        request: &Request<'_>,
        mode: &Mode,
        scratch: &mut Scratch,
    ) -> Result<Journey, Problem> {
        let choices = mode.choices();
        let idle = self
            .idle_car_modes
            .get(&trip.travel.mode)
            .filter(|idle| self.could_end_here(idle.end, request, &choices[0]));
        match idle.and_then(|idle| Some((idle.end, self.plan_trip(request, idle.mode.choices(), scratch).ok()?))) {
            Some((DriveEnd::Destination, undriven)) => Ok(undriven),
            Some((_, undriven)) => {
                let driven = self.plan_trip(request, choices, scratch).ok();
                Ok(driven.filter(|driven| driven.cost() < undriven.cost()).unwrap_or(undriven))
            }
            None => self.plan_by(request, mode, scratch),
        }
    }

    /// Whether the drive could end where the car stands.
    fn could_end_here(&self, end: DriveEnd, request: &Request<'_>, choice: &PreparedAlternative) -> bool {
        let graph = self.graph();
        let node = |endpoint: &Endpoint| match endpoint {
            Endpoint::Location(id) => Some(graph.id(Node::Place(self.location(id)?))),
            _ => None,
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
        let Alternative { dfa, terms, .. } = &choice.alternative;
        let may_fetch_it = || !terms.is_on(Term::AdjacentParking) || dfa.letters().meets(LetterSet::TRANSIT);
        match end {
            DriveEnd::Destination => adjoins(exit, to) && (adjoins(from, entrance) || may_fetch_it()),
            DriveEnd::ParkAndRideLot if !graph.places[lot.index()].is_park_and_ride() => false,
            _ => {
                let query = Query { view, from, to, depart, deadline, car: None, driver };
                adjoins(from, entrance) && choice.program.prices.allows_lot(&query, exit)
            }
        }
    }
}
