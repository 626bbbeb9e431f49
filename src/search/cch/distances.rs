//! Distances to one target or from one source, worked out from a metric as they are asked for.

use super::customisation::{Arcs, Bundle, Cch, CustomisedMetric};
use super::hierarchy::{Hierarchy, NO_PARENT};
use super::hop::{Direction, UNREACHABLE, VertexDistance};
use crate::base::Rows;
use crate::search::overlay::VertexId;

const UNKNOWN: u32 = u32::MAX;

#[derive(Default)]
pub struct Distances {
    direction: Direction,
    /// What else it was last aimed with: the serial of a metric, a radius, and seeds.
    aimed: Option<(u64, u32)>,
    seeds: Vec<VertexDistance>,
    /// By rank: by arcs that climb from the seeds alone, and by any. Their length is a power of two, so that a mask
    /// can stand in for the check of each index.
    upward: Vec<u32>,
    exact: Vec<u32>,
    /// The ranks that have an entry in each.
    has_upward: Vec<u32>,
    has_exact: Vec<u32>,
}

impl Distances {
    /// Turns to a node that lies so far from each of some vertices. Distances beyond `radius` may come out too long.
    pub fn aim(
        &mut self,
        Cch { hierarchy, metric }: Cch<'_>,
        direction: Direction,
        seeds: &[VertexDistance],
        radius: u32,
    ) {
        // The searches for a wanted arrival all have one target.
        let aimed = Some((metric.serial, radius));
        if (self.aimed, self.direction) == (aimed, direction) && self.seeds == seeds {
            return;
        }
        (self.aimed, self.direction) = (aimed, direction);
        seeds.clone_into(&mut self.seeds);
        for rank in self.has_upward.drain(..) {
            self.upward[rank as usize] = UNKNOWN;
        }
        for rank in self.has_exact.drain(..) {
            self.exact[rank as usize] = UNKNOWN;
        }
        self.upward.resize(hierarchy.parents.len().next_power_of_two(), UNKNOWN);
        self.exact.resize(hierarchy.parents.len().next_power_of_two(), UNKNOWN);
        for &VertexDistance { vertex, distance } in seeds {
            let first = self.has_upward.len();
            let seed = hierarchy.rank(vertex);
            let mut rank = seed;
            while rank != NO_PARENT && self.upward[rank as usize] == UNKNOWN {
                self.upward[rank as usize] = UNREACHABLE;
                self.has_upward.push(rank);
                rank = hierarchy.parents[rank as usize];
            }
            // Now every rank in the list stands after its parent.
            self.has_upward[first..].reverse();
            self.upward[seed as usize] = self.upward[seed as usize].min(distance);
        }
        match metric.near_side(direction) {
            Arcs::Narrow(arcs) => self.climb(arcs, radius),
            Arcs::Wide(arcs) => self.climb(arcs, radius),
            Arcs::Paired(arcs) => self.climb(arcs, radius),
        }
    }

    fn climb<R: Copy + Into<u32>, const N: usize>(&mut self, arcs: &Rows<Bundle<R, N>>, radius: u32) {
        let mask = self.upward.len() - 1;
        let upward = &mut self.upward[..=mask];
        for &rank in self.has_upward.iter().rev() {
            let distance = upward[rank as usize];
            if distance < UNREACHABLE && distance <= radius {
                for Bundle { highs, weights } in &arcs[rank as usize] {
                    for (high, weight) in highs.iter().zip(weights) {
                        let known = &mut upward[(*high).into() as usize & mask];
                        *known = (distance + weight).min(*known);
                    }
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
    pub fn at(&mut self, Cch { hierarchy, metric }: Cch<'_>, vertex: VertexId) -> u32 {
        let rank = hierarchy.rank(vertex);
        match self.exact[rank as usize] {
            UNKNOWN => self.work_out(hierarchy, metric, rank),
            known => known,
        }
    }

    #[inline(never)]
    fn work_out(&mut self, hierarchy: &Hierarchy, metric: &CustomisedMetric, mut rank: u32) -> u32 {
        let first = self.has_exact.len();
        while self.exact.get(rank as usize) == Some(&UNKNOWN) {
            self.has_exact.push(rank);
            rank = hierarchy.parents[rank as usize];
        }
        match metric.far_side(self.direction) {
            Arcs::Narrow(arcs) => self.descend(arcs, first),
            Arcs::Wide(arcs) => self.descend(arcs, first),
            Arcs::Paired(arcs) => self.descend(arcs, first),
        }
    }

    /// Works out the ranks that were listed from `first` on, and gives the distance of that one.
    #[inline]
    fn descend<R: Copy + Into<u32>, const N: usize>(&mut self, arcs: &Rows<Bundle<R, N>>, first: usize) -> u32 {
        let mask = self.exact.len() - 1;
        let mut distance = UNREACHABLE;
        let exact = &mut self.exact[..=mask];
        for &rank in self.has_exact[first..].iter().rev() {
            distance = self.upward[rank as usize].min(UNREACHABLE);
            // The nearest ranks, which have only just been worked out, are read last.
            for Bundle { highs, weights } in arcs[rank as usize].iter().rev() {
                let through: [u32; N] = std::array::from_fn(|at| exact[highs[at].into() as usize & mask] + weights[at]);
                distance = distance.min(through.into_iter().fold(u32::MAX, u32::min));
            }
            exact[rank as usize] = distance;
        }
        distance
    }
}
