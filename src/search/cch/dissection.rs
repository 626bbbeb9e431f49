//! An order in which to contract vertices: nested dissection by inertial flow (Schild and Sommer).
//!
//! Any order gives correct bounds. Small separators give quick ones.
//!
//! The `metis` crate is not used. Its order took about as long to find, and left 8% more arcs for Chicago and 6% more
//! for Milan. It also needs a C compiler, and 20 s more of a cold build.

use super::separator::{END_SHARE, Side, sides};
use crate::base::Rows;
use crate::network::Point;

const SMALL_SUBGRAPH: usize = 12;
/// Smaller subgraphs are cut across their longer side only.
const LARGE_SUBGRAPH: usize = 200;
/// From this size, as of a whole city, only the most promising axis is tried, and the sides get a thread each.
const HUGE_SUBGRAPH: usize = if cfg!(test) { 32 } else { 1 << 16 };
/// An axis is judged by straight cuts at so many places.
const STRAIGHT_CUTS: usize = 64;

/// A part of an undirected graph, numbered on its own.
struct Subgraph {
    vertices: Vec<u32>,
    neighbours: Rows<u32>,
}

/// The vertices from the first to be contracted to the last. `neighbours` is symmetric.
///
/// Within a separator, the vertices with the highest `speeds` come last. Most quick ways pass those, and need no arc of
/// their own.
pub fn order(neighbours: &Rows<u32>, points: &[Point], speeds: &[f32]) -> Vec<u32> {
    let (mut order, core) = peel(neighbours);
    dissect(core, points, speeds, rayon::current_num_threads(), &mut order);
    order
}

/// Contracts the vertices with at most two neighbours, which adds no edges.
fn peel(neighbours: &Rows<u32>) -> (Vec<u32>, Subgraph) {
    // No list grows, so each keeps its row.
    let mut lists = neighbours.clone();
    let mut lengths: Vec<usize> = lists.iter().map(<[u32]>::len).collect();
    let mut order = Vec::with_capacity(lists.len());
    let mut kept = vec![true; lists.len()];
    // A few rounds of vertices that do not touch halve each chain. One pass along it would make the hierarchy deep.
    for _ in 0..6 {
        let mut touched = vec![false; lists.len()];
        for vertex in 0..lists.len() {
            if !kept[vertex] || touched[vertex] || lengths[vertex] > 2 {
                continue;
            }
            for end in 0..lengths[vertex] {
                let other = (lengths[vertex] == 2).then(|| lists[vertex][1 - end]);
                let end = lists[vertex][end] as usize;
                let list = &mut lists[end][..lengths[end]];
                let place = list.iter().position(|next| *next as usize == vertex).expect("neighbours are mutual");
                match other.filter(|other| !list.contains(other)) {
                    Some(other) => list[place] = other,
                    None => {
                        list[place] = list[list.len() - 1];
                        lengths[end] -= 1;
                    }
                }
                touched[end] = true;
            }
            kept[vertex] = false;
            order.push(vertex as u32);
        }
    }
    let mut whole = Subgraph { vertices: (0..lists.len() as u32).collect(), neighbours: Rows::default() };
    for (list, length) in lists.iter().zip(lengths) {
        whole.neighbours.push_row(list[..length].iter().copied());
    }
    (order, whole.part(|vertex| kept[vertex]))
}

fn dissect(subgraph: Subgraph, points: &[Point], speeds: &[f32], threads: usize, order: &mut Vec<u32>) {
    let size = subgraph.vertices.len();
    if size <= SMALL_SUBGRAPH {
        let mut by_degree: Vec<usize> = (0..size).collect();
        by_degree.sort_by_key(|vertex| subgraph.neighbours[*vertex].len());
        return order.extend(by_degree.into_iter().map(|vertex| subgraph.vertices[vertex]));
    }
    let along = |dx: f64, dy: f64| -> Vec<f64> {
        subgraph
            .vertices
            .iter()
            .map(|vertex| points[*vertex as usize].x * dx + points[*vertex as usize].y * dy)
            .collect()
    };
    let mut axes = vec![along(1.0, 0.0), along(0.0, 1.0)];
    if size >= LARGE_SUBGRAPH.min(HUGE_SUBGRAPH) {
        axes.extend([along(1.0, 1.0), along(1.0, -1.0)]);
    } else {
        let spread = |axis: &[f64]| {
            axis.iter().copied().fold(f64::MIN, f64::max) - axis.iter().copied().fold(f64::MAX, f64::min)
        };
        axes.swap_remove(usize::from(spread(&axes[0]) > spread(&axes[1])));
    }
    if size >= HUGE_SUBGRAPH {
        axes.sort_by_cached_key(|axis| subgraph.narrowest_straight_cut(axis));
        axes.truncate(1);
    }
    // An even cut may be a quarter larger than a lopsided one.
    let score = |sides: &Vec<Side>| {
        let count = |wanted| sides.iter().filter(|side| **side == wanted).count();
        (count(Side::Between) << 20) / (count(Side::Near).min(count(Side::Far)) + size / 2)
    };
    let Some(sides) = axes.iter().map(|axis| sides(&subgraph.neighbours, axis)).min_by_key(score) else { return };
    drop(axes);
    let between = (0..size).filter(|vertex| sides[*vertex] == Side::Between);
    let mut separator: Vec<u32> = between.map(|vertex| subgraph.vertices[vertex]).collect();
    separator.sort_by(|a, b| speeds[*a as usize].total_cmp(&speeds[*b as usize]));
    let [near, far] = [Side::Near, Side::Far].map(|side| subgraph.part(|vertex| sides[vertex] == side));
    drop(subgraph);
    if size >= HUGE_SUBGRAPH && threads > 1 {
        // A thread of the pool that waited here could take up a search, which would wait for this order.
        let mut far_order = Vec::new();
        std::thread::scope(|scope| {
            scope.spawn(|| dissect(far, points, speeds, threads / 2, &mut far_order));
            dissect(near, points, speeds, threads - threads / 2, order);
        });
        order.append(&mut far_order);
    } else {
        dissect(near, points, speeds, threads, order);
        dissect(far, points, speeds, threads, order);
    }
    order.append(&mut separator);
}

impl Subgraph {
    /// The fewest edges that a straight cut across an axis meets, between the ends.
    fn narrowest_straight_cut(&self, axis: &[f64]) -> i32 {
        let mut sample: Vec<f64> =
            axis.iter().step_by(axis.len().div_ceil(STRAIGHT_CUTS * STRAIGHT_CUTS)).copied().collect();
        sample.sort_by(f64::total_cmp);
        let [first, last] = [END_SHARE, 1.0 - END_SHARE].map(|share| sample[(sample.len() as f64 * share) as usize]);
        let strip = |place: &f64| {
            (((place - first) / (last - first) * STRAIGHT_CUTS as f64 + 1.0) as usize).min(STRAIGHT_CUTS + 1)
        };
        let strips: Vec<usize> = axis.iter().map(strip).collect();
        // By strip: the edges that start in it, less those that end there.
        let mut change = [0; STRAIGHT_CUTS + 2];
        for (own, neighbours) in strips.iter().zip(self.neighbours.iter()) {
            change[*own] += neighbours.iter().map(|next| strips[*next as usize].cmp(own) as i32).sum::<i32>();
        }
        let crossing = change[..=STRAIGHT_CUTS].iter().scan(0, |edges, change| {
            *edges += change;
            Some(*edges)
        });
        crossing.min().unwrap_or(0)
    }

    fn part(&self, keep: impl Fn(usize) -> bool) -> Subgraph {
        let mut part = Subgraph { vertices: Vec::new(), neighbours: Rows::default() };
        let mut numbers = vec![None; self.vertices.len()];
        for vertex in (0..self.vertices.len()).filter(|vertex| keep(*vertex)) {
            numbers[vertex] = Some(part.vertices.len() as u32);
            part.vertices.push(self.vertices[vertex]);
        }
        for vertex in (0..self.vertices.len()).filter(|vertex| numbers[*vertex].is_some()) {
            part.neighbours.push_row(self.neighbours[vertex].iter().filter_map(|next| numbers[*next as usize]));
        }
        part
    }
}
