//! The labels of the search over runs and stops, and when one makes another needless.

use crate::base::{Duration, Letter, LetterSet, Time};
use crate::lang::plan::{Criteria, RideAutomaton, RideState};
use crate::network::{CallId, FareHistory};
use crate::search::costs::{Cost, Rates};
use crate::search::labels::{Field, LabelId, Layout, Way};
use crate::search::rides::setup::RideSetup;

/// What a traveller has run up.
#[derive(Clone, Copy)]
pub struct Rider<L: Layout> {
    cost: L::Cost,
    walked: L::Walked,
    pub boardings: u16,
    pub state: RideState,
    /// Kept up only where fares depend on it.
    pub fare_history: L::Fares,
}

/// A rider with the time of their label.
#[derive(Clone, Copy)]
pub struct RiderAt<'a, L: Layout> {
    rider: &'a Rider<L>,
    time: Time,
}

impl<L: Layout> Rider<L> {
    #[inline]
    pub fn new(way: Way, boardings: u16, state: RideState) -> Rider<L> {
        Rider {
            cost: Field::new(way.cost),
            walked: Field::new(way.walked),
            boardings,
            state,
            fare_history: Field::new(FareHistory::default()),
        }
    }

    /// The same rider, farther along.
    #[inline]
    pub fn after(&self, way: Way) -> Rider<L> {
        Rider { cost: Field::new(way.cost), walked: Field::new(way.walked), ..*self }
    }

    #[inline]
    pub fn having_boarded(self, state: RideState) -> Rider<L> {
        Rider { boardings: self.boardings.saturating_add(1), state, ..self }
    }

    #[inline]
    pub fn at(&self, time: Time) -> RiderAt<'_, L> {
        RiderAt { rider: self, time }
    }

    /// `time` is that of its label.
    #[inline]
    pub fn way(&self, time: Time, depart: Time) -> Way {
        let cost = self.cost.get().unwrap_or_else(|| Cost::of(time - depart, Rates::UNIT));
        Way { time, cost, walked: self.walked.get().unwrap_or_default() }
    }
}

/// Where a walk to a platform started.
#[derive(Clone, Copy)]
pub enum Source {
    Entrance(LabelId),
    Alighted(LabelId),
}

/// On a platform.
#[derive(Clone, Copy)]
pub struct Waiting<L: Layout> {
    /// With the penalty for the boarding that is to come.
    pub rider: Rider<L>,
    pub ready: Time,
    /// The first and the last departure that it may take.
    pub from: Time,
    pub until: Time,
    pub wait_rate: u32,
    /// Whether transfer rules may allow some of those and not others.
    pub is_rule_bound: bool,
    pub source: Source,
}

impl<L: Layout> Waiting<L> {
    #[inline]
    pub fn overlaps(&self, other: &Waiting<L>) -> bool {
        self.from <= other.until && other.from <= self.until
    }

    #[inline]
    pub fn spans(&self, other: &Waiting<L>) -> bool {
        self.from <= other.from && other.until <= self.until
    }

    /// Leaves the departures at either end of its own to a better one that overlaps it. Says whether any remain.
    #[inline]
    pub fn yield_to(&mut self, better: &Waiting<L>) -> bool {
        const TICK: Duration = Duration::from_ticks(1);
        match (better.from <= self.from, better.until >= self.until) {
            (true, true) => return false,
            (true, false) => self.from = better.until + TICK,
            (false, true) => self.until = better.from.earlier_by(TICK),
            (false, false) => {}
        }
        true
    }
}

/// On a run, as it leaves the call where it was boarded.
#[derive(Clone, Copy)]
pub struct Aboard<L: Layout> {
    /// In the state that follows the ride.
    pub rider: Rider<L>,
    pub call: CallId,
    pub run: u32,
    /// The first run that was tried from its platform.
    pub since: u32,
    pub departure: Time,
    pub waiting: LabelId,
    /// The last departure that may be tried in its place.
    pub until: Time,
    pub was_scanned: bool,
}

impl<L: Layout> Aboard<L> {
    #[inline]
    pub fn run(&self) -> usize {
        self.run as usize
    }
}

/// At a stop, off a run.
#[derive(Clone, Copy)]
pub struct Alighted<L: Layout> {
    pub rider: Rider<L>,
    pub time: Time,
    pub ride: LabelId,
    pub call: CallId,
    /// The walks from it that come to less, with the bound from their ends, have been taken.
    pub walked_below: Cost,
    /// How many rounds those bounds knew of.
    pub rounds: u16,
    /// Whether it is to be followed though another dominates it.
    pub is_due: bool,
}

#[derive(Clone, Copy)]
pub struct Rules<'a, const HAS_STATES: bool> {
    automaton: &'a RideAutomaton,
    /// Without states: what may be boarded, and the state that it leads to.
    letters: LetterSet,
    only_state: RideState,
    limits_boardings: bool,
    weighs_fare_history: bool,
    heeds_next_run: bool,
}

impl<'a, const HAS_STATES: bool> Rules<'a, HAS_STATES> {
    pub fn new(RideSetup { context, automaton, .. }: RideSetup<'a>) -> Self {
        Rules {
            automaton,
            letters: automaton.letters(),
            only_state: automaton.only_state().unwrap_or_default(),
            limits_boardings: context.objective.prices.max_boardings.is_some(),
            weighs_fare_history: context.objective.prices.weighs_fare_history(),
            heeds_next_run: context.heeds_next_run,
        }
    }

    #[inline]
    pub fn next(&self, state: RideState, letter: Letter) -> Option<RideState> {
        if HAS_STATES {
            self.automaton.next(state, letter)
        } else {
            self.letters.contains(letter).then_some(self.only_state)
        }
    }

    #[inline]
    pub fn is_final(&self, state: RideState) -> bool {
        !HAS_STATES || self.automaton.is_final(state)
    }

    #[inline]
    pub fn can_board(&self, state: RideState) -> bool {
        !HAS_STATES || !self.automaton.boards(state).is_empty()
    }

    /// Whether one rider has run up no more than another would have at the same moment, where time costs `rate`.
    #[inline]
    fn has_run_up_less<L: Layout>(&self, ours: RiderAt<'_, L>, theirs: RiderAt<'_, L>, rate: u32) -> bool {
        let has_fewer_boardings = ours.rider.boardings <= theirs.rider.boardings;
        let Some((our_cost, their_cost)) = ours.rider.cost.get().zip(theirs.rider.cost.get()) else {
            return has_fewer_boardings;
        };
        let our_cost = our_cost + Cost::of(theirs.time - ours.time, rate);
        let their_cost = their_cost + Cost::of(ours.time - theirs.time, rate);
        let limits_boardings = matches!(L::CRITERIA, Criteria::Limits) && self.limits_boardings;
        let has_better_tickets = || {
            ours.rider
                .fare_history
                .get()
                .zip(theirs.rider.fare_history.get())
                .is_none_or(|(ours, theirs)| ours.covers(theirs))
        };
        our_cost <= their_cost
            && (!self.weighs_fare_history || has_better_tickets())
            && ours.rider.walked.get() <= theirs.rider.walked.get()
            && (has_fewer_boardings || (our_cost < their_cost && !limits_boardings))
    }

    /// The same, for two who are about to board, and with all that the other may go on to do.
    #[inline]
    pub fn boards_better<L: Layout>(&self, ours: RiderAt<'_, L>, theirs: RiderAt<'_, L>, rate: u32) -> bool {
        self.has_run_up_less(ours, theirs, rate)
            && (!HAS_STATES || self.automaton.covers(ours.rider.state, theirs.rider.state))
    }

    /// The same, for two who may also end their rides.
    #[inline]
    pub fn rides_better<L: Layout>(&self, ours: RiderAt<'_, L>, theirs: RiderAt<'_, L>, rate: u32) -> bool {
        self.has_run_up_less(ours, theirs, rate)
            && (!HAS_STATES || self.automaton.includes(ours.rider.state, theirs.rider.state))
    }

    /// The same, for two who have alighted at one stop. `rate` is the most that being early can cost.
    #[inline]
    pub fn alights_better<L: Layout>(&self, ours: &Alighted<L>, theirs: &Alighted<L>, rate: u32) -> bool {
        ours.time <= theirs.time && self.boards_better(ours.rider.at(ours.time), theirs.rider.at(theirs.time), rate)
    }

    /// Whether one who waits is as good as another, for the departures that both may take.
    #[inline]
    pub fn waits_better<L: Layout>(&self, ours: &Waiting<L>, theirs: &Waiting<L>) -> bool {
        !ours.is_rule_bound
            && (!L::Cost::IS_KEPT
                || (ours.wait_rate == theirs.wait_rate && (!self.heeds_next_run || ours.ready == theirs.ready)))
            && self.boards_better(ours.rider.at(ours.ready), theirs.rider.at(theirs.ready), ours.wait_rate)
    }
}
