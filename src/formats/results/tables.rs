//! A run's tables from CSV to Parquet, and back to the same bytes.
//!
//! So Parquet is only a way to store them, and shards of either kind are joined alike.

use std::io::{self, BufRead, BufReader, Cursor, Read, Write};
use std::ops::Range;
use std::path::Path;

use csv_core::ReadRecordResult;

use crate::formats::output::{Put, unguarded};
use crate::formats::parquet::{self, ColumnType, Input};

/// Whether any household, and any person, has an id that is no number.
#[derive(Clone, Copy, Default)]
pub struct TextIds {
    pub households: bool,
    pub people: bool,
}

/// The ids of the network are always text, so that the tables of any two runs on it can be joined.
pub fn column_types(header: &str, ids: TextIds) -> Vec<ColumnType> {
    let type_of = |name: &str| match name {
        "household" if !ids.households => ColumnType::Integer,
        "person" if !ids.people => ColumnType::Integer,
        "trip" | "leg" | "depart" | "arrive" | "alternative" | "metres" | "cost" | "wait" => ColumnType::Integer,
        "walk" | "bicycle" | "car" | "transit" => ColumnType::Integer,
        "start" | "end" | "part" | "direction" | "iteration" | "rerouted" => ColumnType::Integer,
        "generalised_cost" | "volume" | "seconds" | "capacity" | "gap" => ColumnType::Number,
        _ => ColumnType::Text,
    };
    header.trim_end().split(',').map(type_of).collect()
}

/// Takes a table as CSV, in any pieces, and writes it as Parquet. An empty cell becomes a null, and text loses the
/// apostrophe that guards it in a spreadsheet.
pub struct ToParquet<W> {
    pub out: W,
    types: Vec<ColumnType>,
    /// `None` until the header has come.
    file: Option<parquet::Writer>,
    parser: csv_core::Reader,
    /// Room for a row's text and for its cells' ends, and how much of each is used.
    text: Vec<u8>,
    ends: Vec<usize>,
    used: [usize; 2],
}

fn damaged() -> io::Error {
    io::Error::other("a row is not as modec writes it")
}

impl<W: Write> ToParquet<W> {
    pub fn new(out: W, types: Vec<ColumnType>) -> ToParquet<W> {
        let (text, ends) = (vec![0; 256], vec![0; types.len() + 1]);
        ToParquet { out, types, file: None, parser: csv_core::Reader::new(), text, ends, used: [0; 2] }
    }

    pub fn finish(&mut self) -> io::Result<()> {
        let file = self.file.as_mut().filter(|_| self.used == [0; 2]).ok_or_else(damaged)?;
        self.out.write_all(&file.finish()?)
    }

    fn end_row(&mut self) -> io::Result<()> {
        let [length, count] = std::mem::take(&mut self.used);
        let text =
            str::from_utf8(&self.text[..length]).ok().filter(|_| count == self.types.len()).ok_or_else(damaged)?;
        let mut start = 0;
        let cells = self.ends[..count].iter().map(|end| text.get(std::mem::replace(&mut start, *end)..*end));
        let Some(file) = &mut self.file else {
            self.file = Some(parquet::Writer::new(cells.flatten().zip(self.types.iter().copied()))?);
            return Ok(());
        };
        for (column, cell) in file.columns.iter_mut().zip(cells) {
            match (cell.ok_or_else(damaged)?, column.kind) {
                ("", _) => column.add_empty(),
                (cell, ColumnType::Integer) => column.add_integer(cell.parse().map_err(|_| damaged())?),
                (cell, ColumnType::Number) => column.add_number(cell.parse().map_err(|_| damaged())?),
                (cell, ColumnType::Text) => column.add_text(unguarded(cell)),
            }
        }
        file.end_row()?.map_or(Ok(()), |bytes| self.out.write_all(&bytes))
    }
}

impl<W: Write> Write for ToParquet<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = bytes;
        while !rest.is_empty() {
            let [length, count] = self.used;
            let (result, read, written, ended) =
                self.parser.read_record(rest, &mut self.text[length..], &mut self.ends[count..]);
            (rest, self.used) = (&rest[read..], [length + written, count + ended]);
            match result {
                ReadRecordResult::Record => self.end_row()?,
                ReadRecordResult::OutputFull => self.text.resize(2 * self.text.len(), 0),
                ReadRecordResult::OutputEndsFull => return Err(damaged()),
                ReadRecordResult::InputEmpty | ReadRecordResult::End => {}
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The bytes that a whole table would have.
pub fn to_parquet(csv: impl Read, ids: TextIds) -> io::Result<Vec<u8>> {
    let (mut rows, mut header) = (BufReader::with_capacity(1 << 16, csv), String::new());
    rows.read_line(&mut header)?;
    let mut table = ToParquet::new(Vec::new(), column_types(&header, ids));
    io::copy(&mut header.as_bytes().chain(rows), &mut table)?;
    table.finish().map(|()| table.out)
}

/// Reads a table that [`ToParquet`] wrote as the CSV that it was given.
pub struct FromParquet {
    file: parquet::Reader,
    line: Cursor<Vec<u8>>,
    text: String,
    cells: Vec<Range<usize>>,
}

impl FromParquet {
    pub fn open(path: &Path) -> io::Result<FromParquet> {
        let input = Input::File { path: path.to_owned(), size: path.metadata()?.len() };
        let file = parquet::Reader::open(input).map_err(io::Error::other)?;
        let header = Cursor::new((file.names.join(",") + "\n").into_bytes());
        Ok(FromParquet { file, line: header, text: String::new(), cells: Vec::new() })
    }
}

impl Read for FromParquet {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let is_spent = self.line.position() == self.line.get_ref().len() as u64;
        if is_spent && self.file.next_row(&mut self.text, &mut self.cells).map_err(io::Error::other)? {
            self.line.set_position(0);
            let line = self.line.get_mut();
            line.clear();
            for (cell, column) in self.cells.iter().zip(0..) {
                line.text(if column == 0 { "" } else { "," }).cell(&self.text[cell.clone()]);
            }
            line.text("\n");
        }
        self.line.read(buffer)
    }
}
