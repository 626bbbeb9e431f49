//! How near the stops and the other zones lie to a zone's short cuts. The shared footpaths know nothing of those, so a
//! trip that could gain by one is left unknown.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::base::{Duration, Letter, LetterSet};
use crate::network::{Edge, NodeId};
use crate::search::cch::Direction;
use crate::search::costs::{Cost, Prices};
use crate::search::matrix::explore::Explorer;
use crate::search::matrix::streets::{State, Streets, is_street};
use crate::search::matrix::stretch::{Stretch, Weight};
use crate::search::matrix::zone::Site;
use crate::search::overlay::{StopId, Stops};
use crate::search::stages::StageId;

/// What lies within the limit on walking, with the least that the walk costs.
#[derive(Default)]
pub struct Nearby {
    /// The nearest first.
    pub stops: Vec<(StopId, Cost)>,
    pub zones: FxHashMap<u32, Cost>,
}

/// Of all of one zone's short cuts.
pub struct Surroundings {
    pub zone: usize,
    /// Whether one lies before the first ride, where that is not just a walk.
    pub is_by_vehicle: bool,
    /// Whether one lies on a walk, and what is near those.
    pub is_on_foot: bool,
    pub before: Nearby,
    pub after: Nearby,
}

/// Footpaths stand for the stages that are on foot, and the general search takes the `general` ones.
pub fn short_cuts<'a>(
    streets: &Streets<'a>,
    sites: &[Site<'a>],
    stops: &Stops,
    prices: &Prices,
    is_on_foot: impl Fn(StageId) -> bool + Sync,
    general: &[StageId],
) -> Vec<Surroundings> {
    let mut zones_at = FxHashMap::<NodeId, Vec<u32>>::default();
    for (site, zone) in sites.iter().zip(0..) {
        let nodes =
            site.edges.iter().flat_map(|own| [own.from, own.edge.to]).chain([site.zone.node, site.zone.arrival]);
        for node in nodes.filter(|node| streets.is_shared(*node)) {
            let zones = zones_at.entry(node).or_default();
            zones.extend((zones.last() != Some(&zone)).then_some(zone));
        }
    }
    let of_zone = |(zone, site): (usize, &Site<'a>)| {
        let starts = site.short_cuts(streets, false, |stretch| u128::new(stretch.cost, stretch.time));
        let mut starts: Vec<State> = starts.into_iter().map(|short_cut| short_cut.from).collect();
        starts.dedup();
        let on_foot: Vec<NodeId> =
            starts.iter().filter(|(_, stage)| is_on_foot(*stage)).map(|(node, _)| *node).collect();
        let [after, before] = Direction::BOTH.map(|direction| {
            let mut nearby = Nearby::default();
            walk(streets, site, &on_foot, direction, prices, |node, cost| {
                nearby.stops.extend(
                    streets
                        .is_shared(node)
                        .then(|| stops.at_node(streets.graph, node))
                        .flatten()
                        .map(|stop| (stop, cost)),
                );
                zones_at
                    .get(&node)
                    .into_iter()
                    .flatten()
                    .for_each(|zone| _ = nearby.zones.entry(*zone).or_insert(cost));
            });
            nearby
        });
        let (is_by_vehicle, is_on_foot) =
            (starts.iter().any(|(_, stage)| general.contains(stage)), !on_foot.is_empty());
        (!starts.is_empty()).then_some(Surroundings { zone, is_by_vehicle, is_on_foot, before, after })
    };
    sites.par_iter().enumerate().filter_map(of_zone).collect()
}

/// Tells `reach` of each node in turn. Each edge counts for its time or its length, whichever is less.
fn walk<'a>(
    streets: &Streets<'a>,
    site: &Site<'a>,
    starts: &[NodeId],
    direction: Direction,
    prices: &Prices,
    mut reach: impl FnMut(NodeId, Cost),
) {
    let view = site.query(streets).view;
    let mut explorer = Explorer::from(starts.iter().copied(), |stretch| stretch.time.ticks());
    while let Some((node, _, way)) = explorer.settle() {
        if way.time > prices.length_left(Letter::WALK, Duration::ZERO) {
            return;
        }
        reach(node, Cost::of(way.time, prices.rate_range(Letter::WALK).least));
        let mut follow = |next: NodeId, edge: &Edge| {
            if is_street(edge) && LetterSet::WALK.contains(edge.letter) && (!edge.private || view.is_open(edge)) {
                let time = way.time + view.graph.least_time(edge).min(view.graph.paced_length(edge));
                explorer.offer(next, Stretch { time, ..way });
            }
        };
        match direction {
            Direction::Forward => {
                streets.outgoing(node).iter().chain(site.leaving(node)).for_each(|edge| follow(edge.to, edge))
            }
            Direction::Backward => {
                streets.incoming(node).iter().for_each(|edge| follow(edge.from, view.edge(edge.edge)))
            }
        }
    }
}
