//! A trip's plan: its path, cut into legs.

use super::request::Parked;
use crate::base::{Duration, Id, Letter, Time};
use crate::network::{EdgeKind, Extension, Graph, NodeId, StopEvent, VehicleClass};
use crate::search::{Charge, Cost, Path, Prices, Query, Step, Tally};

#[derive(Clone, Debug, Default)]
pub struct Journey {
    pub depart: Time,
    pub arrive: Time,
    /// They abut. There are none where the trip goes nowhere, or is not routed.
    pub legs: Vec<Leg>,
    /// Which alternative of the language it follows, from 0.
    pub alternative: usize,
    /// What its nodes beyond the graph's stand for.
    pub extension: Extension,
    /// Where the car was left, if it was driven.
    pub parked: Option<Parked>,
}

/// One unbroken run of a mode, or of a ride under one name. A wait belongs to the leg before it.
#[derive(Clone, Debug)]
pub struct Leg {
    pub mode: Letter,
    pub depart: Time,
    pub arrive: Time,
    pub wait: Duration,
    /// Never empty.
    pub steps: Vec<PricedStep>,
    /// Where a ride is boarded.
    pub ride: Option<StopEvent>,
    /// Of a ride: what its boarding costs besides the wait.
    pub boarding_penalty: Cost,
    pub seat: Option<Seat>,
}

#[derive(Clone, Copy, Debug)]
pub struct PricedStep {
    pub step: Step,
    pub cost: Cost,
    pub cents: u32,
}

/// A traveller's place in a household's car.
#[derive(Clone, Debug)]
pub struct Seat {
    pub vehicle: Option<Id>,
    pub vehicle_type: i64,
    pub class: VehicleClass,
    /// Whom the traveller drives. `None` for a passenger.
    pub passengers: Option<Vec<Id>>,
}

impl Leg {
    pub fn from(&self) -> NodeId {
        self.steps[0].step.from
    }

    pub fn to(&self) -> NodeId {
        self.steps[self.steps.len() - 1].step.edge.to
    }

    pub fn metres(&self, graph: &Graph) -> f64 {
        self.steps.iter().map(|priced| graph.metres(&priced.step.edge)).sum()
    }

    /// Whether it is a ride that one does not just stay aboard for.
    pub fn boards(&self) -> bool {
        matches!(self.steps[0].step.edge.kind, EdgeKind::Ride { boarding: true, .. })
    }

    pub fn cents(&self) -> u64 {
        self.steps.iter().map(|priced| u64::from(priced.cents)).sum()
    }

    /// Makes the leg last until `time`, if it ends before.
    pub fn wait_until(&mut self, time: Time) {
        self.wait += time - self.arrive;
        self.arrive = self.arrive.max(time);
    }
}

impl Journey {
    pub fn without_legs(depart: Time, arrive: Time) -> Journey {
        Journey { depart, arrive, ..Journey::default() }
    }

    pub fn from_legs(legs: Vec<Leg>) -> Journey {
        let (depart, arrive) =
            legs.first().zip(legs.last()).map(|(first, last)| (first.depart, last.arrive)).unwrap_or_default();
        Journey { depart, arrive, legs, ..Journey::default() }
    }

    pub fn word(&self) -> impl Iterator<Item = Letter> + Clone {
        self.legs.iter().flat_map(|leg| &leg.steps).map(|priced| priced.step.letter)
    }

    /// The word with repeats collapsed.
    pub fn modes(&self) -> impl Iterator<Item = Letter> {
        self.legs.chunk_by(|a, b| a.mode == b.mode).map(|same| same[0].mode)
    }

    pub fn cost(&self) -> Cost {
        self.legs.iter().flat_map(|leg| &leg.steps).fold(Cost::default(), |sum, priced| sum + priced.cost)
    }

    pub fn car_legs(&mut self) -> impl Iterator<Item = &mut Leg> {
        self.legs.iter_mut().filter(|leg| leg.mode == Letter::CAR)
    }
}

pub fn legs(query: &Query<'_>, prices: &Prices, path: &Path) -> Vec<Leg> {
    let graph = query.view.graph;
    let mut tally = Tally::default();
    let mut legs: Vec<Leg> = Vec::new();
    let goes_on_as_another =
        |step: &Step| matches!(step.edge.kind, EdgeKind::Ride { call, .. } if graph.timetable.continues_at(call));
    for steps in path.steps.chunk_by(|a, b| a.letter.plain() == b.letter.plain() && !goes_on_as_another(b)) {
        let priced = |step: &Step| {
            let before = tally;
            prices.add(query, &mut tally, step);
            PricedStep { step: *step, cost: tally.cost - before.cost, cents: tally.cents - before.cents }
        };
        let first = steps[0];
        let arrive = steps[steps.len() - 1].leave;
        let steps = steps.iter().map(priced).collect();
        let mut leg = Leg {
            mode: first.letter.plain(),
            depart: first.enter,
            arrive,
            wait: Duration::ZERO,
            steps,
            ride: None,
            boarding_penalty: Cost::ZERO,
            seat: None,
        };
        match (first.edge.kind, legs.last_mut()) {
            // The layover is the wait of the ride before it.
            (EdgeKind::Ride { call, boarding: false }, Some(before)) => {
                leg.ride = before.ride.map(|ride| StopEvent { call, ..ride });
                before.wait = before.steps.last().map_or(Duration::ZERO, |layover| first.enter - layover.step.enter);
            }
            // A ride keeps its vehicle's times. The wait and its cost go to the walk before.
            (EdgeKind::Ride { call, .. }, Some(walk)) => {
                let run = graph.timetable.run_arriving(call.next(), first.leave);
                leg.ride = Some(StopEvent { call, run });
                leg.depart = graph.timetable.departures(call).at(run);
                walk.wait_until(leg.depart);
                let waiting = |wait| prices.wait(&graph.timetable, call, wait, tally.boardings > 1);
                leg.boarding_penalty = waiting(Duration::ZERO);
                let waiting = waiting(leg.depart - first.enter);
                leg.steps[0].cost = leg.steps[0].cost - waiting;
                if let Some(boarding) = walk.steps.last_mut() {
                    boarding.cost = boarding.cost + waiting;
                }
            }
            // A fare is known only on alighting, but is the ride's.
            (EdgeKind::Alight { .. }, Some(ride)) => ride.steps[0].cents = std::mem::take(&mut leg.steps[0].cents),
            // What a lot costs goes to the walk out of it.
            (EdgeKind::Connector { .. }, Some(Leg { steps, mode: Letter::CAR, .. })) => {
                if let Some(last) = steps.last_mut() {
                    let Charge { cost, cents } = prices.parking_after(query, &last.step);
                    (last.cost, last.cents) = (last.cost - cost, last.cents - cents);
                    (leg.steps[0].cost, leg.steps[0].cents) = (leg.steps[0].cost + cost, leg.steps[0].cents + cents);
                }
            }
            _ => {}
        }
        legs.push(leg);
    }
    legs
}
