//! `legs.csv`.

use super::itinerary::LegEnd;
use super::trips::TripKey;
use crate::formats::output::Put;
use crate::network::{Graph, View};
use crate::planner::Journey;

pub const HEADER: &str = "household,person,trip,leg,mode,depart,arrive,from,to,metres,route_id,trip_id,vehicle,cost,wait,from_type,to_type,feed\n";

pub fn write(graph: &Graph, key: TripKey<'_>, journey: &Journey, out: &mut Vec<u8>) {
    let view = View::new(graph, &journey.extension);
    for (leg, number) in journey.legs.iter().zip(1..) {
        let from = LegEnd::at(view, leg.from());
        let to = LegEnd::at(view, leg.to());
        let line = leg.ride.map(|ride| graph.timetable.line(ride.call));

        key.write(out);
        out.integer(number).comma().push(leg.mode.ascii());
        out.comma().integer(leg.depart.seconds()).comma().integer(leg.arrive.seconds());
        out.comma().id(from.id).comma().id(to.id);
        out.comma().decimal(leg.metres(graph), 0);
        out.comma().optional_id(leg.ride.map(|ride| graph.timetable.route(ride.call).id));
        out.comma().optional_id(leg.ride.map(|ride| graph.timetable.run_id(ride)));
        out.comma().optional_id(leg.seat.as_ref().and_then(|seat| seat.vehicle.as_ref()));
        out.comma().integer(leg.cents()).comma().integer(leg.wait.seconds());
        out.comma().text(from.kind).comma().text(to.kind);
        out.comma().cell(line.and_then(|line| line.source.as_deref()).unwrap_or_default()).text("\n");
    }
}
