//! From ways to links, which end where ways meet, at barriers, and at the extract's edge.

use rustc_hash::FxHashMap;

use super::extract::{Extract, OsmWay};
use super::tags::Passage;
use crate::base::{Duration, Id};
use crate::network::{Classes, Junction, JunctionId, Link, Point, Space, Streets};

const SECONDS_PER_METRE_AT_1_KMH: f64 = 3.6;

#[derive(Clone, Copy)]
struct WayNode {
    id: i64,
    at: Point,
}

struct Builder {
    streets: Streets,
    junctions: FxHashMap<i64, JunctionId>,
    barriers: FxHashMap<i64, Passage>,
}

pub fn driving_time(metres: f64, kilometres_an_hour: f64) -> Duration {
    Duration::from_fractional_seconds(metres * SECONDS_PER_METRE_AT_1_KMH / kilometres_an_hour)
}

/// The links come in order of their ways' ids.
pub fn build(extract: &Extract) -> Streets {
    let mut visits: FxHashMap<i64, u32> = FxHashMap::default();
    for node in extract.ways.iter().flat_map(|way| &way.nodes) {
        *visits.entry(*node).or_default() += 1;
    }
    let mut builder = Builder {
        streets: Streets { space: Space::Globe, ..Streets::default() },
        junctions: FxHashMap::default(),
        barriers: extract.barriers.clone(),
    };
    let mut course: Vec<WayNode> = Vec::new();
    for way in &extract.ways {
        for &id in &way.nodes {
            let node = extract.point(id).map(|at| WayNode { id, at });
            course.extend(node);
            if node.is_none() || visits[&id] > 1 || builder.barriers.contains_key(&id) {
                builder.add_stretch(way, &course);
                course.clear();
                course.extend(node);
            }
        }
        builder.add_stretch(way, &course);
        course.clear();
    }
    builder.streets
}

impl Builder {
    fn add_stretch(&mut self, way: &OsmWay, course: &[WayNode]) {
        if let [first, .., last] = course {
            let ends = [self.end(way, *first, 0), self.end(way, *last, 1)];
            self.streets.links.push(link(way, ends, &course.iter().map(|node| node.at).collect::<Vec<_>>()));
        }
    }

    /// A way meets a barrier through a link of no length, which admits only those whom the barrier does.
    fn end(&mut self, way: &OsmWay, WayNode { id, at }: WayNode, side: usize) -> JunctionId {
        let mut new_junction = || {
            self.streets.junctions.push(Junction { id: Id::Number(id), at });
            JunctionId::new(self.streets.junctions.len() - 1)
        };
        let shared = *self.junctions.entry(id).or_insert_with(&mut new_junction);
        let Some(passage) = self.barriers.get(&id) else { return shared };
        let own = new_junction();
        let mut gate =
            Link { has_kerb: false, ..link(way, if side == 0 { [shared, own] } else { [own, shared] }, &[at; 2]) };
        for (access, most) in gate.access.iter_mut().zip(passage) {
            *access = access.map(|access| access.min(*most));
        }
        self.streets.links.push(gate);
        own
    }
}

fn link(way: &OsmWay, ends: [JunctionId; 2], course: &[Point]) -> Link {
    let metres = Space::Globe.length(course);
    Link {
        id: Id::Number(way.id),
        name: way.name.clone(),
        ends,
        bends: course[1..course.len() - 1].to_vec(),
        bearings: None,
        metres,
        access: way.rules.access,
        free_flow: way.rules.speed.map(|speed| driving_time(metres, speed)),
        classes: Classes::ALL,
        has_kerb: way.rules.has_kerb,
    }
}

/// The links of a way.
pub fn links_of(streets: &Streets, way: i64) -> std::ops::Range<usize> {
    let before = |id: i64| streets.links.partition_point(|link| link.id < Id::Number(id));
    before(way)..before(way.saturating_add(1))
}
