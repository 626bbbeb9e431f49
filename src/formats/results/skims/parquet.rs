//! A skim as Parquet: the columns of the CSV. Zones are 64-bit integers if all their ids are numbers, and otherwise text.

use super::layout::{GENERALISED_COST, KEYS, Layout, MEASURES, Row, RowWriter, Sink};
use crate::formats::error::Error;
use crate::formats::parquet::{self, ColumnType};

pub struct Writer<'a> {
    file: parquet::Writer,
    numbers: Option<Vec<i64>>,
    ids: Vec<String>,
    matrices: Vec<[&'a str; 2]>,
}

impl<'a> Writer<'a> {
    pub fn new(layout: &'a Layout) -> Result<Writer<'a>, Error> {
        let numbers = layout.zone_numbers();
        let zone = if numbers.is_some() { ColumnType::Integer } else { ColumnType::Text };
        let mut measures = MEASURES.map(|name| (name, ColumnType::Integer));
        measures[GENERALISED_COST].1 = ColumnType::Number;
        let keys = KEYS.into_iter().zip([zone, zone, ColumnType::Text, ColumnType::Text]);
        Ok(Writer {
            file: parquet::Writer::new(keys.chain(measures)).map_err(Error::new)?,
            numbers,
            ids: layout.zones.iter().map(ToString::to_string).collect(),
            matrices: layout.matrices().collect(),
        })
    }
}

impl RowWriter for Writer<'_> {
    fn add(&mut self, row: &Row, sink: &mut dyn Sink) -> Result<(), Error> {
        for cell in &row.cells {
            let (keys, measures) = self.file.columns.split_at_mut(KEYS.len());
            for (column, zone) in keys.iter_mut().zip([row.origin, cell.to]) {
                match &self.numbers {
                    Some(numbers) => column.add_integer(numbers[zone]),
                    None => column.add_text(&self.ids[zone]),
                }
            }
            keys[2..].iter_mut().zip(self.matrices[row.matrix]).for_each(|(column, name)| column.add_text(name));
            for (measure, column) in measures.iter_mut().enumerate() {
                match measure {
                    GENERALISED_COST => column.add_number(cell.number(measure)),
                    _ => column.add_integer(cell.values[measure].cast_signed()),
                }
            }
            self.file.end_row().map_err(Error::new)?.map_or(Ok(()), |bytes| sink.write(&bytes))?;
        }
        Ok(())
    }

    fn finish(&mut self, sink: &mut dyn Sink) -> Result<(), Error> {
        sink.write(&self.file.finish().map_err(Error::new)?)
    }
}
