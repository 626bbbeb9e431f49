//! One trip's search by its plan. This is all that a generated kernel sees.

use super::costs::{Cost, Rates};
use super::drive::{DrivePhase, DriveScratch};
use super::labels::{Layout, Way, layouts};
use super::path_builder::{PathBuilder, PricedPath};
use super::query::{Path, Query, SearchError};
use super::rides::{self, RideScratch};
use super::setup::Context;
use super::walk::{TracedWalk, WalkScratch};
use crate::base::{Duration, Letter, Time};
use crate::lang::plan::{Access, Branch, Criteria, Egress, LastDrive, Outline, Plan, WalkToCar};

/// A longer walk, as the crow flies, is searched after the other branches. The tests' towns are small.
const NEAR_WALK: Duration = Duration::from_seconds(if cfg!(test) { 200 } else { 1200 });

/// A layout of labels: [`Time`](layouts::Time), [`Cost`](layouts::Cost) or [`Limits`](layouts::Limits).
pub trait Label: Layout {}

impl<L: Layout> Label for L {}

#[derive(Default)]
pub(super) struct TripScratch {
    walks: WalkScratch,
    drive: DriveScratch,
    rides: RideScratch,
}

impl TripScratch {
    /// The labels scanned since this was last asked.
    pub fn take_settled(&mut self) -> u64 {
        self.walks.take_settled() + self.drive.take_settled() + self.rides.take_settled()
    }
}

/// A trip that is being searched, one branch of its language's plan after another. The best way of any is its answer.
///
/// Each method searches one branch with code that is compiled for its arguments. It does nothing where the plan has no
/// such branch, or the label lacks a criterion that the terms call for. Whichever branches a [`Kernel`](crate::Kernel)
/// leaves are then searched from the plan's tables, so no kernel can change an answer.
pub struct Trip<'a> {
    context: Context<'a>,
    plan: &'a Plan,
    scratch: &'a mut TripScratch,
    /// By branch, as bits.
    searched: u8,
    /// No way is looked for that costs more.
    limit: Cost,
    /// What the limit was before it was lowered to a guess at the cost of a walk that has been put off.
    true_limit: Option<Cost>,
    best: Result<Option<PricedPath>, SearchError>,
}

impl<'a> Trip<'a> {
    pub(super) fn new(context: Context<'a>, plan: &'a Plan, scratch: &'a mut TripScratch) -> Trip<'a> {
        let Query { depart, deadline, .. } = *context.query;
        let is_timed = context.objective.weighs_only_time && deadline != Time::NEVER && context.overdo == 0.0;
        let limit = if is_timed { Cost::of(deadline - depart, Rates::UNIT) } else { Cost::UNLIMITED };
        scratch.walks.begin_trip();
        Trip { context, plan, scratch, searched: 0, limit, true_limit: None, best: Ok(None) }
    }

    /// What the terms of this run call for.
    pub fn criteria(&self) -> Criteria {
        self.context.objective.criteria
    }

    /// Searches the way on foot.
    pub fn walk(&mut self) {
        let Query { view, from, to, .. } = *self.context.query;
        let graph = self.context.graph();
        if self.plan.branches.len() == 1 || !self.plan.branches.contains(&Branch::Walk) {
            return self.walk_now();
        }
        // A far walk is seldom the best way, and is quicker to rule out under the ceiling of another.
        let metres = graph.streets.space.metres(view.point(from), view.point(to));
        let time = Duration::from_fractional_seconds(metres / graph.pace().walk);
        let prices = &self.context.objective.prices;
        if time > prices.length_left(Letter::WALK, Duration::ZERO) {
            return;
        }
        if time <= NEAR_WALK {
            return self.walk_now();
        }
        let guess = prices.moving(Letter::WALK, time + Duration::from_ticks(time.ticks() / 2));
        if guess < self.limit && matches!(self.best, Ok(None)) {
            self.true_limit = Some(self.limit);
            self.limit = guess;
        }
    }

    /// Searches the way by bicycle.
    pub fn cycle(&mut self) {
        self.search(Outline::Cycle, |trip, _| trip.all_the_way(Letter::BICYCLE));
    }

    /// Searches the way by the traveller's own car.
    pub fn drive<L: Label>(&mut self) {
        self.search(Outline::Drive, |trip, branch| match branch {
            Branch::Drive(to_car, drive) => trip.by_car::<L>(*to_car, *drive),
            _ => Ok(None),
        });
    }

    /// Searches the way with rides that starts and ends so. `HAS_STATES` says whether the rides so far bear on those
    /// that may follow.
    pub fn ride<L: Label, const HAS_STATES: bool>(&mut self, access: Access, egress: Egress) {
        if L::CRITERIA >= self.criteria() {
            self.search(
                Outline::Rides { access, has_states: HAS_STATES, egress },
                Trip::by_rides::<L, layouts::Time, HAS_STATES>,
            );
        }
    }

    /// Searches the remaining branches with a label that holds every criterion, and gives the best path.
    pub(super) fn finish(mut self) -> Result<Path, SearchError> {
        self.walk();
        self.search_vehicles();
        let guess = self.limit;
        let true_limit = self.true_limit.filter(|_| matches!(self.best, Ok(None)));
        self.limit = true_limit.unwrap_or(guess);
        self.walk_now();
        // They found nothing within the guess, and the walk is no better.
        if self.limit > guess {
            self.searched = 0;
            self.search_vehicles();
        }
        self.best?.map(|found| found.path).ok_or(SearchError::NoPath)
    }

    fn search_vehicles(&mut self) {
        for branch in &self.plan.branches {
            match branch.outline() {
                Outline::Walk => {}
                Outline::Cycle => self.cycle(),
                Outline::Drive => self.drive::<layouts::Cost>(),
                rides @ Outline::Rides { .. } => {
                    self.search(rides, Trip::by_rides::<layouts::Limits, layouts::Cost, true>)
                }
            }
        }
    }

    fn search(
        &mut self,
        outline: Outline,
        search: impl FnOnce(&mut Self, &Branch) -> Result<Option<PricedPath>, SearchError>,
    ) {
        let plan = self.plan;
        let Some(index) = plan.branches.iter().position(|branch| branch.outline() == outline) else { return };
        if self.searched >> index & 1 == 1 || self.best.is_err() {
            return;
        }
        self.searched |= 1 << index;
        let found = search(self, &plan.branches[index]);
        debug_assert!(found.iter().flatten().all(|found| found.cost <= self.limit));
        let known = std::mem::replace(&mut self.best, Ok(None));
        self.best = known.and_then(|known| Ok(PricedPath::best(known, found?)));
        if let Ok(Some(best)) = &self.best {
            self.limit = best.cost;
        }
    }

    fn walk_now(&mut self) {
        self.search(Outline::Walk, |trip, _| trip.all_the_way(Letter::WALK));
    }

    fn all_the_way(&mut self, letter: Letter) -> Result<Option<PricedPath>, SearchError> {
        let query = self.context.query;
        let way = self.context.walk_phase(letter).all_the_way(query, self.limit, &mut self.scratch.walks)?;
        Ok(way.map(|TracedWalk { walk, edges }| {
            let mut builder = PathBuilder::new(query);
            builder.follow(&edges);
            PricedPath { cost: walk.cost, path: builder.path }
        }))
    }

    fn by_car<L: Layout>(&mut self, to_car: WalkToCar, drive: LastDrive) -> Result<Option<PricedPath>, SearchError> {
        let Some(mut drive_phase) = DrivePhase::new(self.context, &mut self.scratch.drive) else { return Ok(None) };
        let walks_to_car = drive_phase.walk_to_car(to_car, self.limit)?;
        let starts: Vec<Way> = walks_to_car.iter().map(|to_car| to_car.way).collect();
        Ok(drive_phase.drive_to_destination::<L>(&starts, drive, self.limit)?.map(|drive| {
            let mut builder = PathBuilder::new(self.context.query);
            builder.follow(&walks_to_car[drive.start].edges);
            builder.follow(&drive.edges);
            PricedPath { cost: drive.way.cost, path: builder.path }
        }))
    }

    fn by_rides<L: Layout, D: Layout, const HAS_STATES: bool>(
        &mut self,
        branch: &Branch,
    ) -> Result<Option<PricedPath>, SearchError> {
        let (Branch::Rides(rides), TripScratch { walks, rides: scratch, .. }) = (branch, &mut *self.scratch) else {
            return Ok(None);
        };
        rides::search::<L, D, HAS_STATES>(self.context, rides, self.limit, scratch, walks)
    }
}
