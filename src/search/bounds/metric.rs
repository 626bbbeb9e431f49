//! One way to measure the overlay, and all that is precomputed for it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::hops::hops;
use super::interval::Interval;
use super::landmarks::Landmarks;
use super::tables::Bounds;
use crate::base::{Lazy, Letter, LetterSet};
use crate::network::Graph;
use crate::search::cch::{CustomisedMetric, Hierarchy, Hop, Weights};
use crate::search::costs::Rates;
use crate::search::overlay::ThroughRoad;

pub struct Metric {
    pub rates: Rates,
    landmarks: Arc<Lazy<Landmarks>>,
    /// Of everything but driving from one junction to the next, which depends on the interval.
    fixed: Arc<Lazy<Weights>>,
    /// By interval.
    by_interval: Vec<Arc<Lazy<CustomisedMetric>>>,
    /// By interval: whether some thread has begun to build it.
    is_begun: Vec<AtomicBool>,
}

/// One for each set of rates that has been asked for.
#[derive(Default)]
pub struct MetricCache(Mutex<FxHashMap<Rates, Arc<Metric>>>);

impl MetricCache {
    pub fn get(&self, rates: Rates) -> Arc<Metric> {
        let mut metrics = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        metrics.entry(rates).or_insert_with(|| Arc::new(Metric::new(rates))).clone()
    }

    /// Keeps only what holds for the whole day.
    pub fn forget_intervals(&mut self) {
        for metric in self.0.get_mut().unwrap_or_else(PoisonError::into_inner).values_mut() {
            let mut kept = Metric {
                landmarks: metric.landmarks.clone(),
                fixed: metric.fixed.clone(),
                ..Metric::new(metric.rates)
            };
            kept.by_interval[Interval::ALWAYS.slot] = metric.by_interval[Interval::ALWAYS.slot].clone();
            *metric = Arc::new(kept);
        }
    }
}

impl Metric {
    pub fn new(rates: Rates) -> Metric {
        let intervals = Interval::slots();
        Metric {
            rates,
            landmarks: Arc::default(),
            fixed: Arc::default(),
            by_interval: (0..intervals).map(|_| Arc::default()).collect(),
            is_begun: (0..intervals).map(|_| AtomicBool::new(false)).collect(),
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
        self.landmarks.get_or_init(|| {
            Landmarks::new(bounds.overlay.vertex_nodes().len(), &hops(&self.rates, &bounds.overlay, graph))
        })
    }

    pub fn hierarchy<'a>(&self, bounds: &'a Bounds, graph: &Graph) -> &'a Hierarchy {
        bounds.hierarchy(graph, self.has_rides())
    }

    pub fn fixed_weights(&self, bounds: &Bounds, graph: &Graph) -> &Weights {
        self.fixed.get_or_init(|| self.weigh_hops(bounds, graph))
    }

    fn weigh_hops(&self, bounds: &Bounds, graph: &Graph) -> Weights {
        let hops = hops(&self.rates, &bounds.overlay, graph);
        let hierarchy = self.hierarchy(bounds, graph);
        Weights::none(hierarchy).with(hierarchy, hops.into_iter())
    }

    pub fn customised(&self, bounds: &Bounds, graph: &Graph, interval: Interval) -> &CustomisedMetric {
        let interval = if self.has_streets() { interval } else { Interval::ALWAYS };
        if let Some(customised) = self.by_interval[interval.slot].get() {
            return customised;
        }
        // Threads pass through the day side by side. One that would wait for another builds what both need next.
        let begin = |interval: &Interval| !self.is_begun[interval.slot].swap(true, Ordering::Relaxed);
        if !begin(&interval)
            && let Some(next) =
                interval.following().filter(|next| bounds.intervals.is_slow(graph, *next) && begin(next))
        {
            self.build(bounds, graph, next);
        }
        self.build(bounds, graph, interval)
    }

    fn build(&self, bounds: &Bounds, graph: &Graph, interval: Interval) -> &CustomisedMetric {
        self.by_interval[interval.slot].get_or_init(|| {
            let roads = bounds.overlay.through_roads(graph).filter(|_| self.has_streets()).map(
                |ThroughRoad { road, from, to }| {
                    let time = graph.least_on(road, interval.window);
                    Hop { from, to, weight: self.rates.of(Letter::CAR, time, graph.streets.link(road).metres) }
                },
            );
            // They are kept only by a metric that is built for more than one interval.
            let weights = match self.fixed.get() {
                None if interval == Interval::ALWAYS => self.weigh_hops(bounds, graph),
                _ => self.fixed_weights(bounds, graph).clone(),
            };
            let hierarchy = self.hierarchy(bounds, graph);
            CustomisedMetric::customise(hierarchy, weights.with(hierarchy, roads))
        })
    }
}
