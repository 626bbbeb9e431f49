//! All that is precomputed for one graph. Each part is built when it is first needed, and then shared by all threads
//! and all languages.

use std::sync::OnceLock;

use super::bounds::Bounds;
use super::stops::Stops;
use super::walk::{Footways, Quickest, Rings, Tables};
use crate::base::{Letter, Rows};
use crate::network::{Graph, RoadId};

pub struct Preprocessing {
    pub bounds: Bounds,
    stops: OnceLock<Stops>,
    /// For walking, and for cycling.
    footways: [OnceLock<Footways>; 2],
    quickest: [OnceLock<Quickest>; 2],
    quickest_rings: OnceLock<Rings>,
    arriving: OnceLock<Rows<RoadId>>,
}

impl Preprocessing {
    pub fn new(graph: &Graph) -> Preprocessing {
        Preprocessing {
            bounds: Bounds::new(graph),
            stops: OnceLock::new(),
            footways: Default::default(),
            quickest: Default::default(),
            quickest_rings: OnceLock::new(),
            arriving: OnceLock::new(),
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

    /// By junction: the roads that end there.
    pub fn arriving(&self, graph: &Graph) -> &Rows<RoadId> {
        let streets = &graph.streets;
        let by_head = streets.roads().map(|road| (streets.head(road).index(), road));
        self.arriving.get_or_init(|| Rows::group(streets.junctions.len(), by_head))
    }
}
