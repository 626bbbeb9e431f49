//! A stored value as the text of a cell.

use std::fmt::{Display, Write};

use jiff::Timestamp;
use jiff::tz::Offset;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::data_type::{ByteArray, FixedLenByteArray, Int96};
use parquet::schema::types::ColumnDescriptor;

const DAY_SECONDS: i128 = 86_400;
/// The Julian day of 1970-01-01.
const EPOCH_DAY: i128 = 2_440_588;

/// What a column's values stand for. `decimals` are those that a number has, as itself or as seconds.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Plain,
    Unsigned,
    Decimal {
        decimals: u32,
    },
    Date,
    /// A time of day, or a duration.
    Clock {
        decimals: u32,
    },
    Timestamp {
        decimals: u32,
        is_utc: bool,
    },
    Text,
    Uuid,
    HalfFloat,
    /// Months, days and milliseconds.
    Interval,
    /// Shapes whose coordinates must not pass for latitudes and longitudes.
    OffWgs84,
}

impl Meaning {
    pub fn of(column: &ColumnDescriptor) -> Meaning {
        let decimals = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 3,
            TimeUnit::MICROS => 6,
            TimeUnit::NANOS => 9,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Time(time)), _) => Meaning::Clock { decimals: decimals(&time.unit) },
            (Some(LogicalType::Timestamp(time)), _) => {
                Meaning::Timestamp { decimals: decimals(&time.unit), is_utc: time.is_adjusted_to_u_t_c }
            }
            (Some(LogicalType::Uuid), _) => Meaning::Uuid,
            (Some(LogicalType::Float16), _) => Meaning::HalfFloat,
            (_, ConvertedType::UTF8 | ConvertedType::ENUM | ConvertedType::JSON) => Meaning::Text,
            (_, ConvertedType::DECIMAL) => Meaning::Decimal { decimals: column.type_scale().clamp(0, 38) as u32 },
            (_, ConvertedType::INTERVAL) => Meaning::Interval,
            (_, ConvertedType::DATE) => Meaning::Date,
            (_, ConvertedType::TIME_MILLIS) => Meaning::Clock { decimals: 3 },
            (_, ConvertedType::TIME_MICROS) => Meaning::Clock { decimals: 6 },
            (_, ConvertedType::TIMESTAMP_MILLIS) => Meaning::Timestamp { decimals: 3, is_utc: true },
            (_, ConvertedType::TIMESTAMP_MICROS) => Meaning::Timestamp { decimals: 6, is_utc: true },
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Meaning::Unsigned,
            _ => Meaning::Plain,
        }
    }
}

pub trait Value {
    fn write(&self, meaning: Meaning, cell: &mut String);
}

fn put(value: impl Display, cell: &mut String) {
    write!(cell, "{value}").expect("a string takes any text");
}

/// The last `decimals` digits of a number, after a point and without trailing zeros.
fn put_fraction(number: u128, decimals: u32, cell: &mut String) {
    let fraction = number % 10u128.pow(decimals);
    if fraction > 0 {
        cell.extend([".", format!("{fraction:0width$}", width = decimals as usize).trim_end_matches('0')]);
    }
}

fn put_integer(number: i128, meaning: Meaning, cell: &mut String) {
    let (sign, size) = (if number < 0 { "-" } else { "" }, number.unsigned_abs());
    let moment = |nanoseconds: i128| {
        let is_possible = (Timestamp::MIN.as_nanosecond()..=Timestamp::MAX.as_nanosecond()).contains(&nanoseconds);
        is_possible
            .then(|| Timestamp::from_nanosecond(nanoseconds).ok())
            .flatten()
            .map(|at| Offset::UTC.to_datetime(at))
    };
    let in_nanoseconds = |decimals: u32| number.saturating_mul(10i128.pow(9 - decimals));
    match meaning {
        Meaning::Decimal { decimals } => {
            put(format_args!("{sign}{}", size / 10u128.pow(decimals)), cell);
            put_fraction(size, decimals, cell);
        }
        Meaning::Clock { decimals } => {
            let seconds = size / 10u128.pow(decimals);
            put(format_args!("{sign}{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60), cell);
            put_fraction(size, decimals, cell);
        }
        Meaning::Date if let Some(at) = moment(in_nanoseconds(0).saturating_mul(DAY_SECONDS)) => put(at.date(), cell),
        Meaning::Timestamp { decimals, is_utc } if let Some(at) = moment(in_nanoseconds(decimals)) => {
            put(format_args!("{at}{}", if is_utc { "Z" } else { "" }), cell);
        }
        Meaning::Date | Meaning::Timestamp { .. } => cell.push_str("a date out of range"),
        _ => cell.push_str(itoa::Buffer::new().format(number)),
    }
}

fn put_hexadecimal(bytes: &[u8], cell: &mut String) {
    bytes.iter().for_each(|byte| put(format_args!("{byte:02x}"), cell));
}

/// Well-known binary, as GeoParquet has it. Any other shape than a point gives only its name.
fn put_geometry(bytes: &[u8], cell: &mut String) -> Option<()> {
    const SHAPES: [&str; 7] =
        ["POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON", "GEOMETRYCOLLECTION"];
    let (order, rest) = bytes.split_first().filter(|(order, _)| **order < 2)?;
    let (kind, coordinates) = rest.split_first_chunk()?;
    let kind = if *order == 1 { u32::from_le_bytes(*kind) } else { u32::from_be_bytes(*kind) };
    // A height or a measure adds thousands, or else sets one of the two highest bits.
    let shape = SHAPES.get(((kind & 0x3fff_ffff) % 1000).checked_sub(1)? as usize).filter(|_| kind & 1 << 29 == 0)?;
    let number = |bytes: &[u8; 8]| if *order == 1 { f64::from_le_bytes(*bytes) } else { f64::from_be_bytes(*bytes) };
    match coordinates.as_chunks().0 {
        [x, y, ..] if *shape == "POINT" => put(format_args!("POINT ({} {})", number(x), number(y)), cell),
        _ => put(format_args!("{shape} (...)"), cell),
    }
    Some(())
}

fn put_bytes(bytes: &[u8], meaning: Meaning, cell: &mut String) {
    match (meaning, bytes) {
        (Meaning::OffWgs84, _) => {
            cell.push_str("not in WGS 84: ");
            put_bytes(bytes, Meaning::Plain, cell);
        }
        (Meaning::Text, _) => cell.push_str(&String::from_utf8_lossy(bytes)),
        (Meaning::Decimal { .. }, [first, rest @ ..]) => {
            let add = |number: i128, byte: &u8| number.checked_mul(256).map(|number| number | i128::from(*byte));
            match rest.iter().try_fold(i128::from(first.cast_signed()), add) {
                Some(number) => put_integer(number, meaning, cell),
                None => cell.push_str("a number out of range"),
            }
        }
        (Meaning::HalfFloat, &[low, high]) => f32::from(half::f16::from_le_bytes([low, high])).write(meaning, cell),
        (Meaning::Interval, _) if let ([[0, 0, 0, 0], days, milliseconds], []) = bytes.as_chunks() => {
            let [days, milliseconds] = [days, milliseconds].map(|part| i128::from(u32::from_le_bytes(*part)));
            put_integer(days * DAY_SECONDS * 1000 + milliseconds, Meaning::Clock { decimals: 3 }, cell);
        }
        (Meaning::Uuid, _) if bytes.len() == 16 => {
            for part in [0..4, 4..6, 6..8, 8..10, 10..16] {
                cell.push_str(if part.start == 0 { "" } else { "-" });
                put_hexadecimal(&bytes[part], cell);
            }
        }
        _ => match str::from_utf8(bytes) {
            Ok(text) if !text.contains(char::is_control) => cell.push_str(text),
            _ if put_geometry(bytes, cell).is_some() => {}
            // Bare digits could pass for a number.
            _ => {
                cell.push_str("0x");
                put_hexadecimal(bytes, cell);
            }
        },
    }
}

impl Value for bool {
    fn write(&self, _: Meaning, cell: &mut String) {
        put(self, cell);
    }
}

impl Value for i32 {
    fn write(&self, meaning: Meaning, cell: &mut String) {
        put_integer(
            if meaning == Meaning::Unsigned { self.cast_unsigned().into() } else { (*self).into() },
            meaning,
            cell,
        );
    }
}

impl Value for i64 {
    fn write(&self, meaning: Meaning, cell: &mut String) {
        put_integer(
            if meaning == Meaning::Unsigned { self.cast_unsigned().into() } else { (*self).into() },
            meaning,
            cell,
        );
    }
}

/// The timestamps of Spark and Hive, which name no time zone.
impl Value for Int96 {
    fn write(&self, _: Meaning, cell: &mut String) {
        let [low, high, day] = [0, 1, 2].map(|part| i128::from(self.data()[part]));
        let nanoseconds = (day - EPOCH_DAY) * DAY_SECONDS * 1_000_000_000 + (high << 32 | low);
        put_integer(nanoseconds, Meaning::Timestamp { decimals: 9, is_utc: false }, cell);
    }
}

/// To pandas, NaN is an empty cell.
impl Value for f32 {
    fn write(&self, _: Meaning, cell: &mut String) {
        if !self.is_nan() {
            put(self, cell);
        }
    }
}

impl Value for f64 {
    fn write(&self, _: Meaning, cell: &mut String) {
        // `zmij` is quicker, and gives the same digits where it needs no exponent.
        if (1e-4..1e15).contains(&self.abs()) {
            let mut digits = zmij::Buffer::new();
            let text = digits.format_finite(*self);
            cell.push_str(text.strip_suffix(".0").unwrap_or(text));
        } else if !self.is_nan() {
            put(self, cell);
        }
    }
}

impl Value for ByteArray {
    fn write(&self, meaning: Meaning, cell: &mut String) {
        put_bytes(self.data(), meaning, cell);
    }
}

impl Value for FixedLenByteArray {
    fn write(&self, meaning: Meaning, cell: &mut String) {
        put_bytes(self.data(), meaning, cell);
    }
}
