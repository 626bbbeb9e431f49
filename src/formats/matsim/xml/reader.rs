//! From a file to its trees, in bounded memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;
use quick_xml::escape::{EscapeError, resolve_xml_entity};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::tree::{Element, Kind, Node, Tree};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::{InputLog, MAX_FAULTS_PER_FILE};
use crate::formats::packing::{self, Bytes};
use crate::formats::table::TextFile;

const MAX_TREE_BYTES: usize = 64 << 20;
const MAX_DEPTH: usize = 64;

/// It counts lines, and fails where one tree is too long.
struct Counted {
    bytes: BufReader<Bytes<'static>>,
    line: u64,
    in_tree: usize,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Counted {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.in_tree > MAX_TREE_BYTES {
            return Err(io::Error::other(format!("one element is past the limit of {} MiB", MAX_TREE_BYTES >> 20)));
        }
        self.bytes.fill_buf()
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.line += self.bytes.buffer()[..count].iter().filter(|byte| **byte == b'\n').count() as u64;
        self.in_tree += count;
        self.bytes.consume(count);
    }
}

pub struct XmlFile {
    reader: Reader<Counted>,
    buffer: Vec<u8>,
    pub doctype: String,
    /// Those before the root.
    pub comments: Vec<Tree>,
    root: Tree,
    /// What was last read.
    tree: Tree,
    /// The root, and the lists within it, that have not ended yet.
    depth: usize,
}

/// As UTF-8, whatever its declaration says that it is.
fn open_text(path: &Path) -> Result<Bytes<'static>, Fault> {
    let file = File::open(path).map_err(|error| Fault::unreadable(path, error))?;
    let unpacked = packing::decompress(path.display().to_string(), u64::MAX, Box::new(file))?;
    let head = String::from_utf8_lossy(&unpacked.head);
    let declaration = head.strip_prefix("<?xml").and_then(|rest| rest.split("?>").next());
    let label = declaration.and_then(|text| text.split_once("encoding")?.1.split(['"', '\'']).nth(1));
    match label.and_then(|label| Encoding::for_label(label.as_bytes())) {
        Some(encoding) if encoding != UTF_8 && encoding.is_ascii_compatible() => {
            Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(unpacked.bytes)))
        }
        _ => TextFile::new(unpacked.name, unpacked.bytes, 0).decoded(),
    }
}

impl XmlFile {
    /// Reads up to its root, which must have one of the `names`.
    pub fn open(path: &Path, names: &[&str]) -> Result<XmlFile, Fault> {
        let bytes = BufReader::with_capacity(1 << 16, open_text(path)?);
        let tree = Tree { file: path.display().to_string().into(), ..Tree::default() };
        let mut file = XmlFile {
            reader: Reader::from_reader(Counted { bytes, line: 1, in_tree: 0 }),
            buffer: Vec::new(),
            doctype: String::new(),
            comments: Vec::new(),
            root: Tree::default(),
            tree,
            depth: 0,
        };
        file.reader.config_mut().check_comments = true;
        while file.read(|_| true)? && file.tree.top().element().is_none() {
            file.comments.push(file.tree.clone());
        }
        file.root = file.tree.clone();
        match file.root.nodes.first().and_then(|_| file.root.top().element()) {
            Some(root) if names.contains(&root.name()) => Ok(file),
            Some(root) => Err(root.fault(format!("is the root of this file, but <{}> was expected", names[0]))),
            None => Err(Fault::at(&file.tree.file, 1, format!("expected XML whose root is <{}>", names[0]))),
        }
    }

    /// With its attributes alone.
    pub fn root(&self) -> Element<'_> {
        self.root.top().element().expect("an open file has a root")
    }

    /// The next element or comment within the root. Of the `lists`, it gives the items.
    pub fn next(&mut self, lists: &[&str]) -> Result<Option<&Tree>, Fault> {
        while self.read(|name| lists.contains(&name))? {
            if self.tree.top().element().is_none_or(|element| !lists.contains(&element.name())) {
                return Ok(Some(&self.tree));
            }
        }
        Ok(None)
    }

    /// Reads all such elements, and reports those that are faulty. It fails where the XML itself is.
    pub fn for_each(
        &mut self,
        lists: &[&str],
        log: &InputLog,
        mut read: impl FnMut(Element<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.for_each_with_lists(
            lists,
            log,
            |element| if lists.contains(&element.name()) { Ok(()) } else { read(element) },
        )
    }

    /// The same, with each list's own attributes before its items.
    pub fn for_each_with_lists(
        &mut self,
        lists: &[&str],
        log: &InputLog,
        mut read: impl FnMut(Element<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut faults = 0;
        while self.read(|name| lists.contains(&name))? {
            if let Some(Err(fault)) = self.tree.top().element().map(&mut read) {
                faults += 1;
                log.report(fault);
            }
            if faults == MAX_FAULTS_PER_FILE {
                break;
            }
        }
        if faults > 0 { Err(Fault::KNOWN) } else { Ok(()) }
    }

    /// Fills the tree with one element or comment. Of a list, that is only its start. False at the file's end.
    fn read(&mut self, is_list: impl Fn(&str) -> bool) -> Result<bool, Fault> {
        let XmlFile { reader, buffer, doctype, root, tree, depth, .. } = self;
        tree.text.clear();
        tree.nodes.clear();
        tree.attributes.clear();
        let mut open: Vec<usize> = Vec::new();
        while tree.nodes.is_empty() || !open.is_empty() {
            if open.is_empty() {
                reader.get_mut().in_tree = 0;
            }
            let line = reader.get_ref().line;
            buffer.clear();
            let step = match reader.read_event_into(buffer) {
                Ok(Event::Start(_) | Event::Empty(_)) if *depth == 0 && !root.nodes.is_empty() => {
                    Err("an element follows the end of the root".to_owned())
                }
                Ok(Event::Start(_)) if *depth + open.len() == MAX_DEPTH => {
                    Err(format!("elements are nested past the limit of {MAX_DEPTH}"))
                }
                Ok(Event::Start(start)) => {
                    if open.is_empty() && is_list(start.name().0) {
                        *depth += 1
                    } else {
                        open.push(tree.nodes.len())
                    }
                    add_element(tree, &start, line)
                }
                Ok(Event::Empty(start)) => add_element(tree, &start, line),
                Ok(Event::End(_)) => {
                    match open.pop() {
                        Some(element) => tree.nodes[element].end = tree.nodes.len() as u32,
                        None => *depth -= 1,
                    }
                    Ok(())
                }
                Ok(Event::Comment(text)) => add_node(tree, Kind::Comment, &text, line),
                Ok(Event::Text(_) | Event::CData(_)) if open.is_empty() => Ok(()),
                Ok(Event::Text(text)) => add_node(tree, Kind::Text, &text.xml10_content(), line),
                Ok(Event::CData(text)) => add_node(tree, Kind::Text, &text.xml10_content(), line),
                Ok(Event::GeneralRef(name)) => match (name.resolve_char_ref(), resolve_xml_entity(&name)) {
                    (Ok(Some(_)), _) | (_, Some(_)) if open.is_empty() => Ok(()),
                    (Ok(Some(character)), _) => add_node(tree, Kind::Text, character.encode_utf8(&mut [0; 4]), line),
                    (_, Some(text)) => add_node(tree, Kind::Text, text, line),
                    _ => Err(unknown_entity(&name)),
                },
                Ok(Event::DocType(text)) => {
                    *doctype = text.to_string();
                    Ok(())
                }
                Ok(Event::Decl(_) | Event::PI(_)) => Ok(()),
                Ok(Event::Eof) if *depth + open.len() == 0 => return Ok(false),
                Ok(Event::Eof) => Err("the file is cut short: it ends before its elements do".to_owned()),
                Err(error) => Err(explain(&error)),
            };
            step.map_err(|cause| Fault::at(&tree.file, line, cause))?;
        }
        Ok(true)
    }
}

fn unknown_entity(name: &str) -> String {
    format!("{} is no entity of XML's own, and no other is expanded; write its text out", quoted(&format!("&{name};")))
}

fn explain(error: &quick_xml::Error) -> String {
    match error {
        quick_xml::Error::Io(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            "the file is cut short: its packing ends too soon".to_owned()
        }
        quick_xml::Error::Io(error) => format!("cannot be read: {error}"),
        quick_xml::Error::Syntax(error) => format!("the XML is damaged or cut short: {error}"),
        quick_xml::Error::Escape(EscapeError::UnrecognizedEntity(_, name)) => unknown_entity(name),
        error => format!("the XML is damaged: {}", error.to_string().replace(char::is_control, "?")),
    }
}

fn add_text(tree: &mut Tree, text: &str) -> Result<Range<u32>, String> {
    // No escape could write these again.
    let is_suspect = |byte: u8| (byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r')) || byte == 0xef;
    let is_barred =
        |character| matches!(character, '\0'..' ' | '\u{fffe}' | '\u{ffff}') && !"\t\n\r".contains(character);
    if text.bytes().fold(false, |found, byte| found | is_suspect(byte)) && text.contains(is_barred) {
        return Err("there is a control character, which XML does not allow".to_owned());
    }
    let start = tree.text.len() as u32;
    tree.text.push_str(text);
    Ok(start..tree.text.len() as u32)
}

fn name(text: &str) -> Result<&str, String> {
    let is_letter = |byte: u8| byte.is_ascii_alphabetic() || matches!(byte, b'_' | b':' | 0x80..);
    let is_name = text.bytes().next().is_some_and(is_letter)
        && text.bytes().all(|byte| is_letter(byte) || matches!(byte, b'0'..=b'9' | b'-' | b'.'));
    if is_name { Ok(text) } else { Err(format!("the XML is damaged: {} is no name", quoted(text))) }
}

fn add_node(tree: &mut Tree, kind: Kind, text: &str, line: u64) -> Result<(), String> {
    let (text, attributes) = (add_text(tree, text)?, tree.attributes.len() as u32);
    tree.nodes.push(Node { kind, text, attributes: attributes..attributes, end: tree.nodes.len() as u32 + 1, line });
    Ok(())
}

fn add_element(tree: &mut Tree, start: &BytesStart<'_>, line: u64) -> Result<(), String> {
    let index = tree.nodes.len();
    add_node(tree, Kind::Element, name(start.name().0)?, line)?;
    for attribute in start.attributes() {
        let attribute = attribute.map_err(|error| explain(&error.into()))?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| explain(&error))?;
        let pair = [add_text(tree, name(attribute.key.0)?)?, add_text(tree, &value)?];
        tree.attributes.push(pair);
    }
    tree.nodes[index].attributes.end = tree.attributes.len() as u32;
    Ok(())
}
