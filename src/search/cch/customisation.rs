//! Weights on a hierarchy.

use std::sync::atomic::{AtomicU64, Ordering};

use super::hierarchy::{Hierarchy, is_large};
use super::hop::{Direction, Hop, UNREACHABLE, WeightedArc};
use super::triangles::relax_triangles;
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

/// Arcs of one rank, by their higher ends. They are read `N` at a time, so the last may be repeated.
#[derive(Clone, Copy)]
pub struct Bundle<R, const N: usize> {
    pub highs: [R; N],
    pub weights: [u32; N],
}

/// By rank. Those of a small hierarchy take less of the processor's cache, and those of a large one less memory.
pub enum Arcs {
    Narrow(Rows<Bundle<u16, 4>>),
    Wide(Rows<Bundle<u32, 4>>),
    Paired(Rows<Bundle<u32, 2>>),
}

pub struct CustomisedMetric {
    /// Those that shortest paths need: upwards, and downwards.
    arcs: [Arcs; 2],
    /// No other metric of the process has it, as one may have its address once it is gone.
    pub(super) serial: u64,
}

/// A hierarchy with one of its metrics: all that a query reads.
#[derive(Clone, Copy)]
pub struct Cch<'a> {
    pub hierarchy: &'a Hierarchy,
    pub metric: &'a CustomisedMetric,
}

impl CustomisedMetric {
    /// The arcs by which a search in a direction climbs from its seeds.
    #[inline]
    pub(super) fn near_side(&self, direction: Direction) -> &Arcs {
        &self.arcs[direction as usize]
    }

    /// The arcs by which it comes down again, by their lower ends.
    #[inline]
    pub(super) fn far_side(&self, direction: Direction) -> &Arcs {
        &self.arcs[1 - direction as usize]
    }

    /// Those of one rank, each with its higher end as its head.
    pub fn descending(&self, direction: Direction, rank: usize) -> Vec<WeightedArc> {
        match self.far_side(direction) {
            Arcs::Narrow(quads) => singly(&quads[rank]),
            Arcs::Wide(quads) => singly(&quads[rank]),
            Arcs::Paired(pairs) => singly(&pairs[rank]),
        }
    }

    pub fn customise(hierarchy: &Hierarchy, Weights(mut weights): Weights) -> CustomisedMetric {
        let (up, heads) = (&hierarchy.up, hierarchy.up.items());
        let exact = relax_triangles(hierarchy, &mut weights, UNREACHABLE);
        let is_narrow = up.len() <= if cfg!(test) { 16 } else { 1 << u16::BITS };
        let arcs = [0, 1].map(|side| {
            let arc = |arc: usize| {
                let weight = weights[arc][side];
                (WeightedArc { weight, head: heads[arc] }, (exact[arc][side] == weight) & (weight < UNREACHABLE))
            };
            if is_narrow {
                Arcs::Narrow(in_bundles(up, arc, |rank| rank as u16))
            } else if is_large(up.len()) {
                Arcs::Paired(in_bundles(up, arc, |rank| rank))
            } else {
                Arcs::Wide(in_bundles(up, arc, |rank| rank))
            }
        });
        static MADE: AtomicU64 = AtomicU64::new(0);
        CustomisedMetric { arcs, serial: MADE.fetch_add(1, Ordering::Relaxed) }
    }
}

/// `arc` gives one of those `up`, and whether it is needed.
fn in_bundles<R, const N: usize>(
    up: &Rows<u32>,
    arc: impl Fn(usize) -> (WeightedArc, bool),
    rank: impl Fn(u32) -> R,
) -> Rows<Bundle<R, N>> {
    let mut bundles = Rows::default();
    let mut row = vec![WeightedArc::default(); up.iter().map(<[u32]>::len).max().unwrap_or(0) + 1];
    for low in 0..up.len() {
        // About half are needed, so a branch here would be a coin toss.
        let mut count = 0;
        for (arc, is_needed) in up.range(low).map(&arc) {
            row[count] = arc;
            count += usize::from(is_needed);
        }
        bundles.push_row(row[..count].chunks(N).map(|arcs| {
            let arcs: [_; N] = std::array::from_fn(|at| arcs[at.min(arcs.len() - 1)]);
            Bundle { highs: arcs.map(|arc| rank(arc.head)), weights: arcs.map(|arc| arc.weight) }
        }));
    }
    bundles.shrink_to_fit();
    bundles
}

fn singly<R: Copy + Into<u32>, const N: usize>(bundles: &[Bundle<R, N>]) -> Vec<WeightedArc> {
    let arcs = bundles.iter().flat_map(|bundle| bundle.highs.into_iter().zip(bundle.weights));
    let mut arcs: Vec<_> = arcs.map(|(high, weight)| WeightedArc { weight, head: high.into() }).collect();
    arcs.dedup();
    arcs
}
