//! `trips.csv` and `legs.csv`.

use crate::base::Id;
use crate::formats::itinerary::end_of;
use crate::formats::output::Put;
use crate::network::{Graph, View};
use crate::planner::{Journey, Outcome, Trip};

pub const TRIPS_HEADER: &str =
    "household,person,trip,mode,depart,arrive,modes,status,reason,alternative,generalised_cost\n";
pub const LEGS_HEADER: &str = "household,person,trip,leg,mode,depart,arrive,from,to,metres,route_id,trip_id,vehicle,cost,wait,from_type,to_type,feed\n";

pub fn write_trip([household, person]: [&Id; 2], trip: &Trip, outcome: &Outcome, out: &mut Vec<u8>) {
    out.id(household).comma().id(person).comma().integer(trip.number).comma().id(&trip.mode).comma();
    out.integer(outcome.depart.seconds()).comma();
    match &outcome.plan {
        Ok(journey) => {
            out.integer(journey.arrive.seconds()).comma().extend(journey.modes().map(|mode| mode.ascii()));
            out.text(",ok,,").integer(journey.alternative + 1).comma().decimal(journey.cost().seconds(), 1)
        }
        Err(problem) => out.text(",,").text(problem.cause.status()).comma().cell(&problem.reason).text(",,"),
    }
    .text("\n");
}

pub fn write_legs(graph: &Graph, [household, person]: [&Id; 2], trip: &Trip, journey: &Journey, out: &mut Vec<u8>) {
    let view = View { graph, extension: &journey.extension };
    for (leg, number) in journey.legs.iter().zip(1..) {
        out.id(household)
            .comma()
            .id(person)
            .comma()
            .integer(trip.number)
            .comma()
            .integer(number)
            .comma()
            .push(leg.mode.ascii());
        let [(from, from_kind), (to, to_kind)] = [leg.from(), leg.to()].map(|node| end_of(view, node));
        out.comma()
            .integer(leg.depart.seconds())
            .comma()
            .integer(leg.arrive.seconds())
            .comma()
            .id(from)
            .comma()
            .id(to)
            .comma();
        out.decimal(leg.metres(graph), 0).comma();
        let ride = leg.ride.map(|(call, run)| (graph.timetable.line(call), graph.timetable.run(call, run)));
        match ride {
            Some((line, run)) => out.id(&line.route).comma().id(&run.id).comma(),
            None => out.text(",,"),
        };
        leg.seat.iter().flat_map(|seat| &seat.vehicle).for_each(|vehicle| _ = out.id(vehicle));
        out.comma()
            .integer(leg.cents())
            .comma()
            .integer(leg.wait.seconds())
            .comma()
            .text(from_kind)
            .comma()
            .text(to_kind)
            .comma();
        out.cell(ride.and_then(|(line, _)| line.source.as_deref()).unwrap_or_default()).text("\n");
    }
}
