//! The steps of an iteration, for households.
//!
//! Volumes give times, and times decide in which period a car enters each road. So the plans are loaded in rounds,
//! until they nearly give the volumes that they are timed by.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::day::{Day, Member, Timing, cost, excess};
use super::drive::Drive;
use super::selection::Selection;
use crate::network::{Congestion, RoadId, Slot, Volumes};
use crate::planner::{DayRoutes, Household, Planner, Recall};
use crate::run::assign::travellers::{Interrupted, Results, Travellers, Work};

/// Loading ends once at most this share of the entries to roads is misplaced, or a round leaves more than the next
/// share of those that were, or after so many rounds.
const SETTLED: f64 = 0.005;
const LEAST_PROGRESS: f64 = 0.85;
const MAX_ROUNDS: usize = 8;
/// In each round, drives are timed again by the volumes alone so many times. That is a fifth of the work of following
/// whole days.
const RETIMINGS: usize = 3;

pub struct Days<'a> {
    members: Vec<Member>,
    selection: Selection,
    /// Of those that are over.
    iterations: u64,
    /// Those whose times the planner has, after the first plans.
    volumes: Volumes<'a>,
    misplaced: f64,
    gap: f64,
    /// Whether the last iteration changed nothing, so that no later one will.
    is_at_rest: bool,
}

#[derive(Serialize, Deserialize)]
pub struct State {
    iterations: u64,
    routes: Vec<DayRoutes>,
    /// A road, a period and its plans.
    volumes: Vec<[u32; 3]>,
    misplaced: f64,
}

impl<'a> Days<'a> {
    pub fn new(
        planner: &Planner,
        congestion: &'a Congestion,
        households: Vec<Household>,
        selection: Selection,
    ) -> Days<'a> {
        let member = |household: Household| Member {
            meets_traffic: household
                .people
                .iter()
                .flat_map(|person| &person.trips)
                .any(|trip| planner.meets_traffic(trip)),
            household,
            day: Day::default(),
            offer: None,
            rerouted: Vec::new(),
        };
        let volumes = Volumes::count(congestion, [].into_iter());
        Days {
            members: households.into_iter().map(member).collect(),
            selection,
            iterations: 0,
            volumes,
            misplaced: 0.0,
            gap: 0.0,
            is_at_rest: false,
        }
    }

    /// Plans days again, and gives each to `take`.
    fn plan(
        &mut self,
        work: &mut Work<'_>,
        pass: Pass,
        take: impl Fn(&mut Member, Day) + Sync,
    ) -> Result<(), Interrupted> {
        let members = self.members.iter_mut().filter(|member| pass.is_for_all || member.meets_traffic).collect();
        let (congestion, volumes) = (self.volumes.congestion, Some(&self.volumes).filter(|_| pass.is_loaded));
        work.on_all_threads(members, |planner, members: Vec<&mut Member>, scratch| {
            let days = members.iter().map(|member| (&member.household, &member.day.routes));
            let planned = planner.plan_again(days, pass.recall, scratch);
            for (member, (plans, routes)) in members.into_iter().zip(planned) {
                let day = Day::new(&member.household, &plans, routes, Timing { planner, congestion, volumes });
                take(member, day);
            }
        })
    }

    /// By the periods that the drives have.
    fn count(&self) -> Volumes<'a> {
        let drives = self.members.iter().flat_map(|member| &member.day.trips).flat_map(|trip| &trip.drives);
        Volumes::count(self.volumes.congestion, drives.flat_map(Drive::slots).map(|slot| (slot, 1)))
    }

    /// Leaves the planner with the times of the volumes, and each day timed by them.
    fn settle(&mut self, mut volumes: Volumes<'a>, work: &mut Work<'_>) -> Result<(), Interrupted> {
        let mut before = f64::INFINITY;
        for _ in 0..MAX_ROUNDS {
            for _ in 0..RETIMINGS {
                work.interrupt.check()?;
                let drives =
                    self.members.iter_mut().flat_map(|member| &mut member.day.trips).flat_map(|trip| &mut trip.drives);
                if drives.map(|drive| drive.retime(&mut volumes)).sum::<usize>() == 0 {
                    break;
                }
            }
            work.set_times(volumes.congestion, volumes.loads());
            self.volumes = volumes;
            self.plan(work, Pass { recall: Recall::Follow, is_for_all: false, is_loaded: true }, |member, day| {
                member.note_changes(&day.routes, |_| true);
                member.day = day;
            })?;
            volumes = self.count();
            self.misplaced = self.volumes.difference(&volumes);
            if self.misplaced <= SETTLED
                || self.misplaced > LEAST_PROGRESS * std::mem::replace(&mut before, self.misplaced)
            {
                break;
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Pass {
    recall: Recall,
    /// Or only for the households that traffic bears on.
    is_for_all: bool,
    /// Whether the planner has the times of the volumes.
    is_loaded: bool,
}

impl Travellers for Days<'_> {
    type State = State;

    fn reroute(&mut self, work: &mut Work<'_>) -> Result<u64, Interrupted> {
        self.iterations += 1;
        if self.is_at_rest {
            return work.interrupt.check().map(|()| 0);
        }
        if self.iterations == 1 {
            self.plan(work, Pass { recall: Recall::Forget, is_for_all: true, is_loaded: false }, |member, day| {
                member.rerouted = day.trips.iter().map(|trip| trip.index.person).collect();
                member.day = day;
            })?;
        }
        let (mut volumes, were_settled) = (self.count(), self.misplaced == 0.0);
        let before: Vec<_> = self.volumes.plans().take_while(|_| were_settled).collect();
        self.selection.apply(&mut self.members, &mut volumes, self.iterations);
        self.settle(volumes, work)?;
        let people = |member: &mut Member| BTreeSet::from_iter(std::mem::take(&mut member.rerouted)).len() as u64;
        let rerouted = self.members.iter_mut().map(people).sum();
        // The other rules draw anew each time.
        self.is_at_rest =
            rerouted == 0 && were_settled && self.selection == Selection::InTurn && self.volumes.plans().eq(before);
        Ok(rerouted)
    }

    fn measure(&mut self, work: &mut Work<'_>) -> Result<f64, Interrupted> {
        if self.is_at_rest {
            return Ok(self.gap);
        }
        self.plan(work, Pass { recall: Recall::Forget, is_for_all: false, is_loaded: true }, |member, day| {
            member.day.charge_for_dawdling(&day);
            member.offer = Some(day).filter(|day| excess(&member.day.trips, &day.trips) > 0.0);
        })?;
        let gains = self.members.iter().map(Member::gain).fold(0.0, |sum, gain| sum + gain);
        let cheapest: f64 =
            self.members.iter().map(|member| cost(&member.offer.as_ref().unwrap_or(&member.day).trips)).sum();
        self.gap = gains / cheapest.max(1.0);
        Ok(self.gap)
    }

    fn state(&self) -> State {
        State {
            iterations: self.iterations,
            routes: self.members.iter().map(|member| member.day.routes.clone()).collect(),
            volumes: self.volumes.plans().map(|(slot, plans)| [slot.road.index() as u32, slot.period, plans]).collect(),
            misplaced: self.misplaced,
        }
    }

    fn restore(&mut self, State { iterations, routes, volumes, misplaced }: State) {
        for (member, routes) in self.members.iter_mut().zip(routes) {
            (member.day, member.offer, member.rerouted) = (Day { routes, trips: Vec::new() }, None, Vec::new());
        }
        let plans =
            volumes.into_iter().map(|[road, period, plans]| (Slot { road: RoadId::new(road as usize), period }, plans));
        self.volumes = Volumes::count(self.volumes.congestion, plans);
        (self.iterations, self.misplaced) = (iterations, misplaced);
    }

    fn resume(&mut self, work: &mut Work<'_>) -> Result<(), Interrupted> {
        work.set_times(self.volumes.congestion, self.volumes.loads());
        self.plan(work, Pass { recall: Recall::Follow, is_for_all: true, is_loaded: true }, |member, day| {
            member.day = day
        })?;
        self.measure(work).map(drop)
    }

    fn into_results(self, _: &Planner) -> Results {
        Results {
            loads: self.volumes.loads().collect(),
            days: self.members.into_iter().map(|member| (member.household, member.day.routes)).collect(),
            paths: Vec::new(),
            trips_without_path: 0.0,
            misplaced: self.misplaced,
        }
    }
}
