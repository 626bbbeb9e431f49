//! The `.osm` format.

use std::io::{BufReader, Read};
use std::path::Path;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::extract::{Element, Extract, Member};
use super::tags::Tags;
use crate::formats::error::{Fault, quoted};
use crate::formats::table::{TextFile, value};
use crate::network::Point;

/// An element whose end has not been read yet.
struct Open {
    kind: Element,
    id: i64,
    at: Point,
    tags: Vec<(String, String)>,
    members: Vec<Member>,
}

#[derive(Default)]
struct Parser {
    extract: Extract,
    open: Option<Open>,
    has_root: bool,
    is_complete: bool,
}

pub fn read(path: &Path, name: &str) -> Result<Extract, Fault> {
    let mut reader = Reader::from_reader(BufReader::new(TextFile::file(path)?.decoded()?));
    reader.config_mut().expand_empty_elements = true;
    let mut parser = Parser::default();
    let mut buffer = Vec::new();
    let cause = loop {
        buffer.clear();
        let step = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element)) => parser.start(&element),
            Ok(Event::End(element)) => {
                parser.end(element.name().0);
                Ok(())
            }
            Ok(Event::Eof) if parser.is_complete => return Ok(parser.extract),
            Ok(Event::Eof) => Err("the file is cut short: it ends before </osm>".to_owned()),
            Ok(_) => Ok(()),
            Err(error) => Err(format!("the XML is damaged: {error}")),
        };
        if let Err(cause) = step {
            break cause;
        }
    };
    if !parser.has_root {
        return Err(Fault::in_file(name, "this is neither an .osm.pbf file nor OpenStreetMap XML"));
    }
    // Lines are counted only now, which keeps sound files quick.
    let before = BufReader::new(TextFile::file(path)?.decoded()?.take(reader.buffer_position())).bytes();
    Err(Fault::at(name, 1 + before.map_while(Result::ok).filter(|byte| *byte == b'\n').count() as u64, cause))
}

fn attribute(element: &BytesStart<'_>, key: &str) -> Result<Option<String>, String> {
    let damaged = |error: &dyn std::fmt::Display| format!("the XML is damaged: {error}");
    let found = element.try_get_attribute(key).map_err(|error| damaged(&error))?;
    found.map(|found| unescape(&found.value).map(Into::into).map_err(|error| damaged(&error))).transpose()
}

fn parsed<T>(
    element: &BytesStart<'_>,
    key: &str,
    wanted: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<T, String> {
    let name = element.name().0;
    let text = attribute(element, key)?.ok_or_else(|| format!("<{name}> has no `{key}`"))?;
    parse(text.trim()).ok_or_else(|| format!("<{name}> {key}: expected {wanted}, found {}", quoted(&text)))
}

fn element_kind(name: &str) -> Option<Element> {
    match name {
        "node" => Some(Element::Node),
        "way" => Some(Element::Way),
        "relation" => Some(Element::Relation),
        _ => None,
    }
}

impl Parser {
    fn start(&mut self, element: &BytesStart<'_>) -> Result<(), String> {
        let name = element.name().0;
        let id = |key| parsed(element, key, "a whole number", value::integer);
        let text = |key| attribute(element, key).map(Option::unwrap_or_default);
        let degrees = |key, most: f64| {
            parsed(element, key, "degrees", |text| value::decimal(text).filter(|degrees| degrees.abs() <= most))
        };
        match (name, &mut self.open, element_kind(name)) {
            ("osm", ..) => self.has_root = true,
            ("tag", Some(open), _) => open.tags.push((text("k")?, text("v")?)),
            ("nd", Some(open), _) if open.kind == Element::Way => {
                open.members.push(Member { kind: Element::Node, id: id("ref")?, role: String::new() });
            }
            ("member", Some(open), _) => {
                let kind = parsed(element, "type", "node, way or relation", element_kind)?;
                open.members.push(Member { kind, id: id("ref")?, role: text("role")? });
            }
            // An editor's file keeps what its user has deleted.
            (.., Some(kind)) if text("action")? != "delete" && text("visible")? != "false" => {
                let at = match kind {
                    Element::Node => Point { x: degrees("lon", 180.0)?, y: degrees("lat", 90.0)? },
                    _ => Point::default(),
                };
                self.open = Some(Open { kind, id: id("id")?, at, tags: Vec::new(), members: Vec::new() });
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &str) {
        self.is_complete = name == "osm";
        let Some(Open { kind, id, at, tags, members }) = self.open.take_if(|_| element_kind(name).is_some()) else {
            return;
        };
        let tags: Vec<(&str, &str)> = tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        match kind {
            Element::Node => self.extract.add_node(id, at, Tags(&tags)),
            Element::Way => self.extract.add_way(id, members.iter().map(|node| node.id), Tags(&tags)),
            Element::Relation => self.extract.add_relation(id, members, Tags(&tags)),
        }
    }
}
