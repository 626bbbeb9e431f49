//! Reading the blocks back from the start, which needs nothing of what describes them.

use std::fs::File;
use std::io::{BufReader, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::block::Block;
use super::hdf5::SUPERBLOCK_BYTES;
use crate::formats::error::Fault;
use crate::formats::results::skims::layout::{Layout, Row, RowReader};

pub struct Reader {
    path: PathBuf,
    file: BufReader<File>,
    block: Block,
    zones: usize,
    /// Those still to come, numbered through all matrices.
    rows: Range<usize>,
}

impl Reader {
    pub fn open(path: &Path, layout: &Layout) -> Result<Reader, Fault> {
        let mut file = BufReader::new(File::open(path).map_err(|error| Fault::unreadable(path, error))?);
        file.read_exact(&mut [0; SUPERBLOCK_BYTES]).map_err(|error| Fault::unreadable(path, error))?;
        let zones = layout.zones.len();
        let rows = 0..zones * layout.matrices().count();
        Ok(Reader { path: path.to_owned(), file, block: Block::new(zones, layout.missing), zones, rows })
    }
}

impl RowReader for Reader {
    fn next(&mut self) -> Result<Option<Row>, Fault> {
        let Some(number) = self.rows.next() else { return Ok(None) };
        let (matrix, origin) = (number / self.zones, number % self.zones);
        if origin.is_multiple_of(self.block.rows) {
            self.block.read(&mut self.file).map_err(|error| Fault::unreadable(&self.path, error))?;
        }
        Ok(Some(Row { matrix, origin, cells: self.block.cells(origin) }))
    }
}
