//! Counting what a reader passes over, so that it neither stops a run nor goes unnoticed.

use std::collections::BTreeMap;

use super::error::Fault;
use super::input_log::InputLog;

/// By cause.
#[derive(Default)]
pub struct Skipped(BTreeMap<&'static str, Cases>);

struct Cases {
    count: usize,
    /// Where the first is.
    example: String,
}

impl Skipped {
    pub fn add(&mut self, cause: &'static str, example: impl FnOnce() -> String) {
        self.0.entry(cause).or_insert_with(|| Cases { count: 0, example: example() }).count += 1;
    }

    /// Its examples stand before the other's.
    pub fn append(&mut self, other: Skipped) {
        for (cause, Cases { count, example }) in other.0 {
            self.0.entry(cause).or_insert(Cases { count: 0, example }).count += count;
        }
    }

    /// One warning for all, if there are any. `noun` is in the singular.
    pub fn warn(&self, log: &InputLog, file: &str, noun: &str) {
        let total: usize = self.0.values().map(|cases| cases.count).sum();
        let causes = self
            .0
            .iter()
            .map(|(cause, Cases { count, example })| format!("\n  {count} with {cause}, such as {example}"));
        if total > 0 {
            let plural = if total == 1 { "" } else { "s" };
            log.warn(format!("{file}: skipped {total} {noun}{plural}:{}", causes.collect::<String>()));
        }
    }
}

/// Cells that a run can do without, and that could not be read.
#[derive(Default)]
pub struct Unread {
    first: Option<Fault>,
    count: usize,
}

impl Unread {
    pub fn tolerate<T>(&mut self, cell: Result<Option<T>, Fault>) -> Option<T> {
        cell.map_err(|fault| self.add(fault)).ok().flatten()
    }

    pub fn add(&mut self, fault: Fault) {
        if fault != Fault::KNOWN {
            self.first.get_or_insert(fault);
            self.count += 1;
        }
    }

    /// One warning for all, if there are any. `instead` says what stands in for them.
    pub fn warn(self, log: &InputLog, instead: &str) {
        if let Some(first) = self.first {
            let rows = if self.count == 1 { "this row".to_owned() } else { format!("{} such rows", self.count) };
            log.warn(format!("{first}; for {rows}, {instead}"));
        }
    }
}
