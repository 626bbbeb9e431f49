//! The ids of one table, for the tables that refer to it.

use rustc_hash::FxHashMap;

use crate::formats::error::Fault;
use crate::formats::table::{Column, Row};

/// Ids below this count as close, however few there are.
const FIRST_IDS: usize = 1 << 16;

struct Listed<T> {
    line: u64,
    /// `None` where the row was faulty.
    entry: Option<T>,
}

pub struct Index<T> {
    noun: &'static str,
    entries: FxHashMap<i64, Listed<T>>,
    /// By id: the same for ids that are numbered closely, as most are. It is far quicker to read.
    dense: Vec<Option<T>>,
    /// The table, or one of its ids, could not be read, so nothing can be said against a reference to it.
    pub is_lost: bool,
}

impl<T: Copy> Index<T> {
    pub fn new(noun: &'static str) -> Index<T> {
        Index { noun, entries: FxHashMap::default(), dense: Vec::new(), is_lost: false }
    }

    /// Enters a row's id, with what `read` makes of the rest of the row.
    pub fn add(
        &mut self,
        row: &Row<'_>,
        column: Column,
        read: impl FnOnce(i64) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let id = row.integer(column).inspect_err(|_| self.is_lost = true)?;
        if let Some(Listed { line, .. }) = self.entries.get(&id) {
            return Err(row.fault_in(column, format!("duplicate {} {id}; it is also on line {line}", self.noun)));
        }
        let entry = read(id);
        self.entries.insert(id, Listed { line: row.line, entry: entry.as_ref().ok().copied() });
        if let Some(at) = usize::try_from(id).ok().filter(|at| *at < 4 * self.entries.len() + FIRST_IDS) {
            self.dense.resize(self.dense.len().max(at + 1), None);
            self.dense[at] = entry.as_ref().ok().copied();
        }
        entry
    }

    /// Enters something that was generated, under `id` if that is free, and else under the next after all others.
    pub fn generate(&mut self, id: Option<i64>, highest: &mut Option<i64>, entry: T) -> i64 {
        let highest = highest.get_or_insert_with(|| self.entries.keys().copied().max().unwrap_or(0));
        let id = id.filter(|id| !self.entries.contains_key(id)).unwrap_or(highest.saturating_add(1));
        *highest = id.max(*highest);
        self.entries.insert(id, Listed { line: 0, entry: Some(entry) });
        id
    }

    /// What a cell refers to.
    #[inline]
    pub fn get(&self, row: &Row<'_>, column: Column) -> Result<T, Fault> {
        self.by_id(row, column, row.integer(column)?)
    }

    /// What an id refers to that was read from a cell.
    #[inline]
    pub fn by_id(&self, row: &Row<'_>, column: Column, id: i64) -> Result<T, Fault> {
        if let Some(entry) = usize::try_from(id).ok().and_then(|at| *self.dense.get(at)?) {
            return Ok(entry);
        }
        match self.entries.get(&id) {
            Some(listed) => listed.entry.ok_or(Fault::KNOWN),
            None if self.is_lost => Err(Fault::KNOWN),
            None => Err(row.fault_in(column, format!("there is no {0} {id} in the {0} table", self.noun))),
        }
    }
}
