//! The hashes that tell whether a file is the one that a run read or wrote.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};
use xxhash_rust::xxh3::Xxh3;

use super::record::{Input, Output};
use crate::formats::{Error, Fault, InputFile};

impl Input {
    pub fn hash(InputFile { role, file }: &InputFile) -> Result<Input, Error> {
        let mut hasher = Sha256::new();
        let bytes = match &file.contents {
            Some(contents) => {
                hasher.update(contents);
                contents.len() as u64
            }
            None => read_in_pieces(&file.path, |piece| hasher.update(piece))?,
        };
        let sha256 = hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        Ok(Input { role: role.clone(), path: file.name(), bytes, sha256 })
    }
}

impl Output {
    /// Checks that the file is as its run wrote it.
    pub fn verify(&self, folder: &Path) -> Result<(), Error> {
        let path = folder.join(&self.name);
        let mut hasher = Xxh3::new();
        read_in_pieces(&path, |piece| hasher.update(piece))?;
        if hex_digest(&hasher) != self.xxh3 {
            return Err(Error::new(format!("{} is unfinished or has been changed since its run", path.display())));
        }
        Ok(())
    }
}

pub fn hex_digest(hasher: &Xxh3) -> String {
    format!("{:016x}", hasher.digest())
}

/// Gives the file's size.
fn read_in_pieces(path: &Path, mut take: impl FnMut(&[u8])) -> Result<u64, Fault> {
    let unreadable = |error| Fault::unreadable(path, error);
    let mut file = File::open(path).map_err(unreadable)?;
    let mut buffer = vec![0; 1 << 17];
    let mut size = 0;
    while let length @ 1.. = file.read(&mut buffer).map_err(unreadable)? {
        take(&buffer[..length]);
        size += length as u64;
    }
    Ok(size)
}
