//! The plan file.

use super::outputs::Outputs;
use super::settings::Dialect;
use super::vehicles;
use crate::base::{Id, Letter, Time};
use crate::formats::output::Put;
use crate::network::{EdgeKind, Node, NodeId, PlaceKind, RoadId, Streets, View};
use crate::planner::{Endpoint, Journey, Leg, Mode, Outcome, Planner, PricedStep, TravellerDay, Trip};
use crate::search::Cost;

/// The codes of a plan file's modes.
#[derive(Clone, Copy, PartialEq)]
pub enum PlanMode {
    Car = 0,
    Transit = 1,
    Walk = 2,
    Bicycle = 3,
    Activity = 4,
    Unrouted = 6,
}

/// The codes of what a leg starts or ends at.
#[derive(Clone, Copy)]
pub enum EndKind {
    Node = 0,
    Location = 1,
    Lot = 2,
    Stop = 3,
}

#[derive(Clone, Copy)]
pub struct PlanEnd {
    pub id: i64,
    pub kind: EndKind,
}

/// One leg of a plan file.
pub struct PlanRecord<'a> {
    pub traveller: i64,
    pub trip: i64,
    pub leg: i64,
    pub times: [Time; 2],
    pub ends: [PlanEnd; 2],
    pub stop: Time,
    pub cents: i64,
    pub cost: i64,
    pub mode: PlanMode,
    pub vehicle_type: Option<i64>,
    /// The tokens that a driver has on a line of their own, and all others.
    pub heading: &'a [i64],
    pub tokens: &'a [i64],
}

impl PlanRecord<'_> {
    pub fn write(&self, outputs: &Outputs, out: &mut Vec<u8>) {
        if !outputs.modes.keeps(self.mode as i64) || self.vehicle_type.is_some_and(|code| !outputs.vehicles.keeps(code))
        {
            return;
        }
        let [start, end] = self.times.map(|time| i64::from(time.seconds()));
        let [from, to] = self.ends;
        out.line(" ", &[self.traveller, 0, self.trip, self.leg]);
        out.line(" ", &[start, from.id, from.kind as i64, to.id, to.kind as i64]);
        out.line(" ", &[end - start, self.stop.seconds().into(), 1, self.cents, self.cost]);
        out.line(" ", &[(!self.heading.is_empty()).into(), self.mode as i64]);
        out.line(" ", &[(self.heading.len() + self.tokens.len()) as i64]);
        for tokens in self.heading.chunks(10).chain(self.tokens.chunks(10)) {
            out.line(" ", tokens);
        }
        out.text("\n");
    }
}

pub fn number(id: &Id) -> i64 {
    id.number().unwrap_or(0)
}

pub fn location(endpoint: &Endpoint) -> i64 {
    if let Endpoint::Location(id) = endpoint { number(id) } else { 0 }
}

/// Negative from B to A.
pub fn signed_link(streets: &Streets, road: RoadId) -> i64 {
    number(&streets.link(road).id) * if road.direction() == 0 { 1 } else { -1 }
}

pub fn transit_vehicle_type(letter: Letter) -> i64 {
    let name = super::uses::TRANSIT_MODES.iter().find(|(_, known)| *known == letter).map(|(name, _)| *name);
    vehicles::TYPES.iter().find(|(known, _)| Some(*known) == name).map_or(0, |(_, code)| *code)
}

impl Outputs {
    pub fn write_plans(&self, planner: &Planner, day: TravellerDay<'_>, out: &mut Vec<u8>) {
        let TravellerDay { household, person, plan } = day;
        let traveller = self.traveller(household, &person.id);
        let without_path = |trip, endpoints: [&Endpoint; 2], times: [Time; 2], mode| PlanRecord {
            traveller,
            trip,
            leg: 1,
            times,
            ends: endpoints.map(|endpoint| PlanEnd { id: location(endpoint), kind: EndKind::Location }),
            stop: times[1],
            cents: 0,
            cost: 0,
            mode,
            vehicle_type: None,
            heading: &[],
            tokens: &[],
        };
        for index in 0..=person.trips.len() {
            if let Some(stay) = person.stays.get(index)
                && let Some(times) = plan.stay_times(person, index, planner.conventions.time_constraints)
            {
                without_path(stay.number, [&stay.activity.endpoint; 2], times, PlanMode::Activity).write(self, out);
            }
            let Some((trip, outcome @ Outcome { plan: Ok(journey), .. })) =
                person.trips.get(index).zip(plan.outcomes.get(index))
            else {
                continue;
            };
            let whole =
                without_path(trip.number, [&trip.from, &trip.to], [journey.depart, journey.arrive], PlanMode::Unrouted);
            if matches!(planner.modes.get(&trip.mode), Some(Mode::Unrouted)) {
                PlanRecord { cost: 1, tokens: &[unrouted_kind(trip)], ..whole }.write(self, out);
            }
            let view = View { graph: planner.graph(), extension: &journey.extension };
            let stop = Some(outcome.deadline).filter(|stop| self.dialect == Dialect::Chapter && *stop != Time::NEVER);
            Legs { outputs: self, view, household, model: whole, stop, clock: journey.depart, tokens: Vec::new(), out }
                .write(journey);
        }
    }
}

/// TRANSIMS marks a school bus with 1, and any other move without a path with 2.
fn unrouted_kind(trip: &Trip) -> i64 {
    if trip.mode == Id::Number(9) { 1 } else { 2 }
}

/// Writes one trip. A plan file has no legs for boarding and alighting, and may split a walk at each process link.
struct Legs<'a> {
    outputs: &'a Outputs,
    view: View<'a>,
    household: &'a Id,
    /// Has the number of the next leg.
    model: PlanRecord<'static>,
    /// The stop time of every leg, where it is not the leg's own end.
    stop: Option<Time>,
    /// When the last leg ended.
    clock: Time,
    tokens: Vec<i64>,
    out: &'a mut Vec<u8>,
}

fn is_platform(priced: &PricedStep) -> bool {
    matches!(priced.step.edge.kind, EdgeKind::Board { .. } | EdgeKind::Alight { .. })
}

fn total(steps: &[PricedStep]) -> Cost {
    steps.iter().fold(Cost::default(), |sum, priced| sum + priced.cost)
}

impl Legs<'_> {
    fn write(&mut self, journey: &Journey) {
        // The cost of what has no leg of its own goes to the next leg.
        let mut carried = Cost::default();
        for (index, leg) in journey.legs.iter().enumerate() {
            let next = journey.legs.get(index + 1);
            if leg.mode == Letter::WALK {
                let follows_ride = journey.legs[..index].last().is_some_and(|before| before.ride.is_some());
                carried = self.write_walk(leg, follows_ride, next.is_some_and(|next| next.ride.is_some()));
                continue;
            }
            let cost = std::mem::take(&mut carried) + total(&leg.steps);
            match next.map(|next| &next.steps[0]).filter(|first| leg.ride.is_some() && is_platform(first)) {
                Some(alighting) => self.record(leg, &leg.steps, alighting.step.leave, cost + alighting.cost),
                None => self.record(leg, &leg.steps, leg.arrive, cost),
            }
        }
    }

    /// Gives the cost of boarding, where that is left to the ride.
    fn write_walk(&mut self, leg: &Leg, follows_ride: bool, boards: bool) -> Cost {
        let off_the_ride = &leg.steps[usize::from(follows_ride)..];
        let (walk, boarding) = off_the_ride.split_at(off_the_ride.len() - usize::from(boards));
        let waits_here = !(walk.is_empty() || (boards && self.outputs.waits_in_ride));
        let splits = self.outputs.details_walks && self.outputs.dialect == Dialect::Version4;
        let along_links = |priced: &PricedStep| priced.step.edge.part().is_some();
        let mut parts = walk.chunk_by(|a, b| !splits || (along_links(a) && along_links(b))).peekable();
        while let Some(part) = parts.next() {
            if parts.peek().is_none() && waits_here {
                self.record(leg, part, leg.arrive, total(part) + total(boarding));
            } else {
                self.record(leg, part, part[part.len() - 1].step.leave, total(part));
            }
        }
        if waits_here { Cost::default() } else { total(boarding) }
    }

    fn record(&mut self, leg: &Leg, steps: &[PricedStep], end: Time, cost: Cost) {
        let outputs = self.outputs;
        let mut heading = None;
        let mut vehicle_type = None;
        self.tokens.clear();
        let mode = match (leg.mode, leg.ride, &leg.seat) {
            (Letter::WALK, ..) => {
                self.add_path(if outputs.details_walks { steps } else { &[] });
                PlanMode::Walk
            }
            (Letter::BICYCLE, ..) => {
                self.add_path(steps);
                PlanMode::Bicycle
            }
            (_, Some(ride), _) => {
                self.tokens.push(number(&self.view.graph.timetable.line(ride.call).route));
                vehicle_type = Some(transit_vehicle_type(leg.mode));
                PlanMode::Transit
            }
            (.., seat) => {
                let vehicle = seat.as_ref().and_then(|seat| seat.vehicle.as_ref()).map_or(0, number);
                vehicle_type = seat.as_ref().map(|seat| seat.vehicle_type);
                match seat.as_ref().and_then(|seat| seat.passengers.as_ref()) {
                    Some(passengers) => {
                        heading = Some([vehicle, passengers.len() as i64]);
                        self.add_path(steps);
                        self.tokens.extend(passengers.iter().map(|person| outputs.traveller(self.household, person)));
                    }
                    None => self.tokens.push(vehicle),
                }
                PlanMode::Car
            }
        };
        let record = PlanRecord {
            times: [std::mem::replace(&mut self.clock, end), end],
            ends: [steps[0].step.from, steps[steps.len() - 1].step.edge.to].map(|node| self.end(node)),
            stop: self.stop.unwrap_or(end),
            cents: steps.iter().map(|priced| i64::from(priced.cents)).sum(),
            cost: (cost.seconds() * outputs.cost_unit + 0.5) as i64,
            mode,
            vehicle_type,
            heading: heading.as_ref().map_or(&[], |heading| heading),
            tokens: &self.tokens,
            ..self.model
        };
        record.write(outputs, self.out);
        self.model.leg += 1;
    }

    /// The nodes that are passed, or the links that are used.
    fn add_path(&mut self, steps: &[PricedStep]) {
        let edges = steps.iter().map(|priced| &priced.step.edge);
        if self.outputs.lists_nodes {
            let junctions = edges.filter_map(|edge| self.view.junction_at(edge.to));
            self.tokens.extend(junctions.map(|junction| number(&junction.id)));
        } else {
            let parts = edges.filter_map(|edge| edge.part());
            self.tokens.extend(parts.map(|part| signed_link(&self.view.graph.streets, part.road)));
            self.tokens.dedup();
        }
    }

    fn end(&self, node: NodeId) -> PlanEnd {
        let Some(place) = self.view.place_at(node).map(|place| self.view.place(place)) else {
            // Only a language that changes between walking and cycling at a junction ends a leg there.
            let id = match self.view.graph.node(node) {
                Node::Junction(junction) => number(&self.view.graph.streets.junctions[junction.index()].id),
                _ => 0,
            };
            return PlanEnd { id, kind: EndKind::Node };
        };
        let kind = match place.kind {
            PlaceKind::Location => EndKind::Location,
            PlaceKind::Lot { .. } => EndKind::Lot,
            PlaceKind::Stop => EndKind::Stop,
        };
        PlanEnd { id: number(&place.id), kind }
    }
}
