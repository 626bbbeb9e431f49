//! Writing the file's frame, and each person with all that is not routed as it was.

use std::sync::{Arc, OnceLock};

use super::legs::{DEPTH, TripWriter};
use super::old_versions::{OLD_ELEMENTS, OldLegs, Property, person_properties};
use super::stages::Stager;
use crate::base::Rows;
use crate::formats::error::Fault;
use crate::formats::matsim::plan::{self, PlannedTrip, is_activity, is_real_activity};
use crate::formats::matsim::population::{Frame, KeptPerson, Population};
use crate::formats::matsim::xml::{Content, Element, PutXml};
use crate::formats::output::Put;
use crate::network::{Graph, Layer, RoadId};
use crate::planner::{Endpoint, Mode, Outcome, Planner, Teleport, TravellerDay, Trip};

/// MATSim picks its reader by the DTD's name.
const PROLOGUE: &str = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n\
    <!DOCTYPE population SYSTEM \"http://www.matsim.org/files/dtd/population_v6.dtd\">\n\n";

pub struct PlansWriter {
    population: Arc<Population>,
    /// By junction, for the routes of version 4.
    leaving: OnceLock<Rows<RoadId>>,
}

impl PlansWriter {
    pub const NAME: &str = "output_plans.xml.gz";

    /// `None` unless the population has been read through.
    pub fn new(population: Arc<Population>) -> Option<PlansWriter> {
        population.frame.get().is_some().then(|| PlansWriter { population, leaving: OnceLock::new() })
    }

    fn frame(&self) -> &Frame {
        self.population.frame.get().expect("the population has been read through")
    }

    /// What stands before the first person, and after the last.
    pub fn header_and_footer(&self) -> [String; 2] {
        let (frame, mut header) = (self.frame(), PROLOGUE.as_bytes().to_vec());
        header.extend_from_slice(&frame.head);
        header.text("<population");
        for (name, value) in &frame.root_attributes {
            match (frame.version, name.as_str()) {
                (4, "name") => _ = header.attribute("desc", value),
                (4, _) => {}
                _ => _ = header.attribute(name, value),
            }
        }
        header.text(">");
        frame.properties.iter().for_each(|tree| _ = header.indent(1).copy(tree.top()));
        [header, [&frame.tail[..], b"\n</population>\n"].concat()]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
    }

    pub fn write(&self, planner: &Planner, day: TravellerDay<'_>, out: &mut Vec<u8>) -> Result<(), Fault> {
        let kept = day.person.record.as_deref().and_then(|record| record.downcast_ref::<KeptPerson>());
        let KeptPerson { tree, before } = kept.expect("each person of a population is kept");
        let person = tree.top().element().ok_or(Fault::KNOWN)?;
        out.extend_from_slice(before);
        out.indent(1).text("<person").attribute("id", person.require("id")?).text(">");
        write_properties(person, &person_properties(person), 2, out);
        let selected = plan::selected_plan(person);
        for content in rest_of(person) {
            match content.element() {
                Some(plan) if Some(plan) == selected => self.write_selected(plan, planner, day, out)?,
                Some(plan) if plan.name() == "plan" && self.frame().version < 6 => {
                    self.write_old(plan, planner.graph(), out)
                }
                Some(element) if OLD_ELEMENTS.contains(&element.name()) => {}
                _ => _ = out.indent(2).copy(content),
            }
        }
        out.indent(1).text("</person>");
        Ok(())
    }

    fn start_plan(&self, plan: Element<'_>, is_selected: bool, out: &mut Vec<u8>) {
        out.indent(2).text("<plan");
        let is_kept = |(name, _): &(&str, &str)| *name != "selected" && (*name, self.frame().version) != ("age", 4);
        plan.attributes().filter(is_kept).for_each(|(name, value)| _ = out.attribute(name, value));
        out.attribute("selected", if is_selected { "yes" } else { "no" }).text(">");
    }

    fn write_selected(
        &self,
        plan: Element<'_>,
        planner: &Planner,
        day: TravellerDay<'_>,
        out: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        let Population { directory, mode_table, .. } = &*self.population;
        let stager = Stager { graph: planner.graph(), directory, modes: mode_table };
        let old_trips = plan::trips(plan)?;
        let mut trips = old_trips.iter().zip(day.trips()).peekable();
        self.start_plan(plan, true, out);
        for content in plan.contents().filter(|content| !content.is_blank()) {
            match content.element() {
                Some(activity) if is_real_activity(activity) => {
                    // MATSim would route the whole plan again for an activity that has no link.
                    let unlinked = Some(self.population.locate(activity, &self.frame().projection)?)
                        .filter(|at| at.link.is_none());
                    let link = unlinked.map(|facility| {
                        stager.graph.streets.links[stager.waypoint(facility).link.index()].id.to_string()
                    });
                    write_activity(activity, link.as_deref(), out);
                    if let Some((old, (trip, outcome))) = trips.next_if(|(old, _)| old.from == activity) {
                        self.write_trip(&stager, old, (trip, outcome), planner.mode(trip), out);
                    }
                }
                Some(stage) if is_activity(stage) || stage.name() == "leg" => {}
                _ => _ = out.indent(DEPTH).copy(content),
            }
        }
        out.indent(2).text("</plan>");
        Ok(())
    }

    fn write_trip(
        &self,
        stager: &Stager<'_>,
        old: &PlannedTrip<'_>,
        (trip, outcome): (&Trip, &Outcome),
        mode: Option<&Mode>,
        out: &mut Vec<u8>,
    ) {
        let name = trip.travel.mode.to_string();
        let writer = TripWriter {
            graph: stager.graph,
            directory: stager.directory,
            projection: &self.frame().projection,
            old,
            mode: &name,
        };
        let (Ok(journey), Endpoint::Facility(from), Endpoint::Facility(to)) = (&outcome.plan, &trip.from, &trip.to)
        else {
            return writer.write_unrouted(outcome.depart, out);
        };
        let is_teleported =
            matches!(mode.and_then(|mode| mode.rules().teleport), Some(Teleport::AtSpeed(_) | Teleport::ByDrive(_)));
        writer.write(&stager.stages(journey, &name, is_teleported, [*from, *to].map(|end| stager.waypoint(end))), out);
    }

    /// A plan of version 4 or 5 that is not selected.
    fn write_old(&self, plan: Element<'_>, graph: &Graph, out: &mut Vec<u8>) {
        let leaving =
            (self.frame().version == 4).then(|| self.leaving.get_or_init(|| graph.streets.leaving(Layer::Street)));
        let old_legs = OldLegs { streets: &graph.streets, directory: &self.population.directory, leaving };
        let trips = plan::trips(plan).unwrap_or_default();
        let contents: Vec<Content<'_>> = plan.contents().filter(|content| !content.is_blank()).collect();
        let activity = |content: &Content<'_>| content.element().is_some_and(is_activity);
        self.start_plan(plan, false, out);
        for (index, content) in contents.iter().enumerate() {
            match content.element() {
                Some(element) if is_activity(element) => write_activity(element, None, out),
                Some(leg) if leg.name() == "leg" => {
                    let around = [
                        contents[..index].iter().rfind(|c| activity(c)),
                        contents[index..].iter().find(|c| activity(c)),
                    ];
                    let ends = around.map(|activity| activity?.element()?.get("link"));
                    old_legs.write(leg, ends, trips.iter().find(|trip| trip.legs.contains(&leg)), out);
                }
                _ => _ = out.indent(DEPTH).copy(*content),
            }
        }
        out.indent(2).text("</plan>");
    }
}

/// All that an element holds but its `<attributes>`.
fn rest_of(element: Element<'_>) -> impl Iterator<Item = Content<'_>> {
    element.contents().filter(move |content| {
        !content.is_blank() && content.element().is_none_or(|child| Some(child) != element.child("attributes"))
    })
}

/// An element's own, and `more`.
fn write_properties(element: Element<'_>, more: &[Property], depth: usize, out: &mut Vec<u8>) {
    let own = element.child("attributes");
    if more.is_empty() {
        return own.into_iter().for_each(|own| _ = out.indent(depth).copy(Content::Element(own)));
    }
    out.indent(depth).text("<attributes>");
    for content in own.into_iter().flat_map(Element::contents).filter(|content| !content.is_blank()) {
        out.indent(depth + 1).copy(content);
    }
    for (name, class, value) in more.iter().filter(|(name, ..)| element.property(name).is_none()) {
        out.indent(depth + 1).property(name, class, value);
    }
    out.indent(depth).text("</attributes>");
}

/// `link` is for one that has none.
fn write_activity(activity: Element<'_>, link: Option<&str>, out: &mut Vec<u8>) {
    out.indent(DEPTH).text("<activity");
    for (name, value) in
        activity.attributes().filter(|(name, _)| *name != "ref_id").chain(link.map(|link| ("link", link)))
    {
        out.attribute(if name == "dur" { "max_dur" } else { name }, value);
    }
    let more = Vec::from_iter(activity.get("ref_id").map(|id| ("ref_id".to_owned(), "String", id.to_owned())));
    if more.is_empty() && activity.contents().all(Content::is_blank) {
        out.text("/>");
        return;
    }
    write_properties(activity, &more, DEPTH + 1, out.text(">"));
    rest_of(activity).for_each(|content| _ = out.indent(DEPTH + 1).copy(content));
    out.indent(DEPTH).text("</activity>");
}
