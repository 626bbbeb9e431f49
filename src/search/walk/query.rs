//! What a search on foot is asked, and what it answers.

use crate::base::Duration;
use crate::network::{EdgeId, NodeId};
use crate::search::cch::Direction;
use crate::search::costs::Cost;
use crate::search::labels::{EarlinessCost, LabelId, Walk};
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
pub struct Budget {
    pub cost: Cost,
    pub time: Duration,
    pub length: Duration,
}

impl Budget {
    pub const UNLIMITED: Budget = Budget { cost: Cost::UNLIMITED, time: Duration::FOREVER, length: Duration::FOREVER };

    pub fn covers(self, walk: Walk) -> bool {
        walk.cost <= self.cost && walk.time <= self.time && walk.length <= self.length
    }
}

#[derive(Clone, Copy)]
pub struct WalkQuery {
    pub start: NodeId,
    pub direction: Direction,
    pub goal: Goal,
    pub budget: Budget,
    pub earliness: EarlinessCost,
    pub max_labels: usize,
}

impl WalkQuery {
    pub fn new(start: NodeId, goal: Goal, budget: Budget, earliness: EarlinessCost) -> WalkQuery {
        WalkQuery { start, direction: Direction::Forward, goal, budget, earliness, max_labels: MAX_LABELS }
    }
}

/// Lower bounds on what remains from a vertex.
#[derive(Clone, Copy, Default)]
pub struct LowerBound {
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
