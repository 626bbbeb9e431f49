//! The labels of the general search, and how each is followed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::setup::{GoalBounds, ParetoSetup, Seed};
use crate::base::{Letter, Time};
use crate::network::{CallId, Edge, EdgeId, EdgeKind, Node, NodeId, PatternCall, StopEvent};
use crate::search::bounds::{Interval, StagePotential, StagePotentialScratch, as_cost};
use crate::search::costs::{Ceiling, Cost};
use crate::search::labels::{LabelId, LabelState, Labels, Way};
use crate::search::overlay::{Cover, ShortcutId};
use crate::search::query::{MAX_LABELS, Query, SearchError, Step};
use crate::search::stages::StageId;

/// Without bounds, the proof that there is no path can take hours even in the tests' towns.
const MAX_UNGUIDED_LABELS: usize = if cfg!(test) { 20_000 } else { MAX_LABELS };

#[derive(Default)]
pub struct ParetoScratch {
    pub(super) labels: Labels<NodeId, Label>,
    queue: BinaryHeap<Reverse<Entry>>,
    potential: StagePotentialScratch,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    WholeTrip,
    /// Every way within the ceiling is followed as far as a platform.
    BeforeRides,
    AfterRides,
}

/// One way onto the platforms of a stop.
pub struct Platform {
    pub label: LabelId,
    /// One of the stop's.
    pub call: CallId,
    pub stage: StageId,
    pub way: Way,
}

pub struct Outcome {
    pub arrival: Option<LabelId>,
    pub platforms: Vec<Platform>,
    /// The least that anything cut off by the ceiling could have cost.
    pub least_cut: Cost,
}

/// The key, the time, the boardings and the label in one number, which compares without a branch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u128);

impl Entry {
    const LABEL_BITS: u32 = 24;

    fn new(key: Cost, label_state: &LabelState, label: LabelId) -> Entry {
        let low = u32::from(label_state.tally.boardings.min(0xff)) << Entry::LABEL_BITS | label.index() as u32;
        Entry(u128::from(key.0) << 64 | u128::from(label_state.time.ticks()) << 32 | u128::from(low))
    }

    fn label(self) -> LabelId {
        LabelId::new(self.0 as usize % (1 << Entry::LABEL_BITS))
    }
}

#[derive(Clone, Copy)]
pub enum Via {
    Edge(EdgeId),
    /// A boarding, and the hop to the next stop.
    Boarding([EdgeId; 2]),
    Shortcut(Letter, ShortcutId),
}

#[derive(Clone, Copy)]
pub enum Predecessor {
    Seed(usize),
    From(LabelId, Via),
}

#[derive(Clone, Copy)]
pub struct Label {
    pub label_state: LabelState,
    pub predecessor: Predecessor,
    is_dominated: bool,
}

pub struct Search<'a> {
    setup: &'a ParetoSetup<'a>,
    query: &'a Query<'a>,
    scope: Scope,
    potential: Option<StagePotential<'a>>,
    labels: &'a mut Labels<NodeId, Label>,
    queue: &'a mut BinaryHeap<Reverse<Entry>>,
    ceiling: Ceiling,
    max_labels: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        setup: &'a ParetoSetup<'a>,
        query: &'a Query<'a>,
        scope: Scope,
        ceiling: Cost,
        ParetoScratch { labels, queue, potential }: &'a mut ParetoScratch,
    ) -> Search<'a> {
        labels.reset(query.view.node_count());
        queue.clear();
        let potential = setup
            .bounds
            .map(|GoalBounds { bounds, goals }| StagePotential::new(bounds, goals, query, Interval::ALWAYS, potential));
        let max_labels = if potential.is_some() { MAX_LABELS } else { MAX_UNGUIDED_LABELS };
        Search { setup, query, scope, potential, labels, queue, ceiling: Ceiling::new(ceiling), max_labels }
    }

    pub fn run(mut self, seeds: &[Seed], settled: &mut u64) -> Result<Outcome, SearchError> {
        let query = self.query;
        let mut arrival = None;
        let mut platforms = Vec::new();
        for (index, seed) in seeds.iter().enumerate() {
            self.offer(seed.node, seed.label_state(), Predecessor::Seed(index));
        }
        while let Some(id) = self.queue.pop().map(|Reverse(entry)| entry.label()) {
            let node = self.labels.key(id);
            let Label { label_state, is_dominated, .. } = self.labels[id];
            if is_dominated || label_state.tally.cost > self.ceiling.cost {
                continue;
            }
            if node == query.to && label_state.stage.accepts(self.setup.dfa) {
                arrival = arrival.or(Some(id));
                self.ceiling.cost = label_state.tally.cost;
                if self.scope == Scope::BeforeRides {
                    continue;
                }
                break;
            }
            if let (Scope::BeforeRides, Node::Waiting(call)) = (self.scope, query.view.graph.node(node)) {
                platforms.push(Platform { label: id, call, stage: label_state.stage, way: label_state.way() });
                continue;
            }
            if self.labels.len() > self.max_labels {
                return Err(SearchError::TooManyLabels);
            }
            *settled += 1;
            let from = LabelState { stretch: label_state.stretch.or(Some(id)), ..label_state };
            let took_shortcut = self.shortcut(id, from);
            if took_shortcut && matches!(query.view.graph.node(node), Node::Junction(_)) {
                continue;
            }
            for (edge_id, edge) in query.view.edges(node) {
                if took_shortcut && !matches!(edge.kind, EdgeKind::Board { .. }) {
                    continue;
                }
                for stage in label_state.stage.moves(self.setup.dfa, query, node, edge) {
                    self.follow(id, LabelState { stage, ..from }, edge_id, edge);
                }
            }
        }
        Ok(Outcome { arrival, platforms, least_cut: self.ceiling.least_cut })
    }

    /// Takes all shortcuts from a label, if they can stand for its walks and bicycle rides.
    fn shortcut(&mut self, id: LabelId, from: LabelState) -> bool {
        let graph = self.query.view.graph;
        let node = self.labels.key(id);
        let stage_graph = self.setup.stage_graph;
        let Some(potential) = self.potential.as_ref().filter(|_| stage_graph.ahead(from.stage).allows_shortcuts) else {
            return false;
        };
        let bounds = potential.bounds;
        let overlay = &bounds.overlay;
        let Some(vertex) = overlay
            .vertex(node)
            .filter(|vertex| overlay.vertex_nodes()[vertex.index()] == node && !potential.is_marked(node))
        else {
            return false;
        };
        let ways =
            [Letter::WALK, Letter::BICYCLE].map(|letter| Some((letter, from.stage.step(self.setup.dfa, letter)?)));
        let ParetoSetup { prices, dominance, .. } = self.setup;
        let is_covered = |&(letter, stage): &(Letter, StageId)| {
            let needs_only_quickest = prices.weighs_only_time(letter)
                && !dominance.dawdling_pays(from.stage)
                && !dominance.dawdling_pays(stage);
            bounds.shortcuts(graph, letter).cover(vertex)
                >= if needs_only_quickest { Cover::Quickest } else { Cover::All }
        };
        if ways.iter().all(Option::is_none) || !ways.iter().flatten().all(is_covered) {
            return false;
        }
        for (letter, stage) in ways.into_iter().flatten() {
            let shortcuts = bounds.shortcuts(graph, letter);
            for (shortcut_id, shortcut) in shortcuts.from(vertex) {
                let end = if prices.is_noiseless() {
                    let mut end = LabelState { stage, time: from.time + shortcut.time, ..from };
                    prices.add_shortcut(&mut end.tally, letter, shortcut, end.time).is_none().then_some(end)
                } else {
                    let mut edges = shortcuts.edges(shortcut_id).iter().rev().map(|edge| self.query.view.edge(*edge));
                    edges.try_fold(LabelState { stage, ..from }, |at, edge| {
                        self.take(at, edge, at.time + graph.least_time(edge))
                    })
                };
                if let Some(end) = end {
                    self.offer(shortcut.to, end, Predecessor::From(id, Via::Shortcut(letter, shortcut_id)));
                }
            }
        }
        true
    }

    /// `from` has the stage of the edge's end already.
    fn follow(&mut self, id: LabelId, from: LabelState, edge_id: EdgeId, edge: &Edge) {
        let predecessor = Predecessor::From(id, Via::Edge(edge_id));
        match edge.kind {
            EdgeKind::Board { .. } if !self.takes_boarding(id, edge_id) => {}
            // Only the rule against dawdling needs a label on the platform.
            EdgeKind::Board { call, time }
                if self.scope == Scope::WholeTrip && !self.setup.dominance.dawdling_pays(from.stage) =>
            {
                self.board(id, from, edge_id, call, from.time + time)
            }
            EdgeKind::Ride { call, boarding: true } => self.wait_and_ride(from, call, predecessor),
            _ => {
                let leave = self.query.arrival(edge, from.stage.letter_of(edge), from.time);
                if let Some(end) = leave.and_then(|leave| self.take(from, edge, leave)) {
                    self.offer(edge.to, end, predecessor);
                }
            }
        }
    }

    /// Before the rides, the first platform of a stop stands for all of them.
    fn takes_boarding(&self, from: LabelId, boarding: EdgeId) -> bool {
        let mut edges = self.query.view.edges(self.labels.key(from));
        match self.scope {
            Scope::WholeTrip => true,
            Scope::BeforeRides => edges
                .find(|(_, edge)| matches!(edge.kind, EdgeKind::Board { .. }))
                .is_some_and(|(id, _)| id == boarding),
            Scope::AfterRides => false,
        }
    }

    /// Steps onto the platform by `ready`, and goes on from there at once.
    fn board(&mut self, id: LabelId, from: LabelState, boarding: EdgeId, call: CallId, ready: Time) {
        let view = self.query.view;
        let Some(stage) = from.stage.step(self.setup.dfa, view.graph.timetable.call(call).letter) else { return };
        let hop = EdgeId::new(view.graph.edges.range(view.graph.id(Node::Waiting(call)).index()).start);
        if let Some(waiting) = self.take(from, view.edge(boarding), ready) {
            self.wait_and_ride(
                LabelState { stage, ..waiting },
                call,
                Predecessor::From(id, Via::Boarding([hop, boarding])),
            );
        }
    }

    /// Rides to the next stop on each run that may be the best.
    fn wait_and_ride(&mut self, from: LabelState, call: CallId, predecessor: Predecessor) {
        let graph = self.query.view.graph;
        let timetable = &graph.timetable;
        if !self.query.driver.may_board(timetable.call(call).bars_bicycles) {
            return;
        }
        let aboard = graph.id(Node::Aboard(call.next()));
        let Some(to_go) = self.bound(from.stage, aboard) else { return };
        let prices = self.setup.prices;
        let PatternCall { letter, least, .. } = *timetable.call(call);
        let to_go = to_go + (prices.moving(letter, least) - prices.bonus(letter));
        if self.ceiling.cuts(from.tally.cost + to_go) {
            return;
        }
        let wait_rate = prices.wait_rates()[usize::from(from.tally.boardings > 0)];
        let departures = timetable.departures(call);
        let arrivals = timetable.arrivals(call.next());
        let waiting_is_no_gain =
            self.setup.dominance.idle_rate_aboard(from.stage).is_some_and(|rate| rate <= wait_rate)
                && !prices.tells_runs_apart(timetable, call);
        let mut last_profile = None;
        for run in timetable.first_run(call, from.time + prices.min_wait)..departures.len() {
            let (departure, arrival) = (departures.at(run), arrivals.at(run));
            let wait = departure - from.time;
            let too_long = prices.max_wait.is_some_and(|limit| wait > limit) || arrival > self.query.deadline;
            if too_long || self.ceiling.cuts(from.tally.cost + Cost::of(wait, wait_rate) + to_go) {
                return;
            }
            let profile = timetable.time_profile(call, run);
            if last_profile.replace(profile) == Some(profile) && waiting_is_no_gain {
                continue;
            }
            let mut end = LabelState { time: arrival, profile, ..from };
            match prices.add_boarding(graph, &mut end.tally, StopEvent { call, run }, from.time) {
                None if self.setup.dominance.needs_later_runs => self.offer(aboard, end, predecessor),
                None => return self.offer(aboard, end, predecessor),
                // A later run mends nothing but a transfer that is too tight.
                Some(_) if from.tally.alighted.is_none() => return,
                Some(_) => {}
            }
        }
    }

    #[inline]
    fn take(&self, mut at: LabelState, edge: &Edge, leave: Time) -> Option<LabelState> {
        let step = Step { from: edge.to, edge: *edge, letter: at.stage.letter_of(edge), enter: at.time, leave };
        let violation = self.setup.prices.add(self.query, &mut at.tally, &step);
        let stretch = at.stretch.filter(|_| !matches!(edge.kind, EdgeKind::Alight { .. }));
        violation.is_none().then_some(LabelState { time: leave, stretch, ..at })
    }

    #[inline]
    fn bound(&mut self, stage: StageId, node: NodeId) -> Option<Cost> {
        self.setup.stage_graph.ahead(stage).letters?;
        as_cost(self.potential.as_mut().map_or(0, |potential| potential.at_node(stage, node, 0)))
    }

    fn offer(&mut self, node: NodeId, new: LabelState, predecessor: Predecessor) {
        let ParetoSetup { dominance, prices, stage_graph, .. } = self.setup;
        let query = self.query;
        let graph = query.view.graph;
        let cost = new.tally.cost;
        let kind = graph.node(node);
        let dominates = |a: &LabelState, b: &LabelState| {
            dominance.dominates(graph, prices, kind, query.deadline != Time::NEVER, a, b)
        };
        // A stretch that comes back to where it started has gone round in a circle.
        let has_circled =
            |start: LabelId| self.labels.key(start) == node && self.labels[start].label_state.stage == new.stage;
        let ahead = stage_graph.ahead(new.stage);
        if new.time > ahead.latest.min(query.deadline)
            || (new.tally.is_barred && ahead.needs_a_ride())
            || (!matches!(kind, Node::Aboard(_))
                && dominance.dawdling_pays(new.stage)
                && new.stretch.is_some_and(has_circled))
        {
            return;
        }
        let Some(to_go) = self.bound(new.stage, node) else { return };
        // What is dominated anyway is no reason to raise the ceiling and search again.
        let is_hopeless = cost + to_go > self.ceiling.cost && cost + to_go >= self.ceiling.least_cut;
        if is_hopeless
            || self.labels.find(node, |known| dominates(&known.label_state, &new)).is_some()
            || self.ceiling.cuts(cost + to_go)
        {
            return;
        }
        self.labels.retain(node, |known| {
            known.is_dominated = dominates(&new, &known.label_state);
            !known.is_dominated
        });
        let id = self.labels.add(node, Label { label_state: new, predecessor, is_dominated: false });
        // Where dawdling pays, labels go by cost alone, so that none is scanned before one that dominates it has been
        // found.
        self.queue.push(Reverse(Entry::new(
            if dominance.dawdling_pays(new.stage) { cost } else { cost + to_go },
            &new,
            id,
        )));
    }
}
