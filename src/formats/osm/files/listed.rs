//! An element as the text formats list it.

use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::osm::extract::{Element, Extract, Member};
use crate::formats::osm::tags::Tags;
use crate::network::Point;

pub const HISTORY: &str = "this is a history file; give an extract of one moment";

/// A point of a way. Overpass may give its place, and may leave out its id.
#[derive(Clone, Copy)]
pub struct WayPoint {
    pub id: Option<i64>,
    pub at: Option<Point>,
}

pub struct Listed {
    pub kind: Element,
    pub id: i64,
    /// Of a node.
    pub at: Point,
    pub tags: Vec<(String, String)>,
    pub points: Vec<WayPoint>,
    /// Each with its points, where those are given.
    pub members: Vec<(Member, Vec<WayPoint>)>,
}

pub fn element_kind(name: &str) -> Option<Element> {
    match name {
        "node" => Some(Element::Node),
        "way" => Some(Element::Way),
        "relation" => Some(Element::Relation),
        _ => None,
    }
}

/// Overpass tells of a reply that stopped early only in a remark. Fails with such a one, and warns of any other.
pub fn heed_remark(remark: &str, name: &str, log: &InputLog) -> Result<(), String> {
    let remark: String = remark.trim().replace(char::is_control, " ").chars().take(300).collect();
    if remark.to_lowercase().contains("error") {
        return Err(format!("the download is not whole, so fetch it again; the server said: {remark}"));
    }
    log.warn(Fault::in_file(name, format!("the server remarked: {remark}")));
    Ok(())
}

/// Tells a history by two versions of one element in a row.
#[derive(Default)]
pub struct Versions(Option<(Element, i64, i64)>);

impl Versions {
    pub fn note(&mut self, kind: Element, id: i64, version: Option<i64>) -> Result<(), String> {
        let Some(version) = version else { return Ok(()) };
        match self.0.replace((kind, id, version)) {
            Some((last_kind, last_id, last)) if (last_kind, last_id) == (kind, id) && last != version => {
                Err(format!("{HISTORY}: element {id} comes as version {last} and as version {version}"))
            }
            _ => Ok(()),
        }
    }
}

impl Listed {
    pub fn new(kind: Element, id: i64, at: Point) -> Listed {
        Listed { kind, id, at, tags: Vec::new(), points: Vec::new(), members: Vec::new() }
    }

    pub fn add_to(self, extract: &mut Extract) {
        let Listed { kind, id, at, tags, points, members } = self;
        let tags: Vec<(&str, &str)> = tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        match kind {
            Element::Node => extract.add_node(id, at, Tags(&tags)),
            Element::Way => add_way(extract, id, &points, Tags(&tags)),
            Element::Relation => {
                for (member, points) in members.iter().filter(|(_, points)| !points.is_empty()) {
                    match (member.kind, points[0].at) {
                        (Element::Node, Some(at)) => extract.nodes.add(member.id, at),
                        _ => add_way(extract, member.id, points, Tags(&[])),
                    }
                }
                extract.add_relation(id, members.into_iter().map(|(member, _)| member).collect(), Tags(&tags));
            }
        }
    }
}

fn add_way(extract: &mut Extract, id: i64, points: &[WayPoint], tags: Tags<'_>) {
    // No node has this id, so the way is broken off there.
    const UNKNOWN: i64 = i64::MAX;
    let node = |point: &WayPoint| match *point {
        WayPoint { id: Some(id), at: Some(at) } => {
            extract.nodes.add(id, at);
            id
        }
        WayPoint { id: None, at: Some(at) } => extract.nodes.add_nameless(at),
        WayPoint { id, at: None } => id.unwrap_or(UNKNOWN),
    };
    let nodes: Vec<i64> = points.iter().map(node).collect();
    extract.add_way(id, nodes.into_iter(), tags);
}
