//! Bounds from the triangle inequality with a few far-apart vertices.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::{Rows, UnionFind, prefetch};
use crate::search::cch::{Hop, UNREACHABLE, VertexDistance, WeightedArc};
use crate::search::overlay::VertexId;

const COUNT: usize = 8;
const FAR: i32 = UNREACHABLE as i32;

/// A vertex's distance to each landmark, then each landmark's distance to it, negated. Along an edge, no entry falls by
/// more than the edge's weight.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Coordinates([i32; 2 * COUNT]);

pub struct Landmarks(Vec<Coordinates>);

impl Landmarks {
    pub fn new(vertices: usize, hops: &[Hop]) -> Landmarks {
        let arc = |head: VertexId, hop: &Hop| WeightedArc { weight: hop.weight, head: head.index() as u32 };
        let forward = Rows::group(vertices, hops.iter().map(|hop| (hop.from.index(), arc(hop.to, hop))));
        let backward = Rows::group(vertices, hops.iter().map(|hop| (hop.to.index(), arc(hop.from, hop))));
        let is_symmetric = (0..vertices).all(|vertex| backward[vertex].iter().all(|hop| forward[vertex].contains(hop)));
        let mut table = vec![Coordinates([0; 2 * COUNT]); vertices];
        let Some(start) = in_largest_part(vertices, hops) else { return Landmarks(table) };
        // Each landmark is the vertex farthest from all before it.
        let mut clearance = distances(&forward, start);
        for landmark in 0..COUNT {
            let vertex = (0..vertices)
                .filter(|vertex| clearance[*vertex] < FAR)
                .max_by_key(|vertex| clearance[*vertex])
                .unwrap_or(start);
            let from = distances(&forward, vertex);
            let to = if is_symmetric { from.clone() } else { distances(&backward, vertex) };
            for vertex in 0..vertices {
                table[vertex].0[landmark] = to[vertex];
                table[vertex].0[COUNT + landmark] = -from[vertex];
                clearance[vertex] = clearance[vertex].min(from[vertex]);
            }
        }
        Landmarks(table)
    }

    /// The coordinates of a target that lies so far beyond each of some vertices.
    pub fn target(&self, seeds: &[VertexDistance]) -> Coordinates {
        let mut target = [-FAR; 2 * COUNT];
        for &VertexDistance { vertex, distance } in seeds {
            let shifted = self.0[vertex.index()].0.map(|entry| entry - distance.min(UNREACHABLE / 8) as i32);
            for (ours, theirs) in target.iter_mut().zip(shifted) {
                *ours = theirs.max(*ours);
            }
        }
        Coordinates(target)
    }

    #[inline(always)]
    pub fn prefetch(&self, vertex: VertexId) {
        prefetch(&self.0, vertex.index());
    }

    #[inline]
    pub fn bound(&self, vertex: VertexId, target: &Coordinates) -> u32 {
        let bound =
            self.0[vertex.index()].0.iter().zip(&target.0).fold(0, |bound, (here, there)| bound.max(here - there));
        if bound > FAR / 4 * 3 { UNREACHABLE } else { bound as u32 }
    }
}

fn in_largest_part(vertices: usize, hops: &[Hop]) -> Option<usize> {
    let mut parts = UnionFind::new(vertices);
    let mut sizes = vec![0; vertices];
    for hop in hops {
        parts.join(hop.from.index(), hop.to.index());
    }
    for vertex in 0..vertices {
        sizes[parts.find(vertex)] += 1;
    }
    (0..vertices).max_by_key(|vertex| sizes[*vertex])
}

/// Capped well below `FAR`, so that a long way is never taken for none.
fn distances(hops: &Rows<WeightedArc>, start: usize) -> Vec<i32> {
    let mut distances = vec![FAR; hops.len()];
    distances[start] = 0;
    // An entry is a distance and then a vertex, in one number.
    let mut queue = BinaryHeap::from([Reverse(start as u64)]);
    while let Some(Reverse(entry)) = queue.pop() {
        let (distance, vertex) = ((entry >> 32) as i32, entry as u32 as usize);
        if distance > distances[vertex] {
            continue;
        }
        for &WeightedArc { weight, head } in &hops[vertex] {
            let through = (distance + weight as i32).min(FAR / 8);
            if through < distances[head as usize] {
                distances[head as usize] = through;
                prefetch(hops.items(), hops.range(head as usize).start);
                queue.push(Reverse((through as u64) << 32 | u64::from(head)));
            }
        }
    }
    distances
}
