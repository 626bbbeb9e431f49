//! One trip: the choice among its alternatives, and its legs.

use std::time::Instant;

use super::demand::{Endpoint, Trip};
use super::journey::{self, Journey, Leg};
use super::mode::{Mode, PreparedAlternative, letters_of};
use super::problem::{Cause, Problem};
use super::recall::{Chosen, Question, unexplained};
use super::request::{End, FailedTrip, Parked, Request};
use super::setup::Planner;
use crate::base::{Duration, Letter, LetterSet, Time, time_preparing};
use crate::network::{Extension, Node, View};
use crate::search::{Engine, Path, Query, Scratch, SearchError};

/// A facility is left and reached at different nodes, and so a trip from one to itself has legs, unless it needs a ride.
fn goes_nowhere(trip: &Trip, mode: &Mode) -> bool {
    let needs_a_ride =
        |choice: &PreparedAlternative| !choice.program.dfa.has_word_in(LetterSet::ALL - LetterSet::TRANSIT);
    trip.from == trip.to && (!matches!(trip.from, Endpoint::Facility(_)) || mode.choices().iter().all(needs_a_ride))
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
            Some(mode) if goes_nowhere(trip, mode) => {
                self.check_ends(trip).map(|()| Journey::without_legs(depart, depart))
            }
            Some(mode) => self.plan_or_leave_car(trip, request, mode, scratch),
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
        let located = self.locate_trip(request, letters_of(choices), &mut extension)?;
        let ends @ [origin, destination] = located.ends;
        let Request { mut depart, mut deadline, driver, .. } = *request;
        if request.arrives_by {
            // One is on time whose arrival, cut to seconds, is. The departure serves only to explain a failure.
            deadline = Time::from_seconds(deadline.seconds() + 1).earlier_by(Duration::from_ticks(1));
            depart = Time::ZERO;
        }
        let view = View::new(graph, &extension);
        let car = located.car.map(|lot| graph.id(Node::Place(lot)));
        let query = Query { view, from: origin.node, to: destination.arrival, depart, deadline, car, driver };

        let started = Instant::now();
        let prepared = time_preparing();
        let failed = &FailedTrip { request, query: &query, ends };
        let mut search = |explains| match self.best_path(failed, choices, scratch)? {
            Some(best) => Ok(best),
            None if explains => Err(self.diagnose(failed, choices, scratch)),
            None => Err(unexplained()),
        };
        let best = match request.searches {
            Some(searches) => {
                let programs: Vec<_> = choices.iter().map(|choice| &choice.program).collect();
                searches
                    .answer(&Question { programs: &programs, query: &query, arrives_by: request.arrives_by }, search)
            }
            None => search(true),
        };
        let elapsed = started.elapsed();
        scratch.elapsed += elapsed;
        scratch.longest = scratch.longest.max(elapsed.saturating_sub(time_preparing() - prepared));
        let Chosen { alternative, path } = best?;
        let depart = path.depart;
        let legs = journey::legs(&Query { depart, ..query }, &choices[alternative].program.prices, &path);
        let left_in = legs.iter().find(|leg| leg.mode == Letter::CAR).and_then(|drive| view.place_at(drive.to()));
        let parked = left_in.map(|lot| match lot.index() < graph.places.len() {
            true => Parked::In(lot),
            false => Parked::Beside(located.kerb(lot, request.to).clone()),
        });
        Ok(Journey { depart, arrive: path.arrive(), legs, alternative, extension, parked })
    }

    fn best_path(
        &self,
        failed: &FailedTrip<'_>,
        choices: &[PreparedAlternative],
        scratch: &mut Scratch,
    ) -> Result<Option<Chosen>, Problem> {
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
        Ok(best)
    }

    /// False where it is plain without a search that it has none.
    pub(super) fn may_have_path(&self, ends: [End; 2], query: &Query<'_>, choice: &PreparedAlternative) -> bool {
        self.too_far(ends, &choice.program).is_none() && self.no_lot_allowed(query, choice).is_none()
    }
}
