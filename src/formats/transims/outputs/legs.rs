//! From a journey to the legs of a plan file.

use super::style::PlanStyle;
use crate::base::{Id, Letter, Time};
use crate::formats::transims::demand_cells::number;
use crate::formats::transims::plans::{EndKind, PlanEnd, PlanLeg, PlanMode, TripPlan};
use crate::formats::transims::settings::Dialect;
use crate::formats::transims::vehicles::transit_vehicle_type;
use crate::network::{EdgeKind, Node, NodeId, PlaceKind, View};
use crate::planner::{Journey, Leg, PricedStep, Seat};
use crate::search::Cost;

/// A plan file has no legs for boarding and alighting, and may split a walk at each process link.
pub struct Legs<'a> {
    pub style: &'a PlanStyle,
    pub view: View<'a>,
    pub household: &'a Id,
    /// How many the trip's row puts in its car.
    pub occupants: usize,
    /// Has the number of the next leg.
    pub model: PlanLeg,
    /// The stop time of every leg, where it is not the leg's own end.
    pub stop: Option<Time>,
    /// When the last leg ended.
    pub clock: Time,
    pub tokens: Vec<i64>,
    pub plan: &'a mut TripPlan,
}

fn is_platform(priced: &PricedStep) -> bool {
    matches!(priced.step.edge.kind, EdgeKind::Board { .. } | EdgeKind::Alight { .. })
}

fn total(steps: &[PricedStep]) -> Cost {
    steps.iter().fold(Cost::default(), |sum, priced| sum + priced.cost)
}

impl Legs<'_> {
    pub fn add(&mut self, journey: &Journey) {
        // The cost of what has no leg of its own goes to the next leg.
        let mut carried = Cost::default();
        for (index, leg) in journey.legs.iter().enumerate() {
            let next = journey.legs.get(index + 1);
            if leg.mode == Letter::WALK {
                let follows_ride = journey.legs[..index].last().is_some_and(|before| before.ride.is_some());
                carried = self.add_walk(leg, follows_ride, next.filter(|next| next.ride.is_some()));
                continue;
            }
            let cost = std::mem::take(&mut carried) + total(&leg.steps);
            match next.map(|next| &next.steps[0]).filter(|first| leg.ride.is_some() && is_platform(first)) {
                Some(alighting) => self.record(leg, &leg.steps, alighting.step.leave, cost + alighting.cost),
                None => self.record(leg, &leg.steps, leg.arrive, cost),
            }
        }
    }

    /// Gives what is left to the `ride` that follows, if any.
    fn add_walk(&mut self, leg: &Leg, follows_ride: bool, ride: Option<&Leg>) -> Cost {
        let off_the_ride = &leg.steps[usize::from(follows_ride)..];
        let (walk, boarding) = off_the_ride.split_at(off_the_ride.len() - usize::from(ride.is_some()));
        let waits_here = !(walk.is_empty() || (ride.is_some() && self.style.waits_in_ride));
        let charged_here = match ride {
            _ if waits_here => total(boarding),
            Some(ride) if !walk.is_empty() => ride.boarding_penalty,
            _ => Cost::ZERO,
        };
        let splits = self.style.details_walks && self.style.dialect == Dialect::Version4;
        let (view, splits_at_lots) = (self.view, self.style.splits_walks_at_lots);
        let is_own_leg = |PricedStep { step, .. }: &PricedStep| {
            step.edge.part().is_none()
                && (splits || splits_at_lots && (view.is_lot(step.from) || view.is_lot(step.edge.to)))
        };
        let mut parts = walk.chunk_by(|a, b| !is_own_leg(a) && !is_own_leg(b)).peekable();
        while let Some(part) = parts.next() {
            let is_last = parts.peek().is_none();
            let end = if is_last && waits_here { leg.arrive } else { part[part.len() - 1].step.leave };
            self.record(leg, part, end, total(part) + if is_last { charged_here } else { Cost::ZERO });
        }
        total(boarding) - charged_here
    }

    fn record(&mut self, leg: &Leg, steps: &[PricedStep], end: Time, cost: Cost) {
        let mut is_driver = false;
        let mut vehicle_type = None;
        self.tokens.clear();
        let mode = match (leg.mode, leg.ride, &leg.seat) {
            (Letter::WALK, ..) => {
                self.add_path(if self.style.details_walks { steps } else { &[] });
                PlanMode::WALK
            }
            (Letter::BICYCLE, ..) => {
                self.add_path(steps);
                PlanMode::BICYCLE
            }
            (_, Some(ride), _) => {
                self.tokens.push(number(&self.view.graph.timetable.line(ride.call).route));
                vehicle_type = Some(transit_vehicle_type(leg.mode));
                PlanMode::TRANSIT
            }
            (.., seat) => {
                vehicle_type = seat.as_ref().map(|seat| seat.vehicle_type);
                is_driver = self.add_car(seat.as_ref(), steps);
                PlanMode::CAR
            }
        };
        let timed = self.model.between([std::mem::replace(&mut self.clock, end), end]);
        let record = PlanLeg {
            ends: [steps[0].step.from, steps[steps.len() - 1].step.edge.to].map(|node| self.end(node)),
            stop: self.stop.unwrap_or(end).seconds().into(),
            cents: steps.iter().map(|priced| i64::from(priced.cents)).sum(),
            cost: self.style.impedance(cost),
            is_driver,
            mode,
            ..timed
        };
        self.style.add(self.plan, record, vehicle_type, &self.tokens);
        self.model.number += 1;
    }

    /// Says whether the traveller drives. Version 4 counts a driver's passengers, and the 1999 dialect lists them too.
    fn add_car(&mut self, seat: Option<&Seat>, steps: &[PricedStep]) -> bool {
        self.tokens.push(seat.and_then(|seat| seat.vehicle.as_ref()).map_or(0, number));
        let Some(passengers) = seat.and_then(|seat| seat.passengers.as_ref()) else { return false };
        let lists_them = self.style.dialect == Dialect::Chapter;
        let unnamed =
            if lists_them { 0 } else { seat.map_or(1, |seat| seat.class.occupants()).max(self.occupants) - 1 };
        self.tokens.push(passengers.len().max(unnamed) as i64);
        self.add_path(steps);
        if lists_them {
            self.tokens.extend(passengers.iter().map(|person| self.style.traveller(self.household, person)));
        }
        true
    }

    /// The nodes that are passed, or the links that are used.
    fn add_path(&mut self, steps: &[PricedStep]) {
        let edges = steps.iter().map(|priced| &priced.step.edge);
        if self.style.layout.lists_nodes {
            let junctions = edges.filter_map(|edge| self.view.junction_at(edge.to));
            self.tokens.extend(junctions.map(|junction| number(&junction.id)));
        } else {
            let mut links: Vec<i64> = edges
                .filter_map(|edge| edge.part())
                .map(|part| self.view.graph.streets.signed_link(part.road))
                .collect();
            links.dedup();
            self.tokens.append(&mut links);
        }
    }

    fn end(&self, node: NodeId) -> PlanEnd {
        let Some(place) = self.view.place_at(node).map(|place| self.view.place(place)) else {
            // Only a language that changes between walking and cycling at a junction ends a leg there.
            let id = match self.view.graph.node(node) {
                Node::Junction(junction) => number(&self.view.graph.streets.junctions[junction.index()].id),
                _ => 0,
            };
            return PlanEnd { id, kind: EndKind::NODE };
        };
        let kind = match place.kind {
            PlaceKind::Location => EndKind::LOCATION,
            PlaceKind::Lot { .. } => EndKind::LOT,
            PlaceKind::Stop => EndKind::STOP,
        };
        PlanEnd { id: number(&place.id), kind }
    }
}
