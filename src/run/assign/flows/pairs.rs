//! The steps of an iteration, for pairs of zones.

use rayon::prelude::*;

use super::shift::{PathFlow, RoadCosts};
use crate::base::Id;
use crate::formats::Put;
use crate::network::{Congestion, EdgeId, Graph, Load, NodeId, RoadId, Slot};
use crate::planner::{DayRoutes, Endpoint, Household, Person, Planner};
use crate::run::assign::travellers::{Interrupted, Results, Travellers, Work};
use crate::scenario::Flows;
use crate::search::{Route, Tree};

/// Trips move among the known paths until the excess cost is this share of what it was, or for so many sweeps.
const EXCESS_LEFT: f64 = 0.05;
const MAX_SWEEPS: usize = 30;
/// A path is new only if it is cheaper by more than rounding could make it.
const LEAST_GAIN: f64 = 1e-14;

struct Pair {
    household: Household,
    /// `None` where an end is no zone.
    ends: Option<[NodeId; 2]>,
    trips: f64,
    /// Empty where there is none.
    paths: Vec<PathFlow>,
    /// The least cost, and a path that has it if none of the others does.
    cheapest: f64,
    offer: Option<PathFlow>,
}

pub struct PathFlows<'a> {
    congestion: &'a Congestion,
    /// Those of one origin stand together.
    pairs: Vec<Pair>,
    roads: RoadCosts,
    is_loaded: bool,
}

impl<'a> PathFlows<'a> {
    pub fn new(
        planner: &Planner,
        congestion: &'a Congestion,
        households: Vec<Household>,
        flows: Flows,
    ) -> PathFlows<'a> {
        let nodes = |end: &Endpoint| if let Endpoint::Location(id) = end { planner.nodes_of(id) } else { None };
        let pair = |(household, trips): (Household, f64)| {
            let trip = household.people.iter().flat_map(|person| &person.trips).next();
            let ends = trip.and_then(|trip| Some([nodes(&trip.from)?[0], nodes(&trip.to)?[1]]));
            Pair { household, ends, trips: trips * congestion.scale, paths: Vec::new(), cheapest: 0.0, offer: None }
        };
        let pairs = households.into_iter().zip(flows.trips).map(pair).collect();
        PathFlows { congestion, pairs, roads: RoadCosts::new(congestion, flows.charges), is_loaded: false }
    }

    fn load(&mut self) {
        self.roads.load(self.pairs.iter().flat_map(|pair| &pair.paths));
        self.is_loaded = true;
    }

    /// Gives how many trips changed their path.
    fn equalise(&mut self, work: &Work<'_>) -> Result<f64, Interrupted> {
        let mut shared: Vec<&mut Vec<PathFlow>> =
            self.pairs.iter_mut().map(|pair| &mut pair.paths).filter(|paths| paths.len() > 1).collect();
        let trips = |shared: &[&mut Vec<PathFlow>]| {
            Vec::from_iter(shared.iter().flat_map(|paths| paths.iter()).map(|path| path.trips))
        };
        let (before, mut first) = (trips(&shared), None);
        for _ in 0..MAX_SWEEPS {
            work.interrupt.check()?;
            let excess: f64 = shared.iter_mut().map(|paths| self.roads.equalise(paths)).sum();
            if excess <= EXCESS_LEFT * *first.get_or_insert(excess) {
                break;
            }
        }
        let moved = before.into_iter().zip(trips(&shared)).map(|(before, after)| (after - before).max(0.0)).sum();
        shared.into_iter().for_each(|paths| paths.retain(|path| path.trips > 0.0));
        Ok(moved)
    }
}

impl Pair {
    fn find_offer(&mut self, graph: &Graph, tree: &Tree, roads: &RoadCosts) {
        let Some((to, cheapest)) = self.ends.and_then(|[_, to]| Some((to, tree.cost(to)?))) else { return };
        let known = self.paths.iter().map(|path| roads.cost(path)).fold(f64::INFINITY, f64::min);
        self.cheapest = cheapest;
        self.offer = (cheapest < known * (1.0 - LEAST_GAIN)).then(|| {
            let edges = tree.path(to);
            let driven = edges.iter().filter_map(|edge| graph.edges.items()[edge.index()].part());
            PathFlow {
                trips: 0.0,
                roads: driven
                    .map(|part| part.road.index())
                    .filter(|road| *road < roads.costs.len())
                    .map(|road| road as u32)
                    .collect(),
                edges: edges.iter().map(|edge| edge.index() as u32).collect(),
            }
        });
    }

    /// Each path is a person's.
    fn into_day(self, graph: &Graph, roads: &RoadCosts, table: &mut Vec<u8>) -> (Household, DayRoutes) {
        let Pair { mut household, paths, .. } = self;
        let person = |number| Person { id: Id::Number(number), ..household.people[0].clone() };
        household.people = (1..=paths.len().max(1) as i64).map(person).collect();
        for (path, person) in paths.iter().zip(&household.people) {
            let streets = &graph.streets;
            let taken = path.roads.iter().map(|road| RoadId::new(*road as usize));
            let nodes =
                taken.clone().take(1).map(|road| streets.tail(road)).chain(taken.map(|road| streets.head(road)));
            let nodes: Vec<String> = nodes.map(|node| streets.junctions[node.index()].id.to_string()).collect();
            table
                .id(&household.id)
                .comma()
                .id(&person.id)
                .comma()
                .decimal(path.trips, 6)
                .comma()
                .decimal(roads.cost(path), 6);
            table.comma().cell(&nodes.join(" ")).text("\n");
        }
        let route = |path: &PathFlow| Route::along(path.edges.iter().map(|edge| EdgeId::new(*edge as usize)));
        (household, DayRoutes::one_each(paths.iter().map(route)))
    }
}

impl Travellers for PathFlows<'_> {
    /// By pair.
    type State = Vec<Vec<PathFlow>>;

    fn reroute(&mut self, work: &mut Work<'_>) -> Result<u64, Interrupted> {
        let is_first = !self.is_loaded;
        if is_first {
            self.measure(work)?;
        }
        let mut first_trips = 0.0;
        for pair in &mut self.pairs {
            let trips = if pair.paths.is_empty() { pair.trips } else { 0.0 };
            pair.paths.extend(pair.offer.take().map(|path| PathFlow { trips, ..path }));
            first_trips += if pair.paths.is_empty() { 0.0 } else { trips };
        }
        let moved = if is_first { first_trips } else { self.equalise(work)? };
        self.load();
        Ok(moved.round() as u64)
    }

    /// As the published problems have it, the excess is taken over the total cost.
    fn measure(&mut self, work: &mut Work<'_>) -> Result<f64, Interrupted> {
        let (graph, interrupt, roads) = (work.planner.graph(), work.interrupt, &self.roads);
        let origin = |pair: &Pair| pair.ends.map(|[from, _]| from);
        self.pairs.par_chunk_by_mut(|a, b| origin(a) == origin(b)).try_for_each_init(
            Tree::default,
            |tree, pairs| {
                if let Some(origin) = origin(&pairs[0]) {
                    tree.grow(graph, origin, &roads.costs);
                    pairs.iter_mut().for_each(|pair| pair.find_offer(graph, tree, roads));
                }
                interrupt.check()
            },
        )?;
        let total: f64 = roads.volumes.iter().zip(&roads.costs).map(|(volume, cost)| volume * cost).sum();
        let cheapest: f64 = self.pairs.iter().map(|pair| pair.trips * pair.cheapest).sum();
        Ok(if total > cheapest { 1.0 - cheapest / total } else { 0.0 })
    }

    fn state(&self) -> Self::State {
        self.pairs.iter().map(|pair| pair.paths.clone()).collect()
    }

    fn restore(&mut self, state: Self::State) {
        self.pairs.iter_mut().zip(state).for_each(|(pair, paths)| pair.paths = paths);
        self.load();
    }

    fn resume(&mut self, work: &mut Work<'_>) -> Result<(), Interrupted> {
        self.measure(work).map(drop)
    }

    /// Every link has its load, even one with no trips.
    fn into_results(self, planner: &Planner) -> Results {
        let (graph, roads) = (planner.graph(), &self.roads);
        let load = |road: RoadId| Load {
            slot: Slot { road, period: 0 },
            volume: roads.volumes[road.index()],
            seconds: roads.seconds(road.index()),
        };
        let mut paths = b"household,person,volume,generalised_cost,nodes\n".to_vec();
        Results {
            trips_without_path: self.pairs.iter().filter(|pair| pair.paths.is_empty()).map(|pair| pair.trips).sum(),
            loads: self.congestion.open_roads(graph).map(load).collect(),
            days: self.pairs.into_iter().map(|pair| pair.into_day(graph, roads, &mut paths)).collect(),
            paths,
            misplaced: 0.0,
        }
    }
}
