//! Which columns are durations, such as pandas' `timedelta`.
//!
//! Parquet has no such type. Arrow's writers store bare integers, and give their unit only in a schema of their own among the
//! file's metadata: a FlatBuffer, as Arrow's `Message.fbs` and `Schema.fbs` lay it out. Nothing else of it is read.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use parquet::file::metadata::FileMetaData;

use super::annotations::entry;

// The places of fields in their tables.
const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_NAME: usize = 0;
const FIELD_TYPE_KIND: usize = 2;
const FIELD_TYPE: usize = 3;
const DURATION_UNIT: usize = 0;

const DURATION: u8 = 18;
const MILLISECONDS: u8 = 1;

/// Each by its name, with the decimals that its numbers have as seconds.
pub fn durations(file: &FileMetaData) -> Vec<(String, u32)> {
    let message = entry(file, "ARROW:schema").and_then(|text| STANDARD.decode(text).ok()).unwrap_or_default();
    // Its length comes first, and in all but the oldest files a marker before that.
    let message = message.strip_prefix(&[0xff; 4]).unwrap_or(&message);
    message.get(4..).and_then(|buffer| FlatBuffer(buffer).durations()).unwrap_or_default()
}

#[derive(Clone, Copy)]
struct FlatBuffer<'a>(&'a [u8]);

impl FlatBuffer<'_> {
    fn durations(self) -> Option<Vec<(String, u32)>> {
        let schema = self.follow(self.field(self.follow(0)?, MESSAGE_HEADER)?)?;
        let fields = self.follow(self.field(schema, SCHEMA_FIELDS)?)?;
        let entries = (1..=self.length(fields)?).map_while(|number| self.follow(fields + 4 * number));
        Some(entries.filter_map(|field| self.duration(field)).collect())
    }

    fn duration(self, field: usize) -> Option<(String, u32)> {
        self.byte(field, FIELD_TYPE_KIND).filter(|kind| *kind == DURATION)?;
        let unit = self.byte(self.follow(self.field(field, FIELD_TYPE)?)?, DURATION_UNIT).unwrap_or(MILLISECONDS);
        let name = self.follow(self.field(field, FIELD_NAME)?)?;
        let name = self.0.get(name + 4..)?.get(..self.length(name)?)?;
        Some((String::from_utf8_lossy(name).into_owned(), 3 * u32::from(unit.min(3))))
    }

    fn bytes<const N: usize>(self, at: usize) -> Option<[u8; N]> {
        self.0.get(at..)?.first_chunk().copied()
    }

    fn length(self, at: usize) -> Option<usize> {
        Some(u32::from_le_bytes(self.bytes(at)?) as usize)
    }

    /// Where the offset at a place leads.
    fn follow(self, at: usize) -> Option<usize> {
        at.checked_add(self.length(at)?)
    }

    /// Where a table has a field, if it has it.
    fn field(self, table: usize, field: usize) -> Option<usize> {
        let layout = table.checked_add_signed(-(i32::from_le_bytes(self.bytes(table)?) as isize))?;
        let short = |at: usize| Some(usize::from(u16::from_le_bytes(self.bytes(layout + at)?)));
        let entry = Some(4 + 2 * field).filter(|entry| Some(*entry) < short(0))?;
        short(entry).filter(|offset| *offset > 0).map(|offset| table + offset)
    }

    fn byte(self, table: usize, field: usize) -> Option<u8> {
        self.0.get(self.field(table, field)?).copied()
    }
}
