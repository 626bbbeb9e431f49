//! `tracks.jsonl`: the days of a sample of travellers, which the report shows.

use super::itinerary;
use super::json::{write_array, write_json, write_points};
use crate::formats::output::Put;
use crate::network::{Graph, View};
use crate::planner::{Leg, Outcome, TravellerDay, Trip};

/// How far a track may stray from its true course.
const TOLERANCE_METRES: f64 = 8.0;

/// One line of JSON: a traveller's trips, each with its legs or its reason.
pub fn write(graph: &Graph, day: TravellerDay<'_>, out: &mut Vec<u8>) {
    let TravellerDay { household, person, .. } = day;
    write_json(&household.to_string(), out.text("{\"household\":"));
    write_json(&person.id.to_string(), out.text(",\"person\":"));
    write_array(day.trips(), out.text(",\"trips\":"), |(trip, outcome), out| write_trip(graph, trip, outcome, out));
    out.text("}\n");
}

fn write_trip(graph: &Graph, trip: &Trip, outcome: &Outcome, out: &mut Vec<u8>) {
    out.text("{\"trip\":").integer(trip.number).text(",\"depart\":").integer(outcome.depart.seconds());
    write_json(&trip.travel.mode.to_string(), out.text(",\"mode\":"));
    match &outcome.plan {
        Ok(journey) => {
            let view = View::new(graph, &journey.extension);
            out.text(",\"arrive\":").integer(journey.arrive.seconds());
            let legs = journey.legs.iter().map(|leg| (leg, itinerary::Leg::new(view, leg)));
            let told = legs.filter(|(_, named)| !named.is_nothing());
            write_array(told, out.text(",\"legs\":"), |(leg, named), out| write_leg(view, leg, &named, out));
        }
        Err(problem) => write_json(&problem.reason, out.text(",\"legs\":[],\"reason\":")),
    }
    out.text("}");
}

fn write_leg(view: View<'_>, leg: &Leg, named: &itinerary::Leg, out: &mut Vec<u8>) {
    let space = view.graph.streets.space;
    out.format(format_args!("{{\"mode\":\"{}\"", leg.mode));
    out.text(",\"depart\":").integer(leg.depart.seconds());
    out.text(",\"arrive\":").integer(leg.arrive.seconds());
    out.text(",\"wait\":").integer(leg.wait.seconds());
    write_json(&named.sentence(), out.text(",\"text\":"));
    let course = space.simplify(&itinerary::course(view, leg), TOLERANCE_METRES);
    write_points(&course, space, out.text(",\"points\":"));
    out.text("}");
}
