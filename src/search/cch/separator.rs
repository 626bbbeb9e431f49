//! The fewest sites that part the two ends of a cell: a maximum flow in which each site carries one unit.

use crate::base::Rows;

/// The share of a cell at each end that cannot lie beyond the separator.
const END_SHARE: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Near,
    Between,
    Far,
}

const NONE: u32 = u32::MAX;
const SOURCE: u32 = u32::MAX - 1;

/// Each site is two states of the search: `2 x site` for its way in, and the next for its way out.
struct Flow<'a> {
    neighbours: &'a Rows<u32>,
    /// By site. `Near` for a source, and `Far` for a sink.
    ends: Vec<Side>,
    /// The sources that have a neighbour which is none.
    frontier: Vec<u32>,
    /// By site: where the flow through it comes from.
    feeders: Vec<u32>,
    /// By state: that from which the last search reached it.
    came: Vec<u32>,
}

/// A state that the tree of one source has grown to.
struct Visit {
    state: u32,
    tree: u32,
}

/// `axis` gives each site's place between the ends. Neither side is the whole cell, if that has four sites or more.
pub fn sides(neighbours: &Rows<u32>, axis: &[f64]) -> Vec<Side> {
    let mut flow = Flow::new(neighbours, axis);
    let mut unsearched: Vec<u32> =
        flow.ends.iter().flat_map(|end| [if *end == Side::Near { SOURCE } else { NONE }; 2]).collect();
    for source in &flow.frontier {
        unsearched[2 * *source as usize + 1] = NONE;
    }
    loop {
        flow.came.clone_from(&unsearched);
        let sinks = flow.search();
        if sinks.is_empty() {
            break;
        }
        for sink in sinks {
            flow.augment(sink);
        }
    }
    let side = |came: &[u32]| match came {
        [NONE, NONE] => Side::Far,
        [_, NONE] => Side::Between,
        _ => Side::Near,
    };
    flow.came.chunks(2).map(side).collect()
}

impl<'a> Flow<'a> {
    fn new(neighbours: &'a Rows<u32>, axis: &[f64]) -> Flow<'a> {
        let size = axis.len();
        let end = (axis.len() as f64 * END_SHARE) as usize;
        let mut sorted: Vec<u32> = (0..size as u32).collect();
        let compare = |a: &u32, b: &u32| axis[*a as usize].total_cmp(&axis[*b as usize]).then(a.cmp(b));
        sorted.select_nth_unstable_by(end, compare);
        sorted[end..].select_nth_unstable_by(size - 2 * end, compare);
        let mut ends = vec![Side::Between; size];
        for site in sorted[..end].iter() {
            ends[*site as usize] = Side::Near;
        }
        for site in sorted[size - end..].iter() {
            ends[*site as usize] = Side::Far;
        }
        let is_source = |site: &u32| ends[*site as usize] == Side::Near;
        let is_frontier = |site: &u32| is_source(site) && !neighbours[*site as usize].iter().all(is_source);
        let frontier = (0..size as u32).filter(is_frontier).collect();
        Flow { neighbours, ends, frontier, feeders: vec![NONE; size], came: Vec::new() }
    }

    /// Grows a tree from each unused source at once, each until it meets a sink. So the paths to those share no state.
    fn search(&mut self) -> Vec<u32> {
        let unused = self.frontier.iter().filter(|source| self.feeders[**source as usize] == NONE);
        let mut queue: Vec<_> = unused.zip(0..).map(|(source, tree)| Visit { state: 2 * source, tree }).collect();
        let mut has_sink = vec![false; queue.len()];
        let mut sinks = Vec::new();
        let mut done = 0;
        while let Some(&Visit { state, tree }) = queue.get(done) {
            done += 1;
            let site = state as usize / 2;
            let is_way_out = state % 2 == 1;
            let mut reach = |next: u32| {
                if self.came[next as usize] == NONE {
                    self.came[next as usize] = state;
                    queue.push(Visit { state: next, tree });
                }
            };
            match (is_way_out, self.feeders[site]) {
                _ if has_sink[tree as usize] => {}
                (false, NONE) => reach(state + 1),
                (false, SOURCE) => {}
                (false, feeder) => reach(2 * feeder + 1),
                (true, _) if self.ends[site] == Side::Far => {
                    sinks.push(state);
                    has_sink[tree as usize] = true;
                }
                (true, feeder) => {
                    if feeder != NONE {
                        reach(state - 1);
                    }
                    for next in &self.neighbours[site] {
                        reach(2 * next);
                    }
                }
            }
        }
        sinks
    }

    fn augment(&mut self, mut state: u32) {
        while state != SOURCE {
            let before = self.came[state as usize];
            if state.is_multiple_of(2) {
                self.feeders[state as usize / 2] = match before {
                    SOURCE => SOURCE,
                    _ if before == state + 1 => NONE,
                    _ => before / 2,
                };
            }
            state = before;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::Groups;
    use crate::base::tests::seeded;
    const SITES: usize = 10;

    proptest! {
            #![proptest_config(seeded(200))]

            #[test]
            fn no_fewer_sites_part_the_ends(pairs in prop::collection::vec((0..SITES, 0..SITES), 0..24)) {
                let both_ways = pairs.iter().flat_map(|&(a, b)| [(a, b as u32), (b, a as u32)]);
                let neighbours = Rows::group(SITES, both_ways.filter(|(a, b)| *a != *b as usize));
                let sides = sides(&neighbours, &std::array::from_fn::<_, SITES, _>(|site| site as f64));
                let parts_the_ends = |removed: &u32| {
    let mut groups = Groups::new(SITES);
    let is_kept = |site: &usize| removed >> site & 1 == 0;
                    for (a, b) in pairs.iter().filter(|(a, b)| is_kept(a) && is_kept(b)) { groups.join(*a, *b); }
                    (SITES - 3..SITES).all(|sink| groups.leader(sink) >= 3)
                };
                let separator: u32 = (0..SITES).filter(|site| sides[*site] == Side::Between).map(|site| 1 << site).sum();
                prop_assert!(parts_the_ends(&separator));
                prop_assert!(pairs.iter().all(|(a, b)| sides[*a] == sides[*b] || [sides[*a], sides[*b]].contains(&Side::Between)));
                prop_assert_eq!((0..1 << SITES).filter(parts_the_ends).map(u32::count_ones).min(), Some(separator.count_ones()));
            }
        }
}
