//! Distances to one target or from one source, read from a metric as they are asked for.
//!
//! Below the core they follow the hierarchy's arcs (CH-Potentials: Strasser and Zeitz). The core, where arcs are many
//! and every search comes, is crossed by its table instead, as in transit node routing.

use super::UNREACHABLE;
use super::hierarchy::Hierarchy;
use super::metric::{Direction, Metric, add_row};
use crate::search::skeleton::SiteId;

const UNKNOWN: u32 = u32::MAX;

#[derive(Default)]
pub struct Distances {
    direction: Direction,
    /// By rank: by arcs that climb from the seeds alone, and by any.
    upward: Vec<u32>,
    exact: Vec<u32>,
    /// The ranks below the core that have an entry in each.
    has_upward: Vec<u32>,
    has_exact: Vec<u32>,
    /// Where the core is entered, after the distances there.
    entries: Vec<(u32, u32)>,
    first_core: usize,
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
        self.clear(hierarchy);
        self.direction = direction;
        for &(site, beyond) in seeds {
            let (first, seed) = (self.has_upward.len(), hierarchy.rank(site));
            let mut rank = seed;
            while (rank as usize) < self.first_core && self.upward[rank as usize] == UNKNOWN {
                self.upward[rank as usize] = UNREACHABLE;
                self.has_upward.push(rank);
                rank = hierarchy.parents[rank as usize];
            }
            // Now every rank in the list stands after its parent.
            self.has_upward[first..].reverse();
            self.upward[seed as usize] = self.upward[seed as usize].min(beyond);
        }
        let (upward, arcs, radius) = (&mut self.upward[..], metric.near_side(direction), radius.min(UNREACHABLE - 1));
        for &rank in self.has_upward.iter().rev() {
            let distance = upward[rank as usize];
            if distance <= radius {
                for &(high, weight) in &arcs[rank as usize] {
                    let known = &mut upward[high as usize];
                    *known = (distance + weight).min(*known);
                }
            }
        }
        self.cross_the_core(metric, radius);
    }

    fn clear(&mut self, hierarchy: &Hierarchy) {
        self.has_upward.drain(..).for_each(|rank| self.upward[rank as usize] = UNKNOWN);
        self.has_exact.drain(..).for_each(|rank| self.exact[rank as usize] = UNKNOWN);
        for table in [&mut self.upward, &mut self.exact] {
            table.truncate(self.first_core.min(hierarchy.first_core));
            table.resize(hierarchy.first_core, UNKNOWN);
            table.resize(hierarchy.parents.len(), UNREACHABLE);
        }
        self.first_core = hierarchy.first_core;
    }

    fn cross_the_core(&mut self, metric: &Metric, radius: u32) {
        let (upward, exact) = (&self.upward[self.first_core..], &mut self.exact[self.first_core..]);
        self.entries.clear();
        self.entries.extend(upward.iter().copied().zip(0..).filter(|(distance, _)| *distance < UNREACHABLE));
        // Most are no nearer than by way of a nearer one, and add nothing.
        self.entries.sort_unstable();
        for &(distance, entry) in &self.entries {
            match distance < exact[entry as usize] {
                true if distance <= radius => add_row(exact, distance, metric.core_row(self.direction, entry as usize)),
                true => exact[entry as usize] = distance,
                false => {}
            }
        }
    }

    /// The ranks from which all others are reached by coming down, with their distances.
    pub fn summits(&self) -> impl Iterator<Item = (usize, u32)> {
        let below = self.has_upward.iter().map(|rank| (*rank as usize, self.upward[*rank as usize]));
        let core = self.exact.iter().copied().enumerate().skip(self.first_core);
        below.chain(core).filter(|(_, distance)| *distance < UNREACHABLE)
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
