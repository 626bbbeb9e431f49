//! Writing a table, a row group at a time. The same rows always give the same bytes.

use std::io;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, LogicalType, Repetition, Type as PhysicalType};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;
use serde::{Deserialize, Serialize};

const GROUP_ROWS: usize = 1 << 16;
/// A column with more distinct values than fit gains little by a dictionary, and is written plainly.
const DICTIONARY_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ColumnType {
    Integer,
    Number,
    Text,
}

/// The cells of a row group. Only the values of its own type are used.
pub struct Column {
    pub kind: ColumnType,
    /// By row: 0 for an empty cell.
    levels: Vec<i16>,
    integers: Vec<i64>,
    numbers: Vec<f64>,
    text: Vec<u8>,
    text_ends: Vec<usize>,
}

impl Column {
    fn new(kind: ColumnType) -> Column {
        let (levels, integers, numbers, text, text_ends) = Default::default();
        Column { kind, levels, integers, numbers, text, text_ends }
    }

    pub fn add_empty(&mut self) {
        self.levels.push(0);
    }

    pub fn add_integer(&mut self, integer: i64) {
        self.levels.push(1);
        self.integers.push(integer);
    }

    pub fn add_number(&mut self, number: f64) {
        self.levels.push(1);
        self.numbers.push(number);
    }

    pub fn add_text(&mut self, text: &str) {
        self.levels.push(1);
        self.text.extend_from_slice(text.as_bytes());
        self.text_ends.push(self.text.len());
    }

    /// Leaves it empty.
    fn write(&mut self, mut chunk: SerializedColumnWriter<'_>) -> Result<()> {
        let levels = Some(&self.levels[..]);
        match self.kind {
            ColumnType::Integer => chunk.typed::<Int64Type>().write_batch(&self.integers, levels, None)?,
            ColumnType::Number => chunk.typed::<DoubleType>().write_batch(&self.numbers, levels, None)?,
            ColumnType::Text => {
                let (mut text, mut start) = (Bytes::copy_from_slice(&self.text), 0);
                let cut = |end: &usize| ByteArray::from(text.split_to(end - std::mem::replace(&mut start, *end)));
                let values: Vec<ByteArray> = self.text_ends.iter().map(cut).collect();
                chunk.typed::<ByteArrayType>().write_batch(&values, levels, None)?
            }
        };
        self.levels.clear();
        self.integers.clear();
        self.numbers.clear();
        self.text.clear();
        self.text_ends.clear();
        chunk.close()
    }
}

/// Add a cell to each of its columns, and then end the row. Its methods give the bytes that are next in the file.
pub struct Writer {
    pub columns: Vec<Column>,
    file: SerializedFileWriter<Vec<u8>>,
    rows: usize,
}

impl Writer {
    pub fn new<'a>(columns: impl Iterator<Item = (&'a str, ColumnType)>) -> io::Result<Writer> {
        let (mut fields, mut empty) = (Vec::new(), Vec::new());
        for (name, kind) in columns {
            let (physical, logical) = match kind {
                ColumnType::Integer => (PhysicalType::INT64, None),
                ColumnType::Number => (PhysicalType::DOUBLE, None),
                ColumnType::Text => (PhysicalType::BYTE_ARRAY, Some(LogicalType::String)),
            };
            let field = Type::primitive_type_builder(name, physical).with_logical_type(logical);
            fields.push(Arc::new(field.with_repetition(Repetition::OPTIONAL).build()?));
            empty.push(Column::new(kind));
        }
        let schema = Type::group_type_builder("schema").with_fields(fields).build()?;
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_dictionary_page_size_limit(DICTIONARY_BYTES)
            .set_statistics_enabled(EnabledStatistics::None)
            .set_created_by(concat!("modec version ", env!("CARGO_PKG_VERSION")).to_owned());
        let file = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties.build()))?;
        Ok(Writer { columns: empty, file, rows: 0 })
    }

    #[inline]
    pub fn end_row(&mut self) -> io::Result<Option<Vec<u8>>> {
        self.rows += 1;
        if self.rows < GROUP_ROWS {
            return Ok(None);
        }
        self.end_group()?;
        Ok(Some(std::mem::take(self.file.inner_mut())))
    }

    pub fn finish(&mut self) -> io::Result<Vec<u8>> {
        if self.rows > 0 {
            self.end_group()?;
        }
        self.file.finish()?;
        Ok(std::mem::take(self.file.inner_mut()))
    }

    fn end_group(&mut self) -> Result<()> {
        self.rows = 0;
        let mut group = self.file.next_row_group()?;
        for column in &mut self.columns {
            column.write(group.next_column()?.expect("the schema has each column"))?;
        }
        group.close().map(drop)
    }
}
