//! Exact walking or cycling times from a contraction hierarchy: to one target from anywhere, and between one node and
//! all stops.
//!
//! The second is a sweep down the part of the hierarchy that leads to stops (RPHAST: Delling, Goldberg and Werneck).
//! It stops at a radius, so it costs in proportion to the area that it covers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arcs::Head;
use super::foot_view::FootView;
use super::footways::Footways;
use super::private_ways::PrivateWays;
use crate::base::{Duration, Lazy, Rows};
use crate::network::NodeId;
use crate::search::cch::{
    Cch, CustomisedMetric, Direction, Distances, Hierarchy, Hop, UNREACHABLE, VertexDistance, WeightedArc, Weights,
};
use crate::search::labels::Labels;
use crate::search::overlay::{Overlay, StopId, Stops, VertexId};

pub struct WalkHierarchy {
    metric: CustomisedMetric,
    /// By direction.
    descents: [Lazy<Descent>; 2],
}

/// The vertices that lead down to a stop, numbered from the highest.
struct Descent {
    /// By rank.
    numbers: Vec<Option<u32>>,
    /// By number: the arcs down from it, lightest first, each with a number as its head.
    arcs: Rows<WeightedArc>,
    stops: Vec<Option<StopId>>,
}

impl WalkHierarchy {
    pub fn new(overlay: &Overlay, hierarchy: &Hierarchy, footways: &Footways) -> WalkHierarchy {
        let hops = footways.hops(overlay).flatten().map(|hop| Hop { weight: hop.weight.min(UNREACHABLE), ..hop });
        WalkHierarchy {
            metric: CustomisedMetric::customise(hierarchy, Weights::none(hierarchy).with(hierarchy, hops)),
            descents: Default::default(),
        }
    }

    fn descent(&self, hierarchy: &Hierarchy, stops: &Stops, direction: Direction) -> &Descent {
        self.descents[direction as usize].get_or_init(|| {
            let arcs = |low| self.metric.descending(direction, low);
            let vertices = hierarchy.parents.len();
            let mut stop_at = vec![None; hierarchy.parents.len()];
            for stop in stops.all() {
                stop_at[hierarchy.rank(stops.vertex(stop)) as usize] = Some(stop);
            }
            let mut is_needed: Vec<bool> = stop_at.iter().map(Option::is_some).collect();
            for low in 0..vertices {
                if is_needed[low] {
                    for arc in arcs(low) {
                        is_needed[arc.head as usize] = true;
                    }
                }
            }
            let ranks: Vec<usize> = (0..vertices).rev().filter(|rank| is_needed[*rank]).collect();
            let mut numbers = vec![None; vertices];
            for (rank, number) in ranks.iter().zip(0..) {
                numbers[*rank] = Some(number);
            }
            let down = ranks.iter().zip(0..).flat_map(|(low, number)| {
                let high = |rank: u32| numbers[rank as usize].unwrap_or_default() as usize;
                arcs(*low).into_iter().map(move |arc| (high(arc.head), WeightedArc { head: number, ..arc }))
            });
            let mut arcs = Rows::group(ranks.len(), down);
            for range in (0..ranks.len()).map(|number| arcs.range(number)).collect::<Vec<_>>() {
                arcs.items_mut()[range].sort_unstable();
            }
            Descent { stops: ranks.iter().map(|rank| stop_at[*rank]).collect(), numbers, arcs }
        })
    }
}

/// Dijkstra's search from a node to the first vertices around it.
#[derive(Default)]
struct Near {
    times: Labels<NodeId, Duration>,
    queue: BinaryHeap<Reverse<(Duration, NodeId)>>,
}

impl Near {
    /// Says whether it is sooner than was known.
    fn reach(&mut self, node: NodeId, time: Duration) -> bool {
        let is_sooner = self.time(node).is_none_or(|known| time < known);
        if is_sooner {
            self.times.add(node, time);
            self.queue.push(Reverse((time, node)));
        }
        is_sooner
    }

    fn time(&self, node: NodeId) -> Option<Duration> {
        self.times.of(node).next().map(|(_, time)| *time)
    }

    fn pop(&mut self) -> Option<(NodeId, Duration)> {
        loop {
            let Reverse((time, node)) = self.queue.pop()?;
            if self.time(node) == Some(time) {
                return Some((node, time));
            }
        }
    }
}

#[derive(Default)]
pub struct OracleScratch {
    near: Near,
    seeds: Vec<VertexDistance>,
    distances: Distances,
    /// By the numbers of a descent: the best time so far, and as bits, whether there is one.
    times: Vec<u32>,
    pending: Vec<u64>,
}

/// Measures the quickest ways of one trip.
#[derive(Clone, Copy)]
pub struct WalkOracle<'a> {
    pub ways: &'a FootView<'a>,
    pub private_ways: &'a PrivateWays,
    pub overlay: &'a Overlay,
    pub hierarchy: &'a Hierarchy,
    pub walk_hierarchy: &'a WalkHierarchy,
    pub stops: &'a Stops,
}

impl WalkOracle<'_> {
    #[inline]
    fn cch(&self) -> Cch<'_> {
        Cch { hierarchy: self.hierarchy, metric: &self.walk_hierarchy.metric }
    }

    /// Turns to a node: forwards as a source, or backwards as a target. Times beyond `radius` may come out too long.
    pub fn aim(&self, node: NodeId, direction: Direction, radius: Duration, scratch: &mut OracleScratch) {
        let OracleScratch { near, seeds, distances, .. } = scratch;
        let overlay = self.overlay;
        let cch = self.cch();
        near.times.reset(self.ways.view.node_count());
        near.reach(node, Duration::ZERO);
        seeds.clear();
        loop {
            while let Some((at, time)) = near.pop() {
                let vertex = overlay.vertex(at);
                seeds.extend(vertex.map(|vertex| VertexDistance { vertex, distance: time.ticks() }));
                if vertex.is_none_or(|vertex| self.private_ways.vertices.binary_search(&vertex).is_ok()) {
                    self.ways.for_each_arc(at, None, direction, |arc| {
                        if arc.head != Head::DeadEnd || overlay.vertex(arc.to).is_some() {
                            near.reach(arc.to, time + arc.time);
                        }
                    });
                }
            }
            distances.aim(cch, direction, seeds, radius.ticks());
            // The hierarchy knows only public ways. Where one leads to the trip's own, the search goes on from there.
            let mut has_improved = false;
            for &vertex in &self.private_ways.vertices {
                let node = overlay.vertex_nodes()[vertex.index()];
                let time = distances.at(cch, vertex);
                has_improved |= time < UNREACHABLE && near.reach(node, Duration::from_ticks(time));
            }
            if !has_improved {
                return;
            }
        }
    }

    /// The time between a vertex and the node that was last aimed at.
    #[inline]
    pub fn time(&self, vertex: VertexId, scratch: &mut OracleScratch) -> Option<Duration> {
        let time = scratch.distances.at(self.cch(), vertex);
        (time < UNREACHABLE).then(|| Duration::from_ticks(time))
    }

    /// As [`WalkOracle::sweep`], for a few stops only.
    pub fn measure(
        &self,
        node: NodeId,
        direction: Direction,
        radius: Duration,
        stops: &[StopId],
        scratch: &mut OracleScratch,
        mut found: impl FnMut(StopId, Duration),
    ) -> bool {
        self.aim(node, direction, Duration::FOREVER, scratch);
        let mut has_more = false;
        for &stop in stops {
            match self.time(self.stops.vertex(stop), scratch) {
                Some(time) if time <= radius => found(stop, time),
                time => has_more |= time.is_some(),
            }
        }
        has_more
    }

    /// A sweep finds stops in the order of this.
    #[inline]
    pub fn sweep_order(&self, stop: StopId) -> impl Ord + use<> {
        Reverse(self.hierarchy.rank(self.stops.vertex(stop)))
    }

    /// Gives `found` each stop within `radius` of a node, with its time. Says whether others may lie beyond.
    pub fn sweep(
        &self,
        node: NodeId,
        direction: Direction,
        radius: Duration,
        scratch: &mut OracleScratch,
        mut found: impl FnMut(StopId, Duration),
    ) -> bool {
        self.aim(node, direction, radius, scratch);
        let descent = self.walk_hierarchy.descent(self.hierarchy, self.stops, direction);
        let radius = radius.ticks().min(UNREACHABLE - 1);
        let OracleScratch { distances, times, pending, .. } = scratch;
        times.resize(times.len().max(descent.stops.len()), u32::MAX);
        pending.resize(times.len().div_ceil(64), 0);
        let mut has_more = false;
        for (rank, time) in distances.upward() {
            has_more |= time > radius;
            if let Some(number) = descent.numbers[rank as usize].filter(|_| time <= radius) {
                times[number as usize] = time;
                pending[number as usize / 64] |= 1 << (number % 64);
            }
        }
        for word in 0..pending.len() {
            while pending[word] != 0 {
                let number = 64 * word + pending[word].trailing_zeros() as usize;
                pending[word] &= pending[word] - 1;
                let time = std::mem::replace(&mut times[number], u32::MAX);
                if let Some(stop) = descent.stops[number] {
                    found(stop, Duration::from_ticks(time));
                }
                for &WeightedArc { weight, head: lower } in &descent.arcs[number] {
                    if weight > radius - time {
                        has_more = true;
                        break;
                    }
                    let known = &mut times[lower as usize];
                    *known = (time + weight).min(*known);
                    pending[lower as usize / 64] |= 1 << (lower % 64);
                }
            }
        }
        has_more
    }
}
