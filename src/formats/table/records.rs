//! A table's rows as cells, from lines of text or from Parquet.

use std::ops::Range;

use super::cells::{Cells, Separator, Split};
use super::text::{Lines, MAX_LINE_BYTES};
use crate::formats::error::Fault;
use crate::formats::parquet;

pub enum Records<'a> {
    Text(Lines<'a>),
    /// Its rows are numbered as the lines of a CSV file would be, so the first is 2.
    Parquet {
        name: String,
        reader: Box<parquet::Reader>,
        number: u64,
    },
}

/// A row that has been split into cells.
pub struct Record {
    pub number: u64,
    /// Where it lies in its block of lines, unless its cells were unquoted.
    range: Option<Range<usize>>,
}

impl Records<'_> {
    pub fn name(&self) -> &str {
        match self {
            Records::Text(Lines { name, .. }) | Records::Parquet { name, .. } => name,
        }
    }

    /// What the cells of the last record lie in.
    #[inline]
    pub fn text<'t>(&'t self, record: Record, cells: &'t Cells) -> &'t str {
        match (self, record.range) {
            (Records::Text(lines), Some(range)) => &lines.block()[range],
            _ => &cells.unquoted,
        }
    }

    /// The next that is not empty.
    #[inline]
    pub fn next(&mut self, cells: &mut Cells, separator: Separator) -> Result<Option<Record>, Fault> {
        loop {
            let record = match self {
                Records::Text(lines) => split_line(lines, cells, separator)?,
                Records::Parquet { name, reader, number } => {
                    *number += 1;
                    let is_row = reader.next_row(&mut cells.unquoted, &mut cells.ranges);
                    let is_row = is_row.map_err(|cause| Fault::at(name, *number, cause))?;
                    is_row.then(|| cells.trim_unquoted()).map(|()| Record { number: *number, range: None })
                }
            };
            if record.is_none() || cells.ranges.iter().any(|cell| !cell.is_empty()) {
                return Ok(record);
            }
        }
    }
}

#[inline]
fn split_line(lines: &mut Lines<'_>, cells: &mut Cells, separator: Separator) -> Result<Option<Record>, Fault> {
    let Some(range) = lines.advance()? else { return Ok(None) };
    let number = lines.number;
    let line = &lines.block()[range.clone()];
    let mut split = cells.split(line, separator);
    // TRANSIMS reads tabs and spaces alike, so its files can have one in the header and the other below.
    if cells.ranges.len() == 1 && separator == Separator::TAB && split != Split::Unfinished {
        split = cells.split(line, Separator::Spaces);
    }
    if split == Split::Unfinished {
        split = join_quoted_lines(line.to_owned(), lines, cells, separator)?;
    }
    Ok(Some(Record { number, range: (split == Split::InLine).then_some(range) }))
}

#[cold]
fn join_quoted_lines(
    mut joined: String,
    lines: &mut Lines<'_>,
    cells: &mut Cells,
    separator: Separator,
) -> Result<Split, Fault> {
    let first = lines.number;
    while let Some((_, line)) =
        lines.next_line()?.filter(|(number, _)| joined.len() < MAX_LINE_BYTES && number - first < 100)
    {
        joined.extend(["\n", line]);
        match cells.split(&joined, separator) {
            Split::Unfinished => {}
            Split::Broken => break,
            split => return Ok(split),
        }
    }
    Err(Fault::at(&lines.name, first, "a quote is opened and never closed"))
}
