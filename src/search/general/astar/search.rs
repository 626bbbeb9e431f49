//! The search itself, and its walks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::{Duration, Letter, Time};
use crate::lang::Dfa;
use crate::network::{EdgeId, EdgeKind, Node, NodeId};
use crate::search::bounds::{Bounds, Goals, StagePotential, StagePotentialScratch};
use crate::search::cch::UNREACHABLE;
use crate::search::labels::{LabelId, Labels};
use crate::search::overlay::{Cover, ShortcutId, VertexId};
use crate::search::query::{Path, Query, SearchError};
use crate::search::stages::{StageGraph, StageId};

/// All that is fixed for a language.
#[derive(Clone, Copy)]
pub struct AStarSetup<'a> {
    pub dfa: &'a Dfa,
    pub bounds: &'a Bounds,
    pub stage_graph: &'a StageGraph,
    pub goals: &'a Goals,
    pub min_wait: Duration,
    /// How many of the narrowest intervals to pass over.
    pub skip_intervals: usize,
    /// By how much bounds are inflated. Above 0 the search is not exact.
    pub overdo: f64,
}

#[derive(Default)]
pub struct AStarScratch {
    labels: Labels<NodeId, Label>,
    queue: BinaryHeap<Reverse<Entry>>,
    potential: StagePotentialScratch,
}

pub fn search(
    setup: AStarSetup<'_>,
    query: &Query<'_>,
    AStarScratch { labels, queue, potential }: &mut AStarScratch,
    settled: &mut u64,
) -> Result<Path, SearchError> {
    let graph = query.view.graph;
    let AStarSetup { bounds, goals, .. } = setup;
    for interval in bounds.intervals.widening(graph, query.depart, setup.skip_intervals) {
        labels.reset(query.view.node_count());
        queue.clear();
        let mut search = Search {
            setup,
            query,
            potential: StagePotential::new(bounds, goals, query, interval, potential),
            exit_walks: if goals.has_streets() { bounds.exit_walks(graph) } else { &[] },
            labels,
            queue,
            valid_until: interval.window.end,
            has_left_out: false,
            arrived: None,
            at_car: if query.car.is_some() { Time::NEVER } else { Time::ZERO },
        };
        if let Some(answer) = search.run(settled) {
            return answer;
        }
    }
    Err(SearchError::NoPath)
}

#[derive(Clone, Copy)]
pub enum Via {
    Start,
    Edge(EdgeId),
    /// A boarding, and the hop to the next stop.
    Boarding(EdgeId),
    Shortcut(Letter, ShortcutId),
}

#[derive(Clone, Copy)]
pub struct Label {
    pub stage: StageId,
    pub boardings: u16,
    /// For each [`Task`], whether it has yet to be done for this time.
    pub pending: [bool; 2],
    pub time: Time,
    pub parent: LabelId,
    pub via: Via,
    /// Aboard a vehicle, its run. On a road, a rough bound for one who leaves the car at its end.
    pub extra: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    Scan,
    /// Try the lots along a road.
    Park,
}

/// The key, then the label with the newest first, which heads for the destination among equal keys.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry(u64);

impl Entry {
    #[inline]
    pub fn new(key: Time, label: LabelId, task: Task) -> Entry {
        Entry(u64::from(key.ticks()) << 32 | u64::from(!((label.index() as u32) << 1 | task as u32)))
    }

    #[inline]
    pub fn key(self) -> Time {
        Time::from_ticks((self.0 >> 32) as u32)
    }

    #[inline]
    fn label(self) -> LabelId {
        LabelId::new(!(self.0 as u32) as usize >> 1)
    }

    #[inline]
    fn task(self) -> Task {
        if !self.0 & 1 == 0 { Task::Scan } else { Task::Park }
    }
}

pub struct Search<'a> {
    pub setup: AStarSetup<'a>,
    pub query: &'a Query<'a>,
    pub potential: StagePotential<'a>,
    /// By road.
    pub exit_walks: &'a [Duration],
    pub labels: &'a mut Labels<NodeId, Label>,
    pub queue: &'a mut BinaryHeap<Reverse<Entry>>,
    /// After this the bounds do not hold. Keys beyond it are left out of the queue.
    pub valid_until: Time,
    pub has_left_out: bool,
    /// The best label at the destination so far.
    pub arrived: Option<Label>,
    /// When the car is known to be reachable, ready to start.
    pub at_car: Time,
}

impl Search<'_> {
    /// `None` where the trip may run past `valid_until`.
    fn run(&mut self, settled: &mut u64) -> Option<Result<Path, SearchError>> {
        let (query, graph) = (self.query, self.query.view.graph);
        self.reach(query.from, StageId::START, query.depart, LabelId::default(), Via::Start);
        while let Some(Reverse(entry)) = self.queue.pop() {
            let key = entry.key();
            let id = entry.label();
            let task = entry.task();
            if self.arrived.is_some_and(|best| key > best.time || best.boardings == 0 || self.setup.overdo > 0.0) {
                break;
            }
            if key > query.deadline && self.setup.overdo == 0.0 {
                return Some(Err(SearchError::NoPath));
            }
            if !std::mem::take(&mut self.labels[id].pending[task as usize]) {
                continue;
            }
            let (node, label) = (self.labels.key(id), self.labels[id]);
            if self.arrived.is_some_and(|best| label.boardings >= best.boardings) {
                continue;
            }
            if node == query.to && label.stage.accepts(self.setup.dfa) {
                self.arrived = Some(label);
                continue;
            }
            *settled += 1;

            match (graph.node(node), task) {
                (Node::Road(road), Task::Scan) => self.drive(id, road),
                (Node::Road(road), Task::Park) => {
                    self.follow_edges(id, self.potential.bounds.overlay.roads[road.index()].turns as usize)
                }
                (Node::Aboard(call), _) => self.ride(id, call),
                _ => self.walk(id),
            }
        }
        if let Some(best) = self.arrived {
            return Some(Ok(self.path(best)));
        }
        let is_too_late = query.deadline < self.valid_until && self.setup.overdo == 0.0;
        (!self.has_left_out || is_too_late).then_some(Err(SearchError::NoPath))
    }

    /// Records a time, if it is the best so far for a pair that can still get anywhere.
    #[inline(always)]
    pub fn improve(&mut self, node: NodeId, stage: StageId, time: Time, parent: LabelId, via: Via) -> Option<LabelId> {
        if time > self.setup.stage_graph.ahead(stage).latest.min(self.query.deadline) || time == Time::NEVER {
            return None;
        }
        let boardings = match via {
            Via::Start => 0,
            Via::Boarding(_) => self.labels[parent].boardings + 1,
            Via::Edge(_) | Via::Shortcut(..) => self.labels[parent].boardings,
        };
        let label = Label { stage, boardings, pending: [true; 2], time, parent, via, extra: 0 };
        let dominates = |known: &Label| known.stage == stage && known.boardings <= boardings && known.time <= time;
        if self.labels.find(node, dominates).is_some() {
            return None;
        }
        match self.labels.find(node, |known| known.stage == stage && known.boardings == boardings) {
            Some(known) => {
                self.labels[known] = label;
                Some(known)
            }
            None => Some(self.labels.add(node, label)),
        }
    }

    /// `None` for what need not be queued.
    #[inline]
    pub fn key(&mut self, time: Time, bound: u32) -> Option<Time> {
        let inflated =
            if self.setup.overdo > 0.0 { (f64::from(bound) * (1.0 + self.setup.overdo)) as u32 } else { bound };
        let key = (bound < UNREACHABLE).then(|| time + Duration::from_ticks(inflated))?;
        let is_beyond = key >= self.valid_until && self.valid_until != Time::NEVER;
        self.has_left_out |= is_beyond;
        (!is_beyond).then_some(key)
    }

    #[inline]
    pub fn enqueue(&mut self, id: LabelId, task: Task, time: Time, bound: u32) {
        if let Some(key) = self.key(time, bound) {
            self.queue.push(Reverse(Entry::new(key, id, task)));
        }
    }

    /// How long one who is somewhere at `time` may still take to the car, and beat the known way there.
    #[inline]
    pub fn to_car(&self, time: Time) -> u32 {
        (self.at_car - time).ticks()
    }

    pub fn reach(&mut self, node: NodeId, stage: StageId, time: Time, parent: LabelId, via: Via) {
        if let Node::Road(road) = self.query.view.graph.node(node) {
            return self.reach_road(road, stage, time, parent, via, 0);
        }
        let Some(id) = self.improve(node, stage, time, parent, via) else { return };
        let bound = if self.query.car == Some(node) && self.setup.stage_graph.ignition == Some(stage) {
            self.at_car = time;
            0
        } else {
            self.potential.at_node(stage, node, self.to_car(time))
        };
        self.enqueue(id, Task::Scan, time, bound);
    }

    /// Takes a node's edges one by one, but for the first `skip`.
    fn follow_edges(&mut self, id: LabelId, skip: usize) {
        let query = self.query;
        let node = self.labels.key(id);
        let Label { stage, time, .. } = self.labels[id];
        for (edge_id, edge) in query.view.edges(node).skip(skip) {
            if let EdgeKind::Board { .. } = edge.kind {
                self.board(id, edge_id, edge);
                continue;
            }
            for next in stage.moves(self.setup.dfa, query, node, edge) {
                let arrival = query.view.arrival(edge, next.letter_of(edge), time, query.driver);
                self.reach(edge.to, next, arrival, id, Via::Edge(edge_id));
            }
        }
    }

    fn walk(&mut self, id: LabelId) {
        let graph = self.query.view.graph;
        let overlay = &self.potential.bounds.overlay;
        let (node, Label { stage, time, .. }) = (self.labels.key(id), self.labels[id]);
        let vertex = overlay
            .vertex(node)
            .filter(|_| self.setup.stage_graph.ahead(stage).allows_shortcuts && !self.potential.is_marked(node));
        let ways = [Letter::WALK, Letter::BICYCLE].map(|letter| Some((letter, stage.step(self.setup.dfa, letter)?)));
        let covers = |vertex: &VertexId| {
            let letters = ways.iter().flatten().map(|(letter, _)| *letter);
            ways.iter().any(Option::is_some)
                && letters
                    .into_iter()
                    .all(|letter| self.setup.bounds.shortcuts(graph, letter).cover(*vertex) > Cover::Nothing)
        };
        let Some(vertex) = vertex.filter(covers) else { return self.follow_edges(id, 0) };
        for (letter, next) in ways.into_iter().flatten() {
            for (shortcut_id, shortcut) in self.setup.bounds.shortcuts(graph, letter).from(vertex) {
                let arrival = time + shortcut.time;
                if let Some(reached) = self.improve(shortcut.to, next, arrival, id, Via::Shortcut(letter, shortcut_id))
                {
                    let bound = self.potential.at_vertex(next, shortcut.vertex, self.to_car(arrival));
                    self.enqueue(reached, Task::Scan, arrival, bound);
                }
            }
        }
        if matches!(graph.node(node), Node::Place(_)) {
            let boardings = self.query.view.edges(node).filter(|(_, edge)| matches!(edge.kind, EdgeKind::Board { .. }));
            for (edge_id, edge) in boardings {
                self.board(id, edge_id, edge);
            }
        }
    }

    fn path(&self, mut label: Label) -> Path {
        let view = self.query.view;
        let mut edges = Vec::with_capacity(64);
        loop {
            let mut add = |edge: EdgeId| edges.push((edge, label.stage.letter_of(view.edge(edge))));
            match label.via {
                Via::Start => return self.query.path(edges.into_iter().rev(), self.setup.min_wait),
                Via::Edge(edge) => add(edge),
                Via::Boarding(edge) => {
                    add(EdgeId::new(view.graph.edges.range(view.edge(edge).to.index()).start));
                    add(edge);
                }
                Via::Shortcut(letter, shortcut) => {
                    self.potential.bounds.shortcuts(view.graph, letter).edges(shortcut).iter().copied().for_each(add)
                }
            }
            label = self.labels[label.parent];
        }
    }
}
