//! A question to a search, and its answer.

use crate::base::{Duration, Letter, Time};
use crate::network::{Driver, Edge, EdgeId, EdgeKind, NodeId, View};

/// No search keeps more labels than this where their number is not bounded by the size of the product graph.
pub const MAX_LABELS: usize = 2_000_000;

#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub view: View<'a>,
    pub from: NodeId,
    pub to: NodeId,
    pub depart: Time,
    /// The latest arrival that counts.
    pub deadline: Time,
    /// The lot where the traveller's own car stands.
    pub car: Option<NodeId>,
    pub driver: Driver,
}

impl Query<'_> {
    /// When an edge is left at the soonest, by one who must be at a stop `min_wait` before a run. `NEVER` where it
    /// cannot be taken.
    #[inline]
    pub(super) fn soonest(&self, edge: &Edge, letter: Letter, entry: Time, min_wait: Duration) -> Time {
        let is_boarding = matches!(edge.kind, EdgeKind::Ride { boarding: true, .. });
        self.view.arrival(edge, letter, if is_boarding { entry + min_wait } else { entry }, self.driver)
    }

    /// The latest arrival that counts, and is a time at all.
    #[inline]
    pub(super) fn latest(&self) -> Time {
        self.deadline.min(Time::NEVER.earlier_by(Duration::from_ticks(1)))
    }

    #[inline]
    pub(super) fn is_in_time(&self, time: Time) -> bool {
        time <= self.latest()
    }

    /// When an edge that boards no run is left, if it can be taken at all and in time.
    #[inline]
    pub(super) fn arrival(&self, edge: &Edge, letter: Letter, entry: Time) -> Option<Time> {
        Some(self.view.arrival(edge, letter, entry, self.driver)).filter(|arrival| self.is_in_time(*arrival))
    }

    /// The path that takes these edges, each as soon as it can.
    pub(super) fn path(&self, edges: impl Iterator<Item = (EdgeId, Letter)>, min_wait: Duration) -> Path {
        let mut at = self.from;
        let mut time = self.depart;
        let steps = edges.map(|(id, letter)| {
            let edge = *self.view.edge(id);
            let from = at;
            let enter = time;
            at = edge.to;
            time = self.soonest(&edge, letter, enter, min_wait);
            Step { from, edge, letter, enter, leave: time }
        });
        Path { depart: self.depart, steps: steps.collect() }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub from: NodeId,
    pub edge: Edge,
    pub letter: Letter,
    pub enter: Time,
    pub leave: Time,
}

#[derive(Clone, Debug)]
pub struct Path {
    pub depart: Time,
    pub steps: Vec<Step>,
}

impl Path {
    pub fn arrive(&self) -> Time {
        self.steps.last().map_or(self.depart, |step| step.leave)
    }

    pub fn boardings(&self) -> usize {
        self.steps.iter().filter(|step| matches!(step.edge.kind, EdgeKind::Ride { boarding: true, .. })).count()
    }
}

/// Why a search gave no path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SearchError {
    #[error("there is no path")]
    NoPath,
    #[error("the search reached its limit of {MAX_LABELS} labels; a deadline or a tighter limit narrows it")]
    TooManyLabels,
}
