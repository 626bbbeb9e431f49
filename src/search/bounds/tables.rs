//! What all bounds on one graph share, whatever they measure.

use super::horizon::Horizons;
use crate::base::{Duration, Letter, Shared};
use crate::network::{Graph, RoadId};
use crate::search::cch::Hierarchy;
use crate::search::overlay::{Jumps, Skeleton};

pub struct Bounds {
    pub skeleton: Skeleton,
    pub horizons: Horizons,
    /// Without the hops between stops, and with them.
    hierarchies: [Shared<Hierarchy>; 2],
    /// For walking, and for cycling.
    jumps: [Shared<Jumps>; 2],
    gate_walks: Shared<Vec<Duration>>,
}

impl Bounds {
    pub fn new(graph: &Graph) -> Bounds {
        Bounds {
            skeleton: Skeleton::new(graph),
            horizons: Horizons::new(),
            hierarchies: Default::default(),
            jumps: Default::default(),
            gate_walks: Shared::default(),
        }
    }

    pub fn hierarchy(&self, graph: &Graph, with_rides: bool) -> &Hierarchy {
        self.hierarchies[usize::from(with_rides)].get_or_init(|| Hierarchy::new(&self.skeleton, graph, with_rides))
    }

    /// `letter` is `w` or `i`.
    #[inline]
    pub fn jumps(&self, graph: &Graph, letter: Letter) -> &Jumps {
        self.jumps[usize::from(letter == Letter::BICYCLE)].get_or_init(|| Jumps::new(&self.skeleton, graph, letter))
    }

    /// By road: a time within which its end and each of its gates can be walked to from its start. `FOREVER` where none
    /// is known.
    pub fn gate_walks(&self, graph: &Graph) -> &[Duration] {
        self.gate_walks.get_or_init(|| {
            let jumps = self.jumps(graph, Letter::WALK);
            let longest = |road: RoadId| {
                let start = self.skeleton.junction(graph.streets.tail(road));
                let head = self.skeleton.roads[road.index()].head;
                let ends = self.skeleton.gates[road.index()].iter().copied().chain([head]).filter(|end| *end != start);
                ends.map(|end| jumps.time_between(start, end)).max().unwrap_or_default()
            };
            graph.streets.roads().map(longest).collect()
        })
    }
}
