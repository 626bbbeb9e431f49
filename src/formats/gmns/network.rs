//! From a folder's tables to the description of its network.

use std::path::Path;

use jiff::civil::Date;

use super::capacities::LinkCapacities;
use super::folder::Folder;
use super::links::Links;
use super::movements::Movements;
use super::nodes::Nodes;
use super::periods::Calendar;
use super::rules::{ASSUMED_SPEED, add_capacity, add_link};
use super::scale::Scale;
use super::units::Units;
use super::uses::UseReader;
use super::zones::{Naming, Zones};
use crate::base::Id;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Unread;
use crate::network::{Capacities, Classes, Description, Junction, Space, ZoneEnds, ZonePlaces};

pub struct GmnsNetwork {
    nodes: Nodes,
    zones: Zones,
    movements: Movements,
    /// With no turns or stubs yet.
    description: Description,
    capacities: LinkCapacities,
}

impl GmnsNetwork {
    /// `date` gives the day of the week for the rules that go by time.
    pub fn read(path: &Path, date: Option<Date>, log: &InputLog) -> Result<GmnsNetwork, Fault> {
        let folder = &Folder { path, log };
        let (nodes, units) = (Nodes::read(folder)?, Units::read(folder)?);
        let (mut uses, calendar) = (UseReader::read(folder)?, Calendar::read(folder, date)?);
        let mut links = Links::read(folder, &nodes, &mut uses, &calendar)?;
        let movements = Movements::read(folder, &nodes, &links, &mut uses, &calendar)?;
        uses.warn(log);
        let description = streets(&nodes, &links, &units, log)?;
        let mut capacities = std::mem::take(&mut links.capacities);
        for (listed, link) in links.all.iter().zip(&description.streets.links) {
            add_capacity(listed, link.classes != Classes::NONE, &links.file, &mut capacities);
        }
        Ok(GmnsNetwork { zones: Zones::read(folder, &nodes)?, nodes, movements, description, capacities })
    }

    /// Reports their faults.
    pub fn take_capacities(&mut self, log: &InputLog) -> Capacities {
        std::mem::take(&mut self.capacities).finish(log)
    }

    pub fn is_on_the_globe(&self) -> bool {
        self.description.streets.space == Space::Globe
    }

    pub fn node_file(&self) -> &str {
        &self.nodes.file
    }

    /// Its own, each with the line of one of its nodes.
    pub fn zones(&self) -> impl Iterator<Item = (&Id, u64)> {
        self.zones.all().map(|(zone, node)| (zone, self.nodes.all[node.index()].line))
    }

    /// With no places yet.
    pub fn ends(&self) -> ZoneEnds {
        self.zones.ends()
    }

    /// False for an id that names no zone and no node.
    pub fn add_end(&self, id: &Id, naming: Naming, ends: &mut ZoneEnds) -> bool {
        self.zones.add(id, naming, &self.nodes, ends)
    }

    /// `is_open` lets paths pass through centroids.
    pub fn describe(self, mut ends: ZoneEnds, is_open: bool, log: &InputLog) -> (Description, ZonePlaces) {
        let GmnsNetwork { nodes, movements, mut description, .. } = self;
        let is_all = ends.centroids.len() == nodes.all.len() && !nodes.all.iter().any(|node| node.is_centroid);
        if is_all && !is_open {
            log.note(Fault::in_file(&nodes.file, "every node is a zone, so paths may pass through them"));
        }
        if is_all || is_open {
            ends.centroids.clear();
        }
        let (turns, rules) = movements.turns(&description.streets, |junction| !ends.centroids.contains(&junction));
        (description.turns, description.conditions.turn_rules) = (Some(turns), rules);
        let places = ends.add_stubs(&mut description);
        (description, places)
    }
}

fn streets(nodes: &Nodes, links: &Links, units: &Units, log: &InputLog) -> Result<Description, Fault> {
    let (scale, mut description) = (Scale::find(units, nodes, links, log), Description::default());
    let place = |point, file: &str, line| {
        let outside = || Fault::at(file, line, "it lies at no place in the system that config.csv names as `crs`");
        scale.place(point).ok_or_else(outside)
    };
    description.streets.space = scale.space;
    for node in &nodes.all {
        description
            .streets
            .junctions
            .push(Junction { id: node.id.clone(), at: place(node.at, &nodes.file, node.line)? });
    }
    let mut without_speed = Unread::default();
    for link in &links.all {
        let [from, to] = link.ends.map(|end| Ok(description.streets.junctions[end.index()].at));
        let bends = link.bends.iter().map(|bend| place(*bend, &links.file, link.line));
        let course: Vec<_> = [from].into_iter().chain(bends).chain([to]).collect::<Result<_, _>>()?;
        description.streets.bends.push_row(course[1..course.len() - 1].iter().copied());
        add_link(link, scale.metres(link, &course), units, &mut description);
        let is_road = description.streets.links.last().is_some_and(|link| link.classes != Classes::NONE);
        if is_road && link.usual.speed.or(link.free_flow_minutes).is_none() {
            without_speed.add(Fault::at(&links.file, link.line, "cars may use it, but it has no `free_speed`"));
        }
    }
    without_speed.warn(log, &format!("{ASSUMED_SPEED} km/h is taken"));
    Ok(description)
}
