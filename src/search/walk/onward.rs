//! A walk to a stop, and the bounds on what follows it.

use crate::base::Duration;
use crate::search::costs::Cost;
use crate::search::labels::Walk;
use crate::search::overlay::{StopId, VertexId};

#[derive(Clone, Copy, Debug)]
pub struct Footpath {
    pub stop: StopId,
    pub walk: Walk,
}

/// Lower bounds on the cost of what follows a walk. `None` where nothing can.
pub trait OnwardBound {
    /// After this walk. Where the two together come to more than `most`, any bound will do that shows it.
    fn at_stop(&mut self, stop: StopId, walk: Walk, most: Cost) -> Option<Cost>;

    fn at_vertex(&mut self, vertex: VertexId) -> Option<Cost>;

    /// The stops from which the walk and what follows can come to no more than `most`, or more stops than those, where
    /// they are few.
    fn few_stops(&self, _most: Cost) -> Option<FewStops<'_>> {
        None
    }
}

#[derive(Clone, Copy)]
pub struct FewStops<'a> {
    pub stops: &'a [StopId],
    /// Whether others are of any use at all.
    pub has_others: bool,
}

/// For walks that nothing follows.
pub struct ZeroBound;

impl OnwardBound for ZeroBound {
    fn at_stop(&mut self, _: StopId, _: Walk, _: Cost) -> Option<Cost> {
        Some(Cost::ZERO)
    }

    fn at_vertex(&mut self, _: VertexId) -> Option<Cost> {
        Some(Cost::ZERO)
    }
}

/// The footpaths whose cost, with the bound from their stop, lies between these two.
#[derive(Clone, Copy)]
pub struct Band {
    pub least: Cost,
    pub most: Cost,
    pub max_length: Duration,
}

impl Band {
    /// Whether it holds a footpath. One that lies above it lowers `beyond`.
    #[inline(always)]
    pub(super) fn holds(
        self,
        Footpath { stop, walk }: Footpath,
        onward: &mut impl OnwardBound,
        beyond: &mut Cost,
    ) -> bool {
        let Some(to_go) = onward.at_stop(stop, walk, self.most) else { return false };
        let key = walk.cost + to_go;
        if key > self.most {
            *beyond = key.min(*beyond);
            return false;
        }
        key >= self.least
    }
}
