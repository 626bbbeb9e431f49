//! Time-dependent A* from road to road.
//!
//! Where a drive costs more than its time, a road keeps every label that no other
//! [dominates](EarlinessCost::dominates). The bounds are consistent and such labels are queued exactly, so none is
//! scanned before one that dominates it has been found.

use rustc_hash::FxHashSet;

use super::corridor::Corridor;
use super::target::{NextStep, Parked, Predecessor, Target, Traced, is_ever_open};
use crate::base::{Letter, Time};
use crate::network::{Node, NodeId, RoadId};
use crate::search::costs::{Cost, Prices, Rates};
use crate::search::labels::{EarlinessCost, Entry, Field, LabelId, Labels, Layout, Queue, TimedCost, Way};
use crate::search::overlay::{Overlay, VertexId};
use crate::search::query::{SearchError, Step};
use crate::search::setup::{Context, PlainTurn, Road, RoadIndex, RoadTable, Times};

/// After so many labels, it is worth asking whether the target can be reached at all.
const LABELS_BEFORE_DOUBT: usize = if cfg!(test) { 8 } else { 3000 };
/// A part of the network that is closed off has at most so many roads, or is not noticed.
const MAX_ENCLOSED_ROADS: usize = 300;

#[derive(Clone, Copy)]
struct Label<L: Layout> {
    /// On entering the road.
    time: Time,
    cost: L::Cost,
    /// At its end, or for a road whose turns differ, the soonest that it can be.
    exit: Time,
    predecessor: Predecessor,
    is_dominated: bool,
}

/// The tasks of a queue entry.
const SCAN: u32 = 0;
const TRY_LOTS: u32 = 1;
const PARK: u32 = 2;

#[derive(Clone, Copy)]
struct QueuedParking {
    parked: Parked,
    /// The queue may have rounded it.
    key: Cost,
}

/// What is the same for all roads that are entered from a junction at one time.
#[derive(Clone, Copy)]
struct AtJunction<'a> {
    tail: VertexId,
    /// The least cost from there.
    to_go: Cost,
    times: Times<'a>,
}

pub struct RoadScratch<L: Layout> {
    labels: Labels<RoadIndex, Label<L>>,
    parked: Vec<QueuedParking>,
    queue: Queue<L::Entry>,
}

impl<L: Layout> Default for RoadScratch<L> {
    fn default() -> Self {
        RoadScratch { labels: Labels::default(), parked: Vec::new(), queue: Queue::default() }
    }
}

impl<L: Layout> RoadScratch<L> {
    pub fn trace(&self, parked: &Parked) -> Traced {
        let before = |predecessor: &Predecessor| {
            (predecessor.parent != Predecessor::FROM_THE_LOT)
                .then(|| self.labels[LabelId::new(predecessor.parent as usize)].predecessor)
        };
        let mut edges = Vec::with_capacity(32);
        edges.extend(std::iter::successors(Some(parked.predecessor), before).map(|predecessor| predecessor.edge));
        edges.reverse();
        Traced { start: parked.predecessor.start.into(), way: parked.way, edges }
    }
}

pub struct RoadSearch<'a, L: Layout, T> {
    context: Context<'a>,
    overlay: &'a Overlay,
    table: &'a RoadTable,
    prices: &'a Prices,
    /// The ways to the car. There is just one unless labels have a cost.
    starts: &'a [Way],
    earliness: EarlinessCost,
    corridor: Option<&'a Corridor>,
    target: &'a mut T,
    scratch: &'a mut RoadScratch<L>,
}

impl<'a, L: Layout, T: Target> RoadSearch<'a, L, T> {
    pub fn new(
        context: Context<'a>,
        starts: &'a [Way],
        earliness: EarlinessCost,
        target: &'a mut T,
        scratch: &'a mut RoadScratch<L>,
    ) -> Self {
        let overlay = &context.preprocessing.bounds.overlay;
        let prices = &context.objective.prices;
        let table = context.preprocessing.roads(context.graph());
        scratch.labels.reset(table.len());
        scratch.parked.clear();
        scratch.queue.clear();
        RoadSearch { context, overlay, table, prices, starts, earliness, corridor: None, target, scratch }
    }

    pub fn within(self, corridor: &'a Corridor) -> Self {
        RoadSearch { corridor: Some(corridor), ..self }
    }

    /// Asks to be refined once it has more than `patience` labels.
    pub fn run(&mut self, car: NodeId, patience: usize, settled: &mut u64) -> Result<NextStep, SearchError> {
        for (way, start) in self.starts.iter().zip(0..) {
            self.follow_edges(car, 0..usize::MAX, *way, Predecessor::FROM_THE_LOT, start);
        }
        let doubt = if self.corridor.is_none() { LABELS_BEFORE_DOUBT } else { self.context.max_labels };
        let mut next_check = doubt.min(patience);
        let mut is_walled_off = false;
        loop {
            let entry = self.scratch.queue.pop(self.target.ceiling());
            let (id, task) = match (self.target.judge(entry.map(Entry::key)), entry) {
                (NextStep::GoOn, Some(entry)) => entry.parts(),
                (NextStep::Widen, _) => return Ok(NextStep::Widen),
                _ => return Ok(NextStep::Done),
            };
            if task == PARK {
                let QueuedParking { parked, key } = self.scratch.parked[id.index()];
                if let Some(key) = self.target.park(parked, key)? {
                    self.scratch.parked[id.index()].key = key;
                    self.enqueue(key, parked.way.time, id, PARK);
                }
                continue;
            }
            let road = self.table.road(self.scratch.labels.key(id));
            let label = self.scratch.labels[id];
            if label.is_dominated || is_walled_off {
                continue;
            }
            *settled += 1;
            if task == SCAN && road.is_plain() {
                self.turn_freely(road, id, &label);
            } else {
                let turns = self.overlay.roads[road.id.index()].turns as usize;
                let node = self.context.graph().id(Node::Road(road.id));
                let way = self.way(&label);
                let edges = if task == SCAN { 0..turns } else { turns..usize::MAX };
                self.follow_edges(node, edges, way, id.index() as u32, label.predecessor.start);
            }
            if self.scratch.labels.len() > next_check {
                if self.scratch.labels.len() > self.context.max_labels {
                    return Err(SearchError::TooManyLabels);
                }
                if self.scratch.labels.len() > patience && !is_walled_off {
                    return Ok(NextStep::Refine);
                }
                next_check = self.context.max_labels.min(patience);
                is_walled_off = self.is_walled_off();
            }
        }
    }

    #[inline]
    fn way(&self, label: &Label<L>) -> Way {
        let start = self.starts[usize::from(if L::Cost::IS_KEPT { label.predecessor.start } else { 0 })];
        let cost = label.cost.get().unwrap_or_else(|| start.cost + Cost::of(label.time - start.time, Rates::UNIT));
        Way { time: label.time, cost, walked: start.walked }
    }

    /// At the end of a road that is left at `exit`, before any turn.
    #[inline]
    fn through(&self, road: &Road, way: Way, exit: Time) -> Way {
        let cost = if L::Cost::IS_KEPT {
            let rate = self.prices.rate_on(road.id.link(), Letter::CAR, self.context.query.driver);
            Cost::of(exit - way.time, rate) + self.prices.distance(road.metres)
        } else {
            Cost::of(exit - way.time, Rates::UNIT)
        };
        Way { time: exit, cost: way.cost + cost, ..way }
    }

    /// Takes the turns of a road where none has a time or a rule of its own, without reading their edges.
    #[inline]
    fn turn_freely(&mut self, road: &Road, id: LabelId, label: &Label<L>) {
        let way = self.through(road, self.way(label), label.exit);
        let Some(to_go) = self.target.to_go(road.head).filter(|_| !self.target.rules_out(way, road.head)) else {
            return;
        };
        let times = self.table.times(&self.context.graph().traffic, way.time);
        let junction = AtJunction { tail: road.head, to_go, times };
        for PlainTurn { onto, class, edge } in road.turns() {
            let cost = if L::Cost::IS_KEPT { way.cost + self.prices.turn(class) } else { way.cost };
            let predecessor = Predecessor { parent: id.index() as u32, edge, start: label.predecessor.start };
            self.enter(onto, junction, Way { cost, ..way }, predecessor);
        }
    }

    /// Takes some of a node's edges, by their places among them.
    fn follow_edges(&mut self, from: NodeId, places: std::ops::Range<usize>, way: Way, parent: u32, start: u16) {
        let (query, graph) = (self.context.query, self.context.graph());
        let edges = query.view.edges(from).take(places.end).skip(places.start);
        for (id, edge) in edges.filter(|(_, edge)| edge.is_drive()) {
            let is_road = matches!(graph.node(edge.to), Node::Road(_));
            let predecessor = Predecessor { parent, edge: id, start };
            let tail = self.overlay.vertex(edge.to).filter(|_| is_road);
            let to_go = if let Some(tail) = tail { self.target.to_go(tail) } else { self.target.bound_from(edge.to) };
            let Some(to_go) = to_go else { continue };
            let Some(leave) = query.arrival(edge, Letter::CAR, way.time) else { continue };
            let step = Step { from, edge: *edge, letter: Letter::CAR, enter: way.time, leave };
            let way = Way { time: leave, cost: way.cost + self.prices.drive(query, &step).cost, ..way };
            if let (Node::Road(onto), Some(tail)) = (graph.node(edge.to), tail) {
                if !self.target.rules_out(way, tail) {
                    let junction = AtJunction { tail, to_go, times: self.table.times(&graph.traffic, leave) };
                    self.enter(self.table.index(onto), junction, way, predecessor);
                }
            } else {
                self.scratch
                    .parked
                    .push(QueuedParking { parked: Parked { lot: edge.to, way, predecessor }, key: way.cost + to_go });
                self.enqueue(way.cost + to_go, way.time, LabelId::new(self.scratch.parked.len() - 1), PARK);
            }
        }
    }

    #[inline(always)]
    fn enter(
        &mut self,
        index: RoadIndex,
        AtJunction { tail, to_go, times }: AtJunction<'_>,
        way: Way,
        predecessor: Predecessor,
    ) {
        let starts = self.starts;
        let earliness = self.earliness;
        let mut floor = way.cost + to_go;
        if let Some(corridor) = self.corridor.filter(|_| L::Cost::IS_KEPT) {
            let Some(to_go) = corridor.to_go(index) else { return };
            floor = floor.max(way.cost + to_go);
        }
        if floor > self.target.ceiling() {
            return;
        }
        let dominates = |ours: &Label<L>, theirs: &Label<L>| match ours.cost.get().zip(theirs.cost.get()) {
            Some((our_cost, their_cost)) => {
                let walked = |label: &Label<L>| starts[usize::from(label.predecessor.start)].walked;
                earliness.dominates(
                    TimedCost { cost: our_cost, time: ours.time },
                    TimedCost { cost: their_cost, time: theirs.time },
                ) && (ours.predecessor.start == theirs.predecessor.start || walked(ours) <= walked(theirs))
            }
            None => ours.time <= theirs.time,
        };
        let mut new =
            Label::<L> { time: way.time, cost: Field::new(way.cost), exit: way.time, predecessor, is_dominated: false };
        if self.scratch.labels.find_again(index, |known| dominates(known, &new)).is_some() {
            return;
        }
        self.scratch.labels.retain(index, |known| {
            known.is_dominated = !L::Cost::IS_KEPT || dominates(&new, known);
            !known.is_dominated
        });
        let query = self.context.query;
        let road = self.table.road(index);
        self.table.prefetch_exits(road, times);
        self.scratch.labels.prefetch(road.first_exit);
        self.target.expect(road.head);
        new.exit = if road.is_plain() {
            times.exit(index, road, way.time, query)
        } else {
            way.time + self.overlay.roads[road.id.index()].least
        };
        let id = self.scratch.labels.add(index, new);
        if road.has_turns()
            && query.is_in_time(new.exit)
            && let Some(to_go) = self.target.to_go(road.head)
        {
            self.enqueue(floor.max(self.through(road, way, new.exit).cost + to_go), way.time, id, SCAN);
        }
        match self.target.bound_along(road, tail) {
            Some(parked) if parked > to_go + to_go => {
                self.scratch.queue.push_remote(Entry::new(floor.max(way.cost + parked), way.time, id, TRY_LOTS))
            }
            Some(parked) => self.enqueue(floor.max(way.cost + parked), way.time, id, TRY_LOTS),
            None => {}
        }
    }

    #[inline]
    fn enqueue(&mut self, key: Cost, time: Time, id: LabelId, task: u32) {
        if key <= self.target.ceiling() {
            self.scratch.queue.push(Entry::new(key, time, id, task));
        }
    }

    /// Whether turn rules or the vehicle's class close the target off, with a few roads that no label has got to.
    #[cold]
    fn is_walled_off(&self) -> bool {
        let (query, graph) = (self.context.query, self.context.graph());
        let Some(last_roads) = self.target.last_roads() else { return false };
        let mut inside = FxHashSet::from_iter(last_roads.iter().copied());
        let mut pending = last_roads.to_vec();
        while let Some(road) = pending.pop() {
            if inside.len() > MAX_ENCLOSED_ROADS || self.scratch.labels.of(self.table.index(road)).next().is_some() {
                return false;
            }
            let leads_in = |from: &RoadId| {
                let mut turns = query.view.edges(graph.id(Node::Road(*from))).map(|(_, edge)| edge);
                turns.any(|turn| turn.to == graph.id(Node::Road(road)) && is_ever_open(self.context, turn))
            };
            let arriving = self.table.arriving[graph.streets.tail(road).index()].iter().copied();
            pending.extend(arriving.filter(|from| !inside.contains(from) && leads_in(from) && inside.insert(*from)));
        }
        true
    }
}
