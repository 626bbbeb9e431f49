//! One element with all that it holds, and its attributes as typed values.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use crate::base::Time;
use crate::formats::error::{Fault, quoted};
use crate::formats::table::value::{self, TimeUnit};
use crate::network::Point;

/// Coordinates past this are no place on Earth, in any unit.
const MAX_COORDINATE: f64 = 1e10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Element,
    Text,
    Comment,
}

#[derive(Clone)]
pub(super) struct Node {
    pub kind: Kind,
    /// An element's name, or else the content.
    pub text: Range<u32>,
    pub attributes: Range<u32>,
    /// The node after the last that it holds.
    pub end: u32,
    pub line: u64,
}

/// Its nodes are in the file's order, and their texts in one string, so that it takes three allocations.
#[derive(Clone, Default)]
pub struct Tree {
    pub(super) file: Arc<str>,
    pub(super) text: String,
    pub(super) nodes: Vec<Node>,
    /// Names and values.
    pub(super) attributes: Vec<[Range<u32>; 2]>,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Element(Element<'a>),
    Text(&'a str),
    Comment(&'a str),
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    tree: &'a Tree,
    index: usize,
}

impl Tree {
    pub fn top(&self) -> Content<'_> {
        self.content(0)
    }

    fn content(&self, index: usize) -> Content<'_> {
        match &self.nodes[index] {
            Node { kind: Kind::Element, .. } => Content::Element(Element { tree: self, index }),
            Node { kind: Kind::Text, text, .. } => Content::Text(self.slice(text)),
            Node { kind: Kind::Comment, text, .. } => Content::Comment(self.slice(text)),
        }
    }

    fn slice(&self, range: &Range<u32>) -> &str {
        &self.text[range.start as usize..range.end as usize]
    }
}

impl<'a> Content<'a> {
    pub fn element(self) -> Option<Element<'a>> {
        if let Content::Element(element) = self { Some(element) } else { None }
    }

    pub fn is_blank(self) -> bool {
        matches!(self, Content::Text(text) if text.trim_ascii().is_empty())
    }
}

impl PartialEq for Element<'_> {
    /// Whether two of one tree are the same.
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node {
        &self.tree.nodes[self.index]
    }

    pub fn name(self) -> &'a str {
        self.tree.slice(&self.node().text)
    }

    pub fn line(self) -> u64 {
        self.node().line
    }

    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> + Clone {
        let Range { start, end } = self.node().attributes;
        let own = self.tree.attributes[start as usize..end as usize].iter();
        own.map(move |[name, value]| (self.tree.slice(name), self.tree.slice(value)))
    }

    pub fn contents(self) -> impl Iterator<Item = Content<'a>> + Clone {
        let within = move |index: usize| Some(index).filter(|index| *index < self.node().end as usize);
        let indices =
            std::iter::successors(within(self.index + 1), move |index| within(self.tree.nodes[*index].end as usize));
        indices.map(move |index| self.tree.content(index))
    }

    pub fn children(self) -> impl Iterator<Item = Element<'a>> + Clone {
        self.contents().filter_map(Content::element)
    }

    pub fn all(self, name: &str) -> impl Iterator<Item = Element<'a>> + Clone {
        self.children().filter(move |child| child.name() == name)
    }

    pub fn child(self, name: &str) -> Option<Element<'a>> {
        self.all(name).next()
    }

    pub fn text(self) -> Cow<'a, str> {
        let mut texts =
            self.contents().filter_map(|content| if let Content::Text(text) = content { Some(text) } else { None });
        let first = texts.next().unwrap_or_default();
        texts.fold(first.into(), |all, more| all + more)
    }

    pub fn get(self, key: &str) -> Option<&'a str> {
        self.attributes().find(|(name, _)| *name == key).map(|(_, value)| value)
    }

    /// One of those that MATSim keeps as `<attributes><attribute name>`.
    pub fn property(self, name: &str) -> Option<Element<'a>> {
        self.child("attributes")?.children().find(|attribute| attribute.get("name") == Some(name))
    }

    #[cold]
    pub fn fault(self, cause: impl Display) -> Fault {
        Fault::at(&self.tree.file, self.line(), format!("<{}> {cause}", self.name()))
    }

    #[cold]
    pub fn expected(self, key: &str, wanted: impl Display) -> Fault {
        self.fault(format!("{key}: expected {wanted}, found {}", quoted(self.get(key).unwrap_or_default())))
    }

    pub fn require(self, key: &str) -> Result<&'a str, Fault> {
        self.get(key).ok_or_else(|| self.fault(format!("has no `{key}`")))
    }

    /// It may be `Infinity`, where the range allows.
    pub fn number(self, key: &str, range: RangeInclusive<f64>) -> Result<f64, Fault> {
        let number = self.require(key)?.trim().parse().ok().filter(|number| range.contains(number));
        number
            .ok_or_else(|| self.expected(key, if *range.start() == 0.0 { "a number of 0 or more" } else { "a number" }))
    }

    /// Its `x` and `y`, if it has either.
    pub fn point(self) -> Result<Option<Point>, Fault> {
        if self.get("x").or(self.get("y")).is_none() {
            return Ok(None);
        }
        let [x, y] = ["x", "y"].map(|key| self.number(key, -MAX_COORDINATE..=MAX_COORDINATE));
        Ok(Some(Point { x: x?, y: y? }))
    }

    /// `None` where it is missing or undefined.
    pub fn time(self, key: &str) -> Result<Option<Time>, Fault> {
        let given = self.get(key).map(str::trim).filter(|text| !["", "undefined"].contains(text));
        given
            .map(|text| parse_time(text).ok_or_else(|| self.expected(key, "a time within 30 days, such as 08:30:00")))
            .transpose()
    }

    pub fn flag(self, key: &str) -> Result<Option<bool>, Fault> {
        let parse = |text: &str| parse_flag(text).ok_or_else(|| self.expected(key, "true or false"));
        self.get(key).map(parse).transpose()
    }
}

/// `hh:mm:ss`, `hh:mm` or seconds.
pub fn parse_time(text: &str) -> Option<Time> {
    value::time(text, TimeUnit::Seconds).ok()
}

pub fn parse_flag(text: &str) -> Option<bool> {
    let words = [("true", true), ("yes", true), ("1", true), ("false", false), ("no", false), ("0", false)];
    value::meaning(text.trim(), &words)
}
