//! Zones and their nodes. The specification has no centroids, so they are told by what networks in use do.

use std::collections::{BTreeMap, BTreeSet};

use super::folder::{Folder, given};
use super::nodes::Nodes;
use super::wkt;
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::skipped::Unread;
use crate::network::JunctionId;

/// What a job's ids stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum Naming {
    /// The ends of single trips: zones, or else nodes.
    Places,
    /// Zones, or else nodes, which then are centroids.
    Zones,
    /// Centroids, or else zones.
    Centroids,
}

/// The places at which a job's trips start and end.
#[derive(Default)]
pub struct Ends {
    pub(super) nodes: BTreeMap<Id, Vec<JunctionId>>,
    /// No path passes through them.
    pub(super) centroids: BTreeSet<JunctionId>,
    /// Whether a car may stand elsewhere than at its trip's origin.
    pub fetches_cars: bool,
}

pub struct Zones {
    /// By zone.
    centroids: BTreeMap<Id, Vec<JunctionId>>,
    /// By zone: the nodes that lie in it.
    members: BTreeMap<Id, Vec<JunctionId>>,
}

impl Zones {
    pub fn read(folder: &Folder<'_>, nodes: &Nodes) -> Result<Zones, Fault> {
        let mut zones = Zones { centroids: BTreeMap::new(), members: BTreeMap::new() };
        for (junction, node) in nodes.with_ids() {
            node.zone.iter().for_each(|zone| zones.members.entry(zone.clone()).or_default().push(junction));
            if node.is_centroid {
                zones.centroids.entry(node.zone.clone().unwrap_or(node.id.clone())).or_default().push(junction);
            }
        }
        let in_own_zone = nodes.all.iter().filter(|node| node.zone.as_ref() == Some(&node.id)).count();
        if zones.centroids.is_empty() && 2 * in_own_zone > zones.members.len() {
            zones
                .centroids
                .extend(zones.members.keys().filter_map(|zone| Some((zone.clone(), vec![nodes.get(zone)?]))));
        }
        if let Some((mut table, [id])) = folder.optional("zone", [&["ZONE_ID"]])? {
            let boundary = table.column(&["BOUNDARY"]);
            let (mut seen, mut repeats) = (BTreeSet::new(), Unread::default());
            table.for_each(folder.log, |row| {
                if !seen.insert(row.id(id)?) {
                    repeats.add(row.fault_in(id, format!("{} is on an earlier line too", quoted(row.text(id)))));
                }
                let Some(text) = given(row, boundary).filter(|_| !zones.members.contains_key(&row.id_text(id).into()))
                else {
                    return Ok(());
                };
                let rings = wkt::parts(text, "POLYGON").ok_or_else(|| row.expected(boundary, "a POLYGON"))?;
                let inside: Vec<JunctionId> =
                    nodes.with_ids().filter(|(_, node)| wkt::contains(&rings, node.at)).map(|(id, _)| id).collect();
                zones.members.extend((!inside.is_empty()).then_some((row.id(id)?, inside)));
                Ok(())
            });
            repeats.warn(folder.log, "the zone stays as it was");
        }
        Ok(zones)
    }

    /// Those that have centroids, or where none has, all. Each comes with one of its nodes.
    pub fn all(&self) -> impl Iterator<Item = (&Id, JunctionId)> {
        let zones = if self.centroids.is_empty() { &self.members } else { &self.centroids };
        zones.iter().map(|(zone, nodes)| (zone, nodes[0]))
    }

    /// With the marked centroids, and no places yet.
    pub fn ends(&self) -> Ends {
        Ends { centroids: self.centroids.values().flatten().copied().collect(), ..Ends::default() }
    }

    /// False for an id that names nothing. `node:ID` is a node in any case.
    pub fn add(&self, id: &Id, naming: Naming, nodes: &Nodes, ends: &mut Ends) -> bool {
        if ends.nodes.contains_key(id) {
            return true;
        }
        let zone = self.centroids.get(id).or(self.members.get(id));
        let node = nodes.get(id).or_else(|| nodes.get(&id.to_string().strip_prefix("node:")?.into()));
        let found = match (zone, node) {
            (Some(zone), node) if naming != Naming::Centroids || node.is_none() => zone.clone(),
            (_, Some(node)) => {
                ends.centroids.extend((naming != Naming::Places).then_some(node));
                vec![node]
            }
            _ => return false,
        };
        ends.nodes.insert(id.clone(), found);
        true
    }
}
