//! What a search on foot is asked, and what it answers.

use crate::base::Duration;
use crate::network::{EdgeId, NodeId};
use crate::search::cch::Direction;
use crate::search::costs::Cost;
use crate::search::labels::{LabelId, Lead, Walk};
use crate::search::query::MAX_LABELS;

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

/// A way that a search found to its goal.
#[derive(Clone, Copy)]
pub struct WalkEnd {
    pub label: LabelId,
    pub node: NodeId,
    pub walk: Walk,
}

pub struct TracedWalk {
    pub walk: Walk,
    pub edges: Vec<EdgeId>,
}
