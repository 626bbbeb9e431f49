//! Reading a shard's file back, one household's block at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use flate2::bufread::GzDecoder;

use super::names::INDEX;
use super::record::Frame;
use crate::formats::Fault;
use crate::formats::results::tables::FromParquet;

pub struct BlockReader {
    /// It has a line for each household, with the length of its block in each file.
    index: BufReader<Reopened>,
    index_column: usize,
    path: PathBuf,
    blocks: Box<dyn Read>,
    /// What stands before the next block that is not empty: the header, and then the separator.
    gap_bytes: u64,
    separator_bytes: u64,
}

impl BlockReader {
    pub fn open(
        folder: &Path,
        name: &str,
        frame: &Frame,
        index_column: usize,
        capacity: usize,
    ) -> Result<BlockReader, Fault> {
        let open = |name| BufReader::with_capacity(capacity, Reopened { path: folder.join(name), offset: 0 });
        let path = folder.join(name);
        let blocks: Box<dyn Read> = match frame {
            Frame { parquet: Some(_), .. } => {
                Box::new(FromParquet::open(&path).map_err(|error| Fault::unreadable(&path, error))?)
            }
            Frame { is_gzipped: true, .. } => Box::new(GzDecoder::new(open(name))),
            _ => Box::new(open(name)),
        };
        Ok(BlockReader {
            index: open(INDEX),
            index_column,
            path,
            blocks,
            gap_bytes: frame.header.len() as u64,
            separator_bytes: frame.separator.len() as u64,
        })
    }

    pub fn read_next(&mut self, block: &mut Vec<u8>) -> Result<(), Fault> {
        self.read_into(block).map_err(|error| Fault::unreadable(&self.path, error))
    }

    fn read_into(&mut self, block: &mut Vec<u8>) -> io::Result<()> {
        let mut line = String::new();
        self.index.read_line(&mut line)?;
        let length = line.split_whitespace().nth(self.index_column).and_then(|word| word.parse().ok());
        let length: u64 = length.ok_or_else(|| io::Error::other("its index is damaged"))?;
        if length > 0 {
            let gap = std::mem::replace(&mut self.gap_bytes, self.separator_bytes);
            self.read_exactly(gap, block)?;
        }
        self.read_exactly(length, block)
    }

    fn read_exactly(&mut self, length: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
        bytes.clear();
        let read = self.blocks.by_ref().take(length).read_to_end(bytes)?;
        if read as u64 == length { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
    }
}

/// A file that is open only while it is read, since there may be more shards than a process may have open files.
struct Reopened {
    path: PathBuf,
    offset: u64,
}

impl Read for Reopened {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.offset))?;
        file.read(buffer).inspect(|length| self.offset += *length as u64)
    }
}
