//! `routes.geojson`: every leg with its course, for GIS.

use serde::Serialize;

use super::itinerary::{Leg, course};
use super::json::{write_json, write_points};
use super::trips::TripKey;
use crate::formats::output::Put;
use crate::network::{Graph, View};
use crate::planner::Journey;

pub const HEADER: &str = "{\"type\":\"FeatureCollection\",\"features\":[\n";
pub const SEPARATOR: &str = ",\n";
pub const FOOTER: &str = "\n]}\n";

#[derive(Serialize)]
struct Properties {
    household: String,
    person: String,
    trip: i64,
    leg: usize,
    #[serde(flatten)]
    details: Leg,
}

/// Adds a feature for each leg to those that `out` holds already.
pub fn write(graph: &Graph, key: TripKey<'_>, journey: &Journey, out: &mut Vec<u8>) {
    let view = View { graph, extension: &journey.extension };
    for (leg, number) in journey.legs.iter().zip(1..) {
        if !out.is_empty() {
            out.text(SEPARATOR);
        }
        let properties = Properties {
            household: key.household.to_string(),
            person: key.person.to_string(),
            trip: key.trip,
            leg: number,
            details: Leg { streets: Vec::new(), ..Leg::new(view, leg) },
        };
        write_json(&properties, out.text("{\"type\":\"Feature\",\"properties\":"));
        out.text(",\"geometry\":{\"type\":\"LineString\",\"coordinates\":");
        write_points(&course(view, leg), graph.streets.space, out);
        out.text("}}");
    }
}
