//! Why a trip that has a path has no plan: its deadline, or one of its limits.

use super::mode::{LIMITS, Limit, PreparedAlternative};
use super::problem::{Cause, Problem};
use super::request::FailedTrip;
use super::setup::Planner;
use crate::base::{Duration, Letter, LetterSet, Time};
use crate::lang::{Alternative, Dfa, State, Term, Terms};
use crate::network::{Node, Place, PlaceId};
use crate::search::{Path, Query, RareRules, Scratch, Violation};

impl Planner {
    /// Where a drive must come before a ride, and no lot is within the limits on that.
    pub(super) fn no_lot_allowed(&self, query: &Query<'_>, choice: &PreparedAlternative) -> Option<Problem> {
        if !choice.program.prices.limits_lots() {
            return None;
        }
        let dfa = &choice.alternative.dfa;
        let graph = self.graph();
        let needs = |letters| !dfa.has_word_in(LetterSet::ALL - letters);
        let rides_first = dfa
            .step(State::START, Letter::WALK)
            .is_some_and(|walking| dfa.transitions(walking).any(|(letter, _)| LetterSet::TRANSIT.contains(letter)));
        if rides_first || !needs(LetterSet::STREET) || !needs(LetterSet::TRANSIT) {
            return None;
        }
        let is_wanted = if needs(Letter::LOT_EXIT.into()) { Place::is_park_and_ride } else { Place::is_lot };
        let mut lots = graph.places.iter().zip((0..).map(PlaceId::new)).filter(|(place, _)| is_wanted(place));
        let is_any_allowed = lots.any(|(_, lot)| choice.program.prices.allows_lot(query, graph.id(Node::Parked(lot))));
        let reason = "no lot lies within the limits on where the drive may end";
        (!is_any_allowed).then(|| Problem::new(cause(Limit::Lots, dfa), reason))
    }

    /// `quickest` heeds neither the deadline nor the limits.
    pub(super) fn late_or_limited(
        &self,
        &FailedTrip { query, request, .. }: &FailedTrip<'_>,
        choice: &PreparedAlternative,
        quickest: &Path,
        scratch: &mut Scratch,
    ) -> Problem {
        let late = |arrive: Time| {
            let reason = format!(
                "a path exists but arrives {} late: at {arrive}, not by {}",
                arrive - query.deadline,
                query.deadline
            );
            Problem::new(Cause::Late, reason)
        };
        let unhurried = Query { deadline: Time::NEVER, ..*query };
        let violation = choice.program.prices.first_violation(query, quickest);
        let hours = RareRules::DRIVING_HOURS.with(RareRules::FOOT_HOURS);
        let is_lawful = violation.is_none() && !choice.program.broken_rules(query, quickest).meets(hours);
        if is_lawful || (request.arrives_by && quickest.arrive() > query.deadline) {
            return late(quickest.arrive());
        }
        let may_be_late = !request.arrives_by
            && query.deadline != Time::NEVER
            && (violation.is_none() || quickest.arrive() > query.deadline);
        let query = match may_be_late.then(|| self.engine.search(&choice.program, &unhurried, scratch)) {
            Some(Ok(within_rules)) => return late(within_rules.arrive()),
            Some(Err(_)) => &unhurried,
            None => query,
        };
        let Alternative { dfa, terms, .. } = &choice.alternative;
        let name = |limit: usize| name(LIMITS[limit], terms);
        let mut suspects: Vec<usize> = (0..LIMITS.len()).filter(|limit| LIMITS[*limit].is_stated(terms)).collect();
        suspects.sort_by_key(|limit| Some(*limit) != violation.map(|violation| violation as usize));
        for &limit in &suspects {
            let Some(lifted) = choice.without_limit(&self.engine, limit) else { continue };
            let keeps_the_rest = lifted.prices.first_violation(query, quickest).is_none()
                && lifted.broken_rules(query, quickest) == RareRules::NONE;
            let mut has_path = || match request.arrives_by {
                true => self.engine.arrive_by(lifted, query, scratch).is_ok(),
                false => self.engine.has_path(lifted, query, scratch),
            };
            if keeps_the_rest || has_path() {
                let reason = format!("the {} is what blocks it: without that limit there is a path", name(limit));
                return Problem::new(cause(LIMITS[limit], dfa), reason);
            }
        }
        let Some(violation) = violation else {
            return Problem::new(Cause::NoPath, "a way that it needs is closed at that hour");
        };
        match violation {
            Violation::Connection => {
                let reason = "the only connections are transfers that the feed forbids, or leaves too little time for";
                return Problem::new(Cause::NoPath, reason);
            }
            Violation::BicycleLeft => return Problem::new(Cause::NoPath, "the rides that it needs take no bicycles"),
            _ => {}
        }
        let names: Vec<String> = suspects.iter().map(|limit| name(*limit)).collect();
        Problem::new(
            cause(LIMITS[violation as usize], dfa),
            format!("lifting any one limit does not help: it is blocked by the {}", names.join(" and the ")),
        )
    }
}

fn cause(limit: Limit, dfa: &Dfa) -> Cause {
    match limit {
        Limit::Term(Term::MaxWalk) => Cause::WalkLimit,
        Limit::Term(Term::MaxBicycle) => Cause::BicycleLimit,
        Limit::Term(Term::MaxWait) => Cause::WaitLimit,
        Limit::Term(Term::MaxTransfers) => Cause::TransferLimit,
        Limit::Term(_) => Cause::NoPath,
        Limit::Lots if dfa.has_word_in(LetterSet::ALL - Letter::LOT_EXIT.into()) => Cause::NoKissAndRideLot,
        Limit::Lots => Cause::NoParkAndRideLot,
    }
}

fn name(limit: Limit, terms: &Terms) -> String {
    let Limit::Term(term) = limit else { return "limit on where the drive may end".to_owned() };
    let value = terms.get(term).unwrap_or_default();
    match term {
        Term::MaxWalk => format!("walking limit of {value:.0} m"),
        Term::MaxBicycle => format!("cycling limit of {value:.0} m"),
        Term::MaxWait => format!("waiting limit of {}", Duration::from_fractional_seconds(value)),
        Term::MaxTransfers => format!("limit of {value} transfer{}", if value == 1.0 { "" } else { "s" }),
        _ => "rule that only a line's next run is boarded".to_owned(),
    }
}
