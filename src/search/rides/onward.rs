//! Lower bounds on what remains from a stop.

use super::remaining::Round;
use crate::base::Duration;
use crate::search::bounds::{Potential, as_cost};
use crate::search::prices::Cost;
use crate::search::skeleton::SiteId;
use crate::search::stops::{StopId, Stops};
use crate::search::walk::Onward;

const UNKNOWN: u32 = u32::MAX;

#[derive(Default)]
pub struct StopScratch {
    /// By stop.
    values: Vec<u32>,
    known: Vec<StopId>,
}

/// A potential, with its values at stops kept side by side.
pub struct StopPotential<'a> {
    pub potential: Potential<'a>,
    stops: &'a Stops,
    values: &'a mut [u32],
    known: &'a mut Vec<StopId>,
}

impl<'a> StopPotential<'a> {
    pub fn new(potential: Potential<'a>, stops: &'a Stops, StopScratch { values, known }: &'a mut StopScratch) -> Self {
        known.drain(..).for_each(|stop| values[stop.index()] = UNKNOWN);
        values.resize(stops.len(), UNKNOWN);
        StopPotential { potential, stops, values, known }
    }

    #[inline(always)]
    pub fn at(&mut self, stop: StopId) -> Option<Cost> {
        as_cost(match self.values[stop.index()] {
            UNKNOWN => self.look_up(stop),
            known => known,
        })
    }

    #[inline(never)]
    fn look_up(&mut self, stop: StopId) -> u32 {
        self.known.push(stop);
        self.values[stop.index()] = self.potential.at_site(self.stops.site(stop));
        self.values[stop.index()]
    }
}

impl Onward for StopPotential<'_> {
    #[inline(always)]
    fn at_stop(&mut self, stop: StopId, _: Duration) -> Option<Cost> {
        self.at(stop)
    }

    #[inline]
    fn at_site(&mut self, site: SiteId) -> Option<Cost> {
        as_cost(self.potential.at_site(site))
    }
}

/// The same for one rider, who has so many boardings left and so far to walk.
pub struct Limited<'a, 'b> {
    pub potential: &'b mut StopPotential<'a>,
    pub round: &'b Round,
    pub walk: Duration,
}

impl Onward for Limited<'_, '_> {
    #[inline(always)]
    fn at_stop(&mut self, stop: StopId, walked: Duration) -> Option<Cost> {
        Some(self.round.boarding(stop).within(self.walk - walked)?.max(self.potential.at(stop)?))
    }

    #[inline]
    fn at_site(&mut self, site: SiteId) -> Option<Cost> {
        self.potential.at_site(site)
    }
}
