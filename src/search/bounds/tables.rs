//! What all bounds on one graph share, whatever they measure.

use super::interval::Intervals;
use crate::base::{Duration, Lazy, Letter};
use crate::network::{Graph, RoadId};
use crate::search::cch::Hierarchy;
use crate::search::overlay::{Overlay, Shortcuts};

pub struct Bounds {
    pub overlay: Overlay,
    pub intervals: Intervals,
    /// Without the hops between stops, and with them.
    hierarchies: [Lazy<Hierarchy>; 2],
    /// For walking, and for cycling.
    shortcuts: [Lazy<Shortcuts>; 2],
    exit_walks: Lazy<Vec<Duration>>,
}

impl Bounds {
    pub fn new(graph: &Graph) -> Bounds {
        Bounds {
            overlay: Overlay::new(graph),
            intervals: Intervals::new(),
            hierarchies: Default::default(),
            shortcuts: Default::default(),
            exit_walks: Lazy::default(),
        }
    }

    /// For a graph whose roads have new times.
    pub fn forget_intervals(&mut self) {
        self.intervals = Intervals::new();
    }

    pub fn hierarchy(&self, graph: &Graph, with_rides: bool) -> &Hierarchy {
        self.hierarchies[usize::from(with_rides)].get_or_init(|| Hierarchy::new(&self.overlay, graph, with_rides))
    }

    /// `letter` is `w` or `i`.
    #[inline]
    pub fn shortcuts(&self, graph: &Graph, letter: Letter) -> &Shortcuts {
        self.shortcuts[usize::from(letter == Letter::BICYCLE)]
            .get_or_init(|| Shortcuts::new(&self.overlay, graph, letter))
    }

    /// By road: a time within which its end and each of its parking exits can be walked to from its start. `FOREVER`
    /// where none is known.
    pub fn exit_walks(&self, graph: &Graph) -> &[Duration] {
        self.exit_walks.get_or_init(|| {
            let shortcuts = self.shortcuts(graph, Letter::WALK);
            let longest = |road: RoadId| {
                let start = self.overlay.junction(graph.streets.tail(road));
                let head = self.overlay.roads[road.index()].head;
                let ends =
                    self.overlay.parking_exits[road.index()].iter().copied().chain([head]).filter(|end| *end != start);
                ends.map(|end| shortcuts.time_between(start, end)).max().unwrap_or_default()
            };
            graph.streets.roads().map(longest).collect()
        })
    }
}
