//! Parquet, through the `parquet` crate without Arrow.
//!
//! The [`Reader`] gives each cell as the text that a CSV file would have for it, so that one set of rules holds for both.

mod annotations;
mod arrow_schema;
mod cells;
mod columns;
mod counts;
mod guard;
mod pages;
mod reader;
mod writer;

pub use pages::Input;
pub use reader::Reader;
pub use writer::{ColumnType, Writer};

/// Whether a file starts as Parquet does, plain or encrypted. A page's header follows, or a footer, and neither is text.
pub fn is_parquet(head: &[u8]) -> bool {
    matches!(head, [b'P', b'A', b'R', b'1' | b'E', next, ..] if *next < b' ' && !next.is_ascii_whitespace())
}
