//! Distances to one target or from one source, worked out from a metric as they are asked for.

use super::UNREACHABLE;
use super::hierarchy::{Hierarchy, NO_PARENT};
use super::metric::{Direction, Metric};
use crate::search::skeleton::SiteId;

const UNKNOWN: u32 = u32::MAX;

#[derive(Default)]
pub struct Distances {
    direction: Direction,
    /// By rank: by arcs that climb from the seeds alone, and by any.
    upward: Vec<u32>,
    exact: Vec<u32>,
    /// The ranks that have an entry in each.
    has_upward: Vec<u32>,
    has_exact: Vec<u32>,
}

impl Distances {
    /// Turns to a node that lies so far from each of some sites. Distances beyond `radius` may come out too long.
    pub fn aim(
        &mut self,
        (hierarchy, metric): (&Hierarchy, &Metric),
        direction: Direction,
        seeds: &[(SiteId, u32)],
        radius: u32,
    ) {
        self.direction = direction;
        self.has_upward.drain(..).for_each(|rank| self.upward[rank as usize] = UNKNOWN);
        self.has_exact.drain(..).for_each(|rank| self.exact[rank as usize] = UNKNOWN);
        self.upward.resize(hierarchy.parents.len(), UNKNOWN);
        self.exact.resize(hierarchy.parents.len(), UNKNOWN);
        for &(site, beyond) in seeds {
            let (first, seed) = (self.has_upward.len(), hierarchy.rank(site));
            let mut rank = seed;
            while rank != NO_PARENT && self.upward[rank as usize] == UNKNOWN {
                self.upward[rank as usize] = UNREACHABLE;
                self.has_upward.push(rank);
                rank = hierarchy.parents[rank as usize];
            }
            // Now every rank in the list stands after its parent.
            self.has_upward[first..].reverse();
            self.upward[seed as usize] = self.upward[seed as usize].min(beyond);
        }
        let upward = &mut self.upward[..];
        for &rank in self.has_upward.iter().rev() {
            let distance = upward[rank as usize];
            if distance < UNREACHABLE && distance <= radius {
                for &(high, weight) in &metric.near_side(direction)[rank as usize] {
                    let known = &mut upward[high as usize];
                    *known = (distance + weight).min(*known);
                }
            }
        }
    }

    /// The ranks that can be climbed to from the seeds, with their distances that way.
    pub fn upward(&self) -> impl Iterator<Item = (u32, u32)> {
        let all = self.has_upward.iter().map(|rank| (*rank, self.upward[*rank as usize]));
        all.filter(|(_, distance)| *distance < UNREACHABLE)
    }

    #[inline(always)]
    pub fn at(&mut self, (hierarchy, metric): (&Hierarchy, &Metric), site: SiteId) -> u32 {
        let rank = hierarchy.rank(site);
        match self.exact[rank as usize] {
            UNKNOWN => self.work_out(hierarchy, metric, rank),
            known => known,
        }
    }

    #[inline(never)]
    fn work_out(&mut self, hierarchy: &Hierarchy, metric: &Metric, mut rank: u32) -> u32 {
        let (first, exact, arcs) = (self.has_exact.len(), &mut self.exact[..], metric.far_side(self.direction));
        while exact.get(rank as usize) == Some(&UNKNOWN) {
            self.has_exact.push(rank);
            rank = hierarchy.parents[rank as usize];
        }
        let mut distance = UNREACHABLE;
        for &rank in self.has_exact[first..].iter().rev() {
            distance = self.upward[rank as usize].min(UNREACHABLE);
            for &(high, weight) in &arcs[rank as usize] {
                distance = distance.min(exact[high as usize] + weight);
            }
            exact[rank as usize] = distance;
        }
        distance
    }
}
