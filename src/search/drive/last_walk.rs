//! The walk from whichever lot the car is left in to the destination.
//!
//! Each lot gets a search of its own, and for most trips those are few and short. Where cars cannot get near the
//! destination they are many, and then one search outwards from it gives them all exact bounds.

use crate::base::Duration;
use crate::network::NodeId;
use crate::search::bounds::{Potential, as_cost};
use crate::search::cch::Direction;
use crate::search::costs::{Cost, Rates};
use crate::search::labels::EarlinessCost;
use crate::search::overlay::VertexId;
use crate::search::query::{Query, SearchError};
use crate::search::walk::{Budget, Goal, LowerBound, Pedestrian, TracedWalk, WalkQuery, WalkSearch};

/// The walks from lots may scan so many labels before the search outwards. The tests' towns are small.
const LABELS_BEFORE_OUTWARDS: u64 = if cfg!(test) { 4 } else { 60 };

/// A walk is followed until it costs half as much again as its bound, and this.
const LEEWAY: Cost = Cost::of(Duration::from_seconds(90), Rates::UNIT);

#[derive(Default)]
pub struct LastWalkScratch {
    from_lot: WalkSearch,
    outwards: WalkSearch,
}

impl LastWalkScratch {
    pub fn take_settled(&mut self) -> u64 {
        std::mem::take(&mut self.from_lot.settled) + std::mem::take(&mut self.outwards.settled)
    }
}

pub enum Outcome {
    Found(TracedWalk),
    /// It costs so much more than was thought that another lot may well be better.
    AtLeast(Cost),
    None,
}

pub struct LastWalk<'a> {
    pedestrian: Pedestrian<'a>,
    query: &'a Query<'a>,
    potential: Potential<'a>,
    scratch: &'a mut LastWalkScratch,
    /// How far the search outwards went, if there has been one.
    radius: Option<Cost>,
    /// Once the walks from lots have settled so many labels, it goes farther.
    patience: u64,
}

impl<'a> LastWalk<'a> {
    /// The `potential` is that of walking to the destination.
    pub fn new(
        pedestrian: Pedestrian<'a>,
        query: &'a Query<'a>,
        potential: Potential<'a>,
        scratch: &'a mut LastWalkScratch,
    ) -> Self {
        let patience = scratch.from_lot.settled + LABELS_BEFORE_OUTWARDS;
        LastWalk { pedestrian, query, potential, scratch, radius: None, patience }
    }

    /// The least cost from a vertex.
    #[inline]
    pub fn cost_to_go(&mut self, vertex: VertexId) -> Option<Cost> {
        to_go(vertex, &mut self.potential, self.pedestrian, self.radius.map(|_| &self.scratch.outwards))
    }

    #[inline(always)]
    pub fn expect(&self, vertex: VertexId) {
        self.potential.expect(vertex);
    }

    /// A bound that falls along a walk by no more than the metric weighs it, which may be less than it costs.
    #[inline]
    pub fn bound_by_metric(&mut self, vertex: VertexId) -> Option<Cost> {
        as_cost(self.potential.at_vertex(vertex))
    }

    pub fn bound_from(&mut self, lot: NodeId) -> Option<Cost> {
        as_cost(self.potential.at_node(lot))
    }

    /// The best walk within a limit, from a lot where none is thought to cost less than `least`.
    pub fn search(&mut self, lot: NodeId, least: Cost, limit: Budget) -> Result<Outcome, SearchError> {
        let LastWalkScratch { from_lot, outwards } = &mut *self.scratch;
        let pedestrian = self.pedestrian;
        let query = self.query;
        let budget = Budget { cost: limit.cost.min(least + Cost(least.0 / 2) + LEEWAY), ..limit };
        if from_lot.settled > self.patience && self.radius < Some(budget.cost) {
            let radius = budget.cost;
            let before = outwards.settled;
            let within_radius = Budget { cost: radius, ..Budget::UNLIMITED };
            let walk_query = WalkQuery::new(query.to, Goal::Stops, within_radius, EarlinessCost::IRRELEVANT);
            outwards.run(pedestrian, &WalkQuery { direction: Direction::Backward, ..walk_query }, |_| {
                Some(LowerBound::default())
            })?;
            self.radius = Some(radius);
            self.patience = from_lot.settled + outwards.settled - before;
        }
        let walk_query =
            WalkQuery::new(lot, Goal::Cheapest(query.to), budget, EarlinessCost::at_the_end(query.deadline));
        let outwards = self.radius.map(|_| &*outwards);
        from_lot.run(pedestrian, &walk_query, |vertex| {
            Some(LowerBound { cost: to_go(vertex, &mut self.potential, pedestrian, outwards)?, time: Duration::ZERO })
        })?;
        Ok(match (from_lot.ends().next(), from_lot.least_cut) {
            (Some(end), _) => Outcome::Found(from_lot.trace(pedestrian, end)),
            (None, cut) if cut <= limit.cost && cut != Cost::UNLIMITED => Outcome::AtLeast(cut),
            (None, _) => Outcome::None,
        })
    }
}

#[inline]
fn to_go(
    vertex: VertexId,
    potential: &mut Potential<'_>,
    pedestrian: Pedestrian<'_>,
    outwards: Option<&WalkSearch>,
) -> Option<Cost> {
    // The search outwards passes by the lots that lead nowhere else, and some lots are vertices.
    let is_junction = |_: &&WalkSearch| vertex.index() < pedestrian.ways.view.graph.streets.junctions.len();
    let Some(outwards) = outwards.filter(is_junction) else { return as_cost(potential.at_vertex(vertex)) };
    outwards.least_cost(pedestrian.overlay.vertex_nodes()[vertex.index()]).or_else(|| {
        let beyond = Some(outwards.least_cut).filter(|beyond| *beyond != Cost::UNLIMITED)?;
        Some(as_cost(potential.at_vertex(vertex))?.max(beyond))
    })
}
