//! All that is precomputed for one graph. Each part is built when it is first needed, and then shared by all threads
//! and all languages.

use std::sync::OnceLock;

use super::bounds::Bounds;
use super::road_table::RoadTable;
use super::stops::Stops;
use super::walk::{Footways, Quickest, Rings, Tables};
use crate::base::{Duration, Letter};
use crate::network::Graph;

pub struct Preprocessing {
    pub bounds: Bounds,
    stops: OnceLock<Stops>,
    /// For walking, and for cycling.
    footways: [OnceLock<Footways>; 2],
    quickest: [OnceLock<Quickest>; 2],
    quickest_rings: OnceLock<Rings>,
    roads: OnceLock<RoadTable>,
    gate_walks: OnceLock<Vec<Duration>>,
}

impl Preprocessing {
    pub fn new(graph: &Graph) -> Preprocessing {
        Preprocessing {
            bounds: Bounds::new(graph),
            stops: OnceLock::new(),
            footways: Default::default(),
            quickest: Default::default(),
            quickest_rings: OnceLock::new(),
            roads: OnceLock::new(),
            gate_walks: OnceLock::new(),
        }
    }

    pub fn stops(&self, graph: &Graph) -> &Stops {
        self.stops.get_or_init(|| Stops::new(graph, &self.bounds.skeleton))
    }

    /// `letter` is `w` or `i`.
    pub fn footways(&self, graph: &Graph, letter: Letter) -> &Footways {
        self.footways[usize::from(letter == Letter::BICYCLE)].get_or_init(|| Footways::new(graph, letter))
    }

    pub fn tables(&self, graph: &Graph, letter: Letter) -> Tables<'_> {
        let (skeleton, footways) = (&self.bounds.skeleton, self.footways(graph, letter));
        let hierarchy = self.bounds.hierarchy(graph, false);
        let quickest = self.quickest[usize::from(letter == Letter::BICYCLE)]
            .get_or_init(|| Quickest::new(graph, skeleton, hierarchy, footways));
        Tables { skeleton, hierarchy, stops: self.stops(graph), footways, quickest }
    }

    pub fn quickest_rings(&self, graph: &Graph) -> &Rings {
        self.quickest_rings.get_or_init(|| Rings::new(self.stops(graph).len()))
    }

    /// By junction: a time within which one can walk from it to every gate of the roads that leave it. `FOREVER` where
    /// none is known.
    pub fn gate_walks(&self, graph: &Graph) -> &[Duration] {
        self.gate_walks.get_or_init(|| {
            let (skeleton, streets) = (&self.bounds.skeleton, &graph.streets);
            let hops = self.footways(graph, Letter::WALK).hops(skeleton);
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
