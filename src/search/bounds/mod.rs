//! Lower bounds on what remains of a trip, using only the modes that are still ahead of it.
//!
//! A [`Gauge`] is one way to measure the skeleton: a set of letters, each with a weight. Where it has vehicles, the
//! bound is the exact static distance, read lazily from a customisable contraction hierarchy (CH-Potentials: Strasser
//! and Zeitz), with a metric for each part of the day. On foot and by bicycle, landmarks do nearly as well for less
//! (SDALT: Kirchler, Liberti and Wolfler Calvo). Each of these is built when the first query needs it, and is then
//! shared by all threads and all languages.

mod dissection;
mod distances;
mod gauge;
mod goals;
mod guide;
mod hierarchy;
mod hops;
mod horizon;
mod landmarks;
mod metric;
mod potential;
mod rates;
mod separator;

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::skeleton::Skeleton;
use crate::base::Shared;
use crate::network::Graph;
pub use distances::Distances;
pub use gauge::Gauge;
pub use goals::Goals;
pub use guide::{Guide, GuideScratch};
pub use hierarchy::Hierarchy;
pub use hops::Hop;
pub use horizon::Horizon;
use horizon::Horizons;
pub use metric::{Direction, Metric, Weights};
pub use potential::{Measure, Potential, PotentialScratch, as_cost};
pub use rates::Rates;

/// The distance to what cannot be reached. Two of them still add up within a `u32`.
pub const UNREACHABLE: u32 = u32::MAX / 4;

pub struct Bounds {
    pub skeleton: Skeleton,
    pub horizons: Horizons,
    /// Without the hops between stops, and with them.
    hierarchies: [Shared<Hierarchy>; 2],
    gauges: Mutex<FxHashMap<Rates, Arc<Gauge>>>,
}

impl Bounds {
    pub fn new(graph: &Graph) -> Bounds {
        Bounds {
            skeleton: Skeleton::new(graph),
            horizons: Horizons::new(),
            hierarchies: Default::default(),
            gauges: Mutex::default(),
        }
    }

    pub fn gauge(&self, rates: Rates) -> Arc<Gauge> {
        let mut gauges = self.gauges.lock().unwrap_or_else(PoisonError::into_inner);
        gauges.entry(rates).or_insert_with(|| Arc::new(Gauge::new(rates))).clone()
    }

    pub fn hierarchy(&self, graph: &Graph, with_rides: bool) -> &Hierarchy {
        self.hierarchies[usize::from(with_rides)].get_or_init(|| Hierarchy::new(&self.skeleton, graph, with_rides))
    }
}
