//! The ways on foot or by bicycle that no other beats in time, cost and length: a multi-criteria A*.
//!
//! None of the three depends on the time of day, so the search can run in either direction, and the order in which
//! it scans labels bears only on its speed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::footways::Head;
use super::pedestrian::Pedestrian;
use super::query::{Errand, Goal, Rest, TracedWalk, WalkEnd};
use crate::base::Duration;
use crate::network::{EdgeId, NodeId};
use crate::search::cch::Direction;
use crate::search::costs::Cost;
use crate::search::labels::{LabelId, Labels, Walk};
use crate::search::overlay::SiteId;
use crate::search::query::Miss;

/// The label before one, and the first edge from there.
#[derive(Clone, Copy)]
struct CameBy {
    label: LabelId,
    edge: EdgeId,
}

struct Label {
    walk: Walk,
    came: Option<CameBy>,
    /// Of its node, where that is a junction or a stop.
    site: Option<SiteId>,
    is_beaten: bool,
}

/// The least cost and time at the goal, then the newest label, which heads for the goal among equal keys.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u128);

impl Entry {
    #[inline]
    fn new(least: Rest, label: LabelId) -> Entry {
        Entry(
            u128::from(least.cost.0) << 64 | u128::from(least.time.ticks()) << 32 | u128::from(!(label.index() as u32)),
        )
    }

    #[inline]
    fn parts(self) -> (Rest, LabelId) {
        let least = Rest { cost: Cost((self.0 >> 64) as u64), time: Duration::from_ticks((self.0 >> 32) as u32) };
        (least, LabelId::new(!(self.0 as u32) as usize))
    }
}

#[derive(Default)]
pub struct Walker {
    labels: Labels<NodeId, Label>,
    queue: BinaryHeap<Reverse<Entry>>,
    ends: Vec<LabelId>,
    /// Those around the target's pocket, whose spans would pass it by.
    near_target: Vec<SiteId>,
    direction: Direction,
    /// The least that a way could cost which the last search left out for its cost.
    pub least_cut: Cost,
    /// Whether it left out a way for its time.
    pub ran_out_of_time: bool,
    pub settled: u64,
}

impl Walker {
    /// `rest` gives `None` for a site from which the goal cannot be reached.
    pub fn run(
        &mut self,
        who: Pedestrian<'_>,
        errand: &Errand,
        mut rest: impl FnMut(SiteId) -> Option<Rest>,
    ) -> Result<(), Miss> {
        let Errand { direction, goal, allowance, lead, .. } = *errand;
        let is_limited = who.is_limited();
        let target = if let Goal::Cheapest(node) | Goal::EveryWayTo(node) = goal { Some(node) } else { None };
        self.start(who, errand, target);
        // That of a way to the target which has been queued, where only the cheapest is wanted.
        let mut ceiling = Cost::UNLIMITED;
        while let Some((least, id)) = self.queue.pop().map(|Reverse(entry)| entry.parts()) {
            let node = self.labels.key(id);
            let Label { walk, site, is_beaten, .. } = &self.labels[id];
            let walk = *walk;
            let beats = |end: &LabelId| self.labels[*end].walk.beats(walk, lead);
            if *is_beaten || (target.is_some() && self.ends.iter().any(beats)) {
                continue;
            }
            if Some(node) == target {
                self.ends.push(id);
                if goal == Goal::Cheapest(node) {
                    break;
                }
                continue;
            }
            if self.labels.len() > errand.max_labels {
                return Err(Miss::TooManyLabels);
            }
            self.settled += 1;
            let site = site.filter(|site| !self.near_target.contains(site));
            who.ways.for_each_arc(node, site, direction, |arc| {
                let leads_on = match arc.head {
                    Head::DeadEnd => Some(arc.to) == target,
                    Head::DeadEndStop => Some(arc.to) == target || who.ways.added(arc.to, direction).next().is_some(),
                    Head::Junction | Head::Stop | Head::Other => true,
                };
                let is_end = goal == Goal::Stops && matches!(arc.head, Head::Stop | Head::DeadEndStop);
                if !leads_on && !is_end {
                    return;
                }
                let next = who.extend(walk, arc, is_limited);
                if next.length > allowance.length
                    || next.cost > ceiling
                    || self.labels.find(arc.to, |known| known.walk.beats(next, lead)).is_some()
                {
                    return;
                }
                let site = match arc.head {
                    Head::Junction => Some(SiteId::new(arc.to.index())),
                    Head::Stop | Head::DeadEndStop if leads_on => who.skeleton.site(arc.to),
                    _ => None,
                };
                let rest = site.map_or(Some(Rest::default()), &mut rest);
                let Some(rest) = rest else { return };
                let least =
                    Rest { cost: least.cost.max(next.cost + rest.cost), time: least.time.max(next.time + rest.time) };
                let new =
                    Label { walk: next, came: Some(CameBy { label: id, edge: arc.edge }), site, is_beaten: false };
                let Some(added) = self.offer(arc.to, new, least, errand) else { return };
                if leads_on {
                    who.ways.footways.prefetch(arc.to, site, direction);
                    self.queue.push(Reverse(Entry::new(least, added)));
                }
                if goal == Goal::Cheapest(arc.to) {
                    ceiling = next.cost;
                }
                if is_end {
                    self.ends.push(added);
                }
            });
        }
        Ok(())
    }

    fn start(&mut self, who: Pedestrian<'_>, errand: &Errand, target: Option<NodeId>) {
        self.labels.reset(who.ways.view.node_count());
        self.queue.clear();
        self.ends.clear();
        self.near_target.clear();
        if let Some(target) = target {
            self.near_target.extend(who.skeleton.around_pocket(target));
        }
        self.direction = errand.direction;
        self.least_cut = Cost::UNLIMITED;
        self.ran_out_of_time = false;
        let first =
            self.labels.add(errand.start, Label { walk: Walk::default(), came: None, site: None, is_beaten: false });
        self.queue.push(Reverse(Entry::new(Rest::default(), first)));
        if errand.goal == Goal::Stops {
            self.ends.push(first);
        }
    }

    #[inline]
    fn offer(&mut self, node: NodeId, new: Label, least: Rest, errand: &Errand) -> Option<LabelId> {
        if least.time > errand.allowance.time {
            self.ran_out_of_time = true;
            return None;
        }
        if least.cost > errand.allowance.cost {
            self.least_cut = self.least_cut.min(least.cost);
            return None;
        }
        self.labels.retain(node, |known| {
            known.is_beaten = new.walk.beats(known.walk, errand.lead);
            !known.is_beaten
        });
        Some(self.labels.add(node, new))
    }

    /// The ways that the last search found to its goal. On the way to stops, the start is among them.
    pub fn ends(&self) -> impl Iterator<Item = WalkEnd> {
        let unbeaten = self.ends.iter().filter(|id| !self.labels[**id].is_beaten);
        unbeaten.map(|&label| WalkEnd { label, node: self.labels.key(label), walk: self.labels[label].walk })
    }

    /// Of the ways that the last search found to a node.
    #[inline]
    pub fn least_cost(&self, node: NodeId) -> Option<Cost> {
        self.labels.of(node).map(|(_, label)| label.walk.cost).min()
    }

    pub fn trace(&self, who: Pedestrian<'_>, end: WalkEnd) -> TracedWalk {
        TracedWalk { walk: end.walk, edges: self.edges(who, end.label) }
    }

    /// Those of a way that the last search found, in the order in which they are walked.
    pub fn edges(&self, who: Pedestrian<'_>, mut end: LabelId) -> Vec<EdgeId> {
        let mut edges = Vec::new();
        while let Some(CameBy { label: before, edge: first }) = self.labels[end].came {
            let known = edges.len();
            let nodes = [before, end].map(|id| self.labels.key(id));
            who.ways.add_edges(who.skeleton, nodes, first, self.direction, &mut edges);
            edges[known..].reverse();
            end = before;
        }
        if self.direction == Direction::Forward {
            edges.reverse();
        }
        edges
    }
}
