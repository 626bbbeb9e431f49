//! The roads as the search reads them: small, and numbered so that those of one junction, and of junctions near each
//! other, share cache lines. A drive is mostly waiting for memory.

use crate::base::{Duration, Lazy, Rows, Time, Window, index_type, prefetch};
use crate::network::{Access, Classes, Edge, EdgeId, Graph, JunctionId, Layer, RoadId, Traffic, TurnClass};
use crate::search::cch::Hierarchy;
use crate::search::overlay::{Overlay, VertexId};
use crate::search::query::Query;

index_type!(
    /// A road's place in the table.
    RoadIndex
);

const TURN_BITS: u32 = 3;
const MAX_EXITS: usize = (u32::BITS / TURN_BITS) as usize;

#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Road {
    pub id: RoadId,
    pub head: VertexId,
    pub metres: f64,
    /// The first road that leaves its head.
    pub first_exit: RoadIndex,
    /// For each road that leaves its head: 0, or one more than the class of the turn into it.
    turns: u32,
    first_edge: EdgeId,
    pub classes: Classes,
    exits: Exits,
    pub has_lots: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Exits {
    None,
    Plain,
    Ruled,
}

pub struct PlainTurn {
    pub onto: RoadIndex,
    pub class: TurnClass,
    pub edge: EdgeId,
}

pub struct RoadTable {
    roads: Vec<Road>,
    /// By road, for those that are open to cars.
    indices: Vec<RoadIndex>,
    /// By junction: the first road that leaves it, and one past the last.
    leaving: Vec<[RoadIndex; 2]>,
    /// By junction: the roads that end there.
    pub arriving: Rows<RoadId>,
    /// By period, then by index. `FOREVER` where a road's time is not steady.
    times: Vec<Lazy<Box<[Duration]>>>,
}

/// The roads' times for those who enter within one period.
#[derive(Clone, Copy)]
pub struct Times<'a> {
    times: &'a [Duration],
    end: Time,
}

impl Times<'_> {
    /// When a plain road is left: by its steady time where that tells, and else as the graph says.
    #[inline(always)]
    pub fn exit(self, index: RoadIndex, road: &Road, entry: Time, query: &Query<'_>) -> Time {
        match self.times.get(index.index()).map(|time| entry + *time) {
            Some(exit) if exit < self.end && road.classes.contains(query.driver.class) => exit,
            _ => query.view.graph.arrival(&Edge::plain_drive(road.id), entry, query.driver),
        }
    }
}

impl Road {
    /// Whether it has no toll, [`Road::turns`] gives all its turns, and none of them takes time or has a rule.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.exits != Exits::Ruled
    }

    #[inline]
    pub fn has_turns(&self) -> bool {
        self.exits != Exits::None
    }

    /// Of a plain road, into one that leaves its head. `None` where there is no such turn.
    #[inline]
    pub fn turn_onto(&self, exit: RoadIndex) -> Option<TurnClass> {
        let code = self.turns >> ((exit.index() - self.first_exit.index()) as u32 * TURN_BITS) & ((1 << TURN_BITS) - 1);
        TurnClass::ALL.get((code as usize).wrapping_sub(1)).copied()
    }

    #[inline]
    pub fn turns(&self) -> impl Iterator<Item = PlainTurn> + use<> {
        let mut turns = self.turns;
        let first_exit = self.first_exit.index();
        let mut edge = self.first_edge.index();
        std::iter::from_fn(move || {
            let exit = (turns != 0).then(|| turns.trailing_zeros() / TURN_BITS)?;
            let code = turns >> (exit * TURN_BITS) & ((1 << TURN_BITS) - 1);
            turns ^= code << (exit * TURN_BITS);
            edge += 1;
            let class = TurnClass::ALL[(code as usize - 1) % TurnClass::ALL.len()];
            Some(PlainTurn { onto: RoadIndex::new(first_exit + exit as usize), class, edge: EdgeId::new(edge - 1) })
        })
    }
}

fn unknown_times(traffic: &Traffic) -> Vec<Lazy<Box<[Duration]>>> {
    (0..traffic.period_count()).map(|_| Lazy::default()).collect()
}

impl RoadTable {
    pub fn new(graph: &Graph, overlay: &Overlay, hierarchy: &Hierarchy) -> RoadTable {
        let streets = &graph.streets;
        let rank = |junction| hierarchy.rank(overlay.junction(junction)) as usize;
        let open: Vec<RoadId> =
            streets.roads().filter(|road| streets.access(*road, Layer::Street) != Access::No).collect();
        let leaving = Rows::group(hierarchy.parents.len(), open.iter().map(|road| (rank(streets.tail(*road)), *road)));
        let mut indices = vec![RoadIndex::default(); 2 * streets.links.len()];
        for (index, road) in leaving.items().iter().enumerate() {
            indices[road.index()] = RoadIndex::new(index);
        }
        let road = |&id: &RoadId| {
            let facts = &overlay.roads[id.index()];
            let exits = leaving.range(rank(streets.head(id)));
            let is_plain = facts.is_plain && exits.len() <= MAX_EXITS && graph.tolls.on(id).is_empty();
            // A road's edges lead on in the order of the roads' ids, as the exits of its head stand here.
            let code = |turn: &Edge| {
                let exit = indices[graph.road_at(turn.to)?.index()].index() - exits.start;
                Some((1 + turn.turn_class as u32) << (exit as u32 * TURN_BITS))
            };
            Road {
                id,
                head: facts.head,
                metres: streets.link(id).metres,
                first_exit: RoadIndex::new(exits.start),
                turns: if is_plain { graph.turns(id).iter().filter_map(code).sum() } else { 0 },
                first_edge: EdgeId::new(facts.first_edge as usize),
                classes: streets.link(id).classes,
                exits: match is_plain {
                    _ if facts.turns == 0 => Exits::None,
                    true => Exits::Plain,
                    false => Exits::Ruled,
                },
                has_lots: facts.has_lots,
            }
        };
        RoadTable {
            roads: leaving.items().iter().map(road).collect(),
            leaving: (0..streets.junctions.len())
                .map(|junction| leaving.range(rank(JunctionId::new(junction))))
                .map(|range| [range.start, range.end].map(RoadIndex::new))
                .collect(),
            arriving: Rows::group(
                streets.junctions.len(),
                open.iter().map(|road| (streets.head(*road).index(), *road)),
            ),
            times: unknown_times(&graph.traffic),
            indices,
        }
    }

    pub fn forget_times(&mut self, traffic: &Traffic) {
        self.times = unknown_times(traffic);
    }

    pub fn len(&self) -> usize {
        self.roads.len()
    }

    #[inline]
    pub fn road(&self, index: RoadIndex) -> &Road {
        &self.roads[index.index()]
    }

    #[inline]
    pub fn leaving(&self, junction: VertexId) -> impl Iterator<Item = RoadIndex> + use<> {
        let [first, end] = self.leaving[junction.index()];
        (first.index()..end.index()).map(RoadIndex::new)
    }

    /// Starts to load the roads that follow one, and their times.
    #[inline(always)]
    pub fn prefetch_exits(&self, road: &Road, times: Times<'_>) {
        let first = road.first_exit.index();
        for exit in [0, 2, 3] {
            prefetch(&self.roads, first + exit);
        }
        prefetch(times.times, first + 1);
    }

    #[inline]
    pub fn index(&self, road: RoadId) -> RoadIndex {
        self.indices[road.index()]
    }

    /// A road's least steady time within a window, if it has one throughout and no turn from it can take less.
    #[inline]
    pub fn least_time(&self, traffic: &Traffic, road: RoadIndex, window: Window) -> Option<Duration> {
        if !self.road(road).is_plain() && traffic.has_savings(self.road(road).id) {
            return None;
        }
        let mut least = Duration::FOREVER;
        let mut from = window.start;
        while from < window.end {
            let Times { times, end } = self.times(traffic, from);
            least = least.min(*times.get(road.index()).filter(|time| **time < Duration::FOREVER)?);
            from = end;
        }
        Some(least)
    }

    #[inline]
    pub fn times(&self, traffic: &Traffic, entry: Time) -> Times<'_> {
        let (period, end) = traffic.period(entry);
        let steady = |road: &Road| traffic.steady_time(road.id, period).unwrap_or(Duration::FOREVER);
        let times = self.times.get(period).map(|times| times.get_or_init(|| self.roads.iter().map(steady).collect()));
        Times { times: times.map_or(&[], |times| times), end }
    }
}
