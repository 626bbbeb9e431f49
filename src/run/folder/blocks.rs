//! Reading a shard's file back, one household's block at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::names::INDEX;
use super::record::Frame;
use crate::formats::Fault;

pub struct BlockReader {
    /// It has a line for each household, with the length of its block in each file.
    index: BufReader<Reopened>,
    index_column: usize,
    blocks: BufReader<Reopened>,
    separator_bytes: u64,
    has_read_one: bool,
}

impl BlockReader {
    pub fn open(folder: &Path, name: &str, frame: &Frame, index_column: usize, capacity: usize) -> BlockReader {
        let open = |name, offset| BufReader::with_capacity(capacity, Reopened { path: folder.join(name), offset });
        BlockReader {
            index: open(INDEX, 0),
            index_column,
            blocks: open(name, frame.header.len() as u64),
            separator_bytes: frame.separator.len() as u64,
            has_read_one: false,
        }
    }

    pub fn read_next(&mut self, block: &mut Vec<u8>) -> Result<(), Fault> {
        self.read_into(block).map_err(|error| Fault::unreadable(&self.blocks.get_ref().path, error))
    }

    fn read_into(&mut self, block: &mut Vec<u8>) -> io::Result<()> {
        let mut line = String::new();
        self.index.read_line(&mut line)?;
        let length = line.split_whitespace().nth(self.index_column).and_then(|word| word.parse().ok());
        let length: u64 = length.ok_or_else(|| io::Error::other("its index is damaged"))?;
        if length > 0 && std::mem::replace(&mut self.has_read_one, true) {
            self.read_exactly(self.separator_bytes, block)?;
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
