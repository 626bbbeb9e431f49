//! The ids of one table, for the tables that refer to it.

use rustc_hash::FxHashMap;

use crate::formats::error::{Fault, quoted};
use crate::formats::table::{Column, Row};

pub struct Ids<T>(FxHashMap<Box<str>, Listed<T>>);

struct Listed<T> {
    line: u64,
    entry: T,
}

impl<T> Default for Ids<T> {
    fn default() -> Self {
        Ids(FxHashMap::default())
    }
}

impl<T> Ids<T> {
    /// Refuses an id that is there already.
    pub fn add(&mut self, row: &Row<'_>, column: Column, entry: T) -> Result<(), Fault> {
        let id = row.filled(column)?;
        if let Some(Listed { line, .. }) = self.0.get(id) {
            return Err(row.fault_in(column, format!("duplicate id {}; it is also on line {line}", quoted(id))));
        }
        self.set(row, column, entry);
        Ok(())
    }

    pub fn set(&mut self, row: &Row<'_>, column: Column, entry: T) {
        self.0.insert(row.text(column).into(), Listed { line: row.line, entry });
    }

    pub fn get_exactly(&self, id: &str) -> Option<&T> {
        self.0.get(id).map(|listed| &listed.entry)
    }

    /// Or else by [another spelling](other_spellings).
    pub fn get(&self, id: &str) -> Option<&T> {
        self.get_exactly(id).or_else(|| other_spellings(id).find_map(|other| self.get_exactly(&other)))
    }
}

/// A spreadsheet may have turned `12` into `12.0` in just one of two tables.
pub fn other_spellings(id: &str) -> impl Iterator<Item = String> {
    let whole = id.strip_suffix(".0").or(id.strip_suffix(",0"));
    let lengthened = [".0", ",0"].into_iter().filter(move |_| whole.is_none()).map(move |end| format!("{id}{end}"));
    whole.map(str::to_owned).into_iter().chain(lengthened)
}
