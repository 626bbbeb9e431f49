//! The `.osm` format.

use std::io::{BufReader, Read};
use std::path::Path;

use jiff::civil::Date;
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::listed::{Listed, Versions, WayPoint, element_kind, heed_remark};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::osm::extract::{Element, Extract, Member};
use crate::formats::packing::{Bytes, unpack};
use crate::formats::table::{TextFile, value};
use crate::network::Point;

struct Parser<'a> {
    name: &'a str,
    log: &'a InputLog,
    extract: Extract,
    /// The element whose end has not been read yet.
    open: Option<Listed>,
    /// The text so far of a server's remark.
    remark: Option<String>,
    versions: Versions,
    has_root: bool,
    is_complete: bool,
}

pub fn read(bytes: Bytes<'_>, name: &str, path: &Path, date: Option<Date>, log: &InputLog) -> Result<Extract, Fault> {
    let mut reader = Reader::from_reader(BufReader::new(TextFile::new(name.to_owned(), bytes, 0).decoded()?));
    reader.config_mut().expand_empty_elements = true;
    let mut parser = Parser {
        name,
        log,
        extract: Extract::new(date),
        open: None,
        remark: None,
        versions: Versions::default(),
        has_root: false,
        is_complete: false,
    };
    let mut buffer = Vec::new();
    let cause = loop {
        buffer.clear();
        let step = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element)) => parser.start(&element),
            Ok(Event::End(element)) => parser.end(element.name().0),
            Ok(Event::Text(text)) => {
                parser.remark.iter_mut().for_each(|remark| remark.push_str(&text));
                Ok(())
            }
            Ok(Event::Eof) if parser.is_complete => return Ok(parser.extract),
            Ok(Event::Eof) => Err("the file is cut short: it ends before </osm>".to_owned()),
            Ok(_) => Ok(()),
            Err(quick_xml::Error::Io(error)) => return Err(Fault::in_file(name, format!("cannot be read: {error}"))),
            Err(error) => Err(format!("the XML is damaged: {error}")),
        };
        if let Err(cause) = step {
            break cause;
        }
    };
    if !parser.has_root {
        return Err(Fault::in_file(name, "this is neither an .osm.pbf file nor OpenStreetMap XML"));
    }
    if !path.is_file() {
        return Err(Fault::in_file(name, cause));
    }
    // Lines are counted only now, which keeps sound files quick.
    unpack(path, |again| {
        let text = TextFile::new(name.to_owned(), again.bytes, 0).decoded()?;
        let before = BufReader::new(text.take(reader.buffer_position())).bytes();
        Err(Fault::at(name, 1 + before.map_while(Result::ok).filter(|byte| *byte == b'\n').count() as u64, cause))
    })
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

/// `None` where it has no such attribute.
fn whole_number(element: &BytesStart<'_>, key: &str) -> Result<Option<i64>, String> {
    attribute(element, key)?.map(|_| parsed(element, key, "a whole number", value::integer)).transpose()
}

fn point(element: &BytesStart<'_>) -> Result<Point, String> {
    let degrees = |key, most: f64| {
        parsed(element, key, "degrees", |text| value::decimal(text).filter(|degrees| degrees.abs() <= most))
    };
    Ok(Point { x: degrees("lon", 180.0)?, y: degrees("lat", 90.0)? })
}

fn way_point(element: &BytesStart<'_>) -> Result<WayPoint, String> {
    let at = attribute(element, "lat")?.map(|_| point(element)).transpose()?;
    Ok(WayPoint { id: whole_number(element, "ref")?, at })
}

impl Parser<'_> {
    fn start(&mut self, element: &BytesStart<'_>) -> Result<(), String> {
        let name = element.name().0;
        let id = |key| parsed(element, key, "a whole number", value::integer);
        let text = |key| attribute(element, key).map(Option::unwrap_or_default);
        match (name, &mut self.open, element_kind(name)) {
            ("osm", ..) => self.has_root = true,
            ("osmChange" | "action", ..) => {
                self.has_root = true;
                return Err("this is a file of changes; give an extract of one moment".to_owned());
            }
            ("remark", ..) => self.remark = Some(String::new()),
            ("error", ..) => self.remark = Some("error: ".to_owned()),
            ("tag", Some(open), _) => open.tags.push((text("k")?, text("v")?)),
            ("nd", Some(open), _) => match open.members.last_mut() {
                Some((_, points)) => points.push(way_point(element)?),
                None => open.points.push(way_point(element)?),
            },
            ("member", Some(open), _) => {
                let kind = parsed(element, "type", "node, way or relation", element_kind)?;
                let own_point = Some(way_point(element)?).filter(|point| point.at.is_some());
                open.members.push((Member { kind, id: id("ref")?, role: text("role")? }, Vec::from_iter(own_point)));
            }
            (.., Some(kind)) => {
                let id = id("id")?;
                self.versions.note(kind, id, whole_number(element, "version").ok().flatten())?;
                // An editor's file keeps what its user has deleted.
                if text("action")? != "delete" && text("visible")? != "false" {
                    let at = if kind == Element::Node { point(element)? } else { Point::default() };
                    self.open = Some(Listed::new(kind, id, at));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &str) -> Result<(), String> {
        self.is_complete = name == "osm";
        if let Some(listed) = self.open.take_if(|_| element_kind(name).is_some()) {
            listed.add_to(&mut self.extract);
        }
        self.remark.take().map_or(Ok(()), |remark| heed_remark(&remark, self.name, self.log))
    }
}
