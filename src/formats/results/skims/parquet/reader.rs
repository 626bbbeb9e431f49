//! Reading the row groups back from the start, which needs nothing of the footer.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::read::GzDecoder;

use super::thrift::{I32, MAGIC, STRUCT};
use crate::formats::error::Fault;
use crate::formats::results::skims::layout::{Cell, GENERALISED_COST, KEYS, Keys, Layout, MEASURES, Row, RowReader};

pub struct Reader<'a> {
    path: PathBuf,
    file: BufReader<File>,
    keys: Keys<'a>,
    has_numbered_zones: bool,
    cells_left: u64,
    rows: VecDeque<Row>,
}

fn damaged() -> io::Error {
    io::Error::other("it is not as modec wrote it")
}

fn take_eight(page: &mut &[u8]) -> io::Result<[u8; 8]> {
    let mut bytes = [0; 8];
    page.read_exact(&mut bytes).map(|()| bytes)
}

fn take_text<'p>(page: &mut &'p [u8]) -> io::Result<&'p str> {
    let mut length = [0; 4];
    page.read_exact(&mut length)?;
    str::from_utf8(page.split_off(..u32::from_le_bytes(length) as usize).ok_or_else(damaged)?).map_err(|_| damaged())
}

impl<'a> Reader<'a> {
    pub fn open(path: &Path, layout: &'a Layout, cells: u64) -> Result<Reader<'a>, Fault> {
        let mut file = BufReader::new(File::open(path).map_err(|error| Fault::unreadable(path, error))?);
        file.read_exact(&mut MAGIC.clone()).map_err(|error| Fault::unreadable(path, error))?;
        let (keys, has_numbered_zones) = (Keys::new(layout), layout.zone_numbers().is_some());
        Ok(Reader { path: path.to_owned(), file, keys, has_numbered_zones, cells_left: cells, rows: VecDeque::new() })
    }

    fn byte(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.file.read_exact(&mut byte).map(|()| byte[0])
    }

    /// Those of a struct and of the structs in it, in order.
    fn numbers(&mut self) -> io::Result<Vec<u64>> {
        let (mut numbers, mut depth) = (Vec::new(), 1);
        while depth > 0 {
            match self.byte()? & 0xf {
                0 => depth -= 1,
                STRUCT => depth += 1,
                I32 => {
                    let mut number = 0;
                    for shift in (0..35).step_by(7) {
                        let byte = self.byte()?;
                        number |= u64::from(byte & 0x7f) << shift;
                        if byte < 0x80 {
                            break;
                        }
                    }
                    numbers.push(number / 2);
                }
                _ => return Err(damaged()),
            }
        }
        Ok(numbers)
    }

    fn page(&mut self) -> io::Result<Vec<u8>> {
        let [_, plain, packed, ..] = self.numbers()?[..] else { return Err(damaged()) };
        let (mut stored, mut page) = (Vec::new(), Vec::new());
        self.file.by_ref().take(packed).read_to_end(&mut stored)?;
        GzDecoder::new(&stored[..]).take(plain).read_to_end(&mut page).map(|_| page)
    }

    fn read_group(&mut self) -> io::Result<()> {
        let pages = (0..KEYS.len() + MEASURES.len()).map(|_| self.page()).collect::<io::Result<Vec<_>>>()?;
        let mut pages: Vec<&[u8]> = pages.iter().map(Vec::as_slice).collect();
        let mut numbers = [itoa::Buffer::new(); 2];
        while !pages[0].is_empty() {
            let mut texts = [""; KEYS.len()];
            let mut numbers = numbers.iter_mut().filter(|_| self.has_numbered_zones);
            for (text, page) in texts.iter_mut().zip(&mut pages) {
                *text = match numbers.next() {
                    Some(number) => number.format(i64::from_le_bytes(take_eight(page)?)),
                    None => take_text(page)?,
                };
            }
            let [matrix, origin, to] = self.keys.find(texts).ok_or_else(damaged)?;
            let mut cell = Cell { to, values: Default::default() };
            for (value, page) in cell.values.iter_mut().zip(&mut pages[KEYS.len()..]) {
                *value = u64::from_le_bytes(take_eight(page)?);
            }
            cell.set(GENERALISED_COST, f64::from_bits(cell.values[GENERALISED_COST]));
            match self.rows.back_mut().filter(|row| (row.matrix, row.origin) == (matrix, origin)) {
                Some(row) => row.cells.push(cell),
                None => self.rows.push_back(Row { matrix, origin, cells: vec![cell] }),
            }
            self.cells_left = self.cells_left.checked_sub(1).ok_or_else(damaged)?;
        }
        Ok(())
    }
}

impl RowReader for Reader<'_> {
    fn next(&mut self) -> Result<Option<Row>, Fault> {
        if self.rows.is_empty() && self.cells_left > 0 {
            self.read_group().map_err(|error| Fault::unreadable(&self.path, error))?;
        }
        Ok(self.rows.pop_front())
    }
}
