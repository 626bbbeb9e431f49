//! `routes.geojson`: every leg with its course, for GIS, as RFC 7946 has it.

use serde::Serialize;

use super::itinerary::{Leg, course, decimals};
use super::json::{write_array, write_json, write_point, write_points};
use super::trips::TripKey;
use crate::formats::crs::Crs;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::output::Put;
use crate::network::{Graph, Point, Space, View};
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

/// Fails where `crs` does not fit the network, and warns where one is needed.
pub fn check_system(graph: &Graph, crs: Option<&Crs>, log: &InputLog) -> Result<(), Fault> {
    match crs {
        Some(_) if graph.streets.space == Space::Globe => {
            return Err(Fault::in_file("--crs", "this network is on the globe already"));
        }
        Some(crs) => graph.streets.junctions.iter().try_for_each(|junction| crs.to_degrees(junction.at).map(drop))?,
        None if graph.streets.space == Space::Plane => log.warn(
            "routes.geojson has the network's own coordinates, which map programs will take for degrees; name their system with --crs, such as --crs EPSG:32616",
        ),
        None => {}
    }
    Ok(())
}

/// Adds a feature for each leg to those that `out` holds already.
pub fn write(
    graph: &Graph,
    crs: Option<&Crs>,
    key: TripKey<'_>,
    journey: &Journey,
    out: &mut Vec<u8>,
) -> Result<(), Fault> {
    let view = View::new(graph, &journey.extension);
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
        match crs {
            Some(crs) => {
                let course = course(view, leg).into_iter().map(|point| crs.to_degrees(point));
                write_geometry(course.collect::<Result<_, _>>()?, Space::Globe, out);
            }
            None => write_geometry(course(view, leg), graph.streets.space, out),
        }
        out.text("}");
    }
    Ok(())
}

/// A leg of no length is a point, since a line needs two that differ.
fn write_geometry(mut course: Vec<Point>, space: Space, out: &mut Vec<u8>) {
    let unit = 10f64.powi(decimals(space) as i32);
    for point in &mut course {
        *point = Point { x: (point.x * unit).round() / unit, y: (point.y * unit).round() / unit };
    }
    course.dedup();
    let first = course[0];
    let mut lines = if space == Space::Globe { cut_at_antimeridian(&course) } else { vec![course] };
    lines.retain(|line| line.len() > 1);
    out.text(",\"geometry\":{\"type\":");
    match &lines[..] {
        [] => write_point(first, space, out.text("\"Point\",\"coordinates\":")),
        [line] => write_points(line, space, out.text("\"LineString\",\"coordinates\":")),
        _ => write_array(&lines, out.text("\"MultiLineString\",\"coordinates\":"), |line, out| {
            write_points(line, space, out)
        }),
    }
    out.text("}");
}

/// A line across it would be drawn round the globe.
fn cut_at_antimeridian(course: &[Point]) -> Vec<Vec<Point>> {
    let mut lines = Vec::new();
    let mut line = vec![course[0]];
    for [from, to] in course.array_windows() {
        if (to.x - from.x).abs() > 180.0 {
            let edge = 180f64.copysign(from.x);
            let share = (edge - from.x).abs() / (360.0 - (to.x - from.x).abs()).max(f64::MIN_POSITIVE);
            let y = from.towards(*to, share).y;
            line.extend((from.x != edge).then_some(Point { x: edge, y }));
            lines.push(std::mem::replace(&mut line, Vec::from_iter((to.x != -edge).then_some(Point { x: -edge, y }))));
        }
        line.push(*to);
    }
    lines.push(line);
    lines
}
