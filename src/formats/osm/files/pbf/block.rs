//! The nodes, ways and relations of one block.

use std::borrow::Cow;

use jiff::civil::Date;

use super::messages::{DenseNodes, PrimitiveBlock, PrimitiveGroup, Relation, Way};
use crate::formats::osm::extract::{Element, Extract, Member};
use crate::formats::osm::tags::Tags;
use crate::network::Point;

/// What is wrong with a block.
type Damage = &'static str;

const NO_ID: Damage = "an element has no id";

struct BlockReader<'a> {
    block: &'a PrimitiveBlock,
    strings: &'a [Cow<'a, str>],
    /// Those of the element that is being read.
    tags: Vec<(&'a str, &'a str)>,
    extract: Extract,
}

pub fn elements(block: &PrimitiveBlock, date: Option<Date>) -> Result<Extract, Damage> {
    let table = block.strings.as_ref().ok_or("a block has no string table")?;
    let strings: Vec<_> = table.strings.iter().map(|raw| String::from_utf8_lossy(raw)).collect();
    let mut reader = BlockReader { block, strings: &strings, tags: Vec::new(), extract: Extract::new(date) };
    for group in &block.groups {
        reader.read_group(group)?;
    }
    Ok(reader.extract)
}

/// The numbers whose differences these are.
fn running_sums(deltas: &[i64]) -> impl Iterator<Item = i64> {
    deltas.iter().scan(0i64, |sum, delta| {
        *sum = sum.wrapping_add(*delta);
        Some(*sum)
    })
}

impl<'a> BlockReader<'a> {
    fn read_group(&mut self, group: &PrimitiveGroup) -> Result<(), Damage> {
        if let Some(nodes) = &group.dense_nodes {
            self.read_dense_nodes(nodes)?;
        }
        for node in &group.nodes {
            let (lat, lon) = node.lat.zip(node.lon).ok_or("a node has no coordinates")?;
            self.set_tags(&node.keys, &node.values)?;
            self.extract.add_node(node.id.ok_or(NO_ID)?, self.point(lat, lon)?, Tags(&self.tags));
        }
        for way in &group.ways {
            self.read_locations(way)?;
            self.set_tags(&way.keys, &way.values)?;
            self.extract.add_way(way.id.ok_or(NO_ID)?, running_sums(&way.node_deltas), Tags(&self.tags));
        }
        for relation in &group.relations {
            self.set_tags(&relation.keys, &relation.values)?;
            self.extract.add_relation(relation.id.ok_or(NO_ID)?, self.members(relation)?, Tags(&self.tags));
        }
        Ok(())
    }

    fn read_dense_nodes(&mut self, nodes: &DenseNodes) -> Result<(), Damage> {
        let count = nodes.id_deltas.len();
        if nodes.lat_deltas.len() != count || nodes.lon_deltas.len() != count {
            return Err("a node has no coordinates");
        }
        let coordinates = running_sums(&nodes.lat_deltas).zip(running_sums(&nodes.lon_deltas));
        let mut tags = nodes.tags.iter().copied();
        for (id, (lat, lon)) in running_sums(&nodes.id_deltas).zip(coordinates) {
            self.tags.clear();
            while let Some(key @ 1..) = tags.next() {
                self.add_tag(key, tags.next().ok_or("a tag has no value")?)?;
            }
            self.extract.add_node(id, self.point(lat, lon)?, Tags(&self.tags));
        }
        Ok(())
    }

    fn read_locations(&mut self, way: &Way) -> Result<(), Damage> {
        let counts = [&way.lat_deltas, &way.lon_deltas].map(Vec::len);
        if counts != [0; 2] && counts != [way.node_deltas.len(); 2] {
            return Err("a way has locations for only some of its nodes");
        }
        let coordinates = running_sums(&way.lat_deltas).zip(running_sums(&way.lon_deltas));
        for (id, (lat, lon)) in running_sums(&way.node_deltas).zip(coordinates) {
            // A node beyond the extract's edge is written as a point off the globe.
            if let Ok(at) = self.point(lat, lon) {
                self.extract.nodes.add(id, at);
            }
        }
        Ok(())
    }

    fn members(&self, relation: &Relation) -> Result<Vec<Member>, Damage> {
        let mut members = Vec::new();
        for (index, id) in running_sums(&relation.member_deltas).enumerate() {
            let kind = match relation.member_types.get(index) {
                Some(0) => Element::Node,
                Some(1) => Element::Way,
                Some(2) => Element::Relation,
                _ => return Err("a relation cannot be read"),
            };
            let role = relation.roles.get(index).and_then(|role| self.text(*role));
            members.push(Member { kind, id, role: role.unwrap_or_default().to_owned() });
        }
        Ok(members)
    }

    fn set_tags(&mut self, keys: &[u32], values: &[u32]) -> Result<(), Damage> {
        if keys.len() != values.len() {
            return Err("a tag has no value");
        }
        self.tags.clear();
        keys.iter().zip(values).try_for_each(|(key, value)| self.add_tag(*key, *value))
    }

    fn add_tag(&mut self, key: u32, value: u32) -> Result<(), Damage> {
        self.tags.push(self.text(key).zip(self.text(value)).ok_or("a tag has no text")?);
        Ok(())
    }

    fn text(&self, index: u32) -> Option<&'a str> {
        self.strings.get(index as usize).map(|text| &**text)
    }

    fn point(&self, lat: i64, lon: i64) -> Result<Point, Damage> {
        let granularity = f64::from(self.block.granularity());
        let degrees = |units: i64, offset: i64| 1e-9 * (offset as f64 + granularity * units as f64);
        let at = Point { x: degrees(lon, self.block.lon_offset), y: degrees(lat, self.block.lat_offset) };
        if at.x.abs() <= 180.0 && at.y.abs() <= 90.0 { Ok(at) } else { Err("a node is off the globe") }
    }
}
