//! A file's rows one by one, in the memory of a page for each column.

use std::ops::Range;
use std::sync::Arc;

use parquet::basic::Type;
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::file::reader::Length;

use super::annotations::{RangeIndex, is_off_wgs_84};
use super::arrow_schema;
use super::cells::Meaning;
use super::columns::{self, Cells};
use super::guard::guarded;
use super::pages::{self, Input};
use crate::formats::packing::is_bomb;

const BATCH_ROWS: usize = 1024;
/// A sound file may be so many times smaller than the same table as packed text.
const TIGHTER_THAN_TEXT: u64 = 50;

pub struct Reader {
    /// Lists and structs are no cells, and their columns are left out.
    pub names: Vec<String>,
    /// Each by its place in the file.
    columns: Vec<(usize, Meaning)>,
    /// It comes after those.
    index: Option<RangeIndex>,
    input: Arc<Input>,
    metadata: ParquetMetaData,
    next_group: usize,
    /// Of the row group that is open, and its rows after the batch.
    cells: Vec<Box<dyn Cells>>,
    rows_left: usize,
    batch: Range<usize>,
    bytes_given: u64,
}

impl Reader {
    pub fn open(input: Input) -> Result<Reader, String> {
        let metadata = guarded(|| ParquetMetaDataReader::new().parse_and_finish(&input))?;
        let file = metadata.file_metadata();
        let durations = arrow_schema::durations(file);
        let (mut names, mut columns) = (Vec::new(), Vec::new());
        for (index, column) in file.schema_descr().columns().iter().enumerate() {
            if column.path().parts().len() == 1 && column.max_rep_level() == 0 {
                let meaning = match durations.iter().find(|(name, _)| name == column.name()) {
                    Some(&(_, decimals)) => Meaning::Clock { decimals },
                    None if column.physical_type() == Type::BYTE_ARRAY && is_off_wgs_84(file, column) => {
                        Meaning::OffWgs84
                    }
                    None => Meaning::of(column),
                };
                columns.push((index, meaning));
                names.push(column.name().to_owned());
            }
        }
        let (name, index) = RangeIndex::of(file).filter(|(name, _)| !names.contains(name)).unzip();
        names.extend(name);
        let (input, cells) = (Arc::new(input), Vec::new());
        Ok(Reader {
            names,
            columns,
            index,
            input,
            metadata,
            next_group: 0,
            cells,
            rows_left: 0,
            batch: 0..0,
            bytes_given: 0,
        })
    }

    /// Replaces `text` with the next row's cells, and `cells` with their places in it. False after the last row. After
    /// an error, it must not be called again.
    pub fn next_row(&mut self, text: &mut String, cells: &mut Vec<Range<usize>>) -> Result<bool, String> {
        if self.batch.is_empty() {
            self.batch = 0..guarded(|| self.read_batch())?;
        }
        let Some(row) = self.batch.next() else { return Ok(false) };
        text.clear();
        cells.clear();
        for column in &mut self.cells {
            let start = text.len();
            column.write(row, text);
            cells.push(start..text.len());
        }
        if let Some(RangeIndex { next, step }) = &mut self.index {
            let start = text.len();
            text.push_str(itoa::Buffer::new().format(*next));
            cells.push(start..text.len());
            *next += *step;
        }
        self.bytes_given += (text.len() + cells.len() + 1) as u64;
        if is_bomb(self.input.len().saturating_mul(TIGHTER_THAN_TEXT), self.bytes_given) {
            return Err("it unpacks past the limit of 10,000 times its size; save it as CSV if it is sound".to_owned());
        }
        Ok(true)
    }

    /// Gives how many rows it has.
    fn read_batch(&mut self) -> ParquetResult<usize> {
        while self.rows_left == 0 {
            let Some(group) = self.metadata.row_groups().get(self.next_group) else { return Ok(0) };
            self.next_group += 1;
            self.rows_left = usize::try_from(group.num_rows())?;
            self.cells.clear();
            for &(index, meaning) in &self.columns {
                let chunk = group.column(index);
                if chunk.file_path().is_some() {
                    return Err(ParquetError::General("its rows are in other files".to_owned()));
                }
                let pages = pages::open(self.input.clone(), chunk, self.rows_left)?;
                self.cells.push(columns::open(chunk.column_descr_ptr(), pages, meaning));
            }
        }
        let rows = self.rows_left.min(BATCH_ROWS);
        self.rows_left -= rows;
        self.cells.iter_mut().try_for_each(|column| column.read(rows)).map(|()| rows)
    }
}
