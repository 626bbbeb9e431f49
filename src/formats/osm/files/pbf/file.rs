//! A whole file, with its blocks unpacked side by side.

use std::fmt::Display;
use std::io::BufReader;
use std::sync::atomic::{AtomicU64, Ordering};

use jiff::civil::Date;
use rayon::prelude::*;

use super::blobs::PackedBlock;
use super::block;
use super::messages::{HeaderBlock, PrimitiveBlock};
use crate::formats::error::{Fault, quoted};
use crate::formats::osm::extract::Extract;
use crate::formats::osm::files::listed::HISTORY;
use crate::formats::packing::Bytes;

const BLOCKS_AT_ONCE: usize = 64;
/// A file that requires any other would be misread.
const FEATURES: [&str; 5] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays", "Has_Metadata", "Sort.Type_then_ID"];
/// Real extracts have far fewer than one.
const MAX_NODES_PER_BYTE: u64 = 10;

struct Unpacker<'a> {
    name: &'a str,
    date: Option<Date>,
    max_nodes: u64,
    nodes: AtomicU64,
}

/// `size` is that of the file on disk.
pub fn read(bytes: Bytes<'_>, name: &str, size: u64, date: Option<Date>) -> Result<Extract, Fault> {
    let unpacker = Unpacker { name, date, max_nodes: MAX_NODES_PER_BYTE * size.max(1 << 17), nodes: AtomicU64::new(0) };
    let mut file = BufReader::new(bytes);
    let mut extract = Extract::new(date);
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
                let on_ways = block.groups.iter().flat_map(|group| &group.ways).map(|way| way.node_deltas.len());
                self.count_nodes(dense_nodes.map(|nodes| nodes.id_deltas.len()).chain(on_ways).sum::<usize>() as u64)?;
                block::elements(&block, self.date).map_err(|cause| self.damaged(cause))
            }
            "OSMHeader" => {
                let header: HeaderBlock = packed.unpack().map_err(|error| self.damaged(error))?;
                match header.required_features.iter().find(|feature| !FEATURES.contains(&feature.as_str())) {
                    Some(feature) if feature == "HistoricalInformation" => Err(Fault::in_file(self.name, HISTORY)),
                    Some(feature) => Err(Fault::in_file(
                        self.name,
                        format!("it requires the feature {}, which modec does not know", quoted(feature)),
                    )),
                    None => Ok(Extract::default()),
                }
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
