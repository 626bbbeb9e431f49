//! What each step of a path adds to its tally, and what it may not do.

use super::cost::Cost;
use super::driving::Charge;
use super::prices::Prices;
use crate::base::{Duration, Letter, Time};
use crate::network::{CallId, EdgeKind, FareHistory, Graph, StopEvent, Timetable};
use crate::search::overlay::Shortcut;
use crate::search::query::{Path, Query, Step};

/// A limit or rule that a path breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    Walk,
    Bicycle,
    Wait,
    Transfers,
    Lot,
    NextRun,
    /// One of the timetable's own rules for transfers.
    Connection,
    /// Cycling on after a ride that could not take the bicycle.
    BicycleLeft,
}

/// What a path has run up so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub cost: Cost,
    pub cents: u32,
    /// As [`Graph::paced_length`] measures them, and counted only where there is a limit.
    pub walked: Duration,
    pub cycled: Duration,
    pub boardings: u16,
    pub boarded_at: CallId,
    pub alighted: Option<LastAlighting>,
    /// Of the ride that is under way.
    pub bonus_left: Cost,
    pub fare_history: FareHistory,
    pub bicycle: Bicycle,
    /// Whether a drive has ended in a lot that no ride may follow.
    pub is_barred: bool,
}

/// What has become of the traveller's bicycle. The less, the more they may still do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bicycle {
    #[default]
    Unused,
    InUse,
    /// At the stop of a ride that takes none.
    Left,
}

impl Tally {
    #[inline]
    fn pay(&mut self, Charge { cost, cents }: Charge, leave: Time) {
        self.alighted.take_if(|last| last.until <= leave);
        self.cents = self.cents.saturating_add(cents);
        self.cost = self.cost + cost;
    }

    /// What is left of a cost once the ride's bonus has been spent on it.
    #[inline]
    fn after_bonus(&mut self, cost: Cost) -> Cost {
        let left = cost - self.bonus_left;
        self.bonus_left = self.bonus_left - cost;
        left
    }
}

/// The end of the last ride, for as long as a transfer rule can apply after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LastAlighting {
    call: CallId,
    run: u32,
    until: Time,
}

impl Prices {
    /// Adds a step to a tally, and says what it breaks.
    #[inline]
    pub fn add(&self, query: &Query<'_>, tally: &mut Tally, step: &Step) -> Option<Violation> {
        let graph = query.view.graph;
        let time = step.leave - step.enter;
        let mut charge = Charge { cost: self.moving(step.letter, time), cents: 0 };
        match step.edge.kind {
            EdgeKind::Foot { part, .. } => {
                charge.cost = Cost::of(time, self.rate_on(part.road.link(), step.letter, query.driver))
            }
            EdgeKind::Drive { .. } => {
                charge = self.drive(query, step);
                if self.limits_lots() && tally.boardings == 0 && graph.road_at(step.edge.to).is_none() {
                    tally.is_barred |= !self.allows_lot(query, step.edge.to);
                }
            }
            EdgeKind::Connector { cents, .. } => charge = Charge { cost: charge.cost + self.money(cents), cents },
            EdgeKind::Board { .. } if tally.is_barred => return Some(Violation::Lot),
            EdgeKind::Ride { call, boarding: true } => {
                let run = graph.timetable.run_arriving(call.next(), step.leave);
                return self.add_boarding(graph, tally, StopEvent { call, run }, step.enter);
            }
            EdgeKind::Ride { .. } => charge.cost = tally.after_bonus(charge.cost),
            EdgeKind::Alight { call, .. } => {
                let fare = self.alight(query, tally, call, step.enter);
                charge = Charge { cost: charge.cost + fare.cost, ..fare };
            }
            EdgeKind::Board { .. } | EdgeKind::Function { .. } => {}
        }
        tally.pay(charge, step.leave);
        self.cover(tally, step.letter, || graph.paced_length(&step.edge))
    }

    /// Ends a ride, and gives its fare.
    fn alight(&self, query: &Query<'_>, tally: &mut Tally, call: CallId, arrival: Time) -> Charge {
        let timetable = &query.view.graph.timetable;
        let run = || timetable.run_arriving(call, arrival);
        let mut fare = Charge::default();
        if timetable.has_fares() {
            let boarded = tally.boarded_at;
            let departure = timetable.departures(boarded).at(run());
            let ticket = self.ticket(boarded, departure, call, query.driver.fare_class);
            fare.cents = timetable.fare(ticket, &mut tally.fare_history);
            fare.cost = tally.after_bonus(self.fare(timetable.call(call).letter, fare.cents));
        }
        tally.bonus_left = Cost::ZERO;
        if timetable.has_transfer_rules() {
            tally.alighted =
                Some(LastAlighting { call, run: run() as u32, until: arrival + timetable.rules_last(call) });
        }
        fare
    }

    /// As [`Prices::add`] for each of its edges.
    #[inline]
    pub fn add_shortcut(
        &self,
        tally: &mut Tally,
        letter: Letter,
        shortcut: &Shortcut,
        leave: Time,
    ) -> Option<Violation> {
        let cents = shortcut.cents;
        tally.pay(Charge { cost: self.moving(letter, shortcut.time) + self.money(cents), cents }, leave);
        self.cover(tally, letter, || shortcut.length)
    }

    /// As [`Prices::add`] for edges along streets that have been added up. `cycled` is `None` where none is by bicycle.
    #[inline]
    pub fn add_streets(
        &self,
        tally: &mut Tally,
        charge: Charge,
        walked: Duration,
        cycled: Option<Duration>,
        leave: Time,
    ) -> Option<Violation> {
        tally.pay(charge, leave);
        let by_bicycle = cycled.and_then(|cycled| self.cover(tally, Letter::BICYCLE, || cycled));
        self.cover(tally, Letter::WALK, || walked).or(by_bicycle)
    }

    #[inline]
    fn cover(&self, tally: &mut Tally, letter: Letter, length: impl FnOnce() -> Duration) -> Option<Violation> {
        if letter == Letter::BICYCLE && self.follows_bicycle() {
            if tally.bicycle == Bicycle::Left {
                return Some(Violation::BicycleLeft);
            }
            tally.bicycle = Bicycle::InUse;
        }
        let (covered, limit, kind) = match letter.plain() {
            Letter::WALK => (&mut tally.walked, self.max_walk?, Violation::Walk),
            Letter::BICYCLE => (&mut tally.cycled, self.max_bicycle?, Violation::Bicycle),
            _ => return None,
        };
        *covered += length();
        (*covered > limit).then_some(kind)
    }

    /// Adds the wait from `ready` for a run, and its hop to the next stop.
    #[inline]
    pub fn add_boarding(&self, graph: &Graph, tally: &mut Tally, boarded: StopEvent, ready: Time) -> Option<Violation> {
        let timetable = &graph.timetable;
        let StopEvent { call, run } = boarded;
        let letter = timetable.call(call).letter;
        let departure = timetable.departures(call).at(run);
        let wait = departure - ready;
        tally.bonus_left = self.bonus(letter);
        let hop = tally.after_bonus(self.moving(letter, timetable.arrivals(call.next()).at(run) - departure));
        tally.cost = tally.cost
            + self.wait(timetable, call, wait, tally.boardings > 0)
            + self.ride_penalty(timetable, boarded)
            + hop;
        tally.boardings = tally.boardings.saturating_add(1);
        tally.boarded_at = call;
        if tally.bicycle == Bicycle::InUse && timetable.call(call).bars_bicycles {
            tally.bicycle = Bicycle::Left;
        }
        let connects = |last: LastAlighting| {
            timetable.allows_transfer(StopEvent { call: last.call, run: last.run as usize }, boarded)
        };
        if !tally.alighted.take().is_none_or(connects) {
            Some(Violation::Connection)
        } else if wait < self.min_wait || self.max_wait.is_some_and(|limit| wait > limit) {
            Some(Violation::Wait)
        } else if self.max_boardings.is_some_and(|limit| tally.boardings > limit) {
            Some(Violation::Transfers)
        } else {
            self.passes_a_run(timetable, boarded, ready).then_some(Violation::NextRun)
        }
    }

    /// Whether one who is `ready` may not board a run, since another comes first.
    #[inline]
    pub fn passes_a_run(&self, timetable: &Timetable, boarded: StopEvent, ready: Time) -> bool {
        self.takes_next_run && !timetable.is_next_run(boarded, ready + self.min_wait)
    }

    /// A whole path's tally, and the first thing that it breaks.
    pub fn total(&self, query: &Query<'_>, path: &Path) -> (Tally, Option<Violation>) {
        let mut tally = Tally::default();
        let violation = path.steps.iter().fold(None, |first, step| first.or(self.add(query, &mut tally, step)));
        (tally, violation)
    }

    pub fn first_violation(&self, query: &Query<'_>, path: &Path) -> Option<Violation> {
        let (_, violation) = self.total(query, path);
        violation
    }
}
