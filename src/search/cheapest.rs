//! The cheapest path within limits, by keeping at each node all labels that no other [dominates](super::dominance).
//!
//! A ceiling on the cost keeps the labels few. The first is the cost of the earliest path; it is raised until a path
//! is found, or until it no longer cuts anything off. Of two equally cheap paths the earlier is taken, and then
//! that with fewer boardings.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bounds::{Bounds, Goals, Guide, GuideScratch, Horizon, Rates, UNREACHABLE};
use super::cursor::Cursor;
use super::dominance::{Dominance, Standing};
use super::jumps::{Cover, JumpId};
use super::labels::{LabelId, Labels};
use super::outlook::Outlook;
use super::prices::{Cost, Prices, Tally};
use super::query::{MAX_LABELS, Miss, Path, Query, Step};
use crate::base::{Duration, Letter, Time};
use crate::lang::Dfa;
use crate::network::{CallId, Edge, EdgeId, EdgeKind, Node, NodeId};

/// All that is fixed for a language. Without `bounds`, every edge is taken one by one and no bound is used.
pub struct Setting<'a> {
    pub dfa: &'a Dfa,
    pub outlook: &'a Outlook,
    pub prices: &'a Prices,
    pub dominance: &'a Dominance,
    pub bounds: Option<(&'a Bounds, &'a Goals)>,
}

#[derive(Default)]
pub struct CheapestScratch {
    labels: Labels<Label>,
    queue: BinaryHeap<Reverse<Entry>>,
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
enum Via {
    Edge(EdgeId),
    /// A boarding, and the hop to the next stop.
    Boarding([EdgeId; 2]),
    Jump(Letter, JumpId),
}

#[derive(Clone, Copy)]
struct Label {
    standing: Standing,
    came: Option<(LabelId, Via)>,
    is_beaten: bool,
}

pub fn search(
    setting: &Setting<'_>,
    query: &Query<'_>,
    first_ceiling: Cost,
    (scratch, guide): (&mut CheapestScratch, &mut GuideScratch),
    settled: &mut u64,
) -> Result<Path, Miss> {
    let guide = setting.bounds.map(|(bounds, goals)| Guide::new(bounds, goals, query, Horizon::ALWAYS, guide));
    let CheapestScratch { labels, queue } = scratch;
    let mut search =
        Search { setting, query, guide, labels, queue, ceiling: first_ceiling, least_cut: Cost::UNLIMITED };
    let mut raise = Cost::of(Duration::from_seconds(600), Rates::UNIT);
    loop {
        match search.run(settled) {
            Err(Miss::NoPath) if search.least_cut != Cost::UNLIMITED => {
                search.ceiling = std::mem::replace(&mut search.least_cut, Cost::UNLIMITED) + raise;
                raise = raise + raise;
            }
            answer => return answer,
        }
    }
}

struct Search<'a> {
    setting: &'a Setting<'a>,
    query: &'a Query<'a>,
    guide: Option<Guide<'a>>,
    labels: &'a mut Labels<Label>,
    queue: &'a mut BinaryHeap<Reverse<Entry>>,
    ceiling: Cost,
    /// The least that anything cut off by the ceiling could have cost.
    least_cut: Cost,
}

impl Search<'_> {
    fn run(&mut self, settled: &mut u64) -> Result<Path, Miss> {
        let query = self.query;
        self.labels.reset(query.view.graph.node_count() + query.view.extension.node_count());
        self.queue.clear();
        self.offer(
            query.from,
            Standing { cursor: Cursor::START, time: query.depart, tally: Tally::default(), stretch: None, pace: 0 },
            None,
        );
        while let Some(id) = self.queue.pop().map(|Reverse(entry)| entry.label()) {
            let (node, Label { standing, is_beaten, .. }) = (self.labels.node(id), self.labels[id]);
            if is_beaten {
                continue;
            }
            if node == query.to && standing.cursor.accepts(self.setting.dfa) {
                return Ok(self.path(id));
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
            for (edge_id, edge) in
                query.view.edges(node).filter(|(_, edge)| !has_jumped || matches!(edge.kind, EdgeKind::Board { .. }))
            {
                for cursor in standing.cursor.moves(self.setting.dfa, query, node, edge) {
                    self.follow(id, Standing { cursor, ..from }, edge_id, edge);
                }
            }
        }
        Err(Miss::NoPath)
    }

    /// Takes all jumps from a label, if they can stand for its walks and bicycle rides.
    fn jump(&mut self, id: LabelId, from: Standing) -> bool {
        let (graph, node, outlook) = (self.query.view.graph, self.labels.node(id), self.setting.outlook);
        let Some(guide) = self.guide.as_ref().filter(|_| outlook.ahead(from.cursor).can_jump) else { return false };
        let skeleton = guide.skeleton;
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
            skeleton.jumps(graph, letter).cover(site) >= if needs_only_quickest { Cover::Quickest } else { Cover::All }
        };
        if ways.iter().all(Option::is_none) || !ways.iter().flatten().all(is_covered) {
            return false;
        }
        for (letter, cursor) in ways.into_iter().flatten() {
            let jumps = skeleton.jumps(graph, letter);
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
                end.into_iter().for_each(|end| self.offer(jump.to, end, Some((id, Via::Jump(letter, jump_id)))));
            }
        }
        true
    }

    /// `from` has the cursor of the edge's end already.
    fn follow(&mut self, id: LabelId, from: Standing, edge_id: EdgeId, edge: &Edge) {
        let came = (id, Via::Edge(edge_id));
        match edge.kind {
            // Only the rule against dawdling needs a label on the platform.
            EdgeKind::Board { call, time } if !self.setting.dominance.is_loose(from.cursor) => {
                self.board(id, from, (edge_id, call), from.time + time)
            }
            EdgeKind::Ride { call, boarding: true } => self.wait_and_ride(from, call, came),
            _ => {
                let leave = self.query.arrival(edge, from.cursor.letter_of(edge), from.time);
                if let Some(end) = leave.and_then(|leave| self.take(from, edge, leave)) {
                    self.offer(edge.to, end, Some(came));
                }
            }
        }
    }

    /// Steps onto the platform by `ready`, and goes on from there at once.
    fn board(&mut self, id: LabelId, from: Standing, (boarding, call): (EdgeId, CallId), ready: Time) {
        let view = self.query.view;
        let Some(cursor) = from.cursor.step(self.setting.dfa, view.graph.timetable.call(call).letter) else { return };
        let hop = EdgeId::new(view.graph.edges.range(view.graph.id(Node::Waiting(call)).index()).start);
        if let Some(waiting) = self.take(from, view.edge(boarding), ready) {
            self.wait_and_ride(Standing { cursor, ..waiting }, call, (id, Via::Boarding([hop, boarding])));
        }
    }

    /// Rides to the next stop on each run that may be the best.
    fn wait_and_ride(&mut self, from: Standing, call: CallId, came: (LabelId, Via)) {
        let (graph, came) = (self.query.view.graph, Some(came));
        let (timetable, aboard) = (&graph.timetable, graph.id(Node::Aboard(call.next())));
        let Some(rest) = self.bound(from.cursor, aboard) else { return };
        let rest = rest + self.setting.prices.moving(timetable.call(call).letter, timetable.call(call).least);
        if self.is_cut(from.tally.cost + rest) {
            return;
        }
        let wait_rate = self.setting.prices.wait_rates()[usize::from(from.tally.boardings > 0)];
        let (departures, arrivals) = (timetable.departures(call), timetable.arrivals(call.next()));
        let waiting_is_no_gain =
            self.setting.dominance.idle_rate_aboard(from.cursor).is_some_and(|rate| rate <= wait_rate);
        let mut last_pace = None;
        for run in timetable.first_run(call, from.time + self.setting.prices.min_wait)..departures.len() {
            let (departure, arrival) = (departures.at(run), arrivals.at(run));
            let wait = departure - from.time;
            let too_long =
                self.setting.prices.max_wait.is_some_and(|limit| wait > limit) || arrival > self.query.deadline;
            if too_long || self.is_cut(from.tally.cost + Cost::of(wait, wait_rate) + rest) {
                return;
            }
            let pace = timetable.pace(call, run);
            if last_pace.replace(pace) == Some(pace) && waiting_is_no_gain {
                continue;
            }
            let mut end = Standing { time: arrival, pace, ..from };
            match self.setting.prices.add_boarding(graph, &mut end.tally, (call, run), from.time) {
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
        let bound = self.guide.as_mut().map_or(0, |guide| guide.at_node(cursor, node, 0));
        (bound < UNREACHABLE).then(|| Cost::of(Duration::from_ticks(bound), Rates::UNIT))
    }

    #[inline]
    fn is_cut(&mut self, least_cost: Cost) -> bool {
        if least_cost > self.ceiling {
            self.least_cut = self.least_cut.min(least_cost);
        }
        least_cost > self.ceiling
    }

    fn offer(&mut self, node: NodeId, new: Standing, came: Option<(LabelId, Via)>) {
        let (Setting { dominance, prices, outlook, .. }, query) = (self.setting, self.query);
        let (graph, cost) = (query.view.graph, new.tally.cost);
        let kind = graph.node(node);
        let beats =
            |a: &Standing, b: &Standing| dominance.beats(graph, prices, kind, query.deadline != Time::NEVER, a, b);
        // A stretch that comes back to where it started has gone round in a circle.
        let has_circled =
            |start: LabelId| self.labels.node(start) == node && self.labels[start].standing.cursor == new.cursor;
        if new.time > outlook.ahead(new.cursor).latest.min(query.deadline)
            || (!matches!(kind, Node::Aboard(_))
                && dominance.is_loose(new.cursor)
                && new.stretch.is_some_and(has_circled))
        {
            return;
        }
        let Some(rest) = self.bound(new.cursor, node) else { return };
        // What is beaten anyway is no reason to raise the ceiling and search again.
        let is_hopeless = cost + rest > self.ceiling && cost + rest >= self.least_cut;
        if is_hopeless
            || self.labels.find(node, |known| beats(&known.standing, &new)).is_some()
            || self.is_cut(cost + rest)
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

    fn path(&self, mut id: LabelId) -> Path {
        let (view, mut steps) = (self.query.view, Vec::new());
        while let Label { standing: Standing { cursor, time, .. }, came: Some((parent, via)), .. } = self.labels[id] {
            let mut leave = time;
            let edges = match (&via, &self.guide) {
                (Via::Jump(letter, jump), Some(guide)) => guide.skeleton.jumps(view.graph, *letter).edges(*jump),
                (Via::Edge(edge), _) => std::slice::from_ref(edge),
                (Via::Boarding(edges), _) => &edges[..],
                (Via::Jump(..), None) => unreachable!("only a guide has jumps"),
            };
            for (index, edge) in edges.iter().map(|edge| view.edge(*edge)).enumerate() {
                // All edges but a label's last take a fixed time.
                let before = edges[index + 1..].iter().map(|edge| view.edge(*edge));
                let from = before.clone().next().map_or(self.labels.node(parent), |before| before.to);
                let enter =
                    before.fold(self.labels[parent].standing.time, |time, edge| time + view.graph.least_time(edge));
                steps.push(Step { from, edge: *edge, letter: cursor.letter_of(edge), enter, leave });
                leave = enter;
            }
            id = parent;
        }
        steps.reverse();
        Path { depart: self.query.depart, steps }
    }
}
