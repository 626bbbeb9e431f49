//! One way to measure the skeleton, and all that is precomputed for it.

use std::sync::atomic::{AtomicBool, Ordering};

use super::Bounds;
use super::hierarchy::Hierarchy;
use super::horizon::Horizon;
use super::landmarks::Landmarks;
use super::metric::{Metric, Weights};
use crate::base::{Duration, Letter, LetterSet, Shared};
use crate::network::{Edge, EdgeId, Graph, Node, NodeId};
use crate::search::pocket::PocketSearch;
use crate::search::skeleton::{SiteId, Skeleton};

/// No edge counts for more than this, about 11 hours, so that no real path adds up to `UNREACHABLE`.
const MAX_WEIGHT: u64 = 1 << 22;

/// The least that a tick of each letter costs, in thousandths of a tick. Other letters are not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rates {
    pub letters: LetterSet,
    pub per_tick: [u32; Letter::COUNT],
    pub per_metre_driven: u32,
}

impl Rates {
    pub const UNIT: u32 = 1000;
    pub const TIME: Rates =
        Rates { letters: LetterSet::ALL, per_tick: [Rates::UNIT; Letter::COUNT], per_metre_driven: 0 };

    /// These rates for some letters only, in one form for all sets that measure alike.
    pub fn only(&self, letters: LetterSet) -> Rates {
        let whole = |family: LetterSet| if letters.meets(family) { family } else { LetterSet::NONE };
        let letters = letters | whole(LetterSet::WALK) | whole(LetterSet::STREET);
        let mut per_tick = [0; Letter::COUNT];
        // A weight above 4 would soon pass what landmarks can hold; a lower one is still a bound.
        letters
            .into_iter()
            .for_each(|letter| per_tick[letter.index()] = self.per_tick[letter.index()].min(4 * Rates::UNIT));
        let per_metre_driven =
            if letters.meets(LetterSet::STREET) { self.per_metre_driven.min(400 * Rates::UNIT) } else { 0 };
        Rates { letters, per_tick, per_metre_driven }
    }

    #[inline]
    pub fn weight(&self, graph: &Graph, edge: &Edge) -> Option<u32> {
        self.letters.contains(edge.letter).then(|| {
            let metres = if self.per_metre_driven > 0 && edge.is_drive() { graph.metres(edge) } else { 0.0 };
            self.of(edge.letter, graph.least_time(edge), metres)
        })
    }

    #[inline]
    fn of(&self, letter: Letter, time: Duration, metres_driven: f64) -> u32 {
        let for_time = u64::from(time.ticks()) * u64::from(self.per_tick[letter.index()]);
        let for_distance = (metres_driven * f64::from(self.per_metre_driven)) as u64;
        (for_time.saturating_add(for_distance) / u64::from(Rates::UNIT)).min(MAX_WEIGHT) as u32
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub from: SiteId,
    pub to: SiteId,
    pub weight: u32,
}

pub struct Gauge {
    pub rates: Rates,
    landmarks: Shared<Landmarks>,
    /// Of everything but driving from one junction to the next, which depends on the horizon.
    fixed: Shared<Weights>,
    /// By horizon.
    metrics: Vec<Shared<Metric>>,
    /// By horizon: whether some thread has begun to build it.
    is_begun: Vec<AtomicBool>,
}

impl Gauge {
    pub fn new(rates: Rates) -> Gauge {
        let horizons = Horizon::slots();
        Gauge {
            rates,
            landmarks: Shared::default(),
            fixed: Shared::default(),
            metrics: (0..horizons).map(|_| Shared::default()).collect(),
            is_begun: (0..horizons).map(|_| AtomicBool::new(false)).collect(),
        }
    }

    pub fn has_vehicles(&self) -> bool {
        self.rates.letters.meets(LetterSet::STREET | LetterSet::TRANSIT)
    }

    pub fn has_streets(&self) -> bool {
        self.rates.letters.meets(LetterSet::STREET)
    }

    pub fn has_rides(&self) -> bool {
        self.rates.letters.meets(LetterSet::TRANSIT)
    }

    pub fn landmarks(&self, bounds: &Bounds, graph: &Graph) -> &Landmarks {
        self.landmarks.get_or_init(|| Landmarks::new(bounds.skeleton.points.len(), &self.hops(&bounds.skeleton, graph)))
    }

    pub fn hierarchy<'a>(&self, bounds: &'a Bounds, graph: &Graph) -> &'a Hierarchy {
        bounds.hierarchy(graph, self.has_rides())
    }

    pub fn fixed_weights(&self, bounds: &Bounds, graph: &Graph) -> &Weights {
        self.fixed.get_or_init(|| {
            let hops = self.hops(&bounds.skeleton, graph);
            let hierarchy = self.hierarchy(bounds, graph);
            Weights::none(hierarchy).with(hierarchy, hops.into_iter())
        })
    }

    pub fn metric(&self, bounds: &Bounds, graph: &Graph, horizon: Horizon) -> &Metric {
        let horizon = if self.has_streets() { horizon } else { Horizon::ALWAYS };
        if let Some(metric) = self.metrics[horizon.slot].get() {
            return metric;
        }
        // Threads pass through the day side by side. One that would wait for another builds what both need next.
        let begin = |horizon: &Horizon| !self.is_begun[horizon.slot].swap(true, Ordering::Relaxed);
        if !begin(&horizon)
            && let Some(next) = horizon.following().filter(|next| bounds.horizons.is_slow(graph, *next) && begin(next))
        {
            self.build(bounds, graph, next);
        }
        self.build(bounds, graph, horizon)
    }

    fn build(&self, bounds: &Bounds, graph: &Graph, horizon: Horizon) -> &Metric {
        self.metrics[horizon.slot].get_or_init(|| {
            let roads = bounds.skeleton.through_roads(graph).filter(|_| self.has_streets()).map(|(road, from, to)| {
                let time = graph.traffic.least(road, horizon.window);
                Hop { from, to, weight: self.rates.of(Letter::CAR, time, graph.streets.link(road).metres) }
            });
            let weights = self.fixed_weights(bounds, graph).clone();
            let hierarchy = self.hierarchy(bounds, graph);
            Metric::customise(hierarchy, weights.with(hierarchy, roads))
        })
    }

    /// The least weights from site to site, directly or through one pocket. Turns are left out.
    fn hops(&self, skeleton: &Skeleton, graph: &Graph) -> Vec<Hop> {
        let (mut hops, mut search) = (Vec::<Hop>::new(), PocketSearch::default());
        let (walks, drives) = (self.rates.letters.meets(LetterSet::of("wi")), self.has_streets());
        let is_of_use = |node: &NodeId| drives || graph.road_at(*node).is_none();
        for (start, from) in graph.nodes().filter(is_of_use).filter_map(|node| Some((node, skeleton.site(node)?))) {
            let first = hops.len();
            search.start(start);
            while let Some((entry, node)) = search.pop() {
                for id in graph.edges.range(node.index()) {
                    let edge = &graph.edges.items()[id];
                    let is_turn = [node, edge.to].iter().all(|end| matches!(graph.node(*end), Node::Road(_)));
                    let Some(weight) = self.rates.weight(graph, edge).filter(|_| !is_turn) else { continue };
                    let total = search.reached[entry].distance.saturating_add(weight).min(MAX_WEIGHT as u32);
                    match skeleton.site(edge.to) {
                        // Only a walk leads out of a lot that one has driven into.
                        None if !walks => {}
                        None => search.follow(entry, EdgeId::new(id), edge.to, weight, true),
                        Some(to) if to == from => {}
                        Some(to) => match hops[first..].iter_mut().find(|hop| hop.to == to) {
                            Some(hop) => hop.weight = hop.weight.min(total),
                            None => hops.push(Hop { from, to, weight: total }),
                        },
                    }
                }
            }
        }
        hops
    }
}
