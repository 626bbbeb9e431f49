//! The streets that a skim's page draws behind its zones.

use std::cmp::Reverse;

use crate::network::{Access, Graph, Layer, Point};

const MAX_LINKS: usize = 12_000;

/// The fastest of those that lie among the zones, each as a straight line.
pub fn main_streets(graph: &Graph, zones: impl Iterator<Item = [f64; 2]> + Clone) -> Vec<[f32; 4]> {
    let streets = &graph.streets;
    let [east, north] = [0, 1].map(|axis| {
        let places = zones.clone().map(|at| at[axis]);
        let (least, most) = (places.clone().fold(f64::MAX, f64::min), places.fold(f64::MIN, f64::max));
        least - (most - least) / 10.0..=most + (most - least) / 10.0
    });
    let ends = |road| [streets.tail(road), streets.head(road)].map(|junction| streets.junctions[junction.index()].at);
    let is_among = |at: &Point| east.contains(&at.x) && north.contains(&at.y);
    let is_open = |road| streets.access(road, Layer::Street) == Access::Yes;
    // One direction stands for both.
    let open = streets.roads().filter(|road| is_open(*road) && (road.direction() == 0 || !is_open(road.reversed())));
    let mut roads: Vec<_> = open.filter(|road| ends(*road).iter().any(is_among)).collect();
    roads.sort_by_cached_key(|road| {
        let link = streets.link(*road);
        Reverse((3.6 * link.metres / link.free_flow[road.direction()].fractional_seconds().max(0.01)).round() as u32)
    });
    roads
        .into_iter()
        .take(MAX_LINKS)
        .map(ends)
        .map(|[from, to]| [from.x, from.y, to.x, to.y].map(|place| place as f32))
        .collect()
}
