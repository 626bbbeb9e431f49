//! The signs of a model for TRANSIMS 5 or later, whose speeds would be misread. Those in a `.def` file are the table
//! reader's.

use crate::formats::error::Fault;
use crate::formats::table::{Lines, Names, TextFile, unsupported_version};

pub const KEYS: [&str; 3] = ["NODE_FILE", "LINK_FILE", "LOCATION_FILE"];
/// Each with the older names that it stands in place of.
const COLUMNS: [(&str, Names); 4] = [
    ("NODE_A", &["ANODE", "NODEA", "A"]),
    ("NODE_B", &["BNODE", "NODEB", "B"]),
    ("NODE_ID", &["NODE", "ID"]),
    ("LINK_ID", &["LINK", "ID"]),
];

pub fn refusal(sign: &str) -> String {
    unsupported_version("5 or 6", sign)
}

/// For the node table and the link table. A table of version 4 may have such a column as an extra.
pub fn check_columns(table: &TextFile<'_>, is_node_table: bool) -> Result<(), Fault> {
    let Some(path) = table.path.as_deref().filter(|path| path.is_file() && !table.is_parquet()) else { return Ok(()) };
    let lines = Lines::new(TextFile::file(path)?)?;
    let header = lines.preview().next().unwrap_or_default().to_uppercase();
    let words: Vec<&str> = header.split(|character: char| !character.is_alphanumeric() && character != '_').collect();
    let is_sign = |(later, older): &&(&str, Names)| {
        (*later == "NODE_ID") == is_node_table
            && words.contains(later)
            && !older.iter().any(|name| words.contains(name))
    };
    match COLUMNS.iter().find(is_sign) {
        Some((column, _)) => Err(Fault::at(&lines.name, 1, refusal(&format!("the column {column}")))),
        None => Ok(()),
    }
}
