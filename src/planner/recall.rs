//! What a household's searches found, so that its day can be timed again without them.
//!
//! The day is then planned as ever, with its cars, lifts and schedule. Only each search is answered from memory. Where
//! the question has changed, as when the car stands elsewhere, or the route no longer does, it is searched again. So a
//! day is whole however it came about.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};

use super::problem::{Cause, Problem};
use crate::base::{Draw, LetterSet, Time};
use crate::network::EdgeKind;
use crate::search::{Path, Program, Query, Route};

/// What becomes of the searches that traffic bears on. The others are answered from memory in any case.
#[derive(Clone, Copy, PartialEq)]
pub enum Recall {
    /// They are made again.
    Forget,
    /// Routes are followed, and failures stand.
    Follow,
    /// The same, but each failure is given its reason. Otherwise none has one.
    FollowAndExplain,
}

/// A trip of a member of a household, by their indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct TripIndex {
    pub person: usize,
    pub trip: usize,
}

/// In the order of the people, of their trips, and of each trip's searches.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DayRoutes(Vec<Searched>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Searched {
    trip: TripIndex,
    /// A hash of the query but for its times. Without it, the route is tried for any.
    question: Option<u64>,
    /// The ticks of the query's departure and deadline.
    times: [u32; 2],
    found: Option<Found>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Found {
    alternative: usize,
    /// In ticks.
    depart: u32,
    route: Route,
}

pub(super) struct Chosen {
    pub alternative: usize,
    pub path: Path,
}

impl DayRoutes {
    /// For a household whose people each make one trip.
    pub fn one_each(routes: impl Iterator<Item = Route>) -> DayRoutes {
        let searched = |(person, route)| Searched {
            trip: TripIndex { person, trip: 0 },
            question: None,
            times: [0; 2],
            found: Some(Found { alternative: 0, depart: 0, route }),
        };
        DayRoutes(routes.enumerate().map(searched).collect())
    }

    pub(super) fn new(mut searches: Vec<Searched>) -> DayRoutes {
        searches.sort_by_key(|searched| searched.trip);
        searches.shrink_to_fit();
        DayRoutes(searches)
    }

    fn of_trip(&self, trip: TripIndex) -> &[Searched] {
        let start = self.0.partition_point(|searched| searched.trip < trip);
        &self.0[start..self.0.partition_point(|searched| searched.trip <= trip)]
    }

    pub(super) fn recall(&self, trip: TripIndex, recall: Recall) -> TripSearches<'_> {
        TripSearches { earlier: self.of_trip(trip), recall, trip, made: RefCell::default() }
    }

    /// Whether each trip finds its car in the same place in both, and has a path in both or in neither. Any of them can
    /// then be taken from the other alone.
    pub fn is_interchangeable(&self, other: &DayRoutes) -> bool {
        let question = |searched: &Searched| (searched.trip, searched.question, searched.found.is_some());
        self.0.iter().map(question).eq(other.0.iter().map(question))
    }

    /// Whether a trip was searched for in both, from the same places and at the same times.
    pub fn asks_the_same(&self, other: &DayRoutes, trip: TripIndex) -> bool {
        let question = |searched: &Searched| (searched.question, searched.times);
        let [ours, theirs] = [self, other].map(|routes| routes.of_trip(trip));
        !ours.is_empty() && ours.iter().map(question).eq(theirs.iter().map(question))
    }

    /// Whether a trip goes another way in the other.
    pub fn differs(&self, other: &DayRoutes, trip: TripIndex) -> bool {
        let [ours, theirs] = [self, other].map(|routes| {
            routes
                .of_trip(trip)
                .iter()
                .map(|searched| searched.found.as_ref().map(|found| (found.alternative, &found.route)))
        });
        !ours.eq(theirs)
    }

    /// With the other's routes for some trips.
    pub fn mixed_with(self, other: DayRoutes, is_taken: impl Fn(TripIndex) -> bool) -> DayRoutes {
        let ours = self.0.into_iter().filter(|searched| !is_taken(searched.trip));
        DayRoutes::new(ours.chain(other.0.into_iter().filter(|searched| is_taken(searched.trip))).collect())
    }
}

/// Those of one trip: as they were, and as they are being made.
pub struct TripSearches<'a> {
    earlier: &'a [Searched],
    recall: Recall,
    trip: TripIndex,
    made: RefCell<Vec<Searched>>,
}

/// One search.
pub(super) struct Question<'a> {
    /// By alternative.
    pub programs: &'a [&'a Program],
    pub query: &'a Query<'a>,
    pub arrives_by: bool,
}

impl Question<'_> {
    /// The points that a trip adds have the same numbers wherever they are, so their edges count too.
    fn hash(&self) -> u64 {
        let Query { view, from, to, car, driver, .. } = self.query;
        let ends = [from.index(), to.index(), car.map_or(usize::MAX, |car| car.index()), driver.class as usize];
        let added = view.added_edges().flat_map(|added| {
            let length = match added.edge.kind {
                EdgeKind::Connector { time, .. } => time.ticks(),
                _ => added.edge.part().map_or(0, |part| (part.to - part.from).to_bits()),
            };
            [added.from.index(), added.edge.to.index(), length as usize]
        });
        ends.into_iter().chain(added).fold(Draw::default(), |hash, key| hash.with(key as u64)).bits()
    }

    fn times(&self) -> [u32; 2] {
        [self.query.depart, self.query.deadline].map(Time::ticks)
    }

    fn meets_traffic(&self) -> bool {
        self.programs.iter().filter_map(|program| program.letters()).any(|letters| letters.meets(LetterSet::STREET))
    }

    fn follow(&self, Found { alternative, depart, route }: &Found) -> Option<Chosen> {
        let program = self.programs.get(*alternative)?;
        let path = match self.arrives_by {
            true if self.meets_traffic() => route.follow_to_deadline(program, self.query),
            true => route.follow(program, &Query { depart: Time::from_ticks(*depart), ..*self.query }),
            false => route.follow(program, self.query),
        };
        Some(Chosen { alternative: *alternative, path: path? })
    }
}

pub(super) fn unexplained() -> Problem {
    Problem::new(Cause::NoPath, "")
}

impl TripSearches<'_> {
    pub(super) fn into_made(self) -> Vec<Searched> {
        self.made.into_inner()
    }

    /// `search` is told whether a failure needs its reason.
    pub(super) fn answer(
        &self,
        question: &Question<'_>,
        search: impl FnOnce(bool) -> Result<Chosen, Problem>,
    ) -> Result<Chosen, Problem> {
        let (hash, times, explains) = (question.hash(), question.times(), self.recall == Recall::FollowAndExplain);
        let stands = |earlier: &&Searched| {
            earlier.question.is_none_or(|known| known == hash)
                && if question.meets_traffic() { self.recall != Recall::Forget } else { earlier.times == times }
        };
        let earlier = self.earlier.get(self.made.borrow().len()).filter(stands).map(|earlier| &earlier.found);
        let (answer, route) = match earlier {
            Some(Some(found)) => match question.follow(found) {
                Some(chosen) => (Ok(chosen), Some(&found.route)),
                None => (search(explains), None),
            },
            Some(None) if explains => (search(true).and_then(|_| Err(left_out(question.query))), None),
            Some(None) => (Err(unexplained()), None),
            None => (search(explains), None),
        };
        let found = answer.as_ref().ok().map(|Chosen { alternative, path }| Found {
            alternative: *alternative,
            depart: path.depart.ticks(),
            route: route.cloned().unwrap_or_else(|| Route::of(question.query.view, path)),
        });
        self.made.borrow_mut().push(Searched { trip: self.trip, question: Some(hash), times, found });
        answer
    }
}

/// For a trip that has a path, but no plan.
fn left_out(query: &Query<'_>) -> Problem {
    let cause = if query.deadline == Time::NEVER { Cause::NoPath } else { Cause::Late };
    Problem::new(
        cause,
        "it has a path only while it stays off the roads, or the assignment stopped before it was put back",
    )
}
