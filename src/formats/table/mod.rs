//! The one reader of text and tables. It takes files as people save them, and says so where one is ambiguous.
//!
//! Bytes become lines in [`text`], lines become cells in [`cells`], [`layout`] finds the header, [`reader`] gives the
//! rows, and [`row`] and [`value`] give cells their meaning. Parquet joins them as cells, in [`records`]. A clean file takes
//! one pass, with no allocation for a row.

mod cells;
mod column;
mod definition;
mod layout;
mod paths;
mod reader;
mod records;
mod row;

#[cfg(test)]
mod tests;
mod text;
pub mod value;

pub use column::Column;
pub use definition::{definition_beside, later_version, unsupported_version};
pub use layout::Names;
pub use paths::{find_on_disk, in_folders_on_disk};
pub use reader::Table;
pub use row::Row;
pub use text::{Lines, TextFile, read_text};
