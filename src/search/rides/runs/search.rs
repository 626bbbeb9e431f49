//! The search itself.

use super::labels::{Aboard, Alighted, Rider, Rules, Source, Waiting};
use crate::base::{Duration, Letter, Time};
use crate::lang::plan::Criteria;
use crate::network::Timetable;
use crate::search::costs::{Ceiling, Cost, Prices, Rates};
use crate::search::labels::{Coarse, Entry, Field, LabelId, Labels, Layout, Queue, Walk, Way};
use crate::search::overlay::StopId;
use crate::search::query::SearchError;
use crate::search::rides::ends::{AccessPath, EgressPath, Wanted};
use crate::search::rides::onward::{BoardingBound, Limits, StopPotential};
use crate::search::rides::rounds::BackwardRounds;
use crate::search::rides::setup::RideSetup;
use crate::search::walk::{Footpath, Footpaths, OnwardBound};

/// The tasks of a queue entry.
pub const ENTER: u32 = 0;
pub const RIDE: u32 = 1;
pub const TRANSFER: u32 = 2;
pub const BOARD_LATER_RUNS: u32 = 3;

pub struct RunScratch<L: Layout> {
    pub(super) waiting: Labels<StopId, Waiting<L>>,
    pub(super) aboard: Labels<usize, Aboard<L>>,
    pub(super) alighted: Labels<StopId, Alighted<L>>,
    pub(super) last_walks: Labels<StopId, Walk>,
    pub(super) queue: Queue<Coarse>,
    pub(super) footpaths: Vec<Footpath>,
}

impl<L: Layout> Default for RunScratch<L> {
    fn default() -> Self {
        RunScratch {
            waiting: Labels::default(),
            aboard: Labels::default(),
            alighted: Labels::default(),
            last_walks: Labels::default(),
            queue: Queue::default(),
            footpaths: Vec::new(),
        }
    }
}

impl<L: Layout> RunScratch<L> {
    fn len(&self) -> usize {
        self.waiting.len() + self.aboard.len() + self.alighted.len()
    }
}

/// `HAS_STATES` is off where the automaton has [only one](crate::lang::plan::RideAutomaton::only_state) that matters.
pub struct RunSearch<'a, 'b, L: Layout, const HAS_STATES: bool> {
    pub(super) setup: RideSetup<'a>,
    pub(super) timetable: &'a Timetable,
    pub(super) prices: &'a Prices,
    pub(super) rules: Rules<'a, HAS_STATES>,
    /// Stepping onto a platform, and off one.
    pub(super) boarding: Walk,
    pub(super) alighting: Walk,
    /// The least cost from the end of a walk to a departure, after a ride.
    pub(super) least_transfer: Cost,
    /// What a wait longer than the limit would cost beyond the least, where there is a limit.
    pub(super) overlong_wait: Option<Cost>,
    pub(super) measures_last_walks: bool,
    pub(super) footpaths: &'b mut Footpaths<'a>,
    pub(super) potential: &'b mut StopPotential<'a>,
    pub(super) rounds: &'b mut BackwardRounds,
    pub(super) scratch: &'b mut RunScratch<L>,
    pub ceiling: Ceiling,
    pub egress_paths: Vec<EgressPath>,
}

impl<'a, 'b, L: Layout, const HAS_STATES: bool> RunSearch<'a, 'b, L, HAS_STATES> {
    pub(super) const LIMITS: bool = matches!(L::CRITERIA, Criteria::Limits);

    pub fn new(
        setup: RideSetup<'a>,
        footpaths: &'b mut Footpaths<'a>,
        potential: &'b mut StopPotential<'a>,
        rounds: &'b mut BackwardRounds,
        ceiling: Ceiling,
        scratch: &'b mut RunScratch<L>,
    ) -> Self {
        let graph = setup.context.graph();
        let prices = &setup.context.objective.prices;
        scratch.waiting.reset(setup.stops.len());
        scratch.alighted.reset(setup.stops.len());
        scratch.last_walks.reset(setup.stops.len());
        scratch.aboard.reset(graph.timetable.run_count());
        scratch.queue.clear();
        rounds.clear();
        let step = |time| Walk { time, length: Duration::ZERO, cost: prices.moving(Letter::WALK, time) };
        RunSearch {
            setup,
            timetable: &graph.timetable,
            prices,
            rules: Rules::new(setup),
            boarding: step(graph.pace().boarding),
            alighting: step(graph.pace().alighting),
            least_transfer: setup.least_transfer(),
            overlong_wait: prices
                .max_wait
                .map(|limit| Cost::of(limit - prices.min_wait, prices.boarding(true).wait_rate)),
            measures_last_walks: false,
            footpaths,
            potential,
            rounds,
            scratch,
            ceiling,
            egress_paths: Vec::new(),
        }
    }

    /// Without `last_walks`, each is [measured](Footpaths::last_walk) when it is needed.
    pub fn run(
        &mut self,
        access_paths: &[AccessPath],
        last_walks: Option<&[Footpath]>,
        settled: &mut u64,
    ) -> Result<(), SearchError> {
        self.measures_last_walks = last_walks.is_none();
        let setup = self.setup;
        let least_boarding = self.prices.least_boarding(false);
        let Some(may_walk) = access_paths.iter().map(|access_path| self.may_walk(access_path.way)).max() else {
            return Ok(());
        };
        let has_stops = setup.wanted != Wanted::AllAlightings && last_walks.is_some();
        let last_walks = last_walks.unwrap_or_default();
        if has_stops && last_walks.iter().all(|last| last.walk.length > may_walk) {
            return Ok(());
        }
        for footpath in last_walks {
            self.scratch.last_walks.add(footpath.stop, footpath.walk);
        }
        for (&AccessPath { stop, way, is_on_platform, .. }, id) in access_paths.iter().zip((0..).map(LabelId::new)) {
            let time = if is_on_platform { way.time.earlier_by(self.boarding.time) } else { way.time };
            let mut onward = BoardingBound::new(setup.context, self.potential, time, false);
            if let Some(to_go) = onward.at_stop(stop, Walk::default(), Cost::UNLIMITED) {
                self.enqueue(way.cost + least_boarding + to_go, id, ENTER);
            }
        }
        let can_bound = may_walk < Duration::FOREVER && has_stops && self.footpaths.can_run_backwards();
        let patience = |rounds: &BackwardRounds, so_far: usize| match rounds.worth_of_next(setup, last_walks) {
            Some(labels) if can_bound => setup.context.max_labels.min(so_far + labels),
            _ => setup.context.max_labels,
        };
        let mut next_check = patience(self.rounds, 0);
        while let Some(entry) =
            self.scratch.queue.pop(self.ceiling.cost).filter(|entry| !self.ceiling.cuts(entry.key()))
        {
            if self.scratch.len() > next_check {
                if next_check == setup.context.max_labels {
                    return Err(SearchError::TooManyLabels);
                }
                // The old bounds still hold, so all that is queued under them stays right.
                self.rounds.add_round(setup, last_walks, may_walk, self.footpaths)?;
                next_check = patience(self.rounds, self.scratch.len());
            }
            *settled += 1;
            match entry.parts() {
                (id, ENTER) => {
                    let AccessPath { stop, state, way, is_on_platform } = access_paths[id.index()];
                    let way = if is_on_platform { way } else { way.then(self.boarding) };
                    self.wait(stop, way, &Rider::new(way, 0, state), Source::Entrance(id));
                }
                (id, RIDE) => self.ride(id),
                (id, TRANSFER) => self.transfer(id)?,
                (id, _) => self.board_later_runs(id),
            }
        }
        Ok(())
    }

    /// The bounds under limits for one who has boarded so often, if any have been worked out.
    #[inline]
    pub(super) fn limits<'c>(&self, rounds: &'c BackwardRounds, way: Way, boardings: u16) -> Option<Limits<'c>> {
        let left = self.prices.max_boardings.map_or(usize::MAX, |limit| usize::from(limit - boardings));
        Self::LIMITS.then(|| Limits::new(rounds, left, self.may_walk(way), self.least_transfer)).flatten()
    }

    #[inline]
    pub(super) fn may_walk(&self, way: Way) -> Duration {
        if Self::LIMITS { self.prices.length_left(Letter::WALK, way.walked) } else { Duration::FOREVER }
    }

    #[inline]
    pub(super) fn enqueue(&mut self, key: Cost, id: LabelId, task: u32) {
        if !self.ceiling.cuts(key) {
            self.scratch.queue.push(Coarse::new(key, Time::ZERO, id, task));
        }
    }

    #[inline]
    pub(super) fn put_off(&mut self, key: Cost, id: LabelId, task: u32) {
        if !self.ceiling.cuts(key) {
            self.scratch.queue.push_remote(Coarse::new(key, Time::ZERO, id, task));
        }
    }

    #[inline]
    pub(super) fn overlong_wait(&self) -> Option<Cost> {
        self.overlong_wait.filter(|_| Self::LIMITS)
    }

    #[inline]
    pub(super) fn ride_rate(&self, letter: Letter) -> u32 {
        if L::Cost::IS_KEPT { self.prices.rate(letter) } else { Rates::UNIT }
    }

    #[inline]
    pub(super) fn way(&self, rider: &Rider<L>, time: Time) -> Way {
        rider.way(time, self.setup.context.query.depart)
    }

    /// Notes the ways from a stop to where the rides are bound.
    #[inline]
    pub(super) fn leave(&mut self, stop: StopId, egress_path: EgressPath) {
        if self.setup.wanted == Wanted::AllAlightings {
            let is_near =
                self.potential.at(stop).is_some_and(|to_go| !self.ceiling.cuts(egress_path.alighted.cost + to_go));
            return self.egress_paths.extend(is_near.then_some(egress_path));
        }
        let may_walk = self.may_walk(egress_path.alighted);
        let measured = self.measures_last_walks.then(|| self.footpaths.last_walk(stop)).flatten();
        for walk in measured.into_iter().chain(self.scratch.last_walks.of(stop).map(|(_, walk)| *walk)) {
            let egress_path = EgressPath { walk, ..egress_path };
            let way = egress_path.alighted.then(walk);
            if walk.length > may_walk || !self.setup.context.query.is_in_time(way.time) {
                continue;
            }
            if self.setup.wanted == Wanted::AllWalks {
                if !self.ceiling.cuts(way.cost) {
                    self.egress_paths.push(egress_path);
                }
            } else if self.egress_paths.last().is_none_or(|best| egress_path.rank() < best.rank()) {
                self.egress_paths.clear();
                self.egress_paths.push(egress_path);
                self.ceiling.cost = self.ceiling.cost.min(way.cost);
            }
        }
    }
}
