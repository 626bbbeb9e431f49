//! A file's blobs. Each follows the length of its header, and that header.

use std::io::{self, BufRead, Read};

use flate2::bufread::ZlibDecoder;
use prost::Message;

use super::messages::{Blob, BlobHeader};
use crate::formats::packing::ZstdFrames;

/// The format's own limits.
const MAX_HEADER_BYTES: u64 = 64 << 10;
const MAX_BLOB_BYTES: u64 = 32 << 20;

pub struct PackedBlock {
    /// `OSMHeader` or `OSMData`. The format says to pass over any other.
    pub kind: String,
    blob: Blob,
}

impl PackedBlock {
    /// `None` at the end of the file.
    pub fn read(file: &mut impl BufRead) -> io::Result<Option<PackedBlock>> {
        if file.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let mut header_bytes = [0; 4];
        file.read_exact(&mut header_bytes)?;
        let header = read_message(file, u32::from_be_bytes(header_bytes), MAX_HEADER_BYTES)?;
        let BlobHeader { kind: Some(kind), blob_bytes: Some(blob_bytes) } = header else {
            return Err(io::Error::other("a block has no type or no size"));
        };
        let blob = read_message(file, blob_bytes.cast_unsigned(), MAX_BLOB_BYTES)?;
        Ok(Some(PackedBlock { kind, blob }))
    }

    pub fn unpack<M: Message + Default>(&self) -> io::Result<M> {
        let mut raw = Vec::new();
        match &self.blob {
            Blob { raw: Some(raw), .. } => return Ok(M::decode(&raw[..])?),
            Blob { zlib: Some(packed), .. } => {
                ZlibDecoder::new(&packed[..]).take(MAX_BLOB_BYTES).read_to_end(&mut raw)?
            }
            Blob { zstd: Some(packed), .. } => {
                ZstdFrames::new(&packed[..]).take(MAX_BLOB_BYTES).read_to_end(&mut raw)?
            }
            Blob { lz4: Some(packed), raw_bytes: Some(bytes), .. } => {
                check_size(bytes.cast_unsigned().into(), MAX_BLOB_BYTES)?;
                raw = lz4_flex::block::decompress(packed, *bytes as usize).map_err(io::Error::other)?;
                raw.len()
            }
            _ => return Err(io::Error::other("a block is neither plain nor packed with zlib, LZ4 or Zstandard")),
        };
        check_size(raw.len() as u64, MAX_BLOB_BYTES)?;
        Ok(M::decode(&raw[..])?)
    }
}

fn read_message<M: Message + Default>(file: &mut impl Read, bytes: u32, limit: u64) -> io::Result<M> {
    check_size(bytes.into(), limit)?;
    let mut message = vec![0; bytes as usize];
    file.read_exact(&mut message)?;
    Ok(M::decode(&message[..])?)
}

fn check_size(bytes: u64, limit: u64) -> io::Result<()> {
    if bytes < limit { Ok(()) } else { Err(io::Error::other(format!("a block is past the limit of {limit} bytes"))) }
}
