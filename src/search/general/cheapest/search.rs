//! The labels of the general search, and how each is followed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::setup::{GoalBounds, Seed, Setting};
use crate::base::{Letter, Time};
use crate::network::{CallId, Edge, EdgeId, EdgeKind, Node, NodeId, StopEvent};
use crate::search::bounds::{Guide, GuideScratch, Horizon, as_cost};
use crate::search::costs::{Ceiling, Cost};
use crate::search::labels::{LabelId, Labels, Standing, Way};
use crate::search::overlay::{Cover, JumpId};
use crate::search::query::{MAX_LABELS, Miss, Query, Step};
use crate::search::stages::Cursor;

#[derive(Default)]
pub struct CheapestScratch {
    pub(super) labels: Labels<NodeId, Label>,
    queue: BinaryHeap<Reverse<Entry>>,
    guide: GuideScratch,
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
    pub cursor: Cursor,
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

    fn new(key: Cost, standing: &Standing, label: LabelId) -> Entry {
        let low = u32::from(standing.tally.boardings.min(0xff)) << Entry::LABEL_BITS | label.index() as u32;
        Entry(u128::from(key.0) << 64 | u128::from(standing.time.ticks()) << 32 | u128::from(low))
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
    Jump(Letter, JumpId),
}

#[derive(Clone, Copy)]
pub enum Came {
    Seed(usize),
    From(LabelId, Via),
}

#[derive(Clone, Copy)]
pub struct Label {
    pub standing: Standing,
    pub came: Came,
    is_beaten: bool,
}

pub struct Search<'a> {
    setting: &'a Setting<'a>,
    query: &'a Query<'a>,
    scope: Scope,
    guide: Option<Guide<'a>>,
    labels: &'a mut Labels<NodeId, Label>,
    queue: &'a mut BinaryHeap<Reverse<Entry>>,
    ceiling: Ceiling,
}

impl<'a> Search<'a> {
    pub fn new(
        setting: &'a Setting<'a>,
        query: &'a Query<'a>,
        scope: Scope,
        ceiling: Cost,
        CheapestScratch { labels, queue, guide }: &'a mut CheapestScratch,
    ) -> Search<'a> {
        labels.reset(query.view.node_count());
        queue.clear();
        let guide =
            setting.bounds.map(|GoalBounds { bounds, goals }| Guide::new(bounds, goals, query, Horizon::ALWAYS, guide));
        Search { setting, query, scope, guide, labels, queue, ceiling: Ceiling::new(ceiling) }
    }

    pub fn run(mut self, seeds: &[Seed], settled: &mut u64) -> Result<Outcome, Miss> {
        let query = self.query;
        let mut arrival = None;
        let mut platforms = Vec::new();
        for (index, seed) in seeds.iter().enumerate() {
            self.offer(seed.node, seed.standing(), Came::Seed(index));
        }
        while let Some(id) = self.queue.pop().map(|Reverse(entry)| entry.label()) {
            let node = self.labels.key(id);
            let Label { standing, is_beaten, .. } = self.labels[id];
            if is_beaten || standing.tally.cost > self.ceiling.cost {
                continue;
            }
            if node == query.to && standing.cursor.accepts(self.setting.dfa) {
                arrival = arrival.or(Some(id));
                self.ceiling.cost = standing.tally.cost;
                if self.scope == Scope::BeforeRides {
                    continue;
                }
                break;
            }
            if let (Scope::BeforeRides, Node::Waiting(call)) = (self.scope, query.view.graph.node(node)) {
                platforms.push(Platform { label: id, call, cursor: standing.cursor, way: standing.way() });
                continue;
            }
            if self.labels.len() > MAX_LABELS {
                return Err(Miss::TooManyLabels);
            }
            *settled += 1;
            let from = Standing { stretch: standing.stretch.or(Some(id)), ..standing };
            let has_jumped = self.jump(id, from);
            if has_jumped && matches!(query.view.graph.node(node), Node::Junction(_)) {
                continue;
            }
            for (edge_id, edge) in query.view.edges(node) {
                if has_jumped && !matches!(edge.kind, EdgeKind::Board { .. }) {
                    continue;
                }
                for cursor in standing.cursor.moves(self.setting.dfa, query, node, edge) {
                    self.follow(id, Standing { cursor, ..from }, edge_id, edge);
                }
            }
        }
        Ok(Outcome { arrival, platforms, least_cut: self.ceiling.least_cut })
    }

    /// Takes all jumps from a label, if they can stand for its walks and bicycle rides.
    fn jump(&mut self, id: LabelId, from: Standing) -> bool {
        let graph = self.query.view.graph;
        let node = self.labels.key(id);
        let outlook = self.setting.outlook;
        let Some(guide) = self.guide.as_ref().filter(|_| outlook.ahead(from.cursor).can_jump) else { return false };
        let bounds = guide.bounds;
        let skeleton = &bounds.skeleton;
        let Some(site) =
            skeleton.site(node).filter(|site| skeleton.site_nodes()[site.index()] == node && !guide.is_marked(node))
        else {
            return false;
        };
        let ways =
            [Letter::WALK, Letter::BICYCLE].map(|letter| Some((letter, from.cursor.step(self.setting.dfa, letter)?)));
        let Setting { prices, dominance, .. } = self.setting;
        let is_covered = |&(letter, cursor): &(Letter, Cursor)| {
            let needs_only_quickest =
                prices.minds_only_time(letter) && !dominance.is_loose(from.cursor) && !dominance.is_loose(cursor);
            bounds.jumps(graph, letter).cover(site) >= if needs_only_quickest { Cover::Quickest } else { Cover::All }
        };
        if ways.iter().all(Option::is_none) || !ways.iter().flatten().all(is_covered) {
            return false;
        }
        for (letter, cursor) in ways.into_iter().flatten() {
            let jumps = bounds.jumps(graph, letter);
            for (jump_id, jump) in jumps.from(site) {
                let end = if prices.is_noiseless() {
                    let mut end = Standing { cursor, time: from.time + jump.time, ..from };
                    prices.add_jump(&mut end.tally, letter, jump, end.time).is_none().then_some(end)
                } else {
                    let mut edges = jumps.edges(jump_id).iter().rev().map(|edge| self.query.view.edge(*edge));
                    edges.try_fold(Standing { cursor, ..from }, |at, edge| {
                        self.take(at, edge, at.time + graph.least_time(edge))
                    })
                };
                if let Some(end) = end {
                    self.offer(jump.to, end, Came::From(id, Via::Jump(letter, jump_id)));
                }
            }
        }
        true
    }

    /// `from` has the cursor of the edge's end already.
    fn follow(&mut self, id: LabelId, from: Standing, edge_id: EdgeId, edge: &Edge) {
        let came = Came::From(id, Via::Edge(edge_id));
        match edge.kind {
            EdgeKind::Board { .. } if !self.takes_boarding(id, edge_id) => {}
            // Only the rule against dawdling needs a label on the platform.
            EdgeKind::Board { call, time }
                if self.scope == Scope::WholeTrip && !self.setting.dominance.is_loose(from.cursor) =>
            {
                self.board(id, from, edge_id, call, from.time + time)
            }
            EdgeKind::Ride { call, boarding: true } => self.wait_and_ride(from, call, came),
            _ => {
                let leave = self.query.arrival(edge, from.cursor.letter_of(edge), from.time);
                if let Some(end) = leave.and_then(|leave| self.take(from, edge, leave)) {
                    self.offer(edge.to, end, came);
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
    fn board(&mut self, id: LabelId, from: Standing, boarding: EdgeId, call: CallId, ready: Time) {
        let view = self.query.view;
        let Some(cursor) = from.cursor.step(self.setting.dfa, view.graph.timetable.call(call).letter) else { return };
        let hop = EdgeId::new(view.graph.edges.range(view.graph.id(Node::Waiting(call)).index()).start);
        if let Some(waiting) = self.take(from, view.edge(boarding), ready) {
            self.wait_and_ride(Standing { cursor, ..waiting }, call, Came::From(id, Via::Boarding([hop, boarding])));
        }
    }

    /// Rides to the next stop on each run that may be the best.
    fn wait_and_ride(&mut self, from: Standing, call: CallId, came: Came) {
        let graph = self.query.view.graph;
        let timetable = &graph.timetable;
        let aboard = graph.id(Node::Aboard(call.next()));
        let Some(rest) = self.bound(from.cursor, aboard) else { return };
        let rest = rest + self.setting.prices.moving(timetable.call(call).letter, timetable.call(call).least);
        if self.ceiling.cuts(from.tally.cost + rest) {
            return;
        }
        let wait_rate = self.setting.prices.wait_rates()[usize::from(from.tally.boardings > 0)];
        let departures = timetable.departures(call);
        let arrivals = timetable.arrivals(call.next());
        let waiting_is_no_gain =
            self.setting.dominance.idle_rate_aboard(from.cursor).is_some_and(|rate| rate <= wait_rate);
        let mut last_pace = None;
        for run in timetable.first_run(call, from.time + self.setting.prices.min_wait)..departures.len() {
            let (departure, arrival) = (departures.at(run), arrivals.at(run));
            let wait = departure - from.time;
            let too_long =
                self.setting.prices.max_wait.is_some_and(|limit| wait > limit) || arrival > self.query.deadline;
            if too_long || self.ceiling.cuts(from.tally.cost + Cost::of(wait, wait_rate) + rest) {
                return;
            }
            let pace = timetable.pace(call, run);
            if last_pace.replace(pace) == Some(pace) && waiting_is_no_gain {
                continue;
            }
            let mut end = Standing { time: arrival, pace, ..from };
            match self.setting.prices.add_boarding(graph, &mut end.tally, StopEvent { call, run }, from.time) {
                None if self.setting.dominance.needs_later_runs => self.offer(aboard, end, came),
                None => return self.offer(aboard, end, came),
                // A later run mends nothing but a transfer that is too tight.
                Some(_) if from.tally.alighted.is_none() => return,
                Some(_) => {}
            }
        }
    }

    #[inline]
    fn take(&self, mut at: Standing, edge: &Edge, leave: Time) -> Option<Standing> {
        let step = Step { from: edge.to, edge: *edge, letter: at.cursor.letter_of(edge), enter: at.time, leave };
        let breach = self.setting.prices.add(self.query.view.graph, self.query.driver, &mut at.tally, &step);
        let stretch = at.stretch.filter(|_| !matches!(edge.kind, EdgeKind::Alight { .. }));
        breach.is_none().then_some(Standing { time: leave, stretch, ..at })
    }

    #[inline]
    fn bound(&mut self, cursor: Cursor, node: NodeId) -> Option<Cost> {
        self.setting.outlook.ahead(cursor).letters?;
        as_cost(self.guide.as_mut().map_or(0, |guide| guide.at_node(cursor, node, 0)))
    }

    fn offer(&mut self, node: NodeId, new: Standing, came: Came) {
        let Setting { dominance, prices, outlook, .. } = self.setting;
        let query = self.query;
        let graph = query.view.graph;
        let cost = new.tally.cost;
        let kind = graph.node(node);
        let beats =
            |a: &Standing, b: &Standing| dominance.beats(graph, prices, kind, query.deadline != Time::NEVER, a, b);
        // A stretch that comes back to where it started has gone round in a circle.
        let has_circled =
            |start: LabelId| self.labels.key(start) == node && self.labels[start].standing.cursor == new.cursor;
        if new.time > outlook.ahead(new.cursor).latest.min(query.deadline)
            || (!matches!(kind, Node::Aboard(_))
                && dominance.is_loose(new.cursor)
                && new.stretch.is_some_and(has_circled))
        {
            return;
        }
        let Some(rest) = self.bound(new.cursor, node) else { return };
        // What is beaten anyway is no reason to raise the ceiling and search again.
        let is_hopeless = cost + rest > self.ceiling.cost && cost + rest >= self.ceiling.least_cut;
        if is_hopeless
            || self.labels.find(node, |known| beats(&known.standing, &new)).is_some()
            || self.ceiling.cuts(cost + rest)
        {
            return;
        }
        self.labels.retain(node, |known| {
            known.is_beaten = beats(&new, &known.standing);
            !known.is_beaten
        });
        let id = self.labels.add(node, Label { standing: new, came, is_beaten: false });
        // Loose labels go by cost alone, so that none is scanned before one that beats it has been found.
        self.queue.push(Reverse(Entry::new(if dominance.is_loose(new.cursor) { cost } else { cost + rest }, &new, id)));
    }
}
