//! Finding the columns of a user's table.

use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::{Column, Names, Table};

/// It keeps track of those that go by another name than modec's.
pub struct Columns<'a, 'b> {
    pub table: &'a Table<'b>,
    /// Such as `tst as depart`.
    pub renamed: Vec<String>,
}

impl<'a, 'b> Columns<'a, 'b> {
    pub fn of(table: &'a Table<'b>) -> Columns<'a, 'b> {
        Columns { table, renamed: Vec::new() }
    }

    pub fn has(&self, names: Names) -> bool {
        self.table.column(names).exists()
    }

    pub fn require(&mut self, names: Names) -> Result<Column, Fault> {
        let column = self.table.column_by_any(names)?;
        self.table.require([names])?;
        let renaming = self.table.renaming(column);
        self.renamed.extend(renaming.map(|[name, own]| format!("{} as {}", quoted(name), own.to_lowercase())));
        Ok(column)
    }
}

pub fn note_renamed(renamed: &[String], file: &str, log: &InputLog) {
    if !renamed.is_empty() {
        log.note(Fault::in_file(file, format!("columns are read so: {}", renamed.join(", "))));
    }
}
