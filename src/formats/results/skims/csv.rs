//! A skim as CSV: a line for each pair that has a path.

use std::path::Path;

use super::layout::{Cell, GENERALISED_COST, KEYS, Keys, Layout, MEASURES, Row, RowReader, RowWriter, Sink};
use crate::formats::error::{Error, Fault};
use crate::formats::output::{Put, unguarded};
use crate::formats::table::{Table, TextFile};

pub struct Writer {
    /// Each with the comma after it.
    zones: Vec<Vec<u8>>,
    matrices: Vec<Vec<u8>>,
    text: Vec<u8>,
}

impl Writer {
    pub fn new(layout: &Layout) -> Writer {
        let header = [&KEYS[..], &MEASURES].concat().join(",") + "\n";
        Writer {
            zones: layout.zones.iter().map(|zone| std::mem::take(Vec::new().id(zone).comma())).collect(),
            matrices: layout
                .matrices()
                .map(|[mode, period]| std::mem::take(Vec::new().cell(mode).comma().cell(period)))
                .collect(),
            text: header.into_bytes(),
        }
    }
}

impl RowWriter for Writer {
    fn add(&mut self, row: &Row, sink: &mut dyn Sink) -> Result<(), Error> {
        for cell in &row.cells {
            for key in [&self.zones[row.origin], &self.zones[cell.to], &self.matrices[row.matrix]] {
                self.text.extend_from_slice(key);
            }
            for (measure, value) in cell.values.into_iter().enumerate() {
                if measure == GENERALISED_COST {
                    self.text.comma().decimal(cell.number(measure), 2);
                } else {
                    self.text.comma().integer(value);
                }
            }
            self.text.push(b'\n');
        }
        self.finish(sink)
    }

    fn finish(&mut self, sink: &mut dyn Sink) -> Result<(), Error> {
        sink.write(&self.text).map(|()| self.text.clear())
    }
}

/// It reads Parquet too.
pub struct Reader<'a> {
    table: Table<'static>,
    keys: Keys<'a>,
}

impl<'a> Reader<'a> {
    pub fn open(path: &Path, layout: &'a Layout) -> Result<Reader<'a>, Fault> {
        let (table, _) = Table::open(TextFile::file(path)?, [&["FROM"], &["TO"], &["MODE"], &["PERIOD"]])?;
        Ok(Reader { table, keys: Keys::new(layout) })
    }
}

impl RowReader for Reader<'_> {
    fn next(&mut self) -> Result<Option<Row>, Fault> {
        let Some(line) = self.table.next_row().transpose()? else { return Ok(None) };
        let texts = [0, 1, 2, 3].map(|column| line.cell(column));
        let keys = self.keys.find(texts).or_else(|| self.keys.find(texts.map(unguarded)));
        let [matrix, origin, to] = keys.ok_or_else(|| line.fault("its zones, mode or period are not the skim's"))?;
        let mut cell = Cell { to, values: Default::default() };
        for (measure, name) in MEASURES.iter().enumerate() {
            cell.set(
                measure,
                line.cell(KEYS.len() + measure).parse().map_err(|_| line.fault(format!("its {name} is no number")))?,
            );
        }
        Ok(Some(Row { matrix, origin, cells: vec![cell] }))
    }
}
