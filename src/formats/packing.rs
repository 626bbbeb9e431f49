//! Taking a file out of a zip, and out of gzip, bzip2, xz or Zstandard.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use zip::ZipArchive;

use crate::formats::error::{Fault, quoted};

/// One packing may lie within another.
const MAX_PACKINGS: usize = 2;
const HEAD_BYTES: u64 = 256;
const MAX_XZ_KILOBYTES: u32 = 256 << 10;
/// In a zip, an extract has one of these in its name.
const EXTRACT_ENDINGS: [&str; 4] = ["osm", "pbf", "xml", "json"];

pub type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// Whether something unpacks to more than any real table would: over 64 MiB, and over 200 times its packed size.
pub fn is_bomb(packed: u64, unpacked: u64) -> bool {
    unpacked > packed.saturating_mul(200).max(64 << 20)
}

pub struct Unpacked<'a> {
    /// To blame it by.
    pub name: String,
    /// Its first bytes, which `bytes` starts with too.
    pub head: Vec<u8>,
    /// That of the file on disk.
    pub size: u64,
    pub bytes: Bytes<'a>,
}

pub fn unpack<T>(path: &Path, read: impl FnOnce(Unpacked<'_>) -> Result<T, Fault>) -> Result<T, Fault> {
    let name = path.display().to_string();
    let unreadable = |error| Fault::unreadable(path, error);
    let file = File::open(path).map_err(unreadable)?;
    let on_disk = file.metadata().map_err(unreadable)?;
    // A pipe has no size to go by.
    let size = if on_disk.is_file() { on_disk.len() } else { u64::from(u32::MAX) };
    let (head, bytes) = peek(Box::new(&file)).map_err(unreadable)?;
    if !head.starts_with(b"PK\x03\x04") {
        return read(decompress(name, size, bytes)?);
    }
    let unsound = |error| Fault::in_file(&name, format!("it is no sound zip: {error}"));
    let mut zip = ZipArchive::new(&file).map_err(unsound)?;
    let names = zip.file_names_raw().map(|raw| String::from_utf8_lossy(raw).replace('\\', "/"));
    let (index, entry) = only_extract(names.enumerate().collect()).map_err(|cause| Fault::in_file(&name, cause))?;
    let bytes = Box::new(zip.by_index(index).map_err(unsound)?);
    read(decompress(format!("{name}/{}", entry.replace(char::is_control, "?")), size, bytes)?)
}

/// One whose name says OpenStreetMap goes before any other XML or JSON.
fn only_extract(mut entries: Vec<(usize, String)>) -> Result<(usize, String), String> {
    let has_any = |path: &str, endings: &[&str]| {
        let name = path.rsplit('/').next().unwrap_or_default().to_lowercase();
        !name.starts_with('.') && name.split('.').skip(1).any(|part| endings.contains(&part))
    };
    let is_named_so = entries.iter().any(|(_, path)| has_any(path, &EXTRACT_ENDINGS[..2]));
    entries.retain(|(_, path)| has_any(path, if is_named_so { &EXTRACT_ENDINGS[..2] } else { &EXTRACT_ENDINGS }));
    match &entries[..] {
        [] => Err("the zip holds no .osm or .osm.pbf file".to_owned()),
        [only] => Ok(only.clone()),
        [(_, first), (_, second), ..] => Err(format!(
            "the zip holds several extracts, such as {} and {}; unpack the one that is meant",
            quoted(first),
            quoted(second)
        )),
    }
}

fn peek(mut bytes: Bytes<'_>) -> io::Result<(Vec<u8>, Bytes<'_>)> {
    let mut head = Vec::new();
    bytes.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))))
}

/// `size` is that of the packed bytes. No limit is set on what `u64::MAX` unpacks to.
pub fn decompress(name: String, size: u64, mut bytes: Bytes<'_>) -> Result<Unpacked<'_>, Fault> {
    for _ in 0..=MAX_PACKINGS {
        let (head, packed) =
            peek(bytes).map_err(|error| Fault::in_file(&name, format!("cannot be unpacked: {error}")))?;
        bytes = match head[..] {
            [0x1f, 0x8b, ..] => Box::new(MultiGzDecoder::new(packed)),
            [b'B', b'Z', b'h', ..] => Box::new(MultiBzDecoder::new(packed)),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => {
                Box::new(XzReader::new_mem_limit(BufReader::new(packed), true, MAX_XZ_KILOBYTES))
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Box::new(ZstdFrames::new(BufReader::new(packed))),
            _ => {
                return Ok(Unpacked {
                    name,
                    head,
                    size,
                    bytes: Box::new(Limited { bytes: packed, packed: size, read: 0 }),
                });
            }
        };
    }
    Err(Fault::in_file(&name, format!("it is packed more than {MAX_PACKINGS} times over; unpack it first")))
}

/// Fails where it would give more than any real file unpacks to.
struct Limited<R> {
    bytes: R,
    packed: u64,
    read: u64,
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.read += count as u64;
        match is_bomb(self.packed, self.read) {
            true => {
                Err(io::Error::other("it unpacks past the limit of 200 times its size; unpack it first if it is sound"))
            }
            false => Ok(count),
        }
    }
}

/// A stream of Zstandard frames. The crate's own reader stops after the first.
pub struct ZstdFrames<R> {
    packed: R,
    frame: FrameDecoder,
    is_begun: bool,
}

impl<R> ZstdFrames<R> {
    pub fn new(packed: R) -> ZstdFrames<R> {
        ZstdFrames { packed, frame: FrameDecoder::new(), is_begun: false }
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if self.is_begun && !self.frame.is_finished() {
                self.frame
                    .decode_blocks(&mut self.packed, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(io::Error::other)?;
                continue;
            }
            if self
                .frame
                .get_checksum_from_data()
                .is_some_and(|stated| Some(stated) != self.frame.get_calculated_checksum())
            {
                return Err(io::Error::other("a checksum is wrong"));
            }
            if self.packed.fill_buf()?.is_empty() {
                return Ok(0);
            }
            self.frame.reset(&mut self.packed).map_err(io::Error::other)?;
            self.is_begun = true;
        }
        self.frame.read(buffer)
    }
}
