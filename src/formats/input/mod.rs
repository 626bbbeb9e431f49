//! The one reader of text and tables. It takes files as people save them, and says so where one is ambiguous.
//!
//! Bytes become lines in [`text`], lines become cells in [`cells`], [`table`] finds the columns, and [`row`] and
//! [`value`] give cells their meaning. A clean file takes one pass, with no allocation for a row.

mod cells;
mod definition;
mod row;
mod table;
#[cfg(test)]
mod tests;
mod text;
pub mod value;

pub use row::Row;
pub use table::{Column, Names, Table};
pub use text::{Lines, Source, find_on_disk, is_bomb, read_text};

/// The `.def` file of a table, if it has one.
pub fn definition_beside(table: &std::path::Path) -> Option<std::path::PathBuf> {
    definition::Definition::path_beside(table)
}
