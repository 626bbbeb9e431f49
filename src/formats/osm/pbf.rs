//! The `.osm.pbf` format.

use std::borrow::Cow;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use osmpbf::{Blob, BlobDecode, BlobReader, PrimitiveBlock, RelMemberType};
use rayon::prelude::*;

use super::extract::{Element, Extract, Member};
use super::tags::Tags;
use crate::formats::error::Fault;
use crate::network::Point;

/// How many blocks are unpacked side by side.
const BATCH: usize = 64;
/// Real extracts have far fewer than one.
const MAX_NODES_PER_BYTE: u64 = 10;

pub fn read(path: &Path, name: &str) -> Result<Extract, Fault> {
    let damaged = |error: &dyn Display| Fault::in_file(name, format!("the file is damaged or cut short: {error}"));
    let (mut blobs, mut extract) = (BlobReader::from_path(path).map_err(|error| damaged(&error))?, Extract::default());
    let size = path.metadata().map_or(0, |file| file.len());
    let (most, nodes) = (MAX_NODES_PER_BYTE * size.max(1 << 17), AtomicU64::new(0));
    let within_limit = |more: usize| match nodes.fetch_add(more as u64, Relaxed) + more as u64 {
        count if count > most => {
            Err(Fault::in_file(name, format!("it unpacks past the limit of {MAX_NODES_PER_BYTE} nodes a byte")))
        }
        _ => Ok(()),
    };
    let decode = |blob: &Blob| match within_limit(0).and_then(|()| blob.decode().map_err(|error| damaged(&error)))? {
        BlobDecode::OsmData(block) => {
            within_limit(block.groups().map(|group| group.dense_nodes().len()).sum())?;
            // The library panics at a relation's member of no known type.
            let read =
                catch_unwind(AssertUnwindSafe(|| read_block(&block))).unwrap_or(Err("a relation cannot be read"));
            read.map_err(|cause| damaged(&cause))
        }
        BlobDecode::OsmHeader(header)
            if header.required_features().iter().any(|need| need == "HistoricalInformation") =>
        {
            Err(Fault::in_file(name, "this is a history file; give an extract of one moment"))
        }
        BlobDecode::OsmHeader(_) | BlobDecode::Unknown(_) => Ok(Extract::default()),
    };
    loop {
        let batch: Vec<Blob> = blobs.by_ref().take(BATCH).collect::<Result<_, _>>().map_err(|error| damaged(&error))?;
        if batch.is_empty() {
            return Ok(extract);
        }
        for part in batch.par_iter().map(decode).collect::<Vec<_>>() {
            extract.append(part?);
        }
    }
}

/// A block's strings, and the tags of one element after another.
struct Strings<'a> {
    table: &'a [Cow<'a, str>],
    tags: Vec<(&'a str, &'a str)>,
}

impl Strings<'_> {
    fn tags<I: TryInto<usize>>(&mut self, indices: impl Iterator<Item = (I, I)>) -> Result<Tags<'_>, &'static str> {
        let text = |index: I| index.try_into().ok().and_then(|index| self.table.get(index)).ok_or("a tag has no text");
        self.tags.clear();
        for (key, value) in indices {
            self.tags.push((text(key)?, text(value)?));
        }
        Ok(Tags(&self.tags))
    }
}

fn read_block(block: &PrimitiveBlock) -> Result<Extract, &'static str> {
    // The library's own tags stop in silence at the first that is not UTF-8.
    let table: Vec<_> = block.raw_stringtable().iter().map(|raw| String::from_utf8_lossy(raw)).collect();
    let (mut extract, mut strings) = (Extract::default(), Strings { table: &table, tags: Vec::new() });
    let point = |x: f64, y: f64| {
        (x.abs() <= 180.0 && y.abs() <= 90.0).then_some(Point { x, y }).ok_or("a node is off the globe")
    };
    for group in block.groups() {
        for node in group.dense_nodes() {
            extract.add_node(node.id(), point(node.lon(), node.lat())?, strings.tags(node.raw_tags())?);
        }
        for node in group.nodes() {
            extract.add_node(node.id(), point(node.lon(), node.lat())?, strings.tags(node.raw_tags())?);
        }
        for way in group.ways() {
            extract.add_way(way.id(), way.refs(), strings.tags(way.raw_tags())?);
        }
        for relation in group.relations() {
            let members = relation.members().map(|member| {
                let kind = match member.member_type {
                    RelMemberType::Node => Element::Node,
                    RelMemberType::Way => Element::Way,
                    RelMemberType::Relation => Element::Relation,
                };
                Member { kind, id: member.member_id, role: member.role().unwrap_or_default().to_owned() }
            });
            extract.add_relation(relation.id(), members.collect(), strings.tags(relation.raw_tags())?);
        }
    }
    Ok(extract)
}
