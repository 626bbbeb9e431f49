//! `loads.csv`: how many trips use each link and each hop between stops, with its course.

use std::collections::BTreeMap;

use super::itinerary::decimals;
use crate::base::{Id, Letter};
use crate::formats::error::Error;
use crate::formats::output::Put;
use crate::network::{CallId, EdgeKind, Graph, PlaceId, Point, Space};
use crate::planner::Outcome;

/// The counts come first, so that shards can be added up without reading the rest.
const HEADER: &str = "walk,bicycle,car,transit,kind,id,wkt\n";
const WALK: usize = 0;
const BICYCLE: usize = 1;
const CAR: usize = 2;
const TRANSIT: usize = 3;

type ByMode = [u32; 4];

/// By link, then by call.
#[derive(Default)]
pub struct Loads(Vec<ByMode>);

/// A hop of a route. Its patterns share most of theirs.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RouteHop<'a> {
    from: PlaceId,
    to: PlaceId,
    route: &'a Id,
}

struct HopLoad {
    /// That of the first pattern to make it.
    call: CallId,
    riders: u32,
}

impl Loads {
    pub fn new(graph: &Graph) -> Loads {
        Loads(vec![ByMode::default(); graph.streets.links.len() + graph.timetable.calls().count()])
    }

    pub fn count(&mut self, graph: &Graph, outcome: &Outcome) {
        let Ok(journey) = &outcome.plan else { return };
        for leg in &journey.legs {
            // A car counts once, however many are in it.
            if outcome.is_passenger && leg.mode == Letter::CAR {
                continue;
            }
            let mut last = None;
            for edge in leg.steps.iter().map(|priced| &priced.step.edge) {
                let (row, mode) = match edge.kind {
                    EdgeKind::Foot { part, .. } if edge.letter == Letter::BICYCLE => {
                        (graph.streets.walked(part.road.link()).index(), BICYCLE)
                    }
                    EdgeKind::Foot { part, .. } => (graph.streets.walked(part.road.link()).index(), WALK),
                    EdgeKind::Drive { part, .. } => {
                        let mode = match leg.mode {
                            Letter::WALK => WALK,
                            Letter::BICYCLE => BICYCLE,
                            _ => CAR,
                        };
                        (graph.streets.original(part.road).link().index(), mode)
                    }
                    EdgeKind::Ride { call, .. } => (graph.streets.links.len() + call.index(), TRANSIT),
                    _ => continue,
                };
                // Locations split a link into several edges.
                if last != Some((row, mode)) {
                    self.0[row][mode] += 1;
                }
                last = Some((row, mode));
            }
        }
    }

    pub fn add(&mut self, other: &Loads) {
        for (ours, theirs) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            *ours += theirs;
        }
    }

    /// Gives `sink` the file piece by piece, since that of a large map is large.
    pub fn render(&self, graph: &Graph, mut sink: impl FnMut(&[u8]) -> Result<(), Error>) -> Result<(), Error> {
        let Graph { streets, timetable, .. } = graph;
        sink(HEADER.as_bytes())?;
        let mut out = Vec::new();
        let mut write_row = |counts: ByMode, kind: &str, id: &Id, course: &[Point]| {
            out.clear();
            write_counts(counts, &mut out);
            out.text(kind).comma().id(id).comma();
            write_line_string(course, streets.space, &mut out);
            sink(out.text("\n"))
        };
        for (road, counts) in streets.roads().step_by(2).zip(&self.0[..streets.own_links().len()]) {
            write_row(*counts, "street", &streets.link(road).id, &streets.course(road))?;
        }
        let mut hops = BTreeMap::new();
        for (id, call) in timetable.calls().filter(|(id, call)| call.has_next && !timetable.continues_at(id.next())) {
            let hop = RouteHop { from: call.stop, to: timetable.call(id.next()).stop, route: timetable.route(id).id };
            let load = hops.entry(hop).or_insert(HopLoad { call: id, riders: 0 });
            load.riders += self.0[streets.links.len() + id.index()][TRANSIT];
        }
        for (hop, HopLoad { call, riders }) in hops {
            let kind = timetable.call(call).letter.noun();
            write_row([0, 0, 0, riders], kind, hop.route, &timetable.course(call, &graph.places))?;
        }
        Ok(())
    }
}

fn write_counts(counts: ByMode, out: &mut Vec<u8>) {
    for count in counts {
        out.integer(count).comma();
    }
}

fn write_line_string(course: &[Point], space: Space, out: &mut Vec<u8>) {
    out.text("\"LINESTRING(");
    for (index, point) in course.iter().enumerate() {
        if index > 0 {
            out.comma();
        }
        out.decimal(point.x, decimals(space)).text(" ").decimal(point.y, decimals(space));
    }
    out.text(")\"");
}

/// A file that was written, as far as it must be understood to add another to it.
pub struct LoadsFile(Vec<WrittenRow>);

struct WrittenRow {
    /// `None` for the header.
    counts: Option<ByMode>,
    remainder: String,
}

impl LoadsFile {
    pub fn parse(text: &str) -> LoadsFile {
        // A quoted id may have a line break in it.
        let mut is_quoted = false;
        let ends_row = |character| {
            is_quoted ^= character == '"';
            character == '\n' && !is_quoted
        };
        let row = |text: &str| {
            WrittenRow::parse(text).unwrap_or_else(|| WrittenRow { counts: None, remainder: text.to_owned() })
        };
        LoadsFile(text.split_inclusive(ends_row).map(row).collect())
    }

    /// Whether the two differ in their counts alone.
    pub fn has_same_rows(&self, other: &LoadsFile) -> bool {
        self.0.iter().map(|row| &row.remainder).eq(other.0.iter().map(|row| &row.remainder))
    }

    pub fn add(&mut self, other: &LoadsFile) {
        for (ours, theirs) in self.0.iter_mut().zip(&other.0) {
            if let (Some(ours), Some(theirs)) = (&mut ours.counts, theirs.counts) {
                *ours = std::array::from_fn(|mode| ours[mode].saturating_add(theirs[mode]));
            }
        }
    }

    pub fn render(&self) -> Vec<u8> {
        let mut out = Vec::new();
        for row in &self.0 {
            if let Some(counts) = row.counts {
                write_counts(counts, &mut out);
            }
            out.text(&row.remainder);
        }
        out
    }
}

impl WrittenRow {
    fn parse(mut text: &str) -> Option<WrittenRow> {
        let mut counts = ByMode::default();
        for count in &mut counts {
            let (cell, after) = text.split_once(',')?;
            *count = cell.parse().ok()?;
            text = after;
        }
        Some(WrittenRow { counts: Some(counts), remainder: text.to_owned() })
    }
}
