//! The `.osm.pbf` format.

use std::path::Path;

use osmpbf::{Blob, BlobDecode, BlobReader, PrimitiveBlock, RelMemberType};
use rayon::prelude::*;

use super::extract::{Element, Extract, Member};
use super::tags::Tags;
use crate::formats::error::Fault;
use crate::network::Point;

/// How many blocks are unpacked side by side.
const BATCH: usize = 64;

pub fn read(path: &Path, name: &str) -> Result<Extract, Fault> {
    let damaged = |error: osmpbf::Error| Fault::in_file(name, format!("the file is damaged or cut short: {error}"));
    let (mut blobs, mut extract) = (BlobReader::from_path(path).map_err(damaged)?, Extract::default());
    let decode = |blob: &Blob| match blob.decode().map_err(damaged)? {
        BlobDecode::OsmData(block) => Ok(read_block(&block)),
        BlobDecode::OsmHeader(header)
            if header.required_features().iter().any(|need| need == "HistoricalInformation") =>
        {
            Err(Fault::in_file(name, "this is a history file; give an extract of one moment"))
        }
        BlobDecode::OsmHeader(_) | BlobDecode::Unknown(_) => Ok(Extract::default()),
    };
    loop {
        let batch: Vec<Blob> = blobs.by_ref().take(BATCH).collect::<Result<_, _>>().map_err(damaged)?;
        if batch.is_empty() {
            return Ok(extract);
        }
        for part in batch.par_iter().map(decode).collect::<Vec<_>>() {
            extract.append(part?);
        }
    }
}

fn read_block(block: &PrimitiveBlock) -> Extract {
    fn refill<'a, 'b>(
        tags: &'b mut Vec<(&'a str, &'a str)>,
        from: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> Tags<'b> {
        tags.clear();
        tags.extend(from);
        Tags(tags)
    }
    let (mut extract, mut tags) = (Extract::default(), Vec::new());
    for group in block.groups() {
        for node in group.dense_nodes() {
            extract.add_node(node.id(), Point { x: node.lon(), y: node.lat() }, refill(&mut tags, node.tags()));
        }
        for node in group.nodes() {
            extract.add_node(node.id(), Point { x: node.lon(), y: node.lat() }, refill(&mut tags, node.tags()));
        }
        for way in group.ways() {
            extract.add_way(way.id(), way.refs(), refill(&mut tags, way.tags()));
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
            extract.add_relation(relation.id(), members.collect(), refill(&mut tags, relation.tags()));
        }
    }
    extract
}
