//! A network's folder, and the cells of its tables.

use std::path::{Path, PathBuf};

use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table::{Column, Names, Row, Table, TextFile, find_on_disk, value};

pub struct Folder<'a> {
    pub path: &'a Path,
    pub log: &'a InputLog,
}

impl Folder<'_> {
    fn find(&self, table: &str) -> Option<PathBuf> {
        let path = find_on_disk(&self.path.join(format!("{table}.csv")))?;
        self.log.note_input(&format!("--gmns {table}"), path.clone());
        Some(path)
    }

    pub fn required<const N: usize>(
        &self,
        table: &str,
        columns: [Names; N],
    ) -> Result<(Table<'static>, [Column; N]), Fault> {
        let cause =
            if self.path.is_dir() { format!("the folder has no {table}.csv") } else { "it is no folder".to_owned() };
        let path = self.find(table).ok_or_else(|| Fault::in_file(&self.path.display().to_string(), cause))?;
        Table::open(TextFile::file(&path)?, columns)
    }

    /// `None` where it is missing or empty.
    pub fn optional<const N: usize>(
        &self,
        table: &str,
        columns: [Names; N],
    ) -> Result<Option<(Table<'static>, [Column; N])>, Fault> {
        self.filled(table)?.map(|file| Table::open(file, columns)).transpose()
    }

    pub fn filled(&self, table: &str) -> Result<Option<TextFile<'static>>, Fault> {
        match self.find(table) {
            Some(path) if !TextFile::file(&path)?.holds_nothing()? => TextFile::file(&path).map(Some),
            _ => Ok(None),
        }
    }
}

/// A cell's text, unless it is empty or holds what pandas and databases write for that.
pub fn given<'a>(row: &Row<'a>, column: Column) -> Option<&'a str> {
    Some(row.text(column)).filter(|text| !["", "NaN", "NULL"].iter().any(|none| none.eq_ignore_ascii_case(text)))
}

pub fn quantity(row: &Row<'_>, column: Column) -> Result<Option<f64>, Fault> {
    given(row, column).map(|_| row.quantity(column)).transpose()
}

pub fn flag(row: &Row<'_>, column: Column) -> Result<Option<bool>, Fault> {
    let words = [
        ("true", true),
        ("false", false),
        ("1", true),
        ("0", false),
        ("1.0", true),
        ("0.0", false),
        ("t", true),
        ("f", false),
        ("yes", true),
        ("no", false),
    ];
    let parse = |text| value::meaning(text, &words).ok_or_else(|| row.expected(column, "true, false, 1 or 0"));
    given(row, column).map(parse).transpose()
}
