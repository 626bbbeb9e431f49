//! As much of Thrift's compact protocol as Parquet's headers and footer need.

use prost::encoding::encode_varint;

/// What a file starts and ends with.
pub const MAGIC: &[u8; 4] = b"PAR1";

pub const I32: u8 = 5;
pub const STRUCT: u8 = 12;
const I64: u8 = 6;
const BINARY: u8 = 8;
const LIST: u8 = 9;

#[derive(Clone)]
pub enum Value<'a> {
    I32(i32),
    I64(u64),
    Text(&'a str),
    /// Never empty, but for a list of structs.
    List(Vec<Value<'a>>),
    /// Each field with its id. They rise by at most 15 at a time.
    Struct(Vec<(u8, Value<'a>)>),
}

impl Value<'_> {
    fn kind(&self) -> u8 {
        match self {
            Value::I32(_) => I32,
            Value::I64(_) => I64,
            Value::Text(_) => BINARY,
            Value::List(_) => LIST,
            Value::Struct(_) => STRUCT,
        }
    }

    /// No number is negative, so its zigzag code is its double.
    pub fn write(&self, out: &mut Vec<u8>) {
        match self {
            Value::I32(number) => encode_varint(2 * u64::from(number.cast_unsigned()), out),
            Value::I64(number) => encode_varint(2 * number, out),
            Value::Text(text) => {
                encode_varint(text.len() as u64, out);
                out.extend_from_slice(text.as_bytes());
            }
            Value::List(items) => {
                out.push((items.len().min(15) as u8) << 4 | items.first().map_or(STRUCT, Value::kind));
                if items.len() >= 15 {
                    encode_varint(items.len() as u64, out);
                }
                items.iter().for_each(|item| item.write(out));
            }
            Value::Struct(fields) => {
                let mut last = 0;
                for (id, value) in fields {
                    out.push((id - std::mem::replace(&mut last, *id)) << 4 | value.kind());
                    value.write(out);
                }
                out.push(0);
            }
        }
    }
}
