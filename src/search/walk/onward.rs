//! A walk to a stop, and the bounds on what follows it.

use crate::base::Duration;
use crate::search::costs::Cost;
use crate::search::labels::Walk;
use crate::search::overlay::{SiteId, StopId};

#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub stop: StopId,
    pub walk: Walk,
}

/// Lower bounds on the cost of what follows a walk. `None` where nothing can.
pub trait Onward {
    /// After this walk. Where the two together come to more than `most`, any bound will do that shows it.
    fn at_stop(&mut self, stop: StopId, walk: Walk, most: Cost) -> Option<Cost>;

    fn at_site(&mut self, site: SiteId) -> Option<Cost>;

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
pub struct Nothing;

impl Onward for Nothing {
    fn at_stop(&mut self, _: StopId, _: Walk, _: Cost) -> Option<Cost> {
        Some(Cost::ZERO)
    }

    fn at_site(&mut self, _: SiteId) -> Option<Cost> {
        Some(Cost::ZERO)
    }
}

/// The stretches whose cost, with the bound from their stop, lies between these two.
#[derive(Clone, Copy)]
pub struct Band {
    pub least: Cost,
    pub most: Cost,
    pub max_length: Duration,
}

impl Band {
    /// Whether it holds a stretch. One that lies above it lowers `beyond`.
    #[inline(always)]
    pub(super) fn holds(self, Stretch { stop, walk }: Stretch, onward: &mut impl Onward, beyond: &mut Cost) -> bool {
        let Some(rest) = onward.at_stop(stop, walk, self.most) else { return false };
        let key = walk.cost + rest;
        if key > self.most {
            *beyond = key.min(*beyond);
            return false;
        }
        key >= self.least
    }
}
