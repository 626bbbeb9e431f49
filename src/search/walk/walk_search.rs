//! The ways on foot or by bicycle that no other dominates in time, cost and length: a multi-criteria A*.
//!
//! None of the three depends on the time of day, so the search can run in either direction, and the order in which
//! it scans labels bears only on its speed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arcs::Head;
use super::pedestrian::Pedestrian;
use super::query::{Goal, LowerBound, TracedWalk, WalkEnd, WalkQuery};
use crate::base::Duration;
use crate::network::{EdgeId, NodeId};
use crate::search::cch::Direction;
use crate::search::costs::Cost;
use crate::search::labels::{LabelId, Labels, Walk};
use crate::search::overlay::VertexId;
use crate::search::query::SearchError;

/// The label before one, and the first edge from there.
#[derive(Clone, Copy)]
struct CameBy {
    label: LabelId,
    edge: EdgeId,
}

struct Label {
    walk: Walk,
    predecessor: Option<CameBy>,
    /// Of its node, where that is a junction or a stop.
    vertex: Option<VertexId>,
    is_dominated: bool,
    is_scanned: bool,
}

/// The least cost and time at the goal, then the newest label, which heads for the goal among equal keys.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u128);

impl Entry {
    #[inline]
    fn new(least: LowerBound, label: LabelId) -> Entry {
        Entry(
            u128::from(least.cost.0) << 64 | u128::from(least.time.ticks()) << 32 | u128::from(!(label.index() as u32)),
        )
    }

    #[inline]
    fn parts(self) -> (LowerBound, LabelId) {
        let least = LowerBound { cost: Cost((self.0 >> 64) as u64), time: Duration::from_ticks((self.0 >> 32) as u32) };
        (least, LabelId::new(!(self.0 as u32) as usize))
    }
}

#[derive(Default)]
pub struct WalkSearch {
    labels: Labels<NodeId, Label>,
    queue: BinaryHeap<Reverse<Entry>>,
    ends: Vec<LabelId>,
    /// Those around the target's cell, whose spans would pass it by.
    near_target: Vec<VertexId>,
    direction: Direction,
    /// The least that a way could cost which the last search left out for its cost.
    pub least_cut: Cost,
    /// Whether it left out a way for its time.
    pub ran_out_of_time: bool,
    pub settled: u64,
}

impl WalkSearch {
    /// `to_go` gives `None` for a vertex from which the goal cannot be reached.
    pub fn run(
        &mut self,
        pedestrian: Pedestrian<'_>,
        walk_query: &WalkQuery,
        mut to_go: impl FnMut(VertexId) -> Option<LowerBound>,
    ) -> Result<(), SearchError> {
        let WalkQuery { direction, goal, budget, earliness, .. } = *walk_query;
        let is_limited = pedestrian.is_limited();
        let target = if let Goal::Cheapest(node) | Goal::EveryWayTo(node) = goal { Some(node) } else { None };
        self.start(pedestrian, walk_query, target);
        // That of a way to the target which has been queued, where only the cheapest is wanted.
        let mut ceiling = Cost::UNLIMITED;
        while let Some((least, id)) = self.queue.pop().map(|Reverse(entry)| entry.parts()) {
            let node = self.labels.key(id);
            let Label { walk, vertex, is_dominated, .. } = &self.labels[id];
            let walk = *walk;
            let dominates = |end: &LabelId| self.labels[*end].walk.dominates(walk, earliness);
            if *is_dominated || (target.is_some() && self.ends.iter().any(dominates)) {
                continue;
            }
            if Some(node) == target {
                self.ends.push(id);
                if goal == Goal::Cheapest(node) {
                    break;
                }
                continue;
            }
            if self.labels.len() > walk_query.max_labels {
                return Err(SearchError::TooManyLabels);
            }
            let vertex = vertex.filter(|vertex| !self.near_target.contains(vertex));
            let is_first_scan = !std::mem::replace(&mut self.labels[id].is_scanned, true);
            self.settled += u64::from(is_first_scan);
            // An arc that keeps to the bound most likely leads to the goal, so the others wait for a second scan.
            let may_defer = is_first_scan && matches!(goal, Goal::Cheapest(_));
            let mut defers = false;
            pedestrian.ways.for_each_arc(node, vertex, direction, |arc| {
                let leads_on = match arc.head {
                    Head::DeadEnd => Some(arc.to) == target,
                    Head::DeadEndStop => {
                        Some(arc.to) == target || pedestrian.ways.added(arc.to, direction).next().is_some()
                    }
                    Head::Junction | Head::Stop | Head::Other => true,
                };
                let is_end = goal == Goal::Stops && matches!(arc.head, Head::Stop | Head::DeadEndStop);
                if defers || (!leads_on && !is_end) {
                    return;
                }
                let next = pedestrian.extend(walk, arc, is_limited);
                if next.length > budget.length
                    || next.cost > ceiling
                    || self.labels.find(arc.to, |known| known.walk.dominates(next, earliness)).is_some()
                {
                    return;
                }
                let vertex = match arc.head {
                    Head::Junction => Some(VertexId::new(arc.to.index())),
                    Head::Stop | Head::DeadEndStop if leads_on => pedestrian.overlay.vertex(arc.to),
                    _ => None,
                };
                let to_go = vertex.map_or(Some(LowerBound::default()), &mut to_go);
                let Some(to_go) = to_go else { return };
                defers = may_defer && vertex.is_some() && next.cost + to_go.cost <= least.cost;
                let least = LowerBound {
                    cost: least.cost.max(next.cost + to_go.cost),
                    time: least.time.max(next.time + to_go.time),
                };
                let new = Label {
                    walk: next,
                    predecessor: Some(CameBy { label: id, edge: arc.edge }),
                    vertex,
                    is_dominated: false,
                    is_scanned: false,
                };
                let Some(added) = self.offer(arc.to, new, least, walk_query) else { return };
                if leads_on {
                    pedestrian.ways.footways.prefetch(arc.to, vertex, direction);
                    self.queue.push(Reverse(Entry::new(least, added)));
                }
                if goal == Goal::Cheapest(arc.to) {
                    ceiling = next.cost;
                }
                if is_end {
                    self.ends.push(added);
                }
            });
            if defers {
                self.queue.push(Reverse(Entry::new(least, id)));
            }
        }
        Ok(())
    }

    fn start(&mut self, pedestrian: Pedestrian<'_>, walk_query: &WalkQuery, target: Option<NodeId>) {
        self.labels.reset(pedestrian.ways.view.node_count());
        self.queue.clear();
        self.ends.clear();
        self.near_target.clear();
        if let Some(target) = target {
            self.near_target.extend(pedestrian.overlay.around_cell(target));
        }
        self.direction = walk_query.direction;
        self.least_cut = Cost::UNLIMITED;
        self.ran_out_of_time = false;
        let first = self.labels.add(
            walk_query.start,
            Label { walk: Walk::default(), predecessor: None, vertex: None, is_dominated: false, is_scanned: false },
        );
        self.queue.push(Reverse(Entry::new(LowerBound::default(), first)));
        if walk_query.goal == Goal::Stops {
            self.ends.push(first);
        }
    }

    #[inline]
    fn offer(&mut self, node: NodeId, new: Label, least: LowerBound, walk_query: &WalkQuery) -> Option<LabelId> {
        if least.time > walk_query.budget.time {
            self.ran_out_of_time = true;
            return None;
        }
        if least.cost > walk_query.budget.cost {
            self.least_cut = self.least_cut.min(least.cost);
            return None;
        }
        self.labels.retain(node, |known| {
            known.is_dominated = new.walk.dominates(known.walk, walk_query.earliness);
            !known.is_dominated
        });
        Some(self.labels.add(node, new))
    }

    /// The ways that the last search found to its goal. On the way to stops, the start is among them.
    pub fn ends(&self) -> impl Iterator<Item = WalkEnd> {
        let undominated = self.ends.iter().filter(|id| !self.labels[**id].is_dominated);
        undominated.map(|&label| WalkEnd { label, node: self.labels.key(label), walk: self.labels[label].walk })
    }

    /// Of the ways that the last search found to a node.
    #[inline]
    pub fn least_cost(&self, node: NodeId) -> Option<Cost> {
        self.labels.of(node).map(|(_, label)| label.walk.cost).min()
    }

    pub fn trace(&self, pedestrian: Pedestrian<'_>, end: WalkEnd) -> TracedWalk {
        TracedWalk { walk: end.walk, edges: self.edges(pedestrian, end.label) }
    }

    /// Adds the edges by which a label came from the one before it, and gives that one.
    pub fn last_edges(&self, pedestrian: Pedestrian<'_>, label: LabelId, edges: &mut Vec<EdgeId>) -> Option<LabelId> {
        let CameBy { label: before, edge: first } = self.labels[label].predecessor?;
        let nodes = [before, label].map(|id| self.labels.key(id));
        pedestrian.ways.add_edges(pedestrian.overlay, nodes, first, self.direction, edges);
        Some(before)
    }

    /// Those of a way that the last search found, in the order in which they are walked.
    pub fn edges(&self, pedestrian: Pedestrian<'_>, mut end: LabelId) -> Vec<EdgeId> {
        let mut edges = Vec::new();
        let mut known = 0;
        while let Some(before) = self.last_edges(pedestrian, end, &mut edges) {
            edges[known..].reverse();
            (end, known) = (before, edges.len());
        }
        if self.direction == Direction::Forward {
            edges.reverse();
        }
        edges
    }
}
