//! One way to measure the skeleton, and all that is precomputed for it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::hops::hops;
use super::horizon::Horizon;
use super::landmarks::Landmarks;
use super::tables::Bounds;
use crate::base::{Letter, LetterSet, Shared};
use crate::network::Graph;
use crate::search::cch::{Hierarchy, Hop, Metric, Weights};
use crate::search::costs::Rates;
use crate::search::overlay::ThroughRoad;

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

/// One for each set of rates that has been asked for.
#[derive(Default)]
pub struct GaugeCache(Mutex<FxHashMap<Rates, Arc<Gauge>>>);

impl GaugeCache {
    pub fn get(&self, rates: Rates) -> Arc<Gauge> {
        let mut gauges = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        gauges.entry(rates).or_insert_with(|| Arc::new(Gauge::new(rates))).clone()
    }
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
        self.landmarks
            .get_or_init(|| Landmarks::new(bounds.skeleton.points.len(), &hops(&self.rates, &bounds.skeleton, graph)))
    }

    pub fn hierarchy<'a>(&self, bounds: &'a Bounds, graph: &Graph) -> &'a Hierarchy {
        bounds.hierarchy(graph, self.has_rides())
    }

    pub fn fixed_weights(&self, bounds: &Bounds, graph: &Graph) -> &Weights {
        self.fixed.get_or_init(|| self.weigh_hops(bounds, graph))
    }

    fn weigh_hops(&self, bounds: &Bounds, graph: &Graph) -> Weights {
        let hops = hops(&self.rates, &bounds.skeleton, graph);
        let hierarchy = self.hierarchy(bounds, graph);
        Weights::none(hierarchy).with(hierarchy, hops.into_iter())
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
            let roads = bounds.skeleton.through_roads(graph).filter(|_| self.has_streets()).map(
                |ThroughRoad { road, from, to }| {
                    let time = graph.traffic.least(road, horizon.window);
                    Hop { from, to, weight: self.rates.of(Letter::CAR, time, graph.streets.link(road).metres) }
                },
            );
            // They are kept only by a gauge that is built for more than one horizon.
            let weights = match self.fixed.get() {
                None if horizon == Horizon::ALWAYS => self.weigh_hops(bounds, graph),
                _ => self.fixed_weights(bounds, graph).clone(),
            };
            let hierarchy = self.hierarchy(bounds, graph);
            Metric::customise(hierarchy, weights.with(hierarchy, roads))
        })
    }
}
