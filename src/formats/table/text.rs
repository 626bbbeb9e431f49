//! From a file to its lines: gzip, byte-order marks, UTF-16, Windows-1252 and any line ending.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::formats::error::Fault;
use crate::formats::packing::is_bomb;
use crate::formats::parquet::{Input, is_parquet};
use crate::formats::table_file::TableFile;

pub const MAX_LINE_BYTES: usize = 1 << 20;
const BLOCK_BYTES: u64 = 128 << 10;

type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// Bytes with a name to blame them by.
pub struct TextFile<'a> {
    pub name: String,
    /// Where it is on disk, if it is a file of its own.
    pub path: Option<PathBuf>,
    bytes: Bytes<'a>,
    size: u64,
    /// Where it is Parquet, which is not read from front to back.
    pub(super) parquet: Option<Input>,
}

impl<'a> TextFile<'a> {
    pub fn file(path: &Path) -> Result<TextFile<'static>, Fault> {
        let unreadable = |error| Fault::unreadable(path, error);
        let file = File::open(path).map_err(unreadable)?;
        let on_disk = file.metadata().map_err(unreadable)?;
        let (size, (head, bytes)) = (on_disk.len(), peek(Box::new(file)).map_err(unreadable)?);
        let parquet = (on_disk.is_file() && is_parquet(&head)).then(|| Input::File { path: path.to_owned(), size });
        Ok(TextFile { name: path.display().to_string(), path: Some(path.to_owned()), bytes, size, parquet })
    }

    pub fn of(table: &TableFile) -> Result<TextFile<'static>, Fault> {
        let Some(contents) = &table.contents else { return TextFile::file(&table.path) };
        let parquet = is_parquet(contents).then(|| Input::Memory(contents.clone()));
        Ok(TextFile { parquet, ..TextFile::new(table.name(), Cursor::new(contents.clone()), contents.len() as u64) })
    }

    pub fn new(name: String, bytes: impl Read + Send + 'a, size: u64) -> TextFile<'a> {
        TextFile { name, path: None, bytes: Box::new(bytes), size, parquet: None }
    }

    pub fn is_parquet(&self) -> bool {
        self.parquet.is_some()
    }

    /// Its bytes, unpacked and turned from UTF-16 where they need it.
    pub fn decoded(self) -> Result<Bytes<'a>, Fault> {
        decode(self.bytes).map_err(|error| Fault::in_file(&self.name, format!("cannot be read: {error}")))
    }

    /// Whether it has nothing but white space.
    pub fn holds_nothing(self) -> Result<bool, Fault> {
        if self.is_parquet() {
            return Ok(false);
        }
        let mut lines = Lines::new(self)?;
        while let Some((_, line)) = lines.next_line()? {
            if !line.trim().is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The first bytes of a stream, and the stream as it was.
fn peek(mut bytes: Bytes<'_>) -> io::Result<(Vec<u8>, Bytes<'_>)> {
    let mut head = Vec::new();
    bytes.by_ref().take(5).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))))
}

fn decode(bytes: Bytes<'_>) -> io::Result<Bytes<'_>> {
    let (mut head, mut bytes) = peek(bytes)?;
    if head.starts_with(&[0x1f, 0x8b]) {
        (head, bytes) = peek(Box::new(MultiGzDecoder::new(bytes)))?;
    }
    let encoding = match head[..] {
        [b'P', b'K', 3, 4, ..] => return Err(io::Error::other("it is a zip or a workbook, not text; save it as CSV")),
        _ if is_parquet(&head) => {
            return Err(io::Error::other(
                "it is Parquet, which is read only as a table, from a file that is not packed",
            ));
        }
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => return Ok(bytes),
    };
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes)))
}

/// Reads a block of whole lines at a time.
pub struct Lines<'a> {
    pub name: String,
    /// The number of the line that was last given.
    pub number: u64,
    bytes: Bytes<'a>,
    packed_size: u64,
    bytes_read: u64,
    unfinished: Vec<u8>,
    block: String,
    at: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text_file: TextFile<'a>) -> Result<Lines<'a>, Fault> {
        let name = text_file.name.clone();
        let size = text_file.size;
        let bytes = text_file.decoded()?;
        let mut lines = Lines {
            name,
            number: 0,
            bytes,
            packed_size: size,
            bytes_read: 0,
            unfinished: Vec::new(),
            block: String::new(),
            at: 0,
        };
        lines.fill()?;
        lines.at = if lines.block.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        Ok(lines)
    }

    #[cold]
    fn fill(&mut self) -> Result<(), Fault> {
        let fault = |cause: String| Fault::at(&self.name, self.number + 1, cause);
        let mut raw = std::mem::take(&mut self.block).into_bytes();
        raw.clear();
        raw.append(&mut self.unfinished);
        loop {
            let read = self.bytes.by_ref().take(BLOCK_BYTES).read_to_end(&mut raw);
            let read = read.map_err(|error| fault(format!("cannot be read: {error}")))? as u64;
            self.bytes_read += read;
            // A carriage return at the very end may yet be followed by its line feed.
            let last_break =
                memchr::memrchr(b'\n', &raw).or_else(|| memchr::memrchr(b'\r', &raw[..raw.len().saturating_sub(1)]));
            match last_break {
                _ if self.packed_size > 0 && is_bomb(self.packed_size, self.bytes_read) => {
                    return Err(Fault::in_file(
                        &self.name,
                        "it unpacks past the limit of 200 times its size; unpack it first if it is sound",
                    ));
                }
                _ if memchr::memchr2(b'\n', b'\r', &raw).unwrap_or(raw.len()) > MAX_LINE_BYTES => {
                    return Err(fault(format!("the line is too long: the limit is {MAX_LINE_BYTES} bytes")));
                }
                _ if read < BLOCK_BYTES => break,
                Some(end) => break self.unfinished.extend(raw.drain(end + 1..)),
                None => {}
            }
        }
        if let Some(at) = memchr::memchr(0, &raw) {
            let line = self.number + 1 + memchr::memchr_iter(b'\n', &raw[..at]).count() as u64;
            return Err(Fault::at(&self.name, line, "there is a NUL byte: the file is not text, or it is damaged"));
        }
        self.at = 0;
        self.block = String::from_utf8(raw).unwrap_or_else(|invalid| {
            let lines = invalid.as_bytes().split_inclusive(|byte| *byte == b'\n');
            lines
                .map(|line| {
                    str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into)
                })
                .collect()
        });
        Ok(())
    }

    /// Moves to the next line, and gives its place in [`Lines::block`].
    #[inline]
    pub fn advance(&mut self) -> Result<Option<Range<usize>>, Fault> {
        if self.at == self.block.len() {
            self.fill()?;
        }
        let start = self.at;
        let (length, next) = first_line(&self.block.as_bytes()[self.at..]);
        self.at += next;
        self.number += u64::from(next > 0);
        Ok((next > 0).then_some(start..start + length))
    }

    #[inline]
    pub fn block(&self) -> &str {
        &self.block
    }

    pub fn next_line(&mut self) -> Result<Option<(u64, &str)>, Fault> {
        Ok(self.advance()?.map(|line| (self.number, &self.block[line])))
    }

    /// The coming lines, as far as they have been read.
    pub fn preview(&self) -> impl Iterator<Item = &str> + Clone {
        let mut rest = &self.block[self.at..];
        std::iter::from_fn(move || {
            let (length, next) = first_line(rest.as_bytes());
            let line = (next > 0).then(|| &rest[..length]);
            rest = &rest[next..];
            line
        })
    }
}

/// The length of the first line without its break, and with it.
#[inline]
fn first_line(text: &[u8]) -> (usize, usize) {
    match memchr::memchr2(b'\n', b'\r', text) {
        Some(end) => (end, end + 1 + usize::from(text[end..].starts_with(b"\r\n"))),
        None => (text.len(), text.len()),
    }
}

/// A small file whole, with plain line feeds. Reading stops soon after 2 MiB, which is past the limit of any such file.
pub fn read_text(path: &Path) -> Result<String, Fault> {
    let mut lines = Lines::new(TextFile::file(path)?)?;
    let mut text = String::new();
    while let Some((number, line)) = lines.next_line()? {
        if text.len() > 2 * MAX_LINE_BYTES {
            return Err(Fault::at(&path.display().to_string(), number, "the file is too long: the limit is 2 MiB"));
        }
        text.extend([line, "\n"]);
    }
    Ok(text)
}
