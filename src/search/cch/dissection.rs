//! An order in which to contract vertices: nested dissection by inertial flow (Schild and Sommer).
//!
//! Any order gives correct bounds. Small separators give quick ones.
//!
//! The `metis` crate is not used. Its order took about as long to find, and left 8% more arcs for Chicago and 6% more
//! for Milan. It also needs a C compiler, and 20 s more of a cold build.

use super::separator::{Side, sides};
use crate::base::Rows;
use crate::network::Point;

const SMALL_SUBGRAPH: usize = 12;
/// Smaller subgraphs are cut across their longer side only.
const LARGE_SUBGRAPH: usize = 200;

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
    dissect(core, points, speeds, &mut order);
    order
}

/// Contracts the vertices with at most two neighbours, which adds no edges.
fn peel(neighbours: &Rows<u32>) -> (Vec<u32>, Subgraph) {
    let mut lists: Vec<Vec<u32>> = neighbours.iter().map(<[u32]>::to_vec).collect();
    let mut order = Vec::with_capacity(lists.len());
    let mut kept = vec![true; lists.len()];
    // A few rounds of vertices that do not touch halve each chain. One pass along it would make the hierarchy deep.
    for _ in 0..6 {
        let mut touched = vec![false; lists.len()];
        for vertex in 0..lists.len() {
            if !kept[vertex] || touched[vertex] || lists[vertex].len() > 2 {
                continue;
            }
            let ends = std::mem::take(&mut lists[vertex]);
            for &end in &ends {
                let list = &mut lists[end as usize];
                list.retain(|other| *other as usize != vertex && !ends.contains(other));
                list.extend(ends.iter().filter(|other| **other != end));
                touched[end as usize] = true;
            }
            kept[vertex] = false;
            order.push(vertex as u32);
        }
    }
    let mut whole = Subgraph { vertices: (0..lists.len() as u32).collect(), neighbours: Rows::default() };
    for list in lists {
        whole.neighbours.push_row(list);
    }
    (order, whole.part(|vertex| kept[vertex]))
}

fn dissect(subgraph: Subgraph, points: &[Point], speeds: &[f32], order: &mut Vec<u32>) {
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
    if size >= LARGE_SUBGRAPH {
        axes.extend([along(1.0, 1.0), along(1.0, -1.0)]);
    } else {
        let spread = |axis: &[f64]| {
            axis.iter().copied().fold(f64::MIN, f64::max) - axis.iter().copied().fold(f64::MAX, f64::min)
        };
        axes.swap_remove(usize::from(spread(&axes[0]) > spread(&axes[1])));
    }
    // An even cut may be a quarter larger than a lopsided one.
    let score = |sides: &Vec<Side>| {
        let count = |wanted| sides.iter().filter(|side| **side == wanted).count();
        (count(Side::Between) << 20) / (count(Side::Near).min(count(Side::Far)) + size / 2)
    };
    let Some(sides) = axes.iter().map(|axis| sides(&subgraph.neighbours, axis)).min_by_key(score) else { return };
    for side in [Side::Near, Side::Far] {
        dissect(subgraph.part(|vertex| sides[vertex] == side), points, speeds, order);
    }
    let first = order.len();
    order.extend((0..size).filter(|vertex| sides[*vertex] == Side::Between).map(|vertex| subgraph.vertices[vertex]));
    order[first..].sort_by(|a, b| speeds[*a as usize].total_cmp(&speeds[*b as usize]));
}

impl Subgraph {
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
