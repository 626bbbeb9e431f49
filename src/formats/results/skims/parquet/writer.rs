//! Writing row groups, and the footer that lists them.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::thrift::{MAGIC, Value};
use crate::formats::error::Error;
use crate::formats::results::skims::layout::{GENERALISED_COST, KEYS, Layout, MEASURES, Row, RowWriter, Sink};

/// A group ends with the first origin that gives it so many rows.
const GROUP_ROWS: usize = 1 << 17;
const COLUMNS: usize = KEYS.len() + MEASURES.len();

// The numbers of parquet.thrift.
const INT64: i32 = 2;
const DOUBLE: i32 = 5;
const BYTE_ARRAY: i32 = 6;
const REQUIRED: i32 = 0;
const UTF8: i32 = 0;
const PLAIN: i32 = 0;
const RLE: i32 = 3;
const GZIP: i32 = 2;
const DATA_PAGE: i32 = 0;

pub struct Writer {
    /// As values are encoded.
    zones: Vec<Vec<u8>>,
    matrices: Vec<[Vec<u8>; 2]>,
    types: [i32; COLUMNS],
    columns: [Vec<u8>; COLUMNS],
    rows: usize,
    all_rows: u64,
    written: u64,
    groups: Vec<Value<'static>>,
}

fn encoded(text: &str) -> Vec<u8> {
    [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat()
}

fn names() -> impl Iterator<Item = &'static str> {
    KEYS.into_iter().chain(MEASURES)
}

impl Writer {
    pub fn new(layout: &Layout) -> Writer {
        let numbers = layout.zone_numbers();
        let mut types = [INT64; COLUMNS];
        types[if numbers.is_some() { 2 } else { 0 }..KEYS.len()].fill(BYTE_ARRAY);
        types[KEYS.len() + GENERALISED_COST] = DOUBLE;
        Writer {
            zones: match numbers {
                Some(numbers) => numbers.iter().map(|number| number.to_le_bytes().to_vec()).collect(),
                None => layout.zones.iter().map(|zone| encoded(&zone.to_string())).collect(),
            },
            matrices: layout.matrices().map(|names| names.map(encoded)).collect(),
            types,
            columns: Default::default(),
            rows: 0,
            all_rows: 0,
            written: 0,
            groups: Vec::new(),
        }
    }

    fn write(&mut self, bytes: &[u8], sink: &mut dyn Sink) -> Result<(), Error> {
        self.written += bytes.len() as u64;
        sink.write(bytes)
    }

    fn end_group(&mut self, sink: &mut dyn Sink) -> Result<(), Error> {
        if self.written == 0 {
            self.write(MAGIC, sink)?;
        }
        let rows = std::mem::take(&mut self.rows);
        if rows == 0 {
            return Ok(());
        }
        let (mut chunks, mut size) = (Vec::new(), 0);
        for (column, name) in names().enumerate() {
            let plain = &mut self.columns[column];
            let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
            let packed = encoder.write_all(plain).and_then(|()| encoder.finish()).map_err(Error::new)?;
            let too_large = |_| Error::new("the zones' ids are too long for a page of Parquet");
            let [plain_bytes, packed_bytes] = [plain.len(), packed.len()].map(i32::try_from);
            let values = [rows as i32, PLAIN, RLE, RLE].map(Value::I32);
            let sizes = [DATA_PAGE, plain_bytes.map_err(too_large)?, packed_bytes.map_err(too_large)?].map(Value::I32);
            let mut header = Vec::new();
            Value::Struct((1..).zip(sizes).chain([(5, Value::Struct((1..).zip(values).collect()))]).collect())
                .write(&mut header);
            let description = vec![
                (1, Value::I32(self.types[column])),
                (2, Value::List(vec![Value::I32(PLAIN)])),
                (3, Value::List(vec![Value::Text(name)])),
                (4, Value::I32(GZIP)),
                (5, Value::I64(rows as u64)),
                (6, Value::I64((header.len() + plain.len()) as u64)),
                (7, Value::I64((header.len() + packed.len()) as u64)),
                (9, Value::I64(self.written)),
            ];
            chunks.push(Value::Struct(vec![(2, Value::I64(0)), (3, Value::Struct(description))]));
            size += (header.len() + plain.len()) as u64;
            plain.clear();
            self.write(&header, sink)?;
            self.write(&packed, sink)?;
        }
        self.all_rows += rows as u64;
        self.groups.push(Value::Struct(vec![
            (1, Value::List(chunks)),
            (2, Value::I64(size)),
            (3, Value::I64(rows as u64)),
        ]));
        Ok(())
    }
}

impl RowWriter for Writer {
    fn add(&mut self, row: &Row, sink: &mut dyn Sink) -> Result<(), Error> {
        let [mode, period] = &self.matrices[row.matrix];
        let (keys, measures) = self.columns.split_at_mut(KEYS.len());
        for cell in &row.cells {
            for (column, key) in keys.iter_mut().zip([&self.zones[row.origin], &self.zones[cell.to], mode, period]) {
                column.extend_from_slice(key);
            }
            for (measure, column) in measures.iter_mut().enumerate() {
                let bits =
                    if measure == GENERALISED_COST { cell.number(measure).to_bits() } else { cell.values[measure] };
                column.extend_from_slice(&bits.to_le_bytes());
            }
        }
        self.rows += row.cells.len();
        if self.rows >= GROUP_ROWS { self.end_group(sink) } else { Ok(()) }
    }

    fn finish(&mut self, sink: &mut dyn Sink) -> Result<(), Error> {
        self.end_group(sink)?;
        let root = Value::Struct(vec![(4, Value::Text("skim")), (5, Value::I32(COLUMNS as i32))]);
        let fields = names().zip(self.types).map(|(name, kind)| {
            let field = [(1, Value::I32(kind)), (3, Value::I32(REQUIRED)), (4, Value::Text(name))];
            Value::Struct(field.into_iter().chain((kind == BYTE_ARRAY).then_some((6, Value::I32(UTF8)))).collect())
        });
        let mut footer = Vec::new();
        Value::Struct(vec![
            (1, Value::I32(1)),
            (2, Value::List([root].into_iter().chain(fields).collect())),
            (3, Value::I64(self.all_rows)),
            (4, Value::List(std::mem::take(&mut self.groups))),
            (6, Value::Text(concat!("modec version ", env!("CARGO_PKG_VERSION")))),
        ])
        .write(&mut footer);
        sink.write(&[&footer[..], &(footer.len() as u32).to_le_bytes(), MAGIC].concat())
    }
}
