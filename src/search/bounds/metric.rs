//! Weights on a hierarchy, and the distances to one target that are read from them.

use super::UNREACHABLE;
use super::gauge::Hop;
use super::hierarchy::{Hierarchy, NO_PARENT};
use crate::base::Rows;
use crate::search::skeleton::SiteId;

/// For each arc of a hierarchy, its weight upwards and its weight downwards.
#[derive(Clone)]
pub struct Weights(Vec<[u32; 2]>);

impl Weights {
    pub fn none(hierarchy: &Hierarchy) -> Weights {
        Weights(vec![[UNREACHABLE; 2]; hierarchy.up.items().len()])
    }

    pub fn with(mut self, hierarchy: &Hierarchy, hops: impl Iterator<Item = Hop>) -> Weights {
        for hop in hops.filter(|hop| hop.from != hop.to) {
            let (from, to) = (hierarchy.rank(hop.from), hierarchy.rank(hop.to));
            let low = from.min(to) as usize;
            let place = hierarchy.up[low].binary_search(&from.max(to)).expect("the hierarchy has an arc for every hop");
            let weight = &mut self.0[hierarchy.up.range(low).start + place][usize::from(from > to)];
            *weight = hop.weight.min(*weight);
        }
        self
    }
}

/// The arcs that shortest paths need: by rank, the higher ends and weights of those upwards, and of those downwards.
pub struct Metric([Rows<(u32, u32)>; 2]);

#[inline]
fn shorten(weight: &mut [u32; 2], up: u32, down: u32) {
    *weight = [weight[0].min(up), weight[1].min(down)];
}

impl Metric {
    pub fn customise(hierarchy: &Hierarchy, Weights(mut weights): Weights) -> Metric {
        let Hierarchy { up, down, .. } = hierarchy;
        let heads = up.items();
        // Each triangle is met from its middle rank, whose arcs are spread out in `row` by their higher ends.
        let mut row = vec![[UNREACHABLE; 2]; up.len()];
        let beyond = |low: u32, arc: u32| arc as usize + 1..up.range(low as usize).end;
        for middle in 0..up.len() {
            up.range(middle).for_each(|arc| row[heads[arc] as usize] = weights[arc]);
            for &(low, arc) in &down[middle] {
                let [climb, descend] = weights[arc as usize];
                for (high, weight) in heads[beyond(low, arc)].iter().zip(&weights[beyond(low, arc)]) {
                    shorten(&mut row[*high as usize], descend + weight[0], weight[1] + climb);
                }
            }
            up.range(middle).for_each(|arc| weights[arc] = row[heads[arc] as usize]);
        }
        // From the top down, every arc gets the true distance. One that gains by this is on no shortest path.
        let mut exact = weights.clone();
        for middle in (0..up.len()).rev() {
            up.range(middle).for_each(|arc| row[heads[arc] as usize] = exact[arc]);
            for &(low, arc) in &down[middle] {
                let mut own = exact[arc as usize];
                let [climb, descend] = weights[arc as usize];
                for (high, weight) in heads[beyond(low, arc)].iter().zip(&mut exact[beyond(low, arc)]) {
                    let top = row[*high as usize];
                    shorten(&mut own, weight[0] + top[1], top[0] + weight[1]);
                    shorten(weight, climb + top[0], top[1] + descend);
                }
                exact[arc as usize] = own;
            }
        }
        Metric([0, 1].map(|direction| {
            let (mut kept, mut row) = (Rows::default(), vec![(0, 0); up.len()]);
            for low in 0..up.len() {
                // About half are needed, so a branch here would be a coin toss.
                let mut count = 0;
                for arc in up.range(low) {
                    let weight = weights[arc][direction];
                    row[count] = (heads[arc], weight);
                    count += usize::from((exact[arc][direction] == weight) & (weight < UNREACHABLE));
                }
                kept.push_row(row[..count].iter().copied());
            }
            kept
        }))
    }
}

const UNKNOWN: u32 = u32::MAX;

/// Distances to one target, worked out as they are asked for.
#[derive(Default)]
pub struct Distances {
    /// By rank: by downward arcs alone, and by any.
    downward: Vec<u32>,
    exact: Vec<u32>,
    /// The ranks that have an entry in each.
    has_downward: Vec<u32>,
    has_exact: Vec<u32>,
}

impl Distances {
    /// Turns to a target that lies so far beyond each of some sites.
    pub fn aim(&mut self, hierarchy: &Hierarchy, metric: &Metric, seeds: &[(SiteId, u32)]) {
        self.has_downward.drain(..).for_each(|rank| self.downward[rank as usize] = UNKNOWN);
        self.has_exact.drain(..).for_each(|rank| self.exact[rank as usize] = UNKNOWN);
        self.downward.resize(hierarchy.parents.len(), UNKNOWN);
        self.exact.resize(hierarchy.parents.len(), UNKNOWN);
        for &(site, beyond) in seeds {
            let (first, seed) = (self.has_downward.len(), hierarchy.rank(site));
            let mut rank = seed;
            while rank != NO_PARENT && self.downward[rank as usize] == UNKNOWN {
                self.downward[rank as usize] = UNREACHABLE;
                self.has_downward.push(rank);
                rank = hierarchy.parents[rank as usize];
            }
            // Now every rank in the list stands after its parent.
            self.has_downward[first..].reverse();
            self.downward[seed as usize] = self.downward[seed as usize].min(beyond);
        }
        let downward = &mut self.downward[..];
        for &rank in self.has_downward.iter().rev() {
            let distance = downward[rank as usize];
            if distance < UNREACHABLE {
                for &(high, weight) in &metric.0[1][rank as usize] {
                    let known = &mut downward[high as usize];
                    *known = (distance + weight).min(*known);
                }
            }
        }
    }

    #[inline]
    pub fn from(&mut self, hierarchy: &Hierarchy, metric: &Metric, site: SiteId) -> u32 {
        let rank = hierarchy.rank(site);
        if self.exact[rank as usize] == UNKNOWN {
            self.work_out(hierarchy, metric, rank);
        }
        self.exact[rank as usize]
    }

    #[inline(never)]
    fn work_out(&mut self, hierarchy: &Hierarchy, metric: &Metric, mut rank: u32) {
        let first = self.has_exact.len();
        while rank != NO_PARENT && self.exact[rank as usize] == UNKNOWN {
            self.has_exact.push(rank);
            rank = hierarchy.parents[rank as usize];
        }
        for &rank in self.has_exact[first..].iter().rev() {
            let upward = metric.0[0][rank as usize].iter().map(|&(high, weight)| self.exact[high as usize] + weight);
            self.exact[rank as usize] = upward.fold(self.downward[rank as usize].min(UNREACHABLE), u32::min);
        }
    }
}
