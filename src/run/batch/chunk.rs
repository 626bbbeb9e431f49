//! What a worker hands to the writer: each household's part of each growing file.

use std::ops::Range;

/// One household's part of each growing file.
#[derive(Clone, Default)]
pub struct Blocks {
    /// `None` for a job with no run folder.
    pub results: Option<ResultBlocks>,
    /// For the source's own outputs.
    pub own: Vec<Vec<u8>>,
    pub routes: Option<Vec<u8>>,
}

#[derive(Clone, Default)]
pub struct ResultBlocks {
    pub trips: Vec<u8>,
    pub legs: Vec<u8>,
    pub tracks: Vec<u8>,
}

impl Blocks {
    /// In the order of the files.
    fn all(&mut self) -> impl Iterator<Item = &mut Vec<u8>> {
        let results = self.results.iter_mut().flat_map(|ResultBlocks { trips, legs, tracks }| [trips, legs, tracks]);
        results.chain(&mut self.own).chain(&mut self.routes)
    }

    /// Where the source's own stand in that order.
    pub fn own_range(&self) -> Range<usize> {
        let start = if self.results.is_some() { 3 } else { 0 };
        start..start + self.own.len()
    }
}

/// The blocks of some households, end to end.
#[derive(Default)]
pub struct Chunk {
    bytes: Vec<u8>,
    /// By household, then by growing file.
    lengths: Vec<usize>,
    /// The households' places in the input.
    pub ordinals: Vec<u64>,
    pub messages: Vec<u8>,
}

impl Chunk {
    /// Leaves the blocks empty.
    pub fn take(&mut self, ordinal: u64, blocks: &mut Blocks) {
        for block in blocks.all() {
            self.lengths.push(block.len());
            self.bytes.append(block);
        }
        self.ordinals.push(ordinal);
    }

    /// By household, then by growing file.
    pub fn blocks(&self) -> Vec<&[u8]> {
        let mut bytes = &self.bytes[..];
        self.lengths.iter().filter_map(|length| bytes.split_off(..*length)).collect()
    }
}
