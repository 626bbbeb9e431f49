//! Plans for the drivers of transit vehicles: one for each run.

use std::collections::BTreeMap;

use super::control::Control;
use super::demand_cells::number;
use super::plans::{EndKind, PlanEnd, PlanKey, PlanLeg, PlanMode};
use super::settings::Dialect;
use super::streets::{Heading, Roads};
use super::vehicles::transit_vehicle_type;
use crate::formats::error::Fault;
use crate::formats::table::{Row, Table};
use crate::network::{CallId, Graph, RoadId, Streets};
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
    let text_file = control
        .text_file(&KEYS)?
        .ok_or_else(|| control.fault("TRANSIT_DRIVER_PLANS", "drivers' plans need NET_TRANSIT_DRIVER_TABLE"))?;
    let (mut table, [route, count]) =
        Table::open_or_assume(text_file, [&["ROUTE"], &["NLINKS", "LINKS"]], &["ROUTE", "NLINKS"])?;
    let [link, way] = table.nest([&["LINK"], &["NODE", "DIR"]], &["LINK", "NODE"])?;
    let heading = if table.nested_column(&["NODE"]).exists() { Heading::Node(way) } else { Heading::Direction(way) };
    let kind = table.column(&["VEHTYPE", "TYPE"]);
    let mut routes = BTreeMap::new();
    let mut courses = Vec::new();
    let master = |row: &Row<'_>| {
        let id = row.integer(route)?;
        let vehicle_type = row.optional(kind, Row::integer)?;
        match routes.insert(id, Itinerary { line: row.line, vehicle_type, roads: Vec::new() }) {
            Some(earlier) => {
                Err(row.fault_in(route, format!("duplicate route {id}; it is also on line {}", earlier.line)))
            }
            None => Ok(id),
        }
    };
    table.for_each_group(control.log, count, master, |id, row| {
        roads.road(row, link, heading).map(|road| courses.push((*id, road)))
    });
    for (id, road) in courses {
        routes.entry(id).and_modify(|itinerary: &mut Itinerary| itinerary.roads.push(road));
    }
    Ok(Some(Itineraries { file: table.name().to_owned(), routes }))
}

pub struct Drivers {
    patterns: Vec<DrivenPattern>,
    /// Drivers and their vehicles are numbered on from the households'.
    highest_traveller: i64,
    highest_vehicle: i64,
}

struct DrivenPattern {
    first_call: CallId,
    vehicle_type: i64,
    /// From its first stop to its last.
    roads: Vec<RoadId>,
}

impl Itineraries {
    fn pattern(&self, graph: &Graph, first_call: CallId) -> Result<DrivenPattern, Fault> {
        let line = graph.timetable.line(first_call);
        let Some(Itinerary { line: row, vehicle_type, roads }) = self.routes.get(&number(&line.route)) else {
            return Err(Fault::in_file(
                &self.file,
                format!("route {} has a schedule, but is not in this table", line.route),
            ));
        };
        let mut first_road = None;
        let mut last_road = 0;
        for call in &line.calls {
            let stop = &graph.places[call.stop.index()];
            let passes_stop = |road: &RoadId| stop.position.is_some_and(|position| position.link == road.link());
            let Some(ahead) = roads[last_road..].iter().position(passes_stop) else {
                return Err(Fault::at(
                    &self.file,
                    *row,
                    format!("route {} does not pass its stop {}", line.route, stop.id),
                ));
            };
            last_road += ahead;
            first_road.get_or_insert(last_road);
        }
        Ok(DrivenPattern {
            first_call,
            vehicle_type: vehicle_type.unwrap_or_else(|| transit_vehicle_type(line.letter)),
            roads: roads[first_road.unwrap_or(0)..=last_road].to_vec(),
        })
    }
}

impl Drivers {
    pub fn new(
        itineraries: &Itineraries,
        graph: &Graph,
        highest_traveller: i64,
        fleet: &Fleet,
    ) -> Result<Drivers, Fault> {
        let patterns = graph.timetable.first_calls().map(|call| itineraries.pattern(graph, call));
        let highest_vehicle = match fleet {
            Fleet::Listed(vehicles) => vehicles.last().map_or(0, |vehicle| vehicle.id),
            _ => 0,
        };
        Ok(Drivers { patterns: patterns.collect::<Result<_, _>>()?, highest_traveller, highest_vehicle })
    }

    /// Gives each run's leg to `write`, with its vehicle's type and its tokens.
    pub fn for_each_run(
        &self,
        graph: &Graph,
        lists_nodes: bool,
        mut write: impl FnMut(PlanLeg, i64, &[i64]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let timetable = &graph.timetable;
        let mut count = 0;
        for pattern in &self.patterns {
            let line = timetable.line(pattern.first_call);
            let calls: Vec<CallId> = timetable.pattern(pattern.first_call).collect();
            let ends = [calls[0], calls[calls.len() - 1]];
            let stop = |call| number(&graph.places[timetable.call(call).stop.index()].id);
            for run in 0..timetable.departures(pattern.first_call).len() {
                count += 1;
                let departure = |call| timetable.departures(call).at(run);
                let mut tokens =
                    vec![calls.len() as i64, self.highest_vehicle.saturating_add(count), number(&line.route)];
                tokens.extend(pattern.path(&graph.streets, lists_nodes));
                tokens.extend(calls.iter().flat_map(|call| [stop(*call), departure(*call).seconds().into()]));
                let key = PlanKey { traveller: self.highest_traveller.saturating_add(count), trip: 1 };
                let leg = PlanLeg::new(
                    key,
                    ends.map(departure),
                    ends.map(|call| PlanEnd { id: stop(call), kind: EndKind::STOP }),
                    PlanMode::TRANSIT,
                );
                write(PlanLeg { is_driver: true, ..leg }, pattern.vehicle_type, &tokens)?;
            }
        }
        Ok(())
    }
}

impl DrivenPattern {
    /// The nodes that are passed, or the links that are used.
    fn path(&self, streets: &Streets, lists_nodes: bool) -> Vec<i64> {
        if lists_nodes {
            self.roads[1..].iter().map(|road| number(&streets.junctions[streets.tail(*road).index()].id)).collect()
        } else {
            self.roads.iter().map(|road| streets.signed_link(*road)).collect()
        }
    }
}
