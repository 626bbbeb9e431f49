//! An order in which to contract sites: nested dissection by inertial flow (Schild and Sommer).
//!
//! Any order gives correct bounds. Small separators give quick ones.

use crate::base::Rows;
use crate::network::Point;

/// The share of a cell at each end that the cut must leave on that side.
const END_SHARE: f64 = 0.3;
const SMALL_CELL: usize = 12;
/// Smaller cells are cut across their longer side only.
const LARGE_CELL: usize = 600;

/// A part of an undirected graph, numbered on its own.
struct Cell {
    sites: Vec<u32>,
    neighbours: Rows<u32>,
}

/// The sites from the first to be contracted to the last. `neighbours` is symmetric, and each row sorted.
pub fn order(neighbours: &Rows<u32>, points: &[Point]) -> Vec<u32> {
    let (mut order, core) = peel(neighbours);
    dissect(core, points, &mut order);
    order
}

/// Contracts the sites with at most two neighbours, which adds no edges.
fn peel(neighbours: &Rows<u32>) -> (Vec<u32>, Cell) {
    let mut lists: Vec<Vec<u32>> = neighbours.iter().map(<[u32]>::to_vec).collect();
    let (mut order, mut kept) = (Vec::with_capacity(lists.len()), vec![true; lists.len()]);
    // A few rounds of sites that do not touch halve each chain. One pass along it would make the hierarchy deep.
    for _ in 0..6 {
        let mut touched = vec![false; lists.len()];
        for site in 0..lists.len() {
            if !kept[site] || touched[site] || lists[site].len() > 2 {
                continue;
            }
            let ends = std::mem::take(&mut lists[site]);
            for &end in &ends {
                let list = &mut lists[end as usize];
                list.retain(|other| *other as usize != site && !ends.contains(other));
                list.extend(ends.iter().filter(|other| **other != end));
                touched[end as usize] = true;
            }
            kept[site] = false;
            order.push(site as u32);
        }
    }
    let mut whole = Cell { sites: (0..lists.len() as u32).collect(), neighbours: Rows::default() };
    for mut list in lists {
        list.sort_unstable();
        whole.neighbours.push_row(list);
    }
    (order, whole.part(|site| kept[site]))
}

fn dissect(cell: Cell, points: &[Point], order: &mut Vec<u32>) {
    let size = cell.sites.len();
    if size <= SMALL_CELL {
        let mut by_degree: Vec<usize> = (0..size).collect();
        by_degree.sort_by_key(|site| cell.neighbours[*site].len());
        return order.extend(by_degree.into_iter().map(|site| cell.sites[site]));
    }
    let along = |(dx, dy): (f64, f64)| -> Vec<f64> {
        cell.sites.iter().map(|site| points[*site as usize].x * dx + points[*site as usize].y * dy).collect()
    };
    let mut axes = vec![along((1.0, 0.0)), along((0.0, 1.0))];
    if size >= LARGE_CELL {
        axes.extend([along((1.0, 1.0)), along((1.0, -1.0))]);
    } else {
        let spread = |axis: &[f64]| {
            axis.iter().copied().fold(f64::MIN, f64::max) - axis.iter().copied().fold(f64::MAX, f64::min)
        };
        axes.swap_remove(usize::from(spread(&axes[0]) > spread(&axes[1])));
    }
    let twins = cell.twins();
    let cuts =
        axes.iter().map(|axis| Flow::new(&cell, &twins, axis).source_side()).map(|near| (cell.separator(&near), near));
    let Some((separator, near)) = cuts.min_by_key(|(separator, _)| separator.iter().filter(|is| **is).count()) else {
        return;
    };
    for side in [true, false] {
        dissect(cell.part(|site| near[site] == side && !separator[site]), points, order);
    }
    order.extend((0..size).filter(|site| separator[*site]).map(|site| cell.sites[site]));
}

impl Cell {
    fn part(&self, keep: impl Fn(usize) -> bool) -> Cell {
        let mut part = Cell { sites: Vec::new(), neighbours: Rows::default() };
        let mut numbers = vec![None; self.sites.len()];
        for site in (0..self.sites.len()).filter(|site| keep(*site)) {
            numbers[site] = Some(part.sites.len() as u32);
            part.sites.push(self.sites[site]);
        }
        for site in (0..self.sites.len()).filter(|site| numbers[*site].is_some()) {
            part.neighbours.push_row(self.neighbours[site].iter().filter_map(|next| numbers[*next as usize]));
        }
        part
    }

    /// For each arc, the arc back. Rows are sorted, so those into a site come in the order of its own.
    fn twins(&self) -> Vec<u32> {
        let mut next: Vec<u32> = (0..self.sites.len()).map(|site| self.neighbours.range(site).start as u32).collect();
        let twin = |to: &u32| {
            next[*to as usize] += 1;
            next[*to as usize] - 1
        };
        self.neighbours.items().iter().map(twin).collect()
    }

    /// One end of each cut edge: that with more cut edges.
    fn separator(&self, near: &[bool]) -> Vec<bool> {
        let across = |site: usize| {
            self.neighbours[site].iter().map(|next| *next as usize).filter(move |next| near[*next] != near[site])
        };
        let mut separator = vec![false; near.len()];
        for site in (0..near.len()).filter(|site| near[*site]) {
            for other in across(site) {
                if !separator[site] && !separator[other] {
                    separator[if across(other).count() > across(site).count() { other } else { site }] = true;
                }
            }
        }
        separator
    }
}

/// Dinic's maximum flow between the two ends of a cell, with a capacity of 1 on each edge.
struct Flow<'a> {
    neighbours: &'a Rows<u32>,
    twins: &'a [u32],
    /// The sources that have a neighbour which is none.
    frontier: Vec<u32>,
    is_source: Vec<bool>,
    is_sink: Vec<bool>,
    flow: Vec<i8>,
    level: Vec<u32>,
}

const NO_LEVEL: u32 = u32::MAX;

impl<'a> Flow<'a> {
    fn new(cell: &'a Cell, twins: &'a [u32], axis: &[f64]) -> Flow<'a> {
        let (size, end) = (axis.len(), (axis.len() as f64 * END_SHARE) as usize);
        let mut sorted: Vec<u32> = (0..size as u32).collect();
        let compare = |a: &u32, b: &u32| axis[*a as usize].total_cmp(&axis[*b as usize]).then(a.cmp(b));
        sorted.select_nth_unstable_by(end, compare);
        sorted[end..].select_nth_unstable_by(size - 2 * end, compare);
        let (mut is_source, mut is_sink) = (vec![false; size], vec![false; size]);
        sorted[..end].iter().for_each(|site| is_source[*site as usize] = true);
        sorted[size - end..].iter().for_each(|site| is_sink[*site as usize] = true);
        let is_frontier = |site: &u32| {
            is_source[*site as usize] && cell.neighbours[*site as usize].iter().any(|next| !is_source[*next as usize])
        };
        let frontier = (0..size as u32).filter(is_frontier).collect();
        Flow {
            neighbours: &cell.neighbours,
            twins,
            frontier,
            is_source,
            is_sink,
            flow: vec![0; twins.len()],
            level: Vec::new(),
        }
    }

    fn source_side(mut self) -> Vec<bool> {
        while self.assign_levels() {
            let mut untried: Vec<_> = (0..self.level.len()).map(|site| self.neighbours.range(site)).collect();
            let mut path = Vec::new();
            for source in std::mem::take(&mut self.frontier) {
                while self.augment(source as usize, &mut untried, &mut path) {}
                self.frontier.push(source);
            }
        }
        self.level.iter().map(|level| *level != NO_LEVEL).collect()
    }

    /// Whether a sink can still be reached. All sinks count, not only the nearest, which saves many rounds.
    fn assign_levels(&mut self) -> bool {
        self.level = self.is_source.iter().map(|is_source| if *is_source { 0 } else { NO_LEVEL }).collect();
        let (mut queue, mut done, mut found) = (self.frontier.clone(), 0, false);
        while let Some(&site) = queue.get(done) {
            done += 1;
            for arc in self.neighbours.range(site as usize) {
                let next = self.neighbours.items()[arc];
                if self.flow[arc] < 1 && self.level[next as usize] == NO_LEVEL {
                    self.level[next as usize] = self.level[site as usize] + 1;
                    found |= self.is_sink[next as usize];
                    queue.extend((!self.is_sink[next as usize]).then_some(next));
                }
            }
        }
        found
    }

    fn augment(&mut self, source: usize, untried: &mut [std::ops::Range<usize>], path: &mut Vec<usize>) -> bool {
        let heads = self.neighbours.items();
        path.clear();
        loop {
            let site = path.last().map_or(source, |arc| heads[*arc] as usize);
            if self.is_sink[site] {
                for &arc in &*path {
                    self.flow[arc] += 1;
                    self.flow[self.twins[arc] as usize] -= 1;
                }
                return true;
            }
            match untried[site]
                .find(|arc| self.flow[*arc] < 1 && self.level[heads[*arc] as usize] == self.level[site] + 1)
            {
                Some(arc) => path.push(arc),
                None if path.pop().is_none() => return false,
                None => {}
            }
        }
    }
}
