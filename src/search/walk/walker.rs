//! The ways on foot or by bicycle that no other beats in time, cost and length: a multi-criteria A*.
//!
//! None of the three depends on the time of day, so the search can run in either direction, and the order in which
//! it scans labels bears only on its speed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::foot_view::FootView;
use super::footways::{Arc, Head, Surface};
use crate::base::Duration;
use crate::network::{Driver, EdgeId, NodeId};
use crate::search::cch::Direction;
use crate::search::costs::{Cost, Prices};
use crate::search::labels::{LabelId, Labels, Lead, Walk};
use crate::search::overlay::{SiteId, Skeleton};
use crate::search::query::{MAX_LABELS, Miss};

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Stops,
    /// The cheapest way, and of those the quickest.
    Cheapest(NodeId),
    EveryWayTo(NodeId),
}

/// How far a walk may go.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub cost: Cost,
    pub time: Duration,
    pub length: Duration,
}

impl Allowance {
    pub const UNLIMITED: Allowance =
        Allowance { cost: Cost::UNLIMITED, time: Duration::FOREVER, length: Duration::FOREVER };

    pub fn covers(self, walk: Walk) -> bool {
        walk.cost <= self.cost && walk.time <= self.time && walk.length <= self.length
    }
}

#[derive(Clone, Copy)]
pub struct Errand {
    pub start: NodeId,
    pub direction: Direction,
    pub goal: Goal,
    pub allowance: Allowance,
    pub lead: Lead,
    pub max_labels: usize,
}

impl Errand {
    pub fn new(start: NodeId, goal: Goal, allowance: Allowance, lead: Lead) -> Errand {
        Errand { start, direction: Direction::Forward, goal, allowance, lead, max_labels: MAX_LABELS }
    }
}

/// Lower bounds on what remains from a site.
#[derive(Clone, Copy, Default)]
pub struct Rest {
    pub cost: Cost,
    pub time: Duration,
}

/// Who walks, and where.
#[derive(Clone, Copy)]
pub struct Pedestrian<'a> {
    pub ways: &'a FootView<'a>,
    pub skeleton: &'a Skeleton,
    pub prices: &'a Prices,
    pub driver: Driver,
}

/// Where a walk's length and cost follow from its time.
#[derive(Clone, Copy)]
pub struct EvenPace {
    pub rate: u32,
    is_limited: bool,
}

impl EvenPace {
    #[inline]
    pub fn walk(self, time: Duration) -> Walk {
        Walk { time, length: if self.is_limited { time } else { Duration::ZERO }, cost: Cost::of(time, self.rate) }
    }
}

struct Label {
    walk: Walk,
    came: Option<(LabelId, EdgeId)>,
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

impl Pedestrian<'_> {
    fn is_limited(&self) -> bool {
        self.prices.max_length(self.ways.footways.letter).is_some()
    }

    /// At the least that a tick can cost.
    pub fn even_pace(&self) -> EvenPace {
        let letter = self.ways.footways.letter;
        EvenPace { rate: self.prices.rate_range(letter)[0], is_limited: self.is_limited() }
    }

    /// The ways of just one edge.
    pub fn links_between(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = (Walk, EdgeId)> {
        let is_limited = self.is_limited();
        let links = self.ways.arcs(from, Direction::Forward).filter(move |arc| arc.to == to);
        links.map(move |arc| (self.extend(Walk::default(), arc, is_limited), arc.edge))
    }

    #[inline]
    fn extend(&self, walk: Walk, arc: &Arc, is_limited: bool) -> Walk {
        let (prices, letter) = (self.prices, self.ways.footways.letter);
        let cost = match arc.surface {
            Surface::Link(link) => {
                Cost::of(arc.time - arc.off_link, prices.rate_on(link, letter, self.driver))
                    + prices.moving(letter, arc.off_link)
            }
            Surface::Connector { cents } => prices.moving(letter, arc.time) + prices.money(cents),
        };
        let length = if is_limited { walk.length + arc.length } else { Duration::ZERO };
        Walk { time: walk.time + arc.time, length, cost: walk.cost + cost }
    }
}

impl Walker {
    /// `rest` gives `None` for a site from which the goal cannot be reached.
    pub fn run(
        &mut self,
        who: Pedestrian<'_>,
        errand: &Errand,
        mut rest: impl FnMut(SiteId) -> Option<Rest>,
    ) -> Result<(), Miss> {
        let (view, Errand { start, direction, goal, allowance, lead, .. }) = (who.ways.view, *errand);
        let is_limited = who.is_limited();
        let target = if let Goal::Cheapest(node) | Goal::EveryWayTo(node) = goal { Some(node) } else { None };
        self.labels.reset(view.node_count());
        self.queue.clear();
        self.ends.clear();
        self.near_target.clear();
        self.near_target.extend(target.into_iter().flat_map(|target| who.skeleton.around_pocket(target)));
        self.direction = direction;
        (self.least_cut, self.ran_out_of_time) = (Cost::UNLIMITED, false);
        let first = self.labels.add(start, Label { walk: Walk::default(), came: None, site: None, is_beaten: false });
        self.queue.push(Reverse(Entry::new(Rest::default(), first)));
        self.ends.extend((goal == Goal::Stops).then_some(first));
        // That of a way to the target which has been queued, where only the cheapest is wanted.
        let mut ceiling = Cost::UNLIMITED;
        while let Some((least, id)) = self.queue.pop().map(|Reverse(entry)| entry.parts()) {
            let (node, Label { walk, site, is_beaten, .. }) = (self.labels.key(id), &self.labels[id]);
            let (walk, beats) = (*walk, |end: &LabelId| self.labels[*end].walk.beats(*walk, lead));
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
            who.ways.for_each_arc((node, site), direction, |arc| {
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
                let new = Label { walk: next, came: Some((id, arc.edge)), site, is_beaten: false };
                let Some(added) = self.offer(arc.to, new, least, errand) else { return };
                if leads_on {
                    who.ways.footways.prefetch((arc.to, site), direction);
                    self.queue.push(Reverse(Entry::new(least, added)));
                }
                if goal == Goal::Cheapest(arc.to) {
                    ceiling = next.cost;
                }
                self.ends.extend(is_end.then_some(added));
            });
        }
        Ok(())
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
    pub fn ends(&self) -> impl Iterator<Item = (LabelId, NodeId, Walk)> {
        let unbeaten = self.ends.iter().filter(|id| !self.labels[**id].is_beaten);
        unbeaten.map(|id| (*id, self.labels.key(*id), self.labels[*id].walk))
    }

    /// Of the ways that the last search found to a node.
    #[inline]
    pub fn least_cost(&self, node: NodeId) -> Option<Cost> {
        self.labels.of(node).map(|(_, label)| label.walk.cost).min()
    }

    /// Those of a way that the last search found, in the order in which they are walked.
    pub fn edges(&self, who: Pedestrian<'_>, mut end: LabelId) -> Vec<EdgeId> {
        let mut edges = Vec::new();
        while let Some((before, first)) = self.labels[end].came {
            let (known, nodes) = (edges.len(), [before, end].map(|id| self.labels.key(id)));
            who.ways.add_edges(who.skeleton, (nodes, first), self.direction, &mut edges);
            edges[known..].reverse();
            end = before;
        }
        if self.direction == Direction::Forward {
            edges.reverse();
        }
        edges
    }
}
