//! Zones and their nodes. The specification has no centroids, so they are told by what networks in use do.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::folder::{Folder, given};
use super::nodes::Nodes;
use super::wkt;
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::skipped::Unread;
use crate::network::{JunctionId, ZoneEnds};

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

type NodesByZone = BTreeMap<Id, Vec<JunctionId>>;

pub struct Zones {
    centroids: NodesByZone,
    /// Those that lie in it.
    members: NodesByZone,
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
        if zones.centroids.is_empty() {
            zones.centroids = unmarked_centroids(nodes, &zones.members);
            if (1..nodes.all.len()).contains(&zones.centroids.len()) {
                let cause = format!(
                    "it marks no centroids, so the nodes that are numbered as zones are taken: {} in all",
                    zones.centroids.len()
                );
                folder.log.note(Fault::in_file(&nodes.file, cause));
            }
        }
        zones.read_boundaries(folder, nodes)?;
        Ok(zones)
    }

    /// A zone that no node names has those that lie in its boundary.
    fn read_boundaries(&mut self, folder: &Folder<'_>, nodes: &Nodes) -> Result<(), Fault> {
        let Some((mut table, [id])) = folder.optional("zone", [&["ZONE_ID"]])? else { return Ok(()) };
        let boundary = table.column(&["BOUNDARY"]);
        let index = LazyCell::new(|| {
            RTree::bulk_load(nodes.with_ids().map(|(id, node)| GeomWithData::new([node.at.x, node.at.y], id)).collect())
        });
        let (mut seen, mut repeats) = (BTreeSet::new(), Unread::default());
        table.for_each(folder.log, |row| {
            let zone = row.id(id)?;
            if !seen.insert(zone.clone()) {
                repeats.add(row.fault_in(id, format!("{} is on an earlier line too", quoted(row.text(id)))));
            }
            let Some(text) = given(row, boundary).filter(|_| !self.members.contains_key(&zone)) else { return Ok(()) };
            let rings = wkt::parts(text, "POLYGON").ok_or_else(|| row.expected(boundary, "a POLYGON"))?;
            let corners: Vec<[f64; 2]> = rings.iter().flatten().map(|corner| [corner.x, corner.y]).collect();
            let near = index.locate_in_envelope(AABB::from_points(&corners)).map(|node| node.data);
            let mut inside: Vec<JunctionId> =
                near.filter(|node| wkt::contains(&rings, nodes.all[node.index()].at)).collect();
            inside.sort_unstable();
            self.members.extend((!inside.is_empty()).then_some((zone, inside)));
            Ok(())
        });
        repeats.warn(folder.log, "the zone stays as it was");
        Ok(())
    }

    /// Those that have centroids, or where none has, all. Each comes with one of its nodes.
    pub fn all(&self) -> impl Iterator<Item = (&Id, JunctionId)> {
        let zones = if self.centroids.is_empty() { &self.members } else { &self.centroids };
        zones.iter().map(|(zone, nodes)| (zone, nodes[0]))
    }

    /// With the marked centroids, and no places yet.
    pub fn ends(&self) -> ZoneEnds {
        ZoneEnds { centroids: self.centroids.values().flatten().copied().collect(), ..ZoneEnds::default() }
    }

    /// False for an id that names nothing. `node:ID` is a node in any case.
    pub fn add(&self, id: &Id, naming: Naming, nodes: &Nodes, ends: &mut ZoneEnds) -> bool {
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

/// The nodes that have a zone's id, if most zones hold theirs.
fn unmarked_centroids(nodes: &Nodes, members: &NodesByZone) -> NodesByZone {
    let in_own_zone = nodes.all.iter().filter(|node| node.zone.as_ref() == Some(&node.id)).count();
    if 2 * in_own_zone <= members.len() {
        return NodesByZone::new();
    }
    let zones: Vec<Id> = members.keys().filter(|zone| nodes.get(zone).is_some()).cloned().collect();
    let zones = numbered_apart(nodes, &zones).unwrap_or(zones);
    zones.into_iter().filter_map(|zone| Some((zone.clone(), vec![nodes.get(&zone)?]))).collect()
}

/// Planning models number their centroids first, and the other nodes from ten times as high. Where three in four
/// of such a block are `centroids`, this is the whole of it, with the external stations, in whose zones no node lies.
fn numbered_apart(nodes: &Nodes, centroids: &[Id]) -> Option<Vec<Id>> {
    let number = |id: &Id| if let Id::Number(number) = id { Some(*number) } else { None };
    let last_centroid = centroids.iter().map(number).collect::<Option<Vec<_>>>()?.into_iter().max()?;
    let mut numbers: Vec<_> = nodes.all.iter().filter_map(|node| number(&node.id)).collect();
    numbers.sort_unstable();
    let last = numbers.array_windows().position(|&[last, next]| last >= last_centroid && next / 10 >= last)?;
    (4 * centroids.len() >= 3 * (last + 1)).then(|| numbers[..=last].iter().copied().map(Id::Number).collect())
}
