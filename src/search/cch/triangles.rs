//! The arithmetic of a customisation, for weights of any kind.

use std::ops::Add;

use super::hierarchy::{Hierarchy, LowerNeighbour};

#[inline]
fn shorten<W: Copy + Ord>(weight: &mut [W; 2], up: W, down: W) {
    *weight = [weight[0].min(up), weight[1].min(down)];
}

/// Lowers each arc's weights, upwards and downwards, to those of the best ways through lower ranks. Gives the true
/// distances between its ends. `none` is the weight of a missing arc; two of those must add up without overflow.
pub fn relax_triangles<W: Copy + Ord + Add<Output = W>>(
    hierarchy: &Hierarchy,
    weights: &mut [[W; 2]],
    none: W,
) -> Vec<[W; 2]> {
    let (up, down) = (&hierarchy.up, hierarchy.lower_neighbours());
    let heads = up.items();
    // Each triangle is met from its middle rank, whose arcs are spread out in `row` by their higher ends.
    let mut row = vec![[none; 2]; up.len()];
    let beyond = |low: u32, arc: u32| arc as usize + 1..up.range(low as usize).end;
    for middle in 0..up.len() {
        for arc in up.range(middle) {
            row[heads[arc] as usize] = weights[arc];
        }
        for &LowerNeighbour { low, arc } in &down[middle] {
            let [climb, descend] = weights[arc as usize];
            for (high, weight) in heads[beyond(low, arc)].iter().zip(&weights[beyond(low, arc)]) {
                shorten(&mut row[*high as usize], descend + weight[0], weight[1] + climb);
            }
        }
        for arc in up.range(middle) {
            weights[arc] = row[heads[arc] as usize];
        }
    }
    // From the top down, every arc gets the true distance. One that gains by this is on no shortest path.
    let mut exact = weights.to_vec();
    for middle in (0..up.len()).rev() {
        for arc in up.range(middle) {
            row[heads[arc] as usize] = exact[arc];
        }
        for &LowerNeighbour { low, arc } in &down[middle] {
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
    exact
}
