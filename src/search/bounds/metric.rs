//! Weights on a hierarchy.

use std::sync::OnceLock;

use super::UNREACHABLE;
use super::gauge::Hop;
use super::hierarchy::Hierarchy;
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

pub struct Metric {
    /// Those that shortest paths need: by rank, the higher ends and weights of those upwards, and of those downwards.
    arcs: [Rows<(u32, u32)>; 2],
    first_core: usize,
    /// By direction: a row for each rank of the core, with the distances from it or to it.
    core: [OnceLock<Vec<u32>>; 2],
}

/// Shortens each of some distances to `distance` and its entry in `row`. Signed numbers have the quicker instructions.
#[inline]
pub fn add_row(distances: &mut [u32], distance: u32, row: &[u32]) {
    for (known, entry) in distances.iter_mut().zip(row) {
        *known = (distance + entry).cast_signed().min(known.cast_signed()).cast_unsigned();
    }
}

#[inline]
fn shorten(weight: &mut [u32; 2], up: u32, down: u32) {
    *weight = [weight[0].min(up), weight[1].min(down)];
}

impl Metric {
    /// The arcs by which a search in a direction climbs from its seeds.
    #[inline]
    pub fn near_side(&self, direction: Direction) -> &Rows<(u32, u32)> {
        &self.arcs[direction as usize]
    }

    /// The arcs by which it comes down again, by their lower ends.
    #[inline]
    pub fn far_side(&self, direction: Direction) -> &Rows<(u32, u32)> {
        &self.arcs[1 - direction as usize]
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
        let arcs = [0, 1].map(|direction| {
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
        });
        Metric { arcs, first_core: hierarchy.first_core, core: Default::default() }
    }

    /// The distances from a rank of the core to each other, or backwards to it. Both count from the core's first.
    #[inline]
    pub fn core_row(&self, direction: Direction, rank: usize) -> &[u32] {
        let size = self.arcs[0].len() - self.first_core;
        &self.core[direction as usize].get_or_init(|| self.tabulate_core(direction))[rank * size..][..size]
    }

    /// From the top down: a way between a rank and a higher one starts with one of its own arcs.
    fn tabulate_core(&self, direction: Direction) -> Vec<u32> {
        let size = self.arcs[0].len() - self.first_core;
        let mut tables = [(); 2].map(|()| vec![UNREACHABLE; size * size]);
        for rank in (0..size).rev() {
            for (table, arcs) in tables.iter_mut().zip(&self.arcs) {
                let (own, higher) = table[rank * size..].split_at_mut(size);
                own[rank] = 0;
                for &(high, weight) in &arcs[self.first_core + rank] {
                    let row = &higher[(high as usize - self.first_core - rank - 1) * size..][..size];
                    add_row(&mut own[rank + 1..], weight, &row[rank + 1..]);
                }
            }
            let [from, to] = &mut tables;
            for high in rank + 1..size {
                (from[high * size + rank], to[high * size + rank]) = (to[rank * size + high], from[rank * size + high]);
            }
        }
        std::mem::take(&mut tables[direction as usize])
    }
}
