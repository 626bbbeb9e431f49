//! All that is precomputed for one graph. Each part is built when it is first needed, and then shared by all threads
//! and all languages.

use std::sync::{Arc, Mutex, PoisonError};

use super::road_table::RoadTable;
use crate::base::{Duration, Letter, Shared};
use crate::network::Graph;
use crate::search::bounds::{Bounds, GaugeCache};
use crate::search::costs::FootPrices;
use crate::search::labels::Lead;
use crate::search::overlay::Stops;
use crate::search::walk::{Rings, Tables};

pub struct Preprocessing {
    pub bounds: Bounds,
    pub gauges: GaugeCache,
    stops: Shared<Stops>,
    /// For walking, and for cycling.
    afoot: [Shared<Tables>; 2],
    quickest_rings: Shared<Rings>,
    bounded_rings: Mutex<Vec<BoundedRings>>,
    roads: Shared<RoadTable>,
    gate_walks: Shared<Vec<Duration>>,
}

struct BoundedRings {
    prices: FootPrices,
    lead: Lead,
    rings: Arc<Rings>,
}

impl Preprocessing {
    pub fn new(graph: &Graph) -> Preprocessing {
        Preprocessing {
            bounds: Bounds::new(graph),
            gauges: GaugeCache::default(),
            stops: Shared::default(),
            afoot: Default::default(),
            quickest_rings: Shared::default(),
            bounded_rings: Mutex::default(),
            roads: Shared::default(),
            gate_walks: Shared::default(),
        }
    }

    pub fn stops(&self, graph: &Graph) -> &Stops {
        self.stops.get_or_init(|| Stops::new(graph, &self.bounds.skeleton))
    }

    /// `letter` is `w` or `i`.
    pub fn afoot(&self, graph: &Graph, letter: Letter) -> &Tables {
        self.afoot[usize::from(letter == Letter::BICYCLE)].get_or_init(|| Tables::new(graph, &self.bounds, letter))
    }

    pub fn quickest_rings(&self, graph: &Graph) -> &Rings {
        self.quickest_rings.get_or_init(|| Rings::new(self.stops(graph).len()))
    }

    /// Those of the stretches that no other beats under a lead.
    pub fn bounded_rings(&self, graph: &Graph, prices: FootPrices, lead: Lead) -> Arc<Rings> {
        let mut known = self.bounded_rings.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(same) = known.iter().find(|known| known.prices == prices && known.lead == lead) {
            return same.rings.clone();
        }
        let rings = Arc::new(Rings::new(self.stops(graph).len()));
        known.push(BoundedRings { prices, lead, rings: rings.clone() });
        rings
    }

    /// By junction: a time within which one can walk from it to every gate of the roads that leave it. `FOREVER` where
    /// none is known.
    pub fn gate_walks(&self, graph: &Graph) -> &[Duration] {
        self.gate_walks.get_or_init(|| {
            let skeleton = &self.bounds.skeleton;
            let streets = &graph.streets;
            let hops = self.afoot(graph, Letter::WALK).footways.hops(skeleton);
            let mut longest = vec![Duration::ZERO; streets.junctions.len()];
            for road in streets.roads() {
                let tail = skeleton.junction(streets.tail(road));
                for gate in skeleton.gates[road.index()].iter().filter(|gate| **gate != tail) {
                    let hop = hops[tail.index()].iter().find(|hop| hop.to == *gate);
                    let time = hop.map_or(Duration::FOREVER, |hop| Duration::from_ticks(hop.weight));
                    longest[tail.index()] = longest[tail.index()].max(time);
                }
            }
            longest
        })
    }

    pub fn roads(&self, graph: &Graph) -> &RoadTable {
        self.roads.get_or_init(|| RoadTable::new(graph, &self.bounds.skeleton, self.bounds.hierarchy(graph, false)))
    }
}
