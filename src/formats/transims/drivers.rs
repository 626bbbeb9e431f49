//! Plans for the drivers of transit vehicles: one for each run.

use std::collections::BTreeMap;

use super::control::Control;
use super::outputs::Outputs;
use super::plans::{PlanMode, Record, number, signed_link, transit_vehicle_type};
use super::settings::Dialect;
use super::streets::{Heading, Roads};
use crate::formats::error::Fault;
use crate::formats::input::{Row, Table};
use crate::network::{CallId, Graph, RoadId};
use crate::planner::Fleet;

struct Itinerary {
    line: u64,
    vehicle_type: Option<i64>,
    roads: Vec<RoadId>,
}

/// The driver table, by route.
pub struct Itineraries {
    file: String,
    routes: BTreeMap<i64, Itinerary>,
}

pub fn read(control: &Control<'_>, roads: &Roads) -> Result<Option<Itineraries>, Fault> {
    const KEYS: [&str; 2] = ["NET_TRANSIT_DRIVER_TABLE", "TRANSIT_DRIVER_FILE"];
    // The version 4 Microsimulator makes its own drivers from the same table.
    let usually = Dialect::of(control) == Dialect::Chapter && KEYS.iter().any(|key| control.text(key).is_some());
    if !control.flag("TRANSIT_DRIVER_PLANS").unwrap_or(usually) {
        return Ok(None);
    }
    let source = control
        .source(&KEYS)?
        .ok_or_else(|| control.fault("TRANSIT_DRIVER_PLANS", "drivers' plans need NET_TRANSIT_DRIVER_TABLE"))?;
    let (mut table, [route, count]) =
        Table::open_or_assume(source, [&["ROUTE"], &["NLINKS", "LINKS"]], &["ROUTE", "NLINKS"])?;
    let [link, way] = table.nest([&["LINK"], &["NODE", "DIR"]], &["LINK", "NODE"])?;
    let heading = if table.nested_column(&["NODE"]).exists() { Heading::Node(way) } else { Heading::Direction(way) };
    let (kind, mut routes, mut courses) = (table.column(&["VEHTYPE", "TYPE"]), BTreeMap::new(), Vec::new());
    let master = |row: &Row<'_>| {
        let (id, vehicle_type) = (row.integer(route)?, row.optional(kind, Row::integer)?);
        match routes.insert(id, Itinerary { line: row.line, vehicle_type, roads: Vec::new() }) {
            Some(earlier) => {
                Err(row.fault_in(route, format!("duplicate route {id}; it is also on line {}", earlier.line)))
            }
            None => Ok(id),
        }
    };
    table.for_each_group(control.intake, count, master, |id, row| {
        roads.road(row, link, heading).map(|road| courses.push((*id, road)))
    });
    courses
        .into_iter()
        .for_each(|(id, road)| _ = routes.entry(id).and_modify(|itinerary: &mut Itinerary| itinerary.roads.push(road)));
    Ok(Some(Itineraries { file: table.name().to_owned(), routes }))
}

pub struct Drivers {
    /// Each pattern's first call, with its vehicles' type and the roads from its first stop to its last.
    patterns: Vec<(CallId, i64, Vec<RoadId>)>,
    /// Drivers and their vehicles are numbered on from the households'.
    highest_traveller: i64,
    highest_vehicle: i64,
}

impl Drivers {
    pub fn new(
        itineraries: Itineraries,
        graph: &Graph,
        highest_traveller: i64,
        fleet: &Fleet,
    ) -> Result<Drivers, Fault> {
        let (timetable, mut patterns) = (&graph.timetable, Vec::new());
        for first in timetable.first_calls() {
            let line = timetable.line(first);
            let missing = || {
                Fault::in_file(
                    &itineraries.file,
                    format!("route {} has a schedule, but is not in this table", line.route),
                )
            };
            let itinerary = itineraries.routes.get(&number(&line.route)).ok_or_else(missing)?;
            let mut passed: Vec<usize> = Vec::new();
            for stop in line.calls.iter().map(|call| &graph.places[call.stop.index()]) {
                let is_there =
                    |at: &usize| stop.position.is_some_and(|position| position.link == itinerary.roads[*at].link());
                let off_course = || {
                    Fault::at(
                        &itineraries.file,
                        itinerary.line,
                        format!("route {} does not pass its stop {}", line.route, stop.id),
                    )
                };
                passed.push(
                    (passed.last().copied().unwrap_or(0)..itinerary.roads.len())
                        .find(is_there)
                        .ok_or_else(off_course)?,
                );
            }
            let roads = itinerary.roads[passed[0]..=passed[passed.len() - 1]].to_vec();
            patterns.push((first, itinerary.vehicle_type.unwrap_or_else(|| transit_vehicle_type(line.letter)), roads));
        }
        let highest_vehicle =
            if let Fleet::Listed(vehicles) = fleet { vehicles.last().map_or(0, |vehicle| vehicle.id) } else { 0 };
        Ok(Drivers { patterns, highest_traveller, highest_vehicle })
    }
}

impl Outputs {
    pub fn write_drivers(&self, graph: &Graph, out: &mut Vec<u8>) {
        let (Some(drivers), streets, timetable) = (&self.drivers, &graph.streets, &graph.timetable) else { return };
        let runs = drivers
            .patterns
            .iter()
            .flat_map(|pattern| (0..timetable.departures(pattern.0).len()).map(move |run| (pattern, run)));
        for (((first, vehicle_type, roads), run), count) in runs.zip(1..) {
            let line = timetable.line(*first);
            let calls = (first.index()..).map(CallId::new).take(line.calls.len());
            let stops: Vec<_> = calls
                .map(|call| {
                    (number(&graph.places[timetable.call(call).stop.index()].id), timetable.departures(call).at(run))
                })
                .collect();
            let mut tokens: Vec<i64> = match self.lists_nodes {
                true => {
                    roads[1..].iter().map(|road| number(&streets.junctions[streets.tail(*road).index()].id)).collect()
                }
                false => roads.iter().map(|road| signed_link(streets, *road)).collect(),
            };
            tokens.extend(stops.iter().flat_map(|(stop, time)| [*stop, time.seconds().into()]));
            let ends = [stops[0], stops[stops.len() - 1]];
            let record = Record {
                traveller: drivers.highest_traveller.saturating_add(count),
                trip: 1,
                leg: 1,
                times: ends.map(|(_, time)| time),
                ends: ends.map(|(stop, _)| [stop, 3]),
                stop: ends[1].1,
                cents: 0,
                cost: 0,
                mode: PlanMode::Transit,
                vehicle_type: Some(*vehicle_type),
                heading: &[stops.len() as i64, drivers.highest_vehicle.saturating_add(count), number(&line.route)],
                tokens: &tokens,
            };
            record.write(self, out);
        }
    }
}
