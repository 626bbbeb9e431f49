//! Bounds from the triangle inequality with a few far-apart sites.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::{Groups, Rows, prefetch};
use crate::search::cch::{Hop, SiteDistance, UNREACHABLE, WeightedArc};
use crate::search::overlay::SiteId;

const COUNT: usize = 8;
const FAR: i32 = UNREACHABLE as i32;

/// A site's distance to each landmark, then each landmark's distance to it, negated. Along an edge, no entry falls by
/// more than the edge's weight.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Coordinates([i32; 2 * COUNT]);

pub struct Landmarks(Vec<Coordinates>);

impl Landmarks {
    pub fn new(sites: usize, hops: &[Hop]) -> Landmarks {
        let arc = |head: SiteId, hop: &Hop| WeightedArc { weight: hop.weight, head: head.index() as u32 };
        let forward = Rows::group(sites, hops.iter().map(|hop| (hop.from.index(), arc(hop.to, hop))));
        let backward = Rows::group(sites, hops.iter().map(|hop| (hop.to.index(), arc(hop.from, hop))));
        let is_symmetric = (0..sites).all(|site| backward[site].iter().all(|hop| forward[site].contains(hop)));
        let mut table = vec![Coordinates([0; 2 * COUNT]); sites];
        let Some(start) = in_largest_part(sites, hops) else { return Landmarks(table) };
        // Each landmark is the site farthest from all before it.
        let mut clearance = distances(&forward, start);
        for landmark in 0..COUNT {
            let site =
                (0..sites).filter(|site| clearance[*site] < FAR).max_by_key(|site| clearance[*site]).unwrap_or(start);
            let from = distances(&forward, site);
            let to = if is_symmetric { from.clone() } else { distances(&backward, site) };
            for site in 0..sites {
                table[site].0[landmark] = to[site];
                table[site].0[COUNT + landmark] = -from[site];
                clearance[site] = clearance[site].min(from[site]);
            }
        }
        Landmarks(table)
    }

    /// The coordinates of a target that lies so far beyond each of some sites.
    pub fn target(&self, seeds: &[SiteDistance]) -> Coordinates {
        let mut target = [-FAR; 2 * COUNT];
        for &SiteDistance { site, distance } in seeds {
            let shifted = self.0[site.index()].0.map(|entry| entry - distance.min(UNREACHABLE / 8) as i32);
            for (ours, theirs) in target.iter_mut().zip(shifted) {
                *ours = theirs.max(*ours);
            }
        }
        Coordinates(target)
    }

    #[inline(always)]
    pub fn prefetch(&self, site: SiteId) {
        prefetch(&self.0, site.index());
    }

    #[inline]
    pub fn bound(&self, site: SiteId, target: &Coordinates) -> u32 {
        let bound =
            self.0[site.index()].0.iter().zip(&target.0).fold(0, |bound, (here, there)| bound.max(here - there));
        if bound > FAR / 4 * 3 { UNREACHABLE } else { bound as u32 }
    }
}

fn in_largest_part(sites: usize, hops: &[Hop]) -> Option<usize> {
    let mut parts = Groups::new(sites);
    let mut sizes = vec![0; sites];
    for hop in hops {
        parts.join(hop.from.index(), hop.to.index());
    }
    for site in 0..sites {
        sizes[parts.leader(site)] += 1;
    }
    (0..sites).max_by_key(|site| sizes[*site])
}

/// Capped well below `FAR`, so that a long way is never taken for none.
fn distances(hops: &Rows<WeightedArc>, start: usize) -> Vec<i32> {
    let mut distances = vec![FAR; hops.len()];
    distances[start] = 0;
    // An entry is a distance and then a site, in one number.
    let mut queue = BinaryHeap::from([Reverse(start as u64)]);
    while let Some(Reverse(entry)) = queue.pop() {
        let (distance, site) = ((entry >> 32) as i32, entry as u32 as usize);
        if distance > distances[site] {
            continue;
        }
        for &WeightedArc { weight, head } in &hops[site] {
            let through = (distance + weight as i32).min(FAR / 8);
            if through < distances[head as usize] {
                distances[head as usize] = through;
                queue.push(Reverse((through as u64) << 32 | u64::from(head)));
            }
        }
    }
    distances
}
