//! Legs with their courses: `routes.geojson` for GIS, and `tracks.jsonl`, the sample that the report shows.

use serde::Serialize;

use super::record::Frame;
use crate::base::Id;
use crate::formats::itinerary::{self, decimals};
use crate::formats::output::Put;
use crate::network::{Graph, Point, Space, View};
use crate::planner::{Journey, Person, PersonPlan, Trip};

const ROUTES_SEPARATOR: &str = ",\n";
/// How far a track may stray from its true course.
const TRACK_TOLERANCE_METRES: f64 = 8.0;

pub fn routes_frame() -> Frame {
    Frame {
        header: "{\"type\":\"FeatureCollection\",\"features\":[\n".to_owned(),
        separator: ROUTES_SEPARATOR.to_owned(),
        footer: "\n]}\n".to_owned(),
    }
}

fn write_json(value: &impl Serialize, out: &mut Vec<u8>) {
    serde_json::to_writer(out, value).expect("plain data serialises");
}

fn write_points(course: &[Point], space: Space, out: &mut Vec<u8>) {
    out.text("[");
    for (index, point) in course.iter().enumerate() {
        out.text(if index == 0 { "[" } else { ",[" })
            .decimal(point.x, decimals(space))
            .comma()
            .decimal(point.y, decimals(space))
            .text("]");
    }
    out.text("]");
}

/// `block_start` is where the household's features start in `out`.
pub fn write_features(
    graph: &Graph,
    [household, person]: [&Id; 2],
    trip: &Trip,
    journey: &Journey,
    block_start: usize,
    out: &mut Vec<u8>,
) {
    #[derive(Serialize)]
    struct Properties {
        household: String,
        person: String,
        trip: i64,
        leg: usize,
        #[serde(flatten)]
        details: itinerary::Leg,
    }
    let view = View { graph, extension: &journey.extension };
    for (leg, number) in journey.legs.iter().zip(1..) {
        out.text(if out.len() == block_start { "" } else { ROUTES_SEPARATOR })
            .text("{\"type\":\"Feature\",\"properties\":");
        let details = itinerary::Leg { streets: Vec::new(), ..itinerary::Leg::new(view, leg) };
        write_json(
            &Properties {
                household: household.to_string(),
                person: person.to_string(),
                trip: trip.number,
                leg: number,
                details,
            },
            out,
        );
        write_points(
            &itinerary::course(view, leg),
            graph.streets.space,
            out.text(",\"geometry\":{\"type\":\"LineString\",\"coordinates\":"),
        );
        out.text("}}");
    }
}

/// One line of JSON: a traveller's trips, each with its legs or its reason.
pub fn write_track(graph: &Graph, household: &Id, person: &Person, plan: &PersonPlan, out: &mut Vec<u8>) {
    let space = graph.streets.space;
    write_json(&household.to_string(), out.text("{\"household\":"));
    write_json(&person.id.to_string(), out.text(",\"person\":"));
    out.text(",\"trips\":[");
    for (index, (trip, outcome)) in person.trips.iter().zip(&plan.outcomes).enumerate() {
        out.text(if index == 0 { "{\"trip\":" } else { ",{\"trip\":" })
            .integer(trip.number)
            .text(",\"depart\":")
            .integer(outcome.depart.seconds());
        write_json(&trip.mode.to_string(), out.text(",\"mode\":"));
        let journey = match &outcome.plan {
            Ok(journey) => journey,
            Err(problem) => {
                write_json(&problem.reason, out.text(",\"legs\":[],\"reason\":"));
                out.text("}");
                continue;
            }
        };
        let view = View { graph, extension: &journey.extension };
        out.text(",\"arrive\":").integer(journey.arrive.seconds()).text(",\"legs\":[");
        for (index, leg) in journey.legs.iter().enumerate() {
            out.format(format_args!("{}{{\"mode\":\"{}\",\"depart\":", if index == 0 { "" } else { "," }, leg.mode))
                .integer(leg.depart.seconds());
            out.text(",\"arrive\":").integer(leg.arrive.seconds()).text(",\"wait\":").integer(leg.wait.seconds());
            write_json(&itinerary::Leg::new(view, leg).sentence(), out.text(",\"text\":"));
            write_points(
                &space.simplify(&itinerary::course(view, leg), TRACK_TOLERANCE_METRES),
                space,
                out.text(",\"points\":"),
            );
            out.text("}");
        }
        out.text("]}");
    }
    out.text("]}\n");
}
