//! `loads.csv`: how many trips use each link and each hop between stops, with its course.

use std::collections::BTreeMap;

use crate::base::{Id, Letter};
use crate::formats::itinerary::decimals;
use crate::formats::output::Put;
use crate::network::{CallId, EdgeKind, Graph, Point};
use crate::planner::Outcome;

/// The counts come first, so that shards can be added up without reading the rest.
pub const HEADER: &str = "walk,bicycle,car,transit,kind,id,wkt\n";
pub const COUNTS: usize = 4;

/// By link, then by call.
pub struct Loads(Vec<[u32; COUNTS]>);

impl Loads {
    pub fn new(graph: &Graph) -> Loads {
        Loads(vec![[0; COUNTS]; graph.streets.links.len() + graph.timetable.calls().count()])
    }

    /// A car counts once, however many are in it.
    pub fn count(&mut self, graph: &Graph, outcome: &Outcome) {
        for leg in outcome
            .plan
            .iter()
            .flat_map(|journey| &journey.legs)
            .filter(|leg| !(outcome.is_passenger && leg.mode == Letter::CAR))
        {
            let mut last = None;
            for edge in leg.stages.iter().map(|stage| &stage.step.edge) {
                let cell = match edge.kind {
                    EdgeKind::Foot { part, .. } => {
                        (part.road.link().index(), usize::from(edge.letter == Letter::BICYCLE))
                    }
                    EdgeKind::Drive { part, .. } => (part.road.link().index(), 2),
                    EdgeKind::Ride { call, .. } => (graph.streets.links.len() + call.index(), 3),
                    _ => continue,
                };
                self.0[cell.0][cell.1] += u32::from(last.replace(cell) != Some(cell));
            }
        }
    }

    pub fn add(&mut self, other: &Loads) {
        self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()).for_each(|(ours, theirs)| *ours += theirs);
    }

    pub fn render(&self, graph: &Graph) -> Vec<u8> {
        let (mut out, streets, timetable) = (HEADER.as_bytes().to_vec(), &graph.streets, &graph.timetable);
        let mut row = |counts: [u32; COUNTS], kind: &str, id: &Id, course: &[Point]| {
            counts.iter().for_each(|count| _ = out.integer(*count).comma());
            out.text(kind).comma().id(id).text(",\"LINESTRING(");
            for (index, point) in course.iter().enumerate() {
                let decimals = decimals(streets.space);
                out.text(if index == 0 { "" } else { "," })
                    .decimal(point.x, decimals)
                    .text(" ")
                    .decimal(point.y, decimals);
            }
            out.text(")\"\n");
        };
        for (road, counts) in streets.roads().step_by(2).zip(&self.0) {
            row(*counts, "street", &streets.link(road).id, &streets.course(road));
        }
        // The patterns of a route share most of their hops.
        let mut hops: BTreeMap<_, (CallId, u32)> = BTreeMap::new();
        for (id, call) in timetable.calls().filter(|(_, call)| call.has_next) {
            let key = (call.stop, timetable.call(id.next()).stop, &timetable.line(id).route);
            hops.entry(key).or_insert((id, 0)).1 += self.0[streets.links.len() + id.index()][3];
        }
        for ((.., route), (call, riders)) in hops {
            row([0, 0, 0, riders], timetable.call(call).letter.noun(), route, &timetable.course(call, &graph.places));
        }
        out
    }
}
