//! One column of a row group, a batch of values at a time.

use parquet::column::page::PageReader;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescPtr;

use super::cells::{Meaning, Value};

pub trait Cells: Send {
    /// Fails unless the column has so many more rows.
    fn read(&mut self, rows: usize) -> Result<()>;

    /// Adds the text of a row of those. Each is asked for once, and in order.
    fn write(&mut self, row: usize, cell: &mut String);
}

pub fn open(column: ColumnDescPtr, pages: Box<dyn PageReader>, meaning: Meaning) -> Box<dyn Cells> {
    match get_column_reader(column, pages) {
        ColumnReader::BoolColumnReader(reader) => Batch::boxed(reader, meaning),
        ColumnReader::Int32ColumnReader(reader) => Batch::boxed(reader, meaning),
        ColumnReader::Int64ColumnReader(reader) => Batch::boxed(reader, meaning),
        ColumnReader::Int96ColumnReader(reader) => Batch::boxed(reader, meaning),
        ColumnReader::FloatColumnReader(reader) => Batch::boxed(reader, meaning),
        ColumnReader::DoubleColumnReader(reader) => Batch::boxed(reader, meaning),
        ColumnReader::ByteArrayColumnReader(reader) => Batch::boxed(reader, meaning),
        ColumnReader::FixedLenByteArrayColumnReader(reader) => Batch::boxed(reader, meaning),
    }
}

struct Batch<T: DataType> {
    reader: ColumnReaderImpl<T>,
    meaning: Meaning,
    /// By row: 0 for one with no value. Empty where each must have one.
    levels: Vec<i16>,
    values: Vec<T::T>,
    next: usize,
}

impl<T: DataType<T: Value>> Batch<T> {
    fn boxed(reader: ColumnReaderImpl<T>, meaning: Meaning) -> Box<dyn Cells> {
        Box::new(Batch { reader, meaning, levels: Vec::new(), values: Vec::new(), next: 0 })
    }
}

impl<T: DataType<T: Value>> Cells for Batch<T> {
    fn read(&mut self, rows: usize) -> Result<()> {
        self.levels.clear();
        self.values.clear();
        self.next = 0;
        let (read, ..) = self.reader.read_records(rows, Some(&mut self.levels), None, &mut self.values)?;
        let empty = self.levels.iter().filter(|level| **level == 0).count();
        let is_whole = read == rows && self.values.len() + empty == rows;
        if is_whole { Ok(()) } else { Err(ParquetError::General("its columns differ in length".to_owned())) }
    }

    fn write(&mut self, row: usize, cell: &mut String) {
        if self.levels.get(row) != Some(&0) {
            self.values[self.next].write(self.meaning, cell);
            self.next += 1;
        }
    }
}
