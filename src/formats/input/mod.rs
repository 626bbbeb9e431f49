//! The one reader of text and tables. It takes files as people save them, and says so where one is ambiguous.
//!
//! Bytes become lines in [`text`], lines become cells in [`cells`], [`layout`] finds the header, [`table`] gives the
//! rows, and [`row`] and [`value`] give cells their meaning. A clean file takes one pass, with no allocation for a row.

mod cells;
mod definition;
mod layout;
mod row;
mod table;
#[cfg(test)]
mod tests;
mod text;
pub mod value;

pub use layout::Names;
pub use row::Row;
pub use table::{Column, Table};
pub use text::{Lines, Source, find_on_disk, is_bomb, read_text};

/// The `.def` file of a table, if it has one.
pub fn definition_beside(table: &std::path::Path) -> Option<std::path::PathBuf> {
    definition::Definition::path_beside(table)
}
