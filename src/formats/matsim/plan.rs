//! The parts of a person: the selected plan, its real activities, and the trips between them.

use super::modes::{PT, WALK};
use super::xml::{Content, Element};
use crate::formats::error::Fault;

pub const ROUTING_MODE: &str = "routingMode";

/// All that lies between two real activities.
pub struct PlannedTrip<'a> {
    pub from: Element<'a>,
    pub to: Element<'a>,
    /// Never empty.
    pub legs: Vec<Element<'a>>,
}

pub fn is_activity(element: Element<'_>) -> bool {
    matches!(element.name(), "act" | "activity")
}

pub fn is_real_activity(element: Element<'_>) -> bool {
    is_activity(element) && !element.get("type").is_some_and(|kind| kind.ends_with("interaction"))
}

pub fn is_walk(mode: &str) -> bool {
    mode.ends_with(WALK)
}

pub fn selected_plan(person: Element<'_>) -> Option<Element<'_>> {
    let marked = person.all("plan").filter(|plan| plan.get("selected") == Some("yes")).last();
    marked.or_else(|| person.child("plan"))
}

pub fn trips(plan: Element<'_>) -> Result<Vec<PlannedTrip<'_>>, Fault> {
    let (mut trips, mut legs, mut last) = (Vec::new(), Vec::new(), None);
    for element in plan.contents().filter_map(Content::element) {
        if element.name() == "leg" {
            element.require("mode")?;
            last.ok_or_else(|| element.fault("comes before the plan's first activity"))?;
            legs.push(element);
        } else if is_real_activity(element)
            && let Some(from) = last.replace(element)
        {
            if legs.is_empty() {
                return Err(element.fault("follows another activity with no leg between them"));
            }
            trips.push(PlannedTrip { from, to: element, legs: std::mem::take(&mut legs) });
        }
    }
    legs.first().map_or(Ok(trips), |leg| Err(leg.fault("comes after the plan's last activity")))
}

impl<'a> PlannedTrip<'a> {
    /// Its legs' `routingMode`, or else what their modes show.
    pub fn mode(&self) -> String {
        let modes = || self.legs.iter().filter_map(|leg| leg.get("mode"));
        match self.legs.iter().find_map(|leg| leg.property(ROUTING_MODE)) {
            Some(stated) => stated.text().trim().to_owned(),
            None if modes().any(|mode| [PT, "transit_walk"].contains(&mode)) => PT.to_owned(),
            None => {
                let is_stage = |mode: &str| ["access_walk", "egress_walk", "non_network_walk"].contains(&mode);
                let vehicle = modes().find(|mode| !is_walk(mode));
                vehicle.or_else(|| modes().find(|mode| !is_stage(mode))).unwrap_or(WALK).to_owned()
            }
        }
    }

    /// The first that is no walk, or else the first.
    pub fn main_leg(&self) -> Element<'a> {
        self.legs.iter().copied().find(|leg| !leg.get("mode").is_some_and(is_walk)).unwrap_or(self.legs[0])
    }
}
