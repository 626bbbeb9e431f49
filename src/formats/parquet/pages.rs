//! From a file's bytes to the unpacked pages of a column.
//!
//! Zstandard, which Polars writes, and Brotli are unpacked here. The crate would need a C compiler for the one, and build
//! a whole encoder for the other.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;

use super::counts;
use crate::formats::packing::ZstdFrames;

/// The format's own limit.
const MAX_PAGE_BYTES: u64 = i32::MAX as u64;

pub enum Input {
    /// It is open only while it is read, since there may be more shards than a process may have open files.
    File {
        path: PathBuf,
        size: u64,
    },
    Memory(Bytes),
}

impl Length for Input {
    fn len(&self) -> u64 {
        match self {
            Input::File { size, .. } => *size,
            Input::Memory(bytes) => bytes.len() as u64,
        }
    }
}

impl ChunkReader for Input {
    type T = Box<dyn Read>;

    fn get_read(&self, start: u64) -> Result<Box<dyn Read>> {
        fn from<R: Read + Seek + 'static>(mut bytes: R, start: u64) -> Result<Box<dyn Read>> {
            bytes.seek(SeekFrom::Start(start))?;
            Ok(Box::new(bytes))
        }
        match self {
            Input::File { path, .. } => from(BufReader::new(File::open(path)?), start),
            Input::Memory(bytes) => from(Cursor::new(bytes.clone()), start),
        }
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        if start.saturating_add(length as u64) > self.len() {
            return Err(ParquetError::EOF("it is cut short".to_owned()));
        }
        let mut bytes = vec![0; length];
        self.get_read(start)?.read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

pub fn open(input: Arc<Input>, chunk: &ColumnChunkMetaData, rows: usize) -> Result<Box<dyn PageReader>> {
    let unpack: Option<Unpack> = match chunk.compression() {
        Compression::ZSTD(_) => Some(|packed| Box::new(ZstdFrames::new(packed))),
        Compression::BROTLI(_) => Some(|packed| Box::new(brotli_decompressor::Decompressor::new(packed, 1 << 16))),
        _ => None,
    };
    let left_to_the_crate = if unpack.is_some() { Compression::UNCOMPRESSED } else { chunk.compression() };
    let chunk = chunk.clone().into_builder().set_compression(left_to_the_crate).build()?;
    let is_optional = chunk.column_descr().max_def_level() > 0;
    Ok(Box::new(Pages { pages: SerializedPageReader::new(input, &chunk, rows, None)?, unpack, is_optional }))
}

type Unpack = for<'a> fn(&'a [u8]) -> Box<dyn Read + 'a>;

struct Pages {
    pages: SerializedPageReader<Input>,
    unpack: Option<Unpack>,
    is_optional: bool,
}

impl Pages {
    /// The first `plain` bytes are not packed.
    fn unpack(&self, stored: &mut Bytes, plain: usize) -> io::Result<()> {
        let Some(unpack) = self.unpack.filter(|_| stored.len() > plain) else { return Ok(()) };
        let mut page = stored[..plain].to_vec();
        unpack(&stored[plain..]).take(MAX_PAGE_BYTES).read_to_end(&mut page)?;
        *stored = page.into();
        Ok(())
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.pages.get_next_page()? else { return Ok(None) };
        match &mut page {
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => self.unpack(buf, 0)?,
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, is_compressed: true, .. } => {
                self.unpack(buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)?;
            }
            Page::DataPageV2 { .. } => {}
        }
        match counts::are_possible(&page, self.is_optional) {
            true => Ok(Some(page)),
            false => Err(ParquetError::General("a page has fewer values than it says".to_owned())),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.get_next_page().transpose()
    }
}
