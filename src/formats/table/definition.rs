//! The `.def` file that TRANSIMS keeps beside a table.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::cells::{Cells, Separator};
use super::paths::find_on_disk;
use super::text::read_text;
use crate::formats::error::Fault;

#[derive(Default)]
pub struct DefFile {
    pub header_lines: usize,
    /// Of master rows, then of nested rows.
    pub columns: [Vec<String>; 2],
}

/// The `.def` file of a table, if it has one.
pub fn definition_beside(table: &Path) -> Option<PathBuf> {
    let is_gzipped = table.extension().is_some_and(|extension| extension == "gz");
    let unzipped = if is_gzipped { table.with_extension("") } else { table.into() };
    [table, &unzipped].into_iter().find_map(|table| find_on_disk(&table.with_added_extension("def")))
}

impl DefFile {
    /// The separator that it states is not used: the table's own lines show it, even after a spreadsheet saved them.
    pub fn read(path: &Path) -> Result<DefFile, Fault> {
        let name = path.display().to_string();
        let text = read_text(path)?;
        let mut definition = DefFile::default();
        for (line, number) in text.lines().zip(1..) {
            let cells = Cells::of(&line.to_uppercase().replace([';', '\t'], ","), Separator::COMMA);
            if let Some(version) = cells.first().filter(|_| number == 1).and_then(|kind| later_version(kind)) {
                return Err(Fault::at(&name, number, unsupported_version(version, "this line")));
            }
            match &cells[..] {
                [kind, format, rest @ ..] if kind.ends_with("HEADER") => {
                    if ["BINARY", "FIXED_COLUMN", "DBASE", "SQLITE3"].contains(&format.as_str()) {
                        let cause = format!("the format {format} is not supported; convert the table to TAB_DELIMITED");
                        return Err(Fault::at(&name, number, cause));
                    }
                    definition.header_lines = rest.first().and_then(|count| count.parse().ok()).unwrap_or(0);
                }
                [column, _, position, rest @ ..] => {
                    let Ok(position @ 1..=1000) = position.parse::<usize>() else { continue };
                    let columns = &mut definition.columns[usize::from(rest.iter().any(|cell| cell == "NESTED"))];
                    columns.resize(columns.len().max(position), String::new());
                    columns[position - 1].clone_from(column);
                }
                _ => {}
            }
        }
        Ok(definition)
    }
}

/// The version that a `.def` file's first word gives, such as `TRANSIMS50`, where that is 5 or later.
pub fn later_version(word: &str) -> Option<u32> {
    word.strip_prefix("TRANSIMS")?.parse::<u32>().ok().map(|number| number / 10).filter(|version| *version >= 5)
}

/// Why files of a later TRANSIMS are refused, and the `sign` that showed them to be so.
pub fn unsupported_version(version: impl Display, sign: &str) -> String {
    format!(
        "{sign} is of TRANSIMS version {version}, whose tables have other units and meanings; modec reads those of version 4 and before"
    )
}
