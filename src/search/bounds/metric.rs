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

/// Which way a search runs: from a source, or towards a target.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Direction {
    Forward,
    #[default]
    Backward,
}

impl Direction {
    pub const BOTH: [Direction; 2] = [Direction::Forward, Direction::Backward];
}

/// The arcs that shortest paths need: by rank, the higher ends and weights of those upwards, and of those downwards.
pub struct Metric([Rows<(u32, u32)>; 2]);

#[inline]
fn shorten(weight: &mut [u32; 2], up: u32, down: u32) {
    *weight = [weight[0].min(up), weight[1].min(down)];
}

impl Metric {
    /// The arcs by which a search in a direction climbs from its seeds.
    #[inline]
    fn near_side(&self, direction: Direction) -> &Rows<(u32, u32)> {
        &self.0[direction as usize]
    }

    /// The arcs by which it comes down again, by their lower ends.
    #[inline]
    pub fn far_side(&self, direction: Direction) -> &Rows<(u32, u32)> {
        &self.0[1 - direction as usize]
    }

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

/// Distances to one target or from one source, worked out as they are asked for.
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
