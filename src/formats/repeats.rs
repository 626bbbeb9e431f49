//! Finding the ids that a file of any length has twice, in bounded memory.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

use crate::base::Id;

/// So many ids are held at once. More go to a temporary file, which is read once for each such share of them.
const HELD: usize = if cfg!(test) { 8 } else { 1 << 16 };

/// An id's hash, and its line.
type Sighting = [u64; 2];

#[derive(Default)]
pub struct Repeats {
    held: Vec<Sighting>,
    spilled: Option<File>,
    count: usize,
}

impl Repeats {
    pub fn note(&mut self, id: &Id, line: u64) -> io::Result<()> {
        self.held.push([xxhash_rust::xxh3::xxh3_64(id.to_string().as_bytes()), line]);
        self.count += 1;
        if self.held.len() == HELD { self.spill() } else { Ok(()) }
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.spilled {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        let bytes: Vec<u8> = self.held.drain(..).flatten().flat_map(u64::to_le_bytes).collect();
        file.write_all(&bytes)
    }

    /// The lines of the first id to come again: where it was, and where it came.
    pub fn first(mut self) -> io::Result<Option<[u64; 2]>> {
        let Some(mut file) = self.spilled.is_some().then(|| self.spill()).transpose()?.and(self.spilled.take()) else {
            return Ok(first_among(&mut self.held));
        };
        let shares = self.count.div_ceil(HELD) as u64;
        let mut found = Vec::new();
        for share in 0..shares {
            file.rewind()?;
            let (mut reader, mut bytes) = (BufReader::with_capacity(1 << 16, &file), [[0; 8]; 2]);
            self.held.clear();
            for _ in 0..self.count {
                reader.read_exact(bytes.as_flattened_mut())?;
                let sighting @ [hash, _] = bytes.map(u64::from_le_bytes);
                self.held.extend((hash % shares == share).then_some(sighting));
            }
            found.extend(first_among(&mut self.held));
        }
        Ok(found.into_iter().min_by_key(|[_, again]| *again))
    }
}

fn first_among(sightings: &mut [Sighting]) -> Option<[u64; 2]> {
    sightings.sort_unstable();
    let repeats = sightings.array_windows().filter(|[a, b]| a[0] == b[0]);
    repeats.map(|[a, b]| [a[1], b[1]]).min_by_key(|[_, again]| *again)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_repeat_is_found_however_many_ids_are_spilled() {
        for count in [3, 8, 9, 100] {
            let first = |more: &[i64]| {
                let mut repeats = Repeats::default();
                for (id, line) in (1..=count).chain(more.iter().copied()).zip(1..) {
                    repeats.note(&Id::Number(id), line).unwrap();
                }
                repeats.first().unwrap()
            };
            assert_eq!(first(&[]), None);
            assert_eq!(first(&[2, 1, 3]), Some([2, count as u64 + 1]));
        }
    }
}
