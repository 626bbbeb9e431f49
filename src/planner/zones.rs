//! A skim's zones, on the network.

use super::demand::Endpoint;
use super::journey::Journey;
use super::mode::{Mode, letters_of};
use super::problem::Problem;
use super::request::{End, Parked, Request};
use super::setup::Planner;
use crate::base::Time;
use crate::network::{Extension, Means, Node, Point, Spot, View};
use crate::search::{Scratch, Zone};

/// The zones that lie on the network.
#[derive(Default)]
pub struct PlacedZones {
    pub(super) endpoints: Vec<Endpoint>,
    pub(super) ends: Vec<End>,
    pub(super) zones: Vec<Zone>,
}

impl PlacedZones {
    /// Gives the zone's number among these, and where it lies.
    pub fn add(&mut self, planner: &Planner, endpoint: Endpoint) -> Result<(usize, Point), Problem> {
        let (graph, mut extension) = (planner.graph(), Extension::default());
        let end = planner.locate(&endpoint, "zone", &mut extension)?;
        let lot = if let Parked::In(lot) = planner.parked_at(endpoint.clone()) { Some(lot) } else { end.lot };
        let at = View::new(graph, &extension).point(end.node);
        let snapped = |point| graph.snap_index.as_ref()?.snapped(&graph.streets, point).ok();
        let spot = match endpoint.clone() {
            Endpoint::Point(point) if let Some(snapped) = snapped(point) => Spot::Point(snapped),
            Endpoint::Station(station) => Spot::Station(*station),
            _ => Spot::Node(end.arrival),
        };
        self.zones.push(Zone {
            spot,
            extension,
            node: end.node,
            arrival: end.arrival,
            car: lot.map(|lot| graph.id(Node::Place(lot))),
        });
        self.ends.push(end);
        self.endpoints.push(endpoint);
        Ok((self.zones.len() - 1, at))
    }

    /// The ways to and from facilities depend on the mode, so zones that are those must be placed again for each.
    pub fn for_mode(&self, planner: &Planner, mode: &Mode) -> Option<PlacedZones> {
        let means = Means { letters: letters_of(mode.choices()), class: mode.rules().class };
        let mut placed = PlacedZones { endpoints: self.endpoints.clone(), ..PlacedZones::default() };
        for endpoint in &self.endpoints {
            let (&Endpoint::Facility(facility), mut extension) = (endpoint, Extension::default()) else { return None };
            let end = planner.locate_facilities([facility; 2], Some(facility), means, &mut extension).ok()?;
            let (spot, car) =
                (Spot::Facility(facility, means), end.lot.map(|lot| planner.graph().id(Node::Place(lot))));
            placed.zones.push(Zone { spot, extension, node: end.node, arrival: end.arrival, car });
            placed.ends.push(end);
        }
        Some(placed)
    }

    /// One trip, as `modec path` plans it.
    pub fn plan(
        &self,
        planner: &Planner,
        mode: &Mode,
        pair: [usize; 2],
        depart: Time,
        scratch: &mut Scratch,
    ) -> Result<Journey, Problem> {
        let [from, to] = pair.map(|zone| &self.endpoints[zone]);
        let (car, driver) = (Ok(planner.parked_at(from.clone())), planner.lone_driver());
        planner.plan_by(
            &Request { from, to, depart, deadline: Time::NEVER, arrives_by: false, car, driver, searches: None },
            mode,
            scratch,
        )
    }

    /// Whether a zone is too far from the streets that each of a mode's alternatives needs.
    pub fn is_out_of_reach(&self, planner: &Planner, zone: usize, mode: &Mode) -> bool {
        mode.choices().iter().all(|choice| planner.too_far([self.ends[zone]; 2], &choice.program).is_some())
    }
}
