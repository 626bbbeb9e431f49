//! All that is precomputed for one graph. Each part is built when it is first needed, and then shared by all threads
//! and all languages.

use std::sync::{Arc, Mutex, PoisonError};

use super::road_table::RoadTable;
use crate::base::{Duration, Lazy, Letter, Rows};
use crate::network::{Graph, RoadId};
use crate::search::bounds::{Bounds, MetricCache};
use crate::search::cch::Hop;
use crate::search::costs::FootPrices;
use crate::search::labels::EarlinessCost;
use crate::search::overlay::Stops;
use crate::search::walk::{FootpathRings, Tables};

pub struct Preprocessing {
    pub bounds: Bounds,
    pub metrics: MetricCache,
    stops: Lazy<Stops>,
    /// For walking, and for cycling.
    walk_tables: [Lazy<Tables>; 2],
    quickest_rings: Lazy<FootpathRings>,
    bounded_rings: Mutex<Vec<BoundedRings>>,
    roads: Lazy<RoadTable>,
    exit_walks: Lazy<Vec<Duration>>,
}

struct BoundedRings {
    prices: FootPrices,
    earliness: EarlinessCost,
    rings: Arc<FootpathRings>,
}

impl Preprocessing {
    pub fn new(graph: &Graph) -> Preprocessing {
        Preprocessing {
            bounds: Bounds::new(graph),
            metrics: MetricCache::default(),
            stops: Lazy::default(),
            walk_tables: Default::default(),
            quickest_rings: Lazy::default(),
            bounded_rings: Mutex::default(),
            roads: Lazy::default(),
            exit_walks: Lazy::default(),
        }
    }

    /// Drops all that depends on the time of day. The rest holds for as long as the roads' least times do.
    pub fn forget_delays(&mut self, graph: &Graph) {
        self.bounds.forget_intervals();
        self.metrics.forget_intervals();
        if let Some(roads) = self.roads.get_mut() {
            roads.forget_times(&graph.traffic);
        }
    }

    pub fn stops(&self, graph: &Graph) -> &Stops {
        self.stops.get_or_init(|| Stops::new(graph, &self.bounds.overlay))
    }

    /// `letter` is `w` or `i`.
    pub fn walk_tables(&self, graph: &Graph, letter: Letter) -> &Tables {
        self.walk_tables[usize::from(letter == Letter::BICYCLE)]
            .get_or_init(|| Tables::new(graph, &self.bounds, letter))
    }

    pub fn quickest_rings(&self, graph: &Graph) -> &FootpathRings {
        self.quickest_rings.get_or_init(|| FootpathRings::new(self.stops(graph).len()))
    }

    /// Those of the footpaths that no other dominates under a cost of earliness.
    pub fn bounded_rings(&self, graph: &Graph, prices: FootPrices, earliness: EarlinessCost) -> Arc<FootpathRings> {
        let mut known = self.bounded_rings.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(same) = known.iter().find(|known| known.prices == prices && known.earliness == earliness) {
            return same.rings.clone();
        }
        let rings = Arc::new(FootpathRings::new(self.stops(graph).len()));
        known.push(BoundedRings { prices, earliness, rings: rings.clone() });
        rings
    }

    /// By junction: a time within which one can walk from it to every parking exit of the roads that leave it.
    /// `FOREVER` where none is known.
    pub fn exit_walks(&self, graph: &Graph) -> &[Duration] {
        self.exit_walks.get_or_init(|| {
            let overlay = &self.bounds.overlay;
            let streets = &graph.streets;
            let hops = self.walk_tables(graph, Letter::WALK).footways.hops(overlay);
            let exits = |road: RoadId| {
                overlay.parking_exits[road.index()].iter().map(move |exit| (streets.tail(road).index(), *exit))
            };
            let exits = Rows::group(streets.junctions.len(), streets.roads().flat_map(exits));
            let longest = |(junction, hops): (usize, Vec<Hop>)| {
                let others = exits[junction].iter().filter(|exit| exit.index() != junction);
                let hops = others.map(|exit| hops.iter().find(|hop| hop.to == *exit));
                hops.map(|hop| hop.map_or(Duration::FOREVER, |hop| Duration::from_ticks(hop.weight))).max()
            };
            (0..exits.len()).zip(hops).map(longest).map(Option::unwrap_or_default).collect()
        })
    }

    pub fn roads(&self, graph: &Graph) -> &RoadTable {
        self.roads.get_or_init(|| RoadTable::new(graph, &self.bounds.overlay, self.bounds.hierarchy(graph, false)))
    }
}
