//! What versions 4 and 5 of a population say, as version 6 says it.

use super::legs::DEPTH;
use crate::base::{Id, Rows};
use crate::formats::matsim::plan::{PlannedTrip, ROUTING_MODE};
use crate::formats::matsim::supply::Directory;
use crate::formats::matsim::xml::{Content, Element, PutXml};
use crate::formats::output::Put;
use crate::network::{RoadId, Streets};

/// A name, a Java class and a value.
pub type Property = (String, &'static str, String);

/// What version 6 keeps among a person's `<attributes>`, under the names that MATSim gives it.
pub fn person_properties(person: Element<'_>) -> Vec<Property> {
    let of_attribute = |(name, value): (&str, &str)| match (name, value) {
        ("age", _) if value.parse::<i32>().is_ok() => (name.to_owned(), "Integer", value.to_owned()),
        ("employed", _) => (name.to_owned(), "Boolean", (value == "yes").to_string()),
        ("license", _) => ("hasLicense".to_owned(), "String", value.to_owned()),
        ("car_avail", _) => ("carAvail".to_owned(), "String", value.to_owned()),
        _ => (name.to_owned(), "String", value.to_owned()),
    };
    let mut properties: Vec<Property> =
        person.attributes().filter(|(name, _)| *name != "id").map(of_attribute).collect();
    for name in OLD_ELEMENTS {
        let mut xml = Vec::new();
        person.all(name).for_each(|element| _ = xml.copy(Content::Element(element)));
        properties
            .extend((!xml.is_empty()).then(|| (name.to_owned(), "String", String::from_utf8_lossy(&xml).into_owned())));
    }
    properties
}

/// Version 6 has no place for these parts of a person, so they are kept as text.
pub const OLD_ELEMENTS: [&str; 3] = ["travelcard", "desires", "knowledge"];

/// Writes the legs of a plan that is not routed.
pub struct OldLegs<'a> {
    pub streets: &'a Streets,
    pub directory: &'a Directory,
    /// By junction, where routes list nodes.
    pub leaving: Option<&'a Rows<RoadId>>,
}

impl OldLegs<'_> {
    /// `ends` are the ids of the links of the activities on either side. `trip` is the one that it is part of.
    pub fn write(&self, leg: Element<'_>, ends: [Option<&str>; 2], trip: Option<&PlannedTrip<'_>>, out: &mut Vec<u8>) {
        out.indent(DEPTH).text("<leg");
        for (name, value) in leg.attributes().filter(|(name, _)| ["mode", "dep_time", "trav_time"].contains(name)) {
            out.attribute(name, value);
        }
        out.text(">");
        if let Some(trip) = trip {
            out.indent(DEPTH + 1)
                .text("<attributes>")
                .property(ROUTING_MODE, "String", &trip.mode())
                .text("</attributes>");
        }
        for content in leg.contents().filter(|content| !content.is_blank()) {
            match content.element().filter(|element| element.name() == "route") {
                Some(route) => self.write_route(leg, route, ends, out.indent(DEPTH + 1)),
                None => _ = out.indent(DEPTH + 1).copy(content),
            }
        }
        out.indent(DEPTH).text("</leg>");
    }

    fn write_route(&self, leg: Element<'_>, route: Element<'_>, ends: [Option<&str>; 2], out: &mut Vec<u8>) {
        let text = route.text();
        let stated = route.get("type").filter(|_| self.leaving.is_none());
        let (kind, text) = match (stated, text.trim()) {
            (Some(kind), text) => (kind, text.to_owned()),
            (None, text) if text.starts_with("PT1===") => ("experimentalPt1", text.to_owned()),
            (None, text) if text.is_empty() && leg.get("mode") != Some("car") => ("generic", String::new()),
            (None, text) if self.leaving.is_none() => ("links", text.to_owned()),
            (None, nodes) => match self.links_by(nodes, ends) {
                Some(links) => ("links", links),
                // MATSim routes a leg that has none.
                None => {
                    out.text("<!-- nodes: ").text(&nodes.replace('-', "- ")).text(" -->");
                    return;
                }
            },
        };
        out.text("<route").attribute("type", kind);
        let given = |name| route.get(name);
        let attributes = [
            ("start_link", given("start_link").or(ends[0])),
            ("end_link", given("end_link").or(ends[1])),
            ("trav_time", given("trav_time").or(leg.get("trav_time"))),
            ("distance", given("distance").or(given("dist"))),
            ("vehicleRefId", given("vehicleRefId")),
        ];
        for (name, value) in attributes {
            value.into_iter().for_each(|value| _ = out.attribute(name, value));
        }
        out.text(">").escaped(&text).text("</route>");
    }

    /// The links of a route that lists the nodes from its start link's head to its end link's tail.
    fn links_by(&self, nodes: &str, [start, end]: [Option<&str>; 2]) -> Option<String> {
        let [first, last] =
            [start?, end?].map(|id| self.directory.link_ids.get(id).map(|link| RoadId::of(link, false)));
        let (mut roads, last) = (vec![first?], last?);
        let is_named =
            |road: RoadId, node: &str| self.streets.junctions[self.streets.head(road).index()].id == Id::from(node);
        let mut nodes = nodes.split_whitespace();
        match nodes.next() {
            None if first? == last => return Some(start?.to_owned()),
            Some(node) if !is_named(first?, node) => return None,
            _ => {}
        }
        for node in nodes {
            let onward = self.leaving?[self.streets.head(*roads.last()?).index()].iter().copied();
            roads.push(
                onward.filter(|road| is_named(*road, node)).min_by_key(|road| self.streets.link(*road).free_flow[0])?,
            );
        }
        let is_joined = self.streets.head(*roads.last()?) == self.streets.tail(last);
        let ids: Vec<String> = roads
            .into_iter()
            .chain([last])
            .map(|road| self.streets.link(self.streets.original(road)).id.to_string())
            .collect();
        is_joined.then(|| ids.join(" "))
    }
}
