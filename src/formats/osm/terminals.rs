//! The ways to a ferry's landing. They are often tagged for customers, which its passengers are.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::base::{Rows, UnionFind};
use crate::network::{Access, JunctionId, Layer, RoadId, Streets};

/// Public ways that hang together for less than this are a pier or a forecourt, and not yet the streets.
const STREETS_METRES: f64 = 300.0;

#[derive(Clone, Copy)]
enum Flow {
    Ashore,
    Aboard,
}

struct Shore<'a> {
    streets: &'a Streets,
    layer: Layer,
    /// By junction: the roads that leave it over land, whoever may use them.
    leaving: &'a Rows<RoadId>,
    /// By junction.
    is_on_streets: Vec<bool>,
}

/// Opens to all one way from each public ferry to the streets, and one back.
pub fn open_approaches(streets: &mut Streets) {
    let crossings: Vec<RoadId> = streets.roads().filter(|road| streets.link(*road).is_ferry).collect();
    if crossings.is_empty() {
        return;
    }
    let on_land = streets.roads().filter(|road| !streets.link(*road).is_ferry);
    let leaving = Rows::group(streets.junctions.len(), on_land.map(|road| (streets.tail(road).index(), road)));
    for layer in Layer::ALL {
        let shore = Shore { streets, layer, leaving: &leaving, is_on_streets: junctions_on_streets(streets, layer) };
        let public = crossings.iter().filter(|road| streets.access(**road, layer) == Access::Yes);
        let landings =
            public.flat_map(|road| [(streets.head(*road), Flow::Ashore), (streets.tail(*road), Flow::Aboard)]);
        let approaches: Vec<RoadId> = landings.flat_map(|(landing, flow)| shore.approach(landing, flow)).collect();
        for road in approaches {
            streets.links[road.link().index()].access[layer as usize][road.direction()] = Access::Yes;
        }
    }
}

fn junctions_on_streets(streets: &Streets, layer: Layer) -> Vec<bool> {
    let public =
        streets.links.iter().filter(|link| !link.is_ferry && link.access[layer as usize].contains(&Access::Yes));
    let mut parts = UnionFind::new(streets.junctions.len());
    for link in public.clone() {
        parts.join(link.ends[0].index(), link.ends[1].index());
    }
    let mut metres = vec![0.0; streets.junctions.len()];
    for link in public {
        metres[parts.find(link.ends[0].index())] += link.metres;
    }
    (0..metres.len()).map(|junction| metres[parts.find(junction)] >= STREETS_METRES).collect()
}

impl Shore<'_> {
    /// The fewest roads between a landing and the streets, each in the direction in which it is travelled.
    fn approach(&self, landing: JunctionId, flow: Flow) -> Vec<RoadId> {
        let travelled = |inland: RoadId| match flow {
            Flow::Ashore => inland,
            Flow::Aboard => inland.reversed(),
        };
        let mut reached_by: FxHashMap<JunctionId, Option<RoadId>> = FxHashMap::from_iter([(landing, None)]);
        let mut queue = VecDeque::from([landing]);
        while let Some(junction) = queue.pop_front() {
            if self.is_on_streets[junction.index()] {
                let back = std::iter::successors(reached_by[&junction], |road| reached_by[&self.streets.tail(*road)]);
                return back.map(travelled).collect();
            }
            for &road in &self.leaving[junction.index()] {
                if self.streets.access(travelled(road), self.layer) != Access::No
                    && let Entry::Vacant(next) = reached_by.entry(self.streets.head(road))
                {
                    queue.push_back(*next.key());
                    next.insert(Some(road));
                }
            }
        }
        Vec::new()
    }
}
