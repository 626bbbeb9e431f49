//! Weights on a hierarchy.

use super::UNREACHABLE;
use super::hierarchy::Hierarchy;
use super::hops::Hop;
use crate::base::Rows;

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
    pub fn near_side(&self, direction: Direction) -> &Rows<(u32, u32)> {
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
            kept.shrink_to_fit();
            kept
        }))
    }
}
