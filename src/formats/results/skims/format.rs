//! The choice of a format, by a file's ending.

use std::path::Path;

use super::layout::{Layout, Row, RowReader, RowWriter};
use super::{csv, omx, parquet};
use crate::formats::error::{Error, Fault};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Csv,
    Parquet,
    Omx,
}

pub type Writer<'a> = Box<dyn RowWriter + 'a>;

impl Format {
    pub fn of(path: &Path) -> Result<Format, Error> {
        match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("csv") => Ok(Format::Csv),
            Some("parquet") => Ok(Format::Parquet),
            Some("omx") => Ok(Format::Omx),
            _ => Err(Error::new(format!("{}: a skim's file must end in .csv, .parquet or .omx", path.display()))),
        }
    }

    /// Fails for names that the format cannot hold.
    pub fn writer(self, layout: &Layout) -> Result<Writer<'_>, Error> {
        Ok(match self {
            Format::Csv => Box::new(csv::Writer::new(layout)),
            Format::Parquet => Box::new(parquet::Writer::new(layout)?),
            Format::Omx => Box::new(omx::Writer::new(layout)?),
        })
    }
}

/// Gives a file's rows as they are asked for, in order.
pub struct Reader<'a> {
    parts: Box<dyn RowReader + 'a>,
    next: Option<Row>,
}

impl<'a> Reader<'a> {
    pub fn open(path: &Path, format: Format, layout: &'a Layout) -> Result<Reader<'a>, Fault> {
        let mut parts: Box<dyn RowReader> = match format {
            Format::Csv | Format::Parquet => Box::new(csv::Reader::open(path, layout)?),
            Format::Omx => Box::new(omx::Reader::open(path, layout)?),
        };
        Ok(Reader { next: parts.next()?, parts })
    }

    /// The rows before it are passed over.
    pub fn row(&mut self, matrix: usize, origin: usize) -> Result<Row, Fault> {
        let mut row = Row { matrix, origin, cells: Vec::new() };
        while let Some(mut part) = self.next.take_if(|part| (part.matrix, part.origin) <= (matrix, origin)) {
            if (part.matrix, part.origin) == (matrix, origin) {
                row.cells.append(&mut part.cells);
            }
            self.next = self.parts.next()?;
        }
        Ok(row)
    }
}
