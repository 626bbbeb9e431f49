//! `network.xml`, in versions 1 and 2.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::capacities::FlowCapacities;
use super::modes::{CAR, ModeTable};
use super::projection::Projection;
use super::xml::{Element, XmlFile};
use crate::base::{Duration, Id};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::network::{
    Access, Classes, Junction, JunctionId, Layer, Link, LinkId, Manoeuvre, RoadId, Streets, VehicleClass,
};

/// The links by their ids.
#[derive(Default)]
pub struct LinkIds(FxHashMap<Box<str>, LinkId>);

impl LinkIds {
    pub fn get(&self, id: &str) -> Option<LinkId> {
        self.0.get(id).copied()
    }

    /// The link that an attribute names, if the element has it.
    pub fn named_by(&self, element: Element<'_>, key: &str) -> Result<Option<LinkId>, Fault> {
        let unknown = |id| element.fault(format!("{key}: the network has no link {}", quoted(id)));
        element.get(key).map(|id| self.get(id).ok_or_else(|| unknown(id))).transpose()
    }

    pub fn required_by(&self, element: Element<'_>, key: &str) -> Result<LinkId, Fault> {
        element.require(key)?;
        self.named_by(element, key)?.ok_or(Fault::KNOWN)
    }
}

#[derive(Default)]
pub struct Network {
    /// Each link runs one way, from its first end to its second.
    pub streets: Streets,
    pub link_ids: LinkIds,
    /// By link, in metres a second.
    pub speeds: Vec<f64>,
    pub capacities: FlowCapacities,
    pub manoeuvres: Vec<Manoeuvre>,
}

/// What a link's `disallowedNextLinks` says of one mode, before the links ahead have been read.
struct Ban {
    from: LinkId,
    onward: Vec<String>,
    classes: Classes,
    line: u64,
}

/// The time of a link at a speed. One that stands still is closed, and its time does not count.
pub fn link_time(metres: f64, speed: f64) -> Duration {
    if speed > 0.0 { Duration::from_fractional_seconds(metres / speed).min(Duration::DAY) } else { Duration::DAY }
}

impl Network {
    pub fn read(path: &Path, projection: &mut Projection, modes: &ModeTable, log: &InputLog) -> Result<Network, Fault> {
        let name = path.display().to_string();
        let (mut network, mut junctions, mut bans) = (Network::default(), FxHashMap::default(), Vec::new());
        XmlFile::open(path, &["network"])?.for_each_with_lists(&["nodes", "links"], log, |element| {
            match element.name() {
                "attributes" => projection.heed(element),
                "node" => {
                    let (id, next) = (element.require("id")?, JunctionId::new(network.streets.junctions.len()));
                    let at = projection.required_point(element);
                    network.streets.junctions.push(Junction { id: id.into(), at: at.clone().unwrap_or_default() });
                    junctions.insert(Box::<str>::from(id), next).map_or(at.map(drop), |_| Err(repeated(element, id)))
                }
                "links" => {
                    network.capacities.read_period(element);
                    Ok(())
                }
                "link" => network.add_link(element, &junctions, modes, &mut bans),
                _ => Ok(()),
            }
        })?;
        if network.streets.links.is_empty() {
            return Err(Fault::in_file(&name, "it has no links"));
        }
        let is_spaced =
            |link: &&Link| link.classes != Classes::NONE && link.id.to_string().contains(char::is_whitespace);
        if let Some(link) = network.streets.links.iter().find(is_spaced) {
            let cause = format!(
                "MATSim cannot read a route by a link whose id has a space, such as {}",
                quoted(&link.id.to_string())
            );
            log.warn(Fault::in_file(&name, cause));
        }
        for ban in bans.into_iter().filter(|ban| ban.classes != Classes::NONE) {
            let line = ban.line;
            log.or_report(
                network.add_ban(ban).map_err(|cause| Fault::at(&name, line, format!("disallowedNextLinks: {cause}"))),
            );
        }
        Ok(network)
    }

    fn add_link(
        &mut self,
        element: Element<'_>,
        junctions: &FxHashMap<Box<str>, JunctionId>,
        modes: &ModeTable,
        bans: &mut Vec<Ban>,
    ) -> Result<(), Fault> {
        let end = |key| {
            let id = element.require(key)?;
            junctions
                .get(id)
                .copied()
                .ok_or_else(|| element.fault(format!("{key}: the network has no node {}", quoted(id))))
        };
        let (id, ends) = (element.require("id")?, [end("from")?, end("to")?]);
        let (metres, speed) = (element.number("length", 0.0..=1e9)?, element.number("freespeed", 0.0..=f64::INFINITY)?);
        let named = element.get("modes").unwrap_or(CAR).split([',', ' ']);
        let classes = named.fold(Classes::NONE, |classes, mode| classes | modes.classes_of(mode));
        let mut access = [[Access::No; 2]; 3];
        access[Layer::Street as usize][0] = if classes == Classes::NONE { Access::No } else { Access::Yes };
        let link = LinkId::new(self.streets.links.len());
        if self.link_ids.0.insert(id.into(), link).is_some() {
            return Err(repeated(element, id));
        }
        self.speeds.push(speed);
        self.capacities.add(element, classes.contains(VehicleClass::Solo));
        self.streets.links.push(Link {
            id: Id::from(id),
            name: element.property("osm:way:name").map(|name| name.text().as_ref().into()),
            ends,
            bearings: None,
            metres,
            access,
            free_flow: [link_time(metres, speed); 2],
            classes,
            has_kerb: true,
            is_pushed: [false; 2],
            is_ferry: false,
        });
        let Some(stated) = element.property("disallowedNextLinks") else { return Ok(()) };
        let by_mode: BTreeMap<String, Vec<Vec<String>>> = serde_json::from_str(&stated.text()).map_err(|_| {
            stated.fault(format!(
                r#"expected JSON such as {{"car":[["b"],["c","d"]]}}, found {}"#,
                quoted(&stated.text())
            ))
        })?;
        for (mode, sequences) in by_mode {
            let ban = |onward| Ban { from: link, onward, classes: modes.classes_of(&mode), line: stated.line() };
            bans.extend(sequences.into_iter().map(ban));
        }
        Ok(())
    }

    fn add_ban(&mut self, Ban { from, onward, classes, .. }: Ban) -> Result<(), String> {
        let mut roads = vec![RoadId::of(from, false)];
        for id in &onward {
            let link = self.link_ids.get(id).ok_or_else(|| format!("the network has no link {}", quoted(id)))?;
            let (last, road) = (roads[roads.len() - 1], RoadId::of(link, false));
            if self.streets.head(last) != self.streets.tail(road) {
                return Err(format!(
                    "link {} does not follow link {}",
                    quoted(id),
                    quoted(&self.streets.link(last).id.to_string())
                ));
            }
            roads.push(road);
        }
        if roads.len() > 1 {
            self.manoeuvres.push(Manoeuvre { roads, is_required: false, hours: None, classes });
        }
        Ok(())
    }
}

pub fn repeated(element: Element<'_>, id: &str) -> Fault {
    element.fault(format!("id: there is another with the id {}", quoted(id)))
}
