//! Writing a trip: its legs, their routes, and the interactions between them.

use super::stages::{Route, Stage, Waypoint};
use crate::base::{Id, Time};
use crate::formats::matsim::modes::PT;
use crate::formats::matsim::plan::{PlannedTrip, ROUTING_MODE, is_walk};
use crate::formats::matsim::projection::Projection;
use crate::formats::matsim::supply::Directory;
use crate::formats::matsim::xml::{Content, Element, PutXml};
use crate::formats::output::Put;
use crate::network::{Graph, LinkId, View};

/// Of a plan's activities and legs.
pub const DEPTH: usize = 3;

pub struct TripWriter<'a> {
    pub graph: &'a Graph,
    pub directory: &'a Directory,
    pub projection: &'a Projection,
    /// The trip as it was, and its mode.
    pub old: &'a PlannedTrip<'a>,
    pub mode: &'a str,
}

impl TripWriter<'_> {
    /// For a trip that has no path.
    pub fn write_unrouted(&self, depart: Time, out: &mut Vec<u8>) {
        start_leg(self.mode, depart, Some(self.old.main_leg()), out).text(">");
        self.write_properties(Some(self.old.main_leg()), out);
        end_leg(Some(self.old.main_leg()), out);
    }

    pub fn write(&self, stages: &[Stage<'_>], out: &mut Vec<u8>) {
        for (index, (stage, old)) in stages.iter().zip(self.old_legs(stages)).enumerate() {
            if let Some(before) = index.checked_sub(1).map(|before| &stages[before]) {
                let vehicle = [before, stage]
                    .into_iter()
                    .find(|stage| !is_walk(stage.mode) || matches!(stage.route, Route::Links(_)));
                self.write_interaction(
                    vehicle.filter(|stage| !matches!(stage.route, Route::Ride { .. })).map_or(PT, |stage| stage.mode),
                    stage.ends[0],
                    out,
                );
            }
            start_leg(stage.mode, stage.depart, old, out).time_attribute("trav_time", stage.time).text(">");
            self.write_properties(old, out);
            self.write_route(stage, old.filter(|old| old.get("mode") == Some(stage.mode)), out);
            end_leg(old, out);
        }
    }

    /// By stage: the old leg whose attributes it keeps. The main leg's go to the main stage, and the others' by their modes.
    fn old_legs(&self, stages: &[Stage<'_>]) -> Vec<Option<Element<'_>>> {
        let (main, main_leg) = (stages.iter().position(|stage| !is_walk(stage.mode)).unwrap_or(0), self.old.main_leg());
        let mut others: Vec<Element<'_>> = self.old.legs.iter().copied().filter(|leg| *leg != main_leg).collect();
        let mut take = |mode| Some(others.remove(others.iter().position(|leg| leg.get("mode") == Some(mode))?));
        stages
            .iter()
            .enumerate()
            .map(|(index, stage)| if index == main { Some(main_leg) } else { take(stage.mode) })
            .collect()
    }

    fn write_properties(&self, old: Option<Element<'_>>, out: &mut Vec<u8>) {
        out.indent(DEPTH + 1).text("<attributes>").indent(DEPTH + 2).property(ROUTING_MODE, "String", self.mode);
        let kept = old.and_then(|leg| leg.child("attributes")).into_iter().flat_map(Element::children);
        for property in kept.filter(|property| property.get("name") != Some(ROUTING_MODE)) {
            out.indent(DEPTH + 2).copy(Content::Element(property));
        }
        out.indent(DEPTH + 1).text("</attributes>");
    }

    fn write_interaction(&self, mode: &str, Waypoint { link, at }: Waypoint, out: &mut Vec<u8>) {
        out.indent(DEPTH).text("<activity").attribute("type", &format!("{mode} interaction"));
        out.attribute("link", &self.id(link).to_string());
        if let Some(at) = self.projection.back(at) {
            // To the millimetre, in degrees too.
            let decimals = if at.x.abs().max(at.y.abs()) <= 180.0 { 8 } else { 3 };
            out.number_attribute("x", at.x, decimals).number_attribute("y", at.y, decimals);
        }
        out.text(" max_dur=\"00:00:00\"/>");
    }

    /// `old` is a leg of the same mode.
    fn write_route(&self, stage: &Stage<'_>, old: Option<Element<'_>>, out: &mut Vec<u8>) {
        let kind = match &stage.route {
            Route::Teleported => "generic",
            Route::Links(_) => "links",
            Route::Ride { .. } => "default_pt",
        };
        out.indent(DEPTH + 1).text("<route").attribute("type", kind);
        for (name, end) in ["start_link", "end_link"].into_iter().zip(stage.ends) {
            out.attribute(name, &self.id(end.link).to_string());
        }
        out.time_attribute("trav_time", stage.time + stage.last_link).number_attribute("distance", stage.metres, 3);
        match &stage.route {
            Route::Teleported => _ = out.text(">"),
            Route::Links(links) => {
                let vehicle = old.and_then(|leg| leg.child("route")?.get("vehicleRefId"));
                out.attribute("vehicleRefId", vehicle.unwrap_or("null"));
                for (link, separator) in links.iter().zip([">"].into_iter().chain(std::iter::repeat(" "))) {
                    match self.id(*link) {
                        Id::Number(number) => out.text(separator).integer(*number),
                        Id::Text(text) => out.text(separator).escaped(text),
                    };
                }
            }
            Route::Ride { leg, boarded } => {
                let (timetable, view) = (&self.graph.timetable, View::plain(self.graph));
                let json = |id: &Id| serde_json::Value::from(id.to_string());
                let [on, off] =
                    [leg.from(), leg.to()].map(|node| view.place_at(node).map(|stop| json(&view.place(stop).id)));
                let route = json(&self.directory.route_ids[timetable.call(boarded.call).line.index()]);
                out.text(">")
                    .escaped(&format!("{{\"transitRouteId\":{route},\"boardingTime\":\""))
                    .clock(leg.depart - Time::ZERO);
                out.escaped(&format!(
                    "\",\"transitLineId\":{},\"accessFacilityId\":{},\"egressFacilityId\":{}}}",
                    json(&timetable.line(boarded.call).route),
                    on.unwrap_or_default(),
                    off.unwrap_or_default()
                ));
            }
        }
        out.text("</route>");
    }

    fn id(&self, link: LinkId) -> &Id {
        &self.graph.streets.links[link.index()].id
    }
}

/// With the old leg's attributes that are not known here.
fn start_leg<'a>(mode: &str, depart: Time, old: Option<Element<'_>>, out: &'a mut Vec<u8>) -> &'a mut Vec<u8> {
    out.indent(DEPTH).text("<leg").attribute("mode", mode).time_attribute("dep_time", depart - Time::ZERO);
    let unknown = old
        .into_iter()
        .flat_map(Element::attributes)
        .filter(|(name, _)| !["mode", "dep_time", "trav_time", "arr_time", "num"].contains(name));
    unknown.fold(out, |out, (name, value)| out.attribute(name, value))
}

/// With what the old leg held that is not known here.
fn end_leg(old: Option<Element<'_>>, out: &mut Vec<u8>) {
    let is_known = |content: &Content<'_>| {
        content.element().is_some_and(|element| ["attributes", "route"].contains(&element.name()))
    };
    for content in
        old.into_iter().flat_map(Element::contents).filter(|content| !is_known(content) && !content.is_blank())
    {
        out.indent(DEPTH + 1).copy(content);
    }
    out.indent(DEPTH).text("</leg>");
}
