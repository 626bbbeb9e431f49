//! The rows that share a chunk, as the file has them.
//!
//! A block is a zlib stream for each measure, whose bytes are shuffled as HDF5's filter does. One more stream has a byte
//! for each pair, which is 1 where it has a path. HDF5 knows nothing of that one. It lets modec read a skim back whose
//! missing value is one that a path can have.

use std::io::{self, BufRead, Read, Write};

use flate2::Compression;
use flate2::bufread::ZlibDecoder;
use flate2::write::ZlibEncoder;

use crate::formats::results::skims::layout::{Cell, MEASURES, Row};

const CHUNK_CELLS: usize = 1 << 15;
pub const LEVEL: u32 = 1;

pub struct Block {
    zones: usize,
    pub rows: usize,
    /// By measure.
    numbers: [Vec<f64>; MEASURES.len()],
    has_path: Vec<u8>,
}

fn deflate(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(LEVEL));
    encoder.write_all(bytes).and_then(|()| encoder.finish())
}

fn inflate(file: &mut impl BufRead, bytes: &mut [u8]) -> io::Result<()> {
    let mut decoder = ZlibDecoder::new(file);
    decoder.read_exact(bytes)?;
    // This takes the stream's checksum.
    decoder.read(&mut [0]).map(drop)
}

impl Block {
    pub fn new(zones: usize, missing: f64) -> Block {
        let rows = (CHUNK_CELLS / zones).clamp(1, zones);
        Block {
            zones,
            rows,
            numbers: std::array::from_fn(|_| vec![missing; rows * zones]),
            has_path: vec![0; rows * zones],
        }
    }

    /// Of one matrix.
    pub fn count(&self) -> usize {
        self.zones.div_ceil(self.rows)
    }

    pub fn set(&mut self, row: &Row) {
        for cell in &row.cells {
            let at = row.origin % self.rows * self.zones + cell.to;
            self.has_path[at] = 1;
            self.numbers.iter_mut().enumerate().for_each(|(measure, numbers)| numbers[at] = cell.number(measure));
        }
    }

    /// Gives its streams, and leaves it empty.
    pub fn take_streams(&mut self, missing: f64) -> io::Result<Vec<Vec<u8>>> {
        let mut shuffled = vec![0; 8 * self.has_path.len()];
        let mut streams = Vec::new();
        for numbers in &mut self.numbers {
            for (place, plane) in shuffled.chunks_mut(numbers.len()).enumerate() {
                plane
                    .iter_mut()
                    .zip(&*numbers)
                    .for_each(|(byte, number)| *byte = (number.to_bits() >> (8 * place)) as u8);
            }
            streams.push(deflate(&shuffled)?);
            numbers.fill(missing);
        }
        streams.push(deflate(&self.has_path)?);
        self.has_path.fill(0);
        Ok(streams)
    }

    pub fn read(&mut self, file: &mut impl BufRead) -> io::Result<()> {
        let count = self.has_path.len();
        let mut shuffled = vec![0; 8 * count];
        for numbers in &mut self.numbers {
            inflate(file, &mut shuffled)?;
            for (at, number) in numbers.iter_mut().enumerate() {
                *number = f64::from_le_bytes(std::array::from_fn(|place| shuffled[place * count + at]));
            }
        }
        inflate(file, &mut self.has_path)
    }

    pub fn cells(&self, origin: usize) -> Vec<Cell> {
        let first = origin % self.rows * self.zones;
        let cell = |to| {
            let mut cell = Cell { to, values: Default::default() };
            self.numbers.iter().enumerate().for_each(|(measure, numbers)| cell.set(measure, numbers[first + to]));
            cell
        };
        (0..self.zones).filter(|to| self.has_path[first + to] == 1).map(cell).collect()
    }
}
