//! Lower bounds on what remains of a trip, using only the modes that are still ahead of it.
//!
//! A [`Gauge`] is one way to measure the skeleton: a set of letters, each with a weight. Where it has vehicles, the
//! bound is the exact static distance, read lazily from a customisable contraction hierarchy (CH-Potentials: Strasser
//! and Zeitz), with a metric for each part of the day. On foot and by bicycle, landmarks do nearly as well for less
//! (SDALT: Kirchler, Liberti and Wolfler Calvo). Each of these is built when the first query needs it, and is then
//! shared by all threads and all languages.

mod dissection;
mod gauge;
mod goals;
mod guide;
mod hierarchy;
mod landmarks;
mod metric;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::skeleton::Skeleton;
use crate::base::LetterSet;
use crate::network::Graph;
use gauge::Gauge;
pub use gauge::{Horizon, Rates};
pub use goals::Goals;
pub use guide::{Guide, GuideScratch};
use hierarchy::Hierarchy;

/// The distance to what cannot be reached. Two of them still add up within a `u32`.
pub const UNREACHABLE: u32 = u32::MAX / 4;

pub struct Bounds {
    pub skeleton: Skeleton,
    /// Without the hops between stops, and with them.
    hierarchies: [OnceLock<Hierarchy>; 2],
    gauges: Mutex<FxHashMap<Rates, Arc<Gauge>>>,
}

impl Bounds {
    pub fn new(graph: &Graph) -> Bounds {
        Bounds { skeleton: Skeleton::new(graph), hierarchies: Default::default(), gauges: Mutex::default() }
    }

    /// Builds what these goals and the jumps of these letters need, the slowest parts first.
    pub fn warm_up(&self, graph: &Graph, goals: &[&Goals], uses_horizons: bool, jumps: LetterSet) {
        let mut gauges: Vec<&Gauge> = Vec::new();
        for goal in goals.iter().flat_map(|goals| &goals.goals) {
            gauges.extend(gauges.iter().all(|known| known.rates != goal.gauge.rates).then_some(&*goal.gauge));
        }
        let (driven, afoot): (Vec<&Gauge>, Vec<&Gauge>) = gauges.into_iter().partition(|gauge| gauge.has_vehicles());
        // None of these jobs starts another, so a thread that waits for a part cannot be the one that is building it.
        rayon::scope_fifo(|scope| {
            for gauge in &driven {
                scope.spawn_fifo(move |_| match uses_horizons && gauge.has_streets() {
                    true => _ = gauge.fixed_weights(self, graph),
                    false => _ = gauge.metric(self, graph, Horizon::ALWAYS),
                });
            }
            afoot.iter().for_each(|gauge| scope.spawn_fifo(|_| _ = gauge.landmarks(self, graph)));
            jumps.into_iter().for_each(|letter| scope.spawn_fifo(move |_| _ = self.skeleton.jumps(graph, letter)));
        });
    }

    fn gauge(&self, rates: Rates) -> Arc<Gauge> {
        let mut gauges = self.gauges.lock().unwrap_or_else(PoisonError::into_inner);
        gauges.entry(rates).or_insert_with(|| Arc::new(Gauge::new(rates))).clone()
    }

    fn hierarchy(&self, graph: &Graph, with_rides: bool) -> &Hierarchy {
        self.hierarchies[usize::from(with_rides)].get_or_init(|| Hierarchy::new(&self.skeleton, graph, with_rides))
    }
}
