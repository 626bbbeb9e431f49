//! A skim as Parquet: the columns of the CSV, none of them optional.
//!
//! A row group has one page for each column, in the plain encoding, under gzip. Zones are 64-bit integers if all their ids
//! are numbers, and otherwise text.

mod reader;
mod thrift;
mod writer;

pub use reader::Reader;
pub use writer::Writer;
