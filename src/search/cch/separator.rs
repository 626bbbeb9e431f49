//! The fewest vertices that part the two ends of a subgraph: a maximum flow in which each vertex carries one unit.

use crate::base::Rows;

/// The share of a subgraph at each end that cannot lie beyond the separator.
pub const END_SHARE: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Near,
    Between,
    Far,
}

const NONE: u32 = u32::MAX;
const SOURCE: u32 = u32::MAX - 1;

/// Each vertex is two states of the search: `2 x vertex` for its way in, and the next for its way out.
struct Flow<'a> {
    neighbours: &'a Rows<u32>,
    /// By vertex. `Near` for a source, and `Far` for a sink.
    ends: Vec<Side>,
    /// The sources that have a neighbour which is none.
    frontier: Vec<u32>,
    /// By vertex: where the flow through it comes from.
    feeders: Vec<u32>,
    /// By state: that from which the last search reached it.
    predecessor: Vec<u32>,
}

/// A state that the tree of one source has grown to.
struct Visit {
    state: u32,
    tree: u32,
}

/// `axis` gives each vertex's place between the ends. Neither side is the whole subgraph, if that has four vertices or
/// more.
pub fn sides(neighbours: &Rows<u32>, axis: &[f64]) -> Vec<Side> {
    let mut flow = Flow::new(neighbours, axis);
    let mut unsearched: Vec<u32> =
        flow.ends.iter().flat_map(|end| [if *end == Side::Near { SOURCE } else { NONE }; 2]).collect();
    for source in &flow.frontier {
        unsearched[2 * *source as usize + 1] = NONE;
    }
    loop {
        flow.predecessor.clone_from(&unsearched);
        let sinks = flow.search();
        if sinks.is_empty() {
            break;
        }
        for sink in sinks {
            flow.augment(sink);
        }
    }
    let side = |predecessor: &[u32]| match predecessor {
        [NONE, NONE] => Side::Far,
        [_, NONE] => Side::Between,
        _ => Side::Near,
    };
    flow.predecessor.chunks(2).map(side).collect()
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
        for vertex in sorted[..end].iter() {
            ends[*vertex as usize] = Side::Near;
        }
        for vertex in sorted[size - end..].iter() {
            ends[*vertex as usize] = Side::Far;
        }
        let is_source = |vertex: &u32| ends[*vertex as usize] == Side::Near;
        let is_frontier = |vertex: &u32| is_source(vertex) && !neighbours[*vertex as usize].iter().all(is_source);
        let frontier = (0..size as u32).filter(is_frontier).collect();
        Flow { neighbours, ends, frontier, feeders: vec![NONE; size], predecessor: Vec::new() }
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
            let vertex = state as usize / 2;
            let is_way_out = state % 2 == 1;
            let mut reach = |next: u32| {
                if self.predecessor[next as usize] == NONE {
                    self.predecessor[next as usize] = state;
                    queue.push(Visit { state: next, tree });
                }
            };
            match (is_way_out, self.feeders[vertex]) {
                _ if has_sink[tree as usize] => {}
                (false, NONE) => reach(state + 1),
                (false, SOURCE) => {}
                (false, feeder) => reach(2 * feeder + 1),
                (true, _) if self.ends[vertex] == Side::Far => {
                    sinks.push(state);
                    has_sink[tree as usize] = true;
                }
                (true, feeder) => {
                    if feeder != NONE {
                        reach(state - 1);
                    }
                    for next in &self.neighbours[vertex] {
                        reach(2 * next);
                    }
                }
            }
        }
        sinks
    }

    fn augment(&mut self, mut state: u32) {
        while state != SOURCE {
            let before = self.predecessor[state as usize];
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
    use crate::base::UnionFind;
    use crate::base::tests::seeded;
    const VERTICES: usize = 10;

    proptest! {

        #![proptest_config(seeded(200))]

        #[test]
        fn no_fewer_vertices_part_the_ends(pairs in prop::collection::vec((0..VERTICES, 0..VERTICES), 0..24)) {
            let both_ways = pairs.iter().flat_map(|&(a, b)| [(a, b as u32), (b, a as u32)]);
            let neighbours = Rows::group(VERTICES, both_ways.filter(|(a, b)| *a != *b as usize));
            let sides = sides(&neighbours, &std::array::from_fn::<_, VERTICES, _>(|vertex| vertex as f64));
            let parts_the_ends = |removed: &u32| {
                let mut groups = UnionFind::new(VERTICES);
                let is_kept = |vertex: &usize| removed >> vertex & 1 == 0;
                for (a, b) in pairs.iter().filter(|(a, b)| is_kept(a) && is_kept(b)) {
                    groups.join(*a, *b);
                }
                (VERTICES - 3..VERTICES).all(|sink| groups.find(sink) >= 3)
            };
            let separator: u32 =
                (0..VERTICES).filter(|vertex| sides[*vertex] == Side::Between).map(|vertex| 1 << vertex).sum();
            prop_assert!(parts_the_ends(&separator));
            prop_assert!(
                pairs.iter().all(|(a, b)| sides[*a] == sides[*b] || [sides[*a], sides[*b]].contains(&Side::Between))
            );
            prop_assert_eq!(
                (0..1 << VERTICES).filter(parts_the_ends).map(u32::count_ones).min(),
                Some(separator.count_ones())
            );
        }
    }
}
