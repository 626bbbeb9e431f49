//! An order in which to contract sites: nested dissection by inertial flow (Schild and Sommer).
//!
//! Any order gives correct bounds. Small separators give quick ones.

use super::separator::{Side, sides};
use crate::base::Rows;
use crate::network::Point;

const SMALL_CELL: usize = 12;
/// Smaller cells are cut across their longer side only.
const LARGE_CELL: usize = 200;

/// A part of an undirected graph, numbered on its own.
struct Cell {
    sites: Vec<u32>,
    neighbours: Rows<u32>,
}

/// The sites from the first to be contracted to the last. `neighbours` is symmetric.
///
/// Within a separator, the sites with the highest `speeds` come last. Most quick ways pass those, and need no arc of their own.
pub fn order(neighbours: &Rows<u32>, points: &[Point], speeds: &[f32]) -> Vec<u32> {
    let (mut order, core) = peel(neighbours);
    dissect(core, points, speeds, &mut order);
    order
}

/// Contracts the sites with at most two neighbours, which adds no edges.
fn peel(neighbours: &Rows<u32>) -> (Vec<u32>, Cell) {
    let mut lists: Vec<Vec<u32>> = neighbours.iter().map(<[u32]>::to_vec).collect();
    let mut order = Vec::with_capacity(lists.len());
    let mut kept = vec![true; lists.len()];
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
    for list in lists {
        whole.neighbours.push_row(list);
    }
    (order, whole.part(|site| kept[site]))
}

fn dissect(cell: Cell, points: &[Point], speeds: &[f32], order: &mut Vec<u32>) {
    let size = cell.sites.len();
    if size <= SMALL_CELL {
        let mut by_degree: Vec<usize> = (0..size).collect();
        by_degree.sort_by_key(|site| cell.neighbours[*site].len());
        return order.extend(by_degree.into_iter().map(|site| cell.sites[site]));
    }
    let along = |dx: f64, dy: f64| -> Vec<f64> {
        cell.sites.iter().map(|site| points[*site as usize].x * dx + points[*site as usize].y * dy).collect()
    };
    let mut axes = vec![along(1.0, 0.0), along(0.0, 1.0)];
    if size >= LARGE_CELL {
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
    let Some(sides) = axes.iter().map(|axis| sides(&cell.neighbours, axis)).min_by_key(score) else { return };
    for side in [Side::Near, Side::Far] {
        dissect(cell.part(|site| sides[site] == side), points, speeds, order);
    }
    let first = order.len();
    order.extend((0..size).filter(|site| sides[*site] == Side::Between).map(|site| cell.sites[site]));
    order[first..].sort_by(|a, b| speeds[*a as usize].total_cmp(&speeds[*b as usize]));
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
}
