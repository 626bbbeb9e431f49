//! The JSON of Overpass and of the editing API.

use std::collections::BTreeMap;
use std::io::Read;

use jiff::civil::Date;
use serde::Deserialize;

use super::listed::{Listed, Versions, WayPoint, element_kind, heed_remark};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::osm::extract::{Element, Extract, Member};
use crate::formats::packing::Bytes;
use crate::network::Point;

/// The whole reply is held in memory.
const MAX_BYTES: u64 = 1 << 30;

#[derive(Deserialize)]
struct Reply {
    elements: Vec<JsonElement>,
    remark: Option<String>,
}

#[derive(Deserialize)]
struct JsonElement {
    #[serde(rename = "type")]
    kind: String,
    /// A member's is its `ref`.
    #[serde(alias = "ref")]
    id: i64,
    version: Option<i64>,
    visible: Option<bool>,
    lat: Option<f64>,
    lon: Option<f64>,
    #[serde(default)]
    role: String,
    #[serde(default)]
    tags: BTreeMap<String, String>,
    #[serde(default)]
    nodes: Vec<i64>,
    #[serde(default)]
    geometry: Vec<Option<Coordinates>>,
    #[serde(default)]
    members: Vec<JsonElement>,
}

#[derive(Clone, Copy, Deserialize)]
struct Coordinates {
    lat: f64,
    lon: f64,
}

pub fn read(bytes: Bytes<'_>, name: &str, date: Option<Date>, log: &InputLog) -> Result<Extract, Fault> {
    let fault = |cause: String| Fault::in_file(name, cause);
    let mut text = Vec::new();
    bytes.take(MAX_BYTES).read_to_end(&mut text).map_err(|error| fault(format!("cannot be read: {error}")))?;
    if text.len() as u64 == MAX_BYTES {
        return Err(fault("JSON is limited to 1 GiB; give an .osm.pbf file".to_owned()));
    }
    let Reply { elements, remark } = serde_json::from_slice(text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&text))
        .map_err(|error| {
            Fault::at(
                name,
                error.line() as u64,
                format!("this is no sound OpenStreetMap JSON, and GeoJSON will not do: {error}"),
            )
        })?;
    drop(text);
    remark.map_or(Ok(()), |remark| heed_remark(&remark, name, log)).map_err(fault)?;
    let mut extract = Extract::new(date);
    let mut versions = Versions::default();
    for element in elements {
        let Some(kind) = element_kind(&element.kind) else { continue };
        versions.note(kind, element.id, element.version).map_err(fault)?;
        if element.visible != Some(false) {
            let blame = format!("{} {}", element.kind, element.id);
            element.listed(kind).map_err(|cause| fault(format!("{blame}: {cause}")))?.add_to(&mut extract);
        }
    }
    Ok(extract)
}

impl Coordinates {
    fn point(self) -> Result<Point, &'static str> {
        let is_on_globe = self.lon.abs() <= 180.0 && self.lat.abs() <= 90.0;
        is_on_globe.then_some(Point { x: self.lon, y: self.lat }).ok_or("a point is off the globe")
    }
}

impl JsonElement {
    fn at(&self) -> Result<Option<Point>, &'static str> {
        self.lat.zip(self.lon).map(|(lat, lon)| Coordinates { lat, lon }.point()).transpose()
    }

    /// Those of a way, or the one of a node.
    fn points(&self) -> Result<Vec<WayPoint>, &'static str> {
        if let at @ Some(_) = self.at()? {
            return Ok(vec![WayPoint { id: Some(self.id), at }]);
        }
        let point = |index: usize| {
            let at = self.geometry.get(index).copied().flatten().map(Coordinates::point).transpose()?;
            Ok(WayPoint { id: self.nodes.get(index).copied(), at })
        };
        (0..self.nodes.len().max(self.geometry.len())).map(point).collect()
    }

    fn listed(self, kind: Element) -> Result<Listed, &'static str> {
        let at = if kind == Element::Node { self.at()?.ok_or("it has no `lat` and `lon`")? } else { Point::default() };
        let member = |member: &JsonElement| {
            let kind = element_kind(&member.kind).ok_or("a member is no node, way or relation")?;
            Ok((Member { kind, id: member.id, role: member.role.clone() }, member.points()?))
        };
        let members = self.members.iter().map(member).collect::<Result<_, &'static str>>()?;
        Ok(Listed { kind, id: self.id, at, points: self.points()?, members, tags: self.tags.into_iter().collect() })
    }
}
