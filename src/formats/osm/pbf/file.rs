//! A whole file, with its blocks unpacked side by side.

use std::fmt::Display;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::blobs::PackedBlock;
use super::block;
use super::messages::{HeaderBlock, PrimitiveBlock};
use crate::formats::error::Fault;
use crate::formats::osm::extract::Extract;

const BLOCKS_AT_ONCE: usize = 64;
/// Real extracts have far fewer than one.
const MAX_NODES_PER_BYTE: u64 = 10;

struct Unpacker<'a> {
    name: &'a str,
    max_nodes: u64,
    nodes: AtomicU64,
}

pub fn read(path: &Path, name: &str) -> Result<Extract, Fault> {
    let size = path.metadata().map_or(0, |file| file.len());
    let unpacker = Unpacker { name, max_nodes: MAX_NODES_PER_BYTE * size.max(1 << 17), nodes: AtomicU64::new(0) };
    let mut file = BufReader::new(File::open(path).map_err(|error| unpacker.damaged(error))?);
    let mut extract = Extract::default();
    loop {
        let blocks = std::iter::from_fn(|| PackedBlock::read(&mut file).transpose()).take(BLOCKS_AT_ONCE);
        let blocks: Vec<PackedBlock> = blocks.collect::<Result<_, _>>().map_err(|error| unpacker.damaged(error))?;
        if blocks.is_empty() {
            return Ok(extract);
        }
        let parts: Vec<_> = blocks.par_iter().map(|block| unpacker.elements(block)).collect();
        for part in parts {
            extract.append(part?);
        }
    }
}

impl Unpacker<'_> {
    fn elements(&self, packed: &PackedBlock) -> Result<Extract, Fault> {
        // Another block may have passed the limit already.
        self.count_nodes(0)?;
        match packed.kind.as_str() {
            "OSMData" => {
                let block: PrimitiveBlock = packed.unpack().map_err(|error| self.damaged(error))?;
                let dense_nodes = block.groups.iter().filter_map(|group| group.dense_nodes.as_ref());
                self.count_nodes(dense_nodes.map(|nodes| nodes.id_deltas.len() as u64).sum())?;
                block::elements(&block).map_err(|cause| self.damaged(cause))
            }
            "OSMHeader" => {
                let header: HeaderBlock = packed.unpack().map_err(|error| self.damaged(error))?;
                if header.required_features.iter().any(|feature| feature == "HistoricalInformation") {
                    return Err(Fault::in_file(self.name, "this is a history file; give an extract of one moment"));
                }
                Ok(Extract::default())
            }
            _ => Ok(Extract::default()),
        }
    }

    fn count_nodes(&self, more: u64) -> Result<(), Fault> {
        if self.nodes.fetch_add(more, Ordering::Relaxed) + more > self.max_nodes {
            let cause = format!("it unpacks past the limit of {MAX_NODES_PER_BYTE} nodes a byte");
            return Err(Fault::in_file(self.name, cause));
        }
        Ok(())
    }

    fn damaged(&self, cause: impl Display) -> Fault {
        Fault::in_file(self.name, format!("the file is damaged or cut short: {cause}"))
    }
}
