//! New times and costs for old plans, which keep their paths and their trips' departures.
//!
//! A drive or a ride that can no longer be made keeps its duration, and gets a problem row.

use super::attributes::Attributes;
use super::problems::ProblemRow;
use super::style::PlanStyle;
use crate::base::{Duration, Id, Time};
use crate::formats::transims::plans::{EndKind, PlanKey, PlanLeg, PlanMode, TripPlan};
use crate::planner::{Course, Problem, Retimer, TimedLeg, TimedRide};
use crate::search::{Cost, Tally};

pub struct Updater<'a, 'p> {
    retimer: &'a mut Retimer<'p>,
    style: &'a PlanStyle,
}

pub struct Update {
    pub key: PlanKey,
    pub attributes: Attributes,
    pub problems: Vec<ProblemRow>,
}

/// A trip as far as it is updated.
struct Progress {
    clock: Time,
    tally: Tally,
    attributes: Attributes,
}

fn time(seconds: i64) -> Time {
    Time::from_seconds(seconds.clamp(0, Time::MAX_INPUT_SECONDS.into()) as u32)
}

fn duration(leg: &PlanLeg) -> Duration {
    time(leg.duration) - Time::ZERO
}

fn ends(leg: &PlanLeg) -> [Id; 2] {
    leg.ends.map(|end| Id::Number(end.id))
}

impl<'a, 'p> Updater<'a, 'p> {
    pub fn new(retimer: &'a mut Retimer<'p>, style: &'a PlanStyle) -> Self {
        Updater { retimer, style }
    }

    /// `None` for an activity, which stays as it is.
    pub fn update(&mut self, plan: &mut TripPlan) -> Option<Update> {
        let first = *plan.legs().next().filter(|(leg, _)| leg.mode != PlanMode::ACTIVITY)?.0;
        let mut trip =
            Progress { clock: time(first.start), tally: Tally::default(), attributes: Attributes::default() };
        let mut problems = Vec::new();
        let mut last_walk = None;
        for (leg, tokens) in plan.legs_mut() {
            let walk = last_walk.take();
            *leg = leg.between([trip.clock, trip.clock + duration(leg)]);
            let updated = match (leg.mode, leg.is_driver, tokens) {
                (PlanMode::CAR | PlanMode::CAR_POOL, true, [vehicle, passengers, path @ ..]) => {
                    self.drive(leg, [*vehicle, *passengers], path, &mut trip)
                }
                (PlanMode::TRANSIT, false, [route, ..]) => self.ride(walk, leg, *route, &mut trip),
                _ => Ok(()),
            };
            if let Err(Problem { cause, .. }) = updated {
                problems.push(ProblemRow {
                    key: leg.key,
                    mode: leg.mode.0,
                    code: cause.into(),
                    times: [leg.start, leg.stop].map(time),
                    ends: leg.ends.map(|end| end.id),
                });
            }
            trip.clock = time(leg.stop);
            if leg.mode == PlanMode::WALK {
                trip.attributes.walk += duration(leg);
                last_walk = Some(leg);
            }
        }
        for (leg, _) in plan.legs() {
            trip.attributes.impedance = trip.attributes.impedance.saturating_add(leg.cost);
            trip.attributes.cents = trip.attributes.cents.saturating_add(leg.cents);
        }
        Some(Update { key: first.key, attributes: trip.attributes, problems })
    }

    fn set(&self, leg: &mut PlanLeg, depart: Time, TimedLeg { arrive, charge }: TimedLeg) {
        *leg = PlanLeg {
            cents: charge.cents.into(),
            cost: self.style.impedance(charge.cost),
            ..leg.between([depart, arrive])
        };
    }

    fn drive(
        &self,
        leg: &mut PlanLeg,
        [vehicle, passengers]: [i64; 2],
        path: &[i64],
        trip: &mut Progress,
    ) -> Result<(), Problem> {
        let course = if self.style.layout.lists_nodes { Course::Nodes(path) } else { Course::Links(path) };
        let timed = self.retimer.drive(
            ends(leg).each_ref(),
            course,
            trip.clock,
            &Id::Number(vehicle),
            passengers.clamp(0, 100) as usize,
        );
        let updated = timed.map(|timed| self.set(leg, trip.clock, timed));
        trip.attributes.drive += duration(leg);
        updated
    }

    /// The wait for the ride is part of the `walk` before it, unless there is none, or the style says otherwise.
    fn ride(
        &mut self,
        walk: Option<&mut PlanLeg>,
        leg: &mut PlanLeg,
        route: i64,
        trip: &mut Progress,
    ) -> Result<(), Problem> {
        let walk = walk.filter(|_| !self.style.waits_in_ride);
        let ready = walk.as_deref().map_or(trip.clock, |walk| self.arrival_at_stop(walk));
        let TimedRide { depart, wait_rate, penalty, leg: mut timed, problem } =
            self.retimer.ride(&Id::Number(route), ends(leg).each_ref(), ready, &mut trip.tally)?;
        let waiting = |until: Time| Cost::of(until - ready, wait_rate);
        trip.attributes.add_ride(depart - ready, timed.arrive - depart, penalty);
        if let Some(walk) = walk {
            let change = self.style.impedance(waiting(depart)) - self.style.impedance(waiting(trip.clock));
            trip.attributes.walk = trip.attributes.walk - (trip.clock - ready);
            if depart.seconds() != trip.clock.seconds() {
                *walk = PlanLeg {
                    cost: walk.cost.saturating_add(change).max(0),
                    ..walk.between([time(walk.start), depart])
                };
            }
            self.set(leg, depart, timed);
        } else {
            timed.charge.cost = timed.charge.cost + waiting(depart);
            self.set(leg, ready, timed);
        }
        problem.map_or(Ok(()), Err)
    }

    /// A plan does not say how much of a walk is waiting, so the walk is found again.
    fn arrival_at_stop(&mut self, walk: &PlanLeg) -> Time {
        let [from, stop] = ends(walk);
        let from = match walk.ends[0].kind {
            EndKind::LOCATION => self.retimer.location(&from),
            EndKind::LOT => self.retimer.lot_exit(&from),
            EndKind::STOP => self.retimer.stop_exit(&from),
            _ => None,
        };
        let found = from.and_then(|from| self.retimer.walk_to_stop(from, &stop, time(walk.start)));
        found.unwrap_or(Time::NEVER).min(time(walk.stop))
    }
}
