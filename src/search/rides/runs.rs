//! The search over runs and stops: A*, in which a label is a boarding, an alighting or a wait.
//!
//! - Aboard a given run the time is fixed, and the cost grows evenly with it. So two boardings of one run compare
//!   alike at every later stop, and a run is followed in one sweep.
//! - At a stop, `cost - wait weight x time` does not change as one waits. Each who waits there boards only the runs
//!   that no better one can.
//! - Walks from a stop are taken a band of keys at a time, and a pattern's later runs one at a time, so what is never
//!   near the front of the queue is never made.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::labels::{Aboard, Alighted, Rider, Rules, Source, Waiting};
use crate::base::{Duration, Letter, Time};
use crate::lang::plan::{Criteria, RideAutomaton, RideState};
use crate::network::{CallId, Timetable};
use crate::search::bounds::{Potential, Rates, as_cost};
use crate::search::drive::Way;
use crate::search::labels::{LabelId, Labels};
use crate::search::layout::{Coarse, Entry, Field, Layout};
use crate::search::objective::Context;
use crate::search::prices::{Cost, Prices};
use crate::search::query::Miss;
use crate::search::stops::{Departure, StopId, Stops};
use crate::search::walk::{Band, Stretch, Stretches, Walk};

/// The width of the first band of walks from a stop. Each later one is as wide as all before it.
const FIRST_BAND: Cost = Cost::of(Duration::from_seconds(480), Rates::UNIT);

const ENTER: u32 = 0;
const RIDE: u32 = 1;
const TRANSFER: u32 = 2;

/// A way to the first stop.
#[derive(Clone, Copy)]
pub struct Entrance {
    pub stop: StopId,
    pub state: RideState,
    pub way: Way,
    /// Whether it includes stepping onto the platform.
    pub is_on_platform: bool,
}

/// A way from the last ride to where the rides are bound.
#[derive(Clone, Copy)]
pub struct Exit {
    pub ride: LabelId,
    pub call: CallId,
    pub state: RideState,
    pub boardings: u16,
    /// After alighting, and then the walk.
    pub alighted: Way,
    pub walk: Walk,
}

/// Which exits are wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// The best of those that walk to the target.
    Best,
    /// All that walk to it within the ceiling.
    AllWalks,
    /// All alightings within the ceiling, with no walk.
    AllAlightings,
}

pub struct RunScratch<L: Layout> {
    pub(super) waiting: Labels<StopId, Waiting<L>>,
    pub(super) aboard: Labels<usize, Aboard<L>>,
    pub(super) alighted: Labels<StopId, Alighted<L>>,
    egress: Labels<StopId, Walk>,
    queue: BinaryHeap<Reverse<Coarse>>,
    stretches: Vec<Stretch>,
}

impl<L: Layout> Default for RunScratch<L> {
    fn default() -> Self {
        RunScratch {
            waiting: Labels::default(),
            aboard: Labels::default(),
            alighted: Labels::default(),
            egress: Labels::default(),
            queue: BinaryHeap::new(),
            stretches: Vec::new(),
        }
    }
}

/// The most that a wanted way may cost, and the least that one may cost which was left out for that.
#[derive(Clone, Copy)]
pub struct Ceiling {
    pub cost: Cost,
    pub least_cut: Cost,
}

impl Ceiling {
    pub fn new(cost: Cost) -> Ceiling {
        Ceiling { cost, least_cut: Cost::UNLIMITED }
    }

    #[inline]
    pub fn cuts(&mut self, key: Cost) -> bool {
        if key > self.cost {
            self.note_cut(key);
        }
        key > self.cost
    }

    #[inline]
    pub fn note_cut(&mut self, key: Cost) {
        self.least_cut = self.least_cut.min(key);
    }
}

/// What stays the same for all searches of one trip.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub context: Context<'a>,
    pub stops: &'a Stops,
    pub automaton: &'a RideAutomaton,
    pub wanted: Wanted,
    /// Of two who alight at one stop, the earlier does all that the later does if it pays this much for each tick that
    /// it is ahead. `None` where no price makes up for it.
    pub idle_rate: Option<u32>,
}

/// `HAS_STATES` is off where the automaton has [only one](RideAutomaton::only_state) that matters.
pub struct RunSearch<'a, 'b, L: Layout, const HAS_STATES: bool> {
    setting: Setting<'a>,
    timetable: &'a Timetable,
    prices: &'a Prices,
    rules: Rules<'a, HAS_STATES>,
    /// Stepping onto a platform, and off one.
    boarding: Walk,
    alighting: Walk,
    stretches: &'b mut Stretches<'a>,
    potential: &'b mut Potential<'a>,
    scratch: &'b mut RunScratch<L>,
    pub ceiling: Ceiling,
    pub exits: Vec<Exit>,
}

impl<'a, 'b, L: Layout, const HAS_STATES: bool> RunSearch<'a, 'b, L, HAS_STATES> {
    pub fn new(
        setting: Setting<'a>,
        (stretches, potential): (&'b mut Stretches<'a>, &'b mut Potential<'a>),
        ceiling: Ceiling,
        scratch: &'b mut RunScratch<L>,
    ) -> Self {
        let (graph, prices) = (setting.context.graph(), &setting.context.objective.prices);
        scratch.waiting.reset(setting.stops.len());
        scratch.alighted.reset(setting.stops.len());
        scratch.egress.reset(setting.stops.len());
        scratch.aboard.reset(graph.timetable.run_count());
        scratch.queue.clear();
        let step = |time| Walk { time, length: Duration::ZERO, cost: prices.moving(Letter::WALK, time) };
        RunSearch {
            setting,
            timetable: &graph.timetable,
            prices,
            rules: Rules::new(setting.automaton, prices),
            boarding: step(graph.pace().boarding),
            alighting: step(graph.pace().alighting),
            stretches,
            potential,
            scratch,
            ceiling,
            exits: Vec::new(),
        }
    }

    pub fn run(&mut self, entrances: &[Entrance], egress: &[Stretch], settled: &mut u64) -> Result<(), Miss> {
        egress.iter().for_each(|stretch| _ = self.scratch.egress.add(stretch.stop, stretch.walk));
        for (entrance, id) in entrances.iter().zip((0..).map(LabelId::new)) {
            if let Some(rest) = self.rest(entrance.stop) {
                self.enqueue(entrance.way.cost + rest + self.least_boarding(false), id, ENTER);
            }
        }
        while let Some(Reverse(entry)) = self.scratch.queue.pop() {
            if self.ceiling.cuts(entry.key()) {
                break;
            }
            if self.scratch.waiting.len() + self.scratch.aboard.len() + self.scratch.alighted.len()
                > self.setting.context.max_labels
            {
                return Err(Miss::TooManyLabels);
            }
            *settled += 1;
            match entry.parts() {
                (id, ENTER) => {
                    let Entrance { stop, state, way, is_on_platform } = entrances[id.index()];
                    let way = if is_on_platform { way } else { way.then(self.boarding) };
                    self.wait(stop, way, Rider::new(way, 0, state), Source::Entrance(id));
                }
                (id, RIDE) => self.ride(id),
                (id, _) => self.transfer(id)?,
            }
        }
        Ok(())
    }

    const LIMITS: bool = matches!(L::CRITERIA, Criteria::Limits);

    #[inline]
    fn rest(&mut self, stop: StopId) -> Option<Cost> {
        as_cost(self.potential.at_site(self.setting.stops.site(stop)))
    }

    #[inline]
    fn enqueue(&mut self, key: Cost, id: LabelId, task: u32) {
        if !self.ceiling.cuts(key) {
            self.scratch.queue.push(Reverse(Coarse::new(key, Time::ZERO, id, task)));
        }
    }

    /// What a boarding costs with the least wait, once on the platform.
    #[inline]
    fn least_boarding(&self, is_transfer: bool) -> Cost {
        let (penalty, wait_rate) = self.prices.boarding(is_transfer);
        penalty + Cost::of(self.prices.min_wait, wait_rate)
    }

    #[inline]
    fn ride_rate(&self, letter: Letter) -> u32 {
        if L::Cost::IS_KEPT { self.prices.rate(letter) } else { Rates::UNIT }
    }

    #[inline]
    fn way(&self, rider: &Rider<L>, time: Time) -> Way {
        rider.way(time, self.setting.context.query.depart)
    }

    /// Comes onto a platform, and boards what is worth boarding.
    #[inline]
    fn wait(&mut self, stop: StopId, way: Way, rider: Rider<L>, source: Source) {
        let until = self.prices.max_wait.filter(|_| Self::LIMITS).map_or(Time::NEVER, |limit| way.time + limit);
        let (mut from, mut is_rule_bound) = (way.time + self.prices.min_wait, false);
        if let (true, Source::Alighted(id)) = (self.setting.context.objective.heeds_transfer_rules, source) {
            let (left, timetable) = (self.scratch.alighted[id], self.timetable);
            match timetable.least_transfer_time(left.call, self.setting.stops.place(stop)) {
                Some(Duration::FOREVER) => return,
                Some(least) => {
                    from = from.max(timetable.arrivals(left.call).at(self.scratch.aboard[left.ride].run()) + least)
                }
                None => is_rule_bound = true,
            }
        }
        let wait_rate = self.prices.boarding(rider.boardings > 0).1;
        let rider = Rider::new(
            Way { cost: way.cost + self.prices.boarding(rider.boardings > 0).0, ..way },
            rider.boardings,
            rider.state,
        );
        let mut new = Waiting { rider, ready: way.time, from, until, wait_rate, is_rule_bound, source };
        let (rules, whole) = (self.rules, new);
        for (_, known) in self.scratch.waiting.of(stop) {
            if known.overlaps(&new) && rules.waits_better(known, &new) && !new.yield_to(known) {
                return;
            }
        }
        if new.from > new.until {
            return;
        }
        self.scratch.waiting.retain(stop, |known| !(whole.spans(known) && rules.waits_better(&whole, known)));
        let id = self.scratch.waiting.add(stop, whole);
        let least = self.way(&rider, new.ready).cost + Cost::of(new.from - new.ready, wait_rate);
        for departure in self.setting.stops.departures(stop) {
            let Some(state) = rules.next(rider.state, departure.letter) else { continue };
            let Some(rest) = self.rest(departure.next_stop) else { continue };
            let rest = rest + Cost::of(departure.least, self.ride_rate(departure.letter));
            if !self.ceiling.cuts(least + rest) {
                let run = self.timetable.first_run(departure.call, new.from);
                self.board((id, new.until), departure, (run, state), rest);
            }
        }
    }

    /// Boards the first run from `run` on that no other label has boarded better.
    #[inline]
    fn board(&mut self, (id, until): (LabelId, Time), at: &Departure, (first, state): (usize, RideState), rest: Cost) {
        let (waiting, call, timetable) = (self.scratch.waiting[id], at.call, self.timetable);
        let (departures, ready) = (timetable.departures(call), self.way(&waiting.rider, waiting.ready));
        for run in first..departures.len() {
            let time = departures.at(run);
            let way = Way { time, cost: ready.cost + Cost::of(time - waiting.ready, waiting.wait_rate), ..ready };
            if time > until.min(self.setting.context.query.deadline) || self.ceiling.cuts(way.cost + rest) {
                return;
            }
            if waiting.is_rule_bound && !self.connects(waiting.source, (call, run)) {
                continue;
            }
            let rider = Rider::new(way, waiting.rider.boardings.saturating_add(1), state);
            let new = Aboard { rider, call, run: run as u32, departure: time, until, waiting: id, was_scanned: false };
            let (key, rate) = (self.chain(&new), self.ride_rate(at.letter));
            let beats = |known: &Aboard<L>| known.call <= call && self.rides_better(known, &new, rate);
            if self.scratch.aboard.find(key, beats).is_none() {
                let id = self.scratch.aboard.add(key, new);
                return self.enqueue(way.cost + rest, id, RIDE);
            }
            if !self.may_prefer_a_later_run(&waiting, at.letter, call) {
                return;
            }
        }
    }

    fn connects(&self, source: Source, onto: (CallId, usize)) -> bool {
        let Source::Alighted(id) = source else { return true };
        let left = &self.scratch.alighted[id];
        self.timetable.allows_transfer((left.call, self.scratch.aboard[left.ride].run()), onto)
    }

    /// An earlier run does all that a later one does if the time between them can be waited out later at no more cost.
    #[inline]
    fn may_prefer_a_later_run(&self, waiting: &Waiting<L>, letter: Letter, call: CallId) -> bool {
        let suffices = |rate| {
            rate <= waiting.wait_rate && (self.timetable.call(call).keeps_one_pace || self.prices.rate(letter) == rate)
        };
        let rules_by_run = self.setting.context.objective.heeds_transfer_rules && self.timetable.has_rules_by_run();
        L::Cost::IS_KEPT && (rules_by_run || !self.setting.idle_rate.is_some_and(suffices))
    }

    /// The labels that a boarding is compared with: those of its run, or where only time counts, of its pattern.
    #[inline]
    fn chain(&self, aboard: &Aboard<L>) -> usize {
        self.timetable.run_number(aboard.call, if L::Cost::IS_KEPT { aboard.run() } else { 0 })
    }

    /// Whether one boarding is as good as another of its chain, at the stops that both go on to.
    #[inline]
    fn rides_better(&self, ours: &Aboard<L>, theirs: &Aboard<L>, rate: u32) -> bool {
        let same_fares =
            || !self.rules.minds_money || self.timetable.zone(ours.call) == self.timetable.zone(theirs.call);
        ours.run <= theirs.run
            && self.rules.rides_better((&ours.rider, ours.departure), (&theirs.rider, theirs.departure), rate)
            && (!L::Cost::IS_KEPT || same_fares())
    }

    /// Follows a run to each stop where it is worth leaving.
    fn ride(&mut self, id: LabelId) {
        let (aboard, timetable, stops) = (self.scratch.aboard[id], self.timetable, self.setting.stops);
        let (letter, waiting) = (timetable.call(aboard.call).letter, self.scratch.waiting[aboard.waiting]);
        let rate = self.ride_rate(letter);
        if self.may_prefer_a_later_run(&waiting, letter, aboard.call) {
            let departure = stops.departure(timetable, aboard.call);
            let rest = self.rest(departure.next_stop).unwrap_or_default() + Cost::of(departure.least, rate);
            self.board((aboard.waiting, aboard.until), &departure, (aboard.run() + 1, aboard.rider.state), rest);
        }
        let mut last = CallId::new(u32::MAX as usize);
        for (other, known) in self.scratch.aboard.of(self.scratch.aboard.key(id)) {
            if other != id
                && (known.call <= aboard.call || known.was_scanned)
                && self.rides_better(known, &aboard, rate)
            {
                last = last.min(known.call);
            }
        }
        self.scratch.aboard[id].was_scanned = last > aboard.call;
        let (boarded, mut call) = (self.way(&aboard.rider, aboard.departure), aboard.call);
        while call < last && timetable.call(call).has_next {
            call = call.next();
            let (time, stop) = (timetable.arrivals(call).at(aboard.run()), stops.of_call(call));
            let way = Way { time, cost: boarded.cost + Cost::of(time - boarded.time, rate), ..boarded };
            let Some(rest) = self.rest(stop).filter(|_| time <= self.setting.context.query.deadline) else { return };
            if self.ceiling.cuts(way.cost + rest) {
                return;
            }
            if timetable.call(call).can_alight {
                let mut way = way.then(self.alighting);
                if L::Cost::IS_KEPT && self.rules.minds_money {
                    way.cost = way.cost + self.prices.money(timetable.fare(aboard.call, call));
                }
                self.alight((id, call), (stop, rest), way, &aboard.rider);
            }
        }
    }

    #[inline]
    fn alight(&mut self, (ride, call): (LabelId, CallId), (stop, rest): (StopId, Cost), way: Way, rider: &Rider<L>) {
        let (Rider { boardings, state, .. }, rules) = (*rider, self.rules);
        if rules.is_final(state) {
            self.leave(stop, rest, Exit { ride, call, state, boardings, alighted: way, walk: Walk::default() });
        }
        let is_last = Self::LIMITS && self.prices.max_boardings.is_some_and(|limit| boardings >= limit);
        let key = way.cost + self.boarding.cost + self.least_boarding(true) + rest;
        if is_last || !rules.can_board(state) || self.ceiling.cuts(key) {
            return;
        }
        let rider = Rider::new(way, boardings, state);
        let new = Alighted { rider, time: way.time, ride, call, walked_below: Cost::ZERO, is_beaten: false };
        if self.is_overtaken(stop, &new) {
            return;
        }
        let is_comparable =
            !self.setting.context.objective.heeds_transfer_rules || !self.timetable.has_rules_by_ride(call);
        if let Some(rate) = self.setting.idle_rate.filter(|_| is_comparable) {
            let beats = |ours: &Alighted<L>, theirs: &Alighted<L>| {
                ours.time <= theirs.time
                    && rules.boards_better((&ours.rider, ours.time), (&theirs.rider, theirs.time), rate)
            };
            if self.scratch.alighted.find(stop, |known| beats(known, &new)).is_some() {
                return;
            }
            self.scratch.alighted.retain(stop, |known| {
                known.is_beaten = beats(&new, known);
                !known.is_beaten
            });
        }
        let id = self.scratch.alighted.add(stop, new);
        self.enqueue(key, id, TRANSFER);
    }

    /// Where only time counts, one who has walked to a stop sooner could as well have walked on.
    #[inline]
    fn is_overtaken(&self, stop: StopId, alighted: &Alighted<L>) -> bool {
        let ready = alighted.time + self.boarding.time;
        let overtakes = |known: &Waiting<L>| {
            known.ready <= ready && self.rules.boards_better((&known.rider, ready), (&alighted.rider, ready), 0)
        };
        !L::Cost::IS_KEPT
            && !self.setting.context.objective.heeds_transfer_rules
            && self.scratch.waiting.find(stop, overtakes).is_some()
    }

    /// Notes the ways from a stop to where the rides are bound.
    #[inline]
    fn leave(&mut self, stop: StopId, rest: Cost, exit: Exit) {
        if self.setting.wanted == Wanted::AllAlightings {
            return self.exits.extend((!self.ceiling.cuts(exit.alighted.cost + rest)).then_some(exit));
        }
        let limit = self.prices.max_length(Letter::WALK).filter(|_| Self::LIMITS).unwrap_or(Duration::FOREVER);
        for (_, &walk) in self.scratch.egress.of(stop) {
            let (exit, way) = (Exit { walk, ..exit }, exit.alighted.then(walk));
            if way.walked > limit || !self.setting.context.query.is_in_time(way.time) {
                continue;
            }
            if self.setting.wanted == Wanted::AllWalks {
                self.exits.extend((!self.ceiling.cuts(way.cost)).then_some(exit));
            } else if self.exits.last().is_none_or(|best| exit.rank() < best.rank()) {
                self.exits.clear();
                self.exits.push(exit);
                self.ceiling.cost = self.ceiling.cost.min(way.cost);
            }
        }
    }

    /// Takes the next band of walks from an alighting.
    fn transfer(&mut self, id: LabelId) -> Result<(), Miss> {
        let (stop, alighted) = (self.scratch.alighted.key(id), self.scratch.alighted[id]);
        if alighted.is_beaten || (alighted.walked_below == Cost::ZERO && self.is_overtaken(stop, &alighted)) {
            return Ok(());
        }
        let (way, own_rest) = (self.way(&alighted.rider, alighted.time), self.rest(stop).unwrap_or_default());
        let base = way.cost + self.boarding.cost + self.least_boarding(true);
        let least = alighted.walked_below;
        let most = (least.max(own_rest) + (least - own_rest).max(FIRST_BAND)).min(self.ceiling.cost - base);
        let max_length = self.prices.max_length(Letter::WALK).map_or(Duration::FOREVER, |limit| limit - way.walked);
        let mut stretches = std::mem::take(&mut self.scratch.stretches);
        let beyond =
            self.stretches.from_stop(stop, Band { least, most, max_length }, self.potential, &mut stretches)?;
        for Stretch { stop, walk } in stretches.drain(..) {
            let way = way.then(walk).then(self.boarding);
            self.wait(stop, way, alighted.rider, Source::Alighted(id));
        }
        self.scratch.stretches = stretches;
        if beyond != Cost::UNLIMITED {
            self.scratch.alighted[id].walked_below = beyond.max(most + Cost(1));
            self.enqueue(base + beyond.max(most + Cost(1)), id, TRANSFER);
        }
        Ok(())
    }
}

impl Exit {
    pub fn way(&self) -> Way {
        self.alighted.then(self.walk)
    }

    /// The least is the best.
    #[inline]
    fn rank(&self) -> (Cost, Time, u16) {
        (self.way().cost, self.way().time, self.boardings)
    }
}
